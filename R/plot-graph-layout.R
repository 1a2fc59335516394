# Where the nodes, edges and labels of a graph go.

# An edge is this many points from tail to head. Its arrowhead and label lie at these, the best place for a label first.
edge_points <- 41
arrowhead_points <- 25:26
label_points <- c(18:11, 19:21, 30:32)

# The place for an edge's label that is farthest from the other edges.
label_place <- function(edge, curves) {
  own <- curves[[edge]][label_points, ]
  others <- do.call(rbind, curves[-edge])
  room <- clearances(own, others, width = 1, height = 0.6)
  own[which.max(room), ]
}

# For each of `points`, the squared distance to the nearest of `others`, in units of `width` and `height`.
clearances <- function(points, others, width, height) {
  if (length(others) == 0) {
    return(rep(Inf, nrow(points)))
  }
  across <- outer(points[, 1], others[, 1], "-") / width
  up <- outer(points[, 2], others[, 2], "-") / height
  apply(across^2 + up^2, 1, min)
}

# A matrix of x and y by node. Within a layer, nodes follow the mean height of their parents.
graph_layout <- function(n, from, to) {
  x <- graph_layers(n, from, to)
  y <- numeric(n)
  for (layer in sort(unique(x))) {
    here <- which(x == layer)
    pull <- vapply(here, FUN.VALUE = 0, function(node) {
      parents <- from[to == node & x[from] < layer]
      mean(c(0, y[parents]))
    })
    downwards <- here[order(-pull)]
    y[downwards] <- (length(here) + 1) / 2 - seq_along(here)
  }
  # Nodes alone in their layers zigzag, or the edges that pass them would all lie on one line.
  alone <- tabulate(x)[x] == 1 & x > 1 & x < max(x)
  if (any(x[to] - x[from] > 1)) {
    y[alone] <- ifelse(x[alone] %% 2 == 0, 0.9, -0.9)
  }
  cbind(x, y)
}

# The longest path to each node, without the edges that close a loop. Nodes without exits go last.
graph_layers <- function(n, from, to) {
  reaches <- diag(n) == 1
  forward <- logical(length(from))
  for (edge in order(from > to)) {
    tail <- from[edge]
    head <- to[edge]
    forward[edge] <- !reaches[head, tail]
    if (forward[edge]) {
      reaches[reaches[, tail], reaches[head, ]] <- TRUE
    }
  }
  layers <- rep(1, n)
  for (node in order(colSums(reaches))) {
    parents <- from[forward & to == node]
    layers[node] <- max(0, layers[parents]) + 1
  }
  layers[setdiff(to, from)] <- max(layers)
  layers
}

# The points along the flattest arc that keeps clear of the other nodes. An edge with a twin that runs the
# other way always bends to its own left.
graph_curve <- function(at, from, to, has_twin) {
  along <- seq(0, 1, length.out = edge_points)
  if (from == to) {
    x <- at[from, 1] + 0.15 * sinpi(2 * along)
    y <- at[from, 2] + 0.12 * (1 - cospi(2 * along))
    return(cbind(x, y))
  }
  span <- at[to, ] - at[from, ]
  left <- c(-span[2], span[1]) / sqrt(sum(span^2))
  straight <- outer(1 - along, at[from, ]) + outer(along, at[to, ])
  bulge <- 4 * along * (1 - along)
  bends <- 1:8 / 8
  if (!has_twin) {
    bends <- c(0, rbind(bends, -bends))
  }
  arcs <- lapply(bends, function(bend) straight + outer(bulge * bend, left))
  others <- at[-c(from, to), , drop = FALSE]
  room <- vapply(arcs, FUN.VALUE = 0, function(arc) {
    min(1, clearances(arc, others, width = 0.4, height = 0.18))
  })
  arcs[[which.max(room)]]
}
