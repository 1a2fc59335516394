# Patient pathways: a Weibull illness-death model beside hesim, and the coronary heart disease example.

bench_pathway <- function() {
  n <- 1e6
  hazards <- illness_death_hazards()
  patients <- illness_death_patients(n)
  model <- pathway_model(hazards)

  # The whole job goes from the two tables to a table of events. hesim spends most of it on building its model.
  has_hesim <- requireNamespace("hesim", quietly = TRUE)
  hesim_seconds <- c(NA, NA)
  if (has_hesim) {
    transitions <- hesim_illness_death(hazards, patients)
    simulate <- function(transitions) transitions$sim_disease(max_t = 1000, max_age = 1000)
    hesim_seconds <- c(
      median_seconds(function() simulate(hesim_illness_death(hazards, patients))),
      median_seconds(function() simulate(transitions), 7)
    )
  }

  tables_of <- function(result) list(pathway_occupancy(result), pathway_prevalence(result), pathway_stays(result))
  chd <- pathway_example(n)
  example <- function(...) median_seconds(function() pathway_run(chd$model, chd$patients, seed = 1, ...))
  timing(
    work = c(
      "Weibull illness-death model, a million patients: from input tables to event table",
      "The same, only pathway_run() against sim_disease()",
      "The same run, with its tables by year, by age and of stays",
      "Pathway example, a million patients, histories kept",
      "The same with all four drugs beside the reference",
      "Fitting the pathway example"
    ),
    seconds = c(
      median_seconds(function() as.data.frame(pathway_run(pathway_model(hazards), patients, seed = 1))),
      median_seconds(function() pathway_run(model, patients, seed = 1), 7),
      median_seconds(function() tables_of(pathway_run(model, patients, seed = 1))),
      example(), example(scenarios = chd$scenarios["all four"]),
      median_seconds(function() pathway_fit(chd$edges, chd$constraints, seed = 1, fixed = chd$background))
    ),
    baseline = c(rep(if (has_hesim) "hesim" else NA_character_, 2), rep(NA, 4)),
    baseline_seconds = c(hesim_seconds, rep(NA, 4))
  )
}

# The same model with covariates, and with ten times the patients, each beside the plain run.
bench_pathway_growth <- function() {
  hazards <- illness_death_hazards()
  seconds <- function(model, patients, ...) median_seconds(function() pathway_run(model, patients, seed = 1, ...), 7)
  plain <- pathway_model(hazards)
  patients <- illness_death_patients(1e6)
  base <- seconds(plain, patients)

  by_category <- rbind(cbind(hazards, diabetes = "no"), cbind(hazards, diabetes = "yes"))
  by_category$scale <- by_category$scale * ifelse(by_category$diabetes == "yes", 0.8, 1)
  slopes <- merge(hazards[c("from", "to")], data.frame(covariate = c("age", "bmi"), coefficient = c(0.002, 0.003)))
  row <- seq_len(nrow(patients))
  described <- cbind(patients, diabetes = ifelse(row %% 7 < 2, "yes", "no"), bmi = 20 + row %% 151 / 10)
  counted <- function(n) data.frame(age = 60, sex = "male", state = "well", n = n)
  timing(
    work = c(
      "A million patients with a category and two coefficients on each edge",
      "A million patients, histories kept",
      "Ten million patients, summaries only"
    ),
    seconds = c(
      seconds(pathway_model(by_category, coefficients = slopes), described),
      base,
      seconds(plain, counted(1e7), summary_only = TRUE)
    ),
    baseline = c("no covariates", "a tenth of them", "a tenth of them"),
    baseline_seconds = c(
      base,
      seconds(plain, illness_death_patients(1e5)),
      seconds(plain, counted(1e6), summary_only = TRUE)
    )
  )
}

illness_death_hazards <- function() {
  data.frame(
    from = c("well", "well", "ill"), to = c("ill", "dead", "dead"), family = "weibull", clock = "state",
    shape = c(1.3, 1.8, 1.1), scale = c(15, 25, 6)
  )
}

illness_death_patients <- function(n) {
  data.frame(age = 40 + seq_len(n) %% 30, sex = c("male", "female"), state = "well")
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
