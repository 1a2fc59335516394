# What the scenarios gain, over time or age.

# `impact` is shaped as hia_impact(result, by) gives it. With `lower` and `upper` it gets ribbons, which `interval`
# names in the caption.
plot_impact <- function(impact, by = "year", interval = NULL) {
  measure <- capitalised(chartr("_", " ", sub("_free_", "-free_", impact$measure, fixed = TRUE)))
  impact$panel <- ifelse(is.na(impact$disease), measure, paste0(measure, ": ", impact$disease))
  impact <- impact[order(!is.na(impact$disease)), ]
  plot_lines(impact, by) +
    ggplot2::labs(
      title = "Gain over the reference",
      y = paste("Person-years, deaths or cases", if (by == "year") "per year" else "over the run"),
      caption = if (!is.null(interval)) paste("Ribbons:", interval)
    )
}

plot_result_impact <- function(result, choice) {
  impact <- hia_impact(result, by = c(choice$by, if (!is.null(choice$sex)) "sex"))
  if (!is.null(choice$measures)) {
    measures <- check_choice(choice$measures, unique(impact$measure), several = TRUE, name = "measures")
    impact <- impact[impact$measure %in% measures, ]
  }
  impact <- chosen_rows(impact, choice)
  simulated <- result$method == "microsim"
  if (simulated) {
    impact$lower <- impact$value - stats::qnorm(0.975) * impact$se
    impact$upper <- impact$value + stats::qnorm(0.975) * impact$se
  }
  plot_impact(impact, choice$by, if (simulated) "95% Monte Carlo interval") +
    ggplot2::labs(subtitle = choice_words(choice))
}
