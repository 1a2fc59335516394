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
    fatal <- ifelse(events > 0, fatal_events / events, 0) * trend_in_fatal_fraction(view, names(d))
    survivors <- cases[, i] * (1 - pmin(fatal, 1)) + spared_by_policy(view, part, d, pmin(fatal, 1))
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
  scenario$changes <- scenario$changes[intersect(c(names(d), "death"), names(scenario$changes))]
  if (length(scenario$changes) == 0 || all(fatal == 0)) {
    return(0)
  }
  steps <- suppressWarnings(policy_steps(scenario, model, schedule_years(scenario, model)))
  rates <- on_fatal_fraction(rate_schedules(steps, model$grid), names(d))
  delays <- lag_shares(scenario)
  windows <- policy_windows(result$scenarios[[view$scenario]], model, result$cohorts)
  begun <- 0
  spared <- 0
  for (window in windows) {
    ratios <- lapply(rates, function(rate) felt_rate(rate, window, delays, view$cells, model)$values)
    spared <- spared + fatal - pmin(fatal * Reduce(`*`, ratios, 1), 1)
    begun <- begun + (view$cells$time >= window$start[view$cells$row] + which(delays > 0)[1] - 1)
  }
  reference <- per_person(scenario_view(result, "reference", view$cells), "new_cases", part)[, d]
  others <- 1 - view$reach * begun / length(windows)
  cases <- per_person(view, "new_cases", part)[, d] - others * reference
  cases * spared / pmax(begun, 1)
}
