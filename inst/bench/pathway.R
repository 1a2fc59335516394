# Patient pathways: a Weibull illness-death model beside hesim, and the coronary heart disease example.

bench_pathway <- function() {
  n <- 1e6
  hazards <- data.frame(
    from = c("well", "well", "ill"), to = c("ill", "dead", "dead"), family = "weibull", clock = "state",
    shape = c(1.3, 1.8, 1.1), scale = c(15, 25, 6)
  )
  patients <- data.frame(age = 40 + seq_len(n) %% 30, sex = c("male", "female"), state = "well")
  model <- pathway_model(hazards)

  # The whole job goes from the two tables to a table of events. hesim spends most of it on building its model.
  has_hesim <- requireNamespace("hesim", quietly = TRUE)
  hesim_seconds <- c(NA, NA)
  if (has_hesim) {
    transitions <- hesim_illness_death(hazards, patients)
    simulate <- function(transitions) transitions$sim_disease(max_t = 1000, max_age = 1000)
    hesim_seconds <- c(
      median_seconds(function() simulate(hesim_illness_death(hazards, patients))),
      median_seconds(function() simulate(transitions))
    )
  }

  chd <- pathway_example(n)
  example <- function(...) median_seconds(function() pathway_run(chd$model, chd$patients, seed = 1, ...))
  timing(
    work = c(
      "Weibull illness-death model, a million patients: from input tables to event table",
      "The same, only pathway_run() against sim_disease()",
      "Pathway example, a million patients, histories kept",
      "The same with all four drugs beside the reference",
      "Fitting the pathway example"
    ),
    seconds = c(
      median_seconds(function() as.data.frame(pathway_run(pathway_model(hazards), patients, seed = 1))),
      median_seconds(function() pathway_run(model, patients, seed = 1)),
      example(), example(scenarios = chd$scenarios["all four"]),
      median_seconds(function() pathway_fit(chd$edges, chd$constraints, seed = 1, fixed = chd$background))
    ),
    baseline = c(rep(if (has_hesim) "hesim" else NA_character_, 2), NA, NA, NA),
    baseline_seconds = c(hesim_seconds, NA, NA, NA)
  )
}

# hesim takes the logarithms of dweibull()'s parameters as regression coefficients.
hesim_illness_death <- function(hazards, patients) {
  edges <- lapply(seq_len(nrow(hazards)), function(i) {
    coefficients <- lapply(hazards[i, c("shape", "scale")], function(value) data.frame(intercept = log(value)))
    hesim::params_surv(coefficients, dist = "weibull")
  })
  people <- hesim::hesim_data(
    strategies = data.frame(strategy_id = 1),
    patients = data.frame(patient_id = seq_len(nrow(patients)), intercept = 1)
  )
  hesim::create_IndivCtstmTrans(
    do.call(hesim::params_surv_list, edges), hesim::expand(people),
    trans_mat = rbind(c(NA, 1, 2), c(NA, NA, 3), NA), clock = "reset", start_age = patients$age
  )
}
