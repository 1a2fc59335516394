# Chooses the engine, and refuses a run that would not fit in memory.

plan_run <- function(model, policies, cohorts, settings, threads) {
  size <- reused("size of a run", run_size, without_risks(model), unclass(cohorts)["years"], settings["detail"])
  method <- choose_engine(size, settings)
  if (method == "exact") {
    check_exact_factors(model, policies)
  }
  check_run_memory(size, method, policies, settings$n, threads)
  list(method = method, tabulated = size$tabulated)
}

# The model without what mostly differs from draw to draw: its relative risks, its estimates, and of its diseases all
# but what says which states they have.
without_risks <- function(model) {
  model$parameters <- NULL
  model$inputs[c("diseases", "relative_risks")] <- NULL
  model$grid$relative_risks <- NULL
  model$grid$diseases <- lapply(model$grid$diseases, `[`, "cured_fraction")
  model
}

choose_engine <- function(size, settings) {
  if (settings$method == "auto") {
    return(if (exact_pays(size, settings$n)) "exact" else "microsim")
  }
  settings$method
}

# It looks neither at the scenarios nor at the threads, so that a result depends on neither. With a continuous factor,
# the exact engine refuses some scenarios, so it is not picked.
exact_pays <- function(size, n) {
  usual_threads <- 4
  fits <- usual_threads * exact_bytes(size, paired = TRUE) <= memory_limit()
  if (length(size$continuous) > 0 || !fits) {
    return(FALSE)
  }
  exact <- exact_operations(size)
  is_quick <- exact * size$cells <= operations$few_seconds
  is_quick || exact <= worth_of_exactness * microsimulation_operations(size, n)
}

check_run_memory <- function(size, method, policies, n, threads) {
  scenarios <- length(policies) + 1
  # Summaries copy one scenario's arrays. A thread has two tallies for each scenario, and one to spare.
  results <- (scenarios + 1) * size$result_bytes + threads * (2 * scenarios + 1) * size$tally_bytes
  check_memory(
    results, "The result of this run", "Use fewer years, scenarios, levels or `detail`, or follow_up = FALSE"
  )
  if (method == "microsim") {
    working <- microsimulation_bytes(size, n)
    return(check_memory(results + threads * working, "The microsimulation", "Link fewer diseases"))
  }
  paired <- any(vapply(policies, `[[`, NA, "paired"))
  working <- exact_bytes(size, paired)
  check_memory(results + threads * working, exact_engine_words(size), "Use method = \"microsim\"")
}

exact_engine_words <- function(size) {
  nodes <- if (size$nodes > 1) paste(" at up to", format_count(size$nodes), "continuous exposures")
  paste0("The exact engine, with ", format_count(size$joint), " combinations of diseases", nodes, ",")
}
