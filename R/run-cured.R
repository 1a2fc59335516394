# The cured part of new cases. Within a cell it is the same share for everyone, so the core need not count it.

new_cured <- function(view, part) {
  model <- view$result$model
  grid <- model$grid
  curable <- which(vapply(grid$diseases, is_curable, NA))
  cases <- per_person(view, "new_cases", part)[, curable, drop = FALSE]
  stratum <- pmin(view$cells$age, max(grid$ages)) - grid$ages[1] + 1 + length(grid$ages) * (view$cells$sex - 1)
  scenario <- view$result$scenarios[[view$scenario]]
  for (i in seq_along(curable)) {
    d <- curable[i]
    fatal <- model$parameters$baseline_fatal_incidence[stratum, d]
    fatal <- ifelse(fatal > 0, fatal / (fatal + model$parameters$baseline_incidence[stratum, d]), 0)
    survivors <- cases[, i] * (1 - fatal)
    if (!is.null(scenario$changes[[names(d)]]$acute_fatality)) {
      ratio <- scenario_grid(scenario, grid)[[names(d)]]$acute_fatality[stratum]
      survivors <- survivors + cases_under_policy(view, part)[, d] * (fatal - pmin(fatal * ratio, 1))
    }
    cases[, i] <- survivors * grid$diseases[[d]]$cured_fraction[stratum]
  }
  cases
}

# The new cases in those whose rates the policy changes in that year. The others have the cases of the reference.
cases_under_policy <- function(view, part) {
  scenario <- view$result$scenarios[[view$scenario]]
  period <- policy_period(scenario, view$result$model)
  year <- view$cells$year - scenario$lag
  phases <- pmin(year, period$start + scenario$phase_in - 1) - period$start + 1
  others <- 1 - view$reach * phases / scenario$phase_in
  reference <- per_person(scenario_view(view$result, "reference", view$cells), "new_cases", part)
  (per_person(view, "new_cases", part) - others * reference) * (year >= period$start & year <= period$end)
}
