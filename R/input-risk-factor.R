#' Describe a categorical risk factor
#'
#' @param name A string. `"death"` and `"disability"` are reserved.
#' @param prevalence A data frame (see [hia_tables]) with the columns `age`, `sex`, `level` and `prevalence`, the
#'   proportion in that level. The proportions must add up to 1; a sum within 0.02 of it is rescaled. The levels are
#'   ordered as the factor `level` is, else as they first appear.
#' @param transitions How people change level from one year to the next: `"net"` for the least movement that keeps the
#'   prevalence by age as it is, `"zero"` for none, or a data frame with the columns `age`, `sex`, `from`, `to` and
#'   `probability`. A move that is left out does not happen, and a probability of staying that is left out is the
#'   remainder. A probability holds as given at every age of its band.
#' @inheritParams hia_population
#' @return An object of the classes `hia_categorical` and `hia_risk_factor`, with the methods in [hia_inputs].
#' @examples
#' shares <- data.frame(level = c("never", "current", "former"), prevalence = c(0.5, 0.2, 0.3))
#' hia_categorical(
#'   "smoking", shares, transitions = data.frame(from = "current", to = "former", probability = 0.04)
#' )
#' @export
hia_categorical <- function(name, prevalence, transitions = "net", interpolation = "smooth") {
  check_required()
  new_input(level_fields(name, prevalence, transitions, interpolation), c("hia_categorical", "hia_risk_factor"))
}

factor_label <- function(table, name) paste("The", table, "table of risk factor", quoted(name))

level_fields <- function(name, prevalence, transitions, interpolation) {
  name <- check_input_name(name)
  prevalence <- check_prevalence(prevalence, factor_label("prevalence", name), interpolation)
  levels <- levels(prevalence$level)
  transitions <- check_transitions(transitions, factor_label("transitions", name), levels)
  list(name = name, levels = levels, prevalence = prevalence, transitions = transitions)
}

#' Describe a risk factor with a level in which duration matters
#'
#' A categorical risk factor in which the relative risks of one level depend on the years spent in it, as those of
#' former smokers do. See [hia_rr()] for those risks.
#'
#' @inheritParams hia_categorical
#' @param duration_level A string: the level in which duration matters.
#' @param durations A data frame with the columns `age`, `sex`, `duration` (whole years from 0) and `prevalence`, the
#'   proportion of those in the level who have that duration. The proportions must add up to 1 wherever the level has
#'   people. A duration that is left out has none.
#' @return An object of the classes `hia_compound` and `hia_risk_factor`, with the methods in [hia_inputs].
#' @examples
#' shares <- data.frame(level = c("never", "current", "former"), prevalence = c(0.5, 0.2, 0.3))
#' hia_compound("smoking", shares, "former", data.frame(duration = 0:19, prevalence = 0.05))
#' @export
hia_compound <- function(name, prevalence, duration_level, durations, transitions = "net", interpolation = "smooth") {
  check_required()
  fields <- level_fields(name, prevalence, transitions, interpolation)
  fields$duration_level <- check_choice(duration_level, fields$levels)
  fields$durations <- check_durations(durations, factor_label("durations", name))
  new_input(fields, c("hia_compound", "hia_risk_factor"))
}

#' Describe a continuous risk factor
#'
#' As in DYNAMO-HIA, a skewed factor changes in proportion to its distance from its lowest value. A `trend` or a table
#' of drifts therefore moves the mean by what it says in the first year, and compounds after that: 0.2 a year can add
#' up to 13 in 40 years. Without `skewness`, the changes simply add up.
#'
#' @inheritParams hia_categorical
#' @param distribution A data frame (see [hia_tables]) with the columns `age`, `sex`, `mean`, `sd` and, optionally,
#'   `skewness`. The distribution is normal where the skewness is zero and a shifted lognormal where it is positive.
#' @param reference A number: the value at which relative risks are 1.
#' @param drift How a person's value changes from one year to the next: `"net"` to keep the distribution by age as it
#'   is, `"zero"` for no change, or a data frame with the columns `age`, `sex` and `drift`, the change in a year.
#' @param cutoffs `NULL`, or increasing numbers that divide the values into the classes in which results are reported.
#' @param trend A number that is added to the net drift each year.
#' @return An object of the classes `hia_continuous` and `hia_risk_factor`, with the methods in [hia_inputs].
#' @examples
#' bmi <- data.frame(age = c("0-19", "20-49", "50+"), mean = c(19, 26, 28), sd = c(3, 4.5, 4.5))
#' hia_continuous("bmi", bmi, reference = 22, cutoffs = c(25, 30))
#' @export
hia_continuous <- function(name, distribution, reference, drift = "net", cutoffs = NULL, trend = 0,
                           interpolation = "smooth") {
  check_required()
  name <- check_input_name(name)
  fields <- list(
    name = name,
    distribution = check_distribution(distribution, factor_label("distribution", name), interpolation),
    reference = check_number(reference),
    drift = check_drift(drift, factor_label("drift", name)),
    cutoffs = check_cutoffs(cutoffs),
    trend = check_number(trend)
  )
  if (trend != 0 && !identical(drift, "net")) {
    abort("`trend` is added to the net drift, so it needs drift = \"net\". Otherwise put it in a table of drifts.")
  }
  new_input(fields, c("hia_continuous", "hia_risk_factor"))
}

check_cutoffs <- function(cutoffs) {
  if (length(cutoffs) == 0) return(NULL)
  if (!is.numeric(cutoffs) || !all(is.finite(cutoffs)) || is.unsorted(cutoffs, strictly = TRUE)) {
    refuse_argument("cutoffs", "finite numbers in increasing order", cutoffs)
  }
  as.numeric(cutoffs)
}

risk_factor_grid <- function(factor, grid) {
  if (inherits(factor, "hia_continuous")) {
    return(c(
      list(kind = "continuous"), fill_distribution(factor$distribution, grid),
      list(reference = factor$reference, drift = fill_drift(factor$drift, grid)), factor[c("trend", "cutoffs")]
    ))
  }
  filled <- list(
    kind = if (inherits(factor, "hia_compound")) "compound" else "categorical",
    levels = factor$levels,
    prevalence = fill_prevalence(factor$prevalence, factor$levels, grid),
    transitions = fill_transitions(factor$transitions, factor$levels, grid)
  )
  if (filled$kind == "categorical") return(filled)
  in_level <- filled$prevalence[, , match(factor$duration_level, factor$levels)]
  c(filled, list(duration_level = factor$duration_level, durations = fill_durations(factor$durations, in_level, grid)))
}
