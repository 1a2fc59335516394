effect_of <- function(name, ratio = data.frame(ratio = 0.8, lower = 0.7, upper = 0.9), ...) {
  hia_scenario(name, list(ihd = list(incidence = ratio)), ...)
}

certain_model <- function() small_model(data.frame(rr = 3))

# Cases averted, with a column for each scenario.
averted_by_draw <- function(scenarios, ...) {
  draws <- measure_of(as.data.frame(hia_uncertainty(certain_model(), scenarios, 4, 1, years = 1, ...)))
  unstack(draws, value ~ scenario)
}

test_that("one effect in two scenarios is drawn once, in whichever order they come", {
  both <- list(effect_of("most", success = 0.9), effect_of("all"))
  averted <- averted_by_draw(both)
  expect_equal(averted$most, 0.9 * averted$all)
  expect_identical(averted_by_draw(rev(both)), averted)
  expect_identical(averted_by_draw(c(both[2], list(smoking_at(0))))$all, averted$all)
  apart <- averted_by_draw(both, independent = "scenario")
  expect_gt(stats::sd(apart$most / apart$all), 0.05)

  swings <- measure_of(summary(hia_sensitivity(certain_model(), both, years = 1)))
  expect_equal(swings$input, rep("incidence of ihd in scenario all & most", 2))
  expect_equal(swings$swing[1], 0.9 * swings$swing[2])
})

test_that("an effect is known by its numbers, however its table is laid out", {
  older <- data.frame(age = c("60+", "0-59"), ratio = c(0.8, 1), lower = c(0.7, 1), upper = c(0.9, 1))
  other <- data.frame(ratio = 0.8, lower = 0.6, upper = 0.95)
  fatality <- hia_scenario("d", list(ihd = list(fatality = older)))
  scenarios <- list(effect_of("a"), effect_of("b", older), effect_of("c", other), fatality)
  expect_equal(
    hia_uncertain_inputs(certain_model(), scenarios)$input,
    c("incidence of ihd in scenario a & b", "incidence of ihd in scenario c", "fatality of ihd in scenario d")
  )
})

test_that("`together` takes the name of an effect, or of any scenario's statement of it", {
  both <- list(effect_of("a"), effect_of("b"))
  inputs <- function(...) hia_uncertainty(small_model(), both, 1, 1, years = 1, together = list(...))$inputs$input
  risk <- "relative risk from smoking to ihd"
  expect_equal(inputs(x = c("incidence of ihd in scenario a", "incidence of ihd in scenario b")), c(risk, "x"))
  expect_equal(inputs(x = c(risk, "incidence of ihd in scenario b")), "x")
  expect_equal(inputs(x = c(risk, "incidence of ihd in scenario a & b")), "x")
  expect_equal(inputs(x = "incidence of ihd in scenario a", y = "incidence of ihd in scenario b"), c(risk, "x", "y"))
  expect_refused(inputs(risk, risk), "twice")
  expect_refused(inputs("incidence of ihd in scenario a & b" = risk), "a name of its own")
  expect_refused(small_analysis(together = 1), "`together`")
})

test_that("treatments and costs are one quantity across scenarios, and two within one", {
  model <- pathway_model(data.frame(from = "ill", to = "dead", family = "exponential", rate = 0.5))
  effects <- data.frame(from = "ill", to = "dead", hazard_ratio = 0.6, se = 0.1)
  short <- pathway_treatment("short", 1, effects, duration = 1)
  long <- pathway_treatment("long", 1, effects)
  inputs <- function(...) hia_uncertain_inputs(model, list(a = list(short), b = list(long), ...))$input
  expect_equal(inputs(), "effect of long & short: ill to dead")
  expect_length(inputs(both = list(short, long)), 2)

  cost <- function(scenario, name) hia_cost(data.frame(cost = 40, se = 8), "target", scenario = scenario, name = name)
  costs <- function(...) hia_uncertain_inputs(certain_model(), valuation = hia_valuation(list(...)))$input
  expect_equal(costs(cost("a", "x"), cost("b", "y")), "cost x & y")
  expect_equal(costs(cost("a", "x"), cost("a", "y")), c("cost x", "cost y"))
})
