# Keeps one of each kind of object, and a checkpoint, for the tests that later releases still open them.
# Run it from the checkout, with the package installed, when `object_format` has been raised.

library(hiasim)
folder <- file.path("tests", "testthat", "saved", paste0("format-", hiasim:::object_format))
if (dir.exists(folder)) stop(folder, " exists. What a release saved is never made again.")

helpers <- new.env(parent = asNamespace("hiasim"))
invisible(testthat::source_test_helpers(file.path("tests", "testthat"), helpers))
objects <- helpers$objects_to_save()
read <- helpers$read_saved(objects)
dir.create(folder, recursive = TRUE)
saveRDS(list(objects = objects, read = read), file.path(folder, "objects.rds"), compress = "xz")
invisible(helpers$small_analysis(4, checkpoint = file.path(folder, "checkpoint")))
