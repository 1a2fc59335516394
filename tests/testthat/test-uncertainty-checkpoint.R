resume_released <- function(name, arguments, ...) {
  copy <- withr::local_tempdir()
  file.copy(dir(test_path("checkpoints", name), full.names = TRUE), copy)
  arguments[names(list(...))] <- list(...)
  suppressMessages(do.call(hia_uncertainty, c(arguments, draws = 4, checkpoint = copy)))
}

for (name in dir(test_path("checkpoints"))) {
  test_that(paste("release 1's checkpoint", name, "ends with release 1's draws"), {
    finished <- readRDS(test_path("checkpoints", name, "finished.rds"))
    # The script is run again, or its saved objects are read.
    for (arguments in list(checkpointed_analyses()[[name]], finished$arguments)) {
      heard <- capture_warnings(resumed <- resume_released(name, arguments))
      expect_equal(as.data.frame(resumed), finished$draws, tolerance = 1e-9)
      expect_equal(grepl("they are one effect", heard), rep(TRUE, name %in% c("effect", "popmod")))
    }
  })
}

test_that("release 1's checkpoint of another analysis is refused", {
  arguments <- checkpointed_analyses()$effect
  expect_refused(resume_released("effect", arguments, years = 3), "run settings")
  expect_refused(resume_released("effect", arguments, valuation = NULL), "valuation")
  wider <- replace(arguments, 1, list(small_model(data.frame(rr = 3, lower = 2, upper = 4.6))))
  expect_refused(resume_released("effect", wider), "its model")
  rarer <- replace(arguments, 1, list(small_model(disease = small_disease(0.09))))
  expect_refused(resume_released("effect", rarer), "its results")
  expect_refused(resume_released("pathway", checkpointed_analyses()$pathway, monte_carlo = TRUE), "monte_carlo")
})

test_that("rewording a table's label changes neither the draws nor a checkpoint", {
  folder <- withr::local_tempdir()
  small_analysis(2, checkpoint = folder)
  model <- small_model()
  attr(model$inputs$relative_risks[[1]]$data, "label") <- "Other words"
  expect_message(resumed <- small_analysis(4, model, checkpoint = folder), "2 of 4")
  expect_identical(resumed$values, small_analysis(4)$values)
})
