test_that("a three-state model of bosms3 has hesim's state probabilities, QALYs and costs", {
  skip_if_not_installed("flexsurv")
  skip_if_not_installed("hesim")
  n <- 30000
  states <- c("no BOS", "BOS", "dead")
  utility <- c(0.8, 0.5)
  cost <- c(2000, 15000)
  valuation <- hia_valuation(
    Map(hia_cost, cost, of = states[1:2]), Map(hia_utility, utility, of = states[1:2]), discounting = "continuous"
  )
  people <- hesim::hesim_data(
    strategies = data.frame(strategy_id = 1), patients = data.frame(patient_id = seq_len(n)),
    states = data.frame(state_id = 1:2)
  )
  values <- function(values) {
    table <- hesim::stateval_tbl(data.frame(state_id = 1:2, est = values), dist = "fixed")
    hesim::create_StateVals(table, hesim_data = people, n = 1)
  }
  formulas <- list(reset = survival::Surv(years, status) ~ 1, forward = survival::Surv(Tstart, Tstop, status) ~ 1)
  withr::local_seed(1)
  for (clock in names(formulas)) {
    fit <- function(data, dist) flexsurv::flexsurvreg(formulas[[clock]], data = data, dist = dist)
    fits <- unname(Map(fit, split(flexsurv::bosms3, ~trans), c("weibull", "gompertz", "lnorm")))
    transitions <- hesim::create_IndivCtstmTrans(
      do.call(hesim::flexsurvreg_list, fits), hesim::expand(people),
      trans_mat = rbind(c(NA, 1, 2), c(NA, NA, 3), NA), clock = clock, uncertainty = "none", start_age = 40
    )
    peer <- hesim::IndivCtstm$new(transitions, values(utility), list(care = values(cost)))
    peer$sim_disease(max_t = 30)$sim_stateprobs(t = 0:20)$sim_qalys(dr = 0.03)$sim_costs(dr = 0.03)

    model <- pathway_from_fits(fits, states[c(1, 1, 2)], states[c(2, 3, 3)])
    result <- pathway_run(model, pathway_cohort(n, "no BOS", age = 40), years = 30, seed = 1)
    occupancy <- subset(pathway_occupancy(result), year <= 20)
    shares <- peer$stateprobs_[order(peer$stateprobs_$t, peer$stateprobs_$state_id), ]$prob
    # Both are simulations of n patients, so their difference has the error of one of n / 2.
    expect_shares(occupancy$persons / 2, shares, n / 2)
    totals <- summary(hia_economics(result, valuation), totals = TRUE)
    expected <- n * c(cost = sum(peer$costs_$costs), health = sum(peer$qalys_$qalys))
    expect_all_near(totals$value, expected[totals$measure], 4, scale = sqrt(2) * totals$se)
    expect_lt(max(totals$se / totals$value), 0.01)
  }
})
