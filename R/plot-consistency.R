#' @rdname hia_consistency
#' @param type A string: the table to draw, `"exposure"` or `"comorbidity"`.
#' @param from A number: the youngest age to draw. Diseases are too rare in the young for the gaps to matter.
#' @export
plot.hia_consistency <- function(x, type = "exposure", from = 30, ...) {
  check_no_dots(...)
  x <- open_object(x)
  check_choice(type, c("exposure", "comorbidity"))
  check_number(from)
  table <- x[[type]]
  table <- table[table$age >= from, ]
  if (nrow(table) == 0) {
    abort("There is nothing to draw from age ", from, ": that takes a disease and a risk factor, or two diseases.")
  }
  exposure <- type == "exposure"
  long <- consistency_lines(table)
  lines <- ggplot2::aes(.data$age, .data$value, colour = .data$series, linetype = .data$side)
  panels <- ggplot2::facet_grid(
    rows = ggplot2::vars(.data$sex),
    cols = ggplot2::vars(.data$disease)
  )
  ggplot2::ggplot(long, lines) +
    ggplot2::geom_line() +
    panels +
    scale_series(long$series, if (!exposure) "with", "colour") +
    ggplot2::scale_y_continuous(labels = if (exposure) label_percent else label_number) +
    ggplot2::labs(
      title = "The initial population against a birth cohort",
      x = "Age (years)",
      y = if (exposure) "Share of those with the disease" else "Comorbidity ratio (1 is chance)",
      linetype = NULL
    ) +
    theme_hia()
}

consistency_lines <- function(table) {
  series <- table$level %||% table$other
  factors <- unique(table$risk_factor)
  if (length(factors) > 1) {
    series <- paste0(table$risk_factor, ": ", series)
  }
  sides <- rep(c("initial population", "birth cohort"), each = nrow(table))
  data.frame(
    age = table$age,
    sex = in_order(table$sex),
    disease = in_order(table$disease),
    series = series,
    side = in_order(sides),
    value = c(table$initial, table$cohort)
  )
}
