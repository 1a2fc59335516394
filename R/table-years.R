# Values that a table gives for some calendar years.

# A matrix [years, given] that turns values for the sorted years `given` into values for `years`: linear between them,
# nothing before the first, and the last carried on.
year_weights <- function(given, years) {
  last <- length(given)
  before <- findInterval(years, given)
  rows <- which(before > 0)
  before <- before[rows]
  after <- pmin(before + 1, last)
  progress <- (years[rows] - given[before]) / (given[after] - given[before])
  progress[before == last] <- 0
  weights <- matrix(0, length(years), last)
  weights[cbind(rows, after)] <- progress
  weights[cbind(rows, before)] <- 1 - progress
  weights
}
