# Smokers quit and relapse at random. The young hardly die within the run, and so add little to the error.
ageing_model <- function(more = list(), rr = data.frame(rr = plain_risks)) {
  shares <- data.frame(level = smoking_levels, prevalence = plain_shares)
  smoking <- hia_categorical("smoking", shares, smoking_moves())
  risk <- hia_rr("smoking", "death", data.frame(level = smoking_levels, rr))
  table <- toy_table(size = 1, ages = 30:89)
  table$mortality <- 6e-4 * exp(0.1 * (table$age - 30))
  people <- hia_population(table)
  hia_model(people, c(list(smoking), more), relative_risks = risk)
}

quit_policy <- function(...) hia_scenario("quit", quitting(), ...)

ageing_run <- function(..., model = ageing_model(), scenario = quit_policy()) {
  short_run(model, scenario, years = 8, method = "microsim", ...)
}

run_again <- function(result, scenarios = result$scenarios, seed = result$seed) {
  settings <- result_settings(result)
  settings$seed <- seed
  run_checked(result$model, scenarios, settings, 1L)
}

life_years <- function(result) hia_impact(result)[1, ]

test_that("persons go to the cohorts that add most to the error", {
  result <- ageing_run(precision = 0.002)
  gain <- life_years(result)
  exact <- life_years(short_run(ageing_model(), quit_policy(), years = 8))
  expect_lte(gain$se / gain$value, 0.002)
  expect_equal(gain$value, exact$value, tolerance = 0.006)
  by_age <- tapply(result$persons, result$cohorts$age, mean)
  expect_gt(by_age[["80"]], 3 * by_age[["35"]])
  expect_gt(min(result$persons), result$n / 50)
  expect_identical(result$n, max(result$persons))
  expect_identical(ageing_run(precision = 0.002, threads = 1), result)
  expect_output(print(result), paste("n =", min(result$persons), "to", result$n))
  expect_match(persons_words(result), " to .* chosen for a precision of 0.002")
  stated <- app_stated_settings(result)
  expect_identical(do.call(hia_run, c(list(result$model, result$scenarios), stated)), result)
})

test_that("a run that just misses is mended in some cohorts, and is then a whole run of that size", {
  result <- ageing_run(precision = 0.002)
  gains <- cohort_gains(result)
  errors <- relative_errors(gains, NULL, laid_out = FALSE)
  rows <- cohorts_to_double(result, gains, errors, 0.95 * errors$total, growth = 1.5)
  expect_true(length(rows) %in% 1:40)
  expect_length(cohorts_to_double(result, gains, errors, 0.5 * errors$total, growth = 4), 0)
  mended <- with_doubled(result, rows, 1L)
  expect_identical(which(mended$persons > result$persons), rows)
  expect_identical(mended$arrays, run_again(mended)$arrays)
})

test_that("a new target group and the draws of an analysis follow the same persons", {
  scenario <- quit_policy(ages = c(60, 89), target = "age")
  result <- ageing_run(precision = 0.002, scenario = scenario)
  expect_gt(result$n, min(result$persons))
  changed <- hia_retarget(result, "quit", ages = c(70, 89))
  expect_identical(changed$arrays, run_again(result, changed$scenarios)$arrays)

  model <- ageing_model(rr = data.frame(rr = plain_risks, se = c(0, 0, 1e-6)))
  analysis <- hia_uncertainty(model, quit_policy(), 2, seed = 1, years = 8, method = "microsim", precision = 0.002)
  draws <- as.data.frame(analysis)
  gains <- draws$value[draws$measure == "life_years_gained"]
  expect_gt(analysis$result$n, min(analysis$result$persons))
  expect_equal(gains, rep(life_years(analysis$result)$value, 2), tolerance = 1e-5)
})

test_that("balanced draws have no bias, a smaller error, and a standard error that shows it", {
  model <- ageing_model(list(standard_normal("bmi")))
  exact <- life_years(short_run(ageing_model(), quit_policy(), years = 8))$value
  plain <- ageing_run(n = 200, model = model)
  balanced <- with_persons(plain, rep(200, nrow(plain$cohorts)))
  gains <- do.call(rbind, lapply(1:20, function(seed) life_years(run_again(balanced, seed = seed))))
  se <- sqrt(mean(gains$se^2))
  expect_lt(abs(mean(gains$value) - exact), 3 * se / sqrt(20))
  expect_equal(stats::sd(gains$value) / se, 1, tolerance = 0.4)
  expect_lt(se, 0.5 * life_years(plain)$se)
})

test_that("balanced draws hold under a policy's own transitions, and with sampled durations", {
  shares <- data.frame(level = smoking_levels, prevalence = plain_shares)
  smoking <- hia_compound("smoking", shares, "former", data.frame(duration = 0:19, prevalence = 0.05), smoking_moves())
  fading <- data.frame(level = smoking_levels, begin = c(1, 3, 3), end = c(1, 1, 3), alpha = c(0, 0.2, 0))
  model_with <- function(...) {
    hia_model(alike_cohorts(), list(smoking, ...), relative_risks = hia_rr("smoking", "death", fading))
  }
  scenario <- hia_scenario("help", list(smoking = list(transitions = smoking_moves(quit = 0.5))))
  deaths <- function(result) {
    counts <- hia_counts(result, NULL, "deaths")
    c(counts$value[1], diff(counts$value))
  }
  exact <- deaths(short_run(model_with(), scenario, years = 10))
  plain <- short_run(model_with(standard_normal("bmi")), scenario, years = 10, n = 24)
  balanced <- with_persons(plain, rep(24, nrow(plain$cohorts)))
  found <- vapply(1:40, function(seed) deaths(run_again(balanced, seed = seed)), c(0, 0))
  expect_all_near(rowMeans(found), exact, 3.5, apply(found, 1, stats::sd) / sqrt(40))
})

test_that("a run without a pilot is balanced too, with one size for all cohorts", {
  model <- toy_model(factors = list(standard_normal("bmi")))
  result <- short_run(model, quit_policy(), precision = 0.02)
  expect_identical(result$persons, result$n)
  expect_identical(run_again(result)$arrays, result$arrays)
  exact <- life_years(short_run(toy_model(), quit_policy()))
  expect_equal(life_years(result)$value, exact$value, tolerance = 0.06)
})
