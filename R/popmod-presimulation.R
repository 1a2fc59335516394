# The presimulation problem of Lauer et al. (2003): from figures on each disease as a whole to the prevalence and the
# hazards of the four disjoint states. Every quantity is a matrix [age, sex]; equation numbers are the paper's.

popmod_states <- c("S", "X", "C", "XC")

# A state that is left within hours has no place in a yearly model, and the solver's work grows with the hazard.
popmod_most_hazard <- 1000

# Returns `shares` [age, sex, state] and `parameters` [age, sex, parameter], named as in "X.incidence_with".
popmod_presimulate <- function(inputs, grid) {
  diseases <- lapply(inputs$diseases, popmod_disease_grid, grid)
  first <- diseases[[1]]
  second <- if (length(diseases) == 2) diseases[[2]] else lapply(first, `*`, 0)
  p_x <- first$prevalence
  p_c <- second$prevalence
  overlap <- popmod_overlap(inputs$overlap, grid)
  popmod_check_overlap(overlap, p_x, p_c, grid)
  shares <- popmod_state_shares(overlap, p_x, p_c)

  # Where nobody has a disease, or everyone, those who come to be at risk are like the few in a population close by.
  near_x <- popmod_state_shares(overlap, popmod_off_bounds(p_x), p_c)
  near_c <- popmod_state_shares(overlap, p_x, popmod_off_bounds(p_c))
  ratios <- lapply(names(diseases)[1:2], function(name) inputs$ratios[[name]])
  parameters <- c(
    X = popmod_conditionals(first, ratios[[1]], near_x[c("S", "X", "C", "XC")], grid),
    C = popmod_conditionals(second, ratios[[2]], near_c[c("S", "C", "X", "XC")], grid)
  )
  parameters$background.mortality <- popmod_background_mortality(parameters, shares, grid)
  parameters$background.disability <- popmod_background_disability(parameters, shares, grid)
  list(
    shares = popmod_stack(shares),
    parameters = popmod_stack(parameters)
  )
}

popmod_off_bounds <- function(prevalence) {
  prevalence + 1e-15 * (prevalence == 0) - 2^-26 * (prevalence == 1)
}

# Binds matrices of one shape along a third dimension, which takes their names.
popmod_stack <- function(matrices) {
  shape <- c(dim(matrices[[1]]), length(matrices))
  labels <- list(NULL, NULL, names(matrices))
  values <- unlist(matrices, use.names = FALSE)
  array(values, shape, labels)
}

# Prevalence and the totals. A total that the table leaves to its conditional hazards is absent.
popmod_disease_grid <- function(table, grid) {
  advice <- "If the disease does not occur in that sex, add a row for it with the age \"0+\" and zeros."
  known <- c("prevalence", names(popmod_disease_columns))
  note_early_end(table, grid)
  disease <- list()
  for (column in intersect(known, names(table))) {
    disease[[column]] <- fill_table(table, column, grid, advice = advice)
  }
  if (!is.null(disease[["cause_mortality"]])) {
    disease$case_fatality <- popmod_case_fatality(disease, table, grid)
  }
  disease
}

# Eq. 25.
popmod_case_fatality <- function(disease, table, grid) {
  deaths <- disease$cause_mortality
  bad <- deaths > popmod_most_hazard * disease$prevalence
  if (any(bad)) {
    table_abort(
      table, ": `cause_mortality` is ", popmod_first(deaths, bad), " ", grid_place(bad, grid),
      ", where a prevalence of ", popmod_first(disease$prevalence, bad),
      " leaves too few to die of it. Correct one of them.",
      column = "cause_mortality"
    )
  }
  popmod_warn_of_no_fatality(disease, table, grid)
  popmod_quotient(deaths, disease$prevalence, 0)
}

# The first age with new cases has no prevalence yet. A later one without any hides the death rate of those cases.
popmod_warn_of_no_fatality <- function(disease, table, grid) {
  incidence <- disease[["incidence"]] %||% (0 * disease$prevalence)
  younger <- incidence[-nrow(incidence), , drop = FALSE]
  unknown <- disease$prevalence == 0 & incidence > 0 & rbind(FALSE, younger > 0)
  if (any(unknown)) {
    warn(
      attr(table, "label"), " has new cases but a prevalence of 0 at ", strata_words(grid, which(unknown)),
      ", so `cause_mortality` says nothing of their death rate, and they are taken not to die of it. ",
      "Give `case_fatality` instead, or a prevalence above 0."
    )
  }
}

popmod_quotient <- function(x, y, otherwise) {
  ifelse(y > 0, x / y, otherwise)
}

popmod_first <- function(x, bad, digits = 4) {
  first <- which(bad)[1]
  format(x[first], digits = digits)
}

# `lower` and `upper` are the limits of the statement in `table`, in either order.
popmod_refuse_statement <- function(table, bad, stated, lower, upper, grid, reason) {
  least <- popmod_first(pmin(lower, upper), bad, 6)
  most <- popmod_first(pmax(lower, upper), bad, 6)
  table_abort(
    table, " is ", popmod_first(stated, bad, 6), " ", grid_place(bad, grid),
    ", which is impossible: ", reason, ", its feasible range is from ", least, " to ", most,
    ". Correct it", popmod_elsewhere(bad, grid), "."
  )
}

popmod_elsewhere <- function(bad, grid) {
  cells <- which(bad)
  if (length(cells) == 1) return("")
  paste(" at", strata_words(grid, cells))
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

# One minus the disability weight that the diseases give each state, but for the roles `except`. Abilities multiply.
popmod_disease_ability <- function(parameter, except = NULL) {
  ability <- function(role, among) {
    weight <- parameter(paste0(role, ".disability_weight_", among))
    1 - weight * !role %in% except
  }
  only_x <- ability("X", "without")
  list(
    S = 0 * only_x + 1,
    X = only_x,
    C = ability("C", "without"),
    XC = ability("X", "with") * ability("C", "with")
  )
}

# The disability weight of those with neither disease that reproduces the population's.
popmod_background_disability <- function(parameters, shares, grid) {
  if (is.null(grid$disability)) return(0 * grid$size)
  by_state <- popmod_disease_ability(function(name) parameters[[name]])
  weighted <- Map(`*`, shares, by_state)
  ability <- Reduce(`+`, weighted)
  bad <- 1 - ability > grid$disability + 1e-12
  if (any(bad)) {
    warn(
      "The diseases alone give a disability of ", popmod_first(1 - ability, bad), " ", grid_place(bad, grid),
      ", more than the population's ", popmod_first(grid$disability, bad), ", so other causes get none. Check the ",
      "disability weights", popmod_elsewhere(bad, grid), "."
    )
  }
  background_ability <- popmod_quotient(1 - grid$disability, ability, 1)
  pmax(1 - background_ability, 0)
}
