#' Changes over calendar time
#'
#' Without these, rates stay those of the starting year and nobody migrates. Both go into `trends` in [hia_model()],
#' and hold in the reference and in every scenario.
#'
#' A table by `year` need not list every year: values are interpolated in a straight line, and the last year's carry
#' on. A table by age changes nothing below its youngest age; its oldest age's trend carries on, with a warning if that
#' is below 90.
#'
#' Migrants of a given age on 1 January join or leave at the end of that year, and have the exposures and diseases
#' of the residents of their age and sex in that scenario. Cohort expectancies leave migration out.
#'
#' @param on A string: the rate that changes. `"incidence"` includes acutely fatal cases; `"excess_mortality"` is the
#'   death rate that having the disease adds; the others are `"remission"` and `"other_mortality"`.
#' @param change The relative change per year, as a number (`-0.02` is 2% less each year) or as a data frame with
#'   the columns `age`, `sex` and `change`. Or a data frame with the columns `year`, `age`, `sex` and `ratio`, the
#'   rate over that of the starting year. `age` and `sex` may be left out.
#' @param disease A string: the name of the disease. `NULL` for other-cause mortality.
#' @param data A data frame with the columns `age`, `sex`, optionally `year`, and `migrants`: the people who arrive
#'   in a year less those who leave. The number of an age band is shared out over its ages.
#' @return An object of class `hia_trend`.
#' @examples
#' hia_trend("other_mortality", -0.015)
#' hia_trend("incidence", data.frame(year = c(2025, 2040), ratio = c(1, 0.8)), disease = "ihd")
#' hia_migration(data.frame(age = "20-39", sex = c("male", "female"), migrants = c(9000, 7000)))
#' @export
hia_trend <- function(on, change, disease = NULL) {
  check_required()
  check_choice(on, names(trend_rates))
  if (on == "other_mortality" && !is.null(disease)) {
    abort("Other-cause mortality belongs to no disease. Leave out `disease`.")
  }
  if (on != "other_mortality") check_string(disease)
  trend <- list(on = on, disease = disease)
  label <- paste("The trend in", trend_words(trend))
  if (is.data.frame(change) && "year" %in% plain_name(names(change))) {
    trend$data <- check_table(change, label, c(year = "whole", ratio = "ratio"), interpolation = "step")
  } else {
    trend$data <- number_or_table(change, label, c(change = "real"))
    steep <- which(abs(trend$data$change) > 0.5)
    if (length(steep) > 0) {
      abort(
        label, " has a `change` of ", trend$data$change[steep[1]], table_place(trend$data, steep),
        ". Give the relative change per year, from -0.5 to 0.5: 2% less each year is -0.02."
      )
    }
  }
  new_input(trend, "hia_trend")
}

#' @rdname hia_trend
#' @export
hia_migration <- function(data) {
  check_required()
  table <- check_table(data, "The migration table", c(migrants = "real"), c(year = "whole"))
  if (is.null(table[["age"]])) abort("The migration table has no column `age`. Give the migrants by age or age band.")
  note_both_sexes(table, "migrants")
  new_input(list(on = "migration", disease = NULL, data = table), "hia_trend")
}

# The core's name for each.
trend_rates <- c(
  incidence = "incidence", excess_mortality = "fatality", remission = "remission", other_mortality = "other_mortality"
)

trend_words <- function(trend) {
  paste0(sub("_", " ", trend$on), if (!is.null(trend$disease)) paste(" of", quoted(trend$disease)))
}

# The grid's `trends`, each with its multipliers [age, sex, year from the start], and its `migration`, shaped alike.
trend_grid <- function(trends, grid, start_year) {
  words <- vapply(trends, trend_words, "")
  if (anyDuplicated(words)) {
    abort("`trends` holds ", words[duplicated(words)][1], " twice. Keep one, with all ages and sexes.")
  }
  migration <- vapply(trends, `[[`, "", "on") == "migration"
  list(
    lapply(unname(trends[!migration]), rate_trend_grid, grid, start_year),
    if (any(migration)) migration_grid(trends[[which(migration)]]$data, grid, start_year)
  )
}

rate_trend_grid <- function(trend, grid, start_year) {
  table <- trend$data
  if (!all(trend$disease %in% names(grid$diseases))) {
    table_abort(table, " is of an unknown disease. Use ", quoted(names(grid$diseases), "or"), ".")
  }
  if (trend$on == "remission" && all(grid$diseases[[trend$disease]]$remission == 0)) {
    table_abort(table, " multiplies its remission, but it has none. Give the disease a `remission`, or drop the trend.")
  }
  if (is.null(table[["year"]])) {
    longest <- max(200, final_age(grid))
    values <- outer(1 + fill_change(table, grid, none = 0), 0:longest, `^`)
  } else {
    years <- sort(unique(table$year))
    given <- fill_change(table, grid, none = 1, list(year = years))
    late <- years[1] > start_year
    values <- by_year(c(if (late) rep(1, length(grid$size)), given), c(if (late) start_year, years), grid, start_year)
    if (any(abs(values[, , 1] - 1) > 1e-6)) {
      table_abort(
        table, " must have a `ratio` of 1 in ", start_year, ", when the tables hold. Divide it by that year's."
      )
    }
  }
  list(rate = trend_rates[[trend$on]], disease = trend$disease, values = values)
}

# Arrivals and departures are each shared out as counts.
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
  by_year(counts(table$migrants) - counts(-table$migrants), years, grid, start_year)
}

# From values for the listed `years` to [age, sex, year], for every year from the start to the last one listed.
by_year <- function(values, years, grid, start_year) {
  values <- matrix(values, ncol = length(years))
  wanted <- start_year:min(max(years, start_year), start_year + 400)
  place <- if (length(years) == 1) {
    rep(1, length(wanted))
  } else {
    stats::approx(years, seq_along(years), wanted, rule = 2)$y
  }
  share <- rep(place %% 1, each = nrow(values))
  array(values[, floor(place)] * (1 - share) + values[, ceiling(place)] * share, c(dim(grid$size), length(wanted)))
}

kernel_trends <- function(model) {
  lapply(model$grid$trends, function(trend) kernel_rate_change(trend$rate, trend$disease, trend$values, model$grid))
}
