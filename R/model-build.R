#' Estimate a model from its tables
#'
#' Fills every table to single years of age, and estimates the rates under which the first year reproduces the
#' given prevalence, incidence, mortality and disability. `vignette("methods")` has the equations.
#'
#' @section Several risk factors:
#' Risk factors are independent at the start, given age and sex, unless they have a `correlation`. Their relative risks
#' multiply. A factor with a relative risk on `"death"` has that effect on total mortality, diseases included. A factor
#' without one acts on mortality through its diseases alone.
#'
#' @section Groups:
#' A population table with a column `group` gives a model for each group: see [hia_groups].
#'
#' @section Durations:
#' Other-cause mortality and disability follow a least-squares curve over a compound factor's durations. It begins or
#' ends at another level's value where the relative risk does, if it can. Where no `alpha` fits best, it takes that
#' of the relative risk; where that gives a negative value, it is constant.
#'
#' @section Net transitions and net drift:
#' As in DYNAMO-HIA, these are estimated with the selective mortality that a factor's relative risk on `"death"`
#' implies. Without such a risk, harmful levels of a categorical or compound factor thin out at high ages. A net drift
#' is corrected in the run, so that every cohort keeps the input's mean; see `vignette("methods")`. A normal
#' factor's spread can grow with age but not shrink.
#'
#' @section The initial population:
#' The tables do not say who has which disease. `initial` chooses the assumption; each keeps the given prevalences.
#'
#' * `"independent"`: diseases are unrelated to exposure and to each other.
#' * `"odds"`: prevalence odds ratios equal the relative risks, as in DYNAMO-HIA. Two diseases that cause each
#'   other get the geometric mean of their relative risks.
#' * `"ordered"`: as `"odds"`, but a relative risk between diseases counts only for the share of people in whom the
#'   cause came first, taken as its share of the two incidences.
#' * `"history"`: the associations are those of a cohort followed from birth under net transitions. The model is
#'   estimated again until they are stable, which takes longer.
#'
#' [hia_consistency()] shows how far each is from what the model itself would produce.
#'
#' @section The reference:
#' With `calibrate = "start"`, the baseline rates are estimated once. The reference then follows from them: as fewer
#' people smoke, incidence and mortality fall. This is DYNAMO-HIA's way.
#'
#' With `calibrate = "yearly"`, the baselines are estimated again in each year. The reference then keeps the input's
#' incidence and all-cause mortality, times their trends, whatever happens to exposure and prevalence. Scenarios use
#' those baselines, so a policy changes the rates in proportion. This is the **proportional multistate life table**.
#' Use it when the trends come from national projections, which hold the effects of changing exposure already.
#' Other-cause mortality is then what the diseases leave of the total, and a run warns if they leave too little.
#'
#' @section Birthdays:
#' By default everyone has their birthday on 1 January, as in DYNAMO-HIA, and lives the whole year at the rates of
#' that age. The first year's deaths are then a few percent below `size` times `mortality`: those who die are at risk
#' for only part of the year, and nobody moves up to a higher rate.
#'
#' With `birthdays = "spread"`, those aged 70 on 1 January live half the year at the rates of 70, and half at those of
#' 71. The first year's deaths then come close to the official count. This holds for mortality and for each disease's
#' rates. Relative risks, trends and policies go by the age on 1 January. Infants who die before their first 1 January
#' are counted in the year after their birth. Period expectancies are still those at exact ages, while a cohort's is
#' that of people who are half a year past their birthday.
#'
#' @param population An object from [hia_population()].
#' @param risk_factors A list of objects from [hia_categorical()], [hia_continuous()] or [hia_compound()].
#' @param diseases A list of objects from [hia_disease()] and [hia_event()]; at most 100, and
#'   12 linked by relative risks.
#' @param relative_risks A list of objects from [hia_rr()].
#' @param start_year A whole number: the year on whose 1 January the tables hold.
#' @param initial A string: `"odds"`, `"ordered"`, `"history"` or `"independent"`.
#' @param trends A list of objects from [hia_trend()] and [hia_migration()].
#' @param threads A whole number. The result does not depend on it.
#' @param calibrate A string: `"start"` or `"yearly"`.
#' @param birthdays A string: `"january"` or `"spread"`.
#' @param correlation `NULL`, or a data frame with the columns `first`, `second` and `correlation`: see
#'   [hia_correlation].
#' @return An object of class `hia_model`. `as.data.frame()` gives [hia_parameters()], and `summary()` a data frame
#'   of its diseases.
#' @seealso [hia_scenario()], [hia_run()], [hia_parameters()]
#' @examples
#' age <- 0:90
#' people <- hia_population(data.frame(age, size = 1000, mortality = 1e-4 * exp(0.085 * age)))
#' smoking <- hia_categorical("smoking", data.frame(level = c("no", "yes"), prevalence = c(0.8, 0.2)))
#' copd <- hia_disease("copd", data.frame(
#'   age, prevalence = 1e-5 * age^2, incidence = 3e-5 * age, excess_mortality = 4e-4 * age
#' ))
#' risk <- hia_rr("smoking", "copd", data.frame(level = c("no", "yes"), rr = c(1, 6)))
#' hia_model(people, list(smoking), list(copd), list(risk))
#' @export
hia_model <- function(population, risk_factors = list(), diseases = list(), relative_risks = list(),
                      start_year = 2025, initial = "odds", trends = list(), threads = 2,
                      calibrate = "start", birthdays = "january", correlation = NULL) {
  check_required()
  inputs <- list(
    population = check_object(population, "hia_population", "hia_population()"),
    risk_factors = check_objects(
      risk_factors, "hia_risk_factor", "hia_categorical(), hia_continuous() or hia_compound()"
    ),
    diseases = check_objects(diseases, "hia_disease", "hia_disease()"),
    relative_risks = check_objects(relative_risks, "hia_rr", "hia_rr()"),
    trends = check_objects(trends, "hia_trend", "hia_trend() or hia_migration()")
  )
  # Settings are kept only where they differ from their defaults.
  inputs$calibrate <- unless_default(calibrate, c("start", "yearly"))
  inputs$birthdays <- unless_default(birthdays, c("january", "spread"))
  inputs$correlation <- check_correlation(correlation)
  start_year <- as.integer(check_number(start_year, 0, 9999, whole = TRUE))
  initial <- check_choice(initial, initial_methods)
  threads <- check_threads(threads)
  keeping_warnings(build_model(without_lone_groups(inputs), start_year, initial, threads))
}

# NULL for the first of the `choices`.
unless_default <- function(x, choices, name = deparse1(substitute(x))) {
  if (check_choice(x, choices, name = name) != choices[1]) x
}

# In the order of the core's `Initial`.
initial_methods <- c("independent", "odds", "ordered", "history")

build_model <- function(inputs, start_year, initial, threads) {
  groups <- input_groups(inputs)
  check_links(inputs)
  fit_model(inputs, groups, start_year, initial, threads)
}

# From `inputs` whose names and `groups` are known to fit together.
fit_model <- function(inputs, groups, start_year, initial, threads) {
  if (!is.null(groups)) {
    return(build_grouped_model(inputs, groups, start_year, initial, threads))
  }
  grid <- input_grids(inputs)[[1]]
  estimated_model(inputs, grid, start_year, initial, threads)
}

# Of one population, whose `grid` holds its `inputs` filled.
estimated_model <- function(inputs, grid, start_year, initial, threads) {
  for (factor in inputs$risk_factors) warn_of_unsurveyed_ages(factor, grid$relative_risks, grid)
  grid$correlation <- correlation_matrix(inputs$correlation, names(grid$risk_factors))
  grid[c("trends", "migration")] <- trend_grid(inputs$trends, grid, start_year)
  model <- new_object(
    list(inputs = inputs, grid = grid, start_year = start_year, initial = initial, clusters = find_clusters(grid)),
    "hia_model"
  )
  check_calibration(model)
  fertility_rates(model) # refuses a table that does not fit the population
  check_model_size(model, threads)
  model <- if (initial == "history") estimate_from_history(model, threads) else estimate_model(model, threads)
  check_estimates(with_yearly_rates(model))
  model
}

estimate_model <- function(model, threads, spec = kernel_inputs(with_yearly_rates(model))) {
  model$parameters <- estimate_parameters(spec, threads, progress_reporter("Estimating"))
  model
}

# Cohorts are counted up to this age, and all who reach it die within the year.
final_age <- function(grid) max(105L, grid$ages)

check_model_size <- function(model, threads) {
  grid <- model$grid
  states <- vapply(grid$risk_factors, factor_states, 0, grid = grid)
  combinations <- prod(states)
  if (combinations > 2e6) {
    abort(
      "The risk factors' levels and durations make ", format_count(combinations),
      " combinations, and the limit is 2 million. Merge levels, or leave out a risk factor."
    )
  }
  disease_sets <- sum(2^lengths(model$clusters))
  working <- threads * estimation_members(grid) * (disease_sets + 2 * length(grid$diseases))
  # Two hazards and the net transitions, once in R and twice on their way through the core.
  stored <- 3 * length(grid$size) * (2 * combinations + sum(states^2))
  bytes <- bytes_of$number * (stored + working)
  check_memory(bytes, "Estimating this model", "Use fewer risk factors, levels or linked diseases")
}

# The core's estimation_grid() has up to 1,200 members, or more where a continuous factor would get under 13 points.
estimation_members <- function(grid) {
  continuous <- vapply(grid$risk_factors, is_continuous, NA)
  states <- vapply(grid$risk_factors[!continuous], starting_states, 0)
  fewest <- prod(states) * 13^sum(continuous)
  if (any(continuous)) max(fewest, 1200) else fewest
}
