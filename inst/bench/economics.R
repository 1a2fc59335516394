# Valuing a pathway run from its event histories, with Monte Carlo errors, beside the run itself.

bench_economics <- function(patients = 2e5) {
  chd <- pathway_example(patients)
  run <- function() pathway_run(chd$model, chd$patients, chd$scenarios["statins"], seed = 1)
  result <- run()
  states <- setdiff(chd$model$states, chd$model$deaths)
  by_age <- data.frame(age = c("0-64", "65-74", "75+"), utility = c(0.9, 0.8, 0.7))
  by_stay <- data.frame(time = c(0, 1), cost = c(5000, 1000))
  valuations <- list(
    "constant values" = hia_valuation(hia_cost(1000), hia_utility(0.8)),
    "a cost of treatment" = hia_valuation(hia_cost(100, of = "statins"), hia_utility(0.8)),
    "values by age and time in state, discounted continuously" = hia_valuation(
      hia_cost(by_stay), c(list(hia_utility(by_age)), lapply(states, hia_utility, utility = 0.8)),
      discounting = "continuous"
    )
  )
  seconds <- vapply(valuations, function(valuation) median_seconds(function() hia_economics(result, valuation)), 0)
  work <- sprintf("Costs and QALYs of %d patients: %s", patients, names(valuations))
  timing(work, unname(seconds), "The run", median_seconds(run))
}
