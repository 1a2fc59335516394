# The presimulation problem of Lauer et al. (2003): from figures on each disease as a whole to the prevalence and the
# hazards of the four disjoint states. Every quantity is a matrix [age, sex]; equation numbers are the paper's.

popmod_states <- c("S", "X", "C", "XC")

# A state that is left within hours has no place in a yearly model, and the solver's work grows with the hazard.
popmod_most_hazard <- 1000

# Returns `shares` [age, sex, state] and `parameters` [age, sex, parameter], named as in "X.incidence_with".
popmod_presimulate <- function(inputs, grid) {
  diseases <- lapply(inputs$diseases, popmod_disease_grid, grid)
  names <- names(diseases)
  if (length(diseases) == 1) diseases[[2]] <- lapply(diseases[[1]], `*`, 0)
  p_x <- diseases[[1]]$prevalence
  p_c <- diseases[[2]]$prevalence
  both <- popmod_joint_prevalence(p_x, p_c, inputs$overlap, grid)
  shares <- list(S = pmax(1 - p_x - p_c + both, 0), X = p_x - both, C = p_c - both, XC = both)

  conditional <- function(i, own, other) {
    ratios <- if (i <= length(names)) inputs$ratios[[names[i]]]
    popmod_conditionals(diseases[[i]], ratios, shares[c("S", own, other, "XC")], grid)
  }
  parameters <- c(X = conditional(1, "X", "C"), C = conditional(2, "C", "X"))
  parameters$background.mortality <- popmod_background_mortality(parameters, shares, grid)
  parameters$background.disability <- popmod_background_disability(parameters, shares, grid)
  list(shares = popmod_stack(shares), parameters = popmod_stack(parameters))
}

# Binds arrays of one shape along a new last dimension, which takes their names.
popmod_stack <- function(arrays) {
  shape <- dim(arrays[[1]])
  labels <- c(vector("list", length(shape)), list(names(arrays)))
  array(unlist(arrays, use.names = FALSE), c(shape, length(arrays)), labels)
}

# Prevalence and the totals. A total that the table leaves to its conditional hazards is absent.
popmod_disease_grid <- function(table, grid) {
  advice <- "If the disease does not occur in that sex, add a row for it with the age \"0+\" and zeros."
  columns <- intersect(c("prevalence", names(popmod_disease_columns)), names(table))
  disease <- lapply(stats::setNames(nm = columns), fill_table, table = table, grid = grid, advice = advice)
  deaths <- disease[["cause_mortality"]]
  if (is.null(deaths)) return(disease)
  bad <- deaths > popmod_most_hazard * disease$prevalence
  if (any(bad)) {
    table_abort(
      table, ": `cause_mortality` is ", popmod_first(deaths, bad), " ", grid_place(bad, grid), ", where a prevalence ",
      "of ", popmod_first(disease$prevalence, bad), " leaves too few to die of it. Correct one of them."
    )
  }
  c(disease, list(case_fatality = popmod_quotient(deaths, disease$prevalence, 0))) # eq. 25
}

popmod_quotient <- function(x, y, otherwise) ifelse(y > 0, x / y, otherwise)

popmod_first <- function(x, bad) format(x[which(bad)[1]], digits = 4)

# `lower` and `upper` are the limits of the statement in `table`, in either order.
popmod_refuse_statement <- function(table, bad, stated, lower, upper, grid, reason) {
  limits <- vapply(sort(c(lower[bad][1], upper[bad][1])), format, "", digits = 6)
  table_abort(
    table, " is ", format(stated[bad][1], digits = 6), " ", grid_place(bad, grid), ", which is impossible: ", reason,
    ", its feasible range is from ", limits[1], " to ", limits[2], ". Correct it", popmod_elsewhere(bad, grid), "."
  )
}

popmod_elsewhere <- function(bad, grid) if (sum(bad) > 1) paste(" at", strata_words(grid, which(bad))) else ""

# Table 4 ---------------------------------------------------------------------------------------------------------

# For each way to state the overlap: the joint prevalence, and the statement that a joint prevalence amounts to.
popmod_overlap_rule <- function(form, p_x, p_c) {
  proportional <- function(base) list(joint = function(value) value * base, stated = function(both) both / base)
  # Eq. 31, with the prevalence `of` one disease `value` times as high in those who have the `given` one.
  relative_risk <- function(of, given) {
    list(
      joint = function(value) popmod_quotient(of * given * value, given * value + (1 - given), of),
      stated = function(both) (both / given) / ((of - both) / (1 - given))
    )
  }
  switch(form,
    multiplier = proportional(p_x * p_c),
    c_given_x = proportional(p_x),
    x_given_c = proportional(p_c),
    rr_x_given_c = relative_risk(p_x, p_c),
    rr_c_given_x = relative_risk(p_c, p_x)
  )
}

popmod_joint_prevalence <- function(p_x, p_c, overlap, grid) {
  if (length(overlap) == 0) return(p_x * p_c)
  rule <- popmod_overlap_rule(names(overlap), p_x, p_c)
  stated <- popmod_fill_figure(overlap[[1]], grid)
  both <- rule$joint(stated)
  least <- pmax(p_x + p_c - 1, 0)
  most <- pmin(p_x, p_c)
  bad <- both < least - 1e-14 | both > most * (1 + 1e-13)
  if (any(bad)) {
    reason <- paste("with prevalences of", popmod_first(p_x, bad), "and", popmod_first(p_c, bad))
    popmod_refuse_statement(overlap[[1]], bad, stated, rule$stated(least), rule$stated(most), grid, reason)
  }
  pmin(pmax(both, least), most)
}

# Eqs. 38 to 40 ---------------------------------------------------------------------------------------------------

# One disease's quantities without and with the other. `shares` are of those with neither, only this one, only the
# other, and both.
popmod_conditionals <- function(disease, ratios, shares, grid) {
  # Where nobody is at risk at the start, those who come to be are taken to be like everyone else.
  with_other <- function(without, with) popmod_quotient(with, without + with, shares[[3]] + shares[[4]])
  values <- list()
  for (quantity in names(popmod_quantities)) {
    share <- if (quantity == "incidence") with_other(shares[[1]], shares[[3]]) else with_other(shares[[2]], shares[[4]])
    most <- if (quantity == "disability_weight") 1 else popmod_most_hazard
    pair <- popmod_split_total(disease[[quantity]], ratios[[quantity]], share, most, grid)
    values[paste0(quantity, c("_without", "_with"))] <- pair[c("without", "with")]
  }
  values
}

# Solves total = (1 - share) without + share with, for values from 0 to `most`.
popmod_split_total <- function(total, statement, share, most, grid) {
  stated <- lapply(statement, popmod_fill_figure, grid)
  if (length(stated) == 2 && is.null(total)) return(stated)
  total <- total %||% (0 * share)
  if (length(stated) == 0) return(list(without = total, with = total))
  pair <- if (length(stated) == 2) stated else popmod_solve_pair(names(stated), stated[[1]], total, share)
  bad <- pmin(pair$without, pair$with) < 0 | pmax(pair$without, pair$with) > most
  if (any(bad)) {
    limits <- lapply(popmod_extreme_pairs(total, share, most), popmod_pair_statement, names(stated), total)
    reason <- paste(
      "with a total of", popmod_first(total, bad), "and the other disease in a share of", popmod_first(share, bad)
    )
    popmod_refuse_statement(statement[[1]], bad, stated[[1]], limits[[1]], limits[[2]], grid, reason)
  }
  popmod_warn_other_total(statement[[1]], (1 - share) * pair$without + share * pair$with, total, grid)
  pair
}

popmod_solve_pair <- function(form, stated, total, share) {
  # The value in the other group, which keeps the total if that group is empty. Rounding must not take it below zero.
  rest <- function(known, weight) {
    left <- total - known * weight
    popmod_quotient(replace(left, abs(left) < 1e-14 * total, 0), 1 - weight, total)
  }
  if (form == "with_vs_without") {
    without <- popmod_quotient(total, (1 - share) + share * stated, total)
    return(list(without = without, with = stated * without))
  }
  known <- if (endsWith(form, "_vs_total")) stated * total else stated
  if (startsWith(form, "without")) return(list(without = known, with = rest(known, 1 - share)))
  list(without = rest(known, share), with = known)
}

# The two ends of the line of pairs that have this total and stay from 0 to `most`.
popmod_extreme_pairs <- function(total, share, most) {
  highest <- function(weight) pmin(popmod_quotient(total, weight, most), most)
  lowest <- function(weight) pmax(popmod_quotient(total - most * (1 - weight), weight, 0), 0)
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
  if (!any(off)) return(invisible())
  warn(
    attr(table, "label"), " makes the total ", popmod_first(implied, off), " ", grid_place(off, grid),
    ", but the disease's table has ", popmod_first(total, off), ". The model follows `ratios`. Check both",
    popmod_elsewhere(off, grid), "."
  )
}

# The background --------------------------------------------------------------------------------------------------

# Eqs. 43 to 45.
popmod_background_mortality <- function(parameters, shares, grid) {
  caused <- shares$X * parameters$X.case_fatality_without + shares$C * parameters$C.case_fatality_without +
    shares$XC * (parameters$X.case_fatality_with + parameters$C.case_fatality_with)
  bad <- caused > grid$mortality * (1 + 1e-13)
  if (any(bad)) {
    abort(
      "Background mortality is negative ", grid_place(bad, grid), ": mortality from the diseases is ",
      popmod_first(caused, bad), ", and its feasible range is from 0 to ", popmod_first(grid$mortality, bad),
      ", the mortality from all causes. Lower the prevalence, case fatality or cause mortality, or correct the ",
      "population's mortality", popmod_elsewhere(bad, grid), "."
    )
  }
  pmax(grid$mortality - caused, 0)
}

# One minus the disability weight that the diseases give each state. Abilities multiply.
popmod_disease_ability <- function(parameter) {
  ability <- function(name) 1 - parameter(name)
  only_x <- ability("X.disability_weight_without")
  list(
    S = 0 * only_x + 1, X = only_x, C = ability("C.disability_weight_without"),
    XC = ability("X.disability_weight_with") * ability("C.disability_weight_with")
  )
}

# The disability weight of those with neither disease that reproduces the population's.
popmod_background_disability <- function(parameters, shares, grid) {
  if (is.null(grid$disability)) return(0 * grid$size)
  ability <- Reduce(`+`, Map(`*`, shares, popmod_disease_ability(function(name) parameters[[name]])))
  bad <- 1 - ability > grid$disability + 1e-12
  if (any(bad)) {
    warn(
      "The diseases alone give a disability of ", popmod_first(1 - ability, bad), " ", grid_place(bad, grid),
      ", more than the population's ", popmod_first(grid$disability, bad), ", so other causes get none. Check the ",
      "disability weights", popmod_elsewhere(bad, grid), "."
    )
  }
  pmax(1 - popmod_quotient(1 - grid$disability, ability, 1), 0)
}
