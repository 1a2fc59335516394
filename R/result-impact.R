#' @rdname hia_impact
#' @export
hia_impact.hia_result <- function(result, by = NULL, horizon = "run", ...) {
  check_no_dots(...)
  result <- check_object(result, "hia_result", "hia_run()")
  by <- check_choice(by, cell_keys, several = TRUE)
  lifetime <- check_choice(horizon, c("run", "lifetime")) == "lifetime"
  result <- for_horizon(result, lifetime)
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
