by_age <- function(...) {
  keys <- expand.grid(age = 0:95, sex = c("male", "female"), stringsAsFactors = FALSE)
  data.frame(keys, eval(substitute(list(...)), keys))
}

people <- hia_population(
  by_age(size = 1e5 - age, mortality = exp(age / 25 - 4.5), disability = 0.1 + age / 700),
  births = data.frame(year = 2025:2030, births = 2e5), sex_ratio = 1.04
)
ailment <- function(name, ...) hia_disease(name, data.frame(prevalence = 0.01, incidence = 1e-5 / 3, ...))
diseases <- list(
  ailment("heart & lung", excess_mortality = 0.02, fatal_fraction = 0.2, disability_weight = 0.3),
  ailment("diabetes", excess_mortality = 0.01),
  ailment("cancer", median_survival = 6, cured_fraction = 0.4)
)
levels <- c("<none>", "ex \u00e9", "a & b")
shares <- function(...) data.frame(level = levels, prevalence = c(...))
moves <- data.frame(from = levels[c(3, 3)], to = levels[2:3], probability = c(0.1, 0.9))
moves <- rbind(moves, data.frame(from = levels[1:2], to = levels[1:2], probability = 1))

between_diseases <- hia_rr("diabetes", "heart & lung", by_age(rr = 2 + age / 100 + (sex == "male")))

model_of <- function(factor = hia_categorical("habit", shares(0.5, 0.3, 0.2)), risks = list(), ills = diseases,
                     population = people, ...) {
  hia_model(population, factor, ills, risks, start_year = 2025, ...)
}

written <- function(model, scenarios = list(), ..., frame = parent.frame()) {
  workdir <- withr::local_tempdir(.local_envir = frame)
  suppressMessages(write_dynamo(model, scenarios, workdir, "trip", ...))
}

expect_round_trip <- function(factor, rr, changes) {
  risks <- lapply(c("heart & lung", "death", "disability"), function(to) hia_rr("habit", to, rr))
  model <- model_of(factor, c(risks, list(between_diseases)))
  scenarios <- Map(function(change, name) {
    hia_scenario(name, list(habit = change), success = 0.7, ages = c(20, 60), sex = "female")
  }, changes, paste("../<policy>", seq_along(changes)))
  read <- testthat::expect_silent(read_dynamo(written(model, scenarios, years = 4, n = 30, seed = 9), "trip"))
  settings <- list(start_year = 2025, years = 4, n = 30, seed = 9)
  testthat::expect_equal(read$settings[names(settings)], settings)
  tables <- c("size", "mortality", "disability", "births", "sex_ratio", "diseases", "relative_risks")
  testthat::expect_equal(read$model$grid[tables], model$grid[tables], tolerance = 1e-13)
  counts <- function(model, scenarios) {
    hia_counts(hia_run(model, scenarios, years = 2, n = 30, seed = 9, follow_up = FALSE), c("year", "sex", "level"))
  }
  testthat::expect_equal(counts(read$model, read$scenarios), counts(model, scenarios), tolerance = 1e-9)
}

test_that("a categorical factor reads back equal", {
  expect_round_trip(
    hia_categorical("habit", shares(0.5, 0.3, 0.2), moves), data.frame(level = levels, rr = c(1, 1.2, 1.5)),
    list(list(prevalence = shares(0.6, 0.3, 0.1)), list(transitions = "net"), list(transitions = "zero"))
  )
})

test_that("a scenario's net transitions keep their meaning, whatever the reference's are", {
  fewer <- shares(0.8, 0.1, 0.1)
  changes <- list(
    list(prevalence = fewer, transitions = "net"), list(prevalence = fewer, transitions = "keep_prevalence"),
    list(transitions = "keep_prevalence")
  )
  rr <- data.frame(level = levels, rr = c(1, 1.2, 1.5))
  expect_round_trip(hia_categorical("habit", shares(0.5, 0.3, 0.2), "net"), rr, changes)
  expect_round_trip(hia_categorical("habit", shares(0.5, 0.3, 0.2), "zero"), rr, changes)
  durations <- data.frame(duration = 0:3, prevalence = 1:4 / 10)
  expect_round_trip(
    hia_compound("habit", shares(0.5, 0.3, 0.2), levels[2], durations, moves), rr, changes
  )
})

test_that("a compound factor reads back equal", {
  durations <- data.frame(duration = 0:3, prevalence = 1:4 / 10)
  rr <- data.frame(level = levels, begin = c(1, 1.5, 1.5), end = c(1, 1.1, 1.5), alpha = c(0, 0.2, 0))
  expect_round_trip(
    hia_compound("habit", shares(0.5, 0.3, 0.2), levels[2], durations), rr,
    list(list(prevalence = shares(0.5, 0.4, 0.1), transitions = moves))
  )
})

test_that("a continuous factor reads back equal", {
  distribution <- by_age(mean = 22 + age / 30, sd = 3, skewness = 0.5)
  expect_round_trip(
    hia_continuous("habit", distribution, reference = 22, cutoffs = c(25, 30), trend = 0.05), data.frame(rr = 1.03),
    list(
      list(shift = -1), list(distribution = by_age(mean = 22, sd = 2)), list(drift = by_age(drift = -age / 1000)),
      list(shift = -1, drift = "net", trend = 0.05), list(drift = "zero")
    )
  )
})

test_that("a model needs no diseases, scenarios, births, disability or cut-offs", {
  population <- hia_population(by_age(size = 100, mortality = 0.01))
  model <- model_of(hia_continuous("x", by_age(mean = 0, sd = 1), 0), ills = list(), population = population)
  read <- expect_silent(read_dynamo(write_dynamo(model, list(), withr::local_tempdir()), "simulation"))
  expect_equal(read$model$grid$risk_factors, model$grid$risk_factors)
  expect_false(read$settings$newborns)
  expect_length(read$scenarios, 0)
})

test_that("every feature that the format cannot hold is named, and nothing is written", {
  workdir <- file.path(withr::local_tempdir(), "new")
  refused <- function(features, model = model_of(), scenarios = list(), ...) {
    error <- expect_error(write_dynamo(model, scenarios, workdir, ...), class = "hiasim_error")
    for (feature in features) expect_match(conditionMessage(error), feature, fixed = TRUE)
  }
  many <- hia_categorical("many", data.frame(level = 1:51, prevalence = 1 / 51))
  long <- hia_compound("long", shares(0.5, 0.3, 0.2), levels[2], data.frame(duration = 0:24, prevalence = 0.04))
  refused(
    c("several risk factors", "more than 50 levels (risk factor \"many\")", "durations past 19"),
    model_of(list(many, long))
  )
  men <- hia_population(data.frame(age = 20:99, sex = "male", size = 10, mortality = 0.05))
  refused(
    c("ages other than", "one sex", "without a risk factor", "without the population's disability"),
    model_of(list(), population = men)
  )
  ills <- c(diseases, list(ailment("a/b", excess_mortality = 0, remission = 0.1)))
  chain <- list(between_diseases, hia_rr("heart & lung", "a/b", data.frame(rr = 2)))
  refused(
    c("remission (disease \"a/b\")", "layers of diseases (disease \"heart & lung\")", "folder cannot have: \"a/b\""),
    model_of(risks = chain, ills = ills)
  )
  migrants <- data.frame(age = "20-39", sex = c("male", "female"), migrants = 100)
  trends <- list(hia_trend("other_mortality", -0.01), hia_migration(migrants))
  refused(c("trends in rates", "migration", "`initial`"), model_of(trends = trends, initial = "independent"))
  both <- ailment("both", excess_mortality = 0.1, cured_fraction = 0.5, fatal_fraction = 0.1)
  refused("cured fraction with acutely fatal", model_of(ills = both))
  scenario <- function(name, ...) hia_scenario(name, list(habit = list(prevalence = shares(1, 0, 0))), ...)
  refused(c("later start", "phase-in", "an end", "a lag", "one-year scenario (scenario \"b\")"),
    scenarios = list(scenario("a", start = 2027, phase_in = 3, end = 2040, lag = 2), scenario("b", one_year = TRUE))
  )
  refused("change to a disease", scenarios = hia_scenario("c", list(diabetes = list(incidence = 0.9))))
  refused(c("no whole percentage", "comma: \"a, b\"", "target ages", "`seed`"),
    scenarios = scenario("a, b", success = 0.335, ages = c(96, 99)), seed = -1
  )
  refused("`seed`", seed = 2^31)
  refused("one level only", model_of(hia_categorical("x", data.frame(level = "a", prevalence = 1))))
  eleven <- data.frame(level = paste0(1:11, ",5"), prevalence = 1 / 11)
  durations <- data.frame(duration = 0:1, prevalence = 0.5)
  refused(c("10 levels in a compound", "comma: \"1,5\""), model_of(hia_compound("x", eleven, "2,5", durations)))
  refused(
    c("more than 9 cut-offs", "net drift or `trend` other than the reference's (scenario \"down\")"),
    model_of(hia_continuous("x", by_age(mean = 0, sd = 1), 0, cutoffs = 1:10)),
    hia_scenario("down", list(x = list(trend = -0.1)))
  )
  shares_of_one <- hia_population(
    by_age(size = 0.7, mortality = 0.1, disability = 0.1), data.frame(year = 2026:2060, births = 1.5)
  )
  refused(c("sizes that are far", "births that are far", "begin after"), model_of(population = shares_of_one))
  expect_false(dir.exists(workdir))
})

test_that("uncertainty is left out with a message", {
  risk <- hia_rr("diabetes", "heart & lung", data.frame(rr = 2, lower = 1.5, upper = 3))
  expect_message(write_dynamo(model_of(risks = risk), list(), withr::local_tempdir()), "uncertainty")
})

test_that("a folder in use is written in only on request, and keeps its other simulations", {
  workdir <- local_toy_workdir()
  file.rename(file.path(workdir, "Reference_Data"), file.path(workdir, "reference_data"))
  before <- read_dynamo(workdir, "toy")$model$grid
  expect_error(write_dynamo(model_of(), list(), workdir), "not empty", class = "hiasim_error")
  write_dynamo(model_of(), list(), workdir, overwrite = TRUE)
  expect_identical(read_dynamo(workdir, "toy")$model$grid, before)
  expect_named(read_dynamo(workdir, "simulation")$model$grid$diseases, c("heart & lung", "diabetes", "cancer"))
})

test_that("a field, column, rule or kind of change that the writer does not know is refused by name", {
  refused <- function(phrase, model = model_of(), scenario = hia_scenario("p")) {
    error <- expect_error(write_dynamo(model, scenario, tempfile()), class = "hiasim_error")
    expect_match(conditionMessage(error), phrase, fixed = TRUE)
  }
  with_part <- function(x, path, value) {
    x[[path]] <- value
    x
  }
  model <- model_of(risks = between_diseases)
  refused("`seasons` (the model)", with_part(model, "seasons", 4))
  refused("`seasons` (the model)", with_part(model, c("inputs", "seasons"), 4))
  refused("column `region` (the population)", with_part(model, c("inputs", "population", "data", "region"), 1))
  model$inputs$diseases[[2]]$stages <- 3
  model$inputs$relative_risks[[1]]$data$dose <- 1
  class(model$inputs$risk_factors[[1]])[1] <- "hia_ordinal"
  refused("`stages` (disease \"diabetes\")", model)
  refused("column `dose` (relative risk from \"diabetes\"", model)
  refused("class hia_ordinal (risk factor \"habit\")", model)
  scenario <- hia_scenario("p", list(habit = list(prevalence = shares(1, 0, 0))))
  refused("`weekdays` (scenario \"p\")", scenario = with_part(scenario, "weekdays", TRUE))
  refused("a change by `nudge`", scenario = with_part(scenario, c("changes", "habit", "nudge"), 1))
  refused("column `month`", scenario = with_part(scenario, c("changes", "habit", "prevalence", "month"), 1))
  refused("transitions = \"gross\"", scenario = with_part(scenario, c("changes", "habit", "transitions"), "gross"))
})

test_that("births are written as the original needs them, with the same births in every year of the run", {
  with_births <- function(year, births) {
    population <- hia_population(by_age(size = 100, mortality = 0.01), data.frame(year, births))
    model_of(ills = list(), population = population)
  }
  births_of <- function(model, ...) as.list(read_dynamo(written(model, ...), "trip")$model$grid$births)
  growing <- with_births(2000:2099, 1e5 + 0:99)
  expect_equal(births_of(growing, years = 30), list(year = 2025:2054, births = 1e5 + 25:54))
  expect_message(write_dynamo(growing, list(), withr::local_tempdir()), "later ones were left out")
  expect_refused(written(growing, years = 31), "more than 30 years of births")
  expect_equal(births_of(with_births(2020:2099, pmin(100:179, 107)), years = 70)$births, 105:107)
  expect_equal(births_of(with_births(2010:2012, 101:103)), list(year = 2025, births = 103))
})

test_that("whole numbers are written where the original wants them", {
  population <- hia_population(
    by_age(size = 1e5 + age / 3, mortality = 0.01), data.frame(year = 2025, births = 1e5 + 0.4)
  )
  model <- model_of(ills = list(), population = population)
  scenario <- hia_scenario("p", list(habit = list(prevalence = shares(1, 0, 0))), success = 0.07)
  workdir <- withr::local_tempdir()
  expect_message(write_dynamo(model, scenario, workdir, "x", n = 1e5, seed = 2^31 - 1), "were rounded")
  expect_match(get_xml(workdir, "Reference_Data/Populations/x/newborns"), "<number>100000<")
  expect_no_match(get_xml(workdir, "Reference_Data/Populations/x/size"), "<number>[0-9]*[.e]")
  expect_match(get_xml(workdir, "Simulations/x/configuration"), "Size>100000<.*Seed>2147483647<.*Rate>7<")
})

test_that("50 levels are written", {
  factor <- hia_categorical("x", data.frame(level = 1:50, prevalence = 0.02))
  read <- read_dynamo(written(model_of(factor, ills = list())), "trip")
  expect_identical(read$model$grid$risk_factors$x$levels, as.character(1:50))
})

test_that("a population of fewer ages is written with its age range, and projects the same", {
  ages <- 30:92
  for (kind in c("categorical", "compound")) {
    model <- toy_model(kind, transitions = "net", ages = ages)
    model$inputs$population$data$size <- 1000
    model <- do.call(hia_model, model$inputs)
    policy <- hia_scenario("p", fewer_smokers)
    read <- read_dynamo(written(model, policy), "trip")
    expect_equal(read$settings$ages, c(30, 92))
    counts <- function(model, scenarios) hia_counts(short_run(model, scenarios, years = 8), "year")$value
    expect_all_near(counts(read$model, read$scenarios), counts(model, policy), 1e-9)
  }
})

test_that("a message names each fault of the original that the files would meet", {
  durations <- data.frame(duration = 0:1, prevalence = 0.5)
  model <- model_of(hia_compound("habit", shares(0.5, 0.3, 0.2), levels[2], durations), between_diseases)
  fewer <- list(prevalence = shares(1, 0, 0))
  scenarios <- list(
    hia_scenario("nothing"), hia_scenario("one", list(habit = fewer)),
    hia_scenario("both", list(habit = c(fewer, transitions = "zero")))
  )
  messages <- capture_messages(write_dynamo(model, scenarios, withr::local_tempdir()))
  for (fault in c("oldest women", "loses deaths", "twice", "no people")) expect_match(messages, fault, all = FALSE)
  expect_silent(write_dynamo(model_of(), scenarios[[2]], withr::local_tempdir()))
})

test_that("what hiasim has beyond DYNAMO-HIA is refused by name", {
  refused <- function(pattern, model, scenario = list()) expect_refused(written(model, scenario), pattern)
  bmi <- hia_continuous("x", by_age(mean = 26, sd = 4), 22)
  continuous <- model_of(bmi)
  policy <- function(change, ...) hia_scenario("p", list(x = change), ...)
  refused("`hold`", continuous, policy(list(shift = -1), hold = TRUE))
  refused("`target`", continuous, policy(list(shift = -1), ages = c(30, 60), target = "age"))
  refused("a lag", continuous, policy(list(shift = -1), lag = c(0.5, 0.5)))
  refused("`above`", continuous, policy(list(shift = -1, above = 30)))
  refused("`year`", continuous, policy(list(shift = data.frame(year = c(2025, 2030), shift = c(-1, 0)))))
  refused("`year`", continuous, policy(list(distribution = data.frame(year = 2025:2026, mean = 25:24, sd = 4))))
  refused("`mortality`", continuous, hia_scenario("p", list(death = list(mortality = 0.9))))
  refused("`exposure`", model_of(bmi, hia_rr("x", "cancer", data.frame(exposure = c(22, 30), rr = 1:2))))
  refused("`range`", model_of(bmi, hia_rr("x", "cancer", data.frame(rr = 1.02), range = c(20, 40))))
  refused("`birthdays`", model_of(birthdays = "spread"))
  table <- by_age(size = 100, mortality = 0.02, disability = 0.1)
  grouped <- hia_population(rbind(cbind(table, group = "poor"), cbind(table, group = "rich")))
  refused("group", model_of(population = grouped))
})

test_that("a population given as two tables is written like any other", {
  population <- hia_population(size = by_age(size = 100), mortality = by_age(mortality = 0.01), older = "constant")
  read <- read_dynamo(written(model_of(ills = list(), population = population)), "trip")
  expect_all_near(read$model$grid$mortality, 0.01, 1e-14)
})
