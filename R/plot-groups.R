# Who gains, and how unequal health is between population groups.

plot_group_gains <- function(result, choice) {
  choice$measures <- choice$measures %||% if (is.null(choice$diseases)) "life_years_gained" else "cases_averted"
  gains <- chosen_impact(result, choice, "group")
  people <- vapply(result$groups, starting_people, 0, choice$sex)
  amounts <- intersect(c("value", "se", "lower", "upper"), names(gains))
  gains[amounts] <- 1000 * gains[amounts] / people[gains$group]
  interval <- if (result$method == "microsim") "95% Monte Carlo interval"
  plot_group_bars(gains[people[gains$group] > 0, ], interval) +
    ggplot2::labs(y = "Per 1,000 people at the start", subtitle = choice_words(choice))
}

starting_people <- function(result, sex) {
  grid <- result$model$grid
  sum(grid$size[, grid$sexes %in% (sex %||% grid$sexes)])
}

# `gains` is shaped as hia_impact(result, "group") gives it. `interval` names its `lower` and `upper`, if it has them.
plot_group_bars <- function(gains, interval = NULL) {
  gains <- with_measure_panels(gains)
  labels <- c("scenario", "group", "panel")
  gains[labels] <- lapply(gains[labels], in_order)
  side_by_side <- ggplot2::position_dodge(0.8)
  limits <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
  ggplot2::ggplot(gains, ggplot2::aes(.data$group, .data$value, fill = .data$scenario)) +
    ggplot2::geom_col(position = side_by_side, width = 0.75) +
    (if (!is.null(interval)) ggplot2::geom_linerange(limits, position = side_by_side)) +
    ggplot2::facet_wrap("panel", scales = "free_y") +
    ggplot2::scale_x_discrete("Group", guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::scale_y_continuous(labels = label_number) +
    scale_series(gains$scenario, aesthetics = "fill") +
    ggplot2::labs(
      title = "Gain over the reference during the run, by group",
      caption = if (!is.null(interval)) paste("Lines:", interval)
    ) +
    theme_hia()
}

# The groups' `values` of the chosen measure, with the `title` and `unit` that describe them.
chosen_health <- function(result, choice) {
  measure <- check_string(choice$measures %||% "life_expectancy", name = "measures")
  kind <- measure_kind(measure)
  options <- list(disease = choice$diseases)
  if (kind == "expectancy") {
    options$age <- max(ceiling(choice$ages[1] %||% 0), result$model$grid$ages[1])
  } else {
    options$ages <- choice$ages
  }
  values <- chosen_rows(group_health(result, measure, options), choice[c("sex", "year")])
  values$value <- values$value * c(expectancy = 1, rate = 1e5, gain = 1000)[[kind]]
  values$panel <- capitalised(values$sex)
  title <- measure_title(measure, choice$diseases %||% NA)
  list(
    values = values,
    title = if (kind == "expectancy") paste(title, "at age", options[["age"]]) else title,
    unit = switch(kind,
      expectancy = "Years",
      rate = "Standardised, per 100,000",
      gain = "So far, per 1,000 people"
    ),
    ages = options[["ages"]]
  )
}

plot_slope <- function(result, choice) {
  health <- chosen_health(result, choice)
  year <- max(health$values$year)
  points <- health$values[health$values$year == year, ]
  if (choice$difference) {
    points <- minus_reference_index(points, choice$measures, c("sex", "group"))
  }
  comparison <- group_ids(points, c("scenario", "sex"))
  points$rank <- stats::ave(points$share, comparison, FUN = group_ranks)
  points[c("scenario", "panel")] <- lapply(points[c("scenario", "panel")], in_order)
  lines <- bind_rows(lapply(split(points, comparison), slope_line))
  along <- paste("Share of the population, from", points$group[1], "to", points$group[nrow(points)])
  ggplot2::ggplot(points, ggplot2::aes(.data$rank, .data$value, colour = .data$scenario)) +
    ggplot2::geom_line(data = lines, linewidth = 0.6) +
    ggplot2::geom_point(size = 2) +
    ggplot2::facet_wrap("panel") +
    ggplot2::scale_x_continuous(along, labels = label_percent) +
    ggplot2::scale_y_continuous(health$unit, labels = label_number) +
    scale_series(points$scenario) +
    ggplot2::labs(
      title = paste0(health$title, ", by group", if (choice$difference) ", scenario minus reference"),
      subtitle = choice_words(list(ages = health$ages, year = year)),
      caption = "The slope index is the rise of the line from 0% to 100%"
    ) +
    theme_hia()
}

# The two ends of one comparison's regression line.
slope_line <- function(points) {
  slope <- inequality_indices(points$value, points$share, aversion = 1)[["sii"]]
  middle <- sum(points$share * points$value)
  line <- points[c(1, 1), c("scenario", "panel")]
  line$rank <- c(0, 1)
  line$value <- middle + slope * (line$rank - 0.5)
  line
}

plot_gap <- function(result, choice) {
  health <- chosen_health(result, choice)
  indices <- inequality_table(health$values, aversion = 1)
  if (choice$difference) {
    indices <- minus_reference_index(indices, choice$measures)
  }
  ends <- names(result$groups)[c(length(result$groups), 1)]
  shown <- c(gap = "gap", sii = "slope")
  curves <- indices[indices$index %in% names(shown), ]
  curves$panel <- paste0(capitalised(curves$sex), ", ", shown[curves$index])
  plot_lines(curves, "year", zero = choice$difference) +
    ggplot2::labs(
      title = paste0("Inequality between groups", if (choice$difference) ", scenario minus reference"),
      subtitle = toString(c(health$title, choice_words(health["ages"]))),
      y = health$unit,
      caption = paste0("The gap is ", ends[1], " minus ", ends[2], ". The slope index uses every group.")
    )
}
