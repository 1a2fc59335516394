# The microsimulation in plain R, vectorised over persons, as a yardstick for any machine. It takes one categorical
# factor under net transitions, chronic or acutely fatal diseases, and a scenario that changes the prevalence. It has
# the same transition tables, weighted copies and shared random numbers, and gives the same stocks and flows.

# Four Gauss-Legendre times within the year.
baseline_times <- 0.5 + c(-0.8611363116, -0.3399810436, 0.3399810436, 0.8611363116) / 2
baseline_weights <- c(0.3478548451, 0.6521451549, 0.6521451549, 0.3478548451) / 2

# A cluster's initial probabilities and rate matrix, for one row of the parameters and one level.
baseline_cluster <- function(model, members, stratum, level) {
  risk <- function(from, to) {
    found <- Filter(function(r) r$from == from && r$to == to, model$grid$relative_risks)
    if (length(found) == 0) return(1)
    values <- matrix(found[[1]]$rr, length(model$grid$size))[stratum, ]
    values[min(level, length(values))]
  }
  names <- names(model$grid$diseases)[members]
  has <- as.matrix(expand.grid(rep(list(0:1), length(members))))
  ratio <- vapply(names, function(to) {
    risk(names(model$grid$risk_factors), to) * exp(drop(has %*% log(vapply(names, risk, 0, to))))
  }, numeric(nrow(has)))
  scaled <- function(name) sweep(ratio, 2, model$parameters[[name]][stratum, members], `*`)
  onset <- scaled("baseline_incidence") * (1 - has)
  fatal <- scaled("baseline_fatal_incidence")
  q <- diag(-rowSums(onset + fatal) - drop(has %*% model$parameters$attributable_mortality[stratum, members]))
  for (j in seq_along(members)) q[cbind(which(has[, j] == 0), which(has[, j] == 1))] <- onset[has[, j] == 0, j]
  weight <- vapply(model$grid$diseases[members], function(d) d$disability_weight[stratum], 0)
  odds <- scaled("baseline_odds")
  list(
    has = has, start = apply(odds^has / (1 + odds), 1, prod), ability = exp(has %*% log(1 - weight)),
    year = as.matrix(Matrix::expm(q)),
    curves = lapply(baseline_times, function(t) as.matrix(Matrix::expm(q * t)) %*% cbind(1, onset + fatal * (1 - has)))
  )
}

# By stratum, level and cluster. Made once, and not timed.
baseline_tables <- function(model) {
  lapply(seq_along(model$grid$size), function(stratum) {
    lapply(seq_along(model$grid$risk_factors[[1]]$levels), function(level) {
      lapply(model$clusters, baseline_cluster, model = model, stratum = stratum, level = level)
    })
  })
}

# One year for the persons in one level: their new states and weights, and what they add to the results.
baseline_year <- function(states, weight, tables, other_mortality) {
  product <- function(f) Reduce(`*`, Map(f, states, tables))
  counts <- c(
    sum(weight), sum(weight * product(function(p, table) p[, 1])),
    sum(weight * product(function(p, table) p %*% table$ability)),
    unlist(Map(function(p, table) weight %*% p %*% table$has, states, tables))
  )
  flows <- 0
  for (k in seq_along(baseline_times)) {
    curves <- Map(function(p, table) p %*% table$curves[[k]], states, tables)
    alive <- weight * exp(-other_mortality * baseline_times[k]) * Reduce(`*`, lapply(curves, function(x) x[, 1]))
    cases <- lapply(curves, function(x) (alive / x[, 1]) %*% x[, -1, drop = FALSE])
    flows <- flows + baseline_weights[k] * c(sum(alive), unlist(cases))
  }
  states <- Map(function(p, table) p %*% table$year, states, tables)
  survival <- lapply(states, rowSums)
  list(
    states = Map(`/`, states, survival), weight = weight * exp(-other_mortality) * Reduce(`*`, survival),
    counts = c(flows, counts)
  )
}

# A matrix of years by measures, of which the first is person-years.
baseline_follow <- function(model, tables, strata, persons, draws) {
  levels <- length(tables[[1]])
  other <- matrix(model$parameters$other_mortality, length(tables), levels)
  states <- lapply(seq_along(model$clusters), function(c) {
    t(vapply(tables[[strata[1]]], function(table) table[[c]]$start, tables[[1]][[1]][[c]]$start))[persons$from, ]
  })
  level <- persons$level
  weight <- persons$weight
  counts <- matrix(0, length(strata), 4 + 2 * length(model$grid$diseases))
  for (t in seq_along(strata)) {
    for (l in unique(level)) {
      rows <- which(level == l)
      own <- lapply(states, function(p) p[rows, , drop = FALSE])
      year <- baseline_year(own, weight[rows], tables[[strata[t]]][[l]], other[strata[t], l])
      for (c in seq_along(states)) states[[c]][rows, ] <- year$states[[c]]
      weight[rows] <- year$weight
      counts[t, ] <- counts[t, ] + year$counts
    }
    limits <- t(apply(matrix(model$parameters$net_transitions[strata[t], ], levels), 1, cumsum))
    level <- 1 + rowSums(draws[persons$id, t] > limits[level, -levels, drop = FALSE])
  }
  counts
}

# Persons by level in proportion to `from`, with a weighted copy for each level that they move to under `to`.
baseline_persons <- function(from, to, n) {
  count <- pmax(round(n * from), 1)
  moved <- outer(cumsum(from), cumsum(to), pmin) - outer(cumsum(from) - from, cumsum(to) - to, pmax)
  start <- rep(seq_along(from), count)
  copies <- which(moved[start, ] > 1e-12, arr.ind = TRUE)
  id <- copies[, 1]
  list(id = id, from = start[id], level = copies[, 2], weight = moved[start, ][copies] / count[start[id]])
}

# Returns the life years that the scenario gains over the run.
baseline_run <- function(model, scenario, tables, years, n) {
  grid <- model$grid
  strata <- length(grid$size)
  shares <- matrix(grid$risk_factors[[1]]$prevalence, strata)
  target <- matrix(hiasim:::scenario_grid(scenario, model)[[1]]$prevalence, strata)
  cohorts <- hiasim:::run_cohorts(model, years, follow_up = TRUE)
  gains <- Map(function(sex, age, year, followed, size) {
    path <- (sex - 1) * length(grid$ages) + pmin(age + seq_len(followed), length(grid$ages))
    draws <- matrix(stats::runif((n + ncol(shares)) * followed), ncol = followed)
    person_years <- function(to) {
      counts <- baseline_follow(model, tables, path, baseline_persons(shares[path[1], ], to[path[1], ], n), draws)
      sum(counts[year + seq_len(followed) <= years, 1])
    }
    size * (person_years(target) - person_years(shares))
  }, cohorts$sex, cohorts$age, cohorts$year, cohorts$years, cohorts$size)
  sum(unlist(gains))
}
