valued_by <- function(..., result = steady_run()) hia_economics(result, hia_valuation(hia_cost(...)))

test_that("a column that would change a cost's meaning is never dropped", {
  expect_refused(valued_by(data.frame(level = "obese", cost = 1)), "level")
  expect_refused(valued_by(data.frame(disease = "ihd", cost = 1)), "disease")
  expect_refused(valued_by(data.frame(state = "ihd", cost = 1)), "state")
  expect_refused(valued_by(data.frame(diabetes = c("no", "yes"), cost = 1:2)), "diabetes")
  expect_refused(valued_by(data.frame(time = 0:1, cost = 2:1), of = "ihd"), "time")
  expect_refused(valued_by(data.frame(scenario = "stop", cost = 1)), "no row for scenario \"reference\"")
  expect_refused(valued_by(data.frame(per = "event", cost = 1), of = "ihd"), "`per` is")
  expect_refused(valued_by(data.frame(sex = "female", cost = 1), "total", scenario = "stop"), "sex")
  expect_refused(hia_utility(data.frame(treatment = "drug", utility = 0.9), "ill"), "treatment")
  later <- hia_utility(data.frame(year = 2040, utility = 0.9), "ihd")
  expect_warning(health_of(steady_run(), utilities = later), "`year` 2040", class = "hiasim_warning")
  expect_refused(hia_utility(data.frame(year = 2025:2026, utility = 0.9)), "year")
})

test_that("columns that only describe a cost or utility are welcome", {
  described <- data.frame(disease = "Heart disease", state = "ihd", source = "a survey", region = "North", cost = 5)
  expect_no_warning(expect_equal(valued_by(described, of = "ihd")$cost, valued_by(5, of = "ihd")$cost))
  expect_no_warning(health_of(steady_run(), utilities = hia_utility(data.frame(year = 2019, utility = 0.9), "ihd")))
})

test_that("years in which a cost would lapse, or be paid early, are named", {
  priced_in <- data.frame(year = 2025, cost = 5)
  expect_warning(valued_by(priced_in, of = "ihd"), "not in 2026-2027", class = "hiasim_warning")
  expect_warning(valued_by(data.frame(year = c(2025, 2027), cost = 5), scenario = "stop"), "not in 2026")
  expect_no_warning(valued_by(priced_in, scenario = "stop"))
  expect_no_warning(valued_by(data.frame(year = 2025:2026, cost = c(5, 0)), of = "ihd"))
  expect_warning(valued_by(5, "total", scenario = "stop", result = steady_run(start = 2027)), "starts in 2027")
})

test_that("valuations that cannot be meant are refused", {
  popmod <- popmod_run(popmod_interacting(), years = 1, follow_up = FALSE)
  expect_refused(hia_cost(1, "death", of = "ihd"), "takes no `of`")
  expect_refused(hia_cost(1, scenario = 3), "names of scenarios")
  expect_refused(hia_cost(data.frame(time = 1:2, cost = 1)), "start at 0")
  expect_refused(hia_cost(data.frame(time = c("first year", "later"), cost = 1)), "start at 0")
  expect_refused(hia_valuation(disability = FALSE), "there are none")
  expect_refused(hia_valuation(discounting = "daily"), "\"continuous\"")
  expect_refused(valued_by(1, "treated", of = "ihd"), "Leave out `of`")
  expect_refused(valued_by(1, "target", scenario = "reference"), "no target group")
  expect_refused(valued_by(1, "target", scenario = "reference", result = popmod), "no target group")
  expect_refused(hia_economics(popmod, hia_valuation(), "lifetime"), "follow_up = TRUE")
  earlier <- hia_economics(small_analysis(2, valuation = hia_valuation()))
  earlier$totals <- NULL
  expect_refused(summary(earlier, totals = TRUE), "earlier release")
  expect_refused(plot(hia_valuation()), "no costs or utilities")
})
