test_that("draws and intervals match a closed form", {
  analysis <- small_analysis(300)
  draws <- as.data.frame(analysis)
  expect_named(draws, c("draw", "scenario", "measure", "disease", "value"))
  u <- vapply(1:300, function(draw) keyed_uniforms(1, draw, "relative risk from smoking to ihd"), 0)
  rr_at <- function(p) stats::qlnorm(p, log(3), log(1.5) / stats::qnorm(0.975))
  expect_equal(measure_of(draws)$value, ban_averts(rr_at(u)), tolerance = 1e-9)

  interval <- measure_of(summary(analysis))
  expect_equal(interval$estimate, ban_averts(3), tolerance = 1e-9)
  # Cases averted rise with the relative risk, and the 8th of 300 uniform numbers has a beta distribution.
  bounds <- stats::qbeta(c(0.001, 0.999), 8.475, 292.525)
  expect_equal(findInterval(interval$lower, ban_averts(rr_at(bounds))), 1)
  expect_equal(findInterval(interval$upper, ban_averts(rr_at(rev(1 - bounds)))), 1)
})

test_that("one-way sensitivity matches the closed form at each input's limits", {
  model <- small_model(disease = small_disease(incidence_lower = 0.09, incidence_upper = 0.11))
  swings <- measure_of(as.data.frame(hia_sensitivity(model, smoking_at(0), years = 1)))
  expect_equal(swings$input, c("relative risk from smoking to ihd", "disease ihd: incidence"))
  expect_equal(swings$low, ban_averts(c(2, 3), incidence = c(0.1, 0.09)), tolerance = 1e-7)
  expect_equal(swings$high, ban_averts(c(4.5, 3), incidence = c(0.1, 0.11)), tolerance = 1e-7)
  both <- measure_of(summary(hia_sensitivity(model, smoking_at(0), years = 1, together = list(all = swings$input))))
  expect_equal(
    both[c("input", "high")], data.frame(input = "all", high = ban_averts(4.5, incidence = 0.11)), tolerance = 1e-7,
    ignore_attr = TRUE
  )
})

test_that("a draw does not depend on batches, the number of draws or other inputs", {
  analysis <- small_analysis(6)
  expect_identical(small_analysis(6, batch = 4), analysis)
  expect_identical(small_analysis(3)$values, analysis$values[1:3, ])
  costed <- small_analysis(6, valuation = hia_valuation(hia_cost(data.frame(cost = 5, se = 1))))
  expect_identical(measure_of(as.data.frame(costed))$value, measure_of(as.data.frame(analysis))$value)
  expect_false(identical(small_analysis(6, seed = 2)$values, analysis$values))
})

test_that("a given seed leaves R's generator alone, and set.seed() serves without one", {
  sampler <- function(draw) list(scenarios = smoking_at(0, success = stats::runif(1)))
  withr::local_seed(5, .rng_kind = "L'Ecuyer-CMRG")
  before <- .Random.seed
  analysis <- small_analysis(2, sampler = sampler)
  expect_identical(.Random.seed, before)
  rm(".Random.seed", envir = globalenv())
  RNGkind("default")
  rm(".Random.seed", envir = globalenv())
  expect_identical(small_analysis(2, sampler = sampler), analysis)
  expect_false(exists(".Random.seed", globalenv()))
  seeded <- function(seed) withr::with_seed(seed, small_analysis(2, seed = NULL))$values
  expect_identical(seeded(3), seeded(3))
  expect_false(identical(seeded(3), seeded(4)))
})

test_that("a sampler replaces what it returns, and the rest is drawn", {
  risks <- c(2, 5, 7)
  own <- small_analysis(
    3, small_model(data.frame(rr = 3)), sampler = function(draw) small_model(data.frame(rr = risks[draw]))
  )
  expect_equal(measure_of(as.data.frame(own))$value, ban_averts(risks))
  partly <- small_analysis(3, sampler = function(draw) list(scenarios = smoking_at(0, success = draw / 4)))
  expect_equal(measure_of(as.data.frame(partly))$value, measure_of(as.data.frame(small_analysis(3)))$value * 1:3 / 4)
  expect_error(
    small_analysis(2, sampler = function(draw) 1), "All 2 draws failed.*must be a list", class = "hiasim_error"
  )
  expect_error(small_analysis(2, sampler = function(draw) list(scenarios = smoking_at(0, "other"))), "no finite value")
})

test_that("impossible draws are counted and reported once, with their reasons", {
  disease <- small_disease(prevalence = 0.5, excess_mortality = 0.18, excess_mortality_se = 0.04)
  model <- small_model(data.frame(rr = 1), disease, people = small_people(0.1))
  heard <- capture_warnings(analysis <- small_analysis(20, model))
  u <- vapply(1:20, function(draw) keyed_uniforms(1, draw, "disease ihd: excess_mortality"), 0)
  impossible <- which(0.5 * stats::qgamma(u, (0.18 / 0.04)^2, 0.18 / 0.04^2) > 0.1)
  expect_equal(analysis$failures$draw, impossible)
  expect_length(heard, 1)
  expect_match(
    heard,
    paste0(length(impossible), " of 20 draws failed.*", length(impossible), " like: The diseases cause more deaths")
  )
  expect_equal(unique(as.data.frame(analysis)$draw), setdiff(1:20, impossible))
  expect_output(print(analysis), paste("Failed: +", length(impossible)))

  expect_warning(swings <- hia_sensitivity(model, smoking_at(0), years = 1), "1 of 2 runs failed")
  expect_equal(swings$failures$end, "high")
  expect_true(all(is.na(summary(swings)$high)) && !anyNA(summary(swings)$low))
  expect_match(plot(swings)$labels$caption, "impossible")
})

test_that("warnings inside draws are summed up once", {
  sampler <- function(draw) {
    if (draw > 1) warning("odd value ", draw)
    list(scenarios = smoking_at(0))
  }
  heard <- capture_warnings(analysis <- small_analysis(4, sampler = sampler))
  expect_length(heard, 1)
  expect_match(heard, "3 of 4 draws gave warnings.*3 like: odd value 2")
  expect_equal(analysis$warnings, data.frame(draw = 2:4, reason = paste("odd value", 2:4)))
})

test_that("years add up to the totals, and further outcomes are kept", {
  model <- small_model(disease = small_disease(prevalence = 0.1, excess_mortality = 0.2), people = small_people(0.2))
  alive <- function(result) hia_counts(result, by = NULL, measures = "alive")
  analysis <- hia_uncertainty(model, smoking_at(0), 4, 1, years = 2, horizon = "lifetime", outcomes = alive)
  so_far <- as.data.frame(analysis, by = "year", cumulative = TRUE)
  totals <- as.data.frame(analysis)
  expect_equal(so_far$value[so_far$year == 2030], totals$value[totals$measure != "alive"])
  result <- hia_run(model, smoking_at(0), years = 2)
  expect_equal(summary(analysis)$estimate, c(hia_impact(result, horizon = "lifetime")$value, alive(result)$value))
  expect_error(small_analysis(outcomes = function(result) hia_counts(result, "year")), "twice")
  expect_error(small_analysis(outcomes = function(result) 1), "must return a data frame")
})

test_that("the microsimulation's error stays outside the intervals", {
  model <- hia_model(
    small_people(), hia_continuous("bmi", data.frame(mean = 26, sd = 4), 22), small_disease(),
    hia_rr("bmi", "ihd", data.frame(rr = 1.1, se = 1e-6))
  )
  analysis <- hia_uncertainty(model, hia_scenario("diet", list(bmi = list(shift = -1))), 5, 1, years = 1, n = 10)
  interval <- measure_of(summary(analysis))
  expect_lt(interval$sd, interval$se / 10)
  expect_output(print(analysis), "own error is not in the intervals")
})

test_that("bad requests are refused with their cause", {
  refused <- function(code, words) expect_error(code, words, class = "hiasim_error")
  refused(small_analysis(model = small_model(data.frame(rr = 3))), "Nothing in this analysis is uncertain")
  refused(hia_sensitivity(small_model(data.frame(rr = 3, lower = 3, upper = 3)), smoking_at(0)), "Nothing")
  refused(hia_uncertainty(small_model()), "no scenario")
  refused(hia_uncertainty(1), "`model` must be")
  refused(small_analysis(0), "`draws`")
  refused(small_analysis(yeers = 2), "yeers")
  refused(small_analysis(together = list(c("a", "b"))), "relative risk from smoking to ihd")
  refused(small_analysis(outcomes = function(result) stop("no table")), "`outcomes` stopped: no table")
  refused(small_analysis(sampler = 1), "a function or NULL")
  refused(small_analysis(monte_carlo = "yes"), "`monte_carlo`")
  refused(run_batch(1, run_draw, list(), release = "0.0.1"), "Install the same on all")
  refused(small_analysis(independent = "ages"), "`independent`")
  refused(summary(small_analysis(1), level = 95), "`level`")
  refused(withr::with_options(list(hiasim.max_memory = 1e7), small_analysis(1e6)), "Keeping these draws")
})

test_that("PopMod gets the same analysis, with one draw of an effect in all scenarios", {
  model <- popmod_model(
    small_people(),
    list(
      ihd = data.frame(
        prevalence = 0, incidence = 0.1, incidence_lower = 0.08, incidence_upper = 0.125, case_fatality = 0
      )
    )
  )
  effect <- list(ihd = list(incidence = data.frame(multiplier = 0.6, lower = 0.45, upper = 0.8)))
  scenarios <- list(popmod_scenario("a", effect), popmod_scenario("b", effect))
  averts <- function(rate, ratio) 1000 * (exp(-2 * rate * ratio) - exp(-2 * rate))
  swings <- measure_of(summary(hia_sensitivity(model, scenarios, years = 2)))[1:2, ]
  expect_equal(swings$input, c("incidence of ihd in scenario a & b", "disease ihd: incidence"))
  expect_equal(swings$low, averts(c(0.1, 0.08), c(0.45, 0.6)), tolerance = 1e-7)
  draws <- measure_of(as.data.frame(hia_uncertainty(model, scenarios, 3, 1, years = 2)))
  expect_equal(length(unique(draws$value)), 3)
})

test_that("pathways get the same analysis, with one draw of a treatment in all scenarios", {
  model <- pathway_model(
    data.frame(from = "ill", to = "dead", family = "exponential", rate = 0.5, lower = 0.4, upper = 0.625)
  )
  drug <- pathway_treatment(
    "drug", 1, data.frame(from = "ill", to = "dead", hazard_ratio = 0.6, lower = 0.45, upper = 0.8)
  )
  patients <- data.frame(age = 50, sex = "male", state = "ill", n = 500)
  scenarios <- list(a = list(drug), b = list(drug))
  swings <- measure_of(
    summary(hia_sensitivity(model, scenarios[1], patients = patients, seed = 1)), "life_years_gained"
  )
  expect_equal(swings$input, c("effect of drug: ill to dead", "hazard: ill to dead, exponential"))
  # With the same random numbers, each lifetime is inversely proportional to its hazard.
  gain <- function(rate, ratio) (1 / ratio - 1) / rate
  expect_equal(swings$high / swings$estimate, gain(c(0.5, 0.625), c(0.8, 0.6)) / gain(0.5, 0.6), tolerance = 1e-7)
  draws <- measure_of(as.data.frame(hia_uncertainty(model, scenarios, 3, 1, patients = patients)), "life_years_gained")
  expect_identical(draws$value[draws$scenario == "a"], draws$value[draws$scenario == "b"])
  expect_equal(length(unique(draws$value)), 3)
  expect_error(hia_uncertainty(model, scenarios), "needs `patients`")
})

test_that("a fitted pathway model is fitted again to its drawn constraints", {
  constraints <- data.frame(from = "ill", to = "dead", age = 60, value = 0.3, lower = 0.25, upper = 0.35)
  model <- pathway_fit(data.frame(from = "ill", to = "dead"), constraints, seed = 1)
  expect_equal(hia_uncertain_inputs(model)$distribution, "beta")
  expect_equal(rebuild_model(model, drawn_inputs(model, 0.975), 1)$hazards$rate, -log(1 - 0.35), tolerance = 1e-4)
})

test_that("each component of a pathway mixture is an input, and a Weibull shape stays positive", {
  model <- pathway_model(data.frame(
    from = "ill", to = "dead", sex = c(NA, "male", "female"), family = "weibull", clock = "state", shape = 0.5,
    shape_se = 0.3, scale = 5
  ))
  expect_equal(hia_uncertain_inputs(model)$values, c(1, 2))
  expect_equal(drawn_inputs(model, 0.01)$hazards$shape, rep(stats::qlnorm(0.01, log(0.5), 0.6), 3))
  # Release 1's checkpoints draw it from a normal distribution.
  parts <- analysis_parts(model, list(), NULL)
  negative <- draw_parts(parts, uncertain_columns(parts, row_kinds = FALSE), function(streams) 0.01)
  expect_refused(rebuild_model(model, negative$model, 1), "Weibull `shape`")
})

test_that("the plots hold the intervals, ribbons and swings", {
  analysis <- hia_uncertainty(small_model(), smoking_at(0), 5, 1, years = 3)
  expect_equal(ggplot2::layer_data(plot(analysis, level = 0.8), 2)$xmax, summary(analysis, 0.8)$upper)
  for (type in c("impact", "cumulative")) {
    ribbon <- ggplot2::layer_data(plot(analysis, type, "cases_averted"), 2)
    expect_equal(ribbon$ymin, measure_of(summary(analysis, by = "year", cumulative = type == "cumulative"))$lower)
  }
  swings <- hia_sensitivity(small_model(), smoking_at(0), years = 1)
  expect_equal(ggplot2::layer_data(plot(swings, "cases_averted"))$xend, ban_averts(c(2, 4.5)))
  expect_output(print(swings), "relative risk from smoking to ihd")
})
