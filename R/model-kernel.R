# A model as the lists of plain arrays that the core reads. Its indices count from 0.

# `remitting` names diseases that a scenario gives remission to.
kernel_inputs <- function(model, remitting = character()) {
  reused("core's inputs", core_inputs, model$grid, model$initial, model$clusters, as.character(remitting))
}

core_inputs <- function(grid, initial, clusters, remitting) {
  factors <- names(grid$risk_factors)
  risks <- kernel_risks(grid)
  from_factor <- risk_ends(grid, "from") %in% factors
  # Without diseases there is one cluster, whose one state is health.
  clusters <- if (length(grid$diseases) > 0) clusters else list(integer())
  list(
    first_age = grid$ages[1],
    ages = length(grid$ages),
    sexes = length(grid$sexes),
    initial = core_index(initial, initial_methods),
    mortality = grid$mortality,
    disability = lasting_disability(grid),
    factors = lapply(factors, kernel_factor, grid),
    correlation = grid$correlation,
    diseases = reused("core's diseases", kernel_diseases, grid$diseases, remitting),
    clusters = lapply(clusters, `-`, 1L),
    factor_risks = risks[from_factor],
    disease_risks = risks[!from_factor]
  )
}

# The core leaves out the disability of short events, which is added when a result is read.
lasting_disability <- function(grid) {
  from_events <- Reduce(`+`, lapply(grid$diseases, event_disability), 0)
  if (!is.null(grid$disability)) pmax.int(grid$disability - from_events, 0)
}

# -1 for NULL, or for what is not among the `choices`.
core_index <- function(x, choices) match(x %||% NA, choices, nomatch = 0L) - 1L

kernel_risks <- function(grid) {
  factors <- names(grid$risk_factors)
  diseases <- names(grid$diseases)
  from <- risk_ends(grid, "from")
  to <- risk_ends(grid, "to")
  source <- ifelse(from %in% factors, core_index(from, factors), core_index(from, diseases))
  target <- core_index(to, diseases)
  outcome <- replace(to, target >= 0, "disease")
  lapply(seq_along(from), function(i) {
    risk <- grid$relative_risks[[i]]
    factor <- grid$risk_factors[[from[i]]]
    values <- if (identical(factor$kind, "continuous")) risk_curve(risk, factor$reference) else risk[decay_fields]
    c(list(from = source[i], to = target[i], outcome = outcome[i]), values)
  })
}

decay_fields <- c("rr", "end", "alpha")

kernel_diseases <- function(diseases, remitting) {
  unname(Map(kernel_disease, diseases, names(diseases) %in% remitting))
}

kernel_disease <- function(disease, gets_remission) {
  # Where everyone has the disease, its equation is 0 / 0. The answer is the limit from below.
  disease$prevalence <- pmin.int(disease$prevalence, 1 - 5e-9)
  remits <- any(disease$remission > 0) || gets_remission
  c(disease, curable = is_curable(disease), remits = remits)
}

kernel_factor <- function(name, grid) {
  factor <- grid$risk_factors[[name]]
  risks <- risks_from(grid, name)
  outcomes <- vapply(risks, `[[`, "", "to")
  structure <- list(
    continuous = is_continuous(factor),
    levels = length(level_names(factor)),
    duration_level = core_index(factor$duration_level, factor$levels),
    starting_durations = starting_durations(factor),
    longest_duration = longest_duration(factor, grid),
    reference = factor$reference %||% 0,
    tracking = factor$tracking %||% 1,
    cutoffs = factor$cutoffs,
    durations = factor$durations,
    on_death = "death" %in% outcomes,
    on_disability = "disability" %in% outcomes,
    death_knots = hazard_knots(factor, risks, "death"),
    disability_knots = hazard_knots(factor, risks, "disability")
  )
  c(kernel_distribution(factor), structure)
}

kernel_distribution <- function(x) {
  list(
    prevalence = x$prevalence, mean = x$mean, sd = x$sd, skewness = x$skewness, lognormal = any(x$skewness > 0),
    record_values = x$record_values, record_weights = x$record_weights
  )
}

# `x` holds the transitions, or the drift and trend, of the factor called `name`.
kernel_dynamics <- function(x, name, grid) {
  given <- x$transitions %||% x$drift
  rule <- if (is.character(given)) given else "given"
  refuse <- function(stratum) {
    abort(
      "The drift of ", quoted(name), " takes its mean below the lowest value of its lognormal distribution, at ",
      strata_words(grid, stratum), ". Use a smaller drift, or a lower skewness."
    )
  }
  values <- if (rule == "given") given else if (!is.null(x$drift)) rep_len(x$trend %||% 0, length(grid$size))
  list(rule = rule, values = values, refuse = refuse)
}

# In the order of the core's `RateChange::Rate`.
changeable_rates <- c("incidence", "fatality", "acute_fatality", "remission", "added_remission", "other_mortality")

kernel_rate_change <- function(rate, disease, values, grid) {
  list(
    rate = core_index(rate, changeable_rates),
    disease = core_index(disease, names(grid$diseases)),
    values = values
  )
}
