# Figures as images within the page, each with a description that gives its numbers.

# In inches: the room on a printed page.
figure_width <- 7
page_height <- 9

figure_resolution <- 220

most_panels <- 9

most_described <- 24

# The caption takes the place of the plot's own titles. `height` is in inches. A figure with so many series that its
# legend would not fit a page is left out, since nobody could tell them apart.
html_figure <- function(plot, caption, description, height, note = NULL) {
  if (height > page_height) {
    return(html_paragraph("A figure is left out here: it would have too many lines to read.", class = "note"))
  }
  plot <- plot + ggplot2::labs(title = NULL, subtitle = NULL, caption = NULL)
  png <- png_bytes(plot, height)
  image <- tag(
    "img",
    src = paste0("data:image/png;base64,", base64(png)),
    alt = paste(description, collapse = " "),
    width = figure_resolution * figure_width,
    height = round(figure_resolution * height)
  )
  tag(
    "figure",
    tag("figcaption", caption),
    image,
    html_paragraph(note, class = "note")
  )
}

png_bytes <- function(plot, height) {
  file <- tempfile(fileext = ".png")
  on.exit(unlink(file))
  ggplot2::ggsave(
    file, plot,
    device = "png", width = figure_width, height = height, dpi = figure_resolution, bg = "white"
  )
  readBin(file, "raw", file.size(file))
}

base64_alphabet <- charToRaw("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/")

base64 <- function(bytes) {
  padding <- -length(bytes) %% 3
  padded <- c(bytes, raw(padding))
  triples <- matrix(as.integer(padded), 3)
  numbers <- colSums(triples * 256^(2:0))
  sextets <- rep(numbers, each = 4) %/% 64^(3:0) %% 64
  text <- base64_alphabet[sextets + 1]
  filler <- length(text) + 1 - seq_len(padding)
  text[filler] <- charToRaw("=")
  rawToChar(text)
}

# A figure from plot_lines(), whose panels stand three abreast. `series` names the columns that tell its lines apart.
html_lines <- function(plot, caption, by = "year", series = "scenario", format = rounded_words, note = NULL) {
  curves <- plot$data
  panels <- nlevels(curves$panel)
  columns <- if (panels == 4) 2 else min(panels, 3)
  labeller <- ggplot2::label_wrap_gen(75 / columns)
  plot <- plot + ggplot2::facet_wrap("panel", ncol = columns, scales = "free_y", labeller = labeller)
  legends <- vapply(curves[series], legend_height, 0)
  height <- 0.6 + sum(legends) + 1.75 * ceiling(panels / columns)
  description <- c(describe_lines(curves, by, series, format), sprintf("Unit: %s.", tolower(plot$labels$y)))
  html_figure(plot, caption, description, height, note)
}

# In inches.
legend_height <- function(series) {
  labels <- levels(in_order(series))
  rows <- ceiling(length(labels) / legend_columns(labels))
  0.2 + 0.2 * rows
}

# Of a diagram, in inches.
graph_height <- function(nodes) min(1.8 + 0.22 * nodes, 8)

describe_lines <- function(curves, by, series, format) {
  keys <- c("panel", series)
  lines <- split(curves, group_ids(curves, keys))
  sentence <- function(line) {
    labels <- vapply(line[1, keys], as.character, "")
    subject <- toString(labels[labels != ""])
    sprintf("%s: %s.", subject, line_course(line, by, format))
  }
  described <- utils::head(lines, most_described)
  others <- length(lines) - most_described
  c(
    sprintf("Line chart by %s.", by),
    vapply(described, sentence, "", USE.NAMES = FALSE),
    if (others > 0) sprintf("And %s.", counted_words(others, "more line"))
  )
}

# A line's two ends, and its highest and lowest points where they lie clearly beyond those.
line_course <- function(line, by, format) {
  line <- line[order(line[[by]]), ]
  values <- line$value
  ends <- unique(c(1, nrow(line)))
  extremes <- range(values)
  beyond <- abs(extremes - range(values[ends])) > 0.05 * diff(extremes)
  trough <- if (beyond[1]) which.min(values)
  peak <- if (beyond[2]) which.max(values)
  points <- sort(c(ends, peak, trough))
  amounts <- format(values[points])
  amounts[points %in% peak] <- paste("a peak of", amounts[points %in% peak])
  amounts[points %in% trough] <- paste("a low of", amounts[points %in% trough])
  link <- if (by == "year") "in" else "at"
  phrases <- sprintf("%s %s %s %.10g", amounts, link, by, line[[by]][points])
  paste(phrases, collapse = ", then ")
}

# `phrases` has one for each bar, point or arrow.
describe_marks <- function(opening, phrases) {
  joined <- paste(phrases, collapse = "; ")
  sprintf("%s: %s.", opening, joined)
}

# For a plot, where a band of no width stands for an interval that there is not.
with_closed_intervals <- function(gains) {
  none <- is.na(gains$lower)
  gains$lower[none] <- gains$value[none]
  gains$upper[none] <- gains$value[none]
  gains
}
