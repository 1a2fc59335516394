# A model as the lists of plain arrays that the core reads. Its indices count from 0.

# `remitting` names diseases that a scenario gives remission to.
kernel_inputs <- function(model, remitting = character()) {
  grid <- model$grid
  factors <- names(grid$risk_factors)
  diseases <- names(grid$diseases)
  from <- vapply(grid$relative_risks, `[[`, "", "from")
  to <- vapply(grid$relative_risks, `[[`, "", "to")
  risks <- lapply(grid$relative_risks, function(risk) {
    risk$outcome <- if (risk$to %in% diseases) "disease" else risk$to
    risk$from <- match(risk$from, if (risk$from %in% factors) factors else diseases) - 1L
    risk$to <- match(risk$to, diseases, nomatch = 0L) - 1L
    risk
  })
  list(
    first_age = grid$ages[1], ages = length(grid$ages), sexes = length(grid$sexes),
    initial = match(model$initial, initial_methods) - 1L,
    mortality = grid$mortality, disability = grid$disability,
    factors = lapply(factors, function(name) kernel_factor(grid$risk_factors[[name]], grid, to[from == name])),
    diseases = lapply(diseases, function(name) {
      disease <- grid$diseases[[name]]
      c(disease, curable = is_curable(disease), remits = any(disease$remission > 0) || name %in% remitting)
    }),
    # Without diseases there is one cluster, whose one state is health.
    clusters = if (length(diseases) > 0) lapply(model$clusters, `-`, 1L) else list(integer()),
    factor_risks = risks[from %in% factors], disease_risks = risks[!from %in% factors]
  )
}

kernel_factor <- function(factor, grid, outcomes) {
  c(
    kernel_distribution(factor),
    list(
      continuous = is_continuous(factor), levels = length(level_names(factor)),
      duration_level = match(factor$duration_level %||% NA, factor$levels, nomatch = 0L) - 1L,
      starting_durations = starting_durations(factor), longest_duration = longest_duration(factor, grid),
      reference = factor$reference %||% 0, cutoffs = factor$cutoffs, durations = factor$durations,
      on_death = "death" %in% outcomes, on_disability = "disability" %in% outcomes
    )
  )
}

kernel_distribution <- function(x) {
  list(prevalence = x$prevalence, mean = x$mean, sd = x$sd, skewness = x$skewness, lognormal = any(x$skewness > 0))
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
  values <- if (rule == "given") given else if (!is.null(x$drift)) rep(x$trend %||% 0, length(grid$size))
  list(rule = rule, values = values, refuse = refuse)
}

# In the order of the core's `RateChange::Rate`.
changeable_rates <- c("incidence", "fatality", "acute_fatality", "remission", "added_remission", "other_mortality")

kernel_rate_change <- function(rate, disease, values, grid) {
  list(
    rate = match(rate, changeable_rates) - 1L,
    disease = match(disease %||% NA, names(grid$diseases), nomatch = 0L) - 1L,
    values = values
  )
}
