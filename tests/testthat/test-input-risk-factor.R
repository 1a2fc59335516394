tracking_people <- hia_population(data.frame(age = 60:70, sex = "male", size = c(1, rep(0, 10)), mortality = 0))

test_that("those who start high return to the mean as `tracking` says, and each age keeps its distribution", {
  for (tracking in c(0, 0.8)) {
    x <- hia_continuous("x", data.frame(mean = 10, sd = 2), 0, cutoffs = 10, tracking = tracking)
    result <- short_run(hia_model(tracking_people, x), n = 8000, detail = "start_level")
    by_start <- subset(hia_counts(result, c("year", "start_level"), "mean_value"), start_level == "10 and over")
    above <- 2 * sqrt(2 / pi)
    expect_all_near(by_start$value, 10 + above * tracking^(0:4), 0.03, scale = 1)
    by_level <- subset(hia_counts(result, c("year", "level"), "mean_value"), level == "10 and over")
    expect_all_near(by_level$value, 10 + above, 0.03, scale = 1)
  }
})

test_that("without tracking, survivors are at average risk again, and a shift stays", {
  people <- hia_population(data.frame(age = 60:70, sex = "male", size = c(1, rep(0, 10)), mortality = 0.1))
  x <- hia_continuous("x", data.frame(value = c(0, 2), weight = 0.5), 0, tracking = 0)
  model <- hia_model(people, x, relative_risks = hia_rr("x", "death", data.frame(rr = 3)))
  result <- short_run(model, hia_scenario("less", list(x = list(shift = 1))), n = 8000)
  yearly <- mean(exp(-0.02 * 3 * c(1, 9)))
  expect_all_near(counted(result, "alive", "year", "less"), yearly^(0:4), 2e-3)
})

test_that("`tracking` is a correlation, and needs a net drift", {
  bmi <- data.frame(mean = 25, sd = 4)
  expect_refusal(hia_continuous("x", bmi, 22, tracking = 90), "from 0 to 1")
  expect_refusal(hia_continuous("x", bmi, 22, drift = "zero", tracking = 0.9), "needs drift")
})
