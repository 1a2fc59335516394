# Diseases that relative risks link into clusters, and the states of each cluster.

most_in_cluster <- 12

# A list of vectors of disease numbers, the largest first, as the exact engine wants them.
find_clusters <- function(grid) reused("clusters", linked_clusters, names(grid$diseases), disease_pairs(grid))

linked_clusters <- function(diseases, pairs) {
  count <- length(diseases)
  # TRUE where the row's disease causes the column's.
  causes <- matrix(FALSE, count, count, dimnames = list(diseases, diseases))
  causes[pairs] <- TRUE
  clusters <- unname(split(seq_len(count), cluster_numbers(pairs, count)))
  clusters <- lapply(clusters, causes_first, causes)
  sizes <- lengths(clusters)
  for (members in clusters[sizes > most_in_cluster]) {
    abort(
      "Relative risks link ", length(members), " diseases into one cluster (", quoted(diseases[members]),
      "), and the limit is ", most_in_cluster, ". Leave out the weakest links."
    )
  }
  clusters[order(-sizes)]
}

# The rows are the relative risks between two diseases, and the columns the numbers of the cause and the effect.
disease_pairs <- function(grid) {
  number <- function(end) match(risk_ends(grid, end), names(grid$diseases))
  pairs <- cbind(number("from"), number("to"))
  pairs[!is.na(rowSums(pairs)), , drop = FALSE]
}

cluster_numbers <- function(pairs, count) {
  cluster <- seq_len(count)
  for (i in seq_len(nrow(pairs))) {
    cluster[cluster == cluster[pairs[i, 2]]] <- cluster[pairs[i, 1]]
  }
  cluster
}

# The initial odds of a disease depend on those before it. Every order with the causes first gives the same population.
causes_first <- function(members, causes) {
  ordered <- integer()
  while (length(members) > 0) {
    left <- causes[members, members, drop = FALSE]
    uncaused <- which(colSums(left) == 0)
    first <- if (length(uncaused) > 0) uncaused[1] else first_of_loop(left)
    ordered <- c(ordered, members[first])
    members <- members[-first]
  }
  ordered
}

# Where diseases cause each other, a loop that nothing else leads to is entered at its disease with the fewest causes.
# The name settles a tie, so that the order in which users list diseases changes nothing.
first_of_loop <- function(causes) {
  leads_to <- causes
  for (via in seq_len(nrow(causes))) {
    leads_to[leads_to[, via], leads_to[via, ]] <- TRUE
  }
  one_way <- leads_to & !t(leads_to)
  downstream <- colSums(one_way) > 0
  names <- rownames(causes)
  order(downstream, colSums(causes), names, method = "radix")[1]
}

is_curable <- function(disease) {
  any(disease$cured_fraction > 0)
}

cluster_sizes <- function(model) {
  forms <- 2 + vapply(model$grid$diseases, is_curable, NA)
  if (length(forms) == 0) {
    return(1)
  }
  vapply(model$clusters, function(members) prod(forms[members]), 0)
}

# One row for each state of each cluster, in the core's order.
cluster_states <- function(model) {
  diseases <- model$grid$diseases
  if (length(diseases) == 0) {
    return(data.frame(cluster = NA_character_, combination = "none"))
  }
  states <- lapply(model$clusters, function(members) {
    data.frame(
      cluster = toString(names(diseases)[members]),
      combination = combination_names(diseases[members])
    )
  })
  do.call(rbind, states)
}

# "none", "a", "b", "a + b", with the first disease changing fastest.
combination_names <- function(diseases) {
  combinations <- ""
  for (name in names(diseases)) {
    forms <- name
    if (is_curable(diseases[[name]])) {
      forms <- c(name, paste(name, "(cured)"))
    }
    stems <- c("", paste(combinations[-1], "+ ", recycle0 = TRUE))
    combinations <- c(combinations, outer(stems, forms, paste0))
  }
  c("none", combinations[-1])
}
