# Those who join a population at its youngest age: by numbers of births, by fertility rates, or as entrants.

# The population's fields `births` and, where they are used, `fertility` or `entrants`.
newcomer_fields <- function(births, entrants) {
  if (!is.null(births) && !is.null(entrants)) {
    abort("`births` and `entrants` both say who joins at the youngest age. Keep one.")
  }
  if (!is.null(entrants)) {
    return(list(births = NULL, entrants = check_entrants(entrants)))
  }
  if (is.data.frame(births) && !is.na(locate_column("fertility", names(births), "The births table"))) {
    return(list(births = NULL, fertility = check_fertility(births)))
  }
  list(births = if (!is.null(births)) check_births(births))
}

check_entrants <- function(entrants) {
  if (identical(entrants, "steady")) {
    return(entrants)
  }
  if (!is.data.frame(entrants)) {
    refuse_argument("entrants", "\"steady\" or a data frame", entrants)
  }
  table <- check_table(entrants, "The entrants table", c(entrants = "count"), c(year = "whole"), by = c("sex", "group"))
  note_both_sexes(table, "entrants")
  table
}

# Official tables end at 49 or 54, often with an open band.
oldest_mother <- 54

check_fertility <- function(data) {
  table <- check_table(data, "The fertility table", c(fertility = "nonnegative"), c(year = "whole"))
  if (is.null(table[["age"]])) {
    table_abort(table, " has no column `age`. Give the births per woman and year at each age.", column = "age")
  }
  of_men <- which(table[["sex"]] == "male" & table$fertility > 0)
  if (length(of_men) > 0) {
    table_abort(table, " has a `fertility` for men. Give the rates of women alone.", column = "sex", rows = of_men)
  }
  high <- which(table$fertility > 0.6)
  if (length(high) > 0) {
    table_abort(
      table, ": `fertility` is ", table$fertility[high[1]], table_place(table, high),
      ". Give births per woman and year: divide a rate per 1,000 by 1,000.",
      column = "fertility", rows = high
    )
  }
  table
}

check_births <- function(births) {
  table <- check_table(births, "The births table", c(year = "whole", births = "count"), by = "group")
  each_group(table, check_birth_years)
  table
}

check_birth_years <- function(table) {
  years <- min(table$year):max(table$year)
  missing <- setdiff(years, table$year)
  if (length(missing)) {
    table_abort(table, " is missing the year ", number_runs(missing), ". Give every year's births.", column = "year")
  }
}
