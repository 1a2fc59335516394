# A directed graph drawn in layers from left to right.

node_tints <- c("#CCE8F8", "#F8E2B3", "#B3E2D5", "#F0D7E5", "#E0E0E0")

# `nodes`: name, [label], [kind], which sets the fill. `edges`: from, to (names of nodes), [label],
# [faint], which is TRUE for an edge that should stand back.
plot_graph <- function(nodes, edges) {
  from <- match(edges$from, nodes$name)
  to <- match(edges$to, nodes$name)
  at <- graph_layout(nrow(nodes), from, to)
  curves <- lapply(seq_along(from), function(i) {
    has_twin <- any(from == to[i] & to == from[i])
    graph_curve(at, from[i], to[i], has_twin)
  })
  blank <- ggplot2::element_blank()
  x_margin <- ggplot2::expansion(mult = 0.08, add = 0.2)
  y_margin <- ggplot2::expansion(add = 0.3)
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    edge_lines(curves, edges[["faint"]]) +
    edge_labels(curves, edges[["label"]]) +
    node_boxes(nodes, at) +
    ggplot2::scale_x_continuous(expand = x_margin) +
    ggplot2::scale_y_continuous(expand = y_margin) +
    ggplot2::labs(x = NULL, y = NULL) +
    theme_hia() +
    ggplot2::theme(axis.text = blank, panel.grid = blank)
}

edge_lines <- function(curves, faint) {
  if (length(curves) == 0) {
    return(NULL)
  }
  edge <- rep(seq_along(curves), each = edge_points)
  points <- data.frame(
    edge = edge,
    alpha = ifelse(edge %in% which(faint %||% FALSE), 0.3, 1),
    do.call(rbind, curves)
  )
  # Boxes keep their size in points whatever the device, so an arrowhead at a line's end could be hidden.
  heads <- points[1:edge_points %in% arrowhead_points, ]
  arrow <- ggplot2::arrow(angle = 20, length = ggplot2::unit(7, "pt"), type = "closed")
  line <- ggplot2::aes(group = .data$edge, alpha = .data$alpha)
  list(
    ggplot2::geom_path(line, points, colour = "grey45"),
    ggplot2::geom_path(line, heads, colour = "grey30", arrow = arrow),
    ggplot2::scale_alpha_identity()
  )
}

edge_labels <- function(curves, labels) {
  if (length(labels) == 0) {
    return(NULL)
  }
  places <- lapply(seq_along(curves), label_place, curves)
  table <- data.frame(do.call(rbind, places), label = labels)
  text <- ggplot2::aes(label = .data$label)
  ggplot2::geom_label(text, table, size = 2.8, colour = "grey20", na.rm = TRUE)
}

node_boxes <- function(nodes, at) {
  lines <- strwrap(nodes[["label"]] %||% nodes$name, 14, simplify = FALSE)
  boxes <- data.frame(
    at,
    label = vapply(lines, paste, "", collapse = "\n"),
    kind = in_order(nodes[["kind"]] %||% "")
  )
  kinds <- nlevels(boxes$kind)
  labels <- ggplot2::geom_label(
    ggplot2::aes(label = .data$label, fill = .data$kind),
    boxes,
    size = 3.3,
    label.padding = ggplot2::unit(5, "pt"),
    key_glyph = "rect",
    show.legend = kinds > 1
  )
  tints <- rep_len(node_tints, kinds)
  list(labels, ggplot2::scale_fill_manual(NULL, values = tints))
}
