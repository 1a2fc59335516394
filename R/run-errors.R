# The errors of a microsimulation's gains.
#
# One is random, and shows in the standard error. The other comes from laying a normal or lognormal factor out on few
# values. It is alike in all cohorts, and shows only between runs of different sizes.

# The `n` of a run, and `by_scenario` the persons and gain of each cohort: in life years or, where there are none, in
# the first measure that changes. Scenarios that change none are left out, and then `any_idle` is TRUE.
cohort_gains <- function(result) {
  impact <- hia_impact(result, by = c("sex", "cohort"))
  impact$outcome <- paste(impact$measure, impact$disease)
  impact$persons <- persons_behind(impact, result)
  tables <- split(impact, impact$scenario)
  leading <- lapply(tables, leading_gains)
  gaining <- vapply(leading, nrow, 0) > 0
  list(n = result$n, by_scenario = leading[gaining], any_idle = !all(gaining))
}

persons_behind <- function(impact, result) {
  persons <- cohort_persons(result)
  if (length(persons) == 1) {
    return(persons)
  }
  cohorts <- result$cohorts
  keys <- paste(result$model$grid$sexes[cohorts$sex], starting_ages(cohorts))
  persons[match(paste(impact$sex, impact$cohort), keys)]
}

# Below zero for those not yet born.
starting_ages <- function(cohorts) cohorts$age - cohorts$year

leading_gains <- function(gains) {
  totals <- rowsum(gains$value, gains$outcome, reorder = FALSE)
  changed <- rownames(totals)[abs(totals) > 1e-6]
  gains[gains$outcome %in% changed[1], ]
}

# By scenario, the `total` error of `gains`, and the `pace`: the power of `n` by which it falls. With a factor that is
# `laid_out`, they `are_known` only beside an `earlier` run. And few persons may miss those whom a policy changes.
relative_errors <- function(gains, earlier, laid_out) {
  scenarios <- names(gains$by_scenario)
  of_scenario <- function(name) {
    scenario_error(gains$by_scenario[[name]], earlier$by_scenario[[name]], laid_out)
  }
  found <- vapply(scenarios, of_scenario, c(total = 0, pace = 0))
  compared <- all(scenarios %in% names(earlier$by_scenario)) && !identical(gains$n, earlier$n)
  may_have_missed <- gains$any_idle && gains$n < telling_persons
  list(
    total = stats::setNames(found["total", ], scenarios),
    pace = found["pace", ],
    are_known = !laid_out || (compared && !may_have_missed)
  )
}

# The error of a lay-out falls as 1 / n or faster.
scenario_error <- function(own, before, laid_out) {
  random <- random_error(own)
  growth <- if (is.null(before)) 1 else typical_persons(own) / typical_persons(before)
  if (abs(growth - 1) < 1e-9) {
    return(c(random, 0.5))
  }
  gap <- if (laid_out) gap_between(own, before) else 0
  fixed <- gap / max(abs(growth - 1), 0.5)
  pace <- 0.5
  if (fixed > random) {
    pace <- 1
  } else if (nrow(own) == nrow(before)) {
    seen <- log(random_error(before) / random, base = growth)
    pace <- max(seen, 0.5, na.rm = TRUE)
  }
  total <- sqrt(random^2 + fixed^2)
  c(total, min(pace, 1))
}

# The one `n` that would give the same error from the lay-out.
typical_persons <- function(gains) {
  1 / stats::weighted.mean(1 / gains$persons, abs(gains$value))
}

relative_variance <- function(gains) {
  sum(gains$se^2) / sum(gains$value)^2
}

# A standard error from few cohorts is itself uncertain, and a search would stop at one that is low by chance.
random_error <- function(gains) {
  variances <- gains$se^2
  total <- sum(variances)
  if (total == 0) {
    return(0)
  }
  degrees <- 3 * total^2 / sum(variances^2) - 2
  margin <- 1 + 2 / degrees
  margin * sqrt(relative_variance(gains))
}

# The relative difference between two runs in the cohorts that both have, beyond three standard errors.
gap_between <- function(gains, before) {
  key <- function(table) paste(table$outcome, table$sex, table$cohort)
  place <- match(key(before), key(gains), nomatch = 0)
  gains <- gains[place, ]
  before <- before[place > 0, ]
  gap <- sum(gains$value - before$value)
  by_chance <- 3^2 * sum(gains$se^2 + before$se^2)
  if (gap^2 <= by_chance) {
    return(0)
  }
  gain <- sum(gains$value)
  sqrt(gap^2 - by_chance) / abs(gain)
}
