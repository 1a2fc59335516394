#' @rdname hia_equity
#' @export
plot.hia_equity <- function(x, type = "plane", ...) {
  check_no_dots(...)
  x <- open_object(x)
  type <- check_choice(type, c("plane", "groups"))
  unit <- c(qaly = "QALYs", daly = "DALYs averted", life_years = "life years")[[x$valuation$health]]
  if (type == "plane") plot_equity_plane(x, unit) else plot_net_health_by_group(x, unit)
}

plot_equity_plane <- function(x, unit) {
  points <- function(scenario, summarise) {
    totals <- x$impacts[[scenario]]$totals
    data.frame(scenario = scenario, summarise(totals))
  }
  scenarios <- names(x$impacts)
  mean_row <- function(totals) t(colMeans(totals))
  means <- bind_rows(lapply(scenarios, points, mean_row))
  cloud <- if (!is.null(x$draws)) {
    draws <- bind_rows(lapply(scenarios, points, identity))
    colours <- ggplot2::aes(colour = .data$scenario)
    ggplot2::geom_point(colours, draws, alpha = 0.3, size = 1)
  }
  caption <- paste0(
    "To the right, health is more equal; upwards, there is more of it.\nAversion to inequality: ", x$aversion,
    ". Threshold: ", threshold_words(x$threshold, x$valuation), "."
  )
  across <- paste0("Equity impact (", unit, ")")
  up <- paste0("Net health benefit (", unit, ")")
  mapping <- ggplot2::aes(.data$equity_impact, .data$net_health_benefit)
  fills <- ggplot2::aes(fill = .data$scenario)
  ggplot2::ggplot(means, mapping) +
    axes_through_zero() +
    cloud +
    ggplot2::geom_point(fills, shape = 21, size = 3.5) +
    ggplot2::scale_x_continuous(across, labels = label_number) +
    ggplot2::scale_y_continuous(up, labels = label_number) +
    scale_series(scenarios) +
    ggplot2::labs(title = "Equity impact plane", caption = caption) +
    theme_hia()
}

plot_net_health_by_group <- function(x, unit) {
  table <- as.data.frame(x)
  table$group <- in_order(table$group)
  table$scenario <- in_order(table$scenario)
  table$scale <- 1000 / table$size
  beside <- ggplot2::position_dodge(0.8)
  intervals <- if (!is.null(x$draws)) {
    limits <- ggplot2::aes(ymin = .data$lower * .data$scale, ymax = .data$upper * .data$scale)
    ggplot2::geom_linerange(limits, position = beside, show.legend = FALSE)
  }
  mapping <- ggplot2::aes(.data$group, .data$net_health_benefit * .data$scale, fill = .data$scenario)
  up <- paste(capitalised(unit), "per 1,000 people")
  ggplot2::ggplot(table, mapping) +
    ggplot2::geom_col(position = beside, width = 0.75) +
    intervals +
    ggplot2::geom_hline(yintercept = 0, colour = "grey70", linewidth = 0.3) +
    ggplot2::scale_y_continuous(up, labels = label_number) +
    scale_series(table$scenario, aesthetics = "fill") +
    ggplot2::labs(title = "Net health benefit by group", x = NULL) +
    theme_hia()
}
