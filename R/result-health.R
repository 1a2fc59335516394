# One measure of health for each scenario, year, sex and group: what the indices of inequality compare.

# What an expectancy leaves out of the years in all.
expectancy_measures <- c(
  life_expectancy = NA,
  healthy_life_expectancy = "with_disability",
  disease_free_life_expectancy = "with_any_disease"
)

impact_measures <- c(
  "life_years_gained", "disease_free_years_gained", "disability_free_years_gained", "cases_averted", "deaths_averted"
)

# A data frame of scenario, year, sex, group, value and the group's `share` of the people. `options` holds the arguments
# of hia_inequality() that say more about the measure.
group_health <- function(result, measure, options) {
  if (length(result[["groups"]]) < 2) {
    abort(
      "Inequality is between two or more groups, and this model does not have them. ",
      "Give the population table a column `group`."
    )
  }
  check_choice(measure, c(names(expectancy_measures), names(rate_parts), impact_measures))
  kind <- measure_kind(measure)
  check_health_options(options, measure, kind, result$model$grid)
  people <- hia_counts(result, c("year", "sex", "group"), "alive")
  if (kind == "gain") {
    at_start <- people$scenario == "reference" & people$year == result$model$start_year
    people$value <- values_at(people, people[at_start, ], c("sex", "group"))
  }
  health <- switch(kind,
    expectancy = group_expectancies(result, measure, options$age),
    rate = hia_rates(result, options$standard %||% "esp2013", c("year", "sex", "group"), measure, options$ages),
    gain = group_gains(result, measure, options$horizon %||% "run", people)
  )
  health <- health[health$disease %in% c(NA, options$disease), ]
  with_shares_of_people(health, people)
}

measure_kind <- function(measure) {
  if (measure %in% impact_measures) "gain" else if (measure %in% names(rate_parts)) "rate" else "expectancy"
}

check_health_options <- function(options, measure, kind, grid) {
  of_disease <- measure %in% c("incidence", "prevalence", "cases_averted")
  taken <- list(expectancy = "age", rate = c("standard", "ages"), gain = "horizon")[[kind]]
  given <- names(Filter(Negate(is.null), options))
  unused <- setdiff(given, c(taken, if (of_disease) "disease"))
  if (length(unused) > 0) {
    abort(
      "The measure ", quoted(measure), " does not take `", unused[1], "`. Leave it out.",
      where = list(argument = unused[1])
    )
  }
  if (of_disease) {
    check_choice(options$disease, as.character(names(grid$diseases)), name = "disease")
  }
}

group_expectancies <- function(result, measure, age) {
  grid <- result$model$grid
  age <- check_number(age %||% grid$ages[1], grid$ages[1], max(grid$ages), whole = TRUE, name = "age")
  without <- expectancy_measures[[measure]]
  stocks <- expectancy_stocks[without[!is.na(without)]]
  tables <- lapply(Filter(has_people, result$groups), function(member) {
    expectancy_table(list(member), "period", cured = FALSE, last = max(grid$ages), stocks, age)
  })
  table <- stack_groups(tables)
  health <- table[table$measure == "total", ]
  if (!is.na(without)) {
    health$value <- health$value - table$value[table$measure == without]
  }
  years <- result$model$start_year + seq_len(result$years) - 1
  lacking <- setdiff(years, health$year)
  if (length(lacking) > 0) {
    inform(
      "Nobody is ", age, " years old in ", number_runs(lacking), ", so there is no expectancy at that age then. ",
      "Give the population `births`, or choose an older `age`."
    )
  }
  health
}

# Per person of `people`, summed up to the end of each year.
group_gains <- function(result, measure, horizon, people) {
  lifetime <- identical(horizon, "lifetime")
  start <- result$model$start_year
  gains <- hia_impact(result, c(if (!lifetime) "year", "sex", "group"), horizon)
  gains <- gains[gains$measure == measure, ]
  if (nrow(gains) == 0) {
    abort("This result has no ", quoted(measure), ". Run a scenario, or choose another `measure` or `horizon`.")
  }
  if (lifetime) {
    gains$year <- start
  }
  series <- group_ids(gains, c("scenario", "sex", "group", "disease"))
  gains$value <- stats::ave(gains$value, series, FUN = cumsum) / values_at(gains, people, c("sex", "group"))
  gains
}

# The `value` of `table` for each of `rows`, matched on `keys`.
values_at <- function(rows, table, keys) {
  both <- bind_rows(list(table[keys], rows[keys]))
  id <- group_ids(both, keys)
  table$value[id[-seq_len(nrow(table))]]
}

# Keeps the comparisons in which every group with people has a value, in order of scenario, year, sex and group.
with_shares_of_people <- function(health, people) {
  keys <- c("scenario", "year", "sex", "group")
  people <- people[people$value > 0, ]
  comparison <- group_ids(people, keys[-4])
  table <- people[keys]
  table$value <- values_at(people, health, keys)
  table$share <- people$value / stats::ave(people$value, comparison, FUN = sum)
  complete <- !comparison %in% comparison[is.na(table$value)]
  if (!any(complete)) {
    abort("No year has this measure for every group. Choose an `age` at which all groups have people.")
  }
  data.frame(table[complete, ], row.names = NULL)
}
