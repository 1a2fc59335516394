#' Expectancies and impact of a PopMod run
#'
#' `hia_expectancy()` gives life expectancy and healthy life expectancy, by the same life tables as for [hia_run()].
#' `hia_impact()` compares each scenario with the reference.
#'
#' A healthy year is a year lived times one minus its disability weight. The main model calls the same quantity a
#' disability-free year, so `hia_impact()` reports it under both names. Nothing is discounted.
#'
#' The impact adds up exact person-years. The life tables work from the yearly counts, as if deaths fell in the middle
#' of the year, so they are too high by about `rate^2 / 12` of the years lived at a death rate.
#'
#' @param result An object from [popmod_run()].
#' @param type A string: `"period"` for each year's death rates and prevalences (Sullivan's method), or `"cohort"` for
#'   the years that those alive in the starting year go on to live.
#' @param by `NULL` for totals, or a character vector of any of `"year"`, `"sex"`, `"age"`, `"cohort"` (the age in the
#'   starting year) and `"state"`.
#' @param horizon A string: `"run"` for everyone during the years of the run, or `"lifetime"` for the remaining lives of
#'   those alive at its start.
#' @param ... Not used.
#' @return `hia_expectancy()` returns a data frame with the columns `scenario`, `year`, `sex`, `age`, `measure`,
#'   `disease` and `value`, in years. The measures are `total`, `with_disease` (by disease), `with_any_disease`,
#'   `with_disability` and `healthy`, which is the total less the years with disability. Ages without people have no
#'   rows; a period table bridges them with the death rates and prevalences of their neighbours.
#'
#'   `hia_impact()` returns a data frame with the columns `scenario`, those in `by`, `measure`, `disease`, `value` and
#'   `se`, which is zero because nothing is sampled. The measures are `life_years_gained`, `healthy_life_years_gained`,
#'   `disease_free_years_gained`, `disability_free_years_gained`, `cases_averted` (by disease) and, except for whole
#'   lives, `deaths_averted`. Positive values are good.
#' @examples
#' model <- popmod_model(
#'   hia_population(
#'     data.frame(age = 40:90, sex = "male", size = 1000, mortality = 0.002 * 1.09^(0:50))
#'   ),
#'   list(
#'     ihd = data.frame(
#'       prevalence = 0.03, incidence = 0.005, case_fatality = 0.03, disability_weight = 0.1
#'     )
#'   )
#' )
#' result <- popmod_run(
#'   model, popmod_scenario("prevention", list(ihd = list(incidence = 0.7))), years = 20
#' )
#' subset(hia_expectancy(result, type = "cohort"), age == 40)
#' hia_impact(result, horizon = "lifetime")
#' @name popmod_impact
NULL

#' @rdname popmod_impact
#' @export
hia_expectancy.popmod_result <- function(result, type = "period", ...) {
  check_no_dots(...)
  result <- check_object(result, "popmod_result", "popmod_run()")
  type <- check_choice(type, c("period", "cohort"))
  diseases <- result$model$diseases
  by_disease <- rep("with_disease", length(diseases))
  measures <- c("total", by_disease, "with_any_disease", "with_disability", "healthy")
  of_disease <- c(NA, diseases, NA, NA, NA)
  blocks <- lapply(names(result$runs), function(scenario) {
    table <- popmod_life_tables(result, scenario, type)
    n_rows <- nrow(table$years)
    keys <- lapply(table$rows, rep, length(measures))
    values <- list(
      measure = rep(measures, each = n_rows),
      disease = rep(of_disease, each = n_rows),
      value = as.vector(table$years)
    )
    scenarios <- rep(scenario, length(table$years))
    c(list(scenario = scenarios), keys, values)
  })
  bind_rows(blocks)
}

# The `rows` (year, sex, age) that have people, and their `years`: a column for each of `popmod_stocks` and its
# diseases, and one for the healthy years.
popmod_life_tables <- function(result, scenario, type) {
  period <- type == "period"
  years <- if (period) result$years else popmod_lifetime(result)
  stocks <- popmod_by_age(result, scenario, popmod_stocks, years)
  deaths <- if (period) popmod_by_age(result, scenario, "deaths", years)
  table_of <- function(sex) {
    own <- stocks[, , sex, , drop = FALSE]
    if (!period) return(popmod_cohort_table(own))
    popmod_period_tables(own, deaths[, , sex, 1], result$model$grid$mortality[, sex])
  }
  times <- if (period) seq_len(years) else 1L
  keys <- list(
    year = result$model$start_year + times - 1L,
    sex = result$model$grid$sexes,
    age = result$ages
  )
  by_sex <- lapply(seq_along(keys$sex), table_of)
  year <- rep(times, each = length(keys$age), times = length(by_sex))
  values <- do.call(rbind, by_sex)[order(year), , drop = FALSE]
  healthy <- values[, 1] - values[, ncol(values)]
  values <- cbind(values, healthy, deparse.level = 0)
  present <- values[, 1] > 0
  rows <- popmod_key_rows(keys)
  list(
    rows = lapply(rows, `[`, present),
    years = values[present, , drop = FALSE]
  )
}

# All states together: [age, year, sex, a column for each measure and disease].
popmod_by_age <- function(result, scenario, measures, years) {
  columns <- lapply(measures, popmod_values, result = result, scenario = scenario, years = years)
  values <- do.call(cbind, columns)
  n_ages <- length(result$ages)
  n_sexes <- length(result$model$grid$sexes)
  dim(values) <- c(length(popmod_states), n_ages, years, n_sexes, ncol(values))
  colSums(values)
}

# By age within year, from one sex's `stocks` [age, year, 1, stock]. Everyone at the final age counts as dying, so its
# deaths are no rate and it gets no years.
popmod_period_tables <- function(stocks, deaths, mortality) {
  n_ages <- nrow(stocks)
  sizes <- rep(n_ages - 1, ncol(stocks))
  counts <- matrix(stocks, ncol = dim(stocks)[4])
  rows <- seq_len(nrow(counts)) %% n_ages != 0
  years <- 0 * counts
  years[rows, ] <- period_expectancy(counts[rows, 1], deaths[rows], counts[rows, -1, drop = FALSE], mortality, sizes)
  years
}

# By age in the first year, from the same array, in which a cohort is a diagonal.
popmod_cohort_table <- function(stocks) {
  n_ages <- nrow(stocks)
  counts <- matrix(stocks, ncol = dim(stocks)[4])
  lives <- n_ages:1
  diagonals <- sequence(lives, from = seq_len(n_ages), by = n_ages + 1)
  cohort_expectancy(counts[diagonals, , drop = FALSE], rep(seq_len(n_ages), lives))
}

# Each impact is the change in this sum of counts.
popmod_impacts <- list(
  life_years_gained = c(person_years = 1),
  healthy_life_years_gained = c(healthy_years = 1),
  disease_free_years_gained = c(person_years = 1, any_disease_years = -1),
  disability_free_years_gained = c(healthy_years = 1),
  cases_averted = c(new_cases = -1),
  deaths_averted = c(deaths = -1)
)

#' @rdname popmod_impact
#' @export
hia_impact.popmod_result <- function(result, by = NULL, horizon = "run", ...) {
  check_no_dots(...)
  result <- check_object(result, "popmod_result", "popmod_run()")
  by <- check_choice(by, popmod_dimensions, several = TRUE)
  horizon <- check_choice(horizon, c("run", "lifetime"))
  lifetime <- horizon == "lifetime"
  groups <- popmod_groups(result, by, lifetime, flow = TRUE)
  impacts <- popmod_impacts
  if (lifetime) impacts$deaths_averted <- NULL
  reference <- popmod_outcomes(result, "reference", impacts, groups$years)
  compare <- function(scenario) {
    own <- popmod_outcomes(result, scenario, impacts, groups$years)
    lapply(names(impacts), function(measure) {
      gain <- popmod_sums(own[[measure]] - reference[[measure]], groups)
      rows <- measure_rows(scenario, groups$labels, measure, gain)
      rows$se <- numeric(length(gain))
      rows
    })
  }
  if (length(result$scenarios) == 0) {
    columns <- bind_rows(compare("reference"))
    return(columns[0, ])
  }
  blocks <- lapply(names(result$scenarios), compare)
  bind_rows(unlist(blocks, recursive = FALSE))
}

# For each of the `impacts`, its sum of counts in one scenario.
popmod_outcomes <- function(result, scenario, impacts, years) {
  measures <- unlist(lapply(impacts, names))
  measures <- stats::setNames(nm = unique(measures))
  counts <- lapply(measures, popmod_values, result = result, scenario = scenario, years = years)
  lapply(impacts, function(signs) {
    terms <- Map(`*`, counts[names(signs)], signs)
    Reduce(`+`, terms)
  })
}
