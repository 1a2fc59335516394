model <- toy_model("compound", c(a = "cured", b = "fatal"), births = data.frame(year = 2025, births = 1500), ages = 0:3)
policy <- hia_scenario("fewer", fewer_smokers, success = 0.8)
result <- hia_run(model, policy, years = 4, detail = c("start_level", "combinations"))

test_that("counts have the promised columns, and stocks have a year more than flows", {
  counts <- hia_counts(result)
  expect_identical(class(counts), "data.frame")
  expect_named(counts, c("scenario", "year", "sex", "age", "measure", "disease", "value"))
  expect_identical(as.data.frame(result), counts)
  last <- c(tapply(counts$year, counts$measure, max))
  expect_mapequal(
    last,
    c(
      alive = 2029L, prevalent = 2029L, any_disease = 2029L, disabled = 2029L, deaths = 2028L, person_years = 2028L,
      new_cases = 2028L
    )
  )
  expect_identical(is.na(counts$disease), !counts$measure %in% c("prevalent", "new_cases"))
  expect_named(hia_counts(result, c("level", "year")), c("scenario", "level", "year", "measure", "disease", "value"))
  expect_named(
    hia_counts(result, "combination"), c("scenario", "cluster", "combination", "measure", "disease", "value")
  )
  expect_named(hia_counts(result, NULL), c("scenario", "measure", "disease", "value"))
})

test_that("every split adds up to the total", {
  measures <- c(
    "alive", "deaths", "person_years", "prevalent", "new_cases", "disabled", "cured", "new_cured", "disease_years"
  )
  for (follow_up in c(FALSE, TRUE)) {
    total <- hia_counts(result, NULL, measures, follow_up)
    for (by in list("year", "sex", "age", "cohort", "level", "start_level", c("cohort", "age", "start_level"))) {
      counts <- hia_counts(result, by, measures, follow_up)
      expect_all_near(
        c(rowsum(counts$value, paste(counts$scenario, counts$measure, counts$disease), reorder = FALSE)), total$value,
        1e-12
      )
    }
    expect_all_near(
      sum(hia_counts(result, c("start_level", "combination"), follow_up = follow_up)$value),
      sum(total$value[total$measure == "alive"]), 1e-12
    )
  }
})

test_that("cohorts are named by their age at the start, and followed to 105", {
  counts <- hia_counts(result, c("cohort", "year", "age"), "alive")
  expect_identical(counts$age, counts$cohort + counts$year - 2025L)
  expect_identical(range(counts$cohort), c(-4L, 3L))
  lives <- hia_counts(result, c("cohort", "age"), "alive", follow_up = TRUE)
  expect_identical(c(range(lives$cohort), max(lives$age)), c(0L, 3L, 105L))
})

test_that("the starting level is that before the policy, and the level that after it", {
  first <- function(by, scenario) counted(result, "alive", c("year", by), scenario)[1:3]
  expect_equal(first("start_level", "fewer"), first("level", "reference"))
  expect_equal(
    first("level", "fewer"), 0.2 * first("level", "reference") + 0.8 * sum(model$grid$size) * c(0.55, 0.35, 0.1)
  )
  durations <- hia_counts(result, c("year", "level"), "mean_duration")
  expect_equal(durations$value[1:3], c(0, sum(toy_durations$duration * toy_durations$prevalence), 0))
})

test_that("years lived with a disease are the mean of its counts at the ends of the year", {
  prevalent <- counted(result, "prevalent", c("cohort", "year"), "fewer", "b") |> utils::tail(5)
  expect_equal(
    utils::tail(counted(result, "disease_years", c("cohort", "year"), "fewer", "b"), 4),
    (prevalent[-1] + prevalent[-5]) / 2
  )
})

test_that("the impact is the difference in counts, with gains positive", {
  for (follow_up in c(FALSE, TRUE)) {
    gain <- function(measure) {
      counted(
        result, measure, "sex", "fewer", follow_up = follow_up
      ) - counted(result, measure, "sex", follow_up = follow_up)
    }
    # The trapezoid rule: those alive at the start are the same under both, and those left at the end count half.
    alive <- hia_counts(result, c("sex", "year"), "alive", follow_up = follow_up)
    more <- alive$value * ((alive$scenario == "fewer") - (alive$scenario == "reference"))
    lived <- rowsum(more * ifelse(!follow_up & alive$year == max(alive$year), 0.5, 1), alive$sex, reorder = FALSE)
    expected <- c(
      gain("person_years"), lived - gain("any_disease_years"),
      gain("person_years") - gain("disabled_years"),
      -gain("new_cases"), if (!follow_up) -gain("deaths")
    )
    impact <- hia_impact(result, "sex", if (follow_up) "lifetime" else "run")
    expect_all_near(impact$value, expected, 1e-10)
    expect_true(all(impact$value > 0))
  }
  expect_named(impact, c("scenario", "sex", "measure", "disease", "value", "se"))
})

test_that("cohort expectancies are trapezoid sums of the counts", {
  expectancy <- hia_expectancy(result, "cohort", cured = TRUE)
  expect_named(expectancy, c("scenario", "year", "sex", "age", "measure", "disease", "value"))
  counts <- hia_counts(
    result, c("cohort", "sex", "age"), c("alive", "prevalent", "any_disease", "disabled", "cured"), follow_up = TRUE
  )
  stocks <- matrix(counts$value[counts$scenario == "fewer" & counts$cohort == 2 & counts$sex == "female"], 104)
  own <- expectancy[expectancy$scenario == "fewer" & expectancy$age == 2 & expectancy$sex == "female", ]
  expect_identical(
    own$measure, c("total", "with_disease", "with_disease", "with_any_disease", "with_disability", "with_cured")
  )
  expect_all_near(own$value, colSums(stocks[-1, ] + stocks[-104, ]) / 2 / stocks[1, 1], 1e-3)
})

test_that("a constant death rate and disability give the period expectancy of the closed form", {
  flat <- hia_model(hia_population(toy_table(size = 100 * tilt, mortality = 0.05, disability = 0.2, ages = 50:70)))
  expectancy <- hia_expectancy(short_run(flat))
  expect_identical(unique(expectancy$year), 2025:2028)
  expect_all_near(
    expectancy$value, c(total = 20, with_any_disease = 0, with_disability = 4)[expectancy$measure], 0.005, 1
  )
})

test_that("migration changes counts, but not expectancies", {
  migrants <- hia_migration(toy_table(migrants = 300 * (age - 60.5)))
  results <- lapply(
    list(list(), list(migrants)),
    function(trends) hia_run(toy_model(trends = trends), policy$changes |> hia_scenario(name = "p"), 2)
  )
  expect_equal(
    diff(counted(results[[2]], "alive", "year", "p"))[1], 900 - counted(results[[2]], "deaths", "year", "p")[1]
  )
  expect_equal(hia_expectancy(results[[2]], "cohort"), hia_expectancy(results[[1]], "cohort"))
  totals <- lapply(results, function(result) subset(hia_expectancy(result), measure == "total")$value)
  expect_equal(totals[[2]], totals[[1]])
})

test_that("a new target equals a new run", {
  migration <- list(hia_migration(toy_table(migrants = 50)))
  for (method in c("exact", "microsim")) {
    run <- function(...) {
      short_run(
        toy_model(trends = migration), hia_scenario("p", fewer_smokers, ..., start = 2026), method = method, n = 20
      )
    }
    wide <- run(success = 0.5, sex = "male")
    expect_identical(hia_retarget(wide, "p", ages = c(62, 63)), run(success = 0.5, sex = "male", ages = c(62, 63)))
    expect_identical(hia_impact(hia_retarget(wide, "p", success = 1, sex = NULL)), hia_impact(run()))
  }
  both <- hia_retarget(wide, "p", success = 0.25, name = "half")
  expect_identical(unique(hia_impact(both)$scenario), c("p", "half"))
  expect_refused(hia_retarget(both, "p", name = "half"), "already has a scenario")
  expect_refused(hia_retarget(both, "q"), "\"half\"")
  expect_refused(hia_retarget(both, "p", success = 2), "`success`")
})

test_that("what a run did not keep, or a table cannot be split by, is refused", {
  plain <- short_run(model, policy)
  expect_refused(hia_counts(plain, "start_level"), "detail = \"start_level\"")
  expect_refused(hia_counts(plain, "combination"), "detail = \"combinations\"")
  expect_refused(hia_counts(plain, follow_up = TRUE), "follow_up = TRUE")
  expect_refused(hia_expectancy(plain, "cohort"), "follow_up = TRUE")
  expect_refused(hia_impact(plain, horizon = "lifetime"), "follow_up = TRUE")
  expect_refused(hia_counts(result, c("level", "start_level")), "not both")
  expect_refused(hia_counts(result, "region"), "\"cohort\"")
  expect_refused(hia_counts(result, "year", "mean_value"), "`measures`")
  expect_refused(hia_counts(short_run(hia_model(toy_population())), "level"), "no risk factor")
  expect_refused(hia_impact(result, horizont = "run"), "horizont")
  for (reader in list(hia_counts, hia_impact, hia_expectancy)) expect_refused(reader(model), "`result`")
})

test_that("printing says what a model and a result hold", {
  expect_output(print(model), "ages 0 to 3, male.*smoking \\(compound\\).*Linked: +a and b")
  diseases <- summary(model)
  expect_identical(diseases$process, c("cured fraction", "acutely fatal"))
  expect_equal(diseases$prevalent, counted(result, "prevalent", "year")[c(1, 6)])
  expect_output(print(result), "1 January 2025 to 1 January 2029.*exact.*cases averted: b")
  expect_output(print(short_run(model, policy, method = "microsim", n = 10)), "n = 10, seed 1.*standard error")
  expect_identical(summary(result)$impact, hia_impact(result))
  expect_output(print(summary(result)), "at age 0 in 2028.*female, total")
})

test_that("lifetime totals count those alive at the start, whoever migrates", {
  policy <- hia_scenario("p", fewer_smokers)
  migration <- hia_migration(toy_table(migrants = 300 * (age - 60.5)))
  closed <- hia_run(toy_model(), policy, years = 2)
  open <- hia_run(toy_model(trends = migration), policy, years = 2)
  expect_equal(hia_impact(open, horizon = "lifetime"), hia_impact(closed, horizon = "lifetime"))
  expect_equal(hia_counts(open, follow_up = TRUE), hia_counts(closed, follow_up = TRUE))
  value <- function(result) summary(hia_economics(result, hia_valuation(), horizon = "lifetime"))
  expect_equal(value(open), value(closed))
  expect_gt(sum(hia_counts(open, NULL, "alive")$value), sum(hia_counts(closed, NULL, "alive")$value))
})
