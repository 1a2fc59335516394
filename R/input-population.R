#' Describe a population
#'
#' The population's ages and sexes are those of the model. Every other table is filled to them.
#'
#' @param data A data frame (see [hia_tables]) with the columns `age`, `sex`, `size` (persons on 1 January of the
#'   starting year), `mortality` (deaths from all causes per person-year) and, optionally, `disability` (the proportion
#'   with disability, or the mean disability weight).
#' @param births `NULL` for no newborns, or a data frame with the columns `year` and `births` (boys and girls together).
#' @param sex_ratio A number: boys born per girl.
#' @param interpolation A string: `"smooth"` or `"step"`, how values given by age band are spread over single years.
#' @return An object of class `hia_population`, with the methods in [hia_inputs].
#' @examples
#' hia_population(data.frame(
#'   age = c("0-39", "40-64", "65-84", "85+"),
#'   sex = rep(c("male", "female"), each = 4),
#'   size = c(4100, 2900, 1500, 130, 4000, 2900, 1600, 250),
#'   mortality = c(0.0006, 0.004, 0.028, 0.18, 0.0003, 0.003, 0.019, 0.15)
#' ))
#' @export
hia_population <- function(data, births = NULL, sex_ratio = 1.05, interpolation = "smooth") {
  check_required()
  table <- check_table(
    data, "The population table", c(size = "count", mortality = "rate"), c(disability = "proportion"),
    interpolation = interpolation
  )
  if (is.null(table[["age"]])) table_abort(table, " has no column `age`. Add it: the model takes its ages from there.")
  if (all(table$size == 0)) table_abort(table, " has a `size` of zero in every row. Give the number of persons.")
  note_both_sexes(table, "size")
  note_high_rate(table, "mortality", table$age < 80)
  if (!is.null(births)) births <- check_births(births)
  sex_ratio <- check_number(sex_ratio, 0.1, 10)
  population <- new_input(list(data = table, births = births, sex_ratio = sex_ratio), "hia_population")
  population_grid(population)
  population
}

check_births <- function(births) {
  table <- check_table(births, "The births table", c(year = "whole", births = "count"), by = NULL)
  missing <- setdiff(min(table$year):max(table$year), table$year)
  if (length(missing)) table_abort(table, " is missing the year ", number_runs(missing), ". Give every year's births.")
  table
}

# A rate per 1,000 can be small enough to pass for one per person.
note_high_rate <- function(table, column, rows = TRUE) {
  high <- which(table[[column]] > 1 & rows)
  if (length(high) == 0) return(invisible())
  inform(
    attr(table, "label"), ": `", column, "` is ", format(table[[column]][high[1]]), table_place(table, high),
    ", which is more than one per person-year. If it is per 100 or per 1,000, divide it by that."
  )
}

note_both_sexes <- function(table, count) {
  if (!any(row_spans(table)$sex == "both")) return(invisible())
  say <- if (is.null(table[["sex"]])) inform else warn
  label <- attr(table, "label")
  say(label, " is not split by sex, so each sex gets the full `", count, "`. Halve it if it counts both.")
}

new_input <- function(fields, class) new_object(fields, c(class, "hia_input"))

# An open last band is spread up to this age.
open_band_end <- 100

# The part of the grid that comes from the population.
population_grid <- function(population) {
  table <- population$data
  grid <- input_grid(table, population = NULL)
  rows <- grid_rows(table, grid, list(), advice = NULL)
  grid$size <- fill_table(table, "size", grid, rows = rows)
  if (any(is.infinite(table$age_to) & table$age < max(grid$ages))) grid$size <- thin_open_band(table, grid)
  births <- population$births
  c(grid, list(
    mortality = fill_table(table, "mortality", grid, rows = rows),
    disability = if (!is.null(table[["disability"]])) fill_table(table, "disability", grid, rows = rows),
    births = if (!is.null(births)) list2DF(lapply(unclass(births)[c("year", "births")], `[`, order(births$year))),
    sex_ratio = population$sex_ratio
  ))
}

# Those in an open band thin out with age as its mortality says. That mortality in turn depends on the sizes that
# weight it, so the two are found together.
thin_open_band <- function(table, grid) {
  spans <- row_spans(table)
  open <- which(is.infinite(spans$to))
  for (step in 1:5) {
    mortality <- fill_table(table, "mortality", grid)
    for (s in seq_along(grid$sexes)) {
      row <- open[spans$sex[open] %in% c(grid$sexes[s], "both")]
      if (length(row) == 0) next
      at <- which(grid$ages >= spans$from[row])
      rate <- mortality[at, s]
      alive <- exp(rate / 2 - cumsum(rate))
      grid$size[at, s] <- table$size[row] * alive / sum(alive)
    }
  }
  grid$size
}
