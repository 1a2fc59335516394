#' An intervention in PopMod
#'
#' A scenario multiplies hazards or disability weights, at the chosen ages, in the chosen sexes and years. Outside
#' those, everyone has the model's own values again. It starts from the same population as the reference.
#'
#' `changes` is a list by disease. For each it gives multipliers of any of `incidence`, `remission`, `case_fatality`
#' and `disability_weight`. Add `_with` or `_without`, as in `incidence_with`, to reach only those with or without the
#' other disease; multipliers that meet are multiplied. The element `background` can hold `mortality` and `disability`.
#' The element `death` can hold `mortality`, which multiplies the death rates from all causes.
#'
#' A multiplier is a number, or a data frame by age and sex (see [hia_tables]) with the column `multiplier`; it is 1
#' below its table's ages, and the oldest age's value holds above them. A disability weight is never raised above 1.
#'
#' With a coverage c, a multiplier m becomes 1 - c + c m for everyone. That is the average hazard if each person has a
#' chance c of being reached at any time; the covered are not followed as a group of their own.
#'
#' @section Effects by calendar year:
#' A table of multipliers or of coverage may have a column `year`. Values are interpolated linearly between its years.
#' Nothing changes before the first, and the last carries on until `end`.
#'
#' @section Beside the main model:
#' | [hia_scenario()] | Here | Same meaning? |
#' |---|---|---|
#' | the column `ratio` | `multiplier` or `ratio` | Yes |
#' | `fatality` | `case_fatality` or `fatality` | Yes |
#' | `success` | `coverage` or `success` | Yes, but hazards are averaged here, so gains are not quite in proportion |
#' | `ages` | `ages` | No. Here they are ages in each year, not when the policy starts |
#'
#' @param name A string other than `"reference"`.
#' @param changes A list of lists of multipliers.
#' @param coverage,success A number from 0 to 1, or a data frame by age, sex and year with the column `coverage` or
#'   `success`: the share reached, which is 0 below a table's ages. These are two names for one argument.
#' @param ages `NULL` for all, or a numeric vector: the youngest and the oldest age reached, which may be `Inf`.
#'   These are ages in each year, so cohorts age into and out of the intervention.
#' @param sex `NULL` for both, `"male"` or `"female"`.
#' @param start,end `NULL` or a whole number: the first and the last calendar year of the intervention. By default it
#'   begins in the model's starting year and never ends.
#' @return An object of class `popmod_scenario`, with the methods in [popmod_methods].
#' @seealso [popmod_run()]
#' @examples
#' # WHO-CHOICE follows ten years of an intervention for a hundred.
#' popmod_scenario(
#'   "blood pressure",
#'   changes = list(ihd = list(incidence = 0.8), stroke = list(incidence = 0.65)),
#'   coverage = 0.5, ages = c(50, 79), start = 2025, end = 2034
#' )
#'
#' # A programme that takes five years to reach 80%
#' popmod_scenario(
#'   "stroke units", list(stroke = list(case_fatality = 0.8)),
#'   coverage = data.frame(year = c(2025, 2030), coverage = c(0.1, 0.8))
#' )
#' @export
popmod_scenario <- function(name, changes, coverage = 1, ages = NULL, sex = NULL, start = NULL, end = NULL,
                            success = NULL) {
  check_required()
  check_scenario_name(name)
  target <- check_target(1, ages, sex)
  if (!is.null(start)) {
    start <- check_number(start, 0, 9999, whole = TRUE)
  }
  if (!is.null(end)) {
    end <- check_number(end, start %||% 0, 9999, whole = TRUE)
  }
  if (!is.null(success) && !missing(coverage)) {
    abort("`success` and `coverage` are two names for the share reached. Give one.")
  }
  argument <- if (is.null(success)) "coverage" else "success"
  fields <- list(
    name = unname(name),
    changes = popmod_check_changes(changes),
    coverage = popmod_check_coverage(success %||% coverage, argument),
    ages = target$ages %||% c(0, Inf),
    sex = target$sex %||% c("male", "female"),
    start = start,
    end = end
  )
  new_object(fields, "popmod_scenario")
}

popmod_by_year <- c(year = "whole")

popmod_check_coverage <- function(coverage, argument) {
  if (!is.data.frame(coverage)) {
    coverage <- check_number(coverage, 0, 1, name = argument)
  }
  popmod_check_figure(coverage, "coverage", "proportion", argument, "step", popmod_by_year)
}

# By disease and quantity, a checked table of multipliers.
popmod_check_changes <- function(changes) {
  changes <- popmod_check_names(changes, NULL, "changes")
  Map(popmod_check_multipliers, changes, names(changes))
}

popmod_check_multipliers <- function(multipliers, target) {
  path <- paste0("changes$", target)
  named <- !is.null(names(multipliers))
  if (named && is.numeric(multipliers)) {
    multipliers <- as.list(multipliers)
  }
  if (named) {
    names(multipliers) <- sub("^fatality", "case_fatality", names(multipliers))
  }
  multipliers <- popmod_check_names(multipliers, popmod_changeable(target), path)
  check_multiplier <- function(multiplier, quantity) {
    own_path <- paste0(path, "$", quantity)
    popmod_check_figure(multiplier, "multiplier", "ratio", own_path, "step", popmod_by_year)
  }
  Map(check_multiplier, multipliers, names(multipliers))
}

popmod_changeable <- function(target) {
  if (target == "background") return(c("mortality", "disability"))
  among <- c("", "_with", "_without")
  of_disease <- outer(names(popmod_quantities), among, paste0)
  # A disease may be called "death" too.
  c(if (target == "death") "mortality", of_disease)
}

popmod_scenario_words <- function(scenario) {
  paste("The scenario", quoted(scenario$name))
}

# The scenario's tables of multipliers, each as a list of its `target`, `quantity` and `table`.
popmod_changes <- function(scenario) {
  by_target <- unname(scenario$changes)
  tables <- unlist(by_target, recursive = FALSE)
  targets <- rep(names(scenario$changes), lengths(by_target))
  changes <- Map(list, target = targets, quantity = names(tables), table = tables)
  unname(changes)
}

# The calendar years that the scenario's tables name, or NULL.
popmod_table_years <- function(scenario) {
  tables <- lapply(popmod_changes(scenario), `[[`, "table")
  years <- lapply(tables, `[[`, "year")
  years <- c(unlist(years), scenario$coverage[["year"]])
  sort(unique(years))
}
