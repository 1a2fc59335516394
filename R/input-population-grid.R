# The part of the grid that comes from the population.

# An open last band is spread up to this age.
open_band_end <- 100

population_grid <- function(population) {
  sizes <- population$data
  rates <- mortality_table(population)
  grid <- input_grid(sizes, population = NULL)
  grid$ages <- grid$ages[1]:oldest_grid_age(population)
  rows <- grid_rows(sizes, grid, list(), advice = NULL)
  grid$size <- fill_table(sizes, "size", grid, rows = rows)
  weighted <- thin_out(sizes, rates, grid)
  counted <- grid$ages <= max(sizes$age_to)
  grid$size <- weighted$size * counted
  mortality <- fill_table(rates, "mortality", weighted)
  if (identical(population[["older"]], "gompertz")) mortality <- extend_gompertz(mortality, rates, grid)
  disability <- if (!is.null(sizes[["disability"]])) fill_table(sizes, "disability", grid, rows = rows)
  births <- births_in_order(population$births)
  c(grid, list(mortality = mortality, disability = disability, births = births, sex_ratio = population$sex_ratio))
}

# Mortality may go on above the ages at which there are people at the start.
oldest_grid_age <- function(population) {
  rates <- population[["mortality"]]
  tables <- c(list(population$data), if (!is.null(rates[["age"]])) list(rates))
  ends <- lapply(tables, function(table) input_grid(table, population = NULL)$ages)
  extended <- if (identical(population[["older"]], "gompertz")) open_band_end
  as.integer(max(unlist(ends), extended))
}

births_in_order <- function(births) {
  if (is.null(births)) return(NULL)
  rows <- order(births$year)
  list2DF(list(year = births$year[rows], births = births$births[rows]))
}

# Those in an open band thin out with age as its mortality says. That mortality in turn depends on the sizes that
# weight it, so the two are found together. Above a last band that is closed, its survivors serve as the weights.
thin_out <- function(sizes, rates, grid) {
  spans <- row_spans(sizes)
  oldest <- max(grid$ages)
  in_open_band <- is.infinite(spans$to) & spans$from < oldest
  if (!any(in_open_band) && max(spans$to) >= oldest) return(grid)
  for (step in 1:5) {
    mortality <- fill_table(rates, "mortality", grid)
    for (s in seq_along(grid$sexes)) {
      own <- which(spans$sex %in% c(grid$sexes[s], "both"))
      last <- own[which.max(spans$from[own])]
      grid$size[, s] <- thin_last_band(grid$size[, s], mortality[, s], grid$ages, sizes[last, ], max(spans$to))
    }
  }
  grid
}

# `band` is one sex's last row, and `end` the last age of the whole table.
thin_last_band <- function(size, mortality, ages, band, end) {
  open <- is.infinite(band$age_to)
  at <- which(ages >= if (open) band$age else end)
  if (length(at) == 0) return(size)
  rate <- mortality[at]
  alive <- exp(rate / 2 - cumsum(rate))
  size[at] <- if (open) band$size * alive / sum(alive) else size[at[1]] * alive / alive[1]
  size
}

gompertz_years <- 20

# Gompertz's law: the logarithm of adult mortality is a straight line in age. A rate of 1 is its ceiling.
extend_gompertz <- function(mortality, rates, grid) {
  last <- max(row_spans(rates)$to)
  above <- grid$ages > last
  if (!any(above)) return(mortality)
  fitted <- !above & grid$ages > last - gompertz_years
  ages <- grid$ages[fitted]
  slope <- drop(stats::cov(ages, log(mortality[fitted, , drop = FALSE]))) / stats::var(ages)
  if (last < 45 || !isTRUE(all(slope > 0))) {
    table_abort(
      rates, " ends at age ", last, ". `older = \"gompertz\"` needs mortality that reaches age 45, is above zero and ",
      "rises with age. Give the mortality of the older ages instead.",
      column = "mortality"
    )
  }
  rise <- exp(outer(grid$ages[above] - last, slope))
  carried <- mortality[above, , drop = FALSE]
  mortality[above, ] <- pmin(carried * rise, pmax(carried, 1))
  mortality
}
