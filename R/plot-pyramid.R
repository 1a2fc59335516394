# The population pyramid, and beside it one of what each scenario changes. Men are on the left, so a bar's direction
# cannot also give the sign of a change: its colour does.

plot_pyramid <- function(result, choice) {
  if (length(choice$diseases) > 1) {
    abort("A pyramid shows one disease, or any disease with `diseases = NULL`.")
  }
  ill <- if (is.null(choice$diseases)) "any_disease" else "prevalent"
  counts <- hia_counts(result, measures = c("alive", ill))
  counts <- chosen_rows(counts, choice)
  parts <- pyramid_parts(choice$diseases %||% "disease")
  blocks <- lapply(scenario_names(result), pyramid_bars, counts = counts, parts = parts)
  bars <- bind_rows(blocks)
  bars$panel <- in_order(bars$panel)
  bars$part <- factor(bars$part, parts)
  ggplot2::ggplot(bars) +
    pyramid_layers(bars) +
    ggplot2::facet_wrap("panel", scales = "free_x", labeller = ggplot2::label_wrap_gen(32)) +
    pyramid_scales(bars, parts) +
    ggplot2::labs(title = "Population on 1 January", subtitle = choice_words(choice)) +
    theme_hia()
}

# The two parts of the reference, then the four directions of a change.
pyramid_parts <- function(disease) {
  c(
    paste(c("With", "Without"), disease),
    "More alive",
    "Fewer alive",
    paste(c("Fewer with", "More with"), disease)
  )
}

pyramid_layers <- function(bars) {
  side <- ggplot2::aes(ifelse(.data$sex == "male", -1, 1) * .data$value, .data$age, fill = .data$part)
  stacked <- ggplot2::position_stack(reverse = TRUE)
  list(
    ggplot2::geom_col(side, orientation = "y", width = 1, position = stacked),
    pyramid_frame(bars),
    ggplot2::geom_vline(xintercept = 0, colour = "white")
  )
}

# Unseen layers that make room for `bars` on both sides of each panel.
pyramid_frame <- function(bars) {
  widths <- stats::aggregate(bars["value"], bars[c("panel", "sex", "age")], sum)
  list(
    ggplot2::geom_blank(ggplot2::aes(.data$value, .data$age), widths),
    ggplot2::geom_blank(ggplot2::aes(-.data$value, .data$age), widths)
  )
}

pyramid_scales <- function(bars, parts) {
  colours <- c("grey35", "grey75", series_colours(4))
  names(colours) <- parts
  shown <- intersect(parts, bars$part[bars$value > 0])
  list(
    ggplot2::scale_x_continuous(
      "People (male left, female right)",
      breaks = function(limits) pretty(limits, 3),
      labels = function(x) label_number(abs(x))
    ),
    ggplot2::scale_y_continuous(axis_titles[["age"]], breaks = whole_breaks),
    ggplot2::scale_fill_manual(NULL, values = colours, breaks = shown, guide = wrapped_legend(shown))
  )
}

pyramid_bars <- function(scenario, counts, parts) {
  is_alive <- counts$measure == "alive"
  in_reference <- counts$scenario == "reference"
  people <- counts[in_reference & is_alive, ]
  ill <- counts$value[in_reference & !is_alive]
  bars <- function(panel, parts, values) {
    part <- rep(parts, each = nrow(people))
    data.frame(panel, sex = people$sex, age = people$age, part, value = pmax(values, 0))
  }
  if (scenario == "reference") {
    return(bars("Reference", parts[1:2], c(ill, people$value - ill)))
  }
  in_scenario <- counts$scenario == scenario
  more_alive <- counts$value[in_scenario & is_alive] - people$value
  more_ill <- counts$value[in_scenario & !is_alive] - ill
  changes <- c(more_alive, -more_alive, -more_ill, more_ill)
  bars(paste("Change with", scenario), parts[3:6], changes)
}
