# Seeded random PopMod inputs, and what the tests read from a model.

popmod_cells <- function(ages = 0:9) expand.grid(age = ages, sex = c("male", "female"), stringsAsFactors = FALSE)

# The table of `cells` with a uniform random column for each pair of limits.
popmod_random <- function(..., cells = popmod_cells()) {
  data.frame(cells, lapply(list(...), function(limits) stats::runif(nrow(cells), limits[1], limits[2])))
}

popmod_random_inputs <- function(seed, ages = 0:9) {
  withr::local_seed(seed)
  cells <- popmod_cells(ages)
  disease <- function() {
    popmod_random(
      prevalence = c(0.05, 0.3), incidence = c(0.01, 0.3), remission = c(0.01, 0.5), case_fatality = c(0.01, 0.2),
      disability_weight = c(0.05, 0.3), cells = cells
    )
  }
  people <- popmod_random(size = c(500, 1000), mortality = c(0.2, 0.4), disability = c(0.3, 0.4), cells = cells)
  births <- if (ages[1] == 0) data.frame(year = 2025:2027, births = c(1000, 1200, 1400))
  list(people = people, population = hia_population(people, births), diseases = list(a = disease(), b = disease()))
}

# A model in which all twelve hazards differ.
popmod_interacting <- function(seed = 1, ages = 0:9) {
  inputs <- popmod_random_inputs(seed, ages)
  popmod_model(inputs$population, inputs$diseases, list(multiplier = 1.5), list(
    a = list(incidence = 2, remission = 0.5, case_fatality = 1.4, disability_weight = 1.2),
    b = list(incidence = 1.3, remission = 0.8, case_fatality = 2)
  ))
}

# A function that gives a parameter's values in the order of popmod_cells().
popmod_reader <- function(model) {
  table <- as.data.frame(model)
  function(parameter, disease = NA) table$value[table$parameter == parameter & table$disease %in% disease]
}

# The generator of S, X, C, XC and D, with a row for each origin.
popmod_generator <- function(hazards, sex, age) {
  states <- c("S", "X", "C", "XC", "D")
  at <- hazards[hazards$sex == sex & hazards$age == min(age, max(hazards$age)), ]
  q <- matrix(0, 5, 5, dimnames = list(states, states))
  q[cbind(at$from, at$to)] <- at$hazard
  q - diag(rowSums(q))
}

expect_each_near <- function(actual, expected, tolerance) {
  testthat::expect_true(length(actual) > 0 && length(actual) == length(expected))
  testthat::expect_lte(max(abs(actual - expected) / pmax(abs(expected), 1e-300)), tolerance)
}
