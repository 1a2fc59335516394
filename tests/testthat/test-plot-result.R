test_that("a figure that the result cannot give is refused", {
  bare <- short_run(hia_model(toy_population()), years = 1)
  expect_refused(plot(bare, "exposure"), "no risk factor to plot")
  expect_refused(plot(bare, "slope"), "two or more groups")
  expect_refused(plot(short_run(toy_model()), "pyramid", diseases = c("a", "b")), "shows one disease")
  gap <- suppressMessages(hia_population(toy_table(size = 100 * (age != 61), mortality = 0.1)))
  expect_refused(plot(short_run(hia_model(gap)), "survival", ages = 61), "Nobody has that age")
})

test_that("a plot says so if its lines hide each other", {
  caption_at <- function(ratio) {
    result <- hia_run(toy_model(), hia_scenario("policy", list(death = list(mortality = ratio))), years = 2)
    plot(result, "survival")$labels$caption
  }
  expect_match(caption_at(0.999), "on top of each other")
  expect_null(caption_at(0.5))
})
