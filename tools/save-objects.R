# Keeps one of each kind of object, a checkpoint and a workbook, for the tests that later releases still open them.
# Run it from the checkout, with the package installed, when `object_format` or `workbook_format` has been raised.
# What a release saved is never made again.

library(hiasim)
helpers <- new.env(parent = asNamespace("hiasim"))
invisible(testthat::source_test_helpers(file.path("tests", "testthat"), helpers))
saved <- file.path("tests", "testthat", "saved")

folder <- file.path(saved, paste0("format-", hiasim:::object_format))
if (!dir.exists(folder)) {
  objects <- helpers$objects_to_save()
  read <- helpers$read_saved(objects)
  dir.create(folder)
  saveRDS(list(objects = objects, read = read), file.path(folder, "objects.rds"), compress = "xz")
  helpers$small_analysis(4, checkpoint = file.path(folder, "checkpoint"))
  message("Wrote ", folder)
}

workbook <- file.path(saved, paste0("workbook-", hiasim:::workbook_format, ".xlsx"))
if (!file.exists(workbook)) {
  study <- helpers$rich_study()
  write_hia(study$model, study$scenarios, workbook, study$valuation, years = 4, seed = 1)
  message("Wrote ", workbook)
}
