column_units <- c(count = " (persons)", rate = " (per person-year)", proportion = " (proportion)", ratio = " (ratio)")

#' @rdname hia_inputs
#' @export
plot.hia_input <- function(x, table = NULL, population = NULL, ...) {
  check_no_dots(...)
  x <- open_object(x)
  name <- input_table_name(x, table)
  given <- x[[name]]
  by_year <- !is.null(given[["year"]])
  as_given <- by_year || inherits(x, "hia_trend")
  data <- if (as_given) given else input_years(x, name, population)
  across <- if (by_year && is.null(given[["age"]])) "year" else "age"
  keys <- setdiff(key_columns(given), across)
  keys <- union(keys, intersect("group", names(data)))
  long <- input_lines(data, given, across, keys)
  panels <- c("panel", if (length(keys)) "sex")
  scales <- if (nlevels(long$panel) > 1) "free_y" else "fixed"
  marks <- if (as_given) ggplot2::geom_point() else ggplot2::geom_line()
  ggplot2::ggplot(long, ggplot2::aes(.data$x, .data$value, colour = .data$series)) +
    marks +
    ggplot2::facet_wrap(panels, scales = scales, labeller = ggplot2::label_wrap_gen(26)) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_y_continuous(labels = label_number) +
    scale_series(long$series, aesthetics = "colour") +
    ggplot2::labs(title = input_title(x), x = axis_titles[[across]], y = NULL) +
    theme_hia()
}

# A panel for each value column of the `given` table, and a series for each combination of `keys`, or else each sex.
input_lines <- function(data, given, across, keys) {
  columns <- value_columns(given)
  units <- column_units[attr(given, "kinds")[columns]]
  units[is.na(units)] <- ""
  units[columns == "median_survival"] <- " (years)"
  titles <- paste0(chartr("_", " ", columns), units)
  sex <- row_spans(data)$sex
  series <- if (length(keys)) do.call(paste, c(unname(data[keys]), sep = " to ")) else sex
  data.frame(
    x = data[[across]] %||% 0,
    sex = in_order(sex),
    value = unlist(data[columns], use.names = FALSE),
    series = in_order(series),
    panel = in_order(rep(titles, each = nrow(data)))
  )
}
