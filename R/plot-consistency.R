#' @rdname hia_consistency
#' @param type A string: the table to draw, `"exposure"` or `"comorbidity"`.
#' @param from A number: the youngest age to draw. Diseases are too rare in the young for the gaps to matter.
#' @export
plot.hia_consistency <- function(x, type = "exposure", from = 30, ...) {
  check_no_dots(...)
  x <- open_object(x)
  table <- x[[check_choice(type, c("exposure", "comorbidity"))]]
  table <- table[table$age >= check_number(from), ]
  if (nrow(table) == 0) {
    abort("There is nothing to draw from age ", from, ": that takes a disease and a risk factor, or two diseases.")
  }
  exposure <- type == "exposure"
  several <- length(unique(table$risk_factor)) > 1
  table$series <- if (exposure) table$level else table$other
  if (several) table$series <- paste0(table$risk_factor, ": ", table$level)
  sides <- c("initial population", "birth cohort")
  long <- data.frame(
    lapply(table[c("age", "sex", "disease", "series")], rep, 2),
    side = factor(rep(sides, each = nrow(table)), sides), value = c(table$initial, table$cohort)
  )
  long[c("sex", "disease")] <- lapply(long[c("sex", "disease")], in_order)
  ggplot2::ggplot(long, ggplot2::aes(.data$age, .data$value, colour = .data$series, linetype = .data$side)) +
    ggplot2::geom_line() +
    ggplot2::facet_grid(ggplot2::vars(.data$sex), ggplot2::vars(.data$disease)) +
    scale_series(long$series, if (!exposure) "with", "colour") +
    ggplot2::scale_y_continuous(labels = if (exposure) label_percent else label_number) +
    ggplot2::labs(
      title = "The initial population against a birth cohort", x = "Age (years)", linetype = NULL,
      y = if (exposure) "Share of those with the disease" else "Comorbidity ratio (1 is chance)"
    ) +
    theme_hia()
}
