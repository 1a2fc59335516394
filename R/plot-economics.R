#' Plot cost-effectiveness
#'
#' The plane shows each scenario's added cost against its health gain, with the draws if there are any, a line through
#' the efficient scenarios and a dashed one for the threshold. The acceptability curve shows how often each scenario
#' has the highest net benefit; it is drawn thick where the scenario also has the highest mean net benefit.
#'
#' @param x An object from [hia_economics()]; for the curve, one with draws.
#' @param type A string: `"plane"` or `"acceptability"`.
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
  x <- check_object(x, "hia_economics", "hia_economics()")
  if (check_choice(type, c("plane", "acceptability")) == "acceptability") return(plot_acceptability(x, threshold))
  plot_plane(x, if (is.null(threshold)) x$valuation$threshold else check_number(threshold, 0))
}

plot_plane <- function(x, threshold) {
  valuation <- x$valuation
  means <- summary(x)
  frontier <- means[means$status == "efficient", ]
  draws <- as.data.frame(x)
  notes <- c(
    if (!is.null(x$draws)) paste("Large points: means of", format_count(length(x$draws)), "draws."),
    if (nrow(frontier) > 1) "Solid line: the efficient scenarios.",
    if (!is.null(threshold)) paste0("Dashed: ", format_count(threshold), " ", threshold_unit(valuation), ".")
  )
  cloud <- draws[draws$scenario != "reference", ]
  titles <- c(
    x = paste0(capitalised(health_measures[valuation$health, "words"]), ", discounted"),
    y = paste0("Added cost, discounted (", valuation$currency %||% "currency units", ")")
  )
  ggplot2::ggplot(means, ggplot2::aes(.data$health, .data$cost)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey70", linewidth = 0.3) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey70", linewidth = 0.3) +
    (if (!is.null(threshold)) ggplot2::geom_abline(slope = threshold, intercept = 0, linetype = "dashed")) +
    (if (!is.null(x$draws)) ggplot2::geom_point(ggplot2::aes(colour = .data$scenario), cloud, alpha = 0.3, size = 1)) +
    (if (nrow(frontier) > 1) ggplot2::geom_line(data = frontier, colour = "grey20")) +
    ggplot2::geom_point(ggplot2::aes(fill = .data$scenario), shape = 21, size = 3.5) +
    ggplot2::scale_x_continuous(titles[["x"]], labels = label_number) +
    ggplot2::scale_y_continuous(titles[["y"]], labels = label_number) +
    scale_series(colnames(x$cost)) +
    ggplot2::labs(title = "Cost-effectiveness plane", caption = if (length(notes) > 0) paste(notes, collapse = " ")) +
    theme_hia()
}

plot_acceptability <- function(x, threshold) {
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
  curves$stretch <- paste(as.integer(curves$scenario), cumsum(!curves$best))
  ggplot2::ggplot(curves, ggplot2::aes(.data$threshold, .data$probability, colour = .data$scenario)) +
    ggplot2::geom_line(linewidth = 0.5) +
    ggplot2::geom_path(ggplot2::aes(group = .data$stretch), curves[curves$best, ], linewidth = 1.5) +
    ggplot2::scale_x_continuous(paste0("Threshold (", threshold_unit(x$valuation), ")"), labels = label_number) +
    ggplot2::scale_y_continuous("Probability of being best", labels = label_percent, limits = c(0, 1)) +
    scale_series(curves$scenario, aesthetics = "colour") +
    ggplot2::labs(
      title = "Cost-effectiveness acceptability",
      caption = paste("From", format_count(length(x$draws)), "draws, by net benefit. Thick: best on average.")
    ) +
    theme_hia()
}

# Up to twice the highest ICER or the valuation's threshold; where there is neither, the scale of the results.
threshold_range <- function(x) {
  top <- max(summary(x)$icer, x$valuation$threshold, 0, na.rm = TRUE)
  if (top == 0) top <- max(abs(x$cost)) / max(abs(x$health))
  seq(0, if (is.finite(top) && top > 0) 2 * top else 1, length.out = 201)
}

#' @export
plot.hia_valuation <- function(x, ...) {
  check_no_dots(...)
  x <- open_object(x)
  items <- as.data.frame(x)
  if (nrow(items) == 0) abort("This valuation has no costs or utilities to plot.")
  items$panel <- ifelse(items$type == "cost", paste0("Cost (", x$currency %||% "currency units", ")"), "Utility")
  ggplot2::ggplot(items, ggplot2::aes(.data$max, in_order(.data$item), xmin = .data$min, xmax = .data$max)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey70", linewidth = 0.3) +
    ggplot2::geom_pointrange(colour = series_colours(1)) +
    ggplot2::facet_wrap("panel", scales = "free", ncol = 1) +
    ggplot2::scale_y_discrete(NULL, limits = rev) +
    side_by_side("From the lowest value to the highest")
}
