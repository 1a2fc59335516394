#' Look at PopMod models, scenarios and results
#'
#' | Object | `as.data.frame()` | `summary()` | `plot()` |
#' |---|---|---|---|
#' | model | what was derived, by sex and age | the starting population by state | the hazards by age |
#' | scenario | the multipliers as given | the range of each | the multipliers by age |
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
    ratios <- x$inputs$ratios
    conditional <- paste(unlist(lapply(ratios, names)), "of", rep(names(ratios), lengths(ratios)), recycle0 = TRUE)
    cat("Overlap: ", names(x$inputs$overlap) %||% "independent", "\n", sep = "")
    cat("Depends on the other disease: ", listed(conditional), "\n", sep = "")
  }
  print(summary(x), digits = 3, row.names = FALSE)
  invisible(x)
}

popmod_model_words <- function(model) {
  paste0(
    listed(paste0(model$diseases, c(" (X)", " (C)")[seq_along(model$diseases)])), "; ", listed(model$grid$sexes),
    ", aged ", paste(range(model$grid$ages), collapse = " to "), " in ", model$start_year
  )
}

#' @rdname popmod_methods
#' @export
summary.popmod_model <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  states <- popmod_states_of(object)
  persons <- t(colSums(as.vector(object$grid$size) * object$shares[, , states, drop = FALSE]))
  share <- as.vector(persons) / rep(pmax(colSums(persons), .Machine$double.xmin), each = length(states))
  cbind(popmod_key_rows(list(sex = object$grid$sexes, state = states)), persons = as.vector(persons), share = share)
}

#' @rdname popmod_methods
#' @export
as.data.frame.popmod_model <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  states <- popmod_states_of(x)
  names <- popmod_parameters_of(x)
  parameter <- c(paste0("share_", states), chartr(".", "_", sub("^[XC][.]", "", names)))
  disease <- x$diseases[match(c(rep(NA, length(states)), substr(names, 1, 1)), c("X", "C"))]
  rows <- popmod_key_rows(list(series = seq_along(parameter), sex = x$grid$sexes, age = x$grid$ages))
  value <- c(x$shares[, , states], x$parameters[, , names])
  cbind(rows[-1], parameter = parameter[rows$series], disease = disease[rows$series], value = value)
}

# Scenarios -------------------------------------------------------------------------------------------------------

#' @rdname popmod_methods
#' @export
print.popmod_scenario <- function(x, ...) {
  x <- open_object(x)
  coverage <- paste(unique(signif(range(x$coverage$coverage), 3)), collapse = " to ")
  cat(
    "<PopMod scenario> ", x$name, "\nReaches ", listed(x$sex), ", aged ", band_label(x$ages[1], x$ages[2]),
    ", from ", x$start %||% "the start", " to ", x$end %||% "the end", ", with coverage ", coverage, "\n",
    sep = ""
  )
  if (length(unlist(x$changes))) print(summary(x), digits = 3, row.names = FALSE)
  invisible(x)
}

# The long table of `rows(table)` over a scenario's tables of multipliers, with the columns of `none` if it has none.
popmod_over_changes <- function(scenario, rows, none) {
  tables <- unlist(unname(scenario$changes), recursive = FALSE)
  targets <- rep(names(scenario$changes), lengths(scenario$changes))
  labelled <- function(target, quantity, table) data.frame(target, quantity, rows(table))
  parts <- Map(labelled, targets, names(tables), tables)
  do.call(rbind, c(list(data.frame(target = character(), quantity = character(), none)), unname(parts)))
}

#' @rdname popmod_methods
#' @export
summary.popmod_scenario <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  ends <- function(table) list(lowest = min(table$multiplier), highest = max(table$multiplier))
  popmod_over_changes(object, ends, list(lowest = numeric(), highest = numeric()))
}

#' @rdname popmod_methods
#' @export
as.data.frame.popmod_scenario <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  rows <- function(table) {
    spans <- row_spans(table)
    list(sex = spans$sex, age = spans$from, age_to = spans$to, multiplier = table$multiplier)
  }
  popmod_over_changes(x, rows, list(sex = character(), age = numeric(), age_to = numeric(), multiplier = numeric()))
}

# Results ---------------------------------------------------------------------------------------------------------

#' @rdname popmod_methods
#' @export
print.popmod_result <- function(x, ...) {
  x <- open_object(x)
  cat("<PopMod result> ", popmod_model_words(x$model), "\n", sep = "")
  cat("Years: ", x$years, ". Solver: ", x$solver, sep = "")
  if (x$solver != "exact") cat(",", x$steps, "steps a year")
  if (x$solver == "rk45") cat(", estimated error", format(x$error_estimate, digits = 2), "per person and year")
  cat(".\n")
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
  counts <- popmod_counts(object, NULL, c("deaths", "person_years", "healthy_years"))
  total <- function(measure) counts$value[counts$measure == measure]
  lived <- total("person_years")
  healthy <- total("healthy_years")
  data.frame(
    scenario = names(object$runs), deaths = total("deaths"), person_years = lived, healthy_years = healthy,
    life_years_gained = lived - lived[1], healthy_life_years_gained = healthy - healthy[1]
  )
}

#' @rdname popmod_methods
#' @export
as.data.frame.popmod_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  states <- popmod_states_of(x$model)
  years <- x$years + 1L
  n_sexes <- length(x$model$grid$sexes)
  # The rows of popmod_values() in the table's order, which has the sexes within the years.
  cells <- array(seq_len(4 * length(x$ages) * years * n_sexes), c(4, length(x$ages), years, n_sexes))
  cells <- aperm(cells[seq_along(states), , , , drop = FALSE], c(1, 2, 4, 3))
  column <- function(measure) {
    unlist(lapply(names(x$runs), function(scenario) {
      values <- popmod_values(x, scenario, measure, years)
      if (measure != "alive") values[cells[, , , years]] <- 0
      values[as.vector(cells)]
    }))
  }
  rows <- popmod_key_rows(list(
    scenario = names(x$runs), year = x$model$start_year + 0:x$years, sex = x$model$grid$sexes, age = x$ages,
    state = states
  ))
  list2DF(c(rows, lapply(c(persons = "alive", person_years = "person_years", deaths = "deaths"), column)))
}
