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
  model$inputs$calibrate <- NULL
  model$grid$risk_factors <- lapply(grid$risk_factors, with_net_change)
  cohorts <- cohort_table(grid, grid$ages[1], 0L, length(grid$ages))
  associations(model, cohorts, n = 8000L, threads)
}

with_net_change <- function(factor) {
  if (is_continuous(factor)) {
    factor$drift <- "net"
    factor$trend <- 0
  } else {
    factor$transitions <- "net"
  }
  factor
}

# The seed is fixed, so that a model depends on its tables alone.
associations <- function(model, cohorts, n, threads) {
  settings <- list(method = "auto", n = n, seed = 1, detail = "pairs")
  result <- project_model(model, cohorts, settings, threads)
  stored <- stored_measures(result)
  read <- function(part, measure) stored_values(result$arrays$reference, part, measure, stored)
  cases <- read("total", "prevalent")
  cases[cases == 0] <- NA
  levels <- nrow(level_table(model$grid))
  list(
    level_share = level_shares(read("by_level", "prevalent"), cases, levels),
    comorbidity = comorbidity_ratios(read("total", "pair"), cases, read("total", "alive")[, 1])
  )
}

# `cases` is [stratum, disease], and `by_level` has those rows once for each level.
level_shares <- function(by_level, cases, levels) {
  stratum <- rep(seq_len(nrow(cases)), levels)
  shares <- by_level[seq_along(stratum), , drop = FALSE] / cases[stratum, , drop = FALSE]
  array(shares, c(nrow(cases), levels, ncol(cases)))
}

# `both` has a column for each pair of diseases, in the order of a matrix's upper triangle.
comorbidity_ratios <- function(both, cases, alive) {
  count <- ncol(cases)
  pairs <- which(upper.tri(diag(count)), arr.ind = TRUE)
  first <- pairs[, 1]
  second <- pairs[, 2]
  ratio <- both / cases[, first] * (alive / cases[, second])
  ratios <- matrix(NA_real_, nrow(cases), count^2)
  ratios[, first + count * (second - 1)] <- ratio
  ratios[, second + count * (first - 1)] <- ratio
  array(ratios, c(nrow(cases), count, count))
}

# The birth cohort's associations depend on the estimated rates, and those on the initial population's associations.
estimate_from_history <- function(model, threads) {
  spec <- kernel_inputs(with_yearly_rates(model))
  model <- estimate_model(model, threads, spec)
  suppressWarnings(check_estimates(with_yearly_rates(model)))
  # The cohort starts as the first age's population. Raking that to itself would only pile up sampling error.
  first_age <- row(model$grid$size) == 1
  mark_unseen <- function(x) replace(x, is.na(x) | c(first_age), -1)
  seen <- NULL
  for (round in 1:30) {
    before <- seen
    seen <- lapply(cohort_associations(model, threads), mark_unseen)
    if (round > 1 && has_settled(unlist(seen), unlist(before))) {
      return(model)
    }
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

has_settled <- function(now, before) all(abs(now - before) <= 1e-3 * pmax(now, 1))
