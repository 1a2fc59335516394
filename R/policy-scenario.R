#' A policy
#'
#' What a policy changes, whom it reaches and when.
#'
#' @section Changes:
#' `changes` has an entry for each risk factor or disease that the policy acts on, as in
#' `list(smoking = list(prevalence = lower), ihd = list(fatality = 0.9))`.
#'
#' | Of a | Change | Takes |
#' |---|---|---|
#' | categorical or compound factor | `prevalence` | A table as in [hia_categorical()] |
#' | | `transitions` | `"net"`, `"keep_prevalence"`, `"zero"` or a table |
#' | continuous factor | `distribution` | A table as in [hia_continuous()] |
#' | | `shift` | A number to add to everyone's value, or a table with the column `shift` |
#' | | `drift`, `trend` | `"net"`, `"zero"` or a table; a number to add to the net drift |
#' | disease | `incidence`, `remission` | A multiplier of the rate, or a table with the column `ratio` |
#' | | `fatality` | Likewise, of the death rate that having the disease adds |
#' | | `acute_fatality` | Likewise, of the acutely fatal fraction; the survivors have the disease |
#' | | `added_remission` | A rate to add, after any multiplier, or a table with the column `rate` |
#'
#' A table of shifts, multipliers or rates changes nothing below its youngest age. Its oldest age's values carry on,
#' with a warning if it ends before 90: to stop at 74, add a row for `"75+"` that has no effect.
#'
#' A new `prevalence`, `distribution` or `shift` moves people once, when the policy starts or when they are born.
#' They keep their rank, so that as few as possible move, and they keep their diseases; only those of age 0 get the
#' diseases of their new exposure. From then on exposure follows the transitions, which stay those of the reference
#' unless the policy changes them too. `"net"` transitions come from the reference prevalence, so the change wears
#' off. `"keep_prevalence"` gives net transitions from the policy's own prevalence, which is thus kept up. A policy that
#' starts later applies the same moves, those from the input prevalence to the new one, to whoever is there then.
#' A lognormal factor drifts in proportion, so a shift in it grows or shrinks as its `sd` does with age.
#'
#' @section Timing:
#' Over a `phase_in` of several years, the policy reaches an equal share of people in each year, and acts on each of
#' them in full. After its `end`, transitions and disease rates are those of the reference again, and `after` says
#' what becomes of exposure. With a `lag`, exposure changes on time, but people keep the risks of their reference
#' exposure for that many years, and changed transitions, changed disease rates and the end all reach their risks
#' that much later. A duration runs from the move itself.
#'
#' @param name A string, other than `"reference"`.
#' @param changes A named list of named lists.
#' @param success A number from 0 to 1: the share of the target group that the policy reaches.
#' @param ages A numeric vector: the youngest and oldest age of the target group when the policy starts, or a
#'   sequence such as `30:64`; `NULL` for all. Those not yet born count as age 0.
#' @param sex A string, `"male"` or `"female"`; `NULL` for both.
#' @param start,end Whole numbers: the policy's first and last calendar year. `NULL` stands for the model's
#'   starting year, and for no end.
#' @param phase_in A whole number of years.
#' @param after A string: after the `end`, people `"return"` to the exposure that they would have had without the
#'   policy, or `"keep"` what they have. `NULL` means `"return"` if the policy moves people, and `"keep"` otherwise.
#' @param lag A whole number of years from a change in exposure to the change in risk.
#' @param one_year `TRUE` for the one-year scenario of DYNAMO-HIA 2: exposure changes for the first year only, and
#'   then returns to its reference path. The lifetime gain in [hia_impact()] is then comparable to a year's DALYs.
#' @return An object of class `hia_scenario`. `as.data.frame()` gives its tables, and `summary()` a data frame with
#'   a row for each change.
#' @seealso [hia_run()], [hia_retarget()], [hia_attributable()]
#' @examples
#' fewer <- data.frame(level = c("never", "former", "current"), prevalence = c(0.6, 0.3, 0.1))
#' hia_scenario("tax", list(smoking = list(prevalence = fewer)), success = 0.5, ages = c(18, 64))
#' hia_scenario("sugar levy", list(bmi = list(shift = -0.5)), start = 2028, phase_in = 3, lag = 2)
#' hia_scenario("stroke units", list(stroke = list(acute_fatality = 0.8)), end = 2034)
#' @export
hia_scenario <- function(name, changes = list(), success = 1, ages = NULL, sex = NULL, start = NULL, phase_in = 1,
                         end = NULL, after = NULL, lag = 0, one_year = FALSE) {
  check_required()
  check_scenario_name(name)
  check_names(changes, "`changes`", "the risk factors or diseases to change, as in list(bmi = list(shift = -1))")
  changes <- Map(check_change, changes, names(changes), name)
  timing <- list(
    start = if (!is.null(start)) check_number(start, 0, 9999, whole = TRUE),
    phase_in = check_number(phase_in, 1, 200, whole = TRUE),
    end = if (!is.null(end)) check_number(end, start %||% 0, 9999, whole = TRUE),
    after = if (!is.null(after)) check_choice(after, c("return", "keep")),
    lag = check_number(lag, 0, 200, whole = TRUE),
    one_year = check_flag(one_year)
  )
  check_timing(timing)
  new_object(c(list(name = name, changes = changes), check_target(success, ages, sex), timing), "hia_scenario")
}

check_timing <- function(timing) {
  if (timing$one_year && !(is.null(timing$end) && is.null(timing$after) && timing$phase_in == 1)) {
    abort("`one_year` sets the end of the policy itself. Leave out `end`, `after` and `phase_in`.")
  }
  if (!is.null(timing$after) && is.null(timing$end)) {
    abort("`after` says what follows the policy's `end`. Give that too.")
  }
}

check_target <- function(success, ages, sex) {
  sex <- if (!is.null(sex)) unique(parse_sex(sex, "`sex`"))
  list(
    success = check_number(success, 0, 1), ages = if (!is.null(ages)) check_target_ages(ages),
    sex = if (length(sex) == 1 && sex != "both") sex
  )
}

check_target_ages <- function(ages) {
  usable <- is.numeric(ages) && length(ages) > 0 && isTRUE(all(ages >= 0)) && is.finite(ages[1])
  if (!usable || is.unsorted(ages) || (length(ages) > 2 && any(diff(ages) != 1))) {
    refuse_argument("ages", "the youngest and the oldest age, as in c(30, 64), or an unbroken sequence", ages)
  }
  as.numeric(range(ages))
}

# What each kind of thing can have changed.
possible_changes <- list(
  categorical = c("prevalence", "transitions"), compound = c("prevalence", "transitions"),
  continuous = c("distribution", "shift", "drift", "trend"),
  disease = c("incidence", "fatality", "acute_fatality", "remission", "added_remission")
)

check_change <- function(change, target, scenario) {
  place <- paste(quoted(target), "in scenario", quoted(scenario))
  known <- unique(unlist(possible_changes))
  check_names(change, paste("The change of", place), paste("any of", quoted(known, "or")))
  change <- Filter(Negate(is.null), change)
  unknown <- setdiff(names(change), known)
  if (length(unknown) > 0) abort("The change of ", place, " has ", quoted(unknown), ". Use ", quoted(known, "or"), ".")
  Map(function(value, what) {
    label <- paste("The", what, "of", place)
    switch(what,
      prevalence = check_prevalence(value, label),
      transitions = if (identical(value, "keep_prevalence")) value else check_transitions(value, label),
      distribution = check_distribution(value, label),
      drift = check_drift(value, label),
      trend = check_number(value, name = "trend"),
      shift = number_or_table(value, label, c(shift = "real")),
      added_remission = number_or_table(value, label, c(rate = "rate")),
      number_or_table(value, label, c(ratio = "ratio"))
    )
  }, change, names(change))
}

# The changes, filled to the ages of a model and shaped as in its grid. Below its ages, a table changes nothing.
scenario_grid <- function(scenario, grid) {
  Map(function(change, target) {
    check_change_fits(change, target, scenario$name, grid)
    levels <- grid$risk_factors[[target]]$levels
    filled <- Map(function(value, what) {
      switch(what,
        prevalence = fill_prevalence(value, levels, grid),
        transitions = fill_transitions(value, levels, grid),
        distribution = fill_distribution(value, grid),
        drift = fill_drift(value, grid),
        trend = value,
        fill_change(value, grid, none = if (what %in% c("shift", "added_remission")) 0 else 1)
      )
    }, change, names(change))
    c(filled[names(filled) != "distribution"], filled$distribution)
  }, scenario$changes, names(scenario$changes))
}

check_change_fits <- function(change, target, scenario, grid) {
  refuse <- function(...) abort("Scenario ", quoted(scenario), " changes ", quoted(target), ...)
  factor <- grid$risk_factors[[target]]
  kind <- if (target %in% names(grid$diseases)) "disease" else factor$kind
  if (is.null(kind)) {
    refuse(
      ", which the model does not have. Use ", quoted(c(names(grid$risk_factors), names(grid$diseases)), "or"), "."
    )
  }
  wrong <- setdiff(names(change), possible_changes[[kind]])
  if (length(wrong) > 0) {
    refuse(" by ", quoted(wrong), ", which it cannot have. Use ", quoted(possible_changes[[kind]], "or"), ".")
  }
  if (isTRUE(change$trend != 0) && !identical(change$drift %||% factor$drift, "net")) {
    refuse(" by a `trend`, which is added to the net drift. Give drift = \"net\" too.")
  }
  if (!is.null(change$remission) && all(grid$diseases[[target]]$remission == 0)) {
    refuse(" by multiplying its remission, but it has none. Use `added_remission`.")
  }
  if (!is.null(change$acute_fatality) && all(grid$diseases[[target]]$fatal_fraction == 0)) {
    refuse(" by multiplying its acutely fatal fraction, but it has none. Use `fatality`.")
  }
}
