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
#' @param by A character vector of any of `"year"`, `"sex"`, `"age"` and `"cohort"` (the age in the starting year),
#'   or `NULL` for totals.
#' @param horizon A string: `"run"` for everyone during the years of the run, or `"lifetime"` for the remaining
#'   lives of those alive at its start.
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
hia_impact <- function(result, ...) UseMethod("hia_impact")

#' @export
hia_impact.default <- function(result, ...) refuse_argument("result", "the result of a run", result)

#' @rdname hia_impact
#' @export
hia_impact.hia_result <- function(result, by = NULL, horizon = "run", ...) {
  check_no_dots(...)
  check_object(result, "hia_result", "hia_run()")
  by <- check_choice(by, cell_keys, several = TRUE)
  lifetime <- check_choice(horizon, c("run", "lifetime")) == "lifetime"
  cells <- result_cells(result)
  groups <- count_groups(result, cells, cells_covered(result, cells, lifetime, flow = TRUE), by)
  parts <- c("total", if (result$method == "microsim") "noise")
  outcomes_of <- function(scenario) {
    lapply(parts, outcomes, view = scenario_view(result, scenario, cells), rows = groups$rows)
  }
  reference <- outcomes_of("reference")
  measures <- setdiff(names(reference[[1]]), if (lifetime) "deaths_averted")
  # The reference's own rows give the columns where there is no scenario.
  blocks <- lapply(if (length(result$scenarios) > 0) names(result$scenarios) else "reference", function(scenario) {
    own <- outcomes_of(scenario)
    lapply(measures, function(measure) {
      gain <- Map(function(a, b) a[[measure]] - b[[measure]], own, reference)
      value <- rowsum(gain[[1]], groups$id)
      se <- if (length(gain) > 1) standard_error(gain[[2]], groups$id, cells$row[groups$rows]) else 0 * abs(value)
      c(measure_rows(scenario, groups$labels, measure, value), list(se = as.vector(se)))
    })
  })
  impact <- bind_rows(unlist(blocks, recursive = FALSE))
  if (length(result$scenarios) > 0) impact else impact[0, ]
}

# By cell, signed so that more is better.
outcomes <- function(view, part, rows) {
  count <- function(measure, read = per_person) read(view, measure, part)[rows, , drop = FALSE] * view$size[rows]
  years <- count("person_years")
  list(
    life_years_gained = years,
    # Both by the same rule, or longer lives for the ill would seem to add years without disease.
    disease_free_years_gained = count("alive", mean_over_year) - count("any_disease_years"),
    disability_free_years_gained = years - count("disabled_years"),
    cases_averted = -count("new_cases"),
    deaths_averted = -count("deaths")
  )
}

# Cohorts are independent, and the square of each one's half-difference estimates its variance.
standard_error <- function(noise, group, cohort) {
  within <- group_by(list(group = group, cohort = cohort), length(group))
  sqrt(rowsum(rowsum(noise, within$id)^2, within$keys$group))
}
