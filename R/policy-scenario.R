#' A policy
#'
#' What a policy changes, whom it reaches and when.
#'
#' @section Changes:
#' `changes` has an entry for each risk factor or disease that the policy acts on, and for `death`, as in
#' `list(bmi = list(shift = -3, above = 30), ihd = list(fatality = 0.9))`. The changes of one entry are applied in the
#' order of this table.
#'
#' | Of a | Change | Takes |
#' |---|---|---|
#' | categorical or compound factor | `prevalence` | A table as in [hia_categorical()] |
#' | | `move` | A table of `from`, `to` and `share`, the share of the first level that moves to the second |
#' | | `transitions` | `"net"`, `"keep_prevalence"`, `"zero"`, or a table that replaces all the model's moves |
#' | | `transition_ratio` | A table of `from`, `to` and `ratio`, a multiplier of that yearly probability |
#' | continuous factor | `distribution` | A table as in [hia_continuous()] |
#' | | `scale`, `shift` | A number to multiply each value by, and one to add to it |
#' | | `floor`, `cap` | A number that lower values are raised to, and one that higher values are lowered to |
#' | | `above`, `below` | A number: the changes before it apply only to values over it, or under it |
#' | | `drift`, `trend` | `"net"`, `"zero"` or a table; a number to add to the net drift |
#' | disease | `incidence`, `remission` | A multiplier of the rate |
#' | | `fatality` | A multiplier of the death rate that having the disease adds |
#' | | `acute_fatality` | A multiplier of the acutely fatal fraction, up to 1; the survivors have the disease |
#' | | `added_remission` | A rate to add |
#' | `death` | `mortality` | A multiplier of other-cause mortality, and of each `fatality` and `acute_fatality` |
#'
#' Each number may be a table by `age` and `sex` (see [hia_tables]). Its column is `ratio` for a multiplier, `rate` for
#' `added_remission`, and otherwise has the change's name. With `lower` and `upper`, or `se`, it is drawn in
#' [hia_uncertainty()]. Such a table, and one of moves or ratios, changes nothing below its youngest age. Its oldest
#' age's values carry on, with a warning if it ends before 90: to stop at 74, add a row for `"75+"` that has no effect.
#'
#' Any table may have a column `year`. Values are interpolated in a straight line, nothing changes before the first
#' year, and the last year's values carry on.
#'
#' A `prevalence` or `distribution` is read as the model's own was, with the same interpolation. A skewness or trend
#' that the policy leaves out stays the model's. People keep their rank, so that as few as possible move. For levels
#' that is their rank in the model's order of levels, which can turn smokers into never-smokers:
#' `print(scenario, model)` lists the moves, and `move` names them instead. Whoever is there in a later year gets the
#' same moves, those from the input prevalence to the new one.
#'
#' `above` and `below` go by the value that a person would have without the policy. A value equal to either is left
#' alone. A simulated person stands for a range of values. Where a threshold falls within it, the policy reaches that
#' share of the person, who is still counted in the class of their own value.
#'
#' If `above` and `below` limit all that a policy changes, a cost per `"treated"` is paid only for those whom they
#' choose. That share comes from the factor's distribution at each age, with the reference's drift and trends. It is
#' exact in the first year; later it leaves out selective mortality and a `tracking` below 1. With `hold`, later rises
#' in a cohort's share are paid for too. The cost of a `move` is paid for everyone reached, whatever their level.
#'
#' @section Whether a change in exposure lasts:
#' With `hold = FALSE`, people are moved once, when the policy first reaches them. Their exposure then follows the
#' transitions or drift, so the effect can fade. `"net"` transitions come from the reference prevalence, and
#' `"keep_prevalence"` gives net transitions from the policy's own, which is thus kept up. A lognormal factor drifts in
#' proportion, so a shift in it grows or shrinks as its `sd` does with age.
#'
#' With `hold = TRUE`, a person's exposure in every year of the policy is what it would have been, with that year's
#' change applied. A held move picks the same people year after year, as far as its shares allow. A table by `year`
#' implies `hold`, for all the policy's changes.
#'
#' People keep their diseases when they move. Only those of age 0 get the diseases of their new exposure. Changes to
#' transitions, drift and rates apply in every year of the policy, with or without `hold`.
#'
#' @section Target:
#' With `target = "cohort"`, the policy reaches those who are of its `ages` when it starts, and follows them as they
#' age. Those not yet born count as age 0.
#'
#' With `target = "age"`, it acts on people while they are of those ages, as a screening programme does. A held change
#' stops when they grow too old. A one-off move is made when they come of age, and is not undone when they grow too old.
#'
#' @section Timing:
#' Over a `phase_in` of several years, the policy reaches an equal share of people in each year, and acts on each of
#' them in full. After its `end`, transitions and rates are those of the reference again, and `after` says what becomes
#' of exposure.
#'
#' With a `lag` of one number, exposure changes on time, but people keep the risks of their reference exposure for that
#' many years. Changed transitions, changed rates, each later change and the end all reach their risks that much later.
#' So do coming of age and growing too old for a target of current age. A duration runs from the move itself. The
#' ages in a table of rates are those at which the rate is changed, whatever the lag.
#'
#' A `lag` of several numbers spreads this over years. They are the shares of the effect that arrive in the year of a
#' change, in the next, and so on, and act on the logarithm of the risk. Changed transitions are the exception: the
#' transitions that risks follow change by those shares. The US EPA's lag for air pollution is
#' `c(0.3, rep(0.5 / 4, 4), rep(0.2 / 15, 15))`.
#'
#' @param name A string, other than `"reference"`.
#' @param changes A named list of named lists.
#' @param success A number from 0 to 1: the share of the target group that the policy reaches. To let it differ
#'   by population group, give a data frame with the columns `group` and `success`, or a vector named by group.
#' @param ages A numeric vector: the youngest and oldest age of the target group, or a sequence such as `30:64`;
#'   `NULL` for all.
#' @param sex A string, `"male"` or `"female"`; `NULL` for both.
#' @param start,end Whole numbers: the policy's first and last calendar year. `NULL` stands for the model's
#'   starting year, and for no end. A policy with nothing but tables by year starts in their first year.
#' @param phase_in A whole number of years.
#' @param after A string: after the `end`, people `"return"` to the exposure that they would have had without the
#'   policy, or `"keep"` what they have. `NULL` means `"return"` if the policy moves people, and `"keep"` otherwise.
#' @param lag A whole number of years from a change to its effect on risks, or a numeric vector of shares that add up
#'   to 1.
#' @param one_year `TRUE` for the one-year scenario of DYNAMO-HIA 2: exposure changes for the first year only, and
#'   then returns to its reference path. The lifetime gain in [hia_impact()] is then comparable to a year's DALYs.
#' @param hold `TRUE` to apply a change in exposure in every year of the policy, and `FALSE` to move people once.
#' @param target A string: `"cohort"` or `"age"`.
#' @param groups A character vector: the [population groups][hia_groups] that the policy reaches; `NULL` for all. For
#'   another effect in each, give a change's table a column `group`.
#' @return An object of class `hia_scenario`. `print()` says it in sentences, which [format.hia_scenario()] returns.
#'   `as.data.frame()` gives its tables, and `summary()` a data frame with a row for each change.
#' @seealso `vignette("policies")`, [plot.hia_scenario()], [hia_run()], [hia_retarget()], [hia_attributable()]
#' @examples
#' quit <- data.frame(from = "current", to = "former", share = 0.1)
#' hia_scenario("tax", list(smoking = list(move = quit)), hold = TRUE)
#' hia_scenario(
#'   "weight loss", list(bmi = list(shift = -3, above = 30)), success = 0.2, ages = c(18, 64)
#' )
#' hia_scenario("screening", list(cancer = list(fatality = 0.8)), ages = c(60, 69), target = "age")
#' hia_scenario(
#'   "clean air", list(death = list(mortality = 0.98)), start = 2028, lag = c(0.5, 0.3, 0.2)
#' )
#' @export
hia_scenario <- function(name, changes = list(), success = 1, ages = NULL, sex = NULL, start = NULL, phase_in = 1,
                         end = NULL, after = NULL, lag = 0, one_year = FALSE, hold = FALSE, target = "cohort",
                         groups = NULL) {
  check_required()
  check_scenario_name(name)
  check_names(changes, "`changes`", "the risk factors or diseases to change, as in list(bmi = list(shift = -1))")
  what <- list(name = name, changes = Map(check_change, changes, names(changes), name))
  timing <- check_timing(start, phase_in, end, after, lag, one_year)
  whom <- check_target(success, ages, sex)
  how <- list(hold = check_hold(hold, what), target = check_choice(target, c("cohort", "age")))
  how$groups <- check_target_groups(groups)
  scenario <- new_object(c(what, whom, timing, how), "hia_scenario")
  with_success_name(scenario, success)
}

# A table by year implies `hold`.
check_hold <- function(hold, scenario) {
  years <- lapply(change_tables(scenario), table_years)
  hold <- check_flag(hold) || any(lengths(years) > 0)
  keeps <- function(change) identical(change$transitions, "keep_prevalence")
  if (hold && any(vapply(scenario$changes, keeps, NA))) {
    abort(
      "Scenario ", quoted(scenario$name), " would keep its prevalence up twice: by transitions = \"keep_prevalence\", ",
      "and by `hold` or a table by year. Leave out the transitions."
    )
  }
  hold
}

#' @export
from_format_1.hia_scenario <- function(x) {
  x$hold <- FALSE
  x$target <- "cohort"
  x
}
