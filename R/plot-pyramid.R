# The population pyramid, and beside it one of what each scenario changes. Men are on the left, so a bar's direction
# cannot also give the sign of a change: its colour does.

plot_pyramid <- function(result, choice) {
  if (length(choice$diseases) > 1) abort("A pyramid shows one disease, or any disease with `diseases = NULL`.")
  ill <- if (is.null(choice$diseases)) "any_disease" else "prevalent"
  counts <- chosen_rows(hia_counts(result, measures = c("alive", ill)), choice)
  disease <- choice$diseases %||% "disease"
  changes <- c("More alive", "Fewer alive", paste(c("Fewer", "More"), "with", disease))
  parts <- c(paste(c("With", "Without"), disease), changes)
  bars <- do.call(rbind, lapply(names(result$arrays), pyramid_bars, counts = counts, parts = parts))
  bars$panel <- in_order(bars$panel)
  bars$part <- factor(bars$part, parts)
  side <- ggplot2::aes(ifelse(.data$sex == "male", -1, 1) * .data$value, .data$age, fill = .data$part)
  widths <- stats::aggregate(bars["value"], bars[c("panel", "sex", "age")], sum)
  colours <- stats::setNames(c("grey35", "grey75", series_colours(4)), parts)
  shown <- intersect(parts, bars$part[bars$value > 0])
  ggplot2::ggplot(bars) +
    ggplot2::geom_col(side, orientation = "y", width = 1, position = ggplot2::position_stack(reverse = TRUE)) +
    ggplot2::geom_blank(ggplot2::aes(x = .data$value), widths) +
    ggplot2::geom_blank(ggplot2::aes(x = -.data$value), widths) +
    ggplot2::geom_vline(xintercept = 0, colour = "white") +
    ggplot2::facet_wrap("panel", scales = "free_x", labeller = ggplot2::label_wrap_gen(32)) +
    ggplot2::scale_x_continuous(
      "People (male left, female right)",
      breaks = function(limits) pretty(limits, 3), labels = function(x) label_number(abs(x))
    ) +
    ggplot2::scale_y_continuous(axis_titles[["age"]], breaks = whole_breaks) +
    ggplot2::scale_fill_manual(NULL, values = colours, breaks = shown, guide = wrapped_legend(shown)) +
    ggplot2::labs(title = "Population on 1 January", subtitle = choice_words(choice)) +
    theme_hia()
}

# `parts` names the two parts of the reference, then the four directions of a change.
pyramid_bars <- function(scenario, counts, parts) {
  rows <- function(scenario, alive) counts[counts$scenario == scenario & (counts$measure == "alive") == alive, ]
  people <- rows("reference", alive = TRUE)
  ill <- rows("reference", alive = FALSE)$value
  bars <- function(panel, parts, values) {
    part <- rep(parts, each = nrow(people))
    data.frame(panel, sex = people$sex, age = people$age, part, value = pmax(values, 0))
  }
  if (scenario == "reference") return(bars("Reference", parts[1:2], c(ill, people$value - ill)))
  more_alive <- rows(scenario, alive = TRUE)$value - people$value
  more_ill <- rows(scenario, alive = FALSE)$value - ill
  bars(paste("Change with", scenario), parts[3:6], c(more_alive, -more_alive, -more_ill, more_ill))
}
