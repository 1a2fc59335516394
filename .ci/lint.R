# Lints the files given as arguments. hiasim must be installed, so that lintr knows its functions.

lint_files <- function(files) sum(vapply(files, function(file) length(print(lintr::lint(file))), 0))

files <- commandArgs(trailingOnly = TRUE)
is_test <- startsWith(files, "tests/")
invisible(loadNamespace("hiasim"))
found <- lint_files(files[!is_test])

# Tests also see testthat and their helpers.
library(testthat)
helpers <- new.env(parent = asNamespace("hiasim"))
invisible(source_test_helpers("tests/testthat", helpers))
invisible(list2env(as.list(helpers), globalenv()))
found <- found + lint_files(files[is_test])

cat(found, "lints in", length(files), "files\n")
quit(status = as.integer(found > 0))
