# Other-cause mortality cannot fall below zero, so a yearly calibration can miss its target.
warn_of_missed_mortality <- function(result) {
  if (!calibrates_yearly(result$model)) {
    return(invisible())
  }
  targets <- mortality_targets(result$model)
  grid <- result$model$grid
  cells <- result_cells(result)
  view <- scenario_view(result, "reference", cells)
  alive <- per_person(view, "alive")[, 1]
  deaths <- per_person(view, "deaths")[, 1]
  stratum <- cell_strata(cells, grid)
  year <- pmin(cells$year - result$model$start_year + 1, ncol(targets))
  wanted <- alive * -expm1(-targets[cbind(stratum, year)])
  # A miss among the very few who reach the highest ages changes no total.
  missed <- abs(deaths - wanted) > 0.01 * wanted + 1e-6 & cells$age < final_age(grid) & view$size > 0
  if (any(missed)) {
    largest <- max(abs(deaths[missed] / wanted[missed] - 1))
    first <- min(cells$year[missed])
    after_run <- first >= result$model$start_year + result$years
    warn(
      "The reference misses its mortality by up to ", label_percent(signif(largest, 2)),
      " at ", strata_words(grid, sort(unique(stratum[missed]))), ", from ", first, " on. The ",
      "diseases leave no room there for other causes. Give their incidence and excess mortality trends as well, or ",
      "let the trend in mortality stop sooner.",
      if (after_run) " The run's own years are right: this affects only cohort expectancies and lifetime results."
    )
  }
}
