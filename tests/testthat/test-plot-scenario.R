test_that("a scenario's plot shows a one-off move fade, and a held one last", {
  gap <- function(hold) {
    data <- plot(hia_scenario("x", quitting(), hold = hold), plain_smokers(smoking_moves()), years = 20)$data
    smokers <- data[data$panel == "smoking: current", ]
    expect_equal(unique(smokers$year), 2025:2045)
    smokers$value[smokers$scenario == "x"] / smokers$value[smokers$scenario == "reference"]
  }
  expect_all_near(gap(FALSE)[c(1, 21)], c(0.6, 1), 0.02)
  expect_all_near(gap(TRUE)[c(1, 21)], c(0.6, 0.56), 0.05)
})

test_that("a table by year is drawn along its years", {
  shifts <- data.frame(year = c(2025, 2030), shift = c(-3, 0))
  scenario <- hia_scenario("x", list(bmi = list(shift = shifts)), ages = c(60, 69), target = "age")
  figure <- plot(scenario, show = "tables")
  expect_equal(figure$data[c("year", "value")], data.frame(year = shifts$year, value = shifts$shift))
  expect_setequal(plot(scenario, plain_weights())$data$panel, c("bmi: mean", "bmi shift", "Reached, by current age"))
  expect_refused(plot(scenario, show = "exposure"), "needs a `model`")
})

test_that("a policy by group gets a panel for each group's table and reach", {
  groups <- c("poor", "rich")
  people <- hia_population(data.frame(group = groups, age = 60, sex = "male", size = 1, mortality = base_rate))
  model <- hia_model(people, plain_smokers()$inputs$risk_factors)
  scenario <- hia_scenario("x", quitting(c(0.2, 0.6), group = groups), success = c(poor = 1, rich = 0.5))
  data <- plot(scenario, model, years = 1)$data
  at_start <- data[data$scenario == "x" & data$year %in% c(NA, 2025), ]
  value <- stats::setNames(at_start$value, at_start$panel)
  expect_equal(value[["smoking: current"]], 30 * (1 - (0.2 + 0.3) / 2))
  expect_equal(value[["smoking move: current to former, rich"]], 0.6)
  expect_equal(value[["Reached, by age at the start, rich"]], 0.5)
})
