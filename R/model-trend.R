# Trends as arrays [age, sex, year from the start], whose last year carries on.

# The grid's `trends`, each with its multipliers, and its `migration`.
trend_grid <- function(trends, grid, start_year) {
  words <- vapply(trends, trend_words, "")
  twice <- anyDuplicated(words)
  if (twice > 0) {
    abort("`trends` holds ", words[twice], " twice. Keep one, with all ages and sexes.")
  }
  is_migration <- words == "migration"
  rates <- lapply(unname(trends[!is_migration]), rate_trend_grid, grid, start_year)
  migration <- if (any(is_migration)) migration_grid(trends[is_migration][[1]]$data, grid, start_year)
  list(rates, migration)
}

rate_trend_grid <- function(trend, grid, start_year) {
  check_trend_fits(trend, grid, start_year)
  table <- trend$data
  ratios <- switch(value_columns(table),
    change = compounded_ratios(table, grid),
    ratio = given_ratios(table, grid, start_year),
    rate = projected_ratios(table, grid, start_year)
  )
  years <- min(dim(ratios)[3], trend$until - start_year + 1)
  list(
    rate = trend_kinds[[trend$on, "rate"]],
    disease = trend$disease,
    values = ratios[, , seq_len(years), drop = FALSE]
  )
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
  if (any(trend$until <= start_year)) {
    table_abort(table, " stops in ", trend$until, ", and the model starts in ", start_year, ". Give a later `until`.")
  }
}

compounded_ratios <- function(table, grid) {
  yearly <- 1 + fill_change(table, grid, none = 0)
  longest <- max(200, final_age(grid))
  outer(yearly, 0:longest, `^`)
}

given_ratios <- function(table, grid, start_year) {
  years <- sort(unique(table$year))
  ratios <- fill_change(table, grid, none = 1, list(year = years))
  if (years[1] > start_year) {
    ratios <- c(rep(1, length(grid$size)), ratios)
    years <- c(start_year, years)
  }
  ratios <- by_year(ratios, years, grid, start_year)
  if (any(abs(ratios[, , 1] - 1) > 1e-6)) {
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

# From values for the listed `years` to [age, sex, year], for every year from the start to the last one listed.
by_year <- function(values, years, grid, start_year) {
  values <- matrix(values, ncol = length(years))
  last <- min(max(years, start_year), start_year + 400)
  wanted <- start_year:last
  place <- if (length(years) == 1) {
    rep(1, length(wanted))
  } else {
    stats::approx(years, seq_along(years), wanted, rule = 2)$y
  }
  share <- rep(place %% 1, each = nrow(values))
  between <- values[, floor(place)] * (1 - share) + values[, ceiling(place)] * share
  array(between, c(dim(grid$size), length(wanted)))
}

kernel_trends <- function(model) {
  grid <- model$grid
  trends <- c(grid$trends, birth_year_trend(model))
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
