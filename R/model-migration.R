# Net migrants [age, sex, year from the start]. Arrivals and departures are each shared out as counts.
migration_grid <- function(table, grid, start_year) {
  years <- sort(unique(table[["year"]] %||% start_year))
  if (years[1] > start_year) {
    table_abort(table, " starts in ", years[1], ". Add rows for ", start_year, ", with 0 `migrants` if there are none.")
  }
  attr(table, "kinds")[["migrants"]] <- "count"
  counts <- function(migrants) {
    table$migrants <- pmax(migrants, 0)
    fill_table(table, "migrants", grid, list(year = years), below = 0)
  }
  arrivals <- counts(table$migrants)
  departures <- counts(-table$migrants)
  by_year(arrivals - departures, years, grid, start_year)
}
