#' @rdname popmod_methods
#' @export
plot.popmod_model <- function(x, ...) {
  check_no_dots(...)
  x <- open_object(x)
  data <- as.data.frame(x)
  is_hazard <- !is.na(data$disease) & !startsWith(data$parameter, "disability")
  data <- data[is_hazard, ]
  quantity <- sub("_with.*", "", data$parameter)
  data$panel <- popmod_panels(data$disease, quantity)
  with_other <- endsWith(data$parameter, "_with")
  data$other <- ifelse(with_other, "with the other disease", "without it")
  highest <- stats::ave(data$value, data$panel, FUN = max)
  used <- highest > 0 | quantity == "incidence"
  dashed <- if (length(x$diseases) == 2) "other"
  plot_lines(data[used, ], "age", "sex", dashed = dashed) +
    ggplot2::labs(title = "The diseases' hazards", y = "Hazard (per person-year)")
}

popmod_panels <- function(target, quantity) {
  words <- chartr("_", " ", quantity)
  in_order(paste0(target, ": ", words))
}

#' @rdname popmod_methods
#' @export
plot.popmod_scenario <- function(x, ...) {
  check_no_dots(...)
  x <- open_object(x)
  data <- as.data.frame(x)
  if (nrow(data) == 0) {
    abort(popmod_scenario_words(x), " changes nothing, so there is nothing to plot.")
  }
  data$panel <- popmod_panels(data$target, data$quantity)
  data <- popmod_reached_bands(data, x)
  figure <- if (is.null(data[["year"]])) plot_popmod_by_age(data) else plot_popmod_by_year(data, x)
  figure + ggplot2::labs(y = "Multiplier at full coverage", title = paste("Scenario", quoted(x$name)))
}

# The rows of a scenario's tables, cut to whom it reaches. A band runs from `age` up to `end`.
popmod_reached_bands <- function(data, scenario) {
  oldest <- data$age == stats::ave(data$age, data$panel, FUN = max)
  data$age_to[oldest] <- final_age(list(ages = data$age))
  data$end <- pmin(data$age_to, scenario$ages[2]) + 1
  data$age <- pmax(data$age, scenario$ages[1])
  if (length(scenario$sex) == 1) {
    data$sex[data$sex == "both"] <- scenario$sex
  }
  of_sex <- data$sex %in% c(scenario$sex, "both")
  data[data$age < data$end & of_sex, ]
}

plot_popmod_by_age <- function(data) {
  data$sex <- in_order(data$sex)
  bands <- ggplot2::aes(
    .data$age, .data$multiplier,
    xend = .data$end, yend = .data$multiplier, colour = .data$sex
  )
  ggplot2::ggplot(data, bands) +
    ggplot2::geom_hline(yintercept = 1, colour = reference_colour) +
    ggplot2::geom_segment() +
    ggplot2::facet_wrap("panel") +
    scale_series(data$sex, aesthetics = "colour") +
    ggplot2::labs(x = "Age (years)") +
    theme_hia()
}

# A line for each sex and age band, from the year before anything changes to a few years after.
plot_popmod_by_year <- function(data, scenario) {
  span <- range(data$year, scenario$start, scenario$end, na.rm = TRUE)
  years <- (span[1] - 1):(span[2] + 3)
  in_force <- popmod_in_force(scenario, years)
  data$who <- paste0(data$sex, ", ", band_label(data$age, data$end - 1))
  data$year[is.na(data$year)] <- years[1]
  data <- data[order(data$year), ]
  series <- split(data, data[c("who", "panel")], drop = TRUE)
  lines <- lapply(series, function(rows) {
    departure <- year_weights(rows$year, years) %*% (rows$multiplier - 1)
    data.frame(
      panel = rows$panel[1],
      who = rows$who[1],
      year = years,
      value = 1 + in_force * departure[, 1]
    )
  })
  plot_lines(bind_rows(lines), "year", "who", zero = FALSE)
}

#' @rdname popmod_methods
#' @export
plot.popmod_result <- function(x, type = "prevalence", ...) {
  check_no_dots(...)
  x <- open_object(x)
  type <- check_choice(type, c("prevalence", "impact"))
  if (type == "impact") {
    lines <- popmod_impact_lines(x)
    plot_lines(lines, "year") +
      ggplot2::labs(title = "Gain over the reference", y = "Years gained so far")
  } else {
    lines <- popmod_prevalence_lines(x)
    plot_lines(lines, "year", labels = label_percent) +
      ggplot2::labs(title = "Prevalence", y = "Share of the population")
  }
}

popmod_prevalence_lines <- function(result) {
  data <- popmod_counts(result, c("year", "state"), "alive")
  alive <- stats::ave(data$value, data$scenario, data$year, FUN = sum)
  data$value <- data$value / alive
  panels <- result$model$diseases
  if (length(panels) == 2) {
    panels <- c(paste(panels, "only"), listed(panels))
  }
  ill <- popmod_states_of(result$model)[-1]
  data$panel <- factor(data$state, ill, panels)
  data[data$state != "S" & alive > 0, ]
}

# Cumulative gains on each 1 January, from zero at the start.
popmod_impact_lines <- function(result) {
  if (length(result$scenarios) == 0) {
    abort("The run has no scenario, so no impact to plot. Give popmod_run() one.")
  }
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
