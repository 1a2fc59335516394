# Diseases that relative risks link into clusters, and the states of each cluster.

# A list of vectors of disease numbers, the largest first, as the exact engine wants them.
find_clusters <- function(grid) {
  names <- names(grid$diseases)
  causes <- matrix(FALSE, length(names), length(names), dimnames = list(names, names))
  cluster <- seq_along(names)
  for (risk in grid$relative_risks) {
    pair <- match(c(risk$from, risk$to), names)
    if (anyNA(pair)) next
    causes[pair[1], pair[2]] <- TRUE
    cluster[cluster == cluster[pair[2]]] <- cluster[pair[1]]
  }
  clusters <- unname(lapply(split(seq_along(names), cluster), causes_first, causes))
  for (members in clusters[lengths(clusters) > 12]) {
    abort(
      "Relative risks link ", length(members), " diseases into one cluster (", quoted(names[members]),
      "), and the limit is 12. Leave out the weakest links."
    )
  }
  clusters[order(-lengths(clusters))]
}

# Where diseases cause each other, the one with the fewest causes left goes first.
causes_first <- function(members, causes) {
  ordered <- integer()
  while (length(members) > 0) {
    first <- which.min(colSums(causes[members, members, drop = FALSE]))
    ordered <- c(ordered, members[first])
    members <- members[-first]
  }
  ordered
}

is_curable <- function(disease) any(disease$cured_fraction > 0)

cluster_sizes <- function(model) {
  forms <- 2 + vapply(model$grid$diseases, is_curable, NA)
  if (length(forms) == 0) 1 else vapply(model$clusters, function(members) prod(forms[members]), 0)
}

# One row for each state of each cluster, in the core's order.
cluster_states <- function(model) {
  diseases <- model$grid$diseases
  if (length(diseases) == 0) return(data.frame(cluster = NA_character_, combination = "none"))
  states <- lapply(model$clusters, function(members) {
    forms <- lapply(names(diseases)[members], function(name) {
      c(NA, name, if (is_curable(diseases[[name]])) paste(name, "(cured)"))
    })
    present <- expand.grid(forms, stringsAsFactors = FALSE)
    combination <- apply(present, 1, function(state) paste(state[!is.na(state)], collapse = " + "))
    data.frame(cluster = toString(names(diseases)[members]), combination = c("none", unname(combination[-1])))
  })
  do.call(rbind, states)
}
