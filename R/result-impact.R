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
  bins$cohort <- cells$row[bins$rows]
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
  gains <- cell_gains(view, "total")[measures]
  value <- bin_sums(do.call(cbind, gains), bins)
  rows <- measure_rows(view$scenario, bins$labels, NA, value)
  rows$measure <- rep(measures, nrow(value) * vapply(gains, ncol, 0))
  rows$variance <- numeric(length(value))
  if (view$result$method == "microsim") {
    noise <- do.call(cbind, cell_gains(view, "noise")[measures])
    rows$variance[] <- noise_variance(noise[bins$rows, , drop = FALSE], bins)
  }
  rows
}

# The outcomes are linear in the arrays, so they can be read from the difference of two. Migrants, though, make a
# cohort's size depend on its survival, and then each scenario must be counted by itself.
cell_gains <- function(view, part) {
  if (!is.null(view$result$model$grid$migration)) {
    reference <- scenario_view(view$result, "reference", view$cells)
    difference <- function(own, without) own * view$size - without * reference$size
    return(Map(difference, outcomes(view, part), outcomes(reference, part)))
  }
  arrays <- view$result$arrays
  reached <- view$reach * view$size
  view$result$arrays$reference[[part]] <- (arrays[[view$scenario]][[part]] - arrays$reference[[part]]) * reached
  view$scenario <- "reference"
  outcomes(view, part)
}

# By cell, signed so that more is better.
outcomes <- function(view, part) {
  read <- function(measure) per_person(view, measure, part)
  years <- read("person_years")
  list(
    life_years_gained = years,
    # Both by the same rule, or longer lives for the ill would seem to add years without disease.
    disease_free_years_gained = mean_over_year(view, "alive", part) - read("any_disease_years"),
    disability_free_years_gained = years - read("disabled_years"),
    cases_averted = -read("new_cases"),
    deaths_averted = -read("deaths")
  )
}

# Cohorts are independent, and the square of each one's half-difference estimates its variance.
noise_variance <- function(noise, bins) {
  keys <- list(bin = bins$id, cohort = bins$cohort)
  within <- reused("bins by cohort", group_by, keys, length(bins$id))
  by_cohort <- rowsum(noise, within$id)
  rowsum(by_cohort^2, within$keys$bin)
}
