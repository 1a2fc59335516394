#' @export
print.hia_result <- function(x, ...) {
  x <- open_object(x)
  start <- x$model$start_year
  persons <- unique(range(cohort_persons(x)))
  simulated <- paste0("microsimulation, n = ", paste(persons, collapse = " to "), ", seed ", format(x$seed))
  fields <- list(
    Years = paste("1 January", start, "to 1 January", start + x$years),
    Method = if (x$method == "exact") "exact" else simulated,
    Groups = if (is_grouped(x)) listed(names(x$groups)),
    Scenarios = listed(scenario_names(x))
  )
  print_fields("A health impact projection", fields)
  if (length(x$scenarios) > 0) {
    print_impact(hia_impact(x))
  }
  invisible(x)
}

#' @export
summary.hia_result <- function(object, ...) {
  object <- open_object(object)
  expectancy <- hia_expectancy(object)
  last_year <- expectancy$year == max(expectancy$year)
  youngest <- expectancy$age == min(expectancy$age[last_year])
  shown <- last_year & youngest & expectancy$measure != "with_disease"
  expectancy$disease <- NULL
  tables <- list(
    impact = hia_impact(object),
    expectancy = data.frame(expectancy[shown, ], row.names = NULL)
  )
  if (is_grouped(object)) {
    tables$groups <- hia_impact(object, by = "group")
  }
  structure(tables, class = "summary.hia_result")
}

#' @export
print.summary.hia_result <- function(x, ...) {
  if (nrow(x$impact) > 0) {
    print_impact(x$impact)
  }
  if (NROW(x$groups) > 0) {
    gains <- x$groups[x$groups$measure == "life_years_gained", ]
    cat("\nLife years gained, by group:\n")
    print_crossed(format_count(gains$value), gains$group, gains$scenario)
  }
  expectancy <- x$expectancy
  cat("\nPeriod expectancy in years, at age ", expectancy$age[1], " in ", expectancy$year[1], ":\n", sep = "")
  measures <- chartr("_", " ", expectancy$measure)
  rows <- paste0(expectancy$sex, ", ", measures)
  years <- sprintf("%.2f", expectancy$value)
  print_crossed(years, rows, expectancy$scenario, sort = TRUE)
  invisible(x)
}

#' @export
as.data.frame.hia_result <- function(x, ...) {
  hia_counts(x, by = result_keys(x, c("year", "sex", "age")))
}
