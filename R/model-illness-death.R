# The illness-death equations of one disease in a cohort (Barendregt and others 2003, doi:10.1186/1478-7954-1-4).
#
# A state holds the shares without the disease, with it, and with its cured form. Deaths that strike all three alike,
# from other causes or at an acutely fatal event, leave the shares as they are. `rates` is a named vector of one age's
# `disease_columns`; a `course` is a matrix of those, ages by columns.

disease_course <- function(disease, sex) {
  columns <- setdiff(names(disease_columns), "median_survival")
  by_age <- lapply(disease[columns], function(values) values[, sex])
  do.call(cbind, by_age)
}

starting_state <- function(rates) {
  prevalence <- rates[["prevalence"]]
  cured <- rates[["cured_fraction"]]
  c(1 - prevalence, prevalence * (1 - cured), prevalence * cured)
}

state_year_later <- function(state, rates) {
  onset <- rates[["incidence"]] * (1 - rates[["fatal_fraction"]])
  cured <- rates[["cured_fraction"]]
  remission <- rates[["remission"]]
  from_healthy <- c(-onset, onset * (1 - cured), onset * cured)
  from_ill <- c(remission, -remission - rates[["excess_mortality"]], 0)
  from_cured <- c(remission, 0, -remission)
  flows <- cbind(from_healthy, from_ill, from_cured, deparse.level = 0)
  state <- drop(matrix_exponential(flows) %*% state)
  state / sum(state)
}

# By scaling and squaring; with a norm of at most 1/8, ten terms reach the precision of a double.
matrix_exponential <- function(q) {
  norm <- 2 * max(abs(q))
  halvings <- max(0, ceiling(log2(8 * norm)))
  unit <- diag(nrow(q))
  power <- unit
  for (term in 10:1) {
    power <- unit + q %*% power / (term * 2^halvings)
  }
  for (i in seq_len(halvings)) {
    power <- power %*% power
  }
  power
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
  ages <- nrow(course)
  state <- starting_state(course[1, ])
  fits <- rep(TRUE, ages)
  for (age in seq_len(ages - 1)) {
    target <- course[age + 1, "prevalence"]
    miss <- function(value) {
      rates <- replace(course[age, ], rate, value)
      later <- state_year_later(state, rates)
      sum(later[2:3]) - target
    }
    # A prevalence that falls to zero would need an infinite rate.
    if (target > 0 || rate == "incidence") {
      course[age, rate] <- nearest_rate(miss) %||% course[age, rate]
    }
    fits[age] <- abs(miss(course[age, rate])) <= 1e-12 + 1e-4 * target
    state <- state_year_later(state, course[age, ])
  }
  values <- unname(course[, rate])
  values[ages] <- values[ages - 1]
  list(values = values, fits = fits)
}

# The rate that brings `miss` closest to zero. NULL if it makes no difference, as where there are no cases.
nearest_rate <- function(miss) {
  range <- value_kinds$rate
  ends <- vapply(range, miss, 0)
  if (ends[1] == ends[2]) {
    return(NULL)
  }
  if (prod(sign(ends)) >= 0) {
    return(range[which.min(abs(ends))])
  }
  found <- stats::uniroot(miss, range, f.lower = ends[1], f.upper = ends[2], tol = 1e-13)
  found$root
}

# The model's diseases, each with the excess mortality that was given or that follows from its median survival.
diseases_with_excess <- function(model) {
  diseases <- model$grid$diseases
  ages <- length(model$grid$ages)
  for (d in seq_along(diseases)) {
    diseases[[d]]$excess_mortality <- matrix(model$parameters$excess_mortality[, d], ages)
  }
  diseases
}
