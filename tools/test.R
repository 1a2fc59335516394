# Installs what is missing, builds hiasim in a temporary library and runs its tests.
#
#   Rscript tools/test.R [FILTER]    FILTER is a Perl regular expression for the names of the test files
#
# The tests against DYNAMO-HIA's results run when HIASIM_SHARED names the folder of reference data.

script <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE)
checkout <- dirname(dirname(normalizePath(script)))
source(file.path(checkout, "tools", "setup.R"))

copy <- install_hiasim(checkout, c("Imports", "LinkingTo", "Suggests"))

# The tests run in the copy, where a relative path would mean something else.
if (dir.exists(Sys.getenv("HIASIM_SHARED"))) Sys.setenv(HIASIM_SHARED = normalizePath(Sys.getenv("HIASIM_SHARED")))
Sys.setenv(NOT_CRAN = "true")
reporter <- testthat::CheckReporter$new()
invisible(testthat::test_dir(
  file.path(copy, "tests", "testthat"),
  filter = c(commandArgs(trailingOnly = TRUE), "")[1], perl = TRUE,
  reporter = reporter, package = "hiasim", load_package = "installed", stop_on_failure = FALSE
))

failed <- reporter$problems$size()
cat(sprintf("%d passed, %d failed\n", reporter$n_ok, failed))
quit(status = as.integer(failed > 0 || reporter$n_ok == 0))
