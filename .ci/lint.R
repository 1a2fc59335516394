# Lints the files given as arguments. hiasim must be installed, so that lintr knows its functions.

lint_files <- function(files) sum(vapply(files, function(file) length(print(lintr::lint(file))), 0))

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
