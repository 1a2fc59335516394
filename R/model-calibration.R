# With calibrate = "yearly", the core finds the baseline rates again in each year. These are its targets.

calibrates_yearly <- function(model) identical(model$inputs$calibrate, "yearly")

check_calibration <- function(model) {
  trends <- vapply(model$inputs$trends, `[[`, "", "on")
  if (calibrates_yearly(model) && "other_mortality" %in% trends) {
    abort(
      "With calibrate = \"yearly\", other-cause mortality is what the diseases leave of the total, so it cannot have ",
      "a trend of its own. Give a trend on \"mortality\"."
    )
  }
}

# The reference's `mortality`, and its `incidence` of each disease, as matrices [stratum, year from the start].
calibration_targets <- function(model) {
  if (!calibrates_yearly(model)) {
    return(NULL)
  }
  diseases <- with_yearly_rates(model)$grid$diseases
  trends <- rate_trends(model)
  incidence_of <- function(name) with_trends(diseases[[name]]$incidence, trends_of(trends, "incidence", name))
  list(mortality = mortality_targets(model), incidence = lapply(names(diseases), incidence_of))
}

mortality_targets <- function(model) {
  mortality <- with_yearly_rates(model)$grid$mortality
  with_trends(mortality, trends_of(rate_trends(model), "mortality"))
}

trends_of <- function(trends, rate, disease = NULL) {
  Filter(function(trend) trend$rate == rate && identical(trend$disease, disease), trends)
}

with_trends <- function(rates, trends) {
  ratios <- lapply(trends, function(trend) matrix(trend$values, length(rates)))
  years <- max(1, vapply(ratios, ncol, 0))
  rates <- matrix(rates, length(rates), years)
  for (ratio in ratios) {
    rates <- rates * ratio[, pmin(seq_len(years), ncol(ratio)), drop = FALSE]
  }
  rates
}
