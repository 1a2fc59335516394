# Chooses the number of simulated persons from the precision that is wanted.

# Below this, the error of a continuous factor's few quantiles is several times the standard error that shows.
fewest_precise_persons <- 32L

most_persons <- 1e7

# From this many persons on, the standard error is a fair guide to how many more it would take.
telling_persons <- 1000

# The first run that is precise enough. `settings` are hia_run()'s. The search starts at their `n` if it was given.
run_to_precision <- function(model, scenarios, settings, threads, precision, n_given) {
  check_precision(precision)
  if (!n_given && length(scenarios) > 0) {
    settings$n <- fewest_precise_persons
  }
  run <- function(...) hia_run(model, scenarios, threads = threads, ...)
  result <- do.call(run, settings)
  repeat {
    errors <- relative_errors(result)
    if (all(errors <= precision)) {
      return(result)
    }
    # The error falls at least as the square root of n. Aiming a little beyond usually saves a further run.
    growth <- 1.3 * (max(errors) / precision)^2
    if (settings$n >= telling_persons && settings$n * growth > most_persons) break
    settings$n <- ceiling(settings$n * min(growth, 10))
    # The first run has given the warnings.
    result <- suppressWarnings(do.call(run, settings), classes = "hiasim_warning")
  }
  worst <- which.max(errors)
  warn(
    "The gain of scenario ", quoted(names(worst)), " has a relative standard error of ", signif(errors[worst], 2),
    " at n = ", format_count(settings$n), ", and a `precision` of ", precision, " would take over 10 million. ",
    "The gain may be nil. Ask for less, or give `n` alone."
  )
  result
}

check_precision <- function(precision) {
  if (!is_number(precision) || precision <= 0 || precision >= 1) {
    refuse_argument("precision", "a relative standard error between 0 and 1, such as 0.002", precision)
  }
}

# By scenario: of the life years gained or, where there are none, of the first measure that changes.
relative_errors <- function(result) {
  if (result$method == "exact") {
    return(0)
  }
  impact <- hia_impact(result)
  changed <- impact[abs(impact$value) > 1e-6, ]
  leading <- changed[!duplicated(changed$scenario), ]
  stats::setNames(leading$se / abs(leading$value), leading$scenario)
}
