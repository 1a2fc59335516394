study <- awkward_study()

finish_analysis <- function(app) {
  for (turn in 1:100) if (!app$output("uncertainty-is_done")) app$session$elapse(60)
}

expect_intervals <- function(app, draws) {
  expected <- hia_uncertainty(study$model, study$scenarios, draws, seed = 1, years = 5)
  shown <- app$output("uncertainty-table")$html
  testthat::expect_identical(as.character(shown), as.character(app_intervals_table(expected)))
  testthat::expect_equal(summary(run_script(readLines(app$output("files-script")))$uncertainty), summary(expected))
}

test_that("an analysis shows its progress, and gives the intervals of one made at once", {
  app <- local_session(study)
  app$set("uncertainty", draws = 15, run = 1)
  expect_identical(app$text("uncertainty-progress"), "0 of 15 draws")
  app$session$elapse(60)
  expect_identical(app$text("uncertainty-progress"), "2 of 15 draws")
  finish_analysis(app)
  expect_intervals(app, 15)
})

test_that("a stopped analysis keeps its draws, and one of another study is not used", {
  app <- local_session(study)
  app$set("uncertainty", draws = 1000, run = 1)
  app$session$elapse(60)
  app$set("uncertainty", stop = 1)
  expect_intervals(app, 2)
  app$set("results", success = list(of = awkward_names[2], value = "50"))
  expect_match(app$text("uncertainty-status"), "The study has changed")
  expect_match(app$output("files-contents"), "no uncertainty intervals")
  expect_no_match(readLines(app$output("files-script")), "hia_uncertainty")
})

test_that("an analysis that cannot be made says why", {
  app <- local_session(hia_model(study$model$inputs$population))
  expect_match(app$text("uncertainty-inputs"), "^None")
  app$set("uncertainty", draws = 1, run = 1)
  expect_match(app$text("uncertainty-draws_feedback"), "`draws` must be")
  app$set("uncertainty", draws = 10, run = 2)
  expect_match(app$text("uncertainty-run_feedback"), "no policy")
  app$set("policies", new = 1)
  app$set("policies-form", `change_1-value_1` = 0.9, save = 1)
  app$set("uncertainty", run = 3)
  app$session$elapse(60)
  expect_match(app$text("uncertainty-run_feedback"), "Nothing in this analysis is uncertain")
})
