# Two groups of small_model()'s women, of whom 50% and 10% smoke.
two_groups <- function(mortality = c(0.3, 0.2), mortality_se = 0, share_se = 0) {
  groups <- c("poor", "rich")
  people <- data.frame(age = 100, sex = "female", group = groups, size = 1000, mortality, mortality_se)
  shares <- data.frame(
    group = rep(groups, each = 2), level = c("no", "yes"), prevalence = c(0.5, 0.5, 0.9, 0.1), se = c(0, share_se)
  )
  risk <- hia_rr("smoking", "ihd", data.frame(level = "yes", rr = 3, lower = 2, upper = 4.5))
  disease <- hia_disease("ihd", data.frame(group = groups, prevalence = 0, incidence = 0.1, excess_mortality = 0))
  hia_model(hia_population(people), hia_categorical("smoking", shares, "zero"), disease, risk)
}

test_that("one draw moves a shared input in all groups, and the total is their sum", {
  analysis <- small_analysis(3, two_groups(mortality = 0))
  rr <- hia_draws(analysis)[[2]]
  averted <- unstack(measure_of(as.data.frame(analysis, by = "group")), value ~ group)
  expect_equal(averted, data.frame(poor = ban_averts(rr, 0.5), rich = ban_averts(rr, 0.1)))
  expect_equal(measure_of(as.data.frame(analysis))$value, averted$poor + averted$rich)
  intervals <- measure_of(summary(analysis, by = c("group", "year"), cumulative = TRUE))
  expect_equal(intervals$upper, unname(sapply(averted, stats::quantile, 0.975)))
  expect_equal(ggplot2::layer_data(plot(analysis, "groups", "cases_averted"), 2)$xmax, intervals$upper)
  expect_refused(summary(small_analysis(1), by = "group"), "by group")
})

test_that("each group's own shares move together, or apart on request", {
  model <- two_groups(mortality = 0, share_se = 0.03)
  expect_equal(hia_uncertain_inputs(model)$values, c(2, 1))
  analysis <- small_analysis(3, model, independent = "group")
  draws <- hia_draws(analysis)
  expect_named(draws[2:3], paste0("prevalence of risk factor smoking: yes: ", c("poor", "rich")))
  averted <- unstack(measure_of(as.data.frame(analysis, by = "group")), value ~ group)
  expect_equal(averted$rich, ban_averts(draws[[4]], draws[[3]]))
})

test_that("an index's interval is that of the index in each draw", {
  request <- list(measure = "cases_averted", disease = "ihd")
  analysis <- small_analysis(5, two_groups(mortality = 0), inequality = list(request))
  rr <- hia_draws(analysis)[[2]]
  gap <- (ban_averts(rr, 0.1) - ban_averts(rr, 0.5)) / 1000
  found <- subset(hia_inequality(analysis, "cases_averted", disease = "ihd", level = 0.8), index == "gap")
  expect_equal(c(found$lower, found$upper), stats::quantile(gap, c(0.1, 0.9), names = FALSE))
  expect_equal(found$value, (ban_averts(3, 0.1) - ban_averts(3, 0.5)) / 1000)
  expect_refused(hia_inequality(analysis), "did not keep")
  expect_refused(small_analysis(1, inequality = "mortality"), "two or more groups")
  expect_refused(small_analysis(1, two_groups(), inequality = list(list("mortality"))), "`inequality`")
})

test_that("life expectancy's gap is kept by default, and a quantile that cancels is pointed out", {
  model <- two_groups(mortality_se = c(0.02, 0.01))
  analysis <- small_analysis(4, model, independent = "group")
  rates <- hia_draws(analysis)
  expectancy <- function(group) 1 / rates[[paste0("population: mortality: ", group)]]
  gap <- subset(hia_inequality(analysis), index == "gap" & scenario == "reference")
  expect_equal(gap$mean, mean(expectancy("rich") - expectancy("poor")))
  expect_equal(hia_inequality(analysis, difference = TRUE)$upper, rep(0, 6))
  # No group gains life, so there is no ratio of gains.
  expect_true(is.na(subset(hia_inequality(analysis, "life_years_gained"), index == "ratio")$lower))
  expect_warning(hia_inequality(small_analysis(2, model)), "population: mortality.*independent = \"group\"")
})

test_that("costs and health come by group, and add up", {
  valuation <- hia_valuation(list(hia_cost(100, "event", "ihd"), hia_cost(5000, "total", scenario = "ban")))
  analysis <- small_analysis(3, two_groups(mortality = 0.2), valuation = valuation)
  by_group <- as.data.frame(analysis, by = "group")
  cost <- measure_of(by_group, "added_cost")
  expect_equal(cost$value, 2500 - 100 * measure_of(by_group)$value)
  economics <- hia_economics(analysis)
  expect_equal(economics$by_group$cost[, "ban", "rich"], cost$value[cost$group == "rich"])
  expect_equal(rowSums(economics$by_group$cost, dims = 2), economics$cost)
})
