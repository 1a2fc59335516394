# A directed graph drawn in layers from left to right.

# `nodes`: name, [label], [kind], which sets the fill. `edges`: from, to (names of nodes), [label],
# [faint], which is TRUE for an edge that should stand back.
plot_graph <- function(nodes, edges) {
  from <- match(edges$from, nodes$name)
  to <- match(edges$to, nodes$name)
  at <- graph_layout(nrow(nodes), from, to)
  curves <- lapply(seq_along(from), function(i) graph_curve(at, from[i], to[i], any(from == to[i] & to == from[i])))
  along <- function(points) {
    do.call(rbind, lapply(seq_along(curves), function(i) {
      data.frame(edge = i, alpha = if (isTRUE(edges[["faint"]][i])) 0.3 else 1, curves[[i]][points, , drop = FALSE])
    }))
  }
  plot <- ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y))
  if (length(curves) > 0) {
    # Boxes keep their size in points whatever the device, so an arrowhead at a line's end could be hidden.
    head <- ggplot2::arrow(angle = 20, length = ggplot2::unit(7, "pt"), type = "closed")
    line <- ggplot2::aes(group = .data$edge, alpha = .data$alpha)
    plot <- plot +
      ggplot2::geom_path(line, along(TRUE), colour = "grey45") +
      ggplot2::geom_path(line, along(25:26), colour = "grey30", arrow = head) +
      ggplot2::scale_alpha_identity()
  }
  if (length(edges[["label"]]) > 0) {
    labels <- data.frame(do.call(rbind, lapply(seq_along(curves), label_place, curves)), label = edges$label)
    plot <- plot +
      ggplot2::geom_label(ggplot2::aes(label = .data$label), labels, size = 2.8, colour = "grey20", na.rm = TRUE)
  }
  text <- vapply(strwrap(nodes[["label"]] %||% nodes$name, 14, simplify = FALSE), paste, "", collapse = "\n")
  kind <- nodes[["kind"]] %||% ""
  boxes <- data.frame(at, label = text, kind = factor(kind, unique(kind)))
  tints <- rep_len(c("#CCE8F8", "#F8E2B3", "#B3E2D5", "#F0D7E5", "#E0E0E0"), nlevels(boxes$kind))
  plot +
    ggplot2::geom_label(
      ggplot2::aes(label = .data$label, fill = .data$kind), boxes,
      size = 3.3, label.padding = ggplot2::unit(5, "pt"), key_glyph = "rect", show.legend = nlevels(boxes$kind) > 1
    ) +
    ggplot2::scale_fill_manual(NULL, values = tints) +
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(mult = 0.08, add = 0.2)) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(add = 0.3)) +
    ggplot2::labs(x = NULL, y = NULL) +
    theme_hia() +
    ggplot2::theme(axis.text = ggplot2::element_blank(), panel.grid = ggplot2::element_blank())
}

# The point of an edge, between its tail and its arrowhead, that is farthest from the other edges.
label_place <- function(edge, curves) {
  own <- curves[[edge]][c(18:11, 19:21, 30:32), ]
  others <- do.call(rbind, c(curves[-edge], list(c(Inf, Inf))))
  own[which.max(apply(own, 1, function(point) min(colSums(((t(others) - point) / c(1, 0.6))^2)))), ]
}

# A matrix of x and y by node. Within a layer, nodes follow the mean height of their parents.
graph_layout <- function(n, from, to) {
  x <- graph_layers(n, from, to)
  y <- numeric(n)
  for (layer in sort(unique(x))) {
    here <- which(x == layer)
    pull <- vapply(here, function(node) mean(c(0, y[from[to == node & x[from] < layer]])), 0)
    y[here[order(-pull)]] <- (length(here) + 1) / 2 - seq_along(here)
  }
  # Nodes alone in their layers zigzag, or the edges that pass them would all lie on one line.
  alone <- tabulate(x)[x] == 1 & x > 1 & x < max(x)
  if (any(x[to] - x[from] > 1)) y[alone] <- ifelse(x[alone] %% 2 == 0, 0.9, -0.9)
  cbind(x, y)
}

# The longest path to each node, without the edges that close a loop. Nodes without exits go last.
graph_layers <- function(n, from, to) {
  reaches <- diag(n) == 1
  forward <- logical(length(from))
  for (edge in order(from > to)) {
    forward[edge] <- !reaches[to[edge], from[edge]]
    if (forward[edge]) reaches[reaches[, from[edge]], reaches[to[edge], ]] <- TRUE
  }
  layers <- rep(1, n)
  for (node in order(colSums(reaches))) layers[node] <- max(0, layers[from[forward & to == node]]) + 1
  layers[setdiff(to, from)] <- max(layers)
  layers
}

# 41 points along the flattest arc that keeps clear of the other nodes. An edge with a twin that runs the
# other way always bends to its own left.
graph_curve <- function(at, from, to, has_twin) {
  t <- seq(0, 1, length.out = 41)
  if (from == to) return(cbind(x = at[from, 1] + 0.15 * sinpi(2 * t), y = at[from, 2] + 0.12 * (1 - cospi(2 * t))))
  span <- at[to, ] - at[from, ]
  left <- c(-span[2], span[1]) / sqrt(sum(span^2))
  arc <- function(bend) outer(1 - t, at[from, ]) + outer(t, at[to, ]) + outer(4 * t * (1 - t) * bend, left)
  others <- at[-c(from, to), , drop = FALSE]
  clearance <- function(bend) {
    points <- arc(bend)
    min(1, (outer(points[, 1], others[, 1], "-") / 0.4)^2 + (outer(points[, 2], others[, 2], "-") / 0.18)^2)
  }
  bends <- if (has_twin) 1:8 / 8 else c(0, rbind(1:8, -(1:8)) / 8)
  arc(bends[which.max(vapply(bends, clearance, 0))])
}
