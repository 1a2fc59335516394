test_that("a cost for each person treated is paid once, when the policy reaches them", {
  cost <- function(per, ...) {
    result <- short_run(plain_model(), hia_scenario("x", list(death = list(mortality = 0.5)), success = 0.4, ...), 8)
    valuation <- hia_valuation(list(hia_cost(100, per = per, scenario = "x")), discount_costs = 0)
    totals <- summary(hia_economics(result, valuation))
    totals$cost[totals$scenario == "x"]
  }
  alive <- survival_at(rep(base_rate, 8))
  expect_equal(cost("treated"), 40)
  expect_equal(cost("target"), 100)
  expect_equal(cost("treated", ages = c(63, 65), target = "age"), 40 * alive[4])
  expect_equal(cost("treated", ages = c(58, 65), target = "age", start = 2027), 40 * alive[3])
  # A quarter of those alive in each year, of whom a tenth had half the death rate in the first.
  second <- 0.9 * alive[2] + 0.1 * exp(-base_rate / 2)
  expect_equal(cost("treated", phase_in = 4, end = 2026), 10 * (1 + second))
})
