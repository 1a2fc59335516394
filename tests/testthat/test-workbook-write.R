skip_if_not_installed("readxl")

expect_same_study <- function(study) {
  again <- read_quietly(written_study(study))
  expect_identical(study_numbers(again), study_numbers(study))
  invisible(again)
}

test_that("a study with every feature gives the same numbers, to the last digit", {
  study <- rich_study()
  again <- expect_same_study(study)
  expect_identical(again$model$inputs, study$model$inputs)
  expect_identical(again$scenarios, study$scenarios)
  expect_identical(again$valuation, study$valuation)
})

test_that("random studies come back the same", {
  for_random_studies(20, methods = "microsim", function(study, method) {
    model <- random_model(study)
    scenarios <- list(without_remarks(do.call(hia_scenario, random_policy(study, "policy"))))
    again <- read_quietly(written_study(list(model = model, scenarios = scenarios)))
    expect_identical(again$model$parameters, model$parameters, label = study$label)
    expect_identical(again$scenarios, scenarios, label = study$label)
  })
})

test_that("groups keep their order, gradients and policies", {
  success <- c(poor = 0.1, middle = 0.5, rich = 0.9)
  scenarios <- list(
    hia_scenario("all", fewer_smokers, success = success),
    hia_scenario("some", fewer_smokers, groups = c("poor", "rich"))
  )
  expect_same_study(list(model = national_toy_model(list(toy_gradient())), scenarios = scenarios))
  people <- toy_group_table("people")
  people$group <- factor(people$group, rev(toy_groups))
  again <- expect_same_study(list(model = hia_model(hia_population(people))))
  expect_named(again$model$groups, rev(toy_groups))
})

test_that("births, fertility and steady entrants are kept", {
  people <- data.frame(age = c("0-14", "15-49", "50+"), size = 1000, mortality = c(0.001, 0.002, 0.05))
  newcomers <- list(
    list(births = data.frame(year = 2025:2030, births = 100), sex_ratio = 1.1),
    list(births = data.frame(age = "15-49", fertility = 0.05)),
    list(entrants = "steady")
  )
  for (arguments in newcomers) {
    population <- without_remarks(do.call(hia_population, c(list(people), arguments)))
    again <- expect_same_study(list(model = hia_model(population)))
    expect_identical(again$model$inputs$population, population)
  }
})

test_that("a DYNAMO-HIA simulation and the objects of release 1 are kept", {
  example <- hia_example("bmi")
  folder <- withr::local_tempdir()
  without_remarks(write_dynamo(example$model, example$scenarios, folder, "simulation"))
  expect_same_study(without_remarks(read_dynamo(folder, "simulation")))
  saved <- readRDS(test_path("saved", "format-1", "objects.rds"))$objects
  study <- list(model = saved$model, scenarios = saved$policy, valuation = saved$valuation)
  expect_equal(study_numbers(read_quietly(written_study(study))), study_numbers(study), tolerance = 1e-7)
})

test_that("the settings of a run are kept if they are given", {
  study <- plain_study()
  settings <- list(
    years = 3, method = "microsim", n = 7, seed = 2^53 - 1, detail = c("start_level", "combinations"),
    follow_up = FALSE, precision = 0.01
  )
  expect_identical(read_quietly(do.call(written_study, c(list(study), settings)))$settings, settings)
  bare <- read_quietly(written_study(study["model"]))
  expect_named(bare, c("model", "scenarios", "valuation", "settings"))
  expect_identical(lengths(bare[-1]), c(scenarios = 0L, valuation = 0L, settings = 0L))
  expect_refused(written_study(study, years = 0), "`years` must be")
  expect_refused(written_study(study, yeers = 5), "Unknown argument: yeers")
})

test_that("names stay text, and do not depend on the names of sheets", {
  names <- c(
    "=1+1", "<b>x</b> & \"y\"", "\"); stop(\"", " padded ", "a; b", "2030", "tax", "TAX", "x_x000D_\r\ny", "net",
    paste0(strrep("long [name]: ", 4), 1:2), "\U0001F6AD \u00e9t\u00e9", "Notes: none at all"
  )
  study <- plain_study()
  study$scenarios <- lapply(names, hia_scenario, fewer_smokers)
  study$valuation <- hia_valuation(hia_cost(5, "total", scenario = names))
  file <- written_study(study)
  again <- read_quietly(file)
  expect_identical(again[c("scenarios", "valuation")], study[c("scenarios", "valuation")])
  sheets <- readxl::excel_sheets(file)
  expect_true(all(nchar(sheets) <= 31) && !anyDuplicated(tolower(sheets)) && !any(grepl("[][*:?/\\\\]", sheets)))
  expect_identical(readxl::read_xlsx(file, "Scenarios")$name[1:3], names[1:3])
})

test_that("levels may look like numbers or differ in case only, and may be empty", {
  levels <- c("01", "1", "A", "a", "x; y", "unused")
  shares <- data.frame(level = factor(levels[5:1], levels), prevalence = 0.2)
  model <- hia_model(toy_population(), hia_categorical("f", shares))
  expect_identical(read_quietly(written_study(list(model = model)))$model$inputs, model$inputs)
})

test_that("every argument of every constructor has a column", {
  columns <- workbook_columns()
  given_otherwise <- c(names(list_sheets), "population", "threads")
  makers <- workbook_makers()
  for (part in names(makers)) {
    arguments <- unlist(lapply(makers[[part]], function(maker) names(formals(maker))))
    own <- columns$argument[columns$part == part]
    expect_setequal(setdiff(own, c("kind", "levels", "groups")), setdiff(arguments, c(given_otherwise, "groups")))
  }
  kept <- names(formals(given_run_settings))
  expect_setequal(c("model", "scenarios", "threads", kept), names(formals(hia_run)))
})

test_that("what a workbook cannot hold is refused by name, and nothing is written", {
  file <- tempfile(fileext = ".xlsx")
  model <- plain_study()$model
  expect_refused(write_hia(popmod_interacting(ages = 0:2), list(), file), "not a popmod_model")
  expect_refused(write_hia(looping_pathway(), list(), file), "not a pathway_model")
  expect_refused(write_hia(hia_group(national_toy_model(), "poor"), list(), file), "one `group`")
  expect_refused(write_hia(model, list(), "study.csv"), "ends in .xlsx")
  expect_refused(write_hia(model, hia_scenario("x", list(bmi = list(shift = 1))), file), "does not have")
  expect_refused(write_hia(model, list(), file, hia_valuation(hia_cost(1, scenario = "x"))), "read again.*\"x\"")
  future <- model
  future$weather <- "mild"
  future$inputs$diseases[[2]]$season <- "winter"
  future$inputs$population$data$wealth <- 1
  class(future$inputs$relative_risks[[1]])[1] <- "hia_odds"
  named <- "`weather`.*`wealth`.*`season` of the diseases \\(\"b\"\\).*`hia_odds`"
  expect_refused(write_hia(future, list(), file), named)
  expect_false(file.exists(file))
})

test_that("the first sheet explains every other, and has the format", {
  file <- written_study(plain_study())
  about <- readxl::read_xlsx(file)
  expect_identical(about$meaning[about$topic %in% "format"], "1")
  expect_true(all(readxl::excel_sheets(file)[-1] %in% about$topic))
})

test_that("a workbook that would be too large to read is not written", {
  sheet <- new_sheet("large", list(text = rep(strrep("x", 30000), 1700)))
  expect_refused(write_sheets(list(sheet), tempfile()), "over 50 MB")
  expect_refused(write_sheets(list(new_sheet("long", list(text = strrep("x", 40000)))), tempfile()), "cell A2")
})
