one_year <- function(...) hia_run(mortal_model(), list(...), years = 1)

# The person-years of mortal_model() in a year, at a multiple of its mortality.
years_lived <- function(ratio) 1000 * (1 - exp(-0.2 * ratio)) / (0.2 * ratio)

test_that("a gain, a loss and no change are each called by their name", {
  text <- opening_of(one_year(mortality_times(0.5, "good"), mortality_times(2, "bad"), hia_scenario("idle")))
  expect_match(text$scope, "3 policies .* 1,000 people in 2025")
  gained <- round(years_lived(0.5) - years_lived(1))
  lost <- round(years_lived(1) - years_lived(2))
  saved <- round(1000 * (exp(-0.1) - exp(-0.2)))
  expect_match(text$policies[["good"]], paste("add about", gained, "years of life\\."))
  expect_match(text$policies[["good"]], paste("about", saved, "fewer deaths than the 180 expected without it"))
  expect_match(text$policies[["bad"]], paste("do harm: about", lost, "years of life are lost.* more deaths"))
  expect_match(text$policies[["idle"]], "no difference")
  expect_identical(text$conclusions, "\u201cgood\u201d adds the most years of life.")
  expect_match(text$caveats, "No uncertainty analysis was made", all = FALSE)
})

test_that("nothing is called best where all do harm, or where two are level", {
  harmful <- opening_of(one_year(mortality_times(1.5, "a"), mortality_times(2, "b")))
  expect_identical(harmful$conclusions, "None of the policies adds years of life.")
  level <- opening_of(one_year(mortality_times(0.5, "a"), mortality_times(0.501, "b"), mortality_times(0.9, "c")))
  expect_match(level$conclusions, "a. and .b. add the most years of life, with little to choose between")
})

test_that("a policy that prevents disease without lengthening lives is not said to do nothing", {
  text <- opening_of(hia_run(small_model(), smoking_at(0), years = 1))$policies
  expect_match(text, paste0("does not change how long.* fall for ihd, by about ", round(ban_averts(3))))
})

test_that("an interval that spans zero gives no verdict", {
  doubtful <- mortality_times(0.95, lower = 0.6, upper = 1.5)
  sure <- mortality_times(0.5, "sure", lower = 0.45, upper = 0.55)
  text <- opening_of(hia_uncertainty(mortal_model(), list(doubtful, sure), draws = 30, seed = 1, years = 1))
  expect_match(text$policies[["policy"]], "not clear whether.* range runs from a loss of [0-9]+ to a gain of")
  expect_match(text$policies[["sure"]], "add about 45 years of life \\(95% range 4[0-4] to [45][0-9]\\)")
  expect_match(text$conclusions, "sure. adds the most years of life \\(in all reruns\\)")
  expect_match(text$caveats, "only rough ranges", all = FALSE)
})

test_that("one draw gives no range", {
  text <- opening_of(small_analysis(1))
  expect_match(text$caveats, "One draw gives no range", all = FALSE)
  expect_false(grepl("range", text$policies))
})

test_that("a Monte Carlo error is not passed off as uncertainty, and a gain within it is not claimed", {
  result <- short_run(toy_model(), hia_scenario("quit", more_quitting), method = "microsim", n = 6)
  study <- report_study(result)
  text <- headlines(study)
  expect_false(grepl("range", text$policies))
  expect_match(text$caveats, "only chance in the simulation", all = FALSE)
  gain <- data.frame(value = 10, lower = -5, upper = 25, unclear = TRUE)
  expect_match(life_sentence(gain, study), "a gain of 10, but that is within the simulation's own error")
})

test_that("of many policies, the best and the worst are told", {
  ratios <- c(0.9, 0.5, 1.2, 0.7, 0.8, 0.6, 0.95)
  text <- opening_of(do.call(one_year, Map(mortality_times, ratios, letters[1:7])))
  expect_named(text$policies, c("b", "f", "d", "e", "c"))
})

test_that("costs are told with what they buy", {
  result <- one_year(mortality_times(0.5, "good"), mortality_times(2, "bad"))
  costs <- list(hia_cost(9000, "total", scenario = "good"), hia_cost(-500, "total", scenario = "bad"))
  valued <- function(threshold) {
    opening_of(result, hia_valuation(costs, health = "life_years", threshold = threshold, currency = "EUR"))
  }
  price <- signif(9000 / (years_lived(0.5) - years_lived(1)), 2)
  expect_match(valued(300)$policies[["good"]], paste("costs about 9,000.EUR, or about", paste0(price, ".EUR")))
  expect_match(valued(300)$policies[["bad"]], "do harm.* saves about 500.EUR\\.$")
  unpriced <- opening_of(result, hia_valuation(list(hia_cost(10), costs[[2]])))$policies
  expect_identical(unname(endsWith(unpriced, "No cost of the policy itself was given.")), c(TRUE, FALSE))
  expect_match(valued(300)$conclusions[2], "good. is the best value")
  expect_match(valued(100)$conclusions[2], "no policy beats carrying on")
})

test_that("who gains is judged per person", {
  everyone <- mortality_times(0.5, "everyone")
  one <- hia_scenario("one", list(death = list(mortality = 0.5)), groups = toy_groups[2])
  text <- opening_of(short_run(flat_group_model(), list(everyone, one), years = 1))$policies
  expect_match(text[["everyone"]], paste0("largest in .", toy_groups[1], "., and smallest in .", toy_groups[3]))
  expect_match(text[["one"]], paste0("largest in .", toy_groups[2], "., and nothing changes in .", toy_groups[1]))
})

test_that("a policy is said to narrow or widen the gap between the first group and the last", {
  helping <- function(group) hia_scenario(group, list(death = list(mortality = 0.9)), groups = group)
  result <- short_run(flat_group_model(), lapply(toy_groups, helping), years = 1)
  expected <- sprintf("narrows under .%s., and widens under .%s.\\.$", toy_groups[1], toy_groups[3])
  expect_match(opening_of(result)$conclusions, expected, all = FALSE)
})

test_that("without a policy, the reference is told", {
  text <- opening_of(one_year())
  expect_match(text$scope[1], "No policy was assessed")
  expect_match(text$scope[2], paste("from 1,000 .* to", round(1000 * exp(-0.2))))
  expect_length(text$policies, 0)
})
