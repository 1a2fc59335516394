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
  grid <- with_yearly_rates(model)$grid
  trends <- rate_trends(model)
  target <- function(rates, rate, disease = NULL) {
    is_own <- function(trend) trend$rate == rate && identical(trend$disease, disease)
    with_trends(rates, Filter(is_own, trends))
  }
  incidence <- lapply(grid$diseases, `[[`, "incidence")
  list(
    mortality = target(grid$mortality, "mortality"),
    incidence = lapply(names(incidence), function(name) target(incidence[[name]], "incidence", name))
  )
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
