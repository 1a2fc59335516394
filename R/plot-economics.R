#' Plot cost-effectiveness
#'
#' The plane shows each scenario's added cost against its health gain, with the draws if there are any, a line through
#' the efficient scenarios and a dashed one for the threshold. The acceptability curve shows how often each scenario
#' has the highest net benefit; it is drawn thick where the scenario also has the highest mean net benefit. The
#' acceptability frontier shows only those thick parts: the chance that the best choice at each threshold is right.
#'
#' @param x An object from [hia_economics()]; for the curve and the frontier, one with draws.
#' @param type A string: `"plane"`, `"acceptability"` or `"frontier"`.
#' @param threshold For the plane, one number, or `NULL` for the valuation's. For the curve, the numbers along its axis,
#'   or `NULL` for a range from 0 that takes in the ICERs.
#' @param ... Not used.
#' @return A ggplot object.
#' @examples
#' example <- hia_example("smoking")
#' valuation <- hia_valuation(
#'   hia_cost(4e9, per = "total", scenario = "tax"), threshold = 20000, currency = "USD"
#' )
#' result <- hia_run(example$model, example$scenarios[1], years = 10, follow_up = FALSE)
#' plot(hia_economics(result, valuation))
#' @export
plot.hia_economics <- function(x, type = "plane", threshold = NULL, ...) {
  check_no_dots(...)
  x <- open_object(x)
  type <- check_choice(type, c("plane", "acceptability", "frontier"))
  if (type != "plane") {
    return(plot_acceptability(x, threshold, frontier_only = type == "frontier"))
  }
  if (!is.null(threshold)) {
    threshold <- check_number(threshold, 0)
  }
  plot_plane(x, threshold %||% x$valuation$threshold)
}

axes_through_zero <- function() {
  list(
    ggplot2::geom_hline(yintercept = 0, colour = "grey70", linewidth = 0.3),
    ggplot2::geom_vline(xintercept = 0, colour = "grey70", linewidth = 0.3)
  )
}

cost_unit <- function(valuation) {
  paste0("(", valuation$currency %||% "currency units", ")")
}

plot_plane <- function(x, threshold) {
  valuation <- x$valuation
  means <- summary(x)
  frontier <- means[means$status == "efficient", ]
  layers <- list()
  notes <- character()
  if (!is.null(threshold)) {
    layers$threshold <- ggplot2::geom_abline(slope = threshold, intercept = 0, linetype = "dashed")
    notes <- paste0("Dashed: ", threshold_words(threshold, valuation), ".")
  }
  if (!is.null(x$draws)) {
    draws <- as.data.frame(x)
    cloud <- draws[draws$scenario != "reference", ]
    colours <- ggplot2::aes(colour = .data$scenario)
    layers$cloud <- ggplot2::geom_point(colours, cloud, alpha = 0.3, size = 1)
    notes <- c(notes, paste("Large points: means of", format_count(length(x$draws)), "draws."))
  }
  if (nrow(frontier) > 1) {
    layers$frontier <- ggplot2::geom_line(data = frontier, colour = "grey20")
    notes <- c(notes, "Solid line: the efficient scenarios.")
  }
  health <- capitalised(health_measures[valuation$health, "words"])
  health_title <- paste0(health, ", discounted")
  cost_title <- paste("Added cost, discounted", cost_unit(valuation))
  caption <- if (length(notes) > 0) paste(notes, collapse = " ")
  fills <- ggplot2::aes(fill = .data$scenario)
  ggplot2::ggplot(means, ggplot2::aes(.data$health, .data$cost)) +
    axes_through_zero() +
    unname(layers) +
    ggplot2::geom_point(fills, shape = 21, size = 3.5) +
    ggplot2::scale_x_continuous(health_title, labels = label_number) +
    ggplot2::scale_y_continuous(cost_title, labels = label_number) +
    scale_series(colnames(x$cost)) +
    ggplot2::labs(title = "Cost-effectiveness plane", caption = caption) +
    theme_hia()
}

plot_acceptability <- function(x, threshold, frontier_only) {
  curves <- acceptability_curves(x, threshold)
  source <- paste("From", format_count(length(x$draws)), "draws, by net benefit.")
  words <- if (frontier_only) {
    c("Cost-effectiveness acceptability frontier", "Each scenario is shown where it is best on average.")
  } else {
    c("Cost-effectiveness acceptability", "Thick: best on average.")
  }
  axis_title <- paste0("Threshold (", threshold_unit(x$valuation), ")")
  mapping <- ggplot2::aes(.data$threshold, .data$probability, colour = .data$scenario)
  thin <- if (!frontier_only) ggplot2::geom_line(linewidth = 0.5)
  stretches <- ggplot2::aes(group = .data$stretch)
  ggplot2::ggplot(curves, mapping) +
    thin +
    ggplot2::geom_path(stretches, curves[curves$best, ], linewidth = 1.5) +
    ggplot2::scale_x_continuous(axis_title, labels = label_number) +
    ggplot2::scale_y_continuous("Probability of being best", labels = label_percent, limits = 0:1) +
    scale_series(curves$scenario, aesthetics = "colour") +
    ggplot2::labs(title = words[1], caption = paste(source, words[2])) +
    theme_hia()
}

acceptability_curves <- function(x, threshold) {
  if (is.null(x$draws)) {
    abort("An acceptability curve needs draws. Call hia_economics() on the result of hia_uncertainty().")
  }
  if (length(threshold) == 1) {
    abort("`threshold` gives the points along the curve's axis. Give several, as in seq(0, 1e5, 1000).")
  }
  curves <- hia_net_benefit(x, threshold %||% threshold_range(x))
  curves$scenario <- in_order(curves$scenario)
  curves <- curves[order(curves$scenario, curves$threshold), ]
  # Each unbroken stretch on which a scenario is best is a line of its own.
  curves$stretch <- paste(curves$scenario, cumsum(!curves$best))
  curves
}

# Up to twice the highest ICER or the valuation's threshold; where there is neither, the scale of the results. An ICER
# far above the threshold would leave the part that matters too small to see.
threshold_range <- function(x) {
  icers <- summary(x)$icer
  stated <- x$valuation$threshold %||% 0
  top <- max(icers, stated, na.rm = TRUE)
  if (stated > 0) {
    top <- min(top, 5 * stated)
  }
  if (top == 0) {
    top <- max(abs(x$cost)) / max(abs(x$health))
  }
  end <- if (is.finite(top) && top > 0) 2 * top else 1
  seq(0, end, length.out = 201)
}

#' @export
plot.hia_valuation <- function(x, ...) {
  check_no_dots(...)
  x <- open_object(x)
  items <- as.data.frame(x)
  if (nrow(items) == 0) {
    abort("This valuation has no costs or utilities to plot.")
  }
  is_total <- vapply(valuation_items(x), function(item) identical(item[["per"]], "total"), NA)
  items$panel <- paste(ifelse(is_total, "Total cost", "Unit cost"), cost_unit(x))
  items$panel[items$type == "utility"] <- "Utility"
  items$panel <- in_order(items$panel)
  items$item <- in_order(items$item)
  ranges <- ggplot2::aes(.data$max, .data$item, xmin = .data$min, xmax = .data$max)
  ggplot2::ggplot(items, ranges) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey70", linewidth = 0.3) +
    ggplot2::geom_pointrange(colour = series_colours(1)) +
    ggplot2::facet_wrap("panel", scales = "free", ncol = 1) +
    ggplot2::scale_y_discrete(NULL, limits = rev) +
    ggplot2::labs(title = "Costs and utilities") +
    side_by_side("From the lowest value to the highest")
}

# Only a table by time in state needs more than an input's plot.
#' @export
plot.hia_cost <- function(x, ...) {
  x <- open_object(x)
  if (is.null(x$data[["time"]])) return(NextMethod())
  check_no_dots(...)
  plot_by_time_in_state(x)
}

#' @export
plot.hia_utility <- plot.hia_cost

plot_by_time_in_state <- function(item) {
  steps <- item_steps(item$data)
  named <- any(steps$series != "")
  mapping <- ggplot2::aes(.data$time, .data$value, colour = .data$series)
  ggplot2::ggplot(steps, mapping) +
    ggplot2::geom_step(linewidth = 0.7, show.legend = named) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_y_continuous(NULL, labels = label_number) +
    scale_series(steps$series, aesthetics = "colour") +
    ggplot2::labs(title = input_title(item), x = "Years in the state") +
    theme_hia()
}

# A series for each age band, sex and covariate, whose last value is carried on beyond the last change.
item_steps <- function(table) {
  others <- setdiff(c("sex", key_columns(table)), "time")
  labels <- as.list(table)[intersect(others, names(table))]
  labels <- Map(paste, names(labels), labels)
  if (!is.null(table[["age"]])) {
    labels$age <- paste("age", band_label(table$age, table$age_to))
  }
  series <- do.call(paste, c(unname(labels), sep = ", "))
  steps <- data.frame(
    series = if (length(labels) > 0) series else "",
    time = as.numeric(as.character(table$time)),
    value = table[[value_columns(table)]]
  )
  steps <- steps[order(steps$time), ]
  ends <- steps[!duplicated(steps$series, fromLast = TRUE), ]
  ends$time <- 1.5 * max(steps$time) + 0.5
  rbind(steps, ends)
}
