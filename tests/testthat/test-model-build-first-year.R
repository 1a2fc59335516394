factor_kinds <- c("categorical", "compound", "normal", "lognormal")

# A fit over durations or values keeps total mortality, but not quite that of each exposure.
expect_marginals <- function(model, tolerance, excess_tolerance = tolerance, age = 61, sex = "female") {
  found <- oracle_marginals(model, age, sex)
  at <- oracle_stratum(model, age, sex)$at
  given <- function(name) vapply(model$grid$diseases, function(disease) at(disease[[name]]), 0)
  expect_all_near(found$prevalence, given("prevalence"), tolerance)
  expect_all_near(found$incidence, given("incidence"), tolerance)
  expect_all_near(found$fatal_incidence, given("incidence") * given("fatal_fraction"), tolerance)
  expect_all_near(found$mortality, at(model$grid$mortality), tolerance)
  expect_all_near(found$disability, at(model$grid$disability), tolerance)
  expect_all_near(found$excess_mortality, given("excess_mortality"), excess_tolerance)
}

for (kind in factor_kinds) {
  test_that(paste("the rates at the start are the inputs, with a", kind, "factor and each disease process"), {
    tolerance <- if (kind %in% c("categorical", "compound")) 1e-9 else 1e-4
    for (process in names(toy_processes)) {
      for (initial in c("independent", "odds", "ordered")) {
        model <- toy_model(kind, c(a = process, b = "chronic"), initial = initial)
        expect_marginals(model, tolerance, if (kind == "categorical") tolerance else 0.01)
      }
      expect_marginals(toy_model(kind, c(a = "chronic", b = process), outcomes = NULL), tolerance)
    }
  })
}

test_that("the rates at the start are the inputs in deep and mutual networks, and with several factors", {
  links <- list(c("c", "b"), c("b", "a"), c("a", "b"))
  risks <- list(drinking_risk("c", 2), drinking_risk("death", 1.2), drinking_risk("disability", 1.4))
  for (initial in c("independent", "odds", "ordered")) {
    diseases <- c(a = "mixed", b = "fatal", c = "cured")
    expect_marginals(
      toy_model(diseases = diseases, links = links, factors = list(drinking), risks = risks, initial = initial), 1e-9
    )
  }
  expect_marginals(
    toy_model("normal", c(a = "fatal", c = "cured"), list(), factors = list(drinking), risks = risks), 1e-4, 0.01
  )
})

# With rates a million times lower, a year is an instant, and the engines themselves can be asked.
test_that("the first year of a run gives the inputs, for every kind of factor and every initial population", {
  pace <- 1e-6
  for (kind in factor_kinds) {
    for (initial in c("independent", "odds", "ordered", "history")) {
      diseases <- c(a = "chronic", b = "cured", c = "fatal", d = "remitting")
      model <- toy_model(
        kind, diseases, list(c("a", "c"), c("d", "a")), initial = initial, pace = pace, ages = 60:61, sexes = "male"
      )
      result <- short_run(model, years = 1, n = 4000)
      first <- function(measure, disease = NULL, year = 1) {
        counted(result, measure, c("year", "cohort"), disease = disease)[2 * year - 1:0]
      }
      grid <- model$grid
      tolerance <- if (result$method == "exact") 1e-5 else 2e-3
      expect_all_near(first("deaths") / first("person_years"), c(grid$mortality), tolerance)
      expect_all_near(first("disabled") / first("alive"), c(grid$disability), tolerance)
      for (name in names(diseases)) {
        expect_all_near(first("prevalent", name) / first("alive"), c(grid$diseases[[name]]$prevalence), 1e-9)
      }
      for (name in c("a", "b", "d")) {
        expect_all_near(
          first("new_cases", name) / (first("alive") - first("prevalent", name)), c(grid$diseases[[name]]$incidence),
          tolerance
        )
      }
      dying <- first("prevalent", "a") + first("new_cases", "a") - first("prevalent", "a", year = 2)
      excess <- dying / first("prevalent", "a") - (first("deaths") - dying) / (first("alive") - first("prevalent", "a"))
      expect_all_near(excess, c(grid$diseases$a$excess_mortality), if (kind == "categorical") tolerance else 0.01)
    }
  }
})

test_that("an initial population from history keeps the rates at their real size", {
  model <- toy_model(diseases = c(a = "chronic", b = "fatal"), initial = "history", ages = 60:66, sexes = "male")
  counts <- hia_counts(short_run(model, years = 1, detail = "combinations"), c("year", "age", "level", "combination"))
  counts <- counts[counts$year == 2025 & counts$age == 66, ]
  mass <- prop.table(
    tapply(counts$value, counts[c("level", "combination")], sum)
  )[smoking_levels, c("none", "a", "b", "a + b")]
  stratum <- oracle_stratum(model, 66, "male")
  rates <- lapply(1:3, function(level) oracle_rates(stratum, c(smoking = level)))
  by_state <- function(f) t(vapply(rates, f, numeric(4)))
  expect_all_near(colSums(mass %*% stratum$states), stratum$given$prevalence, 1e-9)
  death <- by_state(function(rate) rate$death)
  expect_all_near(sum(mass * death), model$grid$mortality[7], 1e-9)
  expect_all_near(sum(mass * by_state(function(rate) rate$disability)), model$grid$disability[7], 1e-9)
  with_a <- stratum$states[, "a"] == 1
  expect_all_near(
    sum(mass * by_state(function(rate) rate$onset[, 1])) / sum(mass[, !with_a]), stratum$given$incidence[["a"]], 1e-9
  )
  excess <- stats::weighted.mean(death[, with_a], mass[, with_a]) - stats::weighted.mean(
    death[, !with_a], mass[, !with_a]
  )
  expect_all_near(excess, model$grid$diseases$a$excess_mortality[7], 1e-9)
  odds <- toy_model(diseases = c(a = "chronic", b = "fatal"), ages = 60:66, sexes = "male")
  expect_gt(max(abs(estimated(model, "baseline_odds") / estimated(odds, "baseline_odds") - 1)), 0.01)
})

test_that("history settles with a continuous factor in a population of adults", {
  expect_no_warning(toy_model("lognormal", initial = "history", ages = 60:66, sexes = "male"))
})

test_that("total mortality follows the relative risks on death, and total disability the odds ratios", {
  model <- toy_model()
  found <- oracle_marginals(model, 60, "male")
  expect_all_near(found$mortality_by_exposure / found$mortality_by_exposure[1], 1.6^c(0, 0.4, 1), 1e-9)
  odds <- found$disability_by_exposure / (1 - found$disability_by_exposure)
  expect_all_near(odds / odds[1], 1.5^c(0, 0.4, 1), 1e-9)
})

test_that("without those, other-cause mortality and baseline disability are the same for everyone", {
  parameters <- hia_parameters(toy_model(outcomes = NULL), c("other_mortality", "baseline_disability"))
  expect_identical(parameters$level, rep(NA_character_, 12))
})

test_that("without a total, disability is that of the diseases alone", {
  model <- hia_model(toy_population(disability = NULL), diseases = list(toy_disease("a")))
  disease <- model$grid$diseases$a
  expect_all_near(
    counted(short_run(model), "disabled")[1:6], c(model$grid$size * disease$prevalence * disease$disability_weight),
    1e-12
  )
})
