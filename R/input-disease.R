#' Describe a disease
#'
#' A disease is chronic unless its table gives a fatal fraction, a cured fraction or remission.
#'
#' @param name A string. `"death"` and `"disability"` are reserved.
#' @param data A data frame (see [hia_tables]) with the columns `age`, `sex` and:
#'   * `prevalence`: the proportion with the disease;
#'   * `incidence`: new cases per person-year among those without it;
#'   * either `excess_mortality`, the death rate of those with the disease minus that of those without it, or
#'     `median_survival`, in years;
#'   * optionally `fatal_fraction` (the proportion of new cases that die at once), `cured_fraction` (the proportion of
#'     new cases that have no excess mortality), `remission` (recoveries per person-year with the disease) and
#'     `disability_weight` (from 0 to 1). Each is zero if left out.
#'
#'   For a disease of one sex, give the other sex one row of zeros with the age `"0+"`.
#'
#'   A disability weight takes its share of the ability that a person has left. Divide a weight that is meant to be
#'   added to other disability, as in most multistate life tables, by that ability.
#' @inheritParams hia_population
#' @param weights A string: what weights the ages within a band. With `"population"`, every column keeps its mean over
#'   the population. With `"at_risk"`, incidence keeps its mean over those without the disease, and excess mortality,
#'   remission and the disability weight over those with it, so that each band keeps its numbers of cases and deaths.
#' @param attributable `FALSE` if the excess mortality is as observed in patients. The model then takes out what their
#'   exposures and other diseases explain. `TRUE` if the disease itself causes all of it, as with the case fatality of a
#'   multistate life table, which comes from deaths by cause.
#' @return An object of class `hia_disease`, with the methods in [hia_inputs].
#' @examples
#' hia_disease("diabetes", data.frame(
#'   age = c("0-39", "40-64", "65+"),
#'   prevalence = c(0.005, 0.06, 0.17),
#'   incidence = c(0.0004, 0.005, 0.01),
#'   excess_mortality = c(0.002, 0.005, 0.02)
#' ))
#' @export
hia_disease <- function(name, data, interpolation = "smooth", weights = "population", attributable = FALSE) {
  check_required()
  name <- check_input_name(name)
  check_choice(weights, c("population", "at_risk"))
  label <- paste("The table of disease", quoted(name))
  table <- check_table(data, label, disease_columns[1:2], disease_columns[-(1:2)], interpolation = interpolation)
  check_lethality(table)
  note_high_rate(table, "incidence")
  fields <- list(name = name, data = table, weights = weights)
  if (check_flag(attributable)) {
    fields$attributable <- TRUE
  }
  new_input(fields, "hia_disease")
}

lethality_columns <- c("excess_mortality", "median_survival")

check_lethality <- function(table) {
  given <- sum(lethality_columns %in% names(table))
  if (given != 1) {
    table_abort(
      table, " must have one of the columns `excess_mortality` and `median_survival`, but has ",
      if (given == 2) "both. Keep one." else "neither. Add one, or derive it with hia_reconcile().",
      column = "excess_mortality"
    )
  }
  occurs <- table$prevalence + table$incidence > 0
  bad <- which(table[["median_survival"]] == 0 & occurs)
  if (length(bad)) {
    table_abort(
      table, ": `median_survival` is 0", table_place(table, bad), ", where the disease occurs. Give a time above ",
      "zero, and use `fatal_fraction` for those who die at once.",
      column = "median_survival", rows = bad
    )
  }
}

disease_columns <- c(
  prevalence = "proportion", incidence = "rate", excess_mortality = "rate", median_survival = "nonnegative",
  fatal_fraction = "proportion", cured_fraction = "proportion", remission = "rate", disability_weight = "proportion"
)

# What a relative risk can act on besides a disease.
outcome_names <- c("death", "disability")

check_input_name <- function(name) {
  name <- enc2utf8(check_string(name))
  if (tolower(name) %in% outcome_names) {
    abort("The name ", quoted(name), " is reserved for relative risks on that outcome. Choose another name.")
  }
  name
}

disease_grid <- function(disease, grid) {
  table <- disease$data
  advice <- "If the disease does not occur in that sex, add a row for it with the age \"0+\" and zeros."
  rows <- grid_rows(table, grid, list(), advice)
  prevalence <- fill_or_zero(table, "prevalence", grid, rows = rows)
  unused <- if (is.null(table[["median_survival"]])) "median_survival" else "excess_mortality"
  at_risk <- if (disease$weights == "at_risk") {
    list(
      incidence = 1 - prevalence, excess_mortality = prevalence, remission = prevalence, disability_weight = prevalence
    )
  }
  columns <- c(names(disease_columns), if (inherits(disease, "hia_event")) "disability_years")
  filled <- lapply(stats::setNames(nm = columns), function(column) {
    if (column == "prevalence") return(prevalence)
    if (!is.null(at_risk[[column]])) grid$size <- (grid[["size"]] %||% 1) * at_risk[[column]]
    if (column != unused) fill_or_zero(table, column, grid, rows = rows)
  })
  filled$attributable <- disease$attributable
  filled
}
