# Gives a run's persons to the cohorts in which they take most off the error of its gains.
#
# A cohort's random numbers are its own. So it can be run again with more persons, and the others kept.

# One cohort's standard error rests on one difference, so it is averaged over neighbours: a normal kernel, in years.
smoothing_years <- 8

# Results by age are read too. So of the persons that equal cohorts would have, each keeps this share, and this many.
least_share <- 0.2
least_kept <- 64

# Neyman's allocation: persons by cohort in proportion to sqrt(variance / cost), with the error of `n` in every cohort.
allocated_persons <- function(n, pilot, cohorts) {
  variances <- variances_per_person(pilot, cohorts)
  shares <- sqrt(rowSums(variances) / cohorts$years)
  if (!any(shares > 0)) {
    return(rep(n, nrow(cohorts)))
  }
  with_shares <- colSums(variances / shares, na.rm = TRUE)
  with_n <- colSums(variances) / n
  pmax(shares * max(with_shares) / max(with_n), least_share * n, min(n, least_kept))
}

# By cohort and scenario: what the cohort would add to the relative variance of `gains` if it had one person.
variances_per_person <- function(gains, cohorts) {
  ages <- starting_ages(cohorts)
  smoothed <- function(own) {
    apart <- outer(ages, own$cohort, "-")
    weights <- stats::dnorm(apart, sd = smoothing_years)
    variances <- own$persons * (own$se / sum(own$value))^2
    drop(weights %*% variances) / rowSums(weights)
  }
  vapply(gains$by_scenario, smoothed, numeric(length(ages)))
}

# The fewest cohorts that bring the `errors` within the precision by having twice the persons. Less than twice would not
# repay the run that is thrown away. None if all cohorts are alike, or if `growth` in all of them is less work.
cohorts_to_double <- function(result, gains, errors, precision, growth) {
  persons <- result[["persons"]]
  if (length(persons) < 2 || !errors$are_known || 2 * result$n > most_persons) {
    return(NULL)
  }
  excess <- errors$total^2 - (0.97 * precision)^2
  worst <- which.max(excess)
  saving <- variances_per_person(gains, result$cohorts)[, worst] / (2 * persons)
  work <- persons * result$cohorts$years
  best_first <- order(saving / work, decreasing = TRUE)
  enough <- match(TRUE, cumsum(saving[best_first]) >= excess[worst], nomatch = 0)
  rows <- best_first[seq_len(enough)]
  if (2 * sum(work[rows]) < growth * sum(work)) sort(rows)
}

# The result that a whole run would give with twice the persons in these `rows` of its cohorts.
with_doubled <- function(result, rows, threads) {
  persons <- result$persons
  persons[rows] <- 2 * persons[rows]
  settings <- with_persons(result_settings(result), persons[rows])
  again <- project_some(result$model, result$cohorts[rows, ], result$scenarios, settings, threads)
  cells <- result_cells(result)$row %in% rows
  replaced <- function(arrays, new) {
    arrays$total[cells, ] <- new$total
    arrays$noise[cells, ] <- new$noise
    arrays$by_level[cells, , ] <- new$by_level
    arrays
  }
  result$arrays <- Map(replaced, result$arrays, again$arrays)
  with_persons(result, persons)
}
