# Shares national disease tables out over the groups. The core does the sums: see estimate/share_out.h.

# `members` hold each group's inputs and grid. Returns them with their shares in place of the national tables.
share_out <- function(members, diseases, gradients, outline, threads) {
  names(diseases) <- names(outline$diseases)
  national <- names(Filter(function(disease) !has_groups(disease$data), diseases))
  gradients <- check_gradients(gradients, names(diseases), national)
  if (length(national) == 0 || length(members) == 1) {
    return(members)
  }
  groups <- across_groups(names(members), function(group) {
    sharing_spec(members[[group]], national, for_group(gradients, group), outline)
  })
  check_sharing_memory(members, threads)
  places <- match(national, names(diseases))
  shares <- share_out_diseases(groups, places - 1L, threads, progress_reporter("Sharing out"))
  check_shared(shares, national)
  Map(with_shares, members, shares, MoreArgs = list(places = places))
}

# Returns them named by their diseases.
check_gradients <- function(gradients, diseases, national) {
  names(gradients) <- vapply(gradients, `[[`, "", "to")
  twice <- names(gradients)[duplicated(names(gradients))]
  for (risk in gradients) {
    problem <- if (!has_groups(risk$data)) {
      "has no column `group`. Give a relative risk for each group."
    } else if (length(continuous_parts(risk)) > 0) {
      "compares groups, so it takes no `per`, `range` or column `exposure`. Leave that out."
    } else if (risk$to %in% outcome_names) {
      "cannot be used, because the population table gives each group's mortality and disability. Put it there."
    } else if (!risk$to %in% diseases) {
      paste0("leads to an unknown disease. Use ", quoted(diseases, "or"), ".")
    } else if (!risk$to %in% national) {
      "shares out a national table, but that disease's table has groups already. Leave out one of the two."
    } else if (risk$to %in% twice) {
      "is given twice. Keep one, with all groups in its table."
    }
    if (!is.null(problem)) {
      table_abort(risk$data, " ", problem)
    }
  }
  gradients
}

# One group as the core reads it: its `size`, its `gradient` for each national disease, and of its `inputs` what the
# diseases' baselines depend on.
sharing_spec <- function(member, national, gradients, outline) {
  grid <- member$grid
  grid$relative_risks <- grid$relative_risks[!risk_ends(grid, "to") %in% outcome_names]
  grid["disability"] <- list(NULL)
  grid$correlation <- correlation_matrix(member$inputs$correlation, names(grid$risk_factors))
  # A birth cohort's associations would cost many projections; the order of onset stands in for them.
  initial <- if (member$initial == "history") "ordered" else member$initial
  model <- list(grid = grid, initial = initial, clusters = find_clusters(grid))
  gradient_of <- function(disease) {
    risk <- gradients[[disease]]
    if (is.null(risk)) rep(1, length(grid$size)) else rr_grid(risk, NULL, outline)$rr
  }
  list(
    inputs = kernel_inputs(model),
    size = grid$size,
    gradient = lapply(national, gradient_of)
  )
}

# A thread holds one cluster's joint prevalence in all groups at once.
check_sharing_memory <- function(members, threads) {
  grid <- members[[1]]$grid
  disease_sets <- 2^max(lengths(find_clusters(grid)))
  numbers <- threads * length(members) * estimation_members(grid) * disease_sets
  advice <- "Use fewer groups, threads or linked diseases, or give the diseases' tables by group"
  check_memory(bytes_of$number * numbers, "Sharing out the national disease tables", advice)
}

check_shared <- function(shares, diseases) {
  lost <- lapply(shares, vapply, anyNA, NA, recursive = TRUE)
  failed <- diseases[Reduce(`|`, lost)]
  if (length(failed) > 0) {
    abort(
      "The national table of disease ", quoted(failed[1]), " cannot be shared out, because its relative risks are ",
      "zero or extreme for too many people. Check those, or give the disease's table by group."
    )
  }
}

# The share goes into the inputs too, so that a group's model stands on its own.
with_shares <- function(member, shares, places) {
  grid <- member$grid
  ages <- rep(as.numeric(grid$ages), length(grid$sexes))
  keys <- list(age = ages, age_to = ages, sex = rep(grid$sexes, each = length(grid$ages)))
  for (d in seq_along(places)) {
    own <- grid$diseases[[places[d]]]
    # The core keeps a prevalence just below 1.
    shares[[d]]$prevalence[own$prevalence == 1] <- 1
    own[names(shares[[d]])] <- shares[[d]]
    national <- member$inputs$diseases[[places[d]]]$data
    member$inputs$diseases[[places[d]]]$data <- shared_table(national, keys, own)
    member$grid$diseases[[places[d]]] <- own
  }
  member
}

shared_table <- function(national, keys, disease) {
  values <- lapply(disease[value_columns(national)], as.vector)
  structure(
    list2DF(c(keys, values)),
    label = attr(national, "label"),
    kinds = attr(national, "kinds"),
    interpolation = "step",
    sparse = FALSE
  )
}
