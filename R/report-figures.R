# Figures as images within the page, each with a description that gives its numbers.

# In inches: the width of the text on a printed page.
figure_width <- 7

figure_resolution <- 220

# The caption takes the place of the plot's own titles.
html_figure <- function(plot, caption, description, height, note = NULL) {
  plot <- plot + ggplot2::labs(title = NULL, subtitle = NULL, caption = NULL)
  source <- paste0("data:image/png;base64,", base64(png_bytes(plot, height)))
  size <- round(figure_resolution * c(figure_width, height))
  image <- tag("img", src = source, alt = paste(description, collapse = " "), width = size[1], height = size[2])
  tag("figure", tag("figcaption", caption), image, html_paragraph(note, class = "note"))
}

png_bytes <- function(plot, height) {
  file <- tempfile(fileext = ".png")
  on.exit(unlink(file))
  ggplot2::ggsave(file, plot, "png", width = figure_width, height = height, dpi = figure_resolution, bg = "white")
  readBin(file, "raw", file.size(file))
}

# A figure from plot_lines(), whose panels stand three abreast. `series` names the columns that tell its lines apart.
html_lines <- function(plot, caption, by = "year", series = "scenario", format = rounded_words, note = NULL) {
  panels <- length(unique(plot$data$panel))
  columns <- if (panels == 4) 2 else min(panels, 3)
  if (any(plot$data$panel != "")) {
    labeller <- ggplot2::label_wrap_gen(75 / columns)
    plot <- plot + ggplot2::facet_wrap("panel", ncol = columns, scales = "free_y", labeller = labeller)
  }
  legend_rows <- ceiling(sum(nchar(unique(as.character(plot$data[[series[1]]]))) + 8) / 80)
  height <- 0.9 + 0.25 * legend_rows + 1.7 * ceiling(panels / columns)
  html_figure(plot, caption, describe_lines(plot$data, by, series, format), height, note)
}

most_described <- 24

describe_lines <- function(curves, by, series, format) {
  keys <- c("panel", series)
  lines <- split(curves, group_ids(curves, keys))
  sentence <- function(line) {
    labels <- vapply(line[1, keys], as.character, "")
    paste0(toString(labels[labels != ""]), ": ", line_course(line, by, format), ".")
  }
  sentences <- vapply(utils::head(lines, most_described), sentence, "", USE.NAMES = FALSE)
  others <- length(lines) - length(sentences)
  c(
    paste0("Line chart by ", by, "."),
    sentences,
    if (others > 0) paste0("And ", counted_words(others, "more line"), ".")
  )
}

# A line's two ends, and its highest and lowest points where they lie clearly beyond those.
line_course <- function(line, by, format) {
  line <- line[order(line[[by]]), ]
  values <- line$value
  ends <- unique(c(1, length(values)))
  slack <- 0.05 * diff(range(values))
  peak <- if (max(values) > max(values[ends]) + slack) which.max(values)
  trough <- if (min(values) < min(values[ends]) - slack) which.min(values)
  points <- sort(c(ends, peak, trough))
  kinds <- ifelse(points %in% peak, "a peak of ", ifelse(points %in% trough, "a low of ", ""))
  place <- if (by == "year") " in year " else paste0(" at ", by, " ")
  places <- sprintf("%.10g", line[[by]][points])
  paste0(kinds, format(values[points]), place, places, collapse = ", then ")
}

# `phrases` has one for each bar, point or arrow.
describe_marks <- function(opening, phrases) {
  paste0(opening, ": ", paste(utils::head(phrases, 2 * most_described), collapse = "; "), ".")
}

# A part that a model cannot give is named, and does not stop the report.
unless_refused <- function(code) {
  explain <- function(error) html_paragraph("This part could not be made.", conditionMessage(error), class = "note")
  tryCatch(code, hiasim_error = explain)
}
