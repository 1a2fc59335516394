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
hia_expectancy.popmod_result <- function(result, type = "period", ...) { # nolint: object_name_linter.
  check_no_dots(...)
  result <- check_object(result, "popmod_result", "popmod_run()")
  type <- check_choice(type, c("period", "cohort"))
  diseases <- result$model$diseases
  measures <- c("total", rep("with_disease", length(diseases)), "with_any_disease", "with_disability", "healthy")
  bind_rows(lapply(names(result$runs), function(scenario) {
    table <- popmod_life_tables(result, scenario, type)
    each <- function(label) rep(label, each = nrow(table$years))
    c(list(scenario = rep(scenario, length(table$years))), lapply(table$rows, rep, ncol(table$years)), list(
      measure = each(measures), disease = each(c(NA, diseases, NA, NA, NA)), value = as.vector(table$years)
    ))
  }))
}

# The `rows` (year, sex, age) that have people, and their `years`: a column for each of `popmod_stocks` and its
# diseases, and one for the healthy years.
popmod_life_tables <- function(result, scenario, type) {
  years <- if (type == "period") result$years else popmod_lifetime(result)
  ages <- result$ages
  sexes <- result$model$grid$sexes
  by_age <- function(measures) {
    values <- do.call(cbind, lapply(measures, popmod_values, result = result, scenario = scenario, years = years))
    colSums(array(values, c(length(popmod_states), length(ages), years, length(sexes), ncol(values))))
  }
  stocks <- by_age(popmod_stocks) # [age, year, sex, stock]
  deaths <- if (type == "period") by_age("deaths")
  calendar <- result$model$start_year + if (type == "period") seq_len(years) - 1L else 0L
  keys <- list(year = calendar, sex = sexes, age = ages)
  at <- popmod_key_rows(lapply(keys[1:2], seq_along))
  values <- do.call(rbind, Map(function(year, sex) {
    if (type == "cohort") return(popmod_cohort_table(stocks[, , sex, , drop = FALSE]))
    counts <- matrix(stocks[-length(ages), year, sex, ], ncol = dim(stocks)[4])
    rbind(period_expectancy(counts[, 1], deaths[-length(ages), year, sex, 1], counts[, -1, drop = FALSE]), 0)
  }, at$year, at$sex))
  present <- values[, 1] > 0
  values <- cbind(values, values[, 1] - values[, ncol(values)])
  list(rows = lapply(popmod_key_rows(keys), `[`, present), years = values[present, , drop = FALSE])
}

# By age in the first year, from one sex's `stocks` [age, year, 1, stock], in which a cohort is a diagonal.
popmod_cohort_table <- function(stocks) {
  n <- nrow(stocks)
  cells <- matrix(stocks, ncol = dim(stocks)[4])
  t(vapply(seq_len(n), function(age) {
    cohort <- cells[age + (n + 1) * (0:(n - age)), , drop = FALSE]
    cohort_expectancy(cohort[, 1], cohort[, -1, drop = FALSE])[1, ]
  }, numeric(ncol(cells))))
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
hia_impact.popmod_result <- function(result, by = NULL, horizon = "run", ...) { # nolint: object_name_linter.
  check_no_dots(...)
  result <- check_object(result, "popmod_result", "popmod_run()")
  by <- check_choice(by, popmod_dimensions, several = TRUE)
  lifetime <- check_choice(horizon, c("run", "lifetime")) == "lifetime"
  groups <- popmod_groups(result, by, lifetime, flow = TRUE)
  impacts <- popmod_impacts[setdiff(names(popmod_impacts), if (lifetime) "deaths_averted")]
  outcomes_of <- function(scenario) {
    counts <- stats::setNames(nm = unique(unlist(lapply(impacts, names))))
    counts <- lapply(counts, popmod_values, result = result, scenario = scenario, years = groups$years)
    lapply(impacts, function(signs) Reduce(`+`, Map(`*`, counts[names(signs)], signs)))
  }
  reference <- outcomes_of("reference")
  # The reference's own rows give the columns where there is no scenario.
  blocks <- lapply(if (length(result$scenarios)) names(result$scenarios) else "reference", function(scenario) {
    Map(function(measure, own, reference) {
      gain <- popmod_sums(own - reference, groups)
      c(measure_rows(scenario, groups$labels, measure, gain), list(se = numeric(length(gain))))
    }, names(impacts), outcomes_of(scenario), reference)
  })
  impact <- bind_rows(unlist(blocks, recursive = FALSE))
  if (length(result$scenarios)) impact else impact[0, ]
}
