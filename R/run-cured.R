# The cured part of new cases. Within a cell it is the same share for everyone, so the core need not count it.

new_cured <- function(view, part) {
  model <- with_yearly_rates(view$result$model)
  diseases <- model$grid$diseases
  curable <- which(vapply(diseases, is_curable, NA))
  cases <- per_person(view, "new_cases", part)[, curable, drop = FALSE]
  stratum <- cell_strata(view$cells, model$grid)
  for (i in seq_along(curable)) {
    d <- curable[i]
    fatal_events <- model$parameters$baseline_fatal_incidence[stratum, d]
    events <- fatal_events + model$parameters$baseline_incidence[stratum, d]
    estimated <- ifelse(events > 0, fatal_events / events, 0)
    trend <- trend_in_fatal_fraction(view, names(d))
    fatal <- pmin(estimated * trend, 1)
    survivors <- cases[, i] * (1 - fatal) + spared_by_policy(view, part, d, fatal)
    cases[, i] <- survivors * diseases[[d]]$cured_fraction[stratum]
  }
  cases
}

# Those of the `rates` that multiply the acutely fatal fraction of a disease.
on_fatal_fraction <- function(rates, disease) {
  causes <- unlist(lapply(rates, by_cause, disease), recursive = FALSE)
  Filter(function(cause) cause$rate == "acute_fatality" && cause$disease == disease, causes)
}

# By cell: what the reference's trends multiply the acutely fatal fraction of a disease by.
trend_in_fatal_fraction <- function(view, disease) {
  model <- view$result$model
  grid <- model$grid
  trends <- c(grid$trends, birth_year_trend(model))
  stratum <- cell_strata(view$cells, grid)
  ratio <- 1
  for (trend in on_fatal_fraction(trends, disease)) {
    values <- matrix(trend$values, length(grid$size))
    year <- pmin(view$cells$year - model$start_year + 1, ncol(values))
    ratio <- ratio * values[cbind(stratum, year)]
  }
  ratio
}

# By cell: the new cases of disease `d` who would have died at once but for the policy. Until the policy's effects
# reach a stage, that stage has the cases of the reference. The other stages are taken to have equally many.
spared_by_policy <- function(view, part, d, fatal) {
  result <- view$result
  model <- result$model
  scenario <- result$scenarios[[view$scenario]]
  disease <- names(d)
  relevant <- names(scenario$changes) %in% c(disease, "death")
  scenario$changes <- scenario$changes[relevant]
  if (length(scenario$changes) == 0 || all(fatal == 0)) {
    return(0)
  }
  years <- schedule_years(scenario, model)
  # The run has given its warnings.
  steps <- suppressWarnings(policy_steps(scenario, model, years))
  rates <- on_fatal_fraction(rate_schedules(steps, model$grid), disease)
  delays <- lag_shares(scenario)
  windows <- policy_windows(result$scenarios[[view$scenario]], model, result$cohorts)
  begun <- 0
  spared <- 0
  for (window in windows) {
    ratios <- lapply(rates, function(rate) felt_rate(rate, window, delays, view$cells, model)$values)
    spared <- spared + fatal - pmin(fatal * Reduce(`*`, ratios, 1), 1)
    begun <- begun + (view$cells$time >= window$start[view$cells$row] + shortest_lag(scenario))
  }
  reference <- per_person(scenario_view(result, "reference", view$cells), "new_cases", part)[, d]
  others <- 1 - view$reach * begun / length(windows)
  cases <- per_person(view, "new_cases", part)[, d] - others * reference
  cases * spared / pmax(begun, 1)
}
