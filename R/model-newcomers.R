# Those who join during a run. They come as a matrix of years by sexes, whose row k is at the youngest age on
# 1 January of the starting year + k.

has_newcomers <- function(model) {
  population <- model$inputs$population
  is_open <- !is.null(population$births %||% population$fertility %||% population$entrants)
  # Migrants may join a cohort that nobody was born into.
  is_open || (model$grid$ages[1] == 0 && !is.null(model$grid$migration))
}

# Births from fertility rates are not known before the run, and are zero here.
newcomers <- function(model, years) {
  grid <- model$grid
  entrants <- model$inputs$population$entrants
  if (identical(entrants, "steady")) {
    matrix(grid$size[1, ], years, length(grid$sexes), byrow = TRUE)
  } else if (!is.null(entrants)) {
    given_entrants(entrants, grid, model$start_year, years)
  } else {
    newborns(grid, model$start_year, years)
  }
}

given_entrants <- function(table, grid, start_year, years) {
  first <- start_year + 1
  listed_years <- years_from(table, first)
  # The table has no ages, so it is filled at one.
  youngest <- list(ages = 0, sexes = grid$sexes, size = grid$size[1, , drop = FALSE])
  entrants <- fill_table(table, "entrants", youngest, list(year = listed_years))
  entrants <- by_year(entrants, listed_years, youngest, first)
  layer <- pmin(seq_len(years), dim(entrants)[3])
  t(matrix(entrants[, , layer], ncol = years))
}

# Births per woman and year [age, year from the start], or NULL.
fertility_rates <- function(model) {
  table <- model$inputs$population$fertility
  if (is.null(table)) {
    return(NULL)
  }
  grid <- model$grid
  last <- min(max(table$age_to), max(oldest_mother, table$age))
  if (grid$ages[1] > 0 || max(grid$ages) <= last || !"female" %in% grid$sexes) {
    table_abort(table, " needs a population with women of all ages from 0 to ", last + 1, ". Give numbers of `births`.")
  }
  women <- list(ages = 0:last, sexes = "female", size = grid$size[0:last + 1, grid$sexes == "female", drop = FALSE])
  years <- years_from(table, model$start_year)
  rates <- fill_table(table, "fertility", women, list(year = years), below = 0, above = 0)
  rates <- matrix(by_year(rates, years, women, model$start_year), last + 1)
  rates <- rbind(rates, 0)
  if (spreads_birthdays(model)) with_next_age(rates) else rates
}

# The share of each of the grid's sexes among the newborn.
birth_shares <- function(grid) {
  shares <- c(male = grid$sex_ratio, female = 1) / (1 + grid$sex_ratio)
  unname(shares[grid$sexes])
}

# The births of `start_year` and the years after it, as a matrix of `years` rows by the grid's sexes. Those of row k
# are aged 0 on 1 January of start_year + k. The table's last year carries on.
newborns <- function(grid, start_year, years) {
  births <- grid$births
  if (is.null(births)) return(matrix(0, years, length(grid$sexes)))
  if (births$year[1] > start_year) {
    abort(
      "The births table starts in ", births$year[1], ", after the starting year ", start_year, ". Add the births from ",
      start_year, " on, or set `start_year`."
    )
  }
  if (grid$ages[1] > 0 && any(births$births > 0)) {
    abort("The population has births but starts at age ", grid$ages[1], ". Add the ages from 0, or drop `births`.")
  }
  rows <- findInterval(start_year + seq_len(years) - 1, births$year)
  outer(births$births[rows], birth_shares(grid))
}
