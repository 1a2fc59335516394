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
  covered <- cells_covered(result, cells, lifetime, flow = TRUE)
  bins <- count_bins(result, cells, covered, by)
  measures <- setdiff(impact_measures, if (lifetime) "deaths_averted")
  # The reference's own rows give the columns where there is no scenario.
  scenarios <- if (length(result$scenarios) > 0) names(result$scenarios) else "reference"
  blocks <- lapply(scenarios, function(scenario) {
    view <- scenario_view(result, scenario, cells)
    gain_rows(view, measures, bins)
  })
  join_blocks(blocks)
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

# By bin, signed so that more is better.
outcomes <- function(view, part, bins) {
  total <- function(values) bin_sums(values, view$size, bins)
  count <- function(measure) total(per_person(view, measure, part))
  years <- count("person_years")
  # Both by the same rule, or longer lives for the ill would seem to add years without disease.
  disease_free <- total(mean_over_year(view, "alive", part)) - count("any_disease_years")
  list(
    life_years_gained = years,
    disease_free_years_gained = disease_free,
    disability_free_years_gained = years - count("disabled_years"),
    cases_averted = -count("new_cases"),
    deaths_averted = -count("deaths")
  )
}

# Cohorts are independent, and the square of each one's half-difference estimates its variance.
noise_variance <- function(view, measures, bins) {
  keys <- list(bin = bins$id, cohort = view$cells$row[bins$rows])
  within <- reused("bins by cohort", group_by, keys, length(bins$id))
  by_cohort <- binned_gains(view, "noise", list(rows = bins$rows, id = within$id))
  squares <- do.call(cbind, by_cohort[measures])^2
  as.vector(rowsum(squares, within$keys$bin))
}
