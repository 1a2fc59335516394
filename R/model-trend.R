# Trends as arrays [age, sex, year from the start], whose last year carries on.

# The grid's `trends`, each with its multipliers, and its `migration`.
trend_grid <- function(trends, grid, start_year) {
  words <- vapply(trends, trend_words, "")
  twice <- anyDuplicated(words)
  if (twice > 0) {
    abort("`trends` holds ", words[twice], " twice. Keep one, with all ages and sexes.")
  }
  is_migration <- words == "migration"
  rates <- lapply(unname(trends[!is_migration]), one_trend_grid, grid, start_year)
  migration <- if (any(is_migration)) migration_grid(trends[is_migration][[1]]$data, grid, start_year)
  list(rates, migration)
}

one_trend_grid <- function(trend, grid, start_year) {
  check_trend_fits(trend, grid, start_year)
  table <- trend$data
  levels <- if (trend$on == "transitions") grid$risk_factors[[trend$risk_factor]]$levels
  keys <- if (!is.null(levels)) list(from = levels, to = levels)
  form <- if (trend$on == "exposure") "added" else value_columns(table)
  values <- switch(form,
    change = compounded_ratios(table, grid, start_year, keys),
    ratio = given_ratios(table, grid, start_year, keys),
    rate = projected_ratios(table, grid, start_year),
    added = yearly_changes(table, grid, start_year)
  )
  filled <- list(rate = trend_kinds[[trend$on, "rate"]], disease = trend$disease)
  filled$values <- stopped_in(trend$until - start_year + 1, values, adds = form == "added")
  filled$risk_factor <- trend$risk_factor
  filled
}

# `last` counts the years from 1. From then on a ratio stays as it is, and nothing more is added.
stopped_in <- function(last, values, adds) {
  if (length(last) == 0) {
    return(values)
  }
  shape <- utils::head(dim(values), -1)
  values <- matrix(values, prod(shape))
  values <- values[, pmin(seq_len(last), ncol(values)), drop = FALSE]
  if (adds) {
    values[, last] <- 0
  }
  array(values, c(shape, last))
}

check_trend_fits <- function(trend, grid, start_year) {
  table <- trend$data
  diseases <- names(grid$diseases)
  if (!all(trend$disease %in% diseases)) {
    table_abort(table, " is of an unknown disease. Use ", quoted(diseases, "or"), ".")
  }
  if (trend$on == "remission" && all(grid$diseases[[trend$disease]]$remission == 0)) {
    table_abort(table, " multiplies its remission, but it has none. Give the disease a `remission`, or drop the trend.")
  }
  if (trend$on == "excess_mortality" && is_event(grid$diseases[[trend$disease]])) {
    table_abort(table, " is of a short event, which has no excess mortality. Give a trend in its incidence.")
  }
  if (!is.null(trend$risk_factor)) {
    check_exposure_trend(trend, grid)
  }
  if (any(trend$until <= start_year)) {
    table_abort(table, " stops in ", trend$until, ", and the model starts in ", start_year, ". Give a later `until`.")
  }
}

# A move between levels that the table leaves out has no trend.
fill_trend <- function(table, grid, none, keys = list()) {
  fill_change(table, grid, none, keys, absent = if (!is.null(keys$from)) none)
}

compounded_ratios <- function(table, grid, start_year, keys) {
  longest <- max(200, final_age(grid))
  if (is.null(table[["year"]])) {
    yearly <- 1 + fill_trend(table, grid, none = 0, keys)
    return(outer(yearly, 0:longest, `^`))
  }
  changes <- yearly_changes(table, grid, start_year, keys)
  shape <- dim(changes)
  ratios <- array(1, c(shape[1:2], longest + 1))
  for (year in seq_len(longest)) {
    change <- changes[, , min(year, shape[3])]
    ratios[, , year + 1] <- ratios[, , year] * (1 + change)
  }
  ratios
}

given_ratios <- function(table, grid, start_year, keys) {
  years <- sort(unique(table$year))
  ratios <- fill_trend(table, grid, none = 1, c(keys, list(year = years)))
  first_year <- seq_len(length(ratios) / length(years))
  if (years[1] > start_year) {
    ratios <- c(1 + 0 * first_year, ratios)
    years <- c(start_year, years)
  }
  ratios <- by_year(ratios, years, grid, start_year)
  if (any(abs(ratios[first_year] - 1) > 1e-6)) {
    table_abort(
      table, " must have a `ratio` of 1 in ", start_year, ", when the tables hold. Divide it by that year's.",
      column = "ratio"
    )
  }
  ratios
}

projected_ratios <- function(table, grid, start_year) {
  years <- sort(unique(table$year))
  if (years[1] > start_year) {
    table_abort(table, " starts in ", years[1], ". Add the rates of ", start_year, ", when the tables hold.")
  }
  rates <- fill_change(table, grid, none = 1, list(year = years))
  rates <- by_year(rates, years, grid, start_year)
  ratios <- rates / as.vector(rates[, , 1])
  from_nothing <- is.infinite(ratios)
  if (any(from_nothing)) {
    table_abort(
      table, " rises from a `rate` of 0 in ", start_year, " ", grid_place(from_nothing, grid),
      ", which no ratio can do. Use wider age bands.",
      column = "rate"
    )
  }
  replace(ratios, is.nan(ratios), 1)
}

yearly_changes <- function(table, grid, start_year, keys = NULL) {
  years <- years_from(table, start_year)
  changes <- fill_trend(table, grid, none = 0, c(keys, list(year = years)))
  by_year(changes, years, grid, start_year)
}

# From values for the listed `years` to [age, sex, year], for every year from the start to the last one listed.
by_year <- function(values, years, grid, start_year) {
  values <- matrix(values, ncol = length(years))
  last <- min(max(years, start_year), start_year + 400)
  wanted <- start_year:last
  between <- tcrossprod(values, year_weights(years, wanted))
  # Any keys, such as moves between levels, lie within the sex.
  array(between, c(nrow(grid$size), nrow(values) / nrow(grid$size), length(wanted)))
}

# The trends in rates, and not in exposure.
rate_trends <- function(model) {
  trends <- Filter(function(trend) is.null(trend$risk_factor), model$grid$trends)
  c(trends, birth_year_trend(model))
}

kernel_trends <- function(model) {
  grid <- model$grid
  trends <- rate_trends(model)
  if (calibrates_yearly(model)) {
    # A trend in all-cause mortality is then a target, which other causes make up.
    trends <- Filter(function(trend) trend$rate != "mortality", trends)
  }
  trends <- unlist(lapply(trends, by_cause, names(grid$diseases)), recursive = FALSE)
  lapply(trends, function(trend) kernel_rate_change(trend$rate, trend$disease, trend$values, grid))
}

by_cause <- function(trend, diseases) {
  if (trend$rate != "mortality") {
    return(list(trend))
  }
  one <- function(rate, disease) list(rate = rate, disease = disease, values = trend$values)
  rates <- rep(c("fatality", "acute_fatality"), each = length(diseases))
  c(list(one("other_mortality", NULL)), Map(one, rates, diseases))
}

# The years that a table lists, which must begin by the year `first`.
years_from <- function(table, first) {
  years <- sort(unique(table[["year"]] %||% first))
  if (years[1] > first) {
    table_abort(table, " starts in ", years[1], ". Add rows for ", first, ", with zeros if need be.", column = "year")
  }
  years
}
