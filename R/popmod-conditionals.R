# A disease's hazards in those without and with the other: eqs. 38 to 40 of Lauer et al. (2003). Every quantity is a
# matrix [age, sex].

# `shares` are of those with neither disease, only this one, only the other, and both.
popmod_conditionals <- function(disease, ratios, shares, grid) {
  other_in_well <- popmod_quotient(shares[[3]], shares[[1]] + shares[[3]], 0)
  other_in_ill <- popmod_quotient(shares[[4]], shares[[2]] + shares[[4]], 0)
  values <- list()
  for (quantity in names(popmod_quantities)) {
    share <- if (quantity == "incidence") other_in_well else other_in_ill
    most <- if (quantity == "disability_weight") 1 else popmod_most_hazard
    pair <- popmod_split_total(disease[[quantity]], ratios[[quantity]], share, most, grid)
    values[[paste0(quantity, "_without")]] <- pair$without
    values[[paste0(quantity, "_with")]] <- pair[["with"]]
  }
  values
}

# Solves total = (1 - share) without + share with, for values from 0 to `most`.
popmod_split_total <- function(total, statement, share, most, grid) {
  stated <- lapply(statement, popmod_fill_figure, grid)
  both_given <- length(stated) == 2
  if (both_given && is.null(total)) return(stated)
  total <- total %||% (0 * share)
  if (length(stated) == 0) {
    return(list(without = total, with = total))
  }
  form <- names(stated)
  pair <- if (both_given) stated else popmod_solve_pair(form, stated[[1]], total, share)
  bad <- pair$without < 0 | pair$with < 0 | pair$without > most | pair$with > most
  if (any(bad)) {
    extremes <- popmod_extreme_pairs(total, share, most)
    limits <- lapply(extremes, popmod_pair_statement, form, total)
    reason <- paste(
      "with a total of", popmod_first(total, bad),
      "and the other disease in a share of", popmod_first(share, bad)
    )
    popmod_refuse_statement(statement[[1]], bad, stated[[1]], limits[[1]], limits[[2]], grid, reason)
  }
  implied <- (1 - share) * pair$without + share * pair$with
  popmod_warn_other_total(statement[[1]], implied, total, grid)
  pair
}

popmod_solve_pair <- function(form, stated, total, share) {
  # The value in the other group, which keeps the total if that group is empty. Rounding must not take it below zero.
  rest <- function(known, weight) {
    left <- total - known * weight
    left[abs(left) < 1e-14 * total] <- 0
    popmod_quotient(left, 1 - weight, total)
  }
  if (form == "with_vs_without") {
    without <- popmod_quotient(total, (1 - share) + share * stated, total)
    return(list(without = without, with = stated * without))
  }
  known <- if (endsWith(form, "_vs_total")) stated * total else stated
  if (startsWith(form, "without")) {
    list(without = known, with = rest(known, 1 - share))
  } else {
    list(without = rest(known, share), with = known)
  }
}

# The two ends of the line of pairs that have this total and stay from 0 to `most`.
popmod_extreme_pairs <- function(total, share, most) {
  highest <- function(weight) {
    alone <- popmod_quotient(total, weight, most)
    pmin(alone, most)
  }
  lowest <- function(weight) {
    left <- popmod_quotient(total - most * (1 - weight), weight, 0)
    pmax(left, 0)
  }
  list(
    list(without = highest(1 - share), with = lowest(share)),
    list(without = lowest(1 - share), with = highest(share))
  )
}

popmod_pair_statement <- function(pair, form, total) {
  switch(form,
    with_vs_without = pair$with / pair$without,
    without_vs_total = pair$without / total,
    with_vs_total = pair$with / total,
    pair[[form]]
  )
}

# This happens when both conditional values are given, or one for a group that holds everyone.
popmod_warn_other_total <- function(table, implied, total, grid) {
  off <- abs(implied - total) > 0.01 * total
  if (any(off)) {
    warn(
      attr(table, "label"), " makes the total ", popmod_first(implied, off), " ", grid_place(off, grid),
      ", but the disease's table has ", popmod_first(total, off),
      ". The model follows `ratios`. Check both", popmod_elsewhere(off, grid), "."
    )
  }
}
