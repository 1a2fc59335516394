#' Life and health expectancy
#'
#' @param result A result from [hia_run()].
#' @param ... Passed to the method.
#' @return A data frame.
#' @export
hia_expectancy <- function(result, ...) UseMethod("hia_expectancy")

#' @export
hia_expectancy.default <- function(result, ...) refuse_argument("result", "the result of a run", result)

#' What each scenario changes
#'
#' @inheritParams hia_expectancy
#' @return A data frame.
#' @export
hia_impact <- function(result, ...) UseMethod("hia_impact")

#' @export
hia_impact.default <- function(result, ...) refuse_argument("result", "the result of a run", result)
