# Ages 60 to 62 are one band and 63 and over another, with more zeros and less of the rest.
survey <- function(each = 60, seed = 1) {
  withr::local_seed(seed)
  records <- expand.grid(person = seq_len(each), age = c("60-62", "63+"), sex = c("male", "female"))
  older <- records$age == "63+"
  active <- stats::runif(nrow(records)) < ifelse(older, 0.3, 0.5)
  value <- active * stats::rlnorm(nrow(records), ifelse(older, 1.5, 2), 1)
  data.frame(records[c("age", "sex")], value, weight = stats::runif(nrow(records), 1, 3))
}

flattening <- data.frame(exposure = c(0, 4, 10, 35), rr = c(1, 0.8, 0.7, 0.6))

flattening_at <- function(x) exp(stats::approx(flattening$exposure, log(flattening$rr), x, rule = 2)$y)

survey_people <- toy_population(ages = 60:69)

survey_model <- function(records = survey(), ..., risks = hia_rr("walking", "death", flattening), factors = list()) {
  walking <- hia_continuous("walking", records, 0, cutoffs = c(1e-9, 10), ...)
  hia_model(survey_people, c(list(walking), factors), relative_risks = risks)
}

records_at <- function(records, age, sex) records[records$sex == sex & (records$age == "63+") == (age >= 63), ]

# The first year's deaths if each record's value is `changed`.
deaths_by_records <- function(records, changed) {
  people <- as.data.frame(survey_people)
  sum(mapply(function(age, sex, size, mortality) {
    own <- records_at(records, age, sex)
    baseline <- mortality / stats::weighted.mean(flattening_at(own$value), own$weight)
    size * stats::weighted.mean(-expm1(-baseline * flattening_at(changed(own$value))), own$weight)
  }, people$age, people$sex, people$size, people$mortality))
}

walking_policy <- function(model, change, years = 1, n = 40, ...) {
  short_run(model, hia_scenario("policy", list(walking = change), ...), years = years, n = n)
}

test_that("the first year's deaths are the weighted sum over the records, under any change", {
  records <- survey()
  model <- survey_model(records)
  cases <- list(
    list(list(shift = 2), function(x) x + 2),
    list(list(floor = 8), function(x) pmax(x, 8)),
    list(list(scale = 0.5), function(x) x / 2),
    list(list(shift = 4, below = 3), function(x) x + 4 * (x < 3)),
    list(list(shift = 4, above = 0), function(x) x + 4 * (x > 0)),
    list(list(distribution = transform(records, value = 2 * value)), function(x) 2 * x),
    list(list(distribution = data.frame(mean = 12, sd = 0)), function(x) 0 * x + 12)
  )
  for (case in cases) {
    result <- walking_policy(model, case[[1]])
    expect_all_near(counted(result, "deaths", NULL), deaths_by_records(records, identity), 1e-9)
    expect_all_near(counted(result, "deaths", NULL, "policy"), deaths_by_records(records, case[[2]]), 1e-9)
  }
})

test_that("many records are summarised in a small table that gives their deaths and keeps their zeros", {
  records <- survey(2e4)
  model <- survey_model(records)
  kept <- as.data.frame(model$inputs$risk_factors[[1]])
  expect_lte(nrow(kept), 4 * 200)
  expect_lt(utils::object.size(model), utils::object.size(records) / 5)
  men <- records_at(records, 60, "male")
  own <- kept[kept$age == 60 & kept$sex == "male", ]
  expect_equal(own$weight[own$value == 0], stats::weighted.mean(men$value == 0, men$weight))
  expect_equal(sum(own$value * own$weight), stats::weighted.mean(men$value, men$weight))
  result <- walking_policy(model, list(floor = 8))
  averted <- counted(result, "deaths", NULL) - counted(result, "deaths", NULL, "policy")
  expected <- deaths_by_records(records, identity) - deaths_by_records(records, function(x) pmax(x, 8))
  expect_all_near(averted, expected, 1e-4)
})

test_that("beside another factor, the deaths are those of the records too", {
  records <- survey(500)
  result <- walking_policy(survey_model(records, factors = list(drinking)), list(shift = 2), n = 1000)
  averted <- counted(result, "deaths", NULL) - counted(result, "deaths", NULL, "policy")
  expect_all_near(averted, deaths_by_records(records, identity) - deaths_by_records(records, function(x) x + 2), 2e-3)
})

test_that("the constructor takes its table back, and the order or merging of records changes nothing", {
  for (each in c(60, 1000)) {
    walking <- hia_continuous("walking", survey(each), 0)
    expect_identical(hia_continuous("walking", as.data.frame(walking), 0), walking)
    expect_equal(hia_continuous("walking", survey(each)[(4 * each):1, ], 0), walking)
  }
  merged <- data.frame(value = c(0, 5, 20, 99), weight = c(30, 9, 1, 0))
  repeated <- data.frame(value = rep(merged$value, merged$weight))
  expect_identical(hia_continuous("x", repeated, 0), hia_continuous("x", merged, 0))
})

test_that("each age keeps the survey's distribution, in spite of selective deaths", {
  records <- survey()
  counts <- hia_counts(short_run(survey_model(records), years = 6, n = 4000), c("year", "sex", "age", "level"), "alive")
  counts <- counts[counts$year == 2031 & counts$age <= 69, ]
  expect_gt(nrow(counts), 0)
  for (cell in split(counts, counts[c("age", "sex")], drop = TRUE)) {
    own <- records_at(records, cell$age[1], cell$sex[1])
    shares <- tapply(own$weight, findInterval(own$value, c(1e-9, 10)), sum) / sum(own$weight)
    expect_all_near(prop.table(cell$value), shares, 1e-3, scale = 1)
  }
})

# Of one cohort that nobody leaves. A fifth is always active, and a further 60% are so at ages 60 and 62.
dipping <- function(...) {
  records <- data.frame(age = rep(60:62, each = 2), value = c(0, 10), weight = c(0.2, 0.8, 0.8, 0.2, 0.2, 0.8))
  people <- hia_population(data.frame(age = 60:62, sex = "male", size = c(1, 0, 0), mortality = 0))
  hia_model(people, list(hia_continuous("walking", records, 0, cutoffs = 5, ...)))
}

mean_walking <- function(result, scenario = "reference") {
  counts <- hia_counts(result, c("year", "level"), c("alive", "mean_value"))
  counts <- counts[counts$scenario == scenario & counts$year <= 2027, ]
  alive <- counts[counts$measure == "alive" & counts$value > 0, ]
  both <- merge(alive, counts[counts$measure == "mean_value", ], c("year", "level"))
  as.vector(tapply(both$value.x * both$value.y, both$year, sum))
}

test_that("people keep their rank through a spike at zero, and keep what a policy added", {
  result <- short_run(dipping(), years = 3, n = 100, detail = "start_level")
  counts <- hia_counts(result, c("year", "start_level"), "mean_value")
  expect_equal(counts$value[counts$year <= 2027], c(0, 10, 0, 2.5, 0, 10))
  expect_equal(mean_walking(walking_policy(dipping(), list(shift = 2), 3, 100), "policy"), c(10, 4, 10))
  expect_equal(mean_walking(walking_policy(dipping(), list(scale = 0.5), 3, 100, hold = TRUE), "policy"), c(4, 1, 4))
  # Those who were at zero in between have lost the cut.
  expect_equal(mean_walking(walking_policy(dipping(), list(scale = 0.5), 3, 100), "policy"), c(4, 1, 1 + 6))
})

test_that("a trend adds to the records' values, down to zero, and a drift of zero keeps them", {
  means <- function(...) mean_walking(short_run(dipping(...), years = 3, n = 100))
  expect_equal(means(trend = 1), c(8, 3, 10))
  expect_equal(means(trend = -1), c(8, 0.2 * 9, 0.2 * 8 + 0.6 * 9))
  expect_equal(means(drift = "zero"), c(8, 8, 8))
  expect_equal(means(drift = data.frame(drift = 0.5)), c(8, 8.5, 9))
})

test_that("a policy that restates the records gains nothing, and records can replace a normal distribution", {
  records <- survey()
  result <- walking_policy(survey_model(records), list(distribution = records), years = 5, hold = TRUE)
  expect_identical(counted(result, "deaths", NULL, "policy"), counted(result, "deaths", NULL))
  for (sd in c(0, 2)) {
    normal <- survey_model(data.frame(mean = 6, sd), risks = list())
    result <- walking_policy(normal, list(distribution = data.frame(value = c(0, 20), weight = c(0.7, 0.3))), n = 2000)
    shares <- prop.table(counted(result, "alive", c("year", "level"), "policy")[1:3])
    expect_all_near(shares, c(0.7, 0, 0.3), 1e-3, scale = 1)
  }
})

test_that("between the years of a policy's records, each rank's value moves in a straight line", {
  first <- data.frame(year = 2025, value = c(0, 10), weight = c(0.2, 0.8))
  last <- data.frame(year = 2027, value = c(4, 12), weight = c(0.6, 0.4))
  result <- walking_policy(dipping(), list(distribution = rbind(first, last)), years = 3, n = 100)
  expect_equal(mean_walking(result, "policy"), c(8, 7.6, 7.2))
  expect_equal(counted(result, "alive", c("year", "level"), "policy")[3:4], c(0.2, 0.8))
})

test_that("each group keeps its own records", {
  records <- rbind(data.frame(group = "a", survey()), data.frame(group = "b", survey(seed = 2)))
  people <- as.data.frame(survey_people)
  people <- hia_population(rbind(data.frame(group = "a", people), data.frame(group = "b", people)))
  walking <- hia_continuous("walking", records, 0)
  model <- hia_model(people, list(walking), relative_risks = hia_rr("walking", "death", flattening))
  expected <- vapply(1:2, function(seed) deaths_by_records(survey(seed = seed), function(x) x + 2), 0)
  expect_all_near(counted(walking_policy(model, list(shift = 2)), "deaths", "group", "policy"), expected, 1e-9)
})

test_that("write_dynamo() refuses records, curves, ranges and correlations by name", {
  risks <- list(hia_rr("walking", "death", flattening, range = c(0, 20)))
  model <- hia_model(
    survey_people, list(hia_continuous("walking", survey(), 0), drinking), relative_risks = risks,
    correlation = data.frame(first = "walking", second = "drinking", correlation = 0.2)
  )
  for (name in c("`value`", "`exposure`", "`range`", "`correlation`")) {
    expect_refusal(write_dynamo(model, list(), withr::local_tempdir()), name)
  }
})

test_that("one value for everyone keeps the effect of a straight risk", {
  risk <- hia_rr("walking", "death", data.frame(rr = 0.9))
  deaths <- function(distribution) {
    counted(walking_policy(survey_model(distribution, risks = risk), list(shift = 2)), "deaths", NULL, "policy")
  }
  expect_all_near(deaths(data.frame(value = 3, weight = 1)), deaths(data.frame(mean = 3, sd = 1e-3)), 1e-6)
})

test_that("thin and empty cells are named", {
  records <- data.frame(age = rep(c(60, 61, 62.7, 64), c(30, 3, 30, 30)), sex = "female", value = 1:93)
  expect_warning(
    walking <- hia_continuous("walking", records, 0),
    "under 20 effective records at age 61 \\(female\\). There are none at age 63 \\(female\\)", class = "hiasim_warning"
  )
  by_age <- as.data.frame(walking, single_years = TRUE)
  expect_identical(by_age$value[by_age$age == 63], by_age$value[by_age$age == 62])
  expect_warning(hia_continuous("x", data.frame(value = 1:50, weight = c(100.5, rep(1, 49))), 0), "records in all")
  expect_no_warning(hia_continuous("x", survey(), 0))
})

test_that("ages below the survey's warn only where a risk acts on them", {
  records <- subset(survey(), age == "63+")
  expect_warning(survey_model(records), "no records at age 60.62.*start the relative risk at age 63")
  adult <- suppressMessages(hia_rr("walking", "death", data.frame(age = "63+", flattening)))
  expect_no_warning(survey_model(records, risks = adult))
  expect_refusal(walking_policy(survey_model(), list(distribution = records)), "no records at age 60.62")
})

test_that("records that cannot be read are refused", {
  refused <- function(records, pattern) expect_refusal(hia_continuous("x", records, 0), pattern)
  refused(data.frame(sex = "male", value = c(1, NA, 2)), "no number for `value` in row 2")
  refused(data.frame(value = c("1", "none")), "the first is \"none\"")
  refused(data.frame(value = 1:2, weight = c(1, -1)), "negative in row 2")
  refused(data.frame(value = 1:2, weight = 0), "0 in every row")
  refused(data.frame(value = 1:2, wt_final = 1), "no `weight`.*wt_final")
  refused(data.frame(value = 1:2, weight = 1, se = 1), "cannot have limits")
  refused(data.frame(age = c("20-39", "60+"), value = 1), "missing age 40.59")
  refused(data.frame(age = c("20-39", "30+"), value = 1), "overlap")
  refused(data.frame(value = numeric()), "no rows")
  expect_message(hia_continuous("x", data.frame(survey(), region = c("a", "b")), 0), "not using the column \"region\"")
  expect_warning(hia_continuous("x", data.frame(survey(), year = 2020:2021), 0), "year", class = "hiasim_warning")
})
