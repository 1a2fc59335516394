expect_same_script <- function(study) {
  script <- app_script(study)
  made <- suppressMessages(suppressWarnings(run_script(script)))
  testthat::expect_equal(made$impact, hia_impact(study$result), tolerance = 1e-10)
  testthat::expect_no_match(script, "[^\n -~]")
  made
}

test_that("a script makes a study with every kind of input again", {
  rich <- rich_study()
  rich$settings <- list(years = 3, n = 8, seed = 2^53 - 1, follow_up = FALSE)
  study <- app_given_study(rich)
  made <- expect_same_script(study)
  expect_equal(made$model$inputs, rich$model$inputs)
  expect_equal(made$scenarios, unname(rich$scenarios))
  expect_equal(made$valuation, rich$valuation)
  expect_identical(app_settings(made$result), app_settings(study$result))
})

test_that("a script makes groups again, and refers to an example by its name", {
  example <- hia_example("deprivation")
  expect_same_script(app_given_study(c(example, list(settings = list(years = 2, follow_up = FALSE)))))
  study <- app_open_example("smoking")
  expect_same_script(study)
  expect_lt(length(unlist(strsplit(app_script(study), "\n"))), 40)
})

test_that("a script makes DYNAMO-HIA's simulations again", {
  workdir <- shared_path("dynamo", "netherlands")
  for (name in c("bmi_cured", "smoking_duration", "bmi_lognormal", "smoking_kept_up")) {
    read <- suppressMessages(read_dynamo(workdir, name))
    read$settings <- list(years = 2, n = 4, follow_up = FALSE)
    expect_same_script(app_given_study(read))
  }
})

test_that("names stay text", {
  study <- awkward_study()
  names <- c(awkward_names, "a\nstop('b') # \U0001f600", "NULL", "...", "\\u0041")
  study$scenarios <- lapply(names, hia_scenario, study$scenarios[[1]]$changes)
  made <- expect_same_script(app_given_study(study))
  expect_identical(names(made$result$scenarios), names)
  lists <- lapply(names, function(name) stats::setNames(list(1), name))
  expect_identical(lapply(lists, function(x) eval(str2lang(app_code(x)))), lists)
})

test_that("columns are written short, and exactly", {
  expect_identical(app_column_code(rep(0:95, 2)), "rep(0:95, 2)")
  expect_identical(app_column_code(rep(c("a", "b"), each = 3)), "rep(c(\"a\", \"b\"), each = 3)")
  columns <- list(c(0.1 + 0.2, 1 / 3, NA, -Inf, 1e-300), -3:3 + 0, factor(c("b", NA, "a")), sqrt(1:200), c(1, 1))
  for (column in columns) {
    expect_identical(eval(str2lang(app_column_code(column))) == column, column == column)
  }
})
