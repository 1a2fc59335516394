#' The burden that exposure causes
#'
#' Compares the reference with a population at the minimum-risk exposure. There are two questions.
#'
#' * `"avoidable"`: what could still be prevented, if everyone went to the minimum now and stayed there? This is a
#'   projection, in which people keep the diseases that they have.
#' * `"attributable"`: what would be, had exposure always been at the minimum? This is Levin's population attributable
#'   fraction, `1 - mean(RR at the minimum) / mean(RR)`, as burden of disease studies report it.
#'
#' The first is smaller in the short run. The exposed have had many of their cases already, and those remain.
#'
#' In both, those who are better off than at the minimum stay as they are. Where a factor raises some risks and lowers
#' others, better off means fewer new cases and deaths in all, at that age and sex.
#'
#' @section Attributable fractions:
#' They are worked out by age and sex from the input tables, and applied to the reference's counts. A disease's
#' fraction holds for its new cases and for the years lived with it. It includes what runs through other diseases. A
#' factor with a relative risk on death or disability has the fraction that follows from it. Any other acts on those
#' through its diseases.
#'
#' The fractions are those of the starting year. Over several `years`, a warning says if exposure changes, or if trends
#' change the diseases' share of deaths and disability.
#'
#' @inheritParams hia_run
#' @param minimum A named list with the minimum-risk exposure of one or more risk factors: a string for a level, or
#'   a number for a continuous factor.
#' @param by A character vector of any of `"year"`, `"sex"`, `"age"`, `"cohort"` and `"group"`, or `NULL` for totals.
#' @param ... Passed to [hia_run()]: `method`, `n`, `seed` and `threads`.
#' @param type A string: `"avoidable"` or `"attributable"`.
#' @return A data frame with the columns in `by`, `measure` (`deaths`, `new_cases`, `disease_years` or
#'   `disabled_years`, as in [hia_counts()]), `disease`, `total` (in the reference), `attributable` and `fraction`,
#'   which is zero where the total is.
#' @examples
#' model <- hia_example("smoking")$model
#' hia_attributable(model, list(smoking = "never"), type = "attributable")
#' hia_attributable(model, list(smoking = "never"), years = 10)
#' @export
hia_attributable <- function(model, minimum, years = 1, by = NULL, ..., type = "avoidable") {
  check_required()
  model <- check_object(model, "hia_model", "hia_model()", groups = TRUE)
  minimum <- check_minimum(minimum, model$grid$risk_factors)
  by <- check_choice(by, c(cell_keys, if (is_grouped(model)) "group"), several = TRUE)
  type <- check_choice(type, c("avoidable", "attributable"))
  given <- ...names() %||% character(...length())
  check_choice(given, c("method", "n", "seed", "threads"), several = TRUE, name = "...")
  burden_of <- function(model) {
    moves <- Map(minimum_moves, minimum, names(minimum), list(model$grid))
    find <- if (type == "avoidable") avoidable_burden else attributable_burden
    find(model, moves, years, setdiff(by, "group"), ...)
  }
  burden <- if (is_grouped(model)) burden_by_group(model, burden_of) else burden_of(model)
  pooled_burden(burden, by)
}

burden_measures <- c("deaths", "new_cases", "disease_years", "disabled_years")

avoidable_burden <- function(model, moves, years, by, ...) {
  changes <- Map(minimum_change, moves, names(moves), list(model$grid))
  changes <- Filter(length, changes)
  scenarios <- if (length(changes) > 0) hia_scenario("minimum risk", changes, hold = TRUE)
  # Everyone may be at the minimum already.
  result <- suppressWarnings(
    hia_run(model, scenarios, years = years, follow_up = FALSE, ...),
    classes = "hiasim_idle_policy"
  )
  counts <- hia_counts(result, by, burden_measures)
  burden <- counts[counts$scenario == "reference", ]
  burden$attributable <- burden$value - utils::tail(counts$value, nrow(burden))
  burden
}

attributable_burden <- function(model, moves, years, by, ...) {
  result <- hia_run(model, years = years, follow_up = FALSE, ...)
  warn_of_changing_exposure(model, names(moves), years)
  warn_of_changing_causes(model, moves, years)
  burden <- hia_counts(result, union(by, c("sex", "age")), burden_measures)
  burden$attributable <- burden$value * levin_fractions(model, moves, burden)
  burden
}

burden_by_group <- function(model, burden_of) {
  of_group <- function(group) cbind(group, burden_of(model$groups[[group]]))
  bind_rows(across_groups(names(model$groups), of_group))
}

pooled_burden <- function(burden, by) {
  keys <- c(by, "measure", "disease")
  id <- group_ids(burden, keys)
  total <- as.vector(rowsum(burden$value, id))
  attributable <- as.vector(rowsum(burden$attributable, id))
  data.frame(
    burden[unique(id), keys],
    total,
    attributable,
    fraction = ifelse(total > 0, attributable / total, 0),
    row.names = NULL
  )
}
