#' Describe a short event
#'
#' An event leaves no lasting state, and can happen to the same person again: a road injury, an asthma attack, a
#' pneumonia. It goes into `diseases` in [hia_model()].
#'
#' Relative risks can lead to an event, but not from it. A policy can change its `incidence` and `acute_fatality`, and
#' [hia_trend()] its incidence. [hia_counts()] gives the events as `new_cases`, and nobody as `prevalent`. The cost of
#' each is `hia_cost(cost, per = "event", of = name)`.
#'
#' Its deaths are part of the population's `mortality`, and its years of disability part of the population's
#' `disability`. Those years are counted in the year of the event.
#'
#' @inheritParams hia_disease
#' @param data A data frame (see [hia_tables]) with the columns `age`, `sex` and:
#'   * `incidence`, or `rate`: events per person-year, fatal ones included;
#'   * optionally `fatal_fraction`, the proportion of events that kill;
#'   * optionally `disability_years`, the years lived with disability for each event. That is its disability weight
#'     times its duration in years, averaged over all events.
#' @return An object of the classes `hia_event` and `hia_disease`, with the methods in [hia_inputs].
#' @examples
#' # Illustrative figures
#' hia_event("road injury", data.frame(
#'   age = c("0-14", "15-64", "65+"), rate = c(0.001, 0.004, 0.003),
#'   fatal_fraction = c(0.005, 0.01, 0.03), disability_years = 0.05
#' ))
#' @export
hia_event <- function(name, data, interpolation = "smooth") {
  check_required()
  name <- check_input_name(name)
  if (is.data.frame(data)) {
    names(data) <- sub("^ *rate(?=$|_)", "incidence", names(data), ignore.case = TRUE, perl = TRUE)
  }
  table <- check_table(
    data, paste("The table of event", quoted(name)), event_columns[1], event_columns[-1],
    interpolation = interpolation
  )
  new_input(list(name = name, data = table, weights = "population"), c("hia_event", "hia_disease"))
}

event_columns <- c(incidence = "rate", fatal_fraction = "proportion", disability_years = "nonnegative")

# Of a filled disease.
is_event <- function(disease) !is.null(disease[["disability_years"]])

# The years of disability that a filled disease's events bring for each person-year, by stratum.
event_disability <- function(disease) {
  if (is_event(disease)) as.vector(disease$incidence * disease$disability_years) else 0
}
