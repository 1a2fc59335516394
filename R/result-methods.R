#' @export
print.hia_result <- function(x, ...) {
  x <- open_object(x)
  start <- x$model$start_year
  print_fields("A health impact projection", list(
    Years = paste("1 January", start, "to 1 January", start + x$years),
    Method = if (x$method == "exact") "exact" else paste0("microsimulation, n = ", x$n, ", seed ", format(x$seed)),
    Scenarios = listed(c("reference", names(x$scenarios)))
  ))
  if (length(x$scenarios) > 0) print_impact(hia_impact(x))
  invisible(x)
}

#' @export
summary.hia_result <- function(object, ...) {
  object <- open_object(object)
  expectancy <- hia_expectancy(object)
  expectancy <- expectancy[expectancy$year == max(expectancy$year) & expectancy$measure != "with_disease", ]
  expectancy <- expectancy[expectancy$age == min(expectancy$age), names(expectancy) != "disease"]
  tables <- list(impact = hia_impact(object), expectancy = data.frame(expectancy, row.names = NULL))
  structure(tables, class = "summary.hia_result")
}

#' @export
print.summary.hia_result <- function(x, ...) {
  if (nrow(x$impact) > 0) print_impact(x$impact)
  expectancy <- x$expectancy
  cat("\nPeriod expectancy in years, at age ", expectancy$age[1], " in ", expectancy$year[1], ":\n", sep = "")
  rows <- paste0(expectancy$sex, ", ", gsub("_", " ", expectancy$measure))
  print_crossed(sprintf("%.2f", expectancy$value), rows, expectancy$scenario, sort = TRUE)
  invisible(x)
}

#' @export
as.data.frame.hia_result <- function(x, ...) hia_counts(x)
