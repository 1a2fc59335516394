# What the scenarios gain, over time or age.

# `impact` is shaped as hia_impact(result, by) gives it. With `lower` and `upper` it gets ribbons, which `interval`
# names in the caption.
plot_impact <- function(impact, by = "year", interval = NULL) {
  impact <- with_measure_panels(impact)
  period <- if (by == "year") "per year" else "over the run"
  plot_lines(impact, by) +
    ggplot2::labs(
      title = "Gain over the reference",
      y = paste("Person-years, deaths or cases", period),
      caption = if (!is.null(interval)) paste("Ribbons:", interval)
    )
}

# A panel for each measure; those of one disease come last.
with_measure_panels <- function(impact) {
  impact$panel <- measure_title(impact$measure, impact$disease)
  impact[order(!is.na(impact$disease)), ]
}

# As in "Cases averted: copd".
measure_title <- function(measure, disease = NA) {
  hyphenated <- sub("_free_", "-free_", measure, fixed = TRUE)
  words <- capitalised(chartr("_", " ", hyphenated))
  paste0(words, ifelse(is.na(disease), "", paste0(": ", disease)))
}

plot_result_impact <- function(result, choice) {
  impact <- chosen_impact(result, choice, choice$by)
  interval <- if (result$method == "microsim") "95% Monte Carlo interval"
  plot_impact(impact, choice$by, interval) +
    ggplot2::labs(subtitle = choice_words(choice))
}

# A microsimulation's gains get `lower` and `upper`.
chosen_impact <- function(result, choice, by) {
  impact <- hia_impact(result, by = c(by, if (!is.null(choice$sex)) "sex"))
  if (!is.null(choice$measures)) {
    measures <- check_choice(choice$measures, unique(impact$measure), several = TRUE, name = "measures")
    impact <- impact[impact$measure %in% measures, ]
  }
  impact <- chosen_rows(impact, choice)
  if (result$method == "microsim") {
    margin <- stats::qnorm(0.975) * impact$se
    impact$lower <- impact$value - margin
    impact$upper <- impact$value + margin
  }
  impact
}
