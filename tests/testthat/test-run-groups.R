quitting <- hia_scenario("quit", fewer_smokers, success = 0.6)
grouped_toy <- separate_toy_model()

test_that("each group's results are those of its separate model, and totals add them up", {
  result <- hia_run(grouped_toy, quitting, years = 3, detail = c("start_level", "combinations"))
  alone <- lapply(1:3, function(i) {
    hia_run(separate_toy_model(i), quitting, years = 3, detail = c("start_level", "combinations"))
  })
  summaries <- list(
    function(result, by) hia_counts(result, c("year", by, "level")),
    function(result, by) hia_counts(result, c(by, "start_level"), follow_up = TRUE),
    function(result, by) hia_counts(result, c("combination", by)),
    function(result, by) hia_impact(result, c(by, "sex"), "lifetime")
  )
  for (summarise in summaries) {
    separate <- lapply(alone, summarise, NULL)
    by_group <- summarise(result, "group")
    for (i in 1:3) expect_equal(rows_of_group(by_group, toy_groups[i]), separate[[i]])
    expect_equal(summarise(result, NULL)$value, Reduce(`+`, lapply(separate, `[[`, "value")))
  }
  for (type in c("period", "cohort")) {
    expect_equal(rows_of_group(hia_expectancy(result, type, by = "group"), "rich"), hia_expectancy(alone[[3]], type))
  }
  counts <- hia_counts(result, c("year", "group"), "alive")
  expect_named(counts, c("scenario", "year", "group", "measure", "disease", "value"))
  expect_equal(counts$group[1:4], toy_groups[c(1:3, 1)])
  expect_output(print(summary(result)), "by group.*middle")
  expect_true("group" %in% names(as.data.frame(result)))
  expect_equal(export_tables(result)$impact_by_group, hia_impact(result, by = "group"))
})

test_that("pooled expectancies and means weigh people, not groups", {
  result <- hia_run(flat_group_model(), years = 1)
  size <- c(500, 1500, 1000)
  pooled_rate <- -log(sum(size * exp(-c(0.1, 0.08, 0.05))) / sum(size))
  everyone <- hia_run(flat_group_model(rep(pooled_rate, 3)), years = 1)
  expect_equal(hia_expectancy(result), hia_expectancy(hia_group(everyone, "poor")))
  at_birth <- function(...) subset(hia_expectancy(result, "cohort", ...), age == 0 & measure == "total")$value
  expect_equal(at_birth(), weighted.mean(at_birth(by = "group"), size))

  bmi <- short_run(separate_toy_model(continuous = TRUE), years = 1, n = 200)
  means <- counted(bmi, "mean_value", c("year", "level", "group"))
  people <- counted(bmi, "alive", c("year", "level", "group"))
  expected <- colSums(matrix(means * people, 3)) / colSums(matrix(people, 3))
  expect_equal(counted(bmi, "mean_value", c("year", "level")), expected)
})

test_that("a disease that is curable in one group only is pooled", {
  table <- transform(toy_group_table("a"), cured_fraction = 0.3 * (group == "middle"))
  model <- suppressMessages(hia_model(hia_population(toy_group_table("people")), diseases = hia_disease("a", table)))
  result <- short_run(model)
  expect_equal(counted(result, "cured"), counted(hia_group(result, "middle"), "cured"))
  expect_true(all(subset(hia_expectancy(result, cured = TRUE), measure == "with_cured")$value > 0))
})

test_that("groups have their own random numbers, so their variances add", {
  twins <- transform(toy_group_table("people"), size = 1000, mortality = 0.1)
  model_of <- function(people) {
    suppressMessages(hia_model(hia_population(people), toy_factor("normal"), NULL, toy_risk("death", 2, "normal")))
  }
  gains <- function(people, ...) {
    result <- short_run(model_of(people), hia_scenario("less", list(smoking = list(shift = -2))), n = 20)
    subset(hia_impact(result, ...), measure == "life_years_gained")
  }
  by_group <- gains(twins, by = "group")
  expect_equal(anyDuplicated(by_group$value), 0)
  expect_equal(gains(twins)$se, sqrt(sum(by_group$se^2)))
  expect_equal(gains(twins[18:7, ], by = "group")$value, by_group$value[3:2])
  expect_equal(gains(twins[1:6, ]), gains(twins[1:6, -1]))
})

test_that("a policy reaches some groups, or has its own success or effect in each", {
  gains <- function(..., changes = list(a = list(incidence = 0.5))) {
    result <- expect_silent(short_run(grouped_toy, hia_scenario("p", changes, ...)))
    subset(hia_impact(result, by = "group"), measure == "life_years_gained")$value
  }
  full <- gains()
  expect_true(all(full > 0))
  expect_equal(gains(groups = c("rich", "poor")), full * c(1, 0, 1))
  expect_equal(gains(success = c(rich = 0.2, poor = 0, middle = 1)), full * c(0, 1, 0.2))
  expect_equal(gains(success = data.frame(group = "poor", success = 0.5), groups = "poor"), full * c(0.5, 0, 0))
  own <- list(a = list(incidence = data.frame(group = c("poor", "middle"), ratio = c(1, 0.5))))
  expect_equal(gains(changes = own, groups = c("poor", "middle")), full * c(0, 1, 0))
  expect_refused(gains(changes = own), "no rows for group \"rich\"")
  expect_refused(gains(success = c(poor = 1, middle = 0.5)), "no rows for group \"rich\"")
  expect_refused(gains(success = c(poor = 0.5)), "no rows for group \"middle\" and \"rich\"")
  expect_refused(gains(groups = "por"), "unknown group \"por\"")
  expect_refused(hia_scenario("p", groups = NA), "`groups` must be")
  expect_refused(short_run(toy_model(), hia_scenario("p", own)), "population has no groups")
  expect_refused(short_run(toy_model(), hia_scenario("p", fewer_smokers, groups = "poor")), "model has no groups")
  expect_refused(hia_impact(short_run(toy_model()), by = "group"), "model has no groups")
})

test_that("a grouped result is retargeted as a new run would be", {
  run <- function(...) short_run(grouped_toy, hia_scenario("p", fewer_smokers, ..., groups = c("poor", "rich")))
  success <- c(poor = 0.3, rich = 0.9)
  retargeted <- hia_retarget(run(success = c(poor = 0, rich = 1)), "p", success = success, sex = "male")
  expect_equal(hia_impact(retargeted, "group"), hia_impact(run(success = success, sex = "male"), "group"))
  expect_equal(hia_impact(hia_retarget(retargeted, "p", success = 1, sex = NULL)), hia_impact(run()))
})

test_that("the memory limit is for all groups together", {
  one <- sum(rapply(hia_run(separate_toy_model(1))$arrays, length)) * 8
  many <- data.frame(group = rep(1:100, each = 6), toy_group_table("people", 1))
  model <- hia_model(hia_population(many))
  withr::local_options(hiasim.max_memory = 10 * one)
  expect_refused(hia_run(model), "with 100 groups")
})

test_that("room for many groups' results is made in one step", {
  first <- list(arrays = list(reference = list(total = numeric(1e5))))
  make_room_for_groups(first, count = 400)
  room <- gc(full = FALSE)["Vcells", c("used", "gc trigger")]
  expect_gt(diff(room), 4e7)
})
