# The tables of a risk factor, which scenarios give too: a check_*() and a fill_*() for each.

# A `policy`'s table acts on people, and may differ by year.
check_exposure_table <- function(data, label, columns, optional = NULL, ..., policy) {
  check_table(data, label, columns, c(optional, if (policy) year_column), ..., acts = policy)
}

year_column <- c(year = "whole")

# A checked table for each year, in order; or the table itself, if it has no years.
split_by_year <- function(table) {
  years <- table[["year"]]
  if (is.null(years)) {
    return(list(table))
  }
  table$year <- NULL
  kinds <- attr(table, "kinds")
  attr(table, "kinds") <- kinds[names(kinds) != "year"]
  lapply(sort(unique(years)), function(year) {
    rows <- table[years == year, , drop = FALSE]
    attr(rows, "label") <- paste(attr(table, "label"), "for", year)
    rows
  })
}

# The sums over the last key must be 1, but for rounding. `may_be_empty` also allows a sum of 0.
check_shares <- function(table, column, keys, may_be_empty = FALSE) {
  attr(table, "interpolation") <- "step"
  grid <- own_grid(table)
  sums <- rowSums(fill_table(table, column, grid, keys, absent = 0, below = -1), dims = 2)
  bad <- sums >= 0 & abs(sums - 1) > share_tolerance & !(may_be_empty & sums == 0)
  if (!any(bad)) {
    return(invisible())
  }
  table_abort(
    table, ": `", column, "` adds up to ", signif(sums[bad][1], 4), " ", grid_place(bad, grid), ". The sum over `",
    names(keys), "` must be 1: correct the shares, and list every ", names(keys), ".",
    column = column
  )
}

check_prevalence <- function(data, label, interpolation = "smooth", policy = FALSE) {
  columns <- c(level = "label", prevalence = "proportion")
  table <- check_exposure_table(data, label, columns, interpolation = interpolation, policy = policy)
  keys <- list(level = levels(table$level))
  for (rows in split_by_year(table)) {
    each_group(rows, check_shares, "prevalence", keys)
  }
  table
}

# [age, sex, level]. A level without rows is empty.
fill_prevalence <- function(table, levels, grid) {
  fill <- function(table) {
    shares <- fill_table(table, "prevalence", grid, list(level = levels), absent = 0)
    shares / as.vector(rowSums(shares, dims = 2))
  }
  shares <- fill(table)
  single_years <- all(table[["age"]] == table[["age_to"]])
  if (single_years || attr(table, "interpolation") == "step") {
    return(shares)
  }
  attr(table, "interpolation") <- "step"
  rake_shares(shares, fill(table), table, grid)
}

# Levels that were smoothed one by one, and then made to add up to 1, miss their bands' means a little. Iterative
# proportional fitting restores those of `steps`.
rake_shares <- function(shares, steps, table, grid) {
  spans <- row_spans(table)
  for (s in seq_along(grid$sexes)) {
    own <- spans$sex %in% c(grid$sexes[s], "both")
    starts <- unique(spans$from[own])
    band <- findInterval(grid$ages, sort(starts))
    band <- match(band, unique(band))
    weight <- if (is.null(grid[["size"]])) 1 else grid$size[, s] + 1e-200
    x <- matrix(shares[, s, ], length(band))
    given <- matrix(steps[, s, ], length(band))
    target <- rowsum(weight * given, band)
    for (step in 1:5000) {
      ratio <- target / rowsum(weight * x, band)
      ratio[!is.finite(ratio)] <- 1
      x <- x * ratio[band, , drop = FALSE]
      x <- x / rowSums(x)
      if (max(abs(ratio - 1)) < 1e-12) break
    }
    shares[, s, ] <- x
  }
  shares
}

check_rule <- function(x, name) {
  if (!identical(x, "net") && !identical(x, "zero")) {
    refuse_argument(name, "\"net\", \"zero\" or a data frame", x)
  }
  x
}

# "net", "zero" or a checked table. `levels` may be NULL while the risk factor is not known.
check_transitions <- function(transitions, label, levels = NULL, policy = FALSE) {
  if (!is.data.frame(transitions)) {
    return(check_rule(transitions, "transitions"))
  }
  columns <- c(from = "label", to = "label", probability = "proportion")
  table <- check_exposure_table(transitions, label, columns, interpolation = "step", sparse = TRUE, policy = policy)
  levels <- levels %||% union(levels(table$from), levels(table$to))
  for (rows in split_by_year(table)) {
    each_group(rows, check_probabilities, levels)
  }
  table
}

check_probabilities <- function(table, levels) {
  grid <- own_grid(table)
  given <- fill_table(table, "probability", grid, list(from = levels, to = levels), absent = -1)
  for (i in seq_along(levels)) {
    leaving <- pmax(given[, , i, , drop = FALSE], 0)
    sums <- rowSums(leaving, dims = 2)
    lists_staying <- as.vector(given[, , i, i] >= 0)
    too_little <- lists_staying & sums < 1 - share_tolerance
    bad <- too_little | sums > 1 + share_tolerance
    if (!any(bad)) next
    table_abort(
      table, ": the probabilities from level ", quoted(levels[i]), " add up to ", signif(sums[bad][1], 4), " ",
      grid_place(bad, grid), ". They must add up to 1; leave out the probability of staying to make it the remainder.",
      column = "probability"
    )
  }
}

# "net", "zero" or [age, sex, from, to]. A move that is left out does not happen; a stay left out is the remainder.
fill_transitions <- function(transitions, levels, grid) {
  if (!is.data.frame(transitions)) {
    return(transitions)
  }
  given <- fill_table(transitions, "probability", grid, list(from = levels, to = levels), absent = -1)
  moves <- pmax(given, 0)
  remainder <- pmax(1 - rowSums(moves, dims = 3), 0)
  for (i in seq_along(levels)) {
    staying <- given[, , i, i]
    moves[, , i, i] <- ifelse(staying < 0, remainder[, , i], staying)
  }
  moves / as.vector(rowSums(moves, dims = 3))
}

check_distribution <- function(data, label, interpolation = "smooth", policy = FALSE) {
  table <- check_exposure_table(
    data, label, c(mean = "real", sd = "nonnegative"), c(skewness = "real"),
    interpolation = interpolation, policy = policy
  )
  bad <- which(table[["skewness"]] < 0)
  if (length(bad)) {
    table_abort(
      table, ": `skewness` is ", format(table$skewness[bad[1]]), table_place(table, bad),
      ". The distribution is normal or lognormal, so it cannot be skewed to the left. ",
      "Give 0, or model the risk factor with its sign reversed.",
      column = "skewness", rows = bad
    )
  }
  if (!is.null(table[["skewness"]])) {
    attr(table, "kinds")[["skewness"]] <- "nonnegative"
  }
  table
}

# mean, sd and skewness, each [age, sex].
fill_distribution <- function(table, grid) {
  lapply(c(mean = "mean", sd = "sd", skewness = "skewness"), fill_or_zero, table = table, grid = grid)
}

fill_or_zero <- function(table, column, grid, ...) {
  if (column %in% names(table)) {
    return(fill_table(table, column, grid, ...))
  }
  matrix(0, length(grid$ages), length(grid$sexes))
}

# "net", "zero" or a checked table.
check_drift <- function(drift, label, policy = FALSE) {
  if (!is.data.frame(drift)) {
    return(check_rule(drift, "drift"))
  }
  check_exposure_table(drift, label, c(drift = "real"), interpolation = "step", policy = policy)
}

# "net", "zero" or [age, sex].
fill_drift <- function(drift, grid) if (is.data.frame(drift)) fill_table(drift, "drift", grid) else drift

check_durations <- function(data, label) {
  table <- check_table(
    data, label, c(duration = "whole", prevalence = "proportion"), interpolation = "step", sparse = TRUE
  )
  longest <- max(table$duration)
  if (longest > oldest_input_age) {
    table_abort(
      table, " has a duration of ", longest, ". Give whole years, of at most ", oldest_input_age, ".",
      column = "duration"
    )
  }
  keys <- list(duration = 0:longest)
  each_group(table, check_shares, "prevalence", keys, may_be_empty = TRUE)
  table
}

# [age, sex, duration 0, 1, ...]. The shares may be left at zero where `in_level` [age, sex] is; whoever a scenario
# puts there has just entered the level.
fill_durations <- function(table, in_level, grid) {
  keys <- list(duration = 0:max(table$duration))
  shares <- fill_table(table, "prevalence", grid, keys, absent = 0, below = 0)
  empty <- rowSums(shares, dims = 2) == 0
  bad <- empty & as.vector(in_level) > 0
  if (any(bad)) {
    table_abort(table, " has no durations ", grid_place(bad, grid), ", where the level has people. Add them.")
  }
  shares[which(empty)] <- 1
  shares / as.vector(rowSums(shares, dims = 2))
}
