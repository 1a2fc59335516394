#' @rdname popmod_methods
#' @export
plot.popmod_model <- function(x, ...) {
  check_no_dots(...)
  x <- open_object(x)
  data <- as.data.frame(x)
  data <- data[!is.na(data$disease) & !startsWith(data$parameter, "disability"), ]
  data$panel <- in_order(paste0(data$disease, ": ", chartr("_", " ", sub("_with.*", "", data$parameter))))
  data$other <- in_order(ifelse(endsWith(data$parameter, "_with"), "with the other disease", "without it"))
  used <- stats::ave(data$value, data$panel, FUN = max) > 0 | startsWith(data$parameter, "incidence")
  plot_lines(data[used, ], "age", "sex", dashed = if (length(x$diseases) == 2) "other") +
    ggplot2::labs(y = "Hazard (per person-year)")
}

#' @rdname popmod_methods
#' @export
plot.popmod_scenario <- function(x, ...) {
  check_no_dots(...)
  x <- open_object(x)
  data <- as.data.frame(x)
  if (nrow(data) == 0) abort(popmod_scenario_words(x), " changes nothing, so there is nothing to plot.")
  data$change <- in_order(paste0(data$target, ": ", chartr("_", " ", data$quantity)))
  oldest <- data$age == stats::ave(data$age, data$change, FUN = max)
  data$end <- pmin(replace(data$age_to, oldest, final_age(list(ages = data$age))), x$ages[2]) + 1
  data$age <- pmax(data$age, x$ages[1])
  data <- data[data$age < data$end & data$sex %in% c(x$sex, "both"), ]
  data$sex[data$sex == "both" & length(x$sex) == 1] <- x$sex[1]
  ggplot2::ggplot(data, ggplot2::aes(.data$age, .data$multiplier, colour = in_order(.data$sex))) +
    ggplot2::geom_hline(yintercept = 1, colour = reference_colour) +
    ggplot2::geom_segment(ggplot2::aes(xend = .data$end, yend = .data$multiplier)) +
    ggplot2::facet_wrap("change") +
    scale_series(data$sex, aesthetics = "colour") +
    ggplot2::labs(x = "Age (years)", y = "Multiplier at full coverage", title = x$name) +
    theme_hia()
}

#' @rdname popmod_methods
#' @export
plot.popmod_result <- function(x, type = "prevalence", ...) {
  check_no_dots(...)
  x <- open_object(x)
  if (check_choice(type, c("prevalence", "impact")) == "impact") {
    return(plot_lines(popmod_impact_lines(x), "year") + ggplot2::labs(y = "Years gained so far"))
  }
  plot_lines(popmod_prevalence_lines(x), "year", labels = label_percent) + ggplot2::labs(y = "Share of the population")
}

popmod_prevalence_lines <- function(result) {
  data <- popmod_counts(result, c("year", "state"), "alive")
  alive <- stats::ave(data$value, data$scenario, data$year, FUN = sum)
  data$value <- data$value / alive
  diseases <- result$model$diseases
  panels <- if (length(diseases) == 1) diseases else c(paste(diseases, "only"), listed(diseases))
  data$panel <- factor(data$state, popmod_states_of(result$model)[-1], panels)
  data[data$state != "S" & alive > 0, ]
}

# Cumulative gains on each 1 January, from zero at the start.
popmod_impact_lines <- function(result) {
  if (length(result$scenarios) == 0) abort("The run has no scenario, so no impact to plot. Give popmod_run() one.")
  panels <- c(life_years_gained = "Life years", healthy_life_years_gained = "Healthy life years")
  data <- hia_impact(result, by = "year")
  data <- data[data$measure %in% names(panels), ]
  start <- data[data$year == result$model$start_year, ]
  start$value <- 0
  data$value <- stats::ave(data$value, data$scenario, data$measure, FUN = cumsum)
  data$year <- data$year + 1L
  data <- rbind(start, data)
  data$panel <- factor(data$measure, names(panels), panels)
  data
}
