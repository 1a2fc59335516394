# The line chart behind most figures.

axis_titles <- c(year = "Year", age = "Age (years)", cohort = "Age in the starting year")

# `curves` has the columns `by` and `series` name, `panel` and `value`. With `lower` and `upper` it gets ribbons, and
# with `dashed` a line type for each value of that column. `zero` keeps zero on every panel's axis.
plot_lines <- function(curves, by, series = "scenario", dashed = NULL, zero = TRUE, log = FALSE,
                       labels = label_number, along = axis_titles[[by]]) {
  grouping <- c("panel", series, dashed)
  curves[grouping] <- lapply(curves[grouping], in_order)
  rownames(curves) <- NULL
  alone <- stats::ave(curves$value, curves[grouping], FUN = length) == 1
  mapping <- ggplot2::aes(.data[[by]], .data$value, colour = .data[[series]])
  baseline <- if (zero && !log) ggplot2::geom_hline(yintercept = 0, colour = "grey70", linewidth = 0.3)
  intervals <- if ("lower" %in% names(curves)) interval_layers(curves, alone, series)
  y_scale <- if (log) ggplot2::scale_y_log10 else ggplot2::scale_y_continuous
  # Small panels have room for fewer labels.
  breaks <- if (nlevels(curves$panel) > 6) 4
  ggplot2::ggplot(curves, mapping) +
    baseline +
    intervals +
    line_layers(curves, alone, dashed) +
    panel_facets(curves$panel) +
    ggplot2::scale_x_continuous(along, whole_breaks, guide = thinned_axis()) +
    y_scale(labels = labels, n.breaks = breaks, guide = thinned_axis()) +
    scale_series(curves[[series]]) +
    theme_hia()
}

# A line needs two points; a curve of one (`alone`) gets a dot.
line_layers <- function(curves, alone, dashed) {
  line_type <- if (!is.null(dashed)) ggplot2::aes(linetype = .data[[dashed]])
  list(
    ggplot2::geom_line(line_type, curves[!alone, ], linewidth = 0.7),
    if (any(alone)) ggplot2::geom_point(data = curves[alone, ]),
    if (!is.null(dashed)) ggplot2::labs(linetype = NULL)
  )
}

# Likewise a bar in place of a ribbon.
interval_layers <- function(curves, alone, series) {
  limits <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
  ribbon <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data[[series]])
  list(
    if (!all(alone)) ggplot2::geom_ribbon(ribbon, curves[!alone, ], alpha = 0.2, colour = NA),
    if (any(alone)) ggplot2::geom_linerange(limits, curves[alone, ])
  )
}

panel_facets <- function(panels) {
  if (any(panels != "")) {
    # Beyond nine, panels stand four or more abreast.
    width <- if (nlevels(panels) > 9) 19 else 26
    ggplot2::facet_wrap("panel", scales = "free_y", labeller = ggplot2::label_wrap_gen(width))
  }
}
