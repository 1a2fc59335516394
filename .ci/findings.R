# Fails on any finding in an R CMD check log, except the notes for being new and for the size of compiled code.

log <- commandArgs(trailingOnly = TRUE)
stopifnot("The check did not finish." = any(startsWith(readLines(log), "Status:")))
checks <- tools::check_packages_in_dir_details(logs = log)

expected <- c(
  "CRAN incoming feasibility" = "^(Maintainer: .*|New submission|)$",
  "installed package size" = "^ *(installed size is .*|sub-directories of 1Mb or more:|(libs|doc|R) +[0-9.]+Mb)$"
)
is_expected <- function(check, status, output) {
  check %in% names(expected) && startsWith(toupper(status), "NOTE") &&
    all(grepl(expected[[check]], strsplit(output, "\n")[[1]]))
}
checks <- checks[checks$Status != "OK", ]
findings <- checks[!as.logical(Map(is_expected, checks$Check, checks$Status, checks$Output)), ]
cat(sprintf("%s: %s\n%s\n", findings$Status, findings$Check, findings$Output), sep = "")
quit(status = as.integer(nrow(findings) > 0))
