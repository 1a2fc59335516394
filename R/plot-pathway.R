#' Plot a pathway run
#'
#' @param x A result from [pathway_run()].
#' @param type What to draw, one of
#'   * `"occupancy"`: the people in each state, stacked, over `by`;
#'   * `"prevalence"`: the period prevalence of each state over `by`;
#'   * `"life_years"`: the life years lived in each year, or at each age;
#'   * `"visits"`: the visits to each state;
#'   * `"stays"`: the length of a visit, as a box of the quartiles with whiskers from 5% to 95%;
#'   * `"deaths"`: deaths by cause;
#'   * `"reductions"`: the relative risk reductions from [pathway_cox()];
#'   * `"survival"`: simulated survival on up to nine edges, over the fitted curve and the Kaplan-Meier estimate;
#'   * `"graph"`: the model's states and edges.
#' @param by `"year"` or `"age"`: the horizontal axis of the first three types.
#' @param ... For `"reductions"`, passed to [pathway_cox()]; for `"survival"`, to [pathway_survival()].
#' @return A ggplot object.
#' @examples
#' chd <- pathway_example()
#' result <- pathway_run(chd$model, chd$patients, chd$scenarios["all four"], seed = 1)
#' plot(result, by = "age")
#' @export
plot.pathway_result <- function(x, type = "occupancy", by = "year", ...) {
  x <- open_object(x)
  types <- c("occupancy", "prevalence", "life_years", "visits", "stays", "deaths", "reductions", "survival", "graph")
  type <- check_choice(type, types)
  passed_on <- switch(type, reductions = c("event", "from", "level"), survival = c("from", "to", "observed"))
  given <- ...names() %||% character(...length())
  is_known <- !is.null(passed_on) & given %in% c(passed_on, "")
  do.call(check_no_dots, list(...)[!is_known])
  check_choice(by, c("year", "age"))
  figure <- switch(type,
    occupancy = pathway_plot_occupancy(pathway_occupancy(x, by), by, x$states$state[x$states$dead]),
    prevalence = pathway_plot_prevalence(pathway_prevalence(x, by), pathway_life_years(x, by), by),
    life_years = pathway_plot_life_years(pathway_life_years(x, by), by),
    visits = pathway_plot_bars(pathway_visits(x), "state", "visits", "Visits"),
    stays = pathway_plot_stays(pathway_stays(x)),
    deaths = pathway_plot_bars(pathway_deaths(x), "cause", "deaths", "Deaths"),
    reductions = pathway_plot_reductions(x, ...),
    survival = pathway_plot_survival(pathway_survival(x, ...)),
    graph = pathway_plot_graph(x$model)
  )
  if (type %in% names(pathway_titles)) figure + ggplot2::labs(title = pathway_titles[[type]]) else figure
}

pathway_titles <- c(
  occupancy = "Patients by state",
  prevalence = "Period prevalence",
  life_years = "Years lived",
  visits = "Visits to each state",
  stays = "Time spent in each state",
  deaths = "Deaths by cause",
  survival = "Simulated and fitted survival"
)

pathway_time_titles <- c(year = "Years from the start", age = "Age (years)")

# The dead are grey, so that the living stand out.
pathway_plot_occupancy <- function(table, by, deaths) {
  states <- unique(table$state)
  dead <- states %in% deaths
  colours <- character(length(states))
  colours[!dead] <- series_colours(sum(!dead))
  colours[dead] <- grDevices::grey.colors(sum(dead), 0.7, 0.9)
  stacked <- ggplot2::position_stack(reverse = TRUE)
  ggplot2::ggplot(table, ggplot2::aes(.data[[by]], .data$persons, fill = in_order(.data$state))) +
    ggplot2::geom_area(stat = "identity", position = stacked, colour = "white", linewidth = 0.2) +
    ggplot2::facet_wrap(ggplot2::vars(in_order(.data$scenario))) +
    ggplot2::scale_fill_manual(NULL, values = stats::setNames(colours, states), guide = wrapped_legend(states)) +
    ggplot2::scale_x_continuous(pathway_time_titles[[by]], whole_breaks) +
    ggplot2::scale_y_continuous("People", labels = label_number) +
    theme_hia()
}

# Among the last few patients a share jumps between 0 and 1, which would set the scale.
pathway_plot_prevalence <- function(table, lived, by) {
  well_filled <- lived$life_years >= 0.01 * max(lived$life_years)
  table <- table[table[[by]] %in% lived[[by]][well_filled], ]
  curves <- data.frame(table, panel = table$state, value = table$prevalence)
  plot_lines(curves, by, labels = label_percent, along = pathway_time_titles[[by]]) +
    ggplot2::labs(
      y = "Patients in the state at some time in the year",
      caption = "Left out where the number alive is under 1% of its peak"
    )
}

# The last bin holds only the stocks at the end of the run.
pathway_plot_life_years <- function(table, by) {
  curves <- data.frame(table, panel = "", value = table$life_years)[table$life_years > 0, ]
  plot_lines(curves, by, along = pathway_time_titles[[by]]) + ggplot2::ylab("Life years")
}

pathway_plot_bars <- function(table, key, value, title) {
  mapping <- ggplot2::aes(.data[[value]], in_order(.data[[key]]), fill = in_order(.data$scenario))
  ggplot2::ggplot(table, mapping) +
    ggplot2::geom_col(position = ggplot2::position_dodge2(reverse = TRUE), orientation = "y") +
    scale_series(table$scenario) +
    ggplot2::scale_x_continuous(title, labels = label_number) +
    ggplot2::scale_y_discrete(NULL, limits = rev) +
    theme_hia()
}

# Lines and not a box plot, so that a state keeps the quantiles it has when censoring hides the rest.
pathway_plot_stays <- function(table) {
  apart <- ggplot2::position_dodge(0.75)
  range <- function(from, to, width) {
    ends <- ggplot2::aes(ymin = .data[[from]], ymax = .data[[to]])
    ggplot2::geom_linerange(ends, position = apart, linewidth = width, na.rm = TRUE)
  }
  table$scenario <- in_order(table$scenario)
  ggplot2::ggplot(table, ggplot2::aes(in_order(.data$state), colour = .data$scenario, group = .data$scenario)) +
    range("q05", "q95", 0.4) +
    range("q25", "q75", 2.5) +
    ggplot2::geom_point(ggplot2::aes(y = .data$median), position = apart, shape = 21, fill = "white", na.rm = TRUE) +
    scale_series(table$scenario, aesthetics = "colour") +
    ggplot2::scale_y_log10("Length of a visit (years)", labels = function(x) vapply(x, label_number, "")) +
    ggplot2::labs(x = NULL, caption = "Median, quartiles, and 5% to 95%") +
    theme_hia()
}

pathway_plot_reductions <- function(result, event = NULL, from = NULL, level = 0.95) {
  table <- pathway_cox(result, event, from, level)
  title <- paste("The risk of", listed(event %||% "death", "or"))
  if (!is.null(from)) title <- paste0(title, ", from ", from)
  ggplot2::ggplot(table, ggplot2::aes(.data$reduction, in_order(.data$scenario))) +
    ggplot2::geom_vline(xintercept = 0, colour = reference_colour) +
    ggplot2::geom_pointrange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper), colour = series_colours(1)) +
    ggplot2::scale_x_continuous("Relative risk reduction", labels = label_percent) +
    ggplot2::scale_y_discrete(NULL, limits = rev) +
    ggplot2::labs(title = title, caption = paste("Bars:", label_percent(level), "Monte Carlo interval")) +
    theme_hia()
}

# More panels do not fit a page.
most_edges <- 9L

# The fitted curve is broad and pale, so that a simulation that follows it lies within it.
pathway_plot_survival <- function(table) {
  table$panel <- in_order(paste(table$from, "to", table$to))
  edges <- nlevels(table$panel)
  table <- table[as.integer(table$panel) <= most_edges, ]
  caption <- c(
    "Other exits from the state count as censoring.",
    if (edges > most_edges) sprintf("These are %d of %d edges: choose with `from` and `to`.", most_edges, edges)
  )
  curves <- split(table, table$curve)
  simulated <- curves$simulated
  model <- ggplot2::aes(linewidth = "fitted")
  data <- ggplot2::aes(linetype = "Kaplan-Meier")
  ggplot2::ggplot(table, ggplot2::aes(.data$time, .data$survival)) +
    ggplot2::geom_line(model, curves$fitted, colour = "#F5DE9B") +
    ggplot2::geom_line(ggplot2::aes(colour = in_order(.data$scenario)), simulated, linewidth = 0.7) +
    (if ("Kaplan-Meier" %in% table$curve) ggplot2::geom_step(data, curves[["Kaplan-Meier"]], linewidth = 0.4)) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), scales = "free_x", labeller = ggplot2::label_wrap_gen(24)) +
    scale_series(simulated$scenario, "Simulated", aesthetics = "colour") +
    ggplot2::scale_linewidth_manual(NULL, values = 3) +
    ggplot2::scale_y_continuous("Without the move", 0:2 / 2, limits = 0:1, labels = label_percent) +
    ggplot2::labs(x = "Years", linetype = NULL, caption = paste(caption, collapse = " ")) +
    theme_hia() +
    ggplot2::theme(legend.box = "horizontal")
}

pathway_plot_graph <- function(model) {
  edges <- unique(model$hazards[c("from", "to")])
  edges$faint <- edges$to %in% model$deaths & nrow(edges) > 12
  kind <- ifelse(model$states %in% model$deaths, "Dead", "Alive")
  plot_graph(data.frame(name = model$states, kind = kind), edges)
}

# One panel for each edge and kind of figure, along whichever of age, period and time in the state varies most.
pathway_plot_fit <- function(table) {
  panel <- paste0(table$from, " to ", ifelse(is.na(table$to), "any state", table$to), "\n", table$type)
  table$x <- table$age
  for (rows in split(seq_along(panel), panel)) {
    axes <- table[rows, c("age", "period", "time")]
    spans <- lengths(lapply(axes, unique))
    along <- names(which.max(spans))
    table$x[rows] <- table[[along]][rows]
    panel[rows] <- paste(panel[rows], "by", along)
  }
  table$panel <- in_order(panel)
  table$sex[is.na(table$sex)] <- "both sexes"
  if (nlevels(table$panel) > 12) {
    return(pathway_plot_fit_overview(table))
  }
  ggplot2::ggplot(table, ggplot2::aes(.data$x, colour = .data$sex)) +
    ggplot2::geom_point(ggplot2::aes(y = .data$value, shape = "constraint"), size = 2.5) +
    ggplot2::geom_point(ggplot2::aes(y = .data$fitted, shape = "fitted")) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), scales = "free") +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_shape_manual(NULL, values = c(constraint = 1, fitted = 3)) +
    scale_series(table$sex, aesthetics = "colour") +
    ggplot2::labs(x = "Age, period or time in the state (years)", y = "Probability, or rate per year") +
    theme_hia()
}

# Too many panels for a page, so all in one. Square roots spread out the small figures, and keep the zeros.
pathway_plot_fit_overview <- function(table) {
  breaks <- pretty(sqrt(table$value))^2
  ggplot2::ggplot(table, ggplot2::aes(.data$value, .data$fitted, colour = .data$sex)) +
    ggplot2::geom_abline(colour = "grey70") +
    ggplot2::geom_point(shape = 1, size = 2.5) +
    ggplot2::scale_x_sqrt("Constraint (probability, or rate per year)", breaks = breaks) +
    ggplot2::scale_y_sqrt("Fitted", breaks = breaks) +
    scale_series(table$sex, aesthetics = "colour") +
    ggplot2::labs(caption = "Square-root scales. Choose states with `from` to see each edge.") +
    theme_hia()
}

#' @rdname pathway_model
#' @export
plot.pathway_model <- function(x, type = "graph", from = NULL, ...) {
  check_no_dots(...)
  x <- open_object(x)
  if (check_choice(type, c("graph", "fit")) == "graph") {
    if (!is.null(from)) {
      refuse_option(type, "from")
    }
    return(pathway_plot_graph(x))
  }
  table <- pathway_constraints(x)
  shown <- check_choice(from %||% table$from, unique(table$from), several = TRUE, name = "from")
  pathway_plot_fit(table[table$from %in% shown, ])
}

#' @rdname pathway_prevention
#' @export
plot.pathway_prevention <- function(x, ...) {
  x <- open_object(x)
  yearly <- summary(x, ...)[seq_len(x$years), ]
  averted <- data.frame(scenario = x$name, year = yearly$year, panel = "", value = yearly$reference - yearly$scenario)
  plot_lines(averted, "year", along = pathway_time_titles[["year"]]) + ggplot2::ylab("Cases averted a year")
}

#' @rdname pathway_treatment
#' @export
plot.pathway_treatment <- function(x, ...) {
  check_no_dots(...)
  x <- open_object(x)
  edge <- in_order(pathway_edge_words(x$effects))
  ratios <- split(signif(x$effects$hazard_ratio, 3), edge)
  edges <- unique(x$effects[c("from", "to")])
  edges$label <- vapply(lapply(ratios, unique), toString, "")
  states <- data.frame(name = union(edges$from, edges$to))
  plot_graph(states, edges) +
    ggplot2::ggtitle(paste("Hazard ratios of", x$name))
}
