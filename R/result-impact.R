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
  parts <- c(total = "total", noise = if (result$method == "microsim") "noise")
  outcomes_of <- function(scenario) {
    view <- scenario_view(result, scenario, cells)
    lapply(parts, outcomes, view = view, rows = bins$rows)
  }
  reference <- outcomes_of("reference")
  measures <- setdiff(names(reference$total), if (lifetime) "deaths_averted")
  # The reference's own rows give the columns where there is no scenario.
  scenarios <- if (length(result$scenarios) > 0) names(result$scenarios) else "reference"
  blocks <- lapply(scenarios, function(scenario) {
    own <- outcomes_of(scenario)
    lapply(measures, gain_rows, scenario, own, reference, bins)
  })
  bind_rows(unlist(blocks, recursive = FALSE))
}

gain_rows <- function(measure, scenario, own, reference, bins) {
  gain <- function(part) own[[part]][[measure]] - reference[[part]][[measure]]
  value <- rowsum(gain("total"), bins$id)
  variance <- if (is.null(own$noise)) value^2 * 0 else noise_variance(gain("noise"), bins)
  rows <- measure_rows(scenario, bins$labels, measure, value)
  rows$variance <- as.vector(variance)
  rows
}

# By cell, signed so that more is better.
outcomes <- function(view, part, rows) {
  size <- view$size[rows]
  count <- function(values) values[rows, , drop = FALSE] * size
  read <- function(measure) per_person(view, measure, part)
  years <- read("person_years")
  # Both by the same rule, or longer lives for the ill would seem to add years without disease.
  disease_free <- mean_over_year(view, "alive", part) - read("any_disease_years")
  list(
    life_years_gained = count(years),
    disease_free_years_gained = count(disease_free),
    disability_free_years_gained = count(years - read("disabled_years")),
    cases_averted = -count(read("new_cases")),
    deaths_averted = -count(read("deaths"))
  )
}

# Cohorts are independent, and the square of each one's half-difference estimates its variance.
noise_variance <- function(noise, bins) {
  within <- group_by(list(bin = bins$id, cohort = bins$cohort), length(bins$id))
  by_cohort <- rowsum(noise, within$id)
  rowsum(by_cohort^2, within$keys$bin)
}
