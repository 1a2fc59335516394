# Chooses the number of simulated persons from the precision that is wanted.

fewest_precise_persons <- 16

most_persons <- 1e7

# From this many persons on, a run is a fair guide to how many more it would take.
telling_persons <- 1000

# A pilot follows one cohort in this many, with at least this many persons.
pilot_step <- 4
pilot_persons <- 64

# The first run that is precise enough. `settings` are hia_run()'s. The search starts at their `n` if it was given.
run_to_precision <- function(model, scenarios, settings, threads, precision, n_given) {
  check_precision(precision)
  if (length(scenarios) == 0) {
    return(run_checked(model, scenarios, settings, threads))
  }
  run <- function(n) {
    sized <- with_persons(settings, n)
    holding_warnings(run_checked(model, scenarios, sized, threads))
  }
  n <- settings$n
  earlier <- NULL
  if (!n_given) {
    n <- smallest_size(model)
    smallest <- with_persons(settings, n)
    earlier <- pilot_gains(model, scenarios, smallest, threads)
    n <- max(n, size_from_pilot(earlier, precision))
  }
  tried <- run(n)
  if (n_given && tried$value$method == "microsim" && is_laid_out(model)) {
    smaller <- run(n / 4)
    earlier <- cohort_gains(smaller$value)
  }
  tried <- grown_to_precision(tried, earlier, run, precision)
  for (condition in tried$warnings) warning(condition)
  tried$value
}

# `tried` is from `run`, a function of n. `earlier` holds the gains of a run of another size, if there is one.
grown_to_precision <- function(tried, earlier, run, precision) {
  laid_out <- is_laid_out(tried$value$model)
  while (tried$value$method == "microsim") {
    gains <- cohort_gains(tried$value)
    errors <- relative_errors(gains, earlier, laid_out)
    if (errors$are_known && all(errors$total <= precision)) break
    growth <- growth_to(precision, errors)
    if (gains$n >= telling_persons && gains$n * growth > most_persons) {
      warn_of_imprecision(errors, gains$n, precision)
      break
    }
    # A long way is gone in steps, of which the first cost little and aim the last.
    if (growth > 10) {
      growth <- min(sqrt(growth), 10)
    }
    earlier <- gains
    tried <- run(gains$n * growth)
  }
  tried
}

# Only the run that is kept gives its warnings. A smaller one may find a policy idle that is not.
holding_warnings <- function(code) {
  held <- new.env()
  hold <- function(condition) {
    held$warnings <- c(held$warnings, list(condition))
    invokeRestart("muffleWarning")
  }
  value <- withCallingHandlers(code, hiasim_warning = hold)
  list(value = value, warnings = held$warnings)
}

check_precision <- function(precision) {
  if (!is_number(precision) || precision <= 0 || precision >= 1) {
    refuse_argument("precision", "a relative standard error between 0 and 1, such as 0.002", precision)
  }
}

with_persons <- function(settings, n) {
  settings$n <- as.integer(ceiling(n))
  settings
}

factors_of_run <- function(model) {
  member <- if (is_grouped(model)) model$groups[[1]] else model
  member$grid$risk_factors
}

# Each combination of starting states has a person in both halves of a run, however small `n` is.
smallest_size <- function(model) {
  factors <- factors_of_run(model)
  continuous <- vapply(factors, is_continuous, NA)
  states <- vapply(factors[!continuous], starting_states, 0)
  max(fewest_precise_persons, 2 * prod(states))
}

is_laid_out <- function(model) {
  factors <- factors_of_run(model)
  continuous <- vapply(factors, is_continuous, NA)
  surveyed <- vapply(factors, is_surveyed, NA)
  any(continuous & !surveyed)
}

# A cheap run that sizes the real one. NULL where there are too few cohorts to tell, or where a cohort's size depends on
# the others.
pilot_gains <- function(model, scenarios, settings, threads) {
  if (is_grouped(model)) {
    return(NULL)
  }
  cohorts <- run_cohorts(model, settings$years, settings$follow_up)
  size <- run_size(model, cohorts, settings)
  engine <- choose_engine(size, settings)
  stand_alone <- is.null(model$grid$migration) && is.null(fertility_rates(model))
  if (engine == "exact" || !stand_alone || nrow(cohorts) < 25 * pilot_step) {
    return(NULL)
  }
  cohorts <- run_cohorts(model, settings$years, follow_up = FALSE)
  followed <- seq(1, nrow(cohorts), by = pilot_step)
  cohorts <- cohorts[followed, ]
  settings <- with_persons(settings, max(2 * settings$n, pilot_persons))
  settings$method <- "microsim"
  settings$follow_up <- FALSE
  settings$by_level <- FALSE
  settings$detail <- NULL
  policies <- holding_warnings(lapply(scenarios, kernel_policy, model, cohorts))
  result <- project_model(model, cohorts, settings, threads, scenarios, policies$value)
  cohort_gains(result)
}

# A size near the pilot's own would have the same error from its lay-out, which would then not show.
size_from_pilot <- function(pilot, precision) {
  variances <- vapply(pilot$by_scenario, relative_variance, 0)
  variance <- max(0, variances) / pilot_step
  growth <- min(1.1 * variance / precision^2, 100)
  pilot$n * if (growth > 0.5) max(growth, 1.5) else growth
}

# Aiming a little beyond usually saves a further run. So does a step that outweighs the chance in a standard error.
growth_to <- function(precision, errors) {
  needed <- (1.1 * errors$total / precision)^(1 / errors$pace)
  max(needed, if (errors$are_known) 1.5 else 2)
}

warn_of_imprecision <- function(errors, n, precision) {
  worst <- which.max(errors$total)
  warn(
    "The gain of scenario ", quoted(names(worst)), " has a relative error of ", signif(errors$total[worst], 2),
    " at n = ", format_count(n), ", and a `precision` of ", precision, " would take over 10 million. ",
    "The gain may be nil. Ask for less, or give `n` alone."
  )
}
