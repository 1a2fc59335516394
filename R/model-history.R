# How diseases go with exposure and with each other, in the initial population and in a cohort followed from birth
# (Kooiker and Boshuizen 2018, doi:10.1371/journal.pone.0205225).

# Both have a row for each age and sex, and give `level_share` [stratum, level, disease] and `comorbidity`
# [stratum, disease, disease]. Those are NA where nobody has the disease.
initial_associations <- function(model, threads) {
  associations(model, cohort_table(model$grid, model$grid$ages, 0L, 1), n = 4000L, threads)
}

cohort_associations <- function(model, threads) {
  grid <- model$grid
  model$grid$trends <- list()
  model$grid$risk_factors <- lapply(grid$risk_factors, function(factor) {
    utils::modifyList(factor, if (is_continuous(factor)) list(drift = "net", trend = 0) else list(transitions = "net"))
  })
  associations(model, cohort_table(grid, grid$ages[1], 0L, length(grid$ages)), n = 8000L, threads)
}

# The seed is fixed, so that a model depends on its tables alone.
associations <- function(model, cohorts, n, threads) {
  result <- project_model(model, cohorts, list(method = "auto", n = n, seed = 1, detail = "pairs"), threads)
  arrays <- result$arrays$reference
  measure <- stored_measures(result)$measure
  strata <- nrow(arrays$total)
  count <- length(model$grid$diseases)
  levels <- nrow(level_table(model$grid))
  cases <- arrays$total[, measure == "prevalent", drop = FALSE]
  cases[cases == 0] <- NA
  by_level <- arrays$by_level[seq_len(strata * levels), measure == "prevalent", drop = FALSE]

  pairs <- which(upper.tri(diag(count)), arr.ind = TRUE)
  ratio <- arrays$total[, measure == "pair"] / cases[, pairs[, 1]] *
    (arrays$total[, measure == "alive"] / cases[, pairs[, 2]])
  comorbidity <- matrix(NA_real_, strata, count^2)
  comorbidity[, pairs[, 1] + count * (pairs[, 2] - 1)] <- ratio
  comorbidity[, pairs[, 2] + count * (pairs[, 1] - 1)] <- ratio
  list(
    level_share = array(by_level / cases[rep(seq_len(strata), levels), , drop = FALSE], c(strata, levels, count)),
    comorbidity = array(comorbidity, c(strata, count, count))
  )
}

# The birth cohort's associations depend on the estimated rates, and those on the initial population's associations.
estimate_from_history <- function(model, threads) {
  spec <- kernel_inputs(model)
  model <- estimate_model(model, threads, spec)
  suppressWarnings(check_estimates(model))
  # The cohort starts as the first age's population. Raking that to itself would only pile up sampling error.
  first_age <- row(model$grid$size) == 1
  seen <- NULL
  for (round in 1:30) {
    before <- seen
    seen <- lapply(cohort_associations(model, threads), function(x) replace(x, is.na(x) | c(first_age), -1))
    if (round > 1 && all(abs(unlist(seen) - unlist(before)) <= 1e-3 * pmax(unlist(seen), 1))) return(model)
    for (d in seq_along(spec$diseases)) {
      spec$diseases[[d]]$seen_level_share <- seen$level_share[, , d]
      spec$diseases[[d]]$seen_comorbidity <- seen$comorbidity[, , d]
    }
    model <- estimate_model(model, threads, spec)
  }
  warn(
    "The initial population was still changing after 30 rounds. ",
    "Look at hia_consistency(), or use initial = \"ordered\"."
  )
  model
}
