# Shares national disease tables out over the groups, as estimation does over exposure levels: every group gets the
# same baseline odds and rates, times its gradient, and the groups' cases add up to the national ones.
#
# How far a group's exposures and other diseases raise its risk is read from its own estimates, as the ratio of what
# it was given to its baseline. That ratio depends a little on the prevalence, so the two are found together.
# Matrices here have a row for each stratum of each national disease, and a column for each group.

# `members` hold each group's inputs and grid. Returns them with their shares in place of the national tables.
share_out <- function(members, diseases, gradients, outline, threads) {
  names(diseases) <- names(outline$diseases)
  national <- Filter(function(disease) !has_groups(disease$data), diseases)
  gradients <- check_gradients(gradients, names(diseases), names(national))
  if (length(national) == 0 || length(members) == 1) {
    return(members)
  }
  filled <- lapply(national, disease_grid, outline)
  totals <- disease_totals(filled)
  weight <- group_weights(members, length(national))
  gradient <- gradient_matrix(gradients, names(national), names(members), outline)
  shares <- common_baseline_shares(members, filled, totals, weight, gradient, threads)
  Map(with_shares, members, seq_along(members), MoreArgs = list(filled = filled, shares = shares))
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

# What is shared out. As in the core, onsets are among those without the disease, and fatal events among everyone.
disease_totals <- function(filled) {
  column <- function(name) unlist(lapply(filled, `[[`, name), use.names = FALSE)
  incidence <- column("incidence")
  fatal_fraction <- column("fatal_fraction")
  list(
    prevalence = column("prevalence"),
    onset = incidence * (1 - fatal_fraction),
    fatal = incidence * fatal_fraction
  )
}

# Each group's share of the people. Where there is nobody, the groups count equally.
group_weights <- function(members, diseases) {
  sizes <- lapply(members, function(member) rep(member$grid$size, diseases))
  size <- do.call(cbind, sizes)
  size[rowSums(size) == 0, ] <- 1
  size / rowSums(size)
}

gradient_matrix <- function(gradients, diseases, groups, outline) {
  none <- outline$size * 0 + 1
  of_group <- function(group) {
    ratios <- lapply(diseases, function(disease) {
      risk <- gradients[[disease]]
      if (is.null(risk)) none else rr_grid(for_group(risk, group), NULL, outline)$rr
    })
    unlist(ratios, use.names = FALSE)
  }
  do.call(cbind, across_groups(groups, of_group))
}

common_baseline_shares <- function(members, filled, totals, weight, gradient, threads) {
  shares <- lapply(totals, matrix, nrow(weight), ncol(weight))
  odds_gradient <- if (members[[1]]$initial == "independent") 1 else gradient
  specs <- lapply(members, sharing_spec)
  for (round in 1:100) {
    baselines <- estimated_baselines(specs, filled, shares, threads)
    odds <- shares$prevalence / (1 - shares$prevalence)
    odds_ratio <- raised_by(odds, baselines$prevalence) * odds_gradient
    onset_ratio <- raised_by(shares$onset, baselines$onset) * gradient
    fatal_ratio <- raised_by(shares$fatal, baselines$fatal) * gradient
    before <- shares
    shares$prevalence <- share_prevalence(totals$prevalence, odds_ratio, weight)
    shares$onset <- share_rate(totals$onset, onset_ratio, weight * (1 - shares$prevalence))
    shares$fatal <- share_rate(totals$fatal, fatal_ratio, weight)
    moved <- Map(function(now, before) abs(now - before) > 1e-7 * now, shares, before)
    moved <- Reduce(`|`, moved)
    if (!any(moved)) {
      check_shared(shares, totals, weight, filled)
      return(shares)
    }
  }
  refuse_sharing(filled, which(rowSums(moved) > 0))
}

# What the core needs to estimate the diseases' baselines, and no more.
sharing_spec <- function(member) {
  on_disease <- function(risk) !risk$to %in% outcome_names
  member$grid$relative_risks <- Filter(on_disease, member$grid$relative_risks)
  member$grid["disability"] <- list(NULL)
  member$clusters <- find_clusters(member$grid)
  member$grid$correlation <- correlation_matrix(member$inputs$correlation, names(member$grid$risk_factors))
  # A birth cohort's associations would cost a projection in every round; the order of onset stands in for them.
  if (member$initial == "history") {
    member$initial <- "ordered"
  }
  spec <- kernel_inputs(member)
  names(spec$diseases) <- names(member$grid$diseases)
  spec
}

estimated_baselines <- function(specs, filled, shares, threads) {
  columns <- match(names(filled), names(specs[[1]]$diseases))
  estimates <- lapply(seq_along(specs), function(group) {
    spec <- specs[[group]]
    spec$diseases[columns] <- group_diseases(spec$diseases[columns], shares, group)
    estimate_parameters(spec, threads, function(done) NULL)
  })
  parameters <- c(prevalence = "baseline_odds", onset = "baseline_incidence", fatal = "baseline_fatal_incidence")
  lapply(parameters, function(parameter) {
    values <- lapply(estimates, function(estimate) estimate[[parameter]][, columns])
    matrix(unlist(values, use.names = FALSE), ncol = length(specs))
  })
}

# Where a group has no cases, the ratio cannot be read and does not matter.
raised_by <- function(given, baseline) {
  ratio <- given / baseline
  ratio[is.na(ratio) | ratio == Inf] <- 1
  ratio[given == 0] <- 0
  ratio
}

share_rate <- function(total, ratio, weight) {
  mean_ratio <- rowSums(weight * ratio) / rowSums(weight)
  rate <- ratio * (total / mean_ratio)
  rate[!is.finite(rate)] <- 0
  rate
}

# Newton's method for the common odds. The prevalence is concave in them, so from below it never overshoots.
share_prevalence <- function(total, odds_ratio, weight) {
  # By Jensen's inequality, the odds under the mean ratio are too low.
  baseline <- total / (1 - total) / rowSums(weight * odds_ratio)
  baseline[!is.finite(baseline)] <- 0
  for (step in 1:200) {
    without <- 1 / (1 + baseline * odds_ratio)
    prevalence <- baseline * odds_ratio * without
    gap <- total - rowSums(weight * prevalence)
    slope <- rowSums(weight * odds_ratio * without^2)
    open <- gap > 1e-13 * total & slope > 1e-100 & total < 1
    if (!any(open)) break
    baseline[open] <- baseline[open] + gap[open] / slope[open]
  }
  prevalence[total == 1, ] <- 1
  prevalence
}

check_shared <- function(shares, totals, weight, filled) {
  cases <- rowSums(weight * shares$prevalence)
  onsets <- rowSums(weight * (shares$onset + shares$fatal))
  short <- cases < totals$prevalence - 1e-9 | (onsets == 0 & totals$onset + totals$fatal > 0 & cases < 1)
  if (any(short)) {
    refuse_sharing(filled, which(short))
  }
}

refuse_sharing <- function(filled, rows) {
  strata <- length(filled[[1]]$prevalence)
  disease <- names(filled)[(rows[1] - 1) %/% strata + 1]
  abort(
    "The national table of disease ", quoted(disease), " cannot be shared out, because its relative risks are zero ",
    "or extreme for too many people. Check those, or give the disease's table by group."
  )
}

# Filled `diseases`, with one group's shares in place of their own figures.
group_diseases <- function(diseases, shares, group) {
  strata <- length(diseases[[1]]$prevalence)
  for (d in seq_along(diseases)) {
    rows <- (d - 1) * strata + seq_len(strata)
    fatal <- shares$fatal[rows, group]
    incidence <- shares$onset[rows, group] + fatal
    occurs <- incidence > 0
    diseases[[d]]$prevalence[] <- shares$prevalence[rows, group]
    diseases[[d]]$incidence[] <- incidence
    diseases[[d]]$fatal_fraction[occurs] <- fatal[occurs] / incidence[occurs]
  }
  diseases
}

# The share goes into the inputs too, so that a group's model stands on its own.
with_shares <- function(member, group, filled, shares) {
  own <- group_diseases(filled, shares, group)
  places <- match(names(own), names(member$grid$diseases))
  member$grid$diseases[places] <- own
  for (d in seq_along(own)) {
    table <- member$inputs$diseases[[places[d]]]$data
    member$inputs$diseases[[places[d]]]$data <- shared_table(table, own[[d]], member$grid)
  }
  member
}

shared_table <- function(national, disease, grid) {
  ages <- rep(as.numeric(grid$ages), length(grid$sexes))
  keys <- list(age = ages, age_to = ages, sex = rep(grid$sexes, each = length(grid$ages)))
  values <- lapply(disease[value_columns(national)], as.vector)
  structure(
    list2DF(c(keys, values)),
    label = attr(national, "label"),
    kinds = attr(national, "kinds"),
    interpolation = "step",
    sparse = FALSE
  )
}
