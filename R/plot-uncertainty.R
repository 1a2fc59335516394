#' Plot uncertainty and sensitivity
#'
#' An uncertainty analysis is drawn as intervals or as ribbons over time, around the outcome at the stated inputs. A
#' sensitivity analysis is drawn as a tornado: each input's bars run from that outcome to those at its two ends.
#'
#' @param x An object from [hia_uncertainty()] or [hia_sensitivity()].
#' @param type A string: `"intervals"` for the totals, `"impact"` for each year's gain, `"cumulative"` for the gain so
#'   far, or `"groups"` for each population group's total.
#' @param measures A character vector of the measures to show, or `NULL` for all; by group, for the main ones.
#' @param level A number between 0 and 1: the share of the draws inside the interval.
#' @param measure,disease Strings: the outcome. By default, the net benefit if there is one, or else life years gained.
#'   With a valuation, `measure` may be `"icer"`; see [hia_sensitivity()].
#' @param threshold `NULL` for the valuation's, or a number: what a unit of health is worth in the net benefit.
#' @param top A whole number: the most inputs to show.
#' @param ... Not used.
#' @return A ggplot object.
#' @examples
#' example <- hia_example("smoking")
#' uncertainty <- hia_uncertainty(example$model, example$scenarios[1], draws = 5, seed = 1, years = 3)
#' plot(uncertainty, "cumulative", measures = "life_years_gained")
#' @export
plot.hia_uncertainty <- function(x, type = "intervals", measures = NULL, level = 0.95, ...) {
  check_no_dots(...)
  x <- open_object(x)
  check_choice(type, c("intervals", "impact", "cumulative", "groups"))
  by <- switch(type, intervals = NULL, groups = "group", "year")
  table <- summary(x, level, by = by, cumulative = type == "cumulative")
  if (type == "groups") {
    measures <- measures %||% intersect(c("life_years_gained", "deaths_averted", "net_benefit"), table$measure)
  }
  if (length(measures) > 0) {
    check_choice(measures, unique(table$measure), several = TRUE)
    table <- table[table$measure %in% measures, ]
  }
  table$value <- table$estimate
  interval <- interval_caption(x, level)
  switch(type,
    intervals = plot_intervals(table, x$valuation, interval),
    groups = plot_intervals(table, x$valuation, interval, along = "group"),
    impact = plot_impact(table, "year", interval),
    cumulative = plot_impact(table, "year", interval) + ggplot2::labs(y = "Person-years, deaths or cases so far")
  )
}

interval_caption <- function(x, level) {
  succeeded <- format_count(length(x$succeeded))
  failed <- nrow(x$failures)
  others <- if (failed > 0) paste0(" (", format_count(failed), " more failed)")
  paste0(label_percent(level), " uncertainty interval from ", succeeded, " draws", others)
}

# With the unit, where the name does not give it.
outcome_titles <- function(table, valuation) {
  titles <- capitalised(outcome_words(table))
  if (is.null(valuation)) {
    return(titles)
  }
  units <- c(added_cost = valuation$currency, net_benefit = valuation$currency, icer = threshold_unit(valuation))
  unit <- units[table$measure]
  ifelse(is.na(unit), titles, paste0(titles, " (", unit, ")"))
}

# `along` is the column for the vertical axis. Along groups, the scenarios stand side by side.
plot_intervals <- function(table, valuation, interval, along = "scenario") {
  table$panel <- in_order(outcome_titles(table, valuation))
  table$scenario <- in_order(table$scenario)
  table$row <- in_order(table[[along]])
  apart <- ggplot2::position_dodge(width = 0.6)
  limits <- ggplot2::aes(xmin = .data$lower, xmax = .data$upper)
  # The axis runs upwards, and the first scenario should be on top.
  mapping <- ggplot2::aes(.data$value, .data$row, colour = .data$scenario, group = -as.integer(.data$scenario))
  rows <- rev(levels(table$row))
  guide <- if (along == "scenario") "none" else "legend"
  caption <- paste("At the stated inputs, with the", interval)
  ggplot2::ggplot(table, mapping) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey70", linewidth = 0.3) +
    ggplot2::geom_linerange(limits, linewidth = 0.8, position = apart) +
    ggplot2::geom_point(size = 2, position = apart) +
    ggplot2::facet_wrap("panel", scales = "free_x", ncol = 3, labeller = ggplot2::label_wrap_gen(26)) +
    ggplot2::scale_y_discrete(NULL, limits = rows) +
    scale_series(table$scenario, aesthetics = "colour", guide = guide) +
    ggplot2::labs(title = "Difference from the reference", caption = caption) +
    side_by_side("Total, in the unit of each panel")
}

# The axis and theme for panels that each have their own horizontal scale, with room for labels at their edges.
side_by_side <- function(title) {
  list(
    ggplot2::scale_x_continuous(title, few_breaks, labels = label_number, guide = thinned_axis()),
    theme_hia(),
    ggplot2::theme(
      panel.spacing.x = ggplot2::unit(2.2, "lines"),
      plot.margin = ggplot2::margin(6, 22, 6, 6)
    )
  )
}

# As few as will do, but two at least, without which an axis has no scale.
few_breaks <- function(limits) {
  for (count in 2:6) {
    breaks <- pretty(limits, count)
    breaks <- breaks[breaks >= limits[1] & breaks <= limits[2]]
    if (length(breaks) >= 2) break
  }
  if (length(breaks) < 4) {
    return(breaks)
  }
  # Every other one, zero among them.
  anchor <- which.min(abs(breaks))
  breaks[(seq_along(breaks) - anchor) %% 2 == 0]
}

#' @rdname plot.hia_uncertainty
#' @export
plot.hia_sensitivity <- function(x, measure = NULL, disease = NULL, top = 12, ..., threshold = NULL) {
  check_no_dots(...)
  x <- open_object(x)
  check_number(top, 1, whole = TRUE)
  swings <- select_outcome(summary(x, measure, threshold), measure, disease)
  swings$scenario <- in_order(swings$scenario)
  ranked <- unique(swings$input[order(-swings$swing, na.last = FALSE)])
  shown <- utils::head(ranked, top)
  swings <- swings[swings$input %in% shown, ]
  bars <- tornado_bars(swings)
  left_out <- length(ranked) - length(shown)
  caption <- tornado_caption(x, bars, swings$measure[1], threshold, left_out)
  # The upper end's bar is thinner, so that both show when they lie on one side.
  bar <- ggplot2::aes(
    .data$estimate, .data$input, xend = .data$value, yend = .data$input, colour = .data$end, linewidth = .data$end
  )
  centres <- unique(swings[!is.na(swings$estimate), c("scenario", "estimate")])
  if (nrow(centres) == 0) {
    abort("No scenario changes health, so there is no ICER. Plot the net benefit instead.")
  }
  ggplot2::ggplot(bars[!is.na(bars$value), ]) +
    ggplot2::geom_segment(bar) +
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$estimate), centres, colour = "grey30") +
    ggplot2::facet_wrap("scenario", scales = "free_x") +
    ggplot2::scale_y_discrete(NULL, limits = rev(shown), labels = wrapped_names) +
    ggplot2::scale_discrete_manual("linewidth", name = NULL, values = c(5, 3.5)) +
    scale_series(bars$end, aesthetics = "colour") +
    ggplot2::labs(title = "Which input matters", caption = caption) +
    side_by_side(outcome_titles(swings, x$valuation)[1])
}

tornado_bars <- function(swings) {
  ends <- rep(c("Input at its lower end", "Input at its upper end"), each = nrow(swings))
  values <- c(swings$low, swings$high)
  data.frame(swings[c("scenario", "input", "estimate")], value = values, end = in_order(ends), row.names = NULL)
}

tornado_caption <- function(x, bars, measure, threshold, left_out) {
  worth <- if (measure == "net_benefit") threshold %||% x$valuation$threshold
  missing <- c("A missing bar is an impossible input", if (measure == "icer") ", or one that reverses the health gain")
  notes <- c(
    paste("Each input at the ends of its", label_percent(x$level), "interval."),
    if (!is.null(worth)) paste0("At ", format_count(worth), " ", threshold_unit(x$valuation), "."),
    if (left_out > 0) paste0("Inputs with smaller swings, not shown: ", left_out, "."),
    if (anyNA(bars$value)) paste(c(missing, "."), collapse = "")
  )
  lines <- strwrap(paste(notes, collapse = " "), 110)
  paste(lines, collapse = "\n")
}

wrapped_names <- function(names) {
  lines <- strwrap(names, 44, simplify = FALSE)
  vapply(lines, paste, "", collapse = "\n")
}
