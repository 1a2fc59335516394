# When a policy acts, and on whom. Every option of timing and targeting is read here, and nowhere else.

check_timing <- function(start, phase_in, end, after, lag, one_year) {
  timing <- list(
    start = if (!is.null(start)) check_number(start, 0, 9999, whole = TRUE),
    phase_in = check_number(phase_in, 1, 200, whole = TRUE),
    end = if (!is.null(end)) check_number(end, start %||% 0, 9999, whole = TRUE),
    after = if (!is.null(after)) check_choice(after, c("return", "keep")),
    lag = check_lag(lag),
    one_year = check_flag(one_year)
  )
  if (one_year && (!is.null(end) || !is.null(after) || phase_in != 1)) {
    abort("`one_year` sets the end of the policy itself. Leave out `end`, `after` and `phase_in`.")
  }
  if (!is.null(after) && is.null(end)) {
    abort("`after` says what follows the policy's `end`. Give that too.", where = list(argument = "after"))
  }
  timing
}

check_lag <- function(lag) {
  if (length(lag) < 2) {
    return(check_number(lag, 0, 200, whole = TRUE))
  }
  if (!is.numeric(lag) || length(lag) > 201 || !all(is.finite(lag) & lag >= 0)) {
    refuse_argument("lag", "a whole number of years, or a share of 0 or more for each year", lag)
  }
  total <- sum(lag)
  if (abs(total - 1) > share_tolerance) {
    abort(
      "The shares in `lag` add up to ", signif(total, 4), ", not to 1. Give the share that arrives in each year; ",
      "from cumulative shares, that is diff(c(0, shares)).",
      where = list(argument = "lag")
    )
  }
  as.numeric(lag) / total
}

check_target <- function(success, ages, sex) {
  sex <- if (!is.null(sex)) unique(parse_sex(sex, "`sex`"))
  list(
    success = check_success(success),
    ages = if (!is.null(ages)) check_target_ages(ages),
    sex = if (length(sex) == 1 && sex != "both") sex
  )
}

check_target_ages <- function(ages) {
  numbers <- is.numeric(ages) && is.finite(ages[1]) && !anyNA(ages)
  rising <- numbers && ages[1] >= 0 && !is.unsorted(ages)
  unbroken <- rising && (length(ages) <= 2 || all(diff(ages) == 1))
  if (!unbroken) {
    refuse_argument("ages", "the youngest and the oldest age, as in c(30, 64), or an unbroken sequence", ages)
  }
  as.numeric(range(ages))
}

check_scenario_scope <- function(scenario, model) {
  refuse <- function(argument, ...) abort("Scenario ", quoted(scenario$name), ..., where = list(argument = argument))
  for (argument in c("start", "end")) {
    if (isTRUE(scenario[[argument]] < model$start_year)) {
      refuse(argument, " has its `", argument, "` before the model's `start_year`, ", model$start_year, ".")
    }
  }
  if (!all(scenario$sex %in% model$grid$sexes)) {
    refuse("sex", " is for sex ", scenario$sex, ", which the population does not have.")
  }
}

# The share of an effect that arrives after 0, 1, ... years.
lag_shares <- function(scenario) {
  lag <- scenario$lag
  if (length(lag) == 1) {
    return(c(numeric(lag), 1))
  }
  last <- max(which(lag > 0))
  lag[1:last]
}

# The years until the first of an effect arrives.
shortest_lag <- function(scenario) {
  arriving <- lag_shares(scenario) > 0
  which.max(arriving) - 1
}

moves_people <- function(scenario) {
  given <- names(change_values(scenario))
  any(given %in% kinds_with("moves"))
}

# Such a policy is the same whatever the risks and diseases are.
only_moves <- function(scenario) {
  given <- names(change_values(scenario))
  all(given %in% kinds_with("moves"))
}

# Whether exposure goes back to the reference's after the end.
returns_at_end <- function(scenario) {
  default <- if (moves_people(scenario)) "return" else "keep"
  scenario$one_year || (!is.null(scenario$end) && (scenario$after %||% default) == "return")
}

# The first year of a policy whose every change is a table by year; NULL for any other.
first_listed_year <- function(scenario) {
  values <- change_values(scenario)
  acting <- !names(values) %in% kinds_with("chooses")
  years <- lapply(values[acting], table_years)
  all_by_year <- length(years) > 0 && all(lengths(years) > 0)
  if (all_by_year) min(unlist(years))
}

# The policy's first and last calendar year.
policy_period <- function(scenario, model) {
  start <- scenario$start %||% max(model$start_year, first_listed_year(scenario))
  list(start = start, end = if (scenario$one_year) start else scenario$end %||% Inf)
}

# By cohort: whether it is in the target group. Those not yet born when the policy starts count as age 0. Under a
# target of current age every cohort is, and its window says when.
in_target_group <- function(scenario, model, cohorts) {
  sexes <- model$grid$sexes
  of_sex <- sexes[cohorts$sex] %in% (scenario$sex %||% sexes) & reaches_group(scenario, model[["group"]])
  if (is.null(scenario$ages) || scenario$target == "age") {
    return(of_sex)
  }
  wait <- policy_period(scenario, model)$start - model$start_year
  age <- pmax.int(cohorts$age - cohorts$year + wait, 0)
  of_sex & age >= scenario$ages[1] & age <= scenario$ages[2]
}

# A policy reaches an equal share of people in each of `phase_in` stages. For each stage, this gives the core's `Window`
# by cohort, in years from the cohort's entry.
policy_windows <- function(scenario, model, cohorts) {
  period <- policy_period(scenario, model)
  entry <- model$start_year + cohorts$year
  ended <- period$end + 1 - entry
  ages <- if (scenario$target == "age") scenario$ages
  ages <- ages %||% c(0, Inf)
  # Those born under a policy for all ages have its effects as far as they have arrived.
  of_age <- if (ages[1] > 0) ceiling(ages[1]) - cohorts$age else -Inf
  stop <- pmin.int(ended, floor(ages[2]) + 1 - cohorts$age)
  returns <- returns_at_end(scenario)
  window <- list(
    stop = stop,
    back = if (returns) ended else rep(Inf, length(entry)),
    keeps = scenario$hold & !returns & stop == ended
  )
  starts <- period$start + seq_len(scenario$phase_in) - 1
  lapply(starts, function(start) c(list(start = pmax.int(start - entry, of_age)), window))
}

# A cell is one cohort in one year. `row` is its cohort, and `time` counts years from that cohort's entry.
cohort_cells <- function(cohorts, start_year) {
  reused(c("cells", sum(cohorts$years)), cells_of, unclass(cohorts)[c("sex", "age", "year", "years")], start_year)
}

# Only the cells up to 1 January after a run's `years`, each with its `place` among all. A summary of those years need
# not read the follow-up, which is most of the cells.
cells_within <- function(cohorts, start_year, years) {
  first <- cumsum(cohorts$years) - cohorts$years + 1L
  cohorts$years <- as.integer(pmin(cohorts$years, years + 1 - cohorts$year))
  cells <- cohort_cells(cohorts, start_year)
  cells$place <- sequence(cohorts$years, first)
  cells
}

cells_of <- function(cohorts, start_year) {
  row <- rep(seq_along(cohorts$years), cohorts$years)
  time <- sequence(cohorts$years) - 1L
  entered <- cohorts$year[row]
  list(
    row = row,
    time = time,
    last = time == cohorts$years[row] - 1L,
    sex = cohorts$sex[row],
    year = start_year + entered + time,
    age = cohorts$age[row] + time,
    cohort = cohorts$age[row] - entered,
    entered = entered
  )
}

# By cell: whether the `window` covered the cohort `delay` years before.
in_window <- function(window, cells, delay = 0) {
  then <- cells$time - delay
  then >= window$start[cells$row] & then < window$stop[cells$row]
}
