# Every reader of a result works and gives finite numbers that are possible.
expect_sound <- function(model, scenarios = list(), years = 3, methods = c("exact", "microsim"), n = 10) {
  for (method in methods) {
    result <- hia_run(model, scenarios, years, method, n, seed = 1, detail = c("start_level", "combinations"))
    level <- if (length(model$grid$risk_factors) > 0) "level"
    counts <- list(
      hia_counts(result, c("year", level)), hia_counts(result, "combination"),
      hia_counts(result, NULL, c("cured", "new_cured")),
      hia_expectancy(result, cured = TRUE), hia_expectancy(result, "cohort"), hia_parameters(model)
    )
    impact <- rbind(hia_impact(result), hia_impact(result, horizon = "lifetime"))
    expect_true(all(is.finite(c(unlist(lapply(counts, `[[`, "value")), impact$value, impact$se))))
    expect_gte(min(unlist(lapply(counts[1:5], `[[`, "value"))), 0)
    expect_output(print(list(model, summary(model), result, summary(result))), "health impact projection")
    if (!is.null(model$grid$migration)) next
    expect_all_near(counted(result, "deaths", NULL, follow_up = TRUE), sum(model$grid$size), 1e-12)
  }
  invisible(result)
}

fewer <- hia_scenario("fewer", fewer_smokers)
old_model <- function(...) toy_model(..., ages = 98:99)

test_that("a population alone follows its life table", {
  model <- hia_model(toy_population(disability = NULL))
  result <- expect_sound(model, hia_scenario("nothing"))
  expect_all_near(counted(result, "deaths")[1:6], c(model$grid$size * -expm1(-model$grid$mortality)), 1e-12)
  expect_all_near(counted(result, "person_years")[1:6], counted(result, "deaths")[1:6] / c(model$grid$mortality), 1e-12)
})

test_that("no diseases, no risk factor, no relative risks and no scenario all run", {
  expect_sound(old_model(diseases = character(), links = list()), fewer)
  expect_sound(old_model("lognormal", character(), list()), methods = "microsim")
  expect_sound(
    hia_model(toy_population(), diseases = list(toy_disease("a", "mixed"))),
    hia_scenario("x", list(a = list(fatality = 0)))
  )
  result <- expect_sound(hia_model(toy_population(), list(toy_factor("compound")), list(toy_disease("a"))), fewer)
  expect_all_near(hia_impact(result)$value, 0, 1e-9, 1)
  expect_identical(dim(hia_impact(expect_sound(old_model()), "year")), c(0L, 6L))
})

test_that("one sex and one age run, with every initial population", {
  for (initial in c("odds", "history")) {
    expect_sound(toy_model(ages = 95, sexes = "female", initial = initial), fewer)
    expect_sound(
      toy_model("normal", c(a = "cured"), list(), ages = 95, sexes = "male", initial = initial), methods = "microsim"
    )
  }
  expect_sound(hia_model(toy_population(), initial = "history"))
  expect_sound(hia_model(toy_population(), diseases = list(toy_disease("a")), initial = "history"))
  expect_sound(old_model(diseases = character(), links = list(), initial = "history"))
})

test_that("ages up to and beyond 105 run", {
  result <- expect_sound(toy_model("compound", ages = 100:110), fewer)
  expect_identical(max(hia_counts(result, "age")$age), 110L)
  expect_sound(toy_model(ages = 104:105), fewer)
  expect_refused(hia_expectancy(short_run(toy_model(ages = 105))), "no period table")
})

test_that("1 year and 200 years run, with and without births", {
  expect_sound(old_model(), fewer, years = 1)
  expect_sound(old_model(), fewer, years = 200)
  young <- toy_model(diseases = c(a = "chronic"), links = list(), births = data.frame(
    year = 2025, births = 100
  ), ages = 0, sexes = "male",
                     trends = list(hia_trend("other_mortality", -0.5), hia_trend("incidence", 0.5, "a")))
  result <- hia_run(young, fewer, years = 200, method = "exact", follow_up = FALSE)
  alive <- counted(result, "alive", "year")
  expect_all_near(diff(alive), 100 * 1.05 / 2.05 - counted(result, "deaths", "year"), 1e-12, alive[-1])
})

test_that("one person for each age and sex is enough to run", {
  expect_sound(old_model("compound"), fewer, methods = "microsim", n = 1)
  expect_sound(
    old_model("lognormal"), hia_scenario("less", list(smoking = list(shift = -10))), methods = "microsim", n = 1
  )
  expect_sound(old_model("normal", factors = list(drinking)), methods = "microsim", n = 1)
})

test_that("a level that is empty at the start has rates, and can be entered", {
  skip_if_not_installed("Matrix")
  shares <- data.frame(level = smoking_levels, prevalence = c(0.6, 0, 0.4))
  for (kind in c("categorical", "compound")) {
    factor <- if (kind == "compound") {
      hia_compound("smoking", shares, "former", toy_durations, smoking_moves())
    } else {
      hia_categorical("smoking", shares)
    }
    model <- hia_model(
      toy_population(ages = 60, sexes = "male"), list(factor), list(toy_disease("a")),
      list(toy_risk("a", 2, kind), toy_risk("death", 2, kind))
    )
    expect_as_oracle(short_run(model, fewer, 3), oracle_run(model, fewer, 3), "fewer")
    other <- hia_parameters(model, "other_mortality")
    expect_true(all(other$value[startsWith(other$level, "former")] > other$value[other$level == "never"]))
  }
})

test_that("a prevalence of zero or one, and empty ages, run", {
  build <- function(prevalence, ...) {
    disease <- hia_disease("a", data.frame(prevalence, incidence = 0.01, excess_mortality = 0.02, ...))
    hia_model(toy_population(ages = 99), list(toy_factor(ages = 99)), list(disease, toy_disease("b", ages = 99)),
              list(toy_risk("a", 2, ages = 99), toy_link("a", "b", 2, ages = 99)))
  }
  for (prevalence in 0:1) {
    for (process in list(list(), list(cured_fraction = 1), list(remission = 0.1, fatal_fraction = 1))) {
      model <- do.call(build, c(prevalence, process))
      result <- expect_sound(model, fewer, methods = "exact")
      expect_all_near(
        counted(result, "prevalent", "year", disease = "a")[1], prevalence * sum(model$grid$size), 1e-8, 2000
      )
    }
  }
  gaps <- hia_population(
    toy_table(size = 100 * (age == 61 | (age == 63 & sex == "male")), mortality = 0.1, ages = 60:64)
  )
  expect_sound(hia_model(gaps, list(toy_factor(ages = 60:64))), fewer)
})

test_that("without mortality, and with no or full disability, results are finite", {
  result <- expect_sound(
    hia_model(toy_population(0), list(toy_factor()), relative_risks = list(toy_risk("death", 2))), fewer
  )
  expect_all_near(counted(result, "deaths", "year"), 0, 1e-9, 1)
  for (disability in 0:1) {
    people <- hia_population(toy_table(size = 1, mortality = 0.1, disability = disability))
    result <- expect_sound(
      hia_model(people, list(toy_factor()), relative_risks = list(toy_risk("disability", 2))), fewer
    )
    expect_all_near(counted(result, "disabled"), disability * counted(result, "alive"), 1e-9, 1)
  }
  total <- hia_disease(
    "a", data.frame(prevalence = 0.1, incidence = 0.01, excess_mortality = 0.1, disability_weight = 1)
  )
  expect_sound(hia_model(toy_population(), diseases = list(total)))
})

test_that("odd names stay text", {
  odd <- c("{stop('x')} %s", "a \"b\" \\ c", "caf\u00e9 \u4e2d", "NA", "value")
  levels <- data.frame(level = odd[1:3], prevalence = c(0.5, 0.3, 0.2))
  model <- hia_model(
    toy_population(ages = 99), list(hia_categorical(odd[1], levels)), lapply(odd[-1], toy_disease, "cured", ages = 99),
    list(hia_rr(odd[1], odd[2], data.frame(level = odd[1:3], rr = 1:3)), toy_link(odd[2], odd[3], 2, ages = 99),
         hia_rr(odd[1], "death", data.frame(level = odd[1:3], rr = c(1, 1.1, 1.2))))
  )
  scenarios <- lapply(odd, function(name) hia_scenario(name, stats::setNames(list(list(incidence = 0.5)), odd[3])))
  result <- expect_sound(model, scenarios, methods = "exact")
  counts <- hia_counts(result, "level", "prevalent")
  expect_identical(
    lapply(counts[c("scenario", "level", "disease")], unique),
    list(scenario = c("reference", odd), level = odd[1:3], disease = odd[-1])
  )
  expect_output(print(result), "{stop('x')} %s", fixed = TRUE)
  expect_error(
    hia_run(model, hia_scenario("x", list(`{y}` = list(shift = 1)))), "{y}", fixed = TRUE, class = "hiasim_error"
  )
})

test_that("names that are also arguments of base functions work", {
  names <- c("sep", "collapse", "stringsAsFactors", "deparse.level", "recursive", "use.names", "f", "drop")
  factors <- lapply(names[1:3], function(name) hia_categorical(name, data.frame(level = c("a", "b"), prevalence = 0.5)))
  risks <- lapply(names[1:3], function(name) hia_rr(name, "death", data.frame(level = c("a", "b"), rr = c(1, 1.1))))
  model <- hia_model(toy_population(0.2, ages = 102), factors, lapply(names[-(1:3)], toy_disease, ages = 102), risks)
  expect_sound(model, lapply(names, hia_scenario, list(f = list(incidence = 0.5))), methods = "exact")
  expect_identical(unique(hia_parameters(model, "other_mortality")$level)[1:2], c("a, a, a", "b, a, a"))
})

random_model <- function() {
  first <- sample(c(0, 30, 100), 1)
  grid <- list(ages = first + 0:sample(0:2, 1), sexes = sample(list("male", "female", c("male", "female")), 1)[[1]])
  on_grid <- function(f, ...) do.call(f, c(list(...), grid))
  kind <- sample(c("categorical", "compound"), 1)
  names <- letters[seq_len(sample(3, 1))]
  diseases <- lapply(names, function(name) {
    values <- as.list(stats::runif(3, c(0, 0, 0), c(prevalence = 0.2, incidence = 0.1, excess_mortality = 0.2)))
    on_grid(
      toy_disease, name, sample(names(toy_processes), 1),
      stats::setNames(values, c("prevalence", "incidence", "excess_mortality"))
    )
  })
  pairs <- expand.grid(from = names, to = names, stringsAsFactors = FALSE)
  pairs <- pairs[pairs$from != pairs$to & stats::runif(nrow(pairs)) < 0.4, ]
  outcomes <- Filter(function(to) stats::runif(1) < 0.7, c(names, "death", "disability"))
  hia_model(
    on_grid(toy_population, stats::runif(1, 0.3, 0.6), 0.4, if (first == 0) data.frame(year = 2025, births = 500)),
    list(on_grid(toy_factor, kind, sample(list("net", "zero", smoking_moves(stats::runif(1))), 1)[[1]])), diseases,
    c(
      lapply(outcomes, function(to) on_grid(toy_risk, to, exp(stats::runif(1, -0.5, 1)), kind)),
      Map(function(from, to) on_grid(toy_link, from, to, exp(stats::runif(1, -1, 1.5))), pairs$from, pairs$to)
    ),
    initial = sample(c("independent", "odds", "ordered"), 1)
  )
}

random_scenario <- function() {
  target <- data.frame(level = smoking_levels, prevalence = prop.table(stats::runif(3) * sample(c(0, 1, 1))))
  changes <- list(
    smoking = list(prevalence = target, transitions = "net")[sample(2, sample(2, 1))],
    a = list(incidence = stats::runif(1, 0, 2))
  )
  start <- 2025 + sample(0:1, 1)
  hia_scenario("random", changes, stats::runif(1), start = start, phase_in = sample(2, 1), lag = sample(0:1, 1),
               end = start + sample(0:3, 1), after = sample(c("return", "keep"), 1))
}

test_that("random valid models reproduce their inputs and follow the oracle", {
  skip_if_not_installed("Matrix")
  for (seed in 1:6) {
    set.seed(seed)
    model <- random_model()
    scenario <- random_scenario()
    grid <- model$grid
    found <- oracle_marginals(model, grid$ages[1], grid$sexes[1])
    expect_all_near(c(found$mortality, found$disability), c(grid$mortality[1], grid$disability[1]), 1e-9)
    expect_all_near(found$incidence, vapply(grid$diseases, function(disease) disease$incidence[1], 0), 1e-9)
    expect_as_oracle(
      short_run(model, scenario, 3, method = "exact"), oracle_run(model, scenario, 3), "random",
      c("year", "sex", "age", "level")
    )
  }
})
