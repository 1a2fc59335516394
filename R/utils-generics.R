# What every kind of model provides. Economics and uncertainty know the models through these generics, and those of
# utils-draws.R, alone.

#' Numbers of people, cases and deaths
#'
#' Stocks are counted on 1 January, from the starting year to `years` later. Flows are counted over the year that
#' follows, by age and level on 1 January, so the last year has none. Everything is summed over what `by` leaves
#' out: without `"year"`, a stock is summed over the years too.
#'
#' | `measure` | | Meaning |
#' |---|---|---|
#' | `alive` | stock | People |
#' | `prevalent` | stock | People with the disease, cured or not |
#' | `any_disease` | stock | People with at least one of the diseases |
#' | `disabled` | stock | The sum of people's disability |
#' | `deaths` | flow | All who reach 105, or the population's oldest age if higher, count as dying in that year |
#' | `person_years` | flow | Years lived |
#' | `new_cases` | flow | Onsets in people without the disease, acutely fatal ones included |
#' | `mean_value`, `mean_duration` | | By level: of a continuous or compound factor, where there are people |
#' | `cured`, `new_cured` | | On request: the cured part of `prevalent` and `new_cases` |
#' | `disease_years`, `any_disease_years`, `disabled_years` | flow | On request: a stock's mean over the year's ends |
#'
#' @param result An object from [hia_run()], [popmod_run()] or [pathway_run()].
#' @param by A character vector of any of `"year"`, `"sex"`, `"age"`, `"cohort"` (the age in the starting year,
#'   negative for those born later), `"group"` (see [hia_groups]), `"level"`, `"start_level"` and `"combination"`. The
#'   last two need `detail` in [hia_run()].
#' @param measures A character vector, or `NULL` for those that are not on request.
#' @param follow_up `TRUE` for the whole lives of those alive at the start, instead of the years of the run.
#'   Newborns and migration are then left out.
#' @param ... Passed to the method; none takes more than is named.
#' @return A data frame with the columns `scenario`, those in `by`, `measure`, `disease` (`NA` where none applies)
#'   and `value`. With several risk factors, counts by level have a column `risk_factor`, and each factor's levels
#'   add up to everyone. Likewise, counts by combination give the people alive in each state of each `cluster`.
#' @examples
#' example <- hia_example("smoking")
#' result <- hia_run(example$model, example$scenarios[1], years = 5)
#' hia_counts(result, by = "year", measures = "deaths")
#' subset(hia_counts(result, by = c("year", "level"), measures = "alive"), year == 2030)
#' @export
hia_counts <- function(result, ...) {
  check_required()
  UseMethod("hia_counts")
}

#' @export
hia_counts.default <- function(result, ...) refuse_argument("result", "the result of a run", result)

#' What each scenario changes
#'
#' The difference between each scenario and the reference, signed so that a positive value is a gain.
#'
#' | `measure` | Meaning |
#' |---|---|
#' | `life_years_gained` | Person-years |
#' | `disease_free_years_gained` | Person-years without any of the model's diseases |
#' | `disability_free_years_gained` | Person-years less the years with disability |
#' | `cases_averted` | New cases of each disease; negative where longer lives bring more |
#' | `deaths_averted` | Deaths postponed to beyond the period; left out for whole lives |
#'
#' Person-years and cases are integrals over each year. Years with disability, and years free of disease, are means of
#' the counts at the year's two ends. That overstates a count that falls steeply, by about `rate^2 / 12`: 2% at a net
#' loss of 0.5 a year.
#'
#' @section Monte Carlo error:
#' `se` is the standard error from drawing exposure histories, and zero for the exact engine. It says nothing of
#' the uncertainty in the inputs. Each cohort is simulated as two independent halves, and their differences are
#' summed over the cohorts. It is therefore reliable for totals, and rough for a single cohort or year of age.
#'
#' @param result An object from [hia_run()], [popmod_run()] or [pathway_run()].
#' @param by A character vector of any of `"year"`, `"sex"`, `"age"`, `"cohort"` (the age in the starting year) and
#'   `"group"` (see [hia_groups]), or `NULL` for totals.
#' @param horizon A string: `"run"` for everyone during the years of the run, or `"lifetime"` for the remaining
#'   lives of those alive at its start, without newborns or migration.
#' @param ... Passed to the method; none takes more than is named.
#' @return A data frame with the columns `scenario`, those in `by`, `measure`, `disease` (`NA` where none applies),
#'   `value` and `se`.
#' @seealso [hia_retarget()] for another success rate or target group.
#' @examples
#' example <- hia_example("smoking")
#' result <- hia_run(example$model, example$scenarios[1], years = 10)
#' hia_impact(result)
#'
#' # Years gained by starting age
#' gains <- hia_impact(result, by = "cohort", horizon = "lifetime")
#' subset(gains, measure == "life_years_gained" & cohort %in% c(20, 40, 60))
#' @export
hia_impact <- function(result, ...) {
  check_required()
  UseMethod("hia_impact")
}

#' @export
hia_impact.default <- function(result, ...) refuse_argument("result", "the result of a run", result)

#' Life and health expectancy
#'
#' The years that someone of a given age can expect to live, in all and with each condition. Subtract the years
#' with a condition from the total to get those free of it.
#'
#' A **period** table (Sullivan's method) uses one year's deaths over each age's count on 1 January. It weighs each
#' year lived by the pooled prevalence of its two ages. It closes with `1 / -log(1 - q)` years at the population's
#' oldest age, or at the oldest age present if that is higher, but below the final age. An age without people keeps its
#' rates. The table is given for every year of the run but the last.
#'
#' A **cohort** expectancy adds up the years that those alive at the start go on to live, by the trapezoid rule up to
#' the final age, without migration. The final age is 105, or the population's oldest age if that is higher.
#'
#' @param result An object from [hia_run()] or [popmod_run()].
#' @param type A string: `"period"` or `"cohort"`.
#' @param cured `TRUE` to add the measure `with_cured`, the cured part of `with_disease`.
#' @param ... Passed to the method; none takes more than is named.
#' @return A data frame with the columns `scenario`, `year`, `sex`, `age`, `measure` (`total`, `with_disease`,
#'   `with_any_disease` or `with_disability`), `disease` (`NA` where none applies) and `value`, in years.
#' @examples
#' example <- hia_example("smoking")
#' result <- hia_run(example$model, example$scenarios[1], years = 5)
#' subset(hia_expectancy(result, "cohort"), age == 40 & measure == "total")
#' @export
hia_expectancy <- function(result, ...) {
  check_required()
  UseMethod("hia_expectancy")
}

#' @export
hia_expectancy.default <- function(result, ...) refuse_argument("result", "from hia_run() or popmod_run()", result)

named_scenarios <- function(scenarios, class = "hia_scenario") {
  scenarios <- check_objects(scenarios, class, paste0(class, "()"))
  names(scenarios) <- vapply(scenarios, `[[`, "", "name")
  twice <- names(scenarios)[duplicated(names(scenarios))]
  if (length(twice) > 0) abort("Two scenarios are called ", quoted(twice[1]), ". Give each its own name.")
  scenarios
}

check_scenario_name <- function(name) {
  if (check_string(name) == "reference") {
    abort("The name \"reference\" is taken by the run without a policy. Choose another.")
  }
}
