#' Look at PopMod models, scenarios and results
#'
#' | Object | `as.data.frame()` | `summary()` | `plot()` |
#' |---|---|---|---|
#' | model | what was derived, by sex and age | the starting population by state | the hazards by age |
#' | scenario | the multipliers as given | the range of each | the multipliers by age, or by year |
#' | result | the life table | totals by scenario | see `type` |
#'
#' The life table has the columns `scenario`, `year`, `sex`, `age`, `state`, `persons` (on 1 January), and
#' `person_years` and `deaths` (in that state during that year). Its last year, `years` after the first, holds the final
#' count of persons; its flows lie outside the run and are zero. [popmod_counts()] has more measures.
#'
#' A model's table has the columns `sex`, `age`, `parameter`, `disease` and `value`: each state's share of the starting
#' population, each disease's quantities `_without` and `_with` the other disease, and the background.
#'
#' @param x,object An object from [popmod_model()], [popmod_scenario()] or [popmod_run()].
#' @param type A string: `"prevalence"` for the share in each disease state by year, or `"impact"` for the life years
#'   and healthy life years that each scenario has gained by the end of each year.
#' @param row.names,optional,... Not used.
#' @return `as.data.frame()` and `summary()` return a data frame, `plot()` a ggplot object, and `print()` its argument,
#'   invisibly.
#' @examples
#' model <- popmod_model(
#'   hia_population(
#'     data.frame(age = 40:90, sex = "male", size = 1000, mortality = 0.002 * 1.09^(0:50))
#'   ),
#'   diseases = list(ihd = data.frame(prevalence = 0.03, incidence = 0.005, case_fatality = 0.03))
#' )
#' summary(model)
#' result <- popmod_run(
#'   model, popmod_scenario("prevention", list(ihd = list(incidence = 0.7))), years = 20
#' )
#' summary(result)
#' plot(result, type = "impact")
#' @name popmod_methods
NULL

# Models ----------------------------------------------------------------------------------------------------------

#' @rdname popmod_methods
#' @export
print.popmod_model <- function(x, ...) {
  x <- open_object(x)
  cat("<PopMod model> ", popmod_model_words(x), "\n", sep = "")
  if (length(x$diseases) == 2) {
    overlap <- names(x$inputs$overlap) %||% "independent"
    cat("Overlap: ", overlap, "\n", sep = "")
    cat("Depends on the other disease: ", popmod_ratio_words(x$inputs$ratios), "\n", sep = "")
  }
  states <- summary(x)
  print(states, digits = 3, row.names = FALSE)
  invisible(x)
}

popmod_ratio_words <- function(ratios) {
  quantities <- unlist(lapply(ratios, names))
  diseases <- rep(names(ratios), lengths(ratios))
  listed(paste(quantities, "of", diseases, recycle0 = TRUE))
}

popmod_model_words <- function(model) {
  diseases <- paste0(model$diseases, " (", popmod_roles(model), ")")
  ages <- range(model$grid$ages)
  paste0(
    listed(diseases), "; ", listed(model$grid$sexes),
    ", aged ", ages[1], " to ", ages[2], " in ", model$start_year
  )
}

#' @rdname popmod_methods
#' @export
summary.popmod_model <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  states <- popmod_states_of(object)
  by_age <- as.vector(object$grid$size) * object$shares[, , states, drop = FALSE]
  persons <- colSums(by_age) # [sex, state]
  everyone <- pmax(rowSums(persons), .Machine$double.xmin)
  keys <- list(sex = object$grid$sexes, state = states)
  table <- popmod_key_rows(keys)
  table$persons <- as.vector(t(persons))
  table$share <- as.vector(t(persons / everyone))
  table
}

#' @rdname popmod_methods
#' @export
as.data.frame.popmod_model <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x <- open_object(x)
  states <- popmod_states_of(x)
  stored <- popmod_parameters_of(x)
  quantities <- sub("^[XC][.]", "", stored)
  quantities <- chartr(".", "_", quantities)
  parameter <- c(paste0("share_", states), quantities)
  role <- substr(stored, 1, 1)
  of_disease <- x$diseases[match(role, popmod_roles(x))]
  disease <- c(rep(NA, length(states)), of_disease)
  keys <- list(series = seq_along(parameter), sex = x$grid$sexes, age = x$grid$ages)
  rows <- popmod_key_rows(keys)
  data.frame(
    rows[-1],
    parameter = parameter[rows$series],
    disease = disease[rows$series],
    value = c(x$shares[, , states], x$parameters[, , stored])
  )
}

# Scenarios -------------------------------------------------------------------------------------------------------

#' @rdname popmod_methods
#' @export
print.popmod_scenario <- function(x, ...) {
  x <- open_object(x)
  coverage <- signif(range(x$coverage$coverage), 3)
  coverage <- paste(unique(coverage), collapse = " to ")
  cat(
    "<PopMod scenario> ", x$name,
    "\nReaches ", listed(x$sex), ", aged ", band_label(x$ages[1], x$ages[2]),
    ", from ", x$start %||% "the start", " to ", x$end %||% "the end",
    ", with coverage ", coverage, "\n",
    sep = ""
  )
  years <- popmod_table_years(x)
  if (length(years) > 0) {
    cat("Its tables go by calendar year: ", number_runs(years), "\n", sep = "")
  }
  ranges <- summary(x)
  if (nrow(ranges) > 0) {
    print(ranges, digits = 3, row.names = FALSE)
  }
  invisible(x)
}

# The long table of `rows(table)` over a scenario's tables of multipliers, with the columns of `none` if it has none.
popmod_over_changes <- function(scenario, rows, none) {
  empty <- data.frame(target = character(), quantity = character(), none)
  parts <- lapply(popmod_changes(scenario), function(change) {
    data.frame(
      target = change$target,
      quantity = change$quantity,
      rows(change$table)
    )
  })
  Reduce(rbind, parts, empty)
}

#' @rdname popmod_methods
#' @export
summary.popmod_scenario <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  ends <- function(table) {
    limits <- range(table$multiplier)
    list(lowest = limits[1], highest = limits[2])
  }
  none <- list(lowest = numeric(), highest = numeric())
  popmod_over_changes(object, ends, none)
}

#' @rdname popmod_methods
#' @export
as.data.frame.popmod_scenario <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x <- open_object(x)
  rows <- function(table) {
    spans <- row_spans(table)
    list(
      year = table[["year"]] %||% NA_integer_,
      sex = spans$sex,
      age = spans$from,
      age_to = spans$to,
      multiplier = table$multiplier
    )
  }
  none <- data.frame(year = 0L, sex = "", age = 0, age_to = 0, multiplier = 0)[0, ]
  table <- popmod_over_changes(x, rows, none)
  if (all(is.na(table$year))) table$year <- NULL
  table
}

# Results ---------------------------------------------------------------------------------------------------------

#' @rdname popmod_methods
#' @export
print.popmod_result <- function(x, ...) {
  x <- open_object(x)
  steps <- if (x$solver != "exact") paste(",", x$steps, "steps a year")
  error <- if (x$solver == "rk45") {
    paste(", estimated error", format(x$error_estimate, digits = 2), "per person and year")
  }
  cat(
    "<PopMod result> ", popmod_model_words(x$model),
    "\nYears: ", x$years, ". Solver: ", x$solver, steps, error, ".\n",
    sep = ""
  )
  totals <- summary(x)
  totals[-1] <- lapply(totals[-1], format, digits = 4, big.mark = ",", scientific = FALSE)
  print(totals, row.names = FALSE)
  invisible(x)
}

#' @rdname popmod_methods
#' @export
summary.popmod_result <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  measures <- c("deaths", "person_years", "healthy_years")
  counts <- popmod_counts(object, NULL, measures)
  totals <- split(counts$value, counts$measure)
  data.frame(
    scenario = names(object$runs),
    totals[measures],
    life_years_gained = totals$person_years - totals$person_years[1],
    healthy_life_years_gained = totals$healthy_years - totals$healthy_years[1]
  )
}

#' @rdname popmod_methods
#' @export
as.data.frame.popmod_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x <- open_object(x)
  years <- x$years + 1L
  cells <- popmod_cells_of(x, years)
  rows <- popmod_covered_rows(x, cells, lifetime = FALSE)
  rows <- rows[order(cells$year[rows])]
  in_run <- cells$year[rows] < x$model$start_year + x$years
  column <- function(measure) {
    by_scenario <- lapply(names(x$runs), function(scenario) {
      values <- popmod_weighted_tally(x$runs[[scenario]], popmod_measures[[measure]], years)[rows]
      if (measure == "alive") values else values * in_run
    })
    unlist(by_scenario)
  }
  keys <- list(
    scenario = names(x$runs),
    year = x$model$start_year + 0:x$years,
    sex = x$model$grid$sexes,
    age = x$ages,
    state = popmod_states_of(x$model)
  )
  table <- popmod_key_rows(keys)
  table$persons <- column("alive")
  table$person_years <- column("person_years")
  table$deaths <- column("deaths")
  table
}
