test_that("a policy that leaves no trace in the run says why", {
  halved <- list(a = list(incidence = 0.5))
  in_year <- function(year, ratio = 0.5) list(a = list(incidence = data.frame(year, ratio)))
  idle <- list(
    "starts in 2052, after the run's last year, 2028" = list(halved, start = 2052),
    "starts in 2040" = list(in_year(2040)),
    "first `year` is 2040, after the run" = list(c(in_year(2040), quitting())),
    "first `year` is 2028, after the policy's end in 2026" = list(in_year(2028), start = 2025, end = 2026),
    "last `year` is 5, before the model starts" = list(in_year(c(1, 5), c(1, 0.5))),
    "puts off its effect on health to 2030" = list(halved, lag = 5),
    "no people aged 110 to 120 when it starts" = list(halved, ages = c(110, 120)),
    "no females aged 70 and over while it is in force" = list(halved, 1, c(70, Inf), "female", target = "age"),
    "changes nothing in the run" = list(in_year(c(2025, 2035, 2036), c(1, 1, 0.5))),
    "nobody whom it reaches has the ages" = list(quitting(age = "62+"), ages = 60)
  )
  model <- toy_model()
  for (message in names(idle)) {
    scenario <- do.call(hia_scenario, c("x", idle[[message]]))
    expect_warning(short_run(model, scenario), message, class = "hiasim_warning")
  }
  nobody <- hia_scenario("x", list(bmi = list(shift = -1, above = 300)), hold = TRUE)
  expect_warning(short_run(plain_weights(), nobody, n = 20), "changes nothing in the run")
})

test_that("an ordinary policy gives no warning, nor does one that is meant to do nothing", {
  without_risks <- toy_model(diseases = character(), links = list(), outcomes = NULL)
  expect_silent(short_run(without_risks, list(
    hia_scenario("moves", quitting()), hia_scenario("off", quitting(), success = 0, start = 2052),
    hia_scenario("last year", quitting(), start = 2028), hia_scenario("empty", start = 2052),
    hia_scenario("later", quitting(), ages = c(65, 69), target = "age")
  )))
})
