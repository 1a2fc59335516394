#' Project a population with and without policies
#'
#' Follows every cohort year by year under the reference and under each scenario.
#'
#' @section Methods:
#' * `"exact"` carries the joint distribution of exposure and all diseases, and has no Monte Carlo error. Its cost
#'   doubles with every disease.
#' * `"microsim"` draws exposure histories for `n` persons of each age and sex, and gives each their probabilities
#'   of disease and death. It takes any model. [hia_impact()] reports its standard error. Where histories are
#'   drawn, a year's rates may be integrated to within 1e-4 only, far below that error.
#' * `"auto"` picks the microsimulation for a model with a continuous factor. Otherwise it picks the exact engine,
#'   unless that would take both more than a few seconds and much longer.
#'
#' Results depend neither on `threads` nor on which other scenarios run. A run whose estimated memory passes
#' `getOption("hiasim.max_memory")`, 8e9 bytes by default, is refused.
#'
#' @section Continuous factors in the exact engine:
#' The exact engine integrates over a continuous factor, at some 60 values or at each surveyed one. It finds every
#' threshold, cap, floor, cut-off and bend of a risk curve, and carries the noise of a random drift. Each further
#' continuous factor multiplies its time by up to 35. It refuses three things, which need the microsimulation:
#' * a `tracking` below 1;
#' * a policy that gives survey records to a factor with a mean and spread, or the other way round;
#' * under a random drift, a policy that needs each person's value both with and without it. A one-off move or a changed
#'   drift does if it has a `lag`, or if people return after its `end`. A plain shift or trend in a normal factor is
#'   taken even so. A drift other than `"zero"` is random if [hia_parameters()] shows a `drift_sd` above 0 at any age.
#'
#' @section Precision:
#' With `precision`, the microsimulation is repeated with more persons until its error is that small. It starts from 16
#' persons, or from `n` if that is given. The result's `n` says how many it took, which depends on the scenarios.
#'
#' Where it saves much time, the cohorts that add most to the error get more persons than the others. `n` is then the
#' most that any cohort has, and `persons` has the number for each row of the result's `cohorts`. Results for the other
#' cohorts are less precise than `n` suggests, as their standard errors show. All cohorts have one size if `n` is given,
#' if they are fewer than 100, or with groups, migration or fertility.
#'
#' In a model with both continuous and other factors, and without a given `n`, the persons are also balanced: those with
#' the same levels get evenly spread values, durations and times until their level changes.
#'
#' A result that has `persons` is repeated by the same `precision`, scenarios and `seed`, and not by its `n`.
#'
#' Few persons also leave out the far tails of a normal or lognormal factor. That error is alike in all cohorts, so the
#' standard error does not show it. `precision` finds it from the difference between two runs, and counts it too.
#'
#' @param model An object from [hia_model()].
#' @param scenarios A list of objects from [hia_scenario()].
#' @param years A whole number from 1 to 200: the years to project.
#' @param method A string: `"auto"`, `"exact"` or `"microsim"`.
#' @param n A whole number up to 10 million: the simulated persons of each age and sex. Each level gets at least two.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @param threads A whole number.
#' @param detail A character vector of what else [hia_counts()] should be able to count by, at a cost in time and
#'   memory: `"start_level"`, `"combinations"`, or `NULL` for neither.
#' @param follow_up `TRUE` to follow everyone alive at the start to age 105, which cohort expectancies and lifetime
#'   gains need; `FALSE` to stop after `years`, which is quicker.
#' @param precision `NULL`, or a number such as 0.002: the relative standard error wanted of each scenario's life years
#'   gained, or of its first other gain if it has none. See below.
#' @return An object of class `hia_result`, whose `method` says which engine ran. Read it with [hia_counts()],
#'   [hia_expectancy()] and [hia_impact()]. `as.data.frame()` gives the counts, and `summary()` the impact and life
#'   expectancy of each scenario.
#' @examples
#' example <- hia_example("smoking")
#' result <- hia_run(example$model, example$scenarios, years = 10)
#' result
#' summary(result)
#' @export
hia_run <- function(model, scenarios = list(), years = 25, method = "auto", n = 1000, seed = NULL, threads = 2,
                    detail = NULL, follow_up = TRUE, precision = NULL) {
  check_required()
  model <- check_object(model, "hia_model", "hia_model()", groups = TRUE)
  scenarios <- named_scenarios(scenarios)
  for (scenario in scenarios) {
    check_scenario_groups(scenario, names(model$groups))
  }
  settings <- list(
    years = as.integer(check_number(years, 1, 200, whole = TRUE)),
    method = check_choice(method, c("auto", "exact", "microsim")),
    n = as.integer(check_number(n, 1, 1e7, whole = TRUE)),
    detail = check_choice(detail, c("start_level", "combinations"), several = TRUE),
    follow_up = check_flag(follow_up),
    seed = resolve_seed(seed)
  )
  threads <- check_threads(threads)
  keeping_warnings(
    if (!is.null(precision)) {
      run_to_precision(model, scenarios, settings, threads, precision, n_given = !missing(n))
    } else {
      run_checked(model, scenarios, settings, threads)
    }
  )
}

# `settings` are hia_run()'s, checked.
run_checked <- function(model, scenarios, settings, threads) {
  run <- if (is_grouped(model)) run_groups else run_population
  run(model, scenarios, settings, threads)
}

# Those with which run_checked() follows the same persons again.
result_settings <- function(result) {
  fields <- unclass(result)
  fields[names(fields) %in% c("years", "method", "n", "persons", "detail", "follow_up", "seed")]
}

run_population <- function(model, scenarios, settings, threads) {
  people <- without_risks(model)
  cohorts <- reused("cohorts", run_cohorts, people, settings$years, settings$follow_up)
  policy_of <- function(scenario) {
    reused(c("policy", scenario$name), kernel_policy, scenario, if (only_moves(scenario)) people else model, cohorts)
  }
  policies <- lapply(scenarios, policy_of)
  result <- project_model(model, cohorts, settings, threads, scenarios, policies)
  result <- with_births_from_fertility(result)
  warn_of_missed_mortality(result)
  # Emigration that empties a cohort shows only now.
  if (!is.null(model$grid$migration)) for (name in names(result$arrays)) scenario_view(result, name)
  if (!is_repeat_run()) {
    for (name in names(scenarios)) warn_of_idle_policy(result, name)
  }
  result
}

# Those alive at the start, then those who join during the run. `year` counts from the starting year, and `years` is
# how many times the cohort is counted.
run_cohorts <- function(model, years, follow_up) {
  grid <- model$grid
  joining <- if (has_newcomers(model)) seq_len(years)
  size <- rbind(grid$size, if (length(joining) > 0) newcomers(model, years))
  age <- c(grid$ages, rep(grid$ages[1], length(joining)))
  year <- c(rep(0L, length(grid$ages)), joining)
  followed <- ifelse(year == 0 & follow_up, Inf, years - year)
  counted <- pmin.int(final_age(grid) - age, followed) + 1
  cohort_table(grid, age, year, counted, as.vector(size))
}
