#' Age-standardised rates
#'
#' The rates that a standard population would have, so that years, scenarios and groups can be compared whatever their
#' ages. This is direct standardisation: the rate in each of the standard's age bands, weighted by the band's share.
#'
#' | `measure` | Meaning |
#' |---|---|
#' | `mortality` | Deaths per person-year |
#' | `incidence` | New cases per person-year without the disease |
#' | `prevalence` | The proportion with the disease on 1 January |
#'
#' Multiply by 100,000 for the usual unit. The standard is cut to `ages` and to the population's youngest age, and a
#' band that is cut keeps that share of its weight. Bands older than anyone in the model take the oldest band's rate.
#'
#' Without births, the youngest ages are empty after the first year. Years that lack any of the ages asked for are left
#' out, with a message. The final age, at which everyone is counted as dying, is not used.
#'
#' @param result An object from [hia_run()].
#' @param standard `"esp2013"` for the European Standard Population of 2013, in five-year bands up to 90+; `"who"` for
#'   the WHO World Standard of 2000-2025, up to 100+; or a data frame with the columns `age` (bands, or their first
#'   ages) and `weight`, in any unit.
#' @param by A character vector of any of `"year"`, `"sex"` and `"group"`. People are pooled over what it leaves out.
#' @param measures A character vector, or `NULL` for all.
#' @param ages A numeric vector: the youngest and oldest age, such as `c(0, 74)` for premature mortality; `NULL` for
#'   all.
#' @return A data frame with the columns `scenario`, those in `by`, `measure`, `disease` (`NA` where none applies) and
#'   `value`.
#' @seealso [hia_inequality()]
#' @examples
#' example <- hia_example("smoking")
#' result <- hia_run(example$model, example$scenarios[1], years = 3, follow_up = FALSE)
#' hia_rates(result, measures = "mortality")
#' hia_rates(result, "who", by = "year", measures = "incidence", ages = c(30, 69))
#' @export
hia_rates <- function(result, standard = "esp2013", by = c("year", "sex"), measures = NULL, ages = NULL) {
  check_required()
  result <- check_object(result, "hia_result", "hia_run()", groups = TRUE)
  by <- check_by(by, result, c("year", "sex"))
  measures <- check_choice(measures %||% names(rate_parts), names(rate_parts), several = TRUE, name = "measures")
  ages <- if (is.null(ages)) c(0, Inf) else check_target_ages(ages)
  bands <- cut_standard(check_standard(standard), ages, result$model$grid)
  members <- group_members(result)
  cells <- result_cells(members[[1]])
  rows <- standard_rows(members[[1]], cells, bands)
  rates_of <- function(members) rate_table(members, cells, rows, bands, by, measures)
  if (!"group" %in% by) {
    return(rates_of(members))
  }
  tables <- lapply(members, function(member) rates_of(list(member)))
  beside_groups(tables, by)
}

# Each rate's numerator, and its denominator: the first count less the second.
rate_parts <- list(
  mortality = c("deaths", "person_years"),
  incidence = c("new_cases", "person_years", "disease_years"),
  prevalence = c("prevalent", "alive")
)

# The cells within the standard's ages, in the years that still have its youngest.
standard_rows <- function(result, cells, bands) {
  covered <- cells_covered(result, cells, lifetime = FALSE, flow = TRUE)
  youngest <- bands$from[1]
  years <- unique(cells$year[covered])
  oldest <- min(max(bands$to), final_age(result$model$grid) - 1)
  # With spread birthdays, those a year younger reach that age during the year.
  reaching <- youngest - spreads_birthdays(result$model)
  covered <- covered & cells$age >= reaching & cells$age <= oldest
  complete <- unique(cells$year[covered & cells$age == youngest])
  if (length(complete) == 0) {
    abort("Nobody in this run is ", youngest, " years old. Choose other `ages`, or another `standard`.")
  }
  if (length(complete) < length(years)) {
    inform(
      "Nobody is ", youngest, " years old in ", number_runs(sort(setdiff(years, complete))),
      ", so there is no standardised rate then. Give the population `births`, or choose older `ages`."
    )
  }
  which(covered & cells$year %in% complete)
}

rate_table <- function(members, cells, rows, bands, by, measures) {
  result <- members[[1]]
  covered <- seq_along(cells$age) %in% rows
  bins <- count_bins(result, cells, covered, by)
  bins$bands <- length(bands$from)
  # The band of each cell at the start and at the end of its year. With spread birthdays, the two may differ.
  bins$band <- band_of(cells$age[rows], bands)
  bins$later_band <- band_of(cells$age[rows] + spreads_birthdays(result$model), bands)
  counts <- unique(unlist(rate_parts[measures]))
  blocks <- lapply(scenario_names(result), function(scenario) {
    people <- pooled_cells(members, scenario, cells, counts)
    sums <- sapply(counts, band_sums, people, bins, simplify = FALSE)
    lapply(measures, function(measure) {
      rates <- standardised(sums[rate_parts[[measure]]], bands$weight)
      measure_rows(scenario, bins$labels, measure, rates)
    })
  })
  bind_rows(unlist(blocks, recursive = FALSE))
}

# NA outside the standard's ages.
band_of <- function(age, bands) {
  band <- findInterval(age, bands$from)
  replace(band, band == 0 | age > max(bands$to), NA)
}

# A row for each band within each bin, empty ones too. Half of a flow goes to each of its two bands.
band_sums <- function(count, people, bins) {
  values <- people$values[[count]] * rate_weights(people$size)
  halves <- values[rep(bins$rows, 2), , drop = FALSE] / 2
  later <- if (count %in% flow_measures) bins$later_band else bins$band
  place <- c(bins$band, later) + bins$bands * (bins$id - 1)
  inside <- !is.na(place)
  filled <- sort(unique(place))
  sums <- matrix(0, bins$bands * max(bins$id), ncol(values))
  sums[filled, ] <- rowsum(halves[inside, , drop = FALSE], place[inside])
  colnames(sums) <- colnames(values)
  sums
}

# `parts` are as in `rate_parts`. A band without people takes the rate of the band before it.
standardised <- function(parts, weight) {
  people <- parts[[2]][, 1]
  at_risk <- people - if (length(parts) > 2) parts[[3]] else 0
  rates <- parts[[1]] / at_risk
  rates[!is.finite(rates)] <- 0
  row <- seq_along(people)
  bin <- (row - 1) %/% length(weight)
  is_first <- !duplicated(bin)
  inhabited <- cummax(row * (people > 0 | is_first))
  rowsum(rates[inhabited, , drop = FALSE] * weight / sum(weight), bin)
}
