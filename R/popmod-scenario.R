#' An intervention in PopMod
#'
#' A scenario multiplies hazards or disability weights, at the chosen ages, in the chosen sexes and years. Outside
#' those, everyone has the model's own values again. It starts from the same population as the reference.
#'
#' `changes` is a list by disease. For each it gives multipliers of any of `incidence`, `remission`, `case_fatality`
#' and `disability_weight`. Add `_with` or `_without`, as in `incidence_with`, to reach only those with or without the
#' other disease; multipliers that meet are multiplied. The element `background` can hold `mortality` and `disability`.
#' A multiplier is a number, or a data frame by age and sex (see [hia_tables]) with the column `multiplier`; it is 1
#' below its table's ages, and the oldest age's value holds above them. A disability weight is never raised above 1.
#'
#' With a coverage c, a multiplier m becomes 1 - c + c m for everyone. That is the average hazard if each person has a
#' chance c of being reached at any time; the covered are not followed as a group of their own.
#'
#' @param name A string other than `"reference"`.
#' @param changes A list of lists of multipliers.
#' @param coverage A number from 0 to 1, or a data frame by age and sex with the column `coverage`: the share reached.
#' @param ages `NULL` for all, or a numeric vector: the youngest and the oldest age reached, which may be `Inf`.
#'   Unlike in [hia_scenario()] these are ages in each year, so cohorts age into and out of the intervention.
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
#' @export
popmod_scenario <- function(name, changes, coverage = 1, ages = NULL, sex = NULL, start = NULL, end = NULL) {
  check_required()
  check_scenario_name(name)
  target <- check_target(1, ages, sex)
  if (!is.null(start)) start <- check_number(start, 0, 9999, whole = TRUE)
  if (!is.null(end)) end <- check_number(end, start %||% 0, 9999, whole = TRUE)
  if (!is.data.frame(coverage)) check_number(coverage, 0, 1)
  fields <- list(
    name = unname(name),
    changes = popmod_check_changes(changes),
    coverage = popmod_check_figure(coverage, "coverage", "proportion", "coverage", "step"),
    ages = target$ages %||% c(0, Inf), sex = target$sex %||% c("male", "female"), start = start, end = end
  )
  new_object(fields, "popmod_scenario")
}

# By disease and quantity, a checked table of multipliers.
popmod_check_changes <- function(changes) {
  of_disease <- paste0(rep(names(popmod_quantities), 3), rep(c("", "_with", "_without"), each = 4))
  changes <- popmod_check_names(changes, NULL, "changes")
  Map(function(multipliers, target) {
    path <- paste0("changes$", target)
    if (is.numeric(multipliers) && !is.null(names(multipliers))) multipliers <- as.list(multipliers)
    allowed <- if (target == "background") c("mortality", "disability") else of_disease
    multipliers <- popmod_check_names(multipliers, allowed, path)
    Map(function(multiplier, quantity) {
      popmod_check_figure(multiplier, "multiplier", "ratio", paste0(path, "$", quantity), "step")
    }, multipliers, names(multipliers))
  }, changes, names(changes))
}

popmod_scenario_words <- function(scenario) paste("The scenario", quoted(scenario$name))

# The model's parameters, at the ages `ages` of the projection, while the scenario is in force.
popmod_scenario_parameters <- function(scenario, model, ages) {
  grid <- model$grid
  rows <- pmin(seq_along(ages), length(grid$ages))
  fill <- function(table, none) as.vector(fill_change(table, grid, none)[rows, ])
  reached <- outer(ages >= scenario$ages[1] & ages <= scenario$ages[2], grid$sexes %in% scenario$sex, `&`)
  if (!any(reached)) warn(popmod_scenario_words(scenario), " reaches nobody in the model. Check its `ages` and `sex`.")

  parameters <- model$parameters[rows, , , drop = FALSE]
  multiplier <- array(1, dim(parameters), dimnames(parameters))
  for (target in names(scenario$changes)) {
    for (quantity in names(scenario$changes[[target]])) {
      changed <- popmod_changed_parameters(scenario, target, quantity, model)
      multiplier[, , changed] <- multiplier[, , changed] * fill(scenario$changes[[target]][[quantity]], 1)
    }
  }
  parameters <- parameters * (1 + as.vector(reached) * fill(scenario$coverage, 0) * (multiplier - 1))
  popmod_limit_parameters(parameters, scenario, list(ages = ages, sexes = grid$sexes))
}

# The names of the model's parameters that one multiplier acts on.
popmod_changed_parameters <- function(scenario, target, quantity, model) {
  targets <- c(model$diseases, "background")
  if (!target %in% targets) {
    abort(
      popmod_scenario_words(scenario), " changes ", quoted(target), ", which the model lacks. Use ",
      quoted(targets, "or"), "."
    )
  }
  role <- if (target == "background") target else c("X", "C")[match(target, targets)]
  changed <- intersect(paste0(role, ".", quantity, c("", "_with", "_without")), popmod_parameters_of(model))
  if (all(model$parameters[, , changed] == 0)) {
    warn(
      popmod_scenario_words(scenario), " multiplies the `", quantity, "` of ", quoted(target), ", but the model has ",
      "none, so that changes nothing. Give the model a value above zero."
    )
  }
  changed
}

popmod_limit_parameters <- function(parameters, scenario, grid) {
  weights <- grepl("disability", dimnames(parameters)[[3]], fixed = TRUE)
  parameters[, , weights] <- pmin(parameters[, , weights], 1)
  bad <- parameters > popmod_most_hazard
  if (any(bad)) {
    abort(
      popmod_scenario_words(scenario), " raises a hazard to ", popmod_first(parameters, bad), " a year ",
      grid_place(bad, grid), ", and the limit is ", popmod_most_hazard, ". Use a smaller multiplier."
    )
  }
  parameters
}

# Whether the scenario is in force in each of the calendar `years`, of which the run reports the first `reported`.
popmod_in_force <- function(scenario, years, reported) {
  on <- years >= (scenario$start %||% -Inf) & years <= (scenario$end %||% Inf)
  if (!any(on[seq_len(reported)])) {
    warn(
      popmod_scenario_words(scenario), " is not in force in any year of the run, ", years[1], " to ", years[reported],
      ". Give `start` and `end` as calendar years."
    )
  }
  on
}
