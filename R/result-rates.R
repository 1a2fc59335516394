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

# The weights of the ages 0-4, 5-9, and so on. Eurostat (2013), Revision of the European Standard Population, and
# Ahmad and others (2001), Age standardization of rates: a new WHO standard.
standard_populations <- list(
  esp2013 = c(
    5000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000, 7000, 6500, 6000, 5500, 5000, 4000, 2500, 1500, 1000
  ),
  who = c(
    8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59, 6.04, 5.37, 4.55, 3.72, 2.96, 2.21, 1.52, 0.91, 0.44, 0.15,
    0.04, 0.005
  )
)

# A list of each band's `from`, `to` and `weight`, in order of age.
check_standard <- function(standard) {
  if (!is.data.frame(standard)) {
    weight <- standard_populations[[check_choice(standard, names(standard_populations))]]
    from <- 5 * (seq_along(weight) - 1)
    return(list(from = from, to = c(from[-1] - 1, Inf), weight = weight))
  }
  label <- "The standard population"
  check_data_frame(standard, label)
  standard <- as.data.frame(standard)
  weight <- locate_column("weight", names(standard), label, c("size", "standard", column_synonyms$size))
  names(standard)[weight[!is.na(weight)]] <- "weight"
  table <- check_table(with_band_ends(standard, label), label, c(weight = "count"), by = "age")
  if (is.null(table[["age"]])) {
    table_abort(table, " has no column `age`. Give a weight for each age band.", column = "age")
  }
  table <- table[order(table$age), ]
  list(from = table$age, to = table$age_to, weight = table$weight)
}

# A standard is often listed by the first ages of its bands, the last of which is open.
with_band_ends <- function(table, label) {
  at <- vapply(c("age", "age_from", "age_to"), locate_column, 0L, names(table), label)
  given <- at[!is.na(at)]
  if (length(given) == 1 && is.na(at[["age_to"]]) && is.numeric(table[[given]])) {
    starts <- sort(unique(table[[given]]))
    ends <- c(starts[-1] - 1, Inf)
    table$age_to <- ends[match(table[[given]], starts)]
  }
  table
}

cut_standard <- function(bands, ages, grid) {
  from <- pmax(bands$from, ceiling(ages[1]), grid$ages[1])
  to <- pmin(bands$to, floor(ages[2]))
  share <- (to - from + 1) / (bands$to - bands$from + 1)
  share[bands$to == Inf] <- 1
  kept <- from <= to & from < final_age(grid) | from == bands$from & to == bands$to
  weight <- bands$weight * share
  if (sum(weight[kept]) == 0) {
    abort("The standard population has nobody of these ages. Choose other `ages`, or another `standard`.")
  }
  list(from = from[kept], to = to[kept], weight = weight[kept])
}

# The cells within the standard's ages, in the years that still have its youngest.
standard_rows <- function(result, cells, bands) {
  covered <- cells_covered(result, cells, lifetime = FALSE, flow = TRUE)
  youngest <- bands$from[1]
  years <- unique(cells$year[covered])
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
  oldest <- min(max(bands$to), final_age(result$model$grid) - 1)
  which(covered & cells$year %in% complete & cells$age >= youngest & cells$age <= oldest)
}

rate_table <- function(members, cells, rows, bands, by, measures) {
  result <- members[[1]]
  covered <- seq_along(cells$age) %in% rows
  bins <- count_bins(result, cells, covered, by)
  band <- findInterval(cells$age[rows], bands$from)
  # Those who have their birthday during the year live half of it at the next age.
  later <- if (spreads_birthdays(result$model)) findInterval(cells$age[rows] + 1, bands$from) else band
  counts <- unique(unlist(rate_parts[measures]))
  blocks <- lapply(scenario_names(result), function(scenario) {
    people <- pooled_cells(members, scenario, cells, counts)
    size <- rate_weights(people$size)[rows]
    sums <- lapply(counts, function(count) {
      values <- people$values[[count]][rows, , drop = FALSE] * size
      at_end <- if (count %in% flow_measures) later else band
      band_sums(rbind(values, values), rep(bins$id, 2), c(band, at_end), length(bands$from))
    })
    names(sums) <- counts
    lapply(measures, function(measure) {
      rates <- standardised(sums[rate_parts[[measure]]], bands$weight)
      measure_rows(scenario, bins$labels, measure, rates)
    })
  })
  bind_rows(unlist(blocks, recursive = FALSE))
}

# A row for each band within each bin, empty ones too.
band_sums <- function(values, bin, band, bands) {
  place <- band + bands * (bin - 1)
  sums <- matrix(0, bands * max(bin), ncol(values), dimnames = list(NULL, colnames(values)))
  sums[sort(unique(place)), ] <- rowsum(values, place)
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
