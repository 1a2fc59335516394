#' Describe a population
#'
#' The population's ages and sexes are those of the model. Every other table is filled to them. Give one table as
#' `data`, or two as `size` and `mortality`. Two tables keep their own age bands, so there is no need to merge them.
#' A column `group` in `data` or `size` divides the population into groups. `mortality` without it holds for each.
#'
#' @section Who joins:
#' Without `births` or `entrants`, a run follows only those alive at its start. A table of adults alone is kept open
#' with `entrants`. They join with the exposures and diseases that the tables give for the youngest age.
#'
#' With fertility rates, each year's births come from the women of the reference, migrants included. Every scenario has
#' those same births, so a policy's gain never counts the lives of additional children. Fertility is zero outside its
#' table's ages, and an open last band ends at 54. Fertility and entrants are interpolated between their table's years,
#' and the last year's carry on.
#'
#' @section The oldest ages:
#' People are followed to age 105, whatever the age at which the tables end. Where mortality ends before age 85 without
#' an open band, you are warned, because the last rate then holds for everyone older and people live too long. Give
#' `mortality` up to old age, also if `size` ends sooner, or choose with `older`.
#'
#' @section Warnings:
#' You are also warned of what no real population has: a life expectancy below 30 or above 100, mortality that looks
#' like probabilities of dying or like a rate per 1,000, and age bands that end without an open one. A population that
#' is plainly made up is not judged: one of fewer than 15 ages, or whose highest mortality is at most twice its lowest.
#'
#' @param data A data frame (see [hia_tables]) with the columns `age`, `sex`, `size` (persons on 1 January of the
#'   starting year), `mortality` (deaths from all causes per person-year) and, optionally, `disability` (the proportion
#'   with disability, or the mean disability weight).
#' @param births `NULL` for no newborns, or a data frame with the columns `year` and `births` (boys and girls together).
#'   Or one of fertility rates, with the columns `age`, `fertility` (births per woman and year) and optionally `year`.
#'   Its last year carries on.
#' @param sex_ratio A number: boys born per girl.
#' @param interpolation A string: `"smooth"` or `"step"`, how values given by age band are spread over single years.
#' @param size,mortality Two data frames to use instead of `data`. Each has `age`, `sex` and the column of its own name.
#'   `size` may have `disability` too.
#' @param older `NULL`, or a string that says what mortality is above its table's last age. `"constant"` carries the
#'   last rate on, as `NULL` does, but without the warning. `"gompertz"` lets it rise up to age 100, by the same factor
#'   for each year of age as over the table's last 20 years.
#' @param entrants `NULL`, or who joins at the youngest age, instead of `births`. `"steady"` brings as many in each year
#'   as there are of that age at the start. A data frame has the columns `sex`, `entrants` and optionally `year`, on
#'   whose 1 January they are of that age.
#' @return An object of class `hia_population`, with the methods in [hia_inputs].
#' @examples
#' hia_population(data.frame(
#'   age = c("0-39", "40-64", "65-84", "85+"),
#'   sex = rep(c("male", "female"), each = 4),
#'   size = c(4100, 2900, 1500, 130, 4000, 2900, 1600, 250),
#'   mortality = c(0.0006, 0.004, 0.028, 0.18, 0.0003, 0.003, 0.019, 0.15)
#' ))
#'
#' # Women of working age, with a life table that goes on into old age
#' hia_population(
#'   size = data.frame(age = 20:64, sex = "female", size = 1000),
#'   mortality = data.frame(age = 0:100, mortality = 3e-5 * exp(0.095 * 0:100))
#' )
#' @export
hia_population <- function(data, births = NULL, sex_ratio = 1.05, interpolation = "smooth", size = NULL,
                           mortality = NULL, older = NULL, entrants = NULL) {
  apart <- !is.null(size) || !is.null(mortality)
  check_required(except = if (apart) "data")
  if (apart && !missing(data) && !is.null(data)) abort("Give either `data`, or `size` and `mortality`, not both.")
  tables <- if (apart) two_population_tables(size, mortality, interpolation) else population_table(data, interpolation)
  fields <- c(list(data = tables$data), newcomer_fields(births, entrants))
  fields$sex_ratio <- check_number(sex_ratio, 0.1, 10)
  fields$mortality <- tables$mortality
  if (!is.null(older)) fields$older <- check_choice(older, c("constant", "gompertz"))
  population <- new_input(fields, "hia_population")
  check_groups(population, table_groups(population$data))
  each_population(population, check_population)
  population
}

# Calls `f` on each group's population, or on the whole if it has no groups. Returns a list.
each_population <- function(population, f) {
  groups <- table_groups(population$data)
  if (is.null(groups)) return(list(f(population)))
  across_groups(groups, function(group) f(for_group(population, group)))
}

population_total <- function(population) sum(population$data$size * sexes_covered(population$data))

# A row for both sexes counts for each.
sexes_covered <- function(table) 1 + (row_spans(table)$sex == "both")

population_table <- function(data, interpolation) {
  columns <- c(size = "count", mortality = "rate")
  list(data = check_sizes(data, "The population table", columns, interpolation))
}

two_population_tables <- function(size, mortality, interpolation) {
  size <- check_sizes(size, "The size table", c(size = "count"), interpolation)
  mortality <- check_table(mortality, "The mortality table", c(mortality = "rate"), interpolation = interpolation)
  list(data = size, mortality = mortality)
}

check_sizes <- function(data, label, columns, interpolation) {
  table <- check_table(data, label, columns, c(disability = "proportion"), interpolation = interpolation)
  if (is.null(table[["age"]])) {
    table_abort(table, " has no column `age`. Add it: the model takes its ages from there.", column = "age")
  }
  if (all(table$size == 0)) {
    table_abort(table, " has a `size` of zero in every row. Give the number of persons.", column = "size")
  }
  note_both_sexes(table, "size")
  table
}

# The table that holds a population's mortality: one of its own, or that of the sizes.
mortality_table <- function(population) population[["mortality"]] %||% population$data

# A rate per 1,000 can be small enough to pass for one per person.
note_high_rate <- function(table, column, rows = TRUE, say = inform) {
  high <- which(table[[column]] > 1 & rows)
  if (length(high) == 0) return(invisible())
  say(
    attr(table, "label"), ": `", column, "` is ", format(table[[column]][high[1]]), table_place(table, high),
    ", which is more than one per person-year. If it is per 100 or per 1,000, divide it by that."
  )
}

note_both_sexes <- function(table, count) {
  if (!"both" %in% row_spans(table)$sex) return(invisible())
  say <- if (is.null(table[["sex"]])) inform else warn
  label <- attr(table, "label")
  say(label, " is not split by sex, so each sex gets the full `", count, "`. Halve it if it counts both.")
}

new_input <- function(fields, class) new_object(fields, c(class, "hia_input"))
