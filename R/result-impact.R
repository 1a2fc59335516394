#' @rdname hia_impact
#' @export
hia_impact.hia_result <- function(result, by = NULL, horizon = "run", ...) {
  check_no_dots(...)
  result <- check_object(result, "hia_result", "hia_run()", groups = TRUE)
  by <- check_by(by, result, cell_keys)
  lifetime <- check_choice(horizon, c("run", "lifetime")) == "lifetime"
  gains_of <- function(member) impact_sums(member, by, lifetime)
  impact <- pool_groups(result, by, gains_of, c("value", "variance"))
  impact$se <- sqrt(impact$variance)
  impact$variance <- NULL
  if (length(result$scenarios) > 0) impact else impact[0, ]
}

# One group's gains, with their Monte Carlo variances.
impact_sums <- function(result, by, lifetime) {
  result <- for_horizon(result, lifetime)
  cells <- result_cells(result)
  bins <- reused(c("bins of gains", by), gain_bins, run_outline(result), by, lifetime)
  measures <- setdiff(impact_measures, if (lifetime) "deaths_averted")
  # The reference's own rows give the columns where there is no scenario.
  scenarios <- if (length(result$scenarios) > 0) names(result$scenarios) else "reference"
  blocks <- lapply(scenarios, function(scenario) {
    view <- scenario_view(result, scenario, cells)
    gain_rows(view, measures, bins)
  })
  join_blocks(blocks)
}

gain_bins <- function(outline, by, lifetime) {
  cells <- result_cells(outline)
  covered <- cells_covered(outline, cells, lifetime, flow = TRUE)
  bins <- count_bins(outline, cells, covered, by)
  bins$going_on <- which(!cells$last[bins$rows])
  bins$final <- which(cells$age[bins$rows] == final_age(outline$model$grid))
  bins
}

gain_rows <- function(view, measures, bins) {
  gains <- binned_gains(view, "total", bins)[measures]
  value <- do.call(cbind, gains)
  rows <- measure_rows(view$scenario, bins$labels, NA, value)
  rows$measure <- rep(measures, lengths(gains))
  is_sampled <- view$result$method == "microsim"
  rows$variance <- if (is_sampled) noise_variance(view, measures, bins) else numeric(length(value))
  rows
}

# The outcomes are linear in the arrays, so they can be read from the difference of two. Migrants, though, make a
# cohort's size depend on its survival, and then each scenario must be counted by itself.
binned_gains <- function(view, part, bins) {
  if (is.null(view$result$model$grid$migration)) {
    view$as_gain <- TRUE
    return(outcomes(view, part, bins))
  }
  reference <- scenario_view(view$result, "reference", view$cells)
  Map(`-`, outcomes(view, part, bins), outcomes(reference, part, bins))
}

# By bin, signed so that more is better. These are the measures of per_person(), but summed as they are read.
outcomes <- function(view, part, bins) {
  at_start <- stored_sums(view, part, c("person_years", "new_cases"), bins, seq_along(bins$rows))
  at_end <- stored_sums(view, part, "disabled", bins, bins$going_on, later = 1L)
  of_oldest <- stored_sums(view, part, "deaths", bins, bins$final)
  column <- function(sums, measure) sums[, which(view$stored$measure == measure), drop = FALSE]
  lived <- function(stock) (column(at_start, stock) + column(at_end, stock)) / 2
  from_events <- disability_from_events(view, "disabled_years", part)
  if (!identical(from_events, 0)) {
    from_events <- bin_sums(cbind(from_events, deparse.level = 0), view$size, bins)
  }
  years <- column(at_start, "person_years")
  list(
    life_years_gained = years,
    # Both by the same rule, or longer lives for the ill would seem to add years without disease.
    disease_free_years_gained = lived("alive") - lived("any_disease"),
    disability_free_years_gained = years - lived("disabled") - from_events,
    cases_averted = -column(at_start, "new_cases"),
    deaths_averted = column(of_oldest, "deaths") - column(of_oldest, "alive") - column(at_start, "deaths")
  )
}

# By bin, the stored columns up to the `last` measures. They are summed over the `chosen` ones among the bins' rows, or
# over the cells that come `later`.
stored_sums <- function(view, part, last, bins, chosen, later = 0L) {
  arrays <- view$result$arrays
  measures <- view$stored$measure
  columns <- seq_len(max(which(measures %in% last)))
  mixture <- stored_mixture(arrays$reference, part, columns, arrays[[view$scenario]], view$reach, view$as_gain)
  rows <- bins$rows[chosen]
  sums <- mixed_sums(mixture, view$size[rows], rows + later, bins$id[chosen], max(bins$id, 0))
  dimnames(sums) <- list(NULL, view$stored$disease[columns])
  sums
}

# Cohorts are independent, and the square of each one's half-difference estimates its variance.
noise_variance <- function(view, measures, bins) {
  keys <- list(bin = bins$id, cohort = view$cells$row[bins$rows])
  within <- reused("bins by cohort", group_by, keys, length(bins$id))
  bins$id <- within$id
  by_cohort <- binned_gains(view, "noise", bins)
  squares <- do.call(cbind, by_cohort[measures])^2
  as.vector(rowsum(squares, within$keys$bin))
}
