#' Counts from a PopMod run
#'
#' `hia_counts()` and `popmod_counts()` do the same for a PopMod result.
#'
#' Stocks are counted on 1 January of each year from the starting year to `years` later. Flows are over the year that
#' follows, so they have no rows in that last year. By `state`, an event counts in the state that it leaves.
#'
#' | Measure | Kind | Meaning |
#' |---|---|---|
#' | `alive` | stock | persons |
#' | `prevalent` | stock, by disease | persons with the disease |
#' | `any_disease` | stock | persons with either disease |
#' | `disabled` | stock | persons times their disability weight |
#' | `deaths` | flow | deaths from all causes |
#' | `cause_deaths` | flow, by disease | deaths from the disease |
#' | `background_deaths` | flow | deaths from other causes |
#' | `new_cases` | flow, by disease | incident cases, repeated ones after remission included |
#' | `person_years` | flow | years lived |
#' | `disease_years` | flow, by disease | years lived with the disease |
#' | `any_disease_years` | flow | years lived with either disease |
#' | `disabled_years` | flow | years lived times their disability weight |
#' | `healthy_years` | flow | `person_years` less `disabled_years` |
#'
#' @param result An object from [popmod_run()].
#' @param by A character vector of any of `"year"`, `"sex"`, `"age"`, `"cohort"` (the age in the starting year,
#'   negative for those born later) and `"state"`. Counts are summed over the rest, so without `"year"` a stock is the
#'   sum of all its yearly counts.
#' @param measures `NULL` for all, or a character vector of measures.
#' @param follow_up `TRUE` for the whole lives of those alive at the start, instead of the years of the run.
#' @param ... Not used.
#' @return A data frame with the columns `scenario`, those in `by`, `measure`, `disease` (`NA` where none applies) and
#'   `value`, like that of [hia_counts()]. Years lived with a condition are integrals here, not means of two counts.
#' @examples
#' model <- popmod_model(
#'   hia_population(
#'     data.frame(age = 40:90, sex = "male", size = 1000, mortality = 0.002 * 1.09^(0:50))
#'   ),
#'   diseases = list(ihd = data.frame(prevalence = 0.03, incidence = 0.005, case_fatality = 0.03))
#' )
#' result <- popmod_run(model, years = 10)
#' popmod_counts(result, by = "sex", measures = c("new_cases", "cause_deaths", "background_deaths"))
#' popmod_counts(result, by = "state", measures = "person_years")
#' @export
popmod_counts <- function(result, by = c("year", "sex", "age"), measures = NULL, follow_up = FALSE) {
  check_required()
  result <- check_object(result, "popmod_result", "popmod_run()")
  by <- check_choice(by, popmod_dimensions, several = TRUE)
  known <- names(popmod_measures)
  measures <- if (length(measures) == 0) known else check_choice(measures, known, several = TRUE)
  follow_up <- check_flag(follow_up)
  is_flow <- !measures %in% popmod_stocks
  stock_groups <- if (!all(is_flow)) popmod_groups(result, by, follow_up, flow = FALSE)
  flow_groups <- if (any(is_flow)) popmod_groups(result, by, follow_up, flow = TRUE)
  count <- function(scenario, measure) {
    groups <- if (measure %in% popmod_stocks) stock_groups else flow_groups
    values <- popmod_values(result, scenario, measure, groups$years)
    sums <- popmod_sums(values, groups)
    measure_rows(scenario, groups$labels, measure, sums)
  }
  wanted <- popmod_key_rows(list(scenario = names(result$runs), measure = measures))
  blocks <- Map(count, wanted$scenario, wanted$measure)
  bind_rows(blocks)
}

#' @rdname popmod_counts
#' @export
hia_counts.popmod_result <- function(result, by = c("year", "sex", "age"), measures = NULL, follow_up = FALSE, ...) {
  check_no_dots(...)
  result <- open_object(result)
  popmod_counts(result, by, measures, follow_up)
}

popmod_dimensions <- c("year", "sex", "age", "cohort", "state")
popmod_stocks <- c("alive", "prevalent", "any_disease", "disabled")

# Each measure sums these tallies, where * is the disease, with this weight.
popmod_measures <- list(
  alive = list(tally = "persons"),
  deaths = list(tally = c("background.deaths", "X.deaths", "C.deaths")),
  person_years = list(tally = "person_years"),
  prevalent = list(tally = "persons", weight = "*"),
  new_cases = list(tally = "*.cases"),
  any_disease = list(tally = "persons", weight = "X|C"),
  disabled = list(tally = "persons", weight = "disability"),
  cause_deaths = list(tally = "*.deaths"),
  background_deaths = list(tally = "background.deaths"),
  disease_years = list(tally = "person_years", weight = "*"),
  any_disease_years = list(tally = "person_years", weight = "X|C"),
  disabled_years = list(tally = "person_years", weight = "disability"),
  healthy_years = list(tally = "person_years", weight = "ability")
)

# How many calendar years hold the whole lives of those alive at the start.
popmod_lifetime <- function(result) {
  if (!result$follow_up) {
    abort("This needs cohorts followed to the end of life. Call popmod_run() again with follow_up = TRUE.")
  }
  length(result$ages)
}

# "X" and "C", named by disease.
popmod_roles <- function(model) {
  roles <- c("X", "C")[seq_along(model$diseases)]
  stats::setNames(roles, model$diseases)
}

# A matrix with a row for each state, age, year and sex in the first `years` years, and a column for each disease of
# `measure`, or one column.
popmod_values <- function(result, scenario, measure, years) {
  run <- result$runs[[scenario]]
  rule <- popmod_measures[[measure]]
  by_disease <- startsWith(unlist(rule), "*")
  if (!any(by_disease)) {
    return(matrix(popmod_weighted_tally(run, rule, years)))
  }
  columns <- lapply(popmod_roles(result$model), function(role) {
    own <- lapply(rule, sub, pattern = "*", replacement = role, fixed = TRUE)
    popmod_weighted_tally(run, own, years)
  })
  do.call(cbind, columns)
}

popmod_weighted_tally <- function(run, rule, years) {
  values <- popmod_tally(run, rule$tally, years)
  if (is.null(rule$weight)) return(values)
  weight <- switch(rule$weight,
    ability = popmod_ability(run, years),
    disability = 1 - popmod_ability(run, years),
    grepl(rule$weight, popmod_states)
  )
  values * weight
}

# The sum of some of `popmod_tallies`, by state, age, year and sex.
popmod_tally <- function(run, tallies, years) {
  n_ages <- nrow(run$parameters[[1]])
  rows <- length(popmod_states) * n_ages * years
  columns <- match(tallies, popmod_tallies)
  by_sex <- lapply(run$counts, function(counts) {
    # One stretch is copied several times as fast as a matrix's rows.
    stretch <- function(first) counts[first:(first + rows - 1)]
    parts <- lapply(nrow(counts) * (columns - 1) + 1, stretch)
    Reduce(`+`, parts)
  })
  unlist(by_sex, use.names = FALSE)
}

# A tally of all states together: [age, sex, year].
popmod_by_cell <- function(run, tally, years) {
  values <- popmod_tally(run, tally, years)
  n_ages <- nrow(run$parameters[[1]])
  dim(values) <- c(length(popmod_states), n_ages, years, length(run$counts))
  aperm(colSums(values), c(1, 3, 2))
}

# One minus the disability weight of each state, age, year and sex. The weights of the roles `except` are left out.
popmod_ability <- function(run, years, except = NULL) {
  by_set <- lapply(run$parameters, function(parameters) {
    parameter <- function(name) parameters[, , name]
    background <- 1 - parameter("background.disability")
    lapply(popmod_disease_ability(parameter, except), `*`, background)
  })
  ability <- unlist(by_set, use.names = FALSE)
  cells <- dim(run$parameters[[1]])[1:2]
  dim(ability) <- c(cells, length(popmod_states), length(by_set))
  ability <- aperm(ability, c(3, 1, 4, 2))
  sets <- run$in_force[seq_len(years)]
  as.vector(ability[, , sets, ])
}

# What a summary covers: the first `years` years, and the `rows` of popmod_values() in them. Each row has the `id` of
# its group, and the groups have `labels`.
popmod_groups <- function(result, by, lifetime, flow) {
  model <- result$model
  years <- if (lifetime) popmod_lifetime(result) else result$years + !flow
  cells <- popmod_cells_of(result, years)
  rows <- popmod_covered_rows(result, cells, lifetime)
  keys <- lapply(cells[by], `[`, rows)
  groups <- group_by(keys, length(rows))
  labels <- groups$keys
  if ("sex" %in% by) labels$sex <- model$grid$sexes[labels$sex]
  if ("state" %in% by) labels$state <- popmod_states[labels$state]
  list(years = years, rows = rows, id = groups$id, labels = labels)
}

# The sex, year, age, state and cohort of each row of popmod_values(), as numbers.
popmod_cells_of <- function(result, years) {
  model <- result$model
  keys <- list(
    sex = seq_along(model$grid$sexes),
    year = model$start_year + seq_len(years) - 1L,
    age = result$ages,
    state = seq_along(popmod_states)
  )
  cells <- as.list(popmod_key_rows(keys))
  cells$cohort <- cells$age - (cells$year - model$start_year)
  cells
}

popmod_covered_rows <- function(result, cells, lifetime) {
  in_model <- cells$state <= length(popmod_states_of(result$model))
  from_start <- cells$cohort >= result$ages[1]
  which(in_model & (from_start | !lifetime))
}

popmod_sums <- function(values, groups) {
  rowsum(values[groups$rows, , drop = FALSE], groups$id)
}
