# The look that every figure shares. ggplot2 is only ever called with `::`, so that loading hiasim does not load it.

# Map columns as `ggplot2::aes(.data$year, .data$value)`; ggplot2 supplies `.data` when it draws.
utils::globalVariables(".data")

reference_colour <- "grey55"

# Colour-blind-safe sets: Okabe and Ito's, then Tol's muted one, then viridis. A line in their yellow or grey would not
# show on white, so black takes its place.
series_colours <- function(n) {
  okabe_ito <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
  tol <- c("#332288", "#CC6677", "#117733", "#AA4499", "#88CCEE", "#882255", "#DDCC77", "#44AA99", "#999933", "#000000")
  Find(function(set) length(set) >= n, list(okabe_ito, tol))[seq_len(n)] %||% grDevices::hcl.colors(n, "viridis")
}

# Colour and fill for the values of `series`, in their order of appearance. "reference" is always grey.
scale_series <- function(series, name = NULL, aesthetics = c("colour", "fill"), guide = NULL) {
  series <- levels(in_order(series))
  guide <- guide %||% wrapped_legend(series)
  others <- series != "reference"
  colours <- stats::setNames(rep(reference_colour, length(series)), series)
  colours[others] <- series_colours(sum(others))
  ggplot2::scale_discrete_manual(aesthetics, name = name, values = colours, breaks = series, guide = guide)
}

# In as many rows as a page's width needs.
wrapped_legend <- function(labels) {
  ggplot2::guide_legend(ncol = legend_columns(labels), byrow = TRUE)
}

# All in one row if they fit; otherwise in rows that are about equally full.
legend_columns <- function(labels) {
  widths <- nchar(labels, "width") + 6
  count <- max(length(labels), 1)
  if (sum(widths) <= 90) {
    return(count)
  }
  fitting <- max(90 %/% max(widths), 1)
  ceiling(count / ceiling(count / fitting))
}

# Breaks for years and ages, which have no halves. Calendar years are wide, so there are fewer.
whole_breaks <- function(limits) {
  breaks <- pretty(limits, if (limits[2] > 1000) 3 else 5)
  breaks[breaks == round(breaks)]
}

# In a small panel, labels that would overlap are left out.
thinned_axis <- function() ggplot2::guide_axis(check.overlap = TRUE)

theme_hia <- function() {
  ggplot2::theme_minimal(base_size = 11) +
    ggplot2::theme(
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      plot.title = ggplot2::element_text(face = "bold", size = ggplot2::rel(1.1)),
      plot.margin = ggplot2::margin(6, 14, 6, 6),
      plot.title.position = "plot",
      plot.caption = ggplot2::element_text(colour = "grey35"),
      plot.subtitle = ggplot2::element_text(colour = "grey25", size = ggplot2::rel(0.9)),
      axis.title = ggplot2::element_text(colour = "grey15", size = ggplot2::rel(0.9)),
      panel.grid.minor = ggplot2::element_blank(),
      panel.spacing = ggplot2::unit(0.9, "lines"),
      strip.text = ggplot2::element_text(face = "bold", hjust = 0),
      strip.text.x = ggplot2::element_text(vjust = 0, margin = ggplot2::margin(2, 0, 4)),
      strip.clip = "off",
      legend.position = "bottom",
      legend.box = "vertical",
      legend.key.height = ggplot2::unit(0.85, "lines"),
      legend.spacing.y = ggplot2::unit(2, "pt"),
      legend.margin = ggplot2::margin()
    )
}
