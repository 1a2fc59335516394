# How many of those whom a policy reaches lie within its `above` and `below`. The core does not count them, so the
# share comes from the input distribution, moved along by the reference's drift and trends.

# By cell: the share of the living whom the policy chooses for the first time. `acting` says by cell whether it is in
# force, and `first` whether it has just begun. A held change also chooses those who cross a threshold later.
newly_chosen <- function(scenario, chosen, acting, first, cells) {
  later <- scenario$hold & acting & chosen$changing
  share <- chosen$share * (first | later)
  highest <- stats::ave(share, cells$row, FUN = cummax)
  before <- c(0, highest[-length(highest)])
  highest - before * (cells$time > 0)
}

# By cell: the `share` of people to whom any of the changes apply, and whether they are `changing` anything then.
chosen_people <- function(scenario, model, cells) {
  if (!all(vapply(scenario$changes, is_for_chosen, NA)) || length(scenario$changes) == 0) {
    return(list(share = 1, changing = FALSE))
  }
  # The run has given these warnings already.
  steps <- suppressWarnings(policy_steps(scenario, model, schedule_years(scenario, model)))
  passed_over <- 1
  changing <- FALSE
  for (name in names(steps)) {
    by_cell <- function(of_step) step_values(steps[[name]], of_step, model, cells)
    above <- by_cell(function(step) step$above %||% -Inf)
    below <- by_cell(function(step) step$below %||% Inf)
    passed_over <- passed_over * (1 - share_between(above, below, name, model, cells))
    changing <- changing | by_cell(alters_values) > 0
  }
  list(share = 1 - passed_over, changing = changing)
}

# A new drift or trend is for everyone, whatever the thresholds.
is_for_chosen <- function(change) {
  choosing <- names(change) %in% kinds_with("chooses")
  moving <- names(change) %in% kinds_with("moves")
  any(choosing) && all(choosing | moving)
}

# [age, sex]
alters_values <- function(step) {
  kinds <- change_kinds()
  altered <- !is.null(step$distribution)
  for (what in intersect(names(step), c("scale", "shift", "floor", "cap"))) {
    altered <- altered | step[[what]] != kinds[[what]]$none
  }
  altered
}

# By cell: what `of_step` gives for its age and sex, from the step of its year. The last step carries on.
step_values <- function(steps, of_step, model, cells) {
  strata <- length(model$grid$size)
  by_year <- lapply(steps, function(step) rep_len(of_step(step), strata))
  values <- matrix(unlist(by_year), strata)
  year <- pmin(cells$year - model$start_year + 1, length(steps))
  values[cbind(cell_strata(cells, model$grid), year)]
}

# By cell: the share whose value of the factor `name` lies strictly between `above` and `below` in the reference.
share_between <- function(above, below, name, model, cells) {
  factor <- model$grid$risk_factors[[name]]
  stratum <- cell_strata(cells, model$grid)
  # A net drift keeps the input's distribution at each age. Under any other, a cohort carries its first one along.
  if (!identical(factor$drift, "net")) {
    stratum <- stratum[match(cells$row, cells$row)]
  }
  yearly <- step_values(reference_rules(name, model), function(rule) rule$values, model, cells)
  moved <- stats::ave(yearly, cells$row, FUN = cumsum) - yearly
  under_top <- share_under(below - moved, `<`, factor, stratum)
  under_bottom <- share_under(above - moved, `<=`, factor, stratum)
  pmax(under_top - under_bottom, 0)
}

# The distribution function in each `stratum`. `is_under` decides for those who have exactly the `limit`.
share_under <- function(limit, is_under, factor, stratum) {
  if (is_surveyed(factor)) {
    strata <- prod(dim(factor$record_values)[1:2])
    values <- matrix(factor$record_values, strata)[stratum, , drop = FALSE]
    weights <- matrix(factor$record_weights, strata)[stratum, , drop = FALSE]
    return(rowSums(weights * is_under(values, limit)))
  }
  mean <- factor$mean[stratum]
  sd <- factor$sd[stratum]
  score <- normal_score((limit - mean) / sd, factor$skewness[stratum])
  ifelse(sd > 0, stats::pnorm(score), is_under(mean, limit))
}

# A skewed factor is lognormal above an offset. Its coefficient of variation v solves v^3 + 3 v = skewness.
normal_score <- function(standard, skewness) {
  variation <- 2 * sinh(asinh(skewness / 2) / 3)
  spread <- sqrt(log1p(variation^2))
  log_ratio <- log1p(pmax(variation * standard, -1))
  ifelse(skewness > 0, log_ratio / spread + spread / 2, standard)
}
