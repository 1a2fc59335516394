# Net migrants [age, sex, year from the start]. Arrivals and departures are each shared out as counts.
migration_grid <- function(table, grid, start_year) {
  years <- years_from(table, start_year)
  attr(table, "kinds")[["migrants"]] <- "count"
  counts <- function(migrants) {
    table$migrants <- pmax(migrants, 0)
    fill_table(table, "migrants", grid, list(year = years), below = 0)
  }
  arrivals <- counts(table$migrants)
  departures <- counts(-table$migrants)
  by_year(arrivals - departures, years, grid, start_year)
}
