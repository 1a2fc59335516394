#' Changes over calendar time
#'
#' Without these, rates stay those of the starting year and nobody migrates. Both go into `trends` in [hia_model()],
#' and hold in the reference and in every scenario.
#'
#' | `on` | The rate that changes | Needs |
#' |---|---|---|
#' | `"mortality"` | Death from any cause | |
#' | `"other_mortality"` | Death from causes other than the model's diseases | |
#' | `"incidence"` | New cases, acutely fatal ones included | `disease` |
#' | `"excess_mortality"` | The death rate that having the disease adds | `disease` |
#' | `"remission"` | Recovery | `disease` |
#' | `"transitions"` | Each move between levels that `change` lists in its columns `from` and `to` | `risk_factor` |
#' | `"exposure"` | Not a rate, but the value of a continuous factor | `risk_factor` |
#'
#' Trends multiply each other. A trend in `"mortality"` acts on every cause of death alike, unless the model has
#' `calibrate = "yearly"`; see [hia_model()].
#'
#' A trend in `"exposure"` has a `change` in the factor's own units, which is added to the net drift in each year. It
#' may differ by `year`. Trends in exposure and in transitions also act on a scenario's own net drift and transitions.
#'
#' A table by `year` need not list every year: values are interpolated in a straight line, and the last year's carry
#' on. A table by age changes nothing below its youngest age; its oldest age's trend carries on, with a warning if that
#' is below 90.
#'
#' Migrants of a given age on 1 January join or leave at the end of that year, and have the exposures and diseases
#' of the residents of their age and sex in that scenario. Cohort expectancies leave migration out.
#'
#' @param on A string: what changes. See the table.
#' @param change A number, or a data frame that may have the columns `age` and `sex`. It takes one of three forms.
#'   * The relative change per year, as a number or in a column `change`. `-0.02` is 2% less each year.
#'     With a column `year`, it is the change from that year to the next, and the table begins by the starting year.
#'   * Columns `year` and `ratio`: the rate over that of the starting year.
#'   * Columns `year` and `rate`, as in a national projection. The table must reach back to the starting year. Each
#'     rate is divided by that year's, so the model's own tables still set the level.
#' @param disease,risk_factor A string: whose trend it is. `NULL` where the table above needs none.
#' @param until A whole number: the year in which the trend stops, after which the rate stays as it is then. `NULL`
#'   for never.
#' @param data A data frame with the columns `age`, `sex`, optionally `year`, and `migrants`: the people who arrive
#'   in a year less those who leave. The number of an age band is shared out over its ages.
#' @return An object of class `hia_trend`.
#' @examples
#' hia_trend("mortality", -0.015, until = 2040)
#' hia_trend("incidence", data.frame(year = c(2025, 2040), ratio = c(1, 0.8)), disease = "ihd")
#' hia_trend(
#'   "transitions", data.frame(from = "never", to = "current", change = -0.03), risk_factor = "smoking"
#' )
#' hia_migration(data.frame(age = "20-39", sex = c("male", "female"), migrants = c(9000, 7000)))
#' @export
hia_trend <- function(on, change, disease = NULL, until = NULL, risk_factor = NULL) {
  check_required()
  check_choice(on, rownames(trend_kinds))
  trend <- list(on = on, disease = check_trend_subject(disease, "disease", on))
  trend$risk_factor <- check_trend_subject(risk_factor, "risk_factor", on)
  label <- paste("The trend in", trend_words(trend))
  trend$data <- check_trend_table(change, label, on)
  if (!is.null(until)) {
    trend$until <- check_number(until, 0, 9999, whole = TRUE)
  }
  new_input(trend, "hia_trend")
}

#' @rdname hia_trend
#' @export
hia_migration <- function(data) {
  check_required()
  table <- check_table(data, "The migration table", c(migrants = "real"), c(year = "whole"))
  if (is.null(table[["age"]])) {
    table_abort(table, " has no column `age`. Give the migrants by age or age band.", column = "age")
  }
  note_both_sexes(table, "migrants")
  new_input(list(on = "migration", disease = NULL, data = table), "hia_trend")
}

# `rate` is the core's name for it, and `of` the argument that says whose it is.
trend_kinds <- rbind(
  mortality = c(rate = "mortality", of = NA),
  other_mortality = c("other_mortality", NA),
  incidence = c("incidence", "disease"),
  excess_mortality = c("fatality", "disease"),
  remission = c("remission", "disease"),
  transitions = c("transitions", "risk_factor"),
  exposure = c("exposure", "risk_factor")
)

check_trend_subject <- function(name, argument, on) {
  if (argument %in% trend_kinds[on, "of"]) {
    return(check_string(name, argument))
  }
  if (!is.null(name)) {
    abort(
      "A trend on ", quoted(on), " belongs to no ", sub("_", " ", argument), ". Leave out `", argument, "`.",
      where = list(argument = argument)
    )
  }
}

check_trend_table <- function(change, label, on) {
  if (on == "exposure") {
    return(number_or_table(change, label, c(change = "real"), c(year = "whole")))
  }
  moves <- if (on == "transitions") c(from = "label", to = "label")
  given <- if (is.data.frame(change)) plain_name(names(change))
  # A projection's rates may go by their own name.
  own_names <- if (is.null(moves)) c("rate", plain_name(on), column_synonyms[[on]])
  only_change <- "change" %in% given && !any(c("ratio", own_names) %in% given)
  if (!"year" %in% given || only_change) {
    return(check_yearly_change(change, label, moves))
  }
  is_rate <- given %in% own_names & !"ratio" %in% given
  names(change)[is_rate] <- "rate"
  values <- if (any(is_rate)) c(rate = "rate") else c(ratio = "ratio")
  check_table(change, label, c(moves, year = "whole", values), interpolation = "step", acts = TRUE)
}

check_yearly_change <- function(change, label, moves) {
  year <- c(year = "whole")
  table <- if (is.null(moves)) {
    number_or_table(change, label, c(change = "real"), year)
  } else {
    check_table(change, label, c(moves, change = "real"), year, interpolation = "step", acts = TRUE)
  }
  steep <- which(abs(table$change) > 0.5)
  if (length(steep) > 0) {
    table_abort(
      table, " has a `change` of ", table$change[steep[1]], table_place(table, steep),
      ". Give the relative change per year, from -0.5 to 0.5: 2% less each year is -0.02.",
      column = "change", rows = steep
    )
  }
  table
}

trend_words <- function(trend) {
  rate <- sub("_", " ", trend$on)
  subject <- trend$disease %||% trend$risk_factor
  if (is.null(subject)) rate else paste(rate, "of", quoted(subject))
}
