# Chooses the number of simulated persons from the precision that is wanted.
#
# A run has two errors. One is random, and shows in the standard error. The other comes from laying a continuous factor
# out on few values. It is alike in all cohorts, and shows only between runs of different sizes.

fewest_precise_persons <- 16

most_persons <- 1e7

# From this many persons on, the standard error is a fair guide to how many more it would take.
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
  run <- function(n) run_checked(model, scenarios, with_persons(settings, n), threads)
  # The first run has given the warnings.
  run_again <- function(n) suppressWarnings(run(n), classes = "hiasim_warning")
  n <- if (n_given) settings$n else smallest_size(model)
  earlier <- if (!n_given) pilot_gains(model, scenarios, with_persons(settings, n), threads)
  if (!is.null(earlier)) {
    n <- max(n, size_from_pilot(earlier, precision))
  }
  result <- run(n)
  if (n_given && result$method == "microsim" && is_laid_out(model)) {
    earlier <- cohort_gains(run_again(max(n %/% 4, 1)))
  }
  while (result$method == "microsim") {
    gains <- cohort_gains(result)
    errors <- relative_errors(gains, earlier, is_laid_out(model))
    if (errors$are_known && all(errors$total <= precision)) break
    growth <- growth_to(precision, errors)
    if (result$n >= telling_persons && result$n * growth > most_persons) {
      warn_of_imprecision(errors, result$n, precision)
      break
    }
    earlier <- gains
    # A long way is gone in two steps, of which the first costs little and aims the second.
    result <- run_again(result$n * if (growth > 10) min(sqrt(growth), 10) else growth)
  }
  result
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
  discrete <- Filter(Negate(is_continuous), factors_of_run(model))
  states <- vapply(discrete, starting_states, 0)
  max(fewest_precise_persons, 2 * prod(states))
}

is_laid_out <- function(model) {
  is_smooth <- function(factor) is_continuous(factor) && !is_surveyed(factor)
  any(vapply(factors_of_run(model), is_smooth, NA))
}

# The `n` of a run, and `by_scenario` the gain of each cohort: in life years or, where there are none, in the first
# measure that changes.
cohort_gains <- function(result) {
  impact <- hia_impact(result, by = c("sex", "cohort"))
  impact$outcome <- paste(impact$measure, impact$disease)
  leading <- function(own) {
    totals <- rowsum(own$value, own$outcome, reorder = FALSE)
    changed <- rownames(totals)[abs(totals) > 1e-6]
    own[own$outcome %in% changed[1], ]
  }
  by_scenario <- lapply(split(impact, impact$scenario), leading)
  list(n = result$n, by_scenario = Filter(nrow, by_scenario))
}

# A cheap run that sizes the real one. NULL where there are too few cohorts to tell, or where a cohort's size depends on
# the others.
pilot_gains <- function(model, scenarios, settings, threads) {
  if (is_grouped(model)) {
    return(NULL)
  }
  cohorts <- run_cohorts(model, settings$years, settings$follow_up)
  engine <- choose_engine(run_size(model, cohorts, settings), settings)
  stand_alone <- is.null(model$grid$migration) && is.null(fertility_rates(model))
  if (engine == "exact" || !stand_alone || nrow(cohorts) < 25 * pilot_step) {
    return(NULL)
  }
  cohorts <- run_cohorts(model, settings$years, follow_up = FALSE)
  cohorts <- cohorts[seq(1, nrow(cohorts), by = pilot_step), ]
  settings <- with_persons(settings, max(2 * settings$n, pilot_persons))
  settings[c("method", "follow_up", "by_level", "detail")] <- list("microsim", FALSE, FALSE, NULL)
  policies <- lapply(scenarios, kernel_policy, model, cohorts)
  cohort_gains(project_model(model, cohorts, settings, threads, scenarios, policies))
}

# A size near the pilot's own would have the same error from its lay-out, which would then not show.
size_from_pilot <- function(pilot, precision) {
  relative_variance <- function(gains) sum(gains$se^2) / sum(gains$value)^2
  variance <- max(0, vapply(pilot$by_scenario, relative_variance, 0)) / pilot_step
  growth <- min(1.1 * variance / precision^2, 100)
  pilot$n * if (growth > 0.5) max(growth, 1.5) else growth
}

# By scenario, the `total` error of `gains`. They `are_known` unless an `earlier` run is needed and there is none. The
# `pace` is the power of `n` by which they fall.
relative_errors <- function(gains, earlier, laid_out) {
  of_scenario <- function(name) {
    own <- gains$by_scenario[[name]]
    before <- earlier$by_scenario[[name]]
    random <- random_error(own)
    if (is.null(before) || earlier$n == gains$n) {
      return(c(random, 0.5))
    }
    shrinkage <- gains$n / earlier$n
    fixed <- if (laid_out) gap_between(own, before) / max(abs(shrinkage - 1), 0.5) else 0
    same_cohorts <- nrow(own) == nrow(before)
    pace <- if (same_cohorts) log(random_error(before) / random, shrinkage) else 0.5
    c(sqrt(random^2 + fixed^2), if (fixed > random) 1 else min(max(pace, 0.5, na.rm = TRUE), 1))
  }
  found <- vapply(names(gains$by_scenario), of_scenario, numeric(2))
  list(
    total = stats::setNames(found[1, ], colnames(found)),
    pace = found[2, ],
    are_known = !laid_out || !is.null(earlier)
  )
}

# A standard error from few cohorts is itself uncertain, and the search would stop at one that is low by chance.
random_error <- function(gains) {
  variances <- gains$se^2
  if (sum(variances) == 0) {
    return(0)
  }
  degrees <- 3 * sum(variances)^2 / sum(variances^2) - 2
  (1 + 2 / degrees) * sqrt(sum(variances)) / abs(sum(gains$value))
}

# The relative difference between two runs in the cohorts that both have, beyond what chance explains.
gap_between <- function(gains, before) {
  key <- function(table) paste(table$outcome, table$sex, table$cohort)
  place <- match(key(before), key(gains), nomatch = 0)
  gains <- gains[place, ]
  before <- before[place > 0, ]
  gap <- sum(gains$value - before$value)
  by_chance <- 2^2 * sum(gains$se^2 + before$se^2)
  if (gap^2 > by_chance) sqrt(gap^2 - by_chance) / abs(sum(gains$value)) else 0
}

# Aiming a little beyond usually saves a further run.
growth_to <- function(precision, errors) {
  needed <- (1.1 * errors$total / precision)^(1 / errors$pace)
  max(needed, if (errors$are_known) 0 else 2)
}

warn_of_imprecision <- function(errors, n, precision) {
  worst <- which.max(errors$total)
  warn(
    "The gain of scenario ", quoted(names(worst)), " has a relative error of ", signif(errors$total[worst], 2),
    " at n = ", format_count(n), ", and a `precision` of ", precision, " would take over 10 million. ",
    "The gain may be nil. Ask for less, or give `n` alone."
  )
}
