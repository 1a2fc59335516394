# Lints the files given as arguments. hiasim must be installed, so that lintr knows its functions.

# lintr knows a generic only in the file that defines it, and takes its methods elsewhere for badly named functions.
names_a_method <- function(lint) {
  methods <- getNamespaceInfo("hiasim", "S3methods")[, 3]
  name <- substr(lint$line, lint$ranges[[1]][1], lint$ranges[[1]][2])
  lint$linter %in% c("object_name_linter", "object_length_linter") && isTRUE(name %in% methods)
}

lint_file <- function(file) {
  lints <- lintr::lint(file)
  lints[vapply(lints, names_a_method, NA)] <- NULL
  length(print(lints))
}

lint_files <- function(files) sum(vapply(files, lint_file, 0))

files <- commandArgs(trailingOnly = TRUE)
is_test <- startsWith(files, "tests/")
is_bench <- startsWith(files, "inst/bench/")
invisible(loadNamespace("hiasim"))
found <- lint_files(files[!is_test & !is_bench])

# Benchmarks also see each other.
bench <- attach(NULL, name = "bench")
for (file in grep("run.R", list.files("inst/bench", full.names = TRUE), value = TRUE, invert = TRUE)) {
  sys.source(file, bench)
}
found <- found + lint_files(files[is_bench])
detach("bench")

# Tests also see testthat and their helpers.
library(testthat)
helpers <- new.env(parent = asNamespace("hiasim"))
invisible(source_test_helpers("tests/testthat", helpers))
invisible(list2env(as.list(helpers), globalenv()))
found <- found + lint_files(files[is_test])

cat(found, "lints in", length(files), "files\n")
quit(status = as.integer(found > 0))
