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
  line_type <- if (!is.null(dashed)) ggplot2::aes(linetype = .data[[dashed]])
  panels <- ggplot2::facet_wrap("panel", scales = "free_y", labeller = ggplot2::label_wrap_gen(19))
  ggplot2::ggplot(curves, ggplot2::aes(.data[[by]], .data$value, colour = .data[[series]])) +
    (if (zero && !log) ggplot2::geom_hline(yintercept = 0, colour = "grey70", linewidth = 0.3)) +
    (if (!is.null(curves[["lower"]])) interval_layers(curves, alone, series)) +
    ggplot2::geom_line(line_type, curves[!alone, ], linewidth = 0.7) +
    (if (any(alone)) ggplot2::geom_point(data = curves[alone, ])) +
    (if (any(curves$panel != "")) panels) +
    ggplot2::scale_x_continuous(along, whole_breaks, guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    (if (log) ggplot2::scale_y_log10 else ggplot2::scale_y_continuous)(labels = labels) +
    scale_series(curves[[series]]) +
    (if (!is.null(dashed)) ggplot2::labs(linetype = NULL)) +
    theme_hia()
}

# A ribbon needs two points; a curve of one gets a bar.
interval_layers <- function(curves, alone, series) {
  limits <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
  ribbon <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data[[series]])
  list(
    if (!all(alone)) ggplot2::geom_ribbon(ribbon, curves[!alone, ], alpha = 0.2, colour = NA),
    if (any(alone)) ggplot2::geom_linerange(limits, curves[alone, ])
  )
}
