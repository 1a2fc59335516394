# The files under saved/ are never made again: a new format gets a new folder, and the old ones need a migration.

test_that("objects are kept of every format", {
  expect_true(all(paste0("format-", seq_len(object_format)) %in% dir(test_path("saved"))))
})

for (folder in dir(test_path("saved"), "^format-", full.names = TRUE)) {
  test_that(paste("objects of", basename(folder), "print, run and give the tables that they gave"), {
    saved <- readRDS(file.path(folder, "objects.rds"))
    expect_equal(read_saved(saved$objects), saved$read, tolerance = 1e-7)
    for (object in saved$objects) expect_output(print(object))
  })

  test_that(paste("a checkpoint of", basename(folder), "resumes"), {
    copy <- withr::local_tempdir()
    file.copy(dir(file.path(folder, "checkpoint"), full.names = TRUE), copy)
    expect_message(resumed <- small_analysis(6, checkpoint = copy), "Resuming with 4 of 6")
    expect_equal(as.data.frame(resumed), as.data.frame(small_analysis(6)))
  })
}

released <- readRDS(test_path("saved", "format-1", "objects.rds"))

formats_within <- function(x) {
  if (is.list(x)) c(saved_format(x), if (!is.data.frame(x)) unlist(lapply(x, formats_within)))
}

test_that("opening an object migrates every object within it", {
  expect_setequal(formats_within(released$objects), 1)
  for (object in Filter(is.object, released$objects)) {
    expect_setequal(formats_within(open_object(object)), object_format)
  }
})

# Renames the field that the object's readers need most, as a real migration might have to.
test_that("every reader uses the migrated object, and not the one that it was given", {
  needed <- c(
    hia_model = "grid", hia_scenario = "changes", hia_result = "arrays", hia_valuation = "costs",
    hia_economics = "cost", hia_uncertainty = "values", hia_sensitivity = "swings", popmod_model = "grid",
    popmod_scenario = "changes", popmod_result = "runs", pathway_model = "states", pathway_result = "outcomes"
  )
  hide <- function(x) {
    if (!is.list(x) || is.data.frame(x)) return(x)
    x[] <- lapply(x, hide)
    if (class(x)[1] %in% names(needed)) names(x)[names(x) == needed[[class(x)[1]]]] <- "hidden"
    x
  }
  real <- from_format_1
  restoring <- function(x) {
    names(x)[names(x) == "hidden"] <- needed[class(x)[1]]
    real(x)
  }
  utils::assignInNamespace("from_format_1", restoring, "hiasim")
  withr::defer(utils::assignInNamespace("from_format_1", real, "hiasim"))
  hidden <- hide(released$objects)
  expect_null(hidden$result[["arrays"]])
  expect_equal(read_saved(hidden), released$read, tolerance = 1e-7)
  for (name in names(Filter(is.object, hidden))) {
    expect_identical(capture.output(hidden[[name]]), capture.output(released$objects[[name]]), label = name)
    expect_identical(summary(hidden[[name]]), summary(released$objects[[name]]), label = name)
  }
})

test_that("an object from a later release is refused", {
  model <- released$objects$model
  model$format <- object_format + 1L
  expect_refused(hia_run(model), "later release")
  expect_refused(print(model), "later release")
})
