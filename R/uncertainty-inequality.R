#' Intervals for health inequality
#'
#' The indices of [hia_inequality()] in each draw of an uncertainty analysis, summarised.
#'
#' Draws keep only what [hia_uncertainty()] was asked for in `inequality`. By default that is life expectancy at the
#' youngest age, and the life years gained.
#'
#' One quantile moves an input in all groups together. That is right for a relative risk that they share. Where each
#' group has its own estimate, as from a survey, it makes their differences look too certain. There is then a warning:
#' give `independent = "group"` to [hia_uncertainty()].
#'
#' @param result An object from [hia_uncertainty()], of a model with groups.
#' @param measure,... The measure and its options, as in [hia_inequality()] of a run.
#' @param difference `TRUE` for each scenario's index minus the reference's in the same draw.
#' @param level A number between 0 and 1: the share of the draws inside the interval.
#' @return A data frame with the columns `scenario`, `year`, `sex`, `index` and `value`, which is at the stated inputs.
#'   Its `mean`, `median`, `sd`, `lower` and `upper` are those of the draws, and `NA` if a draw has no such index.
#' @examples
#' people <- expand.grid(age = 60:90, sex = "female", group = c("poor", "rich"), size = 1000)
#' people$mortality <- ifelse(people$group == "poor", 2e-4, 1e-4) * exp(0.085 * people$age)
#' people$mortality_se <- 0.05 * people$mortality
#' model <- hia_model(hia_population(people))
#' nothing <- hia_scenario("no change")
#' uncertainty <- hia_uncertainty(
#'   model, nothing, draws = 5, seed = 1, years = 1, independent = "group"
#' )
#' subset(hia_inequality(uncertainty), index == "gap")
#' @export
hia_inequality.hia_uncertainty <- function(result, measure = "life_expectancy", ..., difference = FALSE, level = 0.95) {
  x <- open_object(result)
  request <- inequality_request(list(measure = measure, ...))
  kept <- x$stated$view == "inequality" & x$stated$measure == kept_request(x, request)
  indices <- x$stated[kept, c("scenario", "year", "sex", "index", "value")]
  values <- x$values[, kept, drop = FALSE]
  if (check_flag(difference)) {
    same <- group_ids(indices, c("year", "sex", "index"))
    values <- values - values[, same, drop = FALSE]
    values <- values[, indices$scenario != "reference", drop = FALSE]
    indices <- minus_reference_index(indices, measure)
  }
  warn_of_group_contrasts(x$group_contrasts)
  known <- !is.na(colSums(values))
  intervals <- draw_summary(values[, known, drop = FALSE], level)
  rows <- match(seq_along(known), which(known))
  data.frame(indices, intervals[rows, ], row.names = NULL)
}

# The arguments of one call of hia_inequality(), in a form that can be compared.
inequality_request <- function(arguments) {
  if (!is.list(arguments)) {
    arguments <- list(measure = arguments)
  }
  check_names(arguments, "Each element of `inequality`", "arguments of hia_inequality(), as in list(age = 65)")
  arguments$measure <- arguments$measure %||% "life_expectancy"
  arguments$aversion <- arguments$aversion %||% 1
  # Differences are taken afterwards.
  arguments$difference <- NULL
  arguments <- arguments[lengths(arguments) > 0]
  arguments[order(names(arguments))]
}

# The requests that the draws keep, named by their numbers. A default one that this result cannot answer is left out.
inequality_requests <- function(inequality, result) {
  requests <- lapply(inequality, inequality_request)
  if (is.null(inequality) && length(result_groups(result)) > 1) {
    defaults <- lapply(c("life_expectancy", "life_years_gained"), inequality_request)
    answered <- function(request) {
      attempt <- attempt_run(inequality_of(request, result))
      is.null(attempt$failure)
    }
    requests <- Filter(answered, defaults)
  }
  stats::setNames(requests, seq_along(requests))
}

inequality_of <- function(request, result) {
  indices <- function(...) hia_inequality(result, ...)
  # Its note of years without an expectancy would come for a table that nobody has asked to see yet.
  suppressMessages(do.call(indices, request))
}

# Blocks of outcomes, whose `measure` is the name of the request.
inequality_outcomes <- function(result, requests) {
  lapply(names(requests), function(name) {
    indices <- inequality_of(requests[[name]], result)
    c(indices, view = "inequality", measure = name)
  })
}

kept_request <- function(x, request) {
  same <- vapply(x$inequality, nearly_equal, NA, request)
  if (!any(same)) {
    abort(
      "These draws did not keep that inequality. Run hia_uncertainty() on a model with groups, and give its arguments ",
      "in `inequality`, as in inequality = list(list(measure = \"incidence\", disease = \"ihd\"))."
    )
  }
  names(x$inequality)[same][1]
}

# The inputs in which every group has an uncertain value of its own, and one quantile moves them all.
group_contrasts <- function(analysis) {
  columns <- analysis$columns[column_parts(analysis$columns) == "model"]
  inputs <- lapply(columns, function(column) {
    table <- analysis$parts[[column$path]]
    groups <- table[["group"]][column$rows]
    everywhere <- length(groups) > 0 && all(table[["group"]] %in% groups)
    if (!everywhere) {
      return(NULL)
    }
    values <- split(table[[column$column]][column$rows], groups, drop = TRUE)
    distinct <- unique(lapply(values, sort))
    streams <- split(column$stream, groups, drop = TRUE)
    if (length(distinct) > 1) column$input[column$stream %in% Reduce(intersect, streams)]
  })
  unique(unlist(inputs))
}

warn_of_group_contrasts <- function(inputs) {
  if (length(inputs) > 0) {
    warn(
      "One quantile moved all groups' own values of ", quoted(inputs, most = 3), ", so the differences between groups ",
      "look too certain. If they were estimated apart, give independent = \"group\" to hia_uncertainty()."
    )
  }
}
