# Compiles a scenario into its schedule, the core's `Policy`.

kernel_policy <- function(scenario, model, cohorts) {
  grid <- model$grid
  years <- schedule_years(scenario, model)
  steps <- policy_steps(scenario, model, years)
  check_scenario_scope(scenario, model)
  factors <- names(grid$risk_factors)
  rates <- rate_schedules(steps, grid)
  cells <- if (length(rates) > 0) cohort_cells(cohorts, model$start_year)
  delays <- lag_shares(scenario)
  windows <- policy_windows(scenario, model, cohorts)
  adds_remission <- function(change) !is.null(change$added_remission)
  list(
    changes = if (moves_people(scenario)) kernel_changes(steps, factors) else list(),
    hold = scenario$hold,
    dynamics = lapply(factors, function(name) kernel_rules(steps[[name]], name, model, delays)),
    delays = delays,
    stages = lapply(windows, kernel_stage, rates, delays, cells, model),
    remitting = names(Filter(adds_remission, scenario$changes)),
    # Whether the core must pair each exposure with the one that it would have been.
    paired = scenario$hold || length(delays) > 1 || returns_at_end(scenario)
  )
}

# From the model's first year to the last in which a table changes, as far as any run goes.
schedule_years <- function(scenario, model) {
  first <- model$start_year
  listed <- lapply(change_tables(scenario), table_years)
  last <- max(first, unlist(listed))
  first:min(last, first + 400)
}

# By factor within year.
kernel_changes <- function(steps, factors) {
  lapply(seq_along(steps[[1]]), function(year) {
    lapply(factors, function(name) kernel_change(steps[[name]][[year]]))
  })
}

kernel_change <- function(step) {
  step <- as.list(step)
  if (!is.null(step$distribution)) {
    step$distribution <- kernel_distribution(step$distribution)
  }
  step
}

# By year within delay: the policy's rule of that many years before, under the reference's trend of the year itself.
# Empty if the policy leaves the factor's transitions or drift alone.
kernel_rules <- function(steps, name, model, delays) {
  fields <- c("transitions", "drift", "trend")
  rules <- lapply(steps, function(step) step[names(step) %in% fields])
  if (all(lengths(rules) == 0)) {
    return(list())
  }
  own <- model$grid$risk_factors[[name]]
  rules <- lapply(rules, function(rule) {
    rule$transitions <- rule$transitions %||% own$transitions
    rule$drift <- rule$drift %||% own$drift
    rule$trend <- rule$trend %||% own$trend
    rule
  })
  after_delay <- function(delay) {
    if (delay > 0 && delays[delay + 1] == 0) {
      return(list())
    }
    waiting <- rep(rules[1], delay)
    yearly_rules(c(waiting, rules), name, model)
  }
  longest <- if (length(rules) > 1) length(delays) - 1 else 0
  lapply(0:longest, after_delay)
}

kernel_stage <- function(window, rates, delays, cells, model) {
  grid <- model$grid
  felt <- lapply(rates, felt_rate, window, delays, cells, model)
  settled <- TRUE
  changes <- list()
  for (rate in felt) {
    settled <- settled & rate$settled
    for (cause in by_cause(rate, names(grid$diseases))) {
      change <- kernel_rate_change(cause$rate, cause$disease, cause$values, grid)
      changes <- c(changes, list(change))
    }
  }
  never <- 1e6
  list(
    start = pmin.int(window$start, never),
    stop = pmin.int(window$stop, never),
    back = pmin.int(window$back, never),
    keeps = window$keeps,
    rates = changes,
    settled = settled
  )
}

# Each rate that the policy changes, with its `values` [stratum, year].
rate_schedules <- function(steps, grid) {
  of_subject <- function(name) {
    years <- steps[[name]]
    lapply(names(years[[1]]), function(rate) {
      by_year <- lapply(years, `[[`, rate)
      values <- matrix(unlist(by_year), ncol = length(years))
      list(rate = rate, disease = name, values = values)
    })
  }
  with_rates <- c(names(grid$diseases), "death")
  subjects <- intersect(with_rates, names(steps))
  rates <- lapply(subjects, of_subject)
  unlist(rates, recursive = FALSE)
}

# The `rate` with its `values` by cell, as far as they have arrived, and whether those have `settled` on its last ones.
# The shares of a lag act on the logarithm of a ratio. A table's ages are those at which the rate is changed.
felt_rate <- function(rate, window, delays, cells, model) {
  adds <- rate$rate == "added_remission"
  effects <- if (adds) rate$values else log(rate$values)
  years <- ncol(effects)
  stratum <- cell_strata(cells, model$grid)
  year <- cells$year - model$start_year + 1
  longest <- length(delays) - 1
  settled <- year - longest >= years & in_window(window, cells) & in_window(window, cells, longest)
  effect <- numeric(length(year))
  changing <- which(!settled)
  timing <- lapply(cells[c("row", "time")], `[`, changing)
  for (delay in which(delays > 0) - 1) {
    acting <- changing[in_window(window, timing, delay)]
    then <- cbind(stratum[acting], pmin(year[acting] - delay, years))
    effect[acting] <- effect[acting] + delays[delay + 1] * effects[then]
  }
  values <- if (adds) effect else exp(effect)
  values[settled] <- rate$values[stratum[settled], years]
  rate$values <- values
  rate$settled <- settled
  rate
}
