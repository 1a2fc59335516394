skip_if_not_installed("Matrix")

# Without transitions nothing is drawn, so the microsimulation is exact too. Its second and later years take the
# series instead of the tables when a trend changes the rates.
expect_kernels <- function(build, years = 2) {
  for (trends in list(list(), list(hia_trend("other_mortality", -0.1)))) {
    model <- build(trends)
    oracle <- oracle_run(model, years = years)
    for (method in c("exact", "microsim")) {
      expect_as_oracle(
        short_run(model, years = years, method = method, n = 20), oracle, by = c("year", "sex", "age", "level")
      )
    }
  }
}

still_model <- function(...) function(trends) toy_model(..., transitions = "zero", trends = trends, ages = 60:61)

for (process in names(toy_processes)) {
  test_that(paste("a year with a", process, "disease equals the matrix exponential"), {
    expect_kernels(still_model(diseases = c(a = process), links = list()))
  })
}

test_that("clusters equal the full joint state space", {
  diseases <- c(a = "chronic", b = "fatal", c = "cured", d = "chronic", e = "remitting")
  expect_kernels(still_model(diseases = diseases, links = list(c("d", "b"), c("a", "e")), sexes = "male"))
})

test_that("deep and mutual networks, with a cured fraction inside, equal the full joint state space", {
  diseases <- c(a = "fatal", b = "mixed", c = "remitting", d = "cured")
  expect_kernels(still_model(diseases = diseases, links = list(c("d", "c"), c("c", "b"), c("b", "a")), sexes = "male"))
  links <- list(c("a", "b"), c("b", "a"), c("b", "c"), c("c", "a"))
  expect_kernels(still_model(diseases = diseases[1:3], links = links, sexes = "male"))
})

chained <- function(diseases) Map(c, names(diseases)[-length(diseases)], names(diseases)[-1], USE.NAMES = FALSE)

test_that("a cluster too large for a table equals the full joint state space", {
  seven <- stats::setNames(c("chronic", "fatal", rep("chronic", 5)), letters[1:7])
  expect_kernels(still_model(diseases = seven, links = chained(seven), sexes = "male", pace = 0.5), years = 1)
  # Its 72 states fill no whole blocks, its causes form a loop, and another cluster lies beside it.
  five <- c(a = "mixed", b = "remitting", c = "fatal", d = "cured", e = "chronic")
  links <- c(chained(five), list(c("e", "a"), c("a", "d")))
  for (pace in c(1, 30)) {
    beside <- still_model(diseases = c(five, f = "fatal"), links = links, sexes = "male", pace = pace)
    expect_kernels(beside, years = 1)
  }
})

test_that("a disease that arises only at a later age, or in one sex, equals the full joint state space", {
  late <- data.frame(
    age = 60:62, sex = rep(c("male", "female"), each = 3), prevalence = 0, incidence = c(0, 0, 0, 0, 0.05, 0.1),
    excess_mortality = 0.2, cured_fraction = 0.3, disability_weight = 0.1
  )
  diseases <- list(toy_disease("a"), suppressMessages(hia_disease("late", late)), toy_disease("c", "fatal"))
  risks <- list(toy_risk("a", 3), toy_risk("late", 2), toy_risk("c", 1.5))
  model <- hia_model(toy_population(), list(toy_factor()), diseases, risks)
  result <- short_run(model, method = "exact", detail = "combinations")
  expect_as_oracle(result, oracle_run(model), by = c("year", "sex", "age", "level"))
})

test_that("rates above 5 are exact", {
  expect_kernels(
    still_model(diseases = c(a = "mixed", b = "fatal", c = "chronic"), pace = 100, sexes = "male"), years = 1
  )
  expect_kernels(function(trends) {
    fast <- list(prevalence = 0.01, incidence = 6, excess_mortality = 7, remission = 20)
    diseases <- list(toy_disease("a", values = fast), toy_disease("b", "cured", fast))
    risks <- list(toy_risk("a", 3), toy_link("a", "b", 2))
    hia_model(toy_population(0.3), list(toy_factor(transitions = "zero")), diseases, risks, trends = trends)
  })
})

test_that("zero rates are exact", {
  expect_kernels(still_model(diseases = c(a = "mixed", b = "chronic"), pace = 0))
})

test_that("incidence equal or near to attributable mortality is exact", {
  for (gap in c(0, 1e-9)) {
    expect_kernels(function(trends) {
      rates <- list(incidence = 0.1, excess_mortality = 0.1 + gap)
      diseases <- list(toy_disease("a", values = rates), toy_disease("b", "cured", rates))
      model <- hia_model(toy_population(), list(toy_factor(transitions = "zero")), diseases, trends = trends)
      expect_all_near(
        estimated(model, "attributable_mortality")[1:6], estimated(model, "baseline_incidence")[1:6], 1e-7
      )
      model
    })
  }
})

test_that("the shorter series under a continuous factor is within a millionth of the matrix exponential", {
  dose <- hia_continuous("smoking", toy_table(mean = 28 * tilt, sd = 0), 24, drift = toy_table(drift = 2 * tilt))
  processes <- c(a = "mixed", b = "fatal", c = "chronic")
  for (pace in c(1, 80)) {
    diseases <- lapply(names(processes), function(name) toy_disease(name, processes[[name]], pace = pace))
    risks <- list(toy_risk("a", 3, "normal"), toy_risk("c", 2, "normal"), toy_link("a", "b", 2))
    model <- hia_model(toy_population(pace = pace), list(dose), diseases, risks)
    policy <- hia_scenario("less", list(smoking = list(shift = -3, drift = "zero")), start = 2026, lag = 1, end = 2026)
    result <- short_run(model, policy, n = 5)
    expect_as_oracle(result, oracle_run(model), tolerance = 1e-6)
    expect_as_oracle(result, oracle_run(model, policy), "less", tolerance = 1e-6)
  }
})

test_that("a processor without AVX2 gives the same results", {
  skip_if_not(file.exists(system.file("Meta", "package.rds", package = "hiasim")), "the package is not installed")
  diseases <- c(a = "mixed", b = "fatal", c = "chronic")
  model <- toy_model(diseases = diseases, transitions = "zero", trends = list(hia_trend("other_mortality", -0.1)))
  runs <- list(
    list(model, method = "exact"), list(model, method = "microsim"), list(toy_model("lognormal", diseases), n = 50)
  )
  files <- c(script = tempfile(), runs = tempfile())
  timeless <- toy_model(diseases = diseases)
  saveRDS(c(runs, list(timeless = timeless)), files[["runs"]])
  writeLines(c(
    "Sys.setenv(HIASIM_NO_AVX2 = '1')", paste0(".libPaths(", deparse1(.libPaths()), ")"), "file <- commandArgs(TRUE)",
    "run <- function(given) do.call(hiasim::hia_run, c(given, years = 4, seed = 1, follow_up = FALSE))",
    "runs <- readRDS(file)",
    "settings <- list(years = 4, method = 'exact', n = 1, seed = 1, follow_up = FALSE, may_sweep = TRUE)",
    "swept <- hiasim:::run_checked(runs$timeless, list(), settings, 1L)",
    "saveRDS(c(lapply(runs[1:3], run), list(swept)), file)"
  ), files[["script"]])
  expect_identical(system2(file.path(R.home("bin"), "Rscript"), c("--vanilla", shQuote(files))), 0L)
  plain <- readRDS(files[["runs"]])
  oracle <- oracle_run(model)
  expect_as_oracle(plain[[1]], oracle)
  expect_as_oracle(plain[[2]], oracle)
  expect_all_near(hia_counts(plain[[3]])$value, hia_counts(do.call(short_run, runs[[3]]))$value, 1e-11)
  expect_equal(plain[[4]]$arrays, short_run(timeless)$arrays, tolerance = 1e-12)
})
