rich_model <- function(kind, ...) {
  toy_model(
    kind, c(a = "mixed", b = "fatal", c = "chronic"), births = data.frame(year = 2025, births = 2000), ages = 0:2, ...
  )
}

policy_on <- function(kind) {
  if (kind %in% c("categorical", "compound")) fewer_smokers else list(smoking = list(shift = -1))
}

engines <- list(
  list(kind = "categorical", method = "exact"), list(kind = "categorical", method = "microsim"),
  list(kind = "compound", method = "exact"), list(kind = "compound", method = "microsim"),
  list(kind = "normal", method = "microsim"), list(kind = "lognormal", method = "microsim")
)

for (engine in engines) {
  model <- rich_model(engine$kind)
  run <- function(scenarios = list(), ...) short_run(model, scenarios, method = engine$method, n = 37, ...)
  label <- paste0(" (", engine$kind, ", ", engine$method, ")")
  policy <- hia_scenario("policy", policy_on(engine$kind), start = 2026, phase_in = 2)

  test_that(paste0("a scenario equal to the reference differs by exactly zero", label), {
    factor <- model$inputs$risk_factors[[1]]
    same <- if (is.null(factor$levels)) {
      list(distribution = as.data.frame(factor), shift = 0, drift = "net")
    } else {
      list(prevalence = smoking_shares(ages = 0:2), transitions = smoking_moves())
    }
    changes <- list(
      smoking = same, a = list(incidence = 1, fatality = 1, acute_fatality = 1, remission = 1, added_remission = 0)
    )
    result <- run(list(
      hia_scenario("nothing"), hia_scenario("same", changes, success = 0.3),
      hia_scenario("phased", changes, phase_in = 3),
      hia_scenario("timed", changes, start = 2026, phase_in = 7, lag = 1, end = 2027),
      hia_scenario("brief", changes, one_year = TRUE),
      hia_scenario("failed", policy$changes, success = 0)
    ))
    expect_warning(late <- run(hia_scenario("late", policy$changes, start = 2100)), "starts in 2100")
    expect_identical(unique(hia_impact(late)$value), 0)
    impact <- hia_impact(result, c("year", "sex", "age"))
    expect_identical(unique(c(impact$value, impact$se)), 0)
  })

  test_that(paste0("a policy has exactly no effect before it starts, nor on risks before its lag", label), {
    impact <- hia_impact(run(list(policy, hia_scenario("lagged", policy$changes, lag = 1))), "year")
    expect_all_near(impact$value[impact$year == 2025 & impact$measure == "life_years_gained"], 0, 1e-10, 1)
    expect_true(all(impact$value[impact$year == 2027 & impact$measure == "life_years_gained"] > 0))
  })

  test_that(paste0("results depend on neither threads, other scenarios, years nor detail", label), {
    alone <- run(policy, threads = 1)
    expect_identical(run(policy, threads = 2), alone)
    others <- list(hia_scenario("cure", list(b = list(added_remission = 0.3)), end = 2026, lag = 1), policy)
    among <- hia_counts(run(others))
    expect_identical(among$value[among$scenario != "cure"], hia_counts(alone)$value)
    longer <- hia_run(model, policy, 6, engine$method, n = 37, seed = 1)
    expect_identical(
      hia_impact(longer, "year") |> subset(year < 2029, value, drop = TRUE), hia_impact(alone, "year")$value
    )
    expect_equal(
      hia_counts(run(policy, detail = c("start_level", "combinations"))), hia_counts(alone), tolerance = 1e-6
    )
  })

  test_that(paste0("people are conserved", label), {
    result <- run(policy, years = 6)
    for (scenario in c("reference", "policy")) {
      expect_all_near(
        diff(counted(result, "alive", "year", scenario)), 2000 - counted(result, "deaths", "year", scenario), 1e-12
      )
    }
  })
}

test_that("a seed repeats a run and leaves R's generator alone; without one, set.seed() does", {
  model <- toy_model()
  run <- function(seed) hia_counts(short_run(model, seed = seed, method = "microsim", n = 20), "level")
  set.seed(7)
  before <- .Random.seed
  expect_identical(run(3), run(3))
  expect_identical(.Random.seed, before)
  expect_false(identical(run(3), run(4)))
  expect_false(identical(run(3), run(3 + 2^32)))
  expect_false(identical(run(3), run(-3)))
  drawn <- run(NULL)
  expect_false(identical(run(NULL), drawn))
  set.seed(7)
  expect_identical(run(NULL), drawn)
})

test_that("the microsimulation's 95% intervals cover the exact result, and it converges", {
  model <- toy_model(ages = 60:79)
  policies <- list(hia_scenario("fewer", fewer_smokers), hia_scenario("quit", more_quitting))
  exact <- hia_impact(short_run(model, policies, 6, method = "exact"))
  expect_identical(unique(exact$se), 0)
  errors <- function(n, seeds) {
    impacts <- lapply(seeds, function(seed) hia_impact(short_run(model, policies, 6, seed, method = "microsim", n = n)))
    list(
      error = vapply(impacts, `[[`, exact$value, "value") - exact$value, se = vapply(impacts, `[[`, exact$value, "se")
    )
  }
  small <- errors(60, 1:200)
  coverage <- rowMeans(abs(small$error) < 1.96 * small$se)
  expect_all_near(coverage, 0.95, 0.07, 1)
  expect_all_near(mean(coverage), 0.95, 0.035, 1)
  spread <- sqrt(rowMeans(small$error^2))
  expect_all_near(rowMeans(small$error), 0, 4, spread / sqrt(200))
  expect_true(all(sqrt(rowMeans(errors(6000, 1:5)$error^2)) < spread / 4))
})

test_that("the standard error under a continuous factor is the spread over seeds", {
  model <- toy_model("lognormal", ages = 60:69)
  policy <- hia_scenario("less", list(smoking = list(shift = -1)))
  impacts <- lapply(1:60, function(seed) hia_impact(short_run(model, policy, 6, seed, n = 100)))
  spread <- apply(vapply(impacts, `[[`, numeric(6), "value"), 1, stats::sd)
  expect_all_near(log(sqrt(rowMeans(vapply(impacts, `[[`, numeric(6), "se")^2)) / spread), 0, log(1.5), 1)
})

test_that("\"auto\" takes the exact engine where it applies and is affordable", {
  expect_identical(short_run(toy_model("compound"))$method, "exact")
  expect_identical(short_run(toy_model("normal"), n = 4)$method, "microsim")
  many <- hia_model(toy_population(0.9, NULL), list(toy_factor()), lapply(paste0("d", 1:100), toy_disease))
  expect_identical(short_run(many, n = 4)$method, "microsim")
  expect_refused(short_run(many, method = "exact"), "exact engine.*Use method = \"microsim\"")
})

test_that("what passes a limit is refused", {
  model <- toy_model()
  expect_refused(hia_run(model, years = 201), "`years`")
  expect_refused(hia_run(model, years = 0), "`years`")
  expect_refused(hia_run(model, n = 1e7 + 1), "`n`")
  names <- paste0("d", 1:101)
  diseases <- lapply(names, toy_disease)
  expect_refused(hia_model(toy_population(), diseases = diseases), "limit is 100")
  chain <- Map(toy_link, names[1:12], names[2:13], 1.1)
  expect_refused(
    hia_model(toy_population(0.5), diseases = diseases[1:13], relative_risks = chain), "13 diseases into one cluster"
  )
  timed <- lapply(paste0("f", 1:4), hia_compound, smoking_shares(), "former", toy_durations)
  expect_refused(hia_model(toy_population(), timed), "limit is 2 million")
  old <- options(hiasim.max_memory = 1000)
  on.exit(options(old))
  expect_refused(hia_run(model), "needs about .* limit is 1 kB.*hiasim.max_memory")
  expect_refused(toy_model(), "Estimating this model needs about")
})

test_that("a cluster of 12 diseases runs", {
  names <- paste0("d", 1:12)
  one <- function(f, ...) f(..., ages = 60, sexes = "male")
  model <- hia_model(
    one(toy_population, 0.3, NULL), list(), lapply(names, one, f = toy_disease),
    Map(one, list(toy_link), names[-12], names[-1], 1)
  )
  apart <- hia_model(one(toy_population, 0.3, NULL), list(), model$inputs$diseases)
  expect_all_near(hia_counts(short_run(model, years = 1))$value, hia_counts(short_run(apart, years = 1))$value, 1e-10)
})

test_that("bad arguments are refused", {
  model <- toy_model()
  expect_refused(hia_run(list()), "`model`")
  expect_refused(hia_run(model, list("tax")), "`scenarios")
  expect_refused(hia_run(model, list(hia_scenario("x"), hia_scenario("x"))), "Two scenarios are called \"x\"")
  expect_refused(hia_run(model, method = "fast"), "\"microsim\"")
  expect_refused(hia_run(model, seed = 0.5), "`seed`")
  expect_refused(hia_run(model, threads = 0), "`threads`")
  expect_refused(hia_run(model, detail = "pairs"), "\"start_level\"")
  expect_refused(hia_model(toy_population(), initial = "best"), "\"history\"")
  expect_refused(hia_model(toy_population(), trends = list(-0.02)), "`trends")
})

test_that("models, scenarios and results come back from a file unchanged, and hold no environment", {
  policy <- hia_scenario("policy", fewer_smokers)
  model <- toy_model("compound", trends = list(hia_trend("other_mortality", -0.01)))
  objects <- list(model, policy, short_run(model, policy, method = "microsim", n = 10))
  expect_true(all(rapply(objects, is.atomic)))
  file <- tempfile()
  saveRDS(objects, file)
  back <- readRDS(file)
  expect_identical(back, objects)
  expect_identical(short_run(back[[1]], back[[2]], method = "microsim", n = 10), objects[[3]])
})
