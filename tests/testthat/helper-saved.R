# What tools/save-objects.R keeps of a release, and what a user reads from it.

objects_to_save <- function() {
  policy <- list(hia_scenario("fewer", fewer_smokers, success = 0.8, start = 2026))
  model <- toy_model("compound", c(a = "mixed", b = "chronic"), sexes = "male")
  continuous <- toy_model("lognormal", sexes = "female")
  popmod <- popmod_interacting(ages = 0:2)
  treatment <- list(popmod_scenario("care", list(a = list(case_fatality = 0.7))))
  drug <- list(drug = list(halving(to = "ill")))
  valuation <- hia_valuation(list(hia_cost(100, per = "year", of = "a")))
  result <- short_run(model, policy, detail = "start_level")
  objects <- list(
    model = model, policy = policy, result = result, valuation = valuation, continuous = continuous,
    simulated = short_run(continuous, hia_scenario("less", list(smoking = list(shift = -1))), n = 20),
    economics = hia_economics(result, valuation), consistency = hia_consistency(model), check = hia_check(model),
    uncertainty = small_analysis(), sensitivity = hia_sensitivity(small_model(), smoking_at(0), years = 1, seed = 1),
    popmod = popmod, treatment = treatment, popmod_result = popmod_run(popmod, treatment, 2, follow_up = FALSE),
    pathway = looping_pathway(), drug = drug,
    pathway_result = pathway_run(looping_pathway(), pathway_cohort(20), drug, seed = 1)
  )
  c(objects, format_2_objects())
}

# The classes and fields that format 2 added.
format_2_objects <- function() {
  rich <- rich_study()
  grouped <- national_toy_model(list(toy_gradient()))
  quit <- list(smoking = list(move = data.frame(from = "current", to = "former", share = 0.2, se = 0.02)))
  by_group <- list(
    hia_scenario("all", quit, success = c(poor = 0.1, middle = 0.5, rich = 0.9)),
    hia_scenario("some", quit, hold = TRUE, groups = "poor")
  )
  grouped_result <- short_run(grouped, by_group)
  prices <- hia_valuation(hia_cost(100, per = "treated"), threshold = 20000)
  hazards <- data.frame(
    from = "ill", to = "dead", family = "lognormal", clock = "state",
    diabetes = c("no", "yes"), meanlog = 2:1, sdlog = 1
  )
  covariates <- pathway_background(pathway_model(hazards), data.frame(age = "0+", mortality = 0.02))
  patients <- pathway_cohort(10, "ill", diabetes = c("no", "yes"))
  list(
    rich_model = rich$model, rich_policies = rich$scenarios, rich_valuation = rich$valuation,
    rich_result = short_run(rich$model, rich$scenarios[1:3], n = 4),
    grouped = grouped, by_group = by_group, grouped_result = grouped_result,
    equity = hia_equity(hia_economics(grouped_result, prices), baseline = c(poor = 60, middle = 65, rich = 70)),
    grouped_uncertainty = hia_uncertainty(grouped, by_group, draws = 4, seed = 1, years = 2, valuation = prices),
    covariates = covariates, patients = patients, covariate_result = pathway_run(covariates, patients, seed = 1)
  )
}

read_format_2 <- function(saved) {
  again <- short_run(saved$rich_model, saved$rich_policies, n = 4)
  list(
    rich_impact = hia_impact(saved$rich_result),
    rich_again = hia_impact(again)[c("scenario", "measure")],
    rich_valued_again = summary(hia_economics(again, saved$rich_valuation))["scenario"],
    impact_by_group = hia_impact(saved$grouped_result, by = "group"),
    grouped_again = hia_impact(short_run(saved$grouped, saved$by_group), by = "group"),
    intervals_by_group = summary(saved$grouped_uncertainty, by = "group"),
    draws = hia_draws(saved$grouped_uncertainty),
    by_covariate = pathway_life_years(saved$covariate_result, by = "diabetes"),
    covariates_again = pathway_life_years(pathway_run(saved$covariates, saved$patients), by = "diabetes")["diabetes"]
  )
}

# Nothing here depends on how random numbers are drawn, which a release may improve.
read_saved <- function(saved) {
  tables <- lapply(Filter(is.object, saved[names(saved) != "valuation"]), as.data.frame)
  results <- saved[c("result", "simulated", "popmod_result", "pathway_result")]
  again <- short_run(saved$model, saved$policy)
  newer <- if (!is.null(saved[["grouped"]])) without_remarks(read_format_2(saved))
  c(tables, newer, list(
    impact = lapply(results, hia_impact), expectancy = hia_expectancy(saved$result),
    by_start = hia_counts(saved$result, "start_level"), intervals = summary(saved$uncertainty),
    run_again = hia_counts(again), valued_again = as.data.frame(hia_economics(again, saved$valuation)),
    estimated_again = hia_parameters(do.call(hia_model, saved$continuous$inputs)),
    popmod_again = hia_impact(popmod_run(saved$popmod, saved$treatment, 2, follow_up = FALSE)),
    pathway_again = names(summary(pathway_run(saved$pathway, pathway_cohort(20), saved$drug, seed = 1)))
  ))
}
