# The illness-death equations of one disease in a cohort (Barendregt and others 2003, doi:10.1186/1478-7954-1-4).
#
# A state holds the shares without the disease, with it, and with its cured form. Deaths that strike all three alike,
# from other causes or at an acutely fatal event, leave the shares as they are. `rates` is a named vector of one age's
# `disease_columns`; a `course` is a matrix of those, ages by columns.

disease_course <- function(disease, sex) {
  do.call(cbind, lapply(disease[setdiff(names(disease_columns), "median_survival")], function(x) x[, sex]))
}

starting_state <- function(rates) {
  prevalence <- rates[["prevalence"]]
  c(1 - prevalence, prevalence * (1 - rates[["cured_fraction"]]), prevalence * rates[["cured_fraction"]])
}

state_year_later <- function(state, rates) {
  onset <- rates[["incidence"]] * (1 - rates[["fatal_fraction"]])
  cured <- rates[["cured_fraction"]]
  remission <- rates[["remission"]]
  q <- matrix(c(
    -onset, onset * (1 - cured), onset * cured,
    remission, -remission - rates[["excess_mortality"]], 0,
    remission, 0, -remission
  ), 3)
  # exp(Q) by scaling and squaring; with a norm of at most 1/8, ten terms reach the precision of a double.
  halvings <- max(0, ceiling(log2(16 * max(abs(q)))))
  unit <- diag(3)
  year <- unit
  for (term in 10:1) year <- unit + q %*% year / (term * 2^halvings)
  for (i in seq_len(halvings)) year <- year %*% year
  state <- drop(year %*% state)
  state / sum(state)
}

# The prevalence at each age of a cohort that has the given prevalence at the first.
implied_prevalence <- function(course) {
  state <- starting_state(course[1, ])
  implied <- course[, "prevalence"]
  for (age in seq_len(nrow(course))[-1]) {
    state <- state_year_later(state, course[age - 1, ])
    implied[age] <- state[2] + state[3]
  }
  unname(implied)
}

# The values of one rate that take a cohort from each age's prevalence to the next, and whether each `fits`. Where no
# rate in range does, the nearest is taken, and later ages make up the difference.
fitted_rate <- function(course, rate) {
  n <- nrow(course)
  state <- starting_state(course[1, ])
  fits <- rep(TRUE, n)
  for (age in seq_len(n - 1)) {
    target <- course[age + 1, "prevalence"]
    miss <- function(value) sum(state_year_later(state, replace(course[age, ], rate, value))[2:3]) - target
    ends <- c(miss(0), miss(value_kinds$rate[2]))
    # Without cases the prevalence says nothing of their rates, and one that falls to zero would need an infinite rate.
    if (ends[1] != ends[2] && (target > 0 || rate == "incidence")) {
      course[age, rate] <- if (prod(sign(ends)) < 0) {
        stats::uniroot(miss, value_kinds$rate, f.lower = ends[1], f.upper = ends[2], tol = 1e-13)$root
      } else {
        value_kinds$rate[which.min(abs(ends))]
      }
    }
    fits[age] <- abs(miss(course[age, rate])) <= 1e-12 + 1e-4 * target
    state <- state_year_later(state, course[age, ])
  }
  list(values = unname(course[pmin(seq_len(n), max(n - 1, 1)), rate]), fits = fits)
}

# The model's diseases, each with the excess mortality that was given or that follows from its median survival.
diseases_with_excess <- function(model) {
  diseases <- model$grid$diseases
  for (d in seq_along(diseases)) {
    diseases[[d]]$excess_mortality <- matrix(model$parameters$excess_mortality[, d], length(model$grid$ages))
  }
  diseases
}
