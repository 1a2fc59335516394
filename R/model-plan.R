# Chooses the engine, and refuses a run that would not fit in memory. Costs are rough counts of operations.

plan_run <- function(model, policies, cohorts, settings, threads) {
  size <- run_size(model, cohorts, settings)
  method <- settings$method
  if (method == "auto") method <- if (exact_pays(size, settings$n)) "exact" else "microsim"
  if (method == "exact" && length(size$continuous) > 0) {
    abort(
      "The exact engine takes categorical and compound risk factors only, and ", quoted(size$continuous[1]),
      " is continuous. Use method = \"microsim\", or cut it into levels."
    )
  }
  scenarios <- length(policies) + 1
  # Summaries copy one scenario's arrays.
  results <- (scenarios + 1) * size$result_bytes + threads * (2 * scenarios + 1) * size$tally_bytes
  check_memory(
    results, "The result of this run", "Use fewer years, scenarios, levels or `detail`, or follow_up = FALSE"
  )
  if (method == "exact") {
    paired <- any(vapply(policies, function(policy) policy$revert || policy$lag > 0, NA))
    check_memory(
      results + threads * exact_bytes(size, paired),
      paste0("The exact engine, with ", format(size$joint, big.mark = ","), " combinations of diseases,"),
      "Use method = \"microsim\""
    )
  } else {
    persons <- min(settings$n, 4096) + size$exposures
    check_memory(results + threads * 48 * persons * size$states, "The microsimulation", "Link fewer diseases")
  }
  list(method = method, tabulated = size$tabulated)
}

run_size <- function(model, cohorts, settings) {
  grid <- model$grid
  factors <- grid$risk_factors
  continuous <- vapply(factors, is_continuous, NA)
  clusters <- cluster_sizes(model)
  members <- if (length(model$clusters) > 0) lengths(model$clusters) else 0
  combinations <- prod(vapply(factors, factor_states, 0, grid = grid))
  slots <- max(1, nrow(level_table(grid)) * (1 + "start_level" %in% settings$detail))
  columns <- 6 + 3 * length(grid$diseases)
  table_bytes <- sum(100 + 32 * clusters * (ceiling(clusters / 4) + 2 * (1 + members)))
  list(
    continuous = names(factors)[continuous], cells = sum(cohorts$years), states = sum(clusters), joint = prod(clusters),
    combinations = combinations,
    # Durations spread out over the years, but no cohort has them all at once.
    exposures = prod(vapply(factors[!continuous], function(factor) {
      min(factor_states(factor, grid), starting_states(factor) + 25)
    }, 0)),
    solving = 60 * sum(clusters * (1 + members)), tabulating = 20 * sum(clusters^2 * (1 + members)),
    table_bytes = table_bytes,
    tabulated = !any(continuous) && table_bytes * combinations * length(grid$size) <= 1e8,
    tally_bytes = 8 * max(cohorts$years) * slots * (columns + sum(clusters)),
    result_bytes = 8 * sum(cohorts$years) * (slots + 2) *
      (columns + if ("combinations" %in% settings$detail) sum(clusters) else 0)
  )
}

# A policy that ends or lags pairs each exposure with the one that it would have been.
exact_bytes <- function(size, paired) {
  groups <- if (paired) size$combinations * size$exposures else size$combinations
  16 * size$joint * (2 * groups + 2) + size$table_bytes
}

# It does not look at the scenarios, so that one's result does not depend on which others run.
exact_pays <- function(size, n) {
  if (length(size$continuous) > 0 || exact_bytes(size, paired = TRUE) * 4 > memory_limit()) return(FALSE)
  exact <- size$exposures * (300 + 14 * size$joint + if (size$tabulated) 0 else size$tabulating)
  microsim <- n / 3 * if (size$tabulated) 20 * size$states else size$solving / 4
  exact * size$cells <= 4e9 || exact <= 3 * microsim
}
