# Life-table arithmetic that the models share. Rows are consecutive ages, `alive` counts people on 1 January, and
# `stocks` is a matrix, age by measure, that counts some of them. The years still to be lived are zero where there are
# no people.

# Sullivan's table for one year and sex: a matrix, age by ("total", the columns of `stocks`). Leave out the age at which
# follow-up ends, since all are counted as dying there, but keep the empty ages below it. The rows may be those of
# several tables, one after the other, with these `sizes`. `mortality` may give the population's rates, from each
# table's first row on: they say how mortality goes on rising above the oldest age present.
period_expectancy <- function(alive, deaths, stocks, mortality = NULL, sizes = length(alive)) {
  counts <- cbind(total = alive, stocks)
  expectancy <- counts * 0
  dimnames(counts) <- NULL # names would slow every step below
  present <- which(alive > 0)
  if (length(present) == 0) return(expectancy)
  last_rows <- rep(cumsum(sizes), sizes)
  starts_table <- diff(c(0, last_rows[present])) > 0
  first <- present[starts_table]
  last <- present[c(starts_table[-1], TRUE)]
  span <- sequence(last - first + 1, first)
  oldest <- cumsum(last - first + 1)

  dying <- bridge_empty_ages(pmin(as.vector(deaths[span] / alive[span]), 1))
  years <- 1 - dying / 2
  years[oldest] <- open_interval_years(dying[oldest], ages_above = last_rows[last] - last)
  if (!is.null(mortality)) {
    rising <- lapply(sequence(sizes)[last], function(place) mortality[seq_along(mortality) >= place])
    years[oldest] <- years[oldest] * mapply(rise_shortens, dying[oldest], rising)
  }
  lived <- years * pooled_shares(counts[span, , drop = FALSE], oldest)
  expectancy[span, ] <- years_to_come(lived, 1 - dying, oldest)
  expectancy[alive <= 0, ] <- 0
  expectancy
}

# The trapezoid sums of each cohort's `counts`, per person in its first row: a matrix, cohort by count. The first column
# counts everyone. Nobody is left a year after a cohort's last row.
cohort_expectancy <- function(counts, cohort) {
  first <- counts[!duplicated(cohort), , drop = FALSE]
  expectancy <- (rowsum(counts, cohort, reorder = FALSE) - first / 2) / first[, 1]
  expectancy[first[, 1] <= 0, ] <- 0
  unname(expectancy)
}

# In all tables at once, from their `oldest` rows. Working backwards never divides by the survivors, of whom there may
# be none.
years_to_come <- function(lived, surviving, oldest) {
  sizes <- diff(c(0, oldest))
  for (younger in seq_len(max(sizes) - 1)) {
    rows <- oldest[sizes > younger] - younger
    lived[rows, ] <- lived[rows, ] + surviving[rows] * lived[rows + 1, ]
  }
  lived
}

# The years left at the oldest age, where its death rate holds for ever. If nobody dies there, people live until
# follow-up ends, and if all do they get half a year, both as in the cohort table.
open_interval_years <- function(dying, ages_above) {
  years <- ifelse(dying == 1, 0.5, -1 / log1p(-dying))
  ifelse(dying < .Machine$double.eps, ages_above + 1.5, years)
}

# The share of those years that is left if the rate goes on as `mortality` does, which starts at that age.
rise_shortens <- function(dying, mortality) {
  rate <- -log1p(-dying) * mortality / mortality[1]
  if (length(rate) < 2 || !all(is.finite(rate) & rate > 0)) return(1)
  widths <- c(rep(1, length(rate) - 1), Inf)
  sum(years_lived(rate, widths)) * rate[1]
}

# The years that one person who enters the first of these bands lives in each.
years_lived <- function(rate, width) {
  hazard <- ifelse(rate > 0, rate * width, 0)
  reaching <- exp(-cumsum(c(0, hazard)))[seq_along(rate)]
  without_deaths <- ifelse(is.finite(width), width, 0)
  reaching * ifelse(rate > 0, -expm1(-hazard) / rate, without_deaths)
}

# Each column's share of the first, over an age and the next one together. The `oldest` rows have no next one.
pooled_shares <- function(counts, oldest) {
  following <- rbind(counts[-1, , drop = FALSE], 0)
  following[oldest, ] <- 0
  pooled <- counts + following
  shares <- pooled / pooled[, 1]
  if (anyNA(shares)) shares[] <- apply(shares, 2, bridge_empty_ages)
  shares
}

# An empty age between others has no rate or share of its own (0 / 0), so it takes the line between its neighbours.
bridge_empty_ages <- function(x) {
  if (anyNA(x)) stats::approx(seq_along(x), x, seq_along(x))$y else x
}
