# What the policies do to the risk factors.

# A plot of the share at each level, or the mean, of every risk factor by year. NULL if there is none.
exposure_by_year <- function(result) {
  if (length(result$model$grid$risk_factors) > 0) {
    plot(result, "exposure")
  }
}

exposure_figure <- function(exposure) {
  if (is.null(exposure)) {
    return(NULL)
  }
  curves <- exposure$data
  shown <- as.integer(curves$panel) <= most_panels
  plot <- plot_lines(curves[shown, ], "year", zero = FALSE) + ggplot2::labs(y = exposure$labels$y)
  note <- c(
    "Each panel has its own scale, which need not start at zero. The figures also move as the population ages.",
    if (!all(shown)) "There are more levels than are shown."
  )
  html_lines(plot, "Risk factors in the whole population", format = rounded_text, note = note)
}

# A policy's tables say little to a reader. These say what they come to, for each risk factor that it changes.
exposure_sentences <- function(exposure, scenario) {
  if (is.null(exposure)) {
    return(NULL)
  }
  curves <- exposure$data
  own <- curves[curves$scenario == scenario$name, ]
  reference <- curves[curves$scenario == "reference", ]
  own$without <- values_at(own, reference, c("year", "panel"))
  panels <- as.character(own$panel)
  sentence_of <- function(factor) {
    of_factor <- startsWith(panels, paste0(factor, ": "))
    is_mean <- panels == paste0(factor, ": mean")
    if (any(is_mean)) mean_sentence(own[is_mean, ], factor) else level_sentence(own[of_factor, ])
  }
  unlist(lapply(names(scenario$changes), sentence_of))
}

mean_sentence <- function(means, factor) {
  largest <- means[which.max(abs(means$value - means$without)), ]
  contrast_sentence(largest, paste("the mean of", in_quotes(factor)), "")
}

# The level that loses most people.
level_sentence <- function(shares) {
  largest <- shares[which.max(shares$without - shares$value), ]
  contrast_sentence(largest, paste("the share of", in_quotes(largest$panel)), "%")
}

contrast_sentence <- function(row, subject, unit) {
  difference <- abs(row$value - row$without)
  if (!isTRUE(difference > 1e-6)) {
    return(NULL)
  }
  decimals <- -last_digit(difference, NA, NA, digits = 2)
  amounts <- fixed_text(c(row$value, row$without), decimals)
  sprintf(
    "In the whole population, %s is %s%s instead of %s%s in %d, when the difference is largest.",
    subject, amounts[1], unit, amounts[2], unit, row$year
  )
}
