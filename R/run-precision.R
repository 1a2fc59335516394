# Chooses the number of simulated persons from the precision that is wanted.

fewest_precise_persons <- 16

most_persons <- 1e7

# From this many persons on, a run is a fair guide to how many more it would take.
telling_persons <- 1000

# A pilot follows one cohort in this many, with at least this many persons.
pilot_step <- 4
pilot_persons <- 64

# The power of `n` by which the standard error falls with balanced draws, as measured on three factors. It only aims.
balanced_pace <- 0.75

# One `n` is simpler, so cohorts differ in size only if that leaves at most this share of the work.
worthwhile_work <- 0.8

# The first run that is precise enough. `settings` are hia_run()'s. The search starts at their `n` if it was given.
run_to_precision <- function(model, scenarios, settings, threads, precision, n_given) {
  check_precision(precision)
  if (length(scenarios) == 0) {
    return(run_checked(model, scenarios, settings, threads))
  }
  run <- function(persons) {
    sized <- with_persons(settings, persons)
    holding_warnings(run_checked(model, scenarios, sized, threads))
  }
  persons <- settings$n
  earlier <- NULL
  if (!n_given) {
    settings$persons <- if (gains_from_balance(model)) persons
    smallest <- with_persons(settings, smallest_size(model))
    earlier <- pilot_gains(model, scenarios, smallest, threads)
    persons <- persons_from_pilot(earlier, model, smallest, precision)
  }
  tried <- run(persons)
  if (n_given && tried$value$method == "microsim" && is_laid_out(model)) {
    smaller <- run(persons / 4)
    earlier <- cohort_gains(smaller$value)
  }
  tried <- grown_to_precision(tried, earlier, run, precision, threads)
  for (condition in tried$warnings) warning(condition)
  result <- tried$value
  # No one `n` repeats such a run.
  if (!is.null(result[["persons"]])) {
    result$precision <- precision
  }
  result
}

# `tried` is from `run`, a function of the persons. `earlier` holds the gains of a run of another size, if there is one.
grown_to_precision <- function(tried, earlier, run, precision, threads) {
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
    rows <- cohorts_to_double(tried$value, gains, errors, precision, growth)
    if (length(rows) > 0) {
      tried$value <- with_doubled(tried$value, rows, threads)
      next
    }
    # A long way is gone in steps, of which the first cost little and aim the last.
    if (growth > 10) {
      growth <- min(sqrt(growth), 10)
    }
    earlier <- gains
    tried <- run(cohort_persons(tried$value) * growth)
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

# `persons` is one number for all cohorts, or one for each. Settings that have `persons` keep them, and stay balanced.
with_persons <- function(settings, persons) {
  persons <- as.integer(ceiling(persons))
  settings$n <- max(persons)
  settings$persons <- if (length(persons) > 1 || !is.null(settings$persons)) persons
  settings
}

# Each combination of starting states has a person in both halves of a run, however small `n` is. A balanced run
# samples the durations.
smallest_size <- function(model) {
  factors <- Filter(Negate(is_continuous), factors_of_run(model))
  count <- if (gains_from_balance(model)) function(factor) length(factor$levels) else starting_states
  max(fewest_precise_persons, 2 * prod(vapply(factors, count, 0)))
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
  persons <- max(2 * settings$n, pilot_persons)
  settings <- with_persons(settings, rep(persons, length(followed)))
  settings$method <- "microsim"
  settings$follow_up <- FALSE
  settings$by_level <- FALSE
  settings$detail <- NULL
  result <- project_some(model, cohorts, scenarios, settings, threads)
  cohort_gains(result)
}

# Some of a run's cohorts. What a policy does to these alone is no reason for a warning.
project_some <- function(model, cohorts, scenarios, settings, threads) {
  policies <- holding_warnings(lapply(scenarios, kernel_policy, model, cohorts))
  project_model(model, cohorts, settings, threads, scenarios, policies$value)
}

# The `n` of `settings` is the smallest size of a run.
persons_from_pilot <- function(pilot, model, settings, precision) {
  if (is.null(pilot)) {
    return(settings$n)
  }
  balanced <- gains_from_balance(model)
  n <- max(size_from_pilot(pilot, precision, balanced), settings$n)
  cohorts <- run_cohorts(model, settings$years, settings$follow_up)
  persons <- allocated_persons(n, pilot, cohorts)
  work <- stats::weighted.mean(persons, cohorts$years) / n
  if (balanced || work <= worthwhile_work) persons else n
}

# A size near the pilot's own would have the same error from its lay-out, which would then not show.
size_from_pilot <- function(pilot, precision, balanced) {
  variances <- vapply(pilot$by_scenario, relative_variance, 0)
  variance <- max(0, variances) / pilot_step
  growth <- min(1.1 * variance / precision^2, 100)
  if (balanced) {
    growth <- growth^(0.5 / balanced_pace)
  }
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
