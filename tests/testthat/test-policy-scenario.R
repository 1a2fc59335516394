test_that("a table of changes that ends early is carried on with a warning, unless it has stopped", {
  model <- hia_example("smoking")$model
  run <- function(age, ratio) {
    scenario <- hia_scenario("screening", list(ihd = list(incidence = data.frame(age, ratio))))
    counts <- hia_counts(hia_run(model, scenario, years = 1, follow_up = FALSE), c("year", "age"), "new_cases")
    counts <- counts[counts$year == model$start_year & counts$disease == "ihd" & counts$age %in% c(45, 60, 80), ]
    round(counts$value[counts$scenario == "screening"] / counts$value[counts$scenario == "reference"], 1)
  }
  expect_warning(carried <- run("50-74", 0.5), "ends at age 74.*\"75\\+\"", class = "hiasim_warning")
  expect_equal(carried, c(1, 0.5, 0.5))
  expect_equal(expect_silent(run(c("50-74", "75+"), c(0.5, 1))), c(1, 0.5, 1))
  expect_equal(expect_silent(run(c("50-74", "75-79"), c(0.5, 1))), c(1, 0.5, 1))
  trend <- hia_trend("other_mortality", data.frame(age = "0-64", change = -0.01))
  expect_warning(hia_model(model$inputs$population, trends = list(trend)), "ends at age 64")
})

test_that("a scenario that makes no sense is refused when it is made", {
  expect_refused(hia_scenario("reference"), "is taken")
  expect_refused(hia_scenario("x", list(list(shift = 1))), "must be a list that names")
  expect_refused(hia_scenario("x", list(a = list(shift = 1), a = list(shift = 2))), "\"a\" twice")
  expect_refused(hia_scenario("x", list(smoking = smoking_shares())), "change of \"smoking\" in scenario \"x\"")
  expect_refused(hia_scenario("x", list(a = list(incidense = 1))), "\"incidense\".*\"incidence\"")
  expect_refused(hia_scenario("x", list(a = list(incidence = -1))), "incidence of \"a\" in scenario \"x\"")
  expect_refused(hia_scenario("x", list(a = list(incidence = "half"))), "a number or a data frame")
  expect_refused(hia_scenario("x", list(a = list(added_remission = NA))), "added_remission")
  expect_refused(hia_scenario("x", success = 50), "`success`")
  for (ages in list(c(64, 30), c(1, 5, 9), -1, "30-64", NA_real_, Inf)) {
    expect_refused(hia_scenario("x", ages = ages), "`ages`")
  }
  expect_refused(hia_scenario("x", sex = "all of them"), "`sex`")
  expect_refused(hia_scenario("x", start = 2030, end = 2029), "`end`")
  expect_refused(hia_scenario("x", after = "keep"), "Give that too")
  expect_refused(hia_scenario("x", one_year = TRUE, phase_in = 2), "`one_year`")
})

test_that("a scenario that does not fit the model is refused when it is run", {
  model <- toy_model(sexes = "male", factors = list(hia_continuous("bmi", data.frame(mean = 25, sd = 3), 22, "zero")))
  refused <- function(pattern, ...) expect_refused(short_run(model, hia_scenario("x", ...)), pattern)
  refused("\"diet\", which the model does not have.*\"smoking\"", list(diet = list(shift = 1)))
  refused("by \"shift\", which it cannot have", list(smoking = list(shift = 1)))
  refused("by \"prevalence\", which it cannot have", list(a = fewer_smokers$smoking))
  refused("\"pipe\"", list(smoking = list(prevalence = data.frame(level = c("never", "pipe"), prevalence = 0.5))))
  refused("\"pipe\"", list(smoking = list(transitions = data.frame(from = "never", to = "pipe", probability = 0.5))))
  refused("drift = \"net\"", list(bmi = list(trend = 0.1)))
  refused("`added_remission`", list(a = list(remission = 2)))
  refused("`fatality`", list(a = list(acute_fatality = 0.5)))
  refused("`start` before", start = 2020)
  refused("`end` before", end = 2020)
  refused("sex female", sex = "female")
})

test_that("a table of changes holds from its youngest age, and the levels may come in any order", {
  model <- toy_model()
  reordered <- list(smoking = list(prevalence = fewer_smokers$smoking$prevalence[3:1, ]))
  older <- list(a = list(incidence = data.frame(age = "62+", ratio = 0.5)))
  result <- short_run(
    model, list(hia_scenario("x", fewer_smokers), hia_scenario("y", reordered), hia_scenario("z", older))
  )
  expect_identical(counted(result, "deaths", scenario = "x"), counted(result, "deaths", scenario = "y"))
  expect_identical(
    counted(result, "new_cases", "age", "z", "a")[1:3] < counted(result, "new_cases", "age", disease = "a")[1:3],
    c(FALSE, FALSE, TRUE)
  )
})

test_that("a late policy also moves those who have entered a level that was empty", {
  empty <- hia_categorical("smoking", data.frame(level = smoking_levels, prevalence = c(0.6, 0, 0.4)), smoking_moves())
  none <- list(smoking = list(prevalence = data.frame(level = "never", prevalence = 1)))
  result <- short_run(hia_model(toy_population(), list(empty)), hia_scenario("none", none, start = 2027))
  expect_identical(counted(result, "alive", c("year", "level"), "none")[7:9] > 0, c(TRUE, FALSE, FALSE))
})

test_that("a continuous exposure returns to its reference path after one year", {
  result <- short_run(
    toy_model("lognormal", character(), list(), NULL),
    hia_scenario("x", list(smoking = list(shift = -2)), one_year = TRUE), n = 50
  )
  total <- function(scenario) {
    colSums(
      matrix(
        counted(result, "alive", c("year", "level"), scenario) * counted(
          result, "mean_value", c("year", "level"), scenario
        ), 3
      )
    )
  }
  expect_all_near((total("x") - total("reference")) / counted(result, "alive", "year"), c(-2, 0, 0, 0, 0), 1e-10, 1)
})

test_that("a scenario shows what it changes", {
  changes <- c(fewer_smokers, list(bmi = list(shift = -1, drift = "zero", trend = 0)))
  scenario <- hia_scenario("tax", changes, 0.5, 30:64, "female", start = 2030, phase_in = 3, end = 2040, lag = 2)
  expect_output(
    print(scenario), "prevalence of smoking.*50% of females aged 30 to 64.*2030.*over 3 years.*2040.*2 years"
  )
  expect_identical(summary(scenario)$to, c("a table of 3 rows", "-1", "zero", "0"))
  expect_identical(as.data.frame(scenario)$change, c(rep("prevalence", 3), "shift", "drift", "trend"))
  expect_output(print(hia_scenario("x", ages = c(18, Inf))), "none.*aged 18 and over")
  expect_identical(nrow(as.data.frame(hia_scenario("x"))), 0L)
})

# Without diseases, a cohort's survival shows its death rate in each year.
trend_ratios <- function(change, years = 6) {
  people <- hia_population(toy_table(size = 1, mortality = 0.1, ages = 60:62, sexes = "male"))
  result <- short_run(hia_model(people, trends = list(hia_trend("other_mortality", change))), years = years)
  -diff(log(counted(result, "alive", c("cohort", "year"))[0:years + 1])) / 0.1
}

test_that("a trend compounds by year, or follows its table and then stays", {
  expect_equal(trend_ratios(-0.1), 0.9^(0:5))
  expect_equal(trend_ratios(data.frame(age = "62+", change = 0.1)), c(1, 1, 1.1^(2:5)))
  expect_equal(trend_ratios(data.frame(year = c(2029, 2025, 2027), ratio = c(2, 1, 0.5))), c(1, 0.75, 0.5, 1.25, 2, 2))
  expect_equal(trend_ratios(data.frame(year = 2029, ratio = 0.6)), c(1, 0.9, 0.8, 0.7, 0.6, 0.6))
  expect_equal(trend_ratios(data.frame(year = c(2023, 2027), ratio = c(1.2, 0.8))), c(1, 0.9, 0.8, 0.8, 0.8, 0.8))
  expect_equal(trend_ratios(data.frame(year = 2020, ratio = 1)), rep(1, 6))
})

test_that("migrants are shared over a band's ages, interpolated by year, and may be born abroad", {
  people <- hia_population(toy_table(size = 100, mortality = 0, ages = 0:3, sexes = "male"))
  table <- data.frame(
    year = rep(c(2025, 2027), each = 2), sex = "male", age = c("0-1", "2-3"), migrants = c(10, -4, 30, -8)
  )
  result <- short_run(hia_model(people, trends = list(hia_migration(table))))
  expect_equal(diff(counted(result, "alive", "year")), c(6, 14, 22, 22))
})

test_that("migrants come only at the ages and of the sex that their table lists", {
  people <- hia_population(toy_table(size = 100, mortality = 0, ages = 60:69))
  arrivals <- function(table) {
    model <- suppressMessages(hia_model(people, trends = list(hia_migration(table))))
    diff(counted(short_run(model, years = 1), "alive", "year"))
  }
  expect_equal(arrivals(toy_table(migrants = 10, ages = 62:63)), 40)
  expect_equal(arrivals(data.frame(age = "62-65", sex = c("male", "female"), migrants = c(10, 0))), 10)
  expect_equal(arrivals(data.frame(age = "62+", sex = c("male", "female"), migrants = c(10, -3))), 7)
})

test_that("trends that make no sense are refused", {
  build <- function(...) toy_model(trends = list(...))
  expect_refused(hia_trend("prevalence", 0.1), "\"incidence\"")
  expect_refused(hia_trend("incidence", 0.1), "`disease`")
  expect_refused(hia_trend("other_mortality", 0.1, "a"), "belongs to no disease")
  expect_refused(hia_trend("other_mortality", -2), "2% less each year is -0.02")
  expect_refused(hia_migration(data.frame(migrants = 1)), "no column `age`")
  expect_refused(build(hia_trend("incidence", 0.1, "z")), "unknown disease")
  expect_refused(build(hia_trend("remission", 0.1, "a")), "has none")
  expect_refused(build(hia_trend("incidence", 0.1, "a"), hia_trend("incidence", 0.2, "a")), "twice")
  expect_refused(build(hia_trend("other_mortality", data.frame(year = 2025, ratio = 0.9))), "`ratio` of 1 in 2025")
  expect_refused(
    short_run(build(hia_migration(toy_table(migrants = -600)))), "More people emigrate.*age 61 \\(male\\) in 2026"
  )
})

test_that("a policy's own net transitions keep its prevalence up, where the reference's let it fade", {
  for (kind in c("categorical", "compound")) {
    model <- toy_model(kind, character(), list(), c(death = 2), transitions = "net")
    policy <- function(name) hia_scenario(name, list(smoking = c(fewer_smokers$smoking, transitions = name)))
    result <- short_run(model, list(policy("keep_prevalence"), policy("net")), years = 2)
    shares <- function(name) prop.table(counted(result, "alive", c("year", "level"), name)[7:9])
    expect_equal(shares("keep_prevalence"), c(0.55, 0.35, 0.1), tolerance = if (kind == "compound") 0.01 else 1e-8)
    expect_gt(max(abs(shares("net") - c(0.55, 0.35, 0.1))), 0.005)
  }
})
