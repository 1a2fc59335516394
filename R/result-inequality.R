#' Health inequality between population groups
#'
#' How a measure of health differs between the groups of a model, for each scenario, year and sex. The groups are taken
#' in their order, most deprived first: see [hia_groups]. A group's rank is the midpoint of its cumulative share of that
#' sex's population, of all ages, on 1 January.
#'
#' | `index` | Meaning |
#' |---|---|
#' | `gap` | The last group's value minus the first's |
#' | `ratio` | The last group's value over the first's |
#' | `sii` | Slope index: the slope of the value on the rank, in a regression weighted by population |
#' | `rii` | Relative index: that line's value at rank 1 over its value at rank 0 |
#' | `concentration` | Twice the covariance of the value and the rank, over the mean value |
#' | `atkinson` | One minus the equally distributed equivalent over the mean; it ignores the groups' order |
#'
#' Where the deprived are worse off, the gap and slope are positive for an expectancy and negative for a death rate.
#' `ratio`, `rii`, `concentration` and `atkinson` are `NA` where they would divide by zero, or where any group's value
#' is negative.
#'
#' | `measure` | Meaning |
#' |---|---|
#' | `life_expectancy` | Period life expectancy at `age`, as in [hia_expectancy()] |
#' | `healthy_life_expectancy` | The part of it that is free of disability |
#' | `disease_free_life_expectancy` | The part of it that is free of the model's diseases |
#' | `mortality`, `incidence`, `prevalence` | An age-standardised rate, as in [hia_rates()] |
#' | `life_years_gained`, or another measure of [hia_impact()] | A scenario's gain, per person at the start |
#'
#' A gain is summed from the start to the end of `year`, and its ranks are those at the start. With
#' `horizon = "lifetime"` it is given once, under the starting year.
#'
#' Without births, a run has nobody of age 0 after its first year, and so no expectancy at birth.
#'
#' @param result An object from [hia_run()], of a model with groups.
#' @param measure A string from the second table.
#' @param age A whole number: the age of an expectancy. `NULL` for the population's youngest.
#' @param disease A string: the disease of `incidence`, `prevalence` or `cases_averted`.
#' @param standard,ages For a rate, as in [hia_rates()].
#' @param horizon For a gain, as in [hia_impact()].
#' @param aversion A number of at least 0: the aversion to inequality in Atkinson's index. At 1, the equally distributed
#'   equivalent is the geometric mean.
#' @param difference `TRUE` for each scenario's index minus the reference's.
#' @param ... Passed to the method; none takes more than is named.
#' @return A data frame with the columns `scenario`, `year`, `sex`, `index` and `value`.
#' @seealso [hia_inequality.hia_uncertainty()] for intervals.
#'   [plot.hia_result()] for the slope index's line and the gap over time.
#' @examples
#' example <- hia_example("deprivation")
#' result <- hia_run(example$model, example$scenarios[1], years = 2, follow_up = FALSE)
#' subset(hia_inequality(result), index == "sii")
#' subset(hia_inequality(result, "incidence", disease = "copd"), index == "rii")
#' @name hia_inequality
NULL

#' @rdname hia_inequality
#' @export
hia_inequality.hia_result <- function(result, measure = "life_expectancy", age = NULL, disease = NULL, standard = NULL,
                                      ages = NULL, horizon = NULL, aversion = 1, difference = FALSE, ...) {
  check_no_dots(...)
  result <- open_object(result)
  check_number(aversion, min = 0)
  options <- list(age = age, disease = disease, standard = standard, ages = ages, horizon = horizon)
  health <- group_health(result, measure, options)
  indices <- inequality_table(health, aversion)
  if (check_flag(difference)) minus_reference_index(indices, measure) else indices
}

inequality_table <- function(health, aversion) {
  keys <- c("scenario", "year", "sex")
  comparison <- group_ids(health, keys)
  rows <- split(seq_along(comparison), comparison)
  values <- sapply(rows, function(at) inequality_indices(health$value[at], health$share[at], aversion))
  first <- rep(unique(comparison), each = nrow(values))
  data.frame(
    health[first, keys],
    index = rownames(values),
    value = as.vector(values),
    row.names = NULL
  )
}

# The midpoint of each group's range in the cumulative population.
group_ranks <- function(share) cumsum(share) - share / 2

# `value` and `share` are by group, in order; the shares add up to 1.
inequality_indices <- function(value, share, aversion) {
  ends <- value[c(1, length(value))]
  mean <- sum(share * value)
  # The ranks have a mean of one half.
  centred <- group_ranks(share) - 0.5
  covariance <- sum(share * centred * value)
  slope <- covariance / sum(share * centred^2)
  indices <- c(
    gap = ends[2] - ends[1],
    ratio = ends[2] / ends[1],
    sii = slope,
    rii = (mean + slope / 2) / (mean - slope / 2),
    concentration = 2 * covariance / mean,
    atkinson = 1 - equal_equivalent(pmax(value, 0), share, aversion) / mean
  )
  if (any(value < 0)) {
    indices[c("ratio", "rii", "concentration", "atkinson")] <- NA
  }
  replace(indices, !is.finite(indices), NA)
}
