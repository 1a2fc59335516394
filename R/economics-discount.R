# Discounting, and the sums by year and by person of a ledger's rows. A discount is a `rate` and whether it is
# `continuous`.

no_discount <- list(rate = 0, continuous = FALSE)

discount_of <- function(valuation, measure) {
  rate <- if (measure == "cost") valuation$discount_costs else valuation$discount_health
  list(rate = rate, continuous = valuation$discounting == "continuous")
}

# What a ledger is to discount by within a year.
discount_force <- function(discount) discount$rate * discount$continuous

discount_factor <- function(time, discount) {
  if (discount$continuous) exp(-discount$rate * time) else (1 + discount$rate)^-floor(time)
}

# The integral of the discount factor from time 0.
discounted_time <- function(time, discount) {
  rate <- discount$rate
  if (rate == 0) return(time)
  if (discount$continuous) return(-expm1(-rate * time) / rate)
  whole <- floor(time)
  lost <- -expm1(-log1p(rate) * whole)
  lost * (1 + rate) / rate + (time - whole) * (1 - lost)
}

# The discounted sum of `values` in each of the `years`. The last year also holds all that comes after it.
sum_by_year <- function(values, rows, years, discount) {
  if (is.null(rows[["stop"]])) {
    time <- seq_len(years) - 1
    return(sum_in_years(values, rows$time, years) * discount_factor(time, discount))
  }
  event <- rows$stop == rows$start
  times <- rows$start[event]
  events <- sum_in_years(values[event] * discount_factor(times, discount), floor(times), years)
  stay <- !event & values != 0
  events + spread_over_years(values[stay], rows$start[stay], rows$stop[stay], years, discount)
}

sum_in_years <- function(values, year, years) {
  bin <- pmin.int(year, years - 1) + 1
  as.vector(weighted_sums(cbind(values), 1, seq_along(values), bin, years))
}

# A stay is entered in its first and last years alone, and a running total fills in the whole years between.
spread_over_years <- function(values, start, stop, years, discount) {
  rate <- values / (stop - start)
  edges <- discounted_time(0:years, discount)
  at_end <- function(time) {
    year <- pmin(floor(time), years - 1)
    into_year <- discounted_time(time, discount) - edges[year + 1]
    list(
      count = tabulate(year + 1, years),
      rate = sum_in_years(rate, year, years),
      part = sum_in_years(rate * into_year, year, years)
    )
  }
  opening <- at_end(start)
  closing <- at_end(stop)
  # The count is exact, so it keeps rounding errors out of the years in which nobody stays.
  anyone <- cumsum(opening$count - closing$count) > 0
  running <- cumsum(opening$rate - closing$rate) * anyone
  running * diff(edges) - opening$part + closing$part
}

# The discounted sum of `values` for each of `persons`.
sum_by_person <- function(values, rows, persons, discount) {
  kept <- which(values != 0)
  kept <- kept[order(rows$person[kept])]
  start <- rows$start[kept]
  stop <- rows$stop[kept]
  factor <- (discounted_time(stop, discount) - discounted_time(start, discount)) / (stop - start)
  event <- stop == start
  factor[event] <- discount_factor(start[event], discount)
  running <- cumsum(c(0, values[kept] * factor))
  last <- cumsum(tabulate(rows$person[kept], persons))
  diff(running[c(0, last) + 1])
}
