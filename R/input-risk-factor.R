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
  fields <- level_fields(name, prevalence, transitions, interpolation)
  new_input(fields, c("hia_categorical", "hia_risk_factor"))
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
#' up to 13 in 40 years. Without `skewness`, the changes simply add up. So they do where a skewed factor has under a
#' tenth of its largest `sd` at some age, as in childhood: people then keep their rank, and a shift keeps its size.
#'
#' @section Tracking:
#' By default those who are highly exposed stay so for life. A case or death that a policy averts is then that of
#' someone who remains at high risk, and who may well fall ill a few years later.
#'
#' `tracking` is the correlation between a person's normal scores in two successive years. For a correlation `r` between
#' measurements `t` years apart, give `r^(1 / t)`. With 0, everyone's rank is drawn anew each year. A proportional
#' multistate life table assumes that, and so finds larger gains from a temporary change. Each age keeps its
#' distribution, and what a policy has added stays added. Below 1, a run needs a larger `n` for the same precision.
#'
#' @section Survey records:
#' Physical activity and alcohol have a spike at zero and a long tail. Give them as records: a row for each respondent,
#' with `age`, `sex`, `value` and, optionally, the survey `weight`. Records with the same `age` and `sex` make a cell,
#' so put the ages in bands first, as with `cut(age, c(18, 35, 50, 65, Inf), right = FALSE)`. A cell's distribution
#' holds as given at each of its ages, whatever the `interpolation`. Ages below the survey's get that of its youngest,
#' with a warning if a relative risk acts there.
#'
#' A warning names the cells with under 20 effective records, by Kish's formula. Weights that are whole multiples of the
#' smallest are read as numbers of identical records, and weights that add up to 1 in each cell as shares. The survey's
#' sampling error is not part of an uncertainty analysis. A policy's records stay as they are when the model's table is
#' drawn.
#'
#' The records are not kept. Each cell keeps up to 200 values with their shares; where it has more, neighbours are
#' merged at their mean. A value that over 1.6% of a cell share always stays as it is. `as.data.frame()` gives that
#' table, and the constructor takes it back.
#'
#' Under `drift = "net"`, people keep their rank among the survivors as they age, and have the value of that rank. What
#' a policy or `trend` has added stays added. If no record is negative, ageing and trends take nobody below zero; give a
#' policy's negative `shift` a `floor` of 0 to the same end.
#'
#' @inheritParams hia_categorical
#' @param distribution A data frame (see [hia_tables]) with the columns `age`, `sex`, `mean`, `sd` and, optionally,
#'   `skewness`. The distribution is normal where the skewness is zero and a shifted lognormal where it is positive.
#'   Or survey records, with the columns `age`, `sex`, `value` and, optionally, `weight`.
#' @param reference A number: the value at which relative risks are 1.
#' @param drift How a person's value changes from one year to the next: `"net"` to keep the distribution by age as it
#'   is, `"zero"` for no change, or a data frame with the columns `age`, `sex` and `drift`, the change in a year.
#' @param cutoffs `NULL`, or increasing numbers that divide the values into the classes in which results are reported.
#' @param trend A number that is added to the net drift each year.
#' @param tracking A number from 0 to 1: how far people keep their rank from one year to the next.
#' @return An object of the classes `hia_continuous` and `hia_risk_factor`, with the methods in [hia_inputs].
#' @examples
#' bmi <- data.frame(age = c("0-19", "20-49", "50+"), mean = c(19, 26, 28), sd = c(3, 4.5, 4.5))
#' hia_continuous("bmi", bmi, reference = 22, cutoffs = c(25, 30))
#'
#' survey <- data.frame(
#'   age = c("0-49", "50+"), value = pmax(rnorm(400, 2, 6), 0), weight = runif(400, 1, 3)
#' )
#' hia_continuous("walking", survey, reference = 0)
#' @export
hia_continuous <- function(name, distribution, reference, drift = "net", cutoffs = NULL, trend = 0,
                           interpolation = "smooth", tracking = 1) {
  check_required()
  name <- check_input_name(name)
  fields <- list(
    name = name,
    distribution = check_continuous(distribution, factor_label("distribution", name), interpolation),
    reference = check_number(reference),
    drift = check_drift(drift, factor_label("drift", name)),
    cutoffs = check_cutoffs(cutoffs),
    trend = check_number(trend)
  )
  if (trend != 0 && !identical(drift, "net")) {
    abort("`trend` is added to the net drift, so it needs drift = \"net\". Otherwise put it in a table of drifts.")
  }
  if (check_number(tracking, 0, 1) < 1) {
    fields$tracking <- as.numeric(tracking)
    if (!identical(drift, "net")) {
      abort("`tracking` moves people within the distribution of their age, so it needs drift = \"net\".")
    }
  }
  new_input(fields, c("hia_continuous", "hia_risk_factor"))
}

# The distribution of a continuous factor, in a model or a `policy`: survey records, or means and spreads.
check_continuous <- function(data, label, interpolation = "smooth", policy = FALSE) {
  check_choice(interpolation, c("smooth", "step"))
  if (are_records(data, label)) {
    return(check_records(data, label, policy))
  }
  check_distribution(data, label, interpolation, policy)
}

fill_continuous <- function(table, grid) {
  if (is_records_table(table)) fill_records(table, grid) else fill_distribution(table, grid)
}

check_cutoffs <- function(cutoffs) {
  if (length(cutoffs) == 0) {
    return(NULL)
  }
  finite <- is.numeric(cutoffs) && all(is.finite(cutoffs))
  if (!finite || is.unsorted(cutoffs, strictly = TRUE)) {
    refuse_argument("cutoffs", "finite numbers in increasing order", cutoffs)
  }
  as.numeric(cutoffs)
}

risk_factor_grid <- function(factor, grid) {
  if (inherits(factor, "hia_continuous")) continuous_grid(factor, grid) else levels_grid(factor, grid)
}

continuous_grid <- function(factor, grid) {
  distribution <- fill_continuous(factor$distribution, grid)
  change <- list(
    reference = factor$reference,
    drift = fill_drift(factor$drift, grid),
    trend = factor$trend,
    cutoffs = factor$cutoffs
  )
  change$tracking <- factor$tracking
  c(kind = "continuous", distribution, change)
}

levels_grid <- function(factor, grid) {
  filled <- list(
    kind = "categorical",
    levels = factor$levels,
    prevalence = fill_prevalence(factor$prevalence, factor$levels, grid),
    transitions = fill_transitions(factor$transitions, factor$levels, grid)
  )
  if (!inherits(factor, "hia_compound")) {
    return(filled)
  }
  level <- match(factor$duration_level, factor$levels)
  filled$kind <- "compound"
  filled$duration_level <- factor$duration_level
  filled$durations <- fill_durations(factor$durations, filled$prevalence[, , level], grid)
  filled
}
