column_units <- c(count = " (persons)", rate = " (per person-year)", proportion = " (proportion)", ratio = " (ratio)")

#' @rdname hia_inputs
#' @export
plot.hia_input <- function(x, table = NULL, population = NULL, ...) {
  check_no_dots(...)
  x <- open_object(x)
  name <- input_table_name(x, table)
  given <- x[[name]]
  as_given <- !is.null(given[["year"]]) || inherits(x, "hia_trend")
  data <- if (as_given) given else input_years(x, name, population)
  across <- if (!is.null(given[["year"]]) && is.null(given[["age"]])) "year" else "age"
  keys <- union(setdiff(key_columns(given), across), intersect("group", names(data)))
  columns <- value_columns(given)
  units <- replace(column_units[attr(given, "kinds")[columns]], columns == "median_survival", " (years)")
  spans <- row_spans(data)
  long <- data.frame(
    x = data[[across]] %||% 0, sex = in_order(spans$sex), value = unlist(data[columns], use.names = FALSE),
    series = in_order(if (length(keys)) do.call(paste, c(unname(data[keys]), sep = " to ")) else spans$sex),
    panel = in_order(rep(paste0(chartr("_", " ", columns), ifelse(is.na(units), "", units)), each = nrow(data)))
  )
  panels <- c("panel", if (length(keys)) "sex")
  scales <- if (length(columns) > 1) "free_y" else "fixed"
  ggplot2::ggplot(long, ggplot2::aes(.data$x, .data$value, colour = .data$series)) +
    (if (as_given) ggplot2::geom_point() else ggplot2::geom_line()) +
    ggplot2::facet_wrap(panels, scales = scales, labeller = ggplot2::label_wrap_gen(26)) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_y_continuous(labels = label_number) +
    scale_series(long$series, aesthetics = "colour") +
    ggplot2::labs(title = input_title(x), x = if (across == "age") "Age (years)" else "Year", y = NULL) +
    theme_hia()
}
