# Diseases that relative risks link into clusters, and the states of each cluster.

most_in_cluster <- 12

# A list of vectors of disease numbers, the largest first, as the exact engine wants them.
find_clusters <- function(grid) {
  causes <- cause_matrix(grid)
  diseases <- seq_along(grid$diseases)
  clusters <- unname(split(diseases, cluster_numbers(grid)))
  clusters <- lapply(clusters, causes_first, causes)
  sizes <- lengths(clusters)
  for (members in clusters[sizes > most_in_cluster]) {
    names <- rownames(causes)[members]
    abort(
      "Relative risks link ", length(members), " diseases into one cluster (", quoted(names),
      "), and the limit is ", most_in_cluster, ". Leave out the weakest links."
    )
  }
  clusters[order(-sizes)]
}

# For each relative risk between two diseases, the numbers of the cause and the effect.
disease_pairs <- function(grid) {
  names <- names(grid$diseases)
  pairs <- lapply(grid$relative_risks, function(risk) {
    match(c(risk$from, risk$to), names)
  })
  Filter(Negate(anyNA), pairs)
}

cluster_numbers <- function(grid) {
  cluster <- seq_along(grid$diseases)
  for (pair in disease_pairs(grid)) {
    cluster[cluster == cluster[pair[2]]] <- cluster[pair[1]]
  }
  cluster
}

# TRUE where the row's disease causes the column's.
cause_matrix <- function(grid) {
  names <- names(grid$diseases)
  count <- length(names)
  causes <- matrix(FALSE, count, count, dimnames = list(names, names))
  for (pair in disease_pairs(grid)) {
    causes[pair[1], pair[2]] <- TRUE
  }
  causes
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
