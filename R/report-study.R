# What a report is about, gathered from a result or an uncertainty analysis.
#
#   result, uncertainty   either may be NULL: draws saved by release 1 have no run
#   basis                 what the intervals stand for: "draws", "simulation" (its Monte Carlo error alone) or "none"
#   scope                 see report_scope()
#   gains                 see study_gains()
#   group_gains           see gains_per_group()
#   inequality            see study_inequality()
#   valued                see valued_gains()
#   economics             NULL without a valuation

report_study <- function(x, valuation = NULL, horizon = NULL, level = 0.95) {
  if (!inherits(x, c("hia_result", "hia_uncertainty", "popmod_result", "pathway_result"))) {
    refuse_argument("x", "the result of hia_run(), hia_uncertainty(), popmod_run() or pathway_run()", x)
  }
  interval_ends(level)
  if (!is.null(valuation)) {
    valuation <- check_object(valuation, "hia_valuation", "hia_valuation()")
  }
  opened <- open_object(x)
  gather <- if (inherits(x, "hia_uncertainty")) study_of_draws else study_of_run
  study <- gather(opened, valuation, horizon)
  study$level <- level
  study$from_release_1 <- saved_format(x) == 1
  study$scope <- report_scope(study$result)
  study$gains <- study_gains(study)
  study$scenarios <- setdiff(study$gains$scenario[is_health(study$gains)], "reference")
  study$group_gains <- gains_per_group(study)
  study$inequality <- study_inequality(study)
  study$valued <- valued_gains(study)
  study
}

study_of_run <- function(result, valuation, horizon) {
  horizon <- horizon %||% "run"
  groups <- result_groups(result)
  list(
    result = result,
    uncertainty = NULL,
    horizon = horizon,
    basis = if (is_noisy(result, horizon, groups)) "simulation" else "none",
    groups = groups,
    economics = if (!is.null(valuation)) hia_economics(result, valuation, horizon)
  )
}

# A Monte Carlo standard error below this share of every gain would hardly show after rounding.
negligible_error <- 0.005

is_noisy <- function(result, horizon, groups) {
  impact <- hia_impact(result, by = if (!is.null(groups)) "group", horizon = horizon)
  any(impact$se > negligible_error * abs(impact$value) + 1e-9, na.rm = TRUE)
}

study_of_draws <- function(uncertainty, valuation, horizon) {
  given <- list(valuation = valuation, horizon = horizon)
  for (name in names(given)) {
    if (!is.null(given[[name]]) && !identical(given[[name]], uncertainty[[name]])) {
      abort(
        "These draws were made with another `", name, "`. Give it to hia_uncertainty(), and leave it out here.",
        where = list(argument = name)
      )
    }
  }
  groups <- uncertainty$stated$group[is_health(uncertainty$stated)]
  list(
    result = uncertainty[["result"]],
    uncertainty = uncertainty,
    horizon = uncertainty$horizon,
    basis = if (length(uncertainty$succeeded) > 1) "draws" else "none",
    groups = unique(groups[!is.na(groups)]),
    economics = if (!is.null(uncertainty$valuation)) hia_economics(uncertainty)
  )
}

# As hia_impact() gives them, with `lower` and `upper`, which are NA where there is no interval. A gain is `unclear` if
# it may as well be a loss. `by` is NULL, "year" or "group".
study_gains <- function(study, by = NULL) {
  gains <- if (is.null(study$uncertainty)) gains_of_run(study, by) else gains_of_draws(study, by)
  # Sums over a whole population leave rounding errors where nothing changes.
  noise <- 1e-11 * max(study$scope$people, 1000)
  for (column in c("value", "lower", "upper")) {
    gains[[column]][which(abs(gains[[column]]) < noise & is_health(gains))] <- 0
  }
  judged_gains(gains, study)
}

judged_gains <- function(gains, study) {
  has_interval <- study$basis != "none" & gains$upper > gains$lower
  gains$lower[!has_interval %in% TRUE] <- NA
  gains$upper[!has_interval %in% TRUE] <- NA
  gains$unclear <- may_be_either(gains, study)
  gains
}

gains_of_run <- function(study, by) {
  gains <- hia_impact(study$result, by = by, horizon = study$horizon)
  margin <- normal_margin(study$level) * gains$se
  gains$lower <- gains$value - margin
  gains$upper <- gains$value + margin
  gains
}

gains_of_draws <- function(study, by) {
  gains <- summary(study$uncertainty, study$level, by = by)
  gains$value <- gains$estimate
  gains
}

normal_margin <- function(level) stats::qnorm(interval_ends(level)[2])

# Where draws share one simulation, its error is not in their interval, and is added to it for this verdict.
may_be_either <- function(gains, study) {
  middle <- (gains$lower + gains$upper) / 2
  half_width <- (gains$upper - gains$lower) / 2
  if (omits_simulation_error(study) && !is.null(gains[["se"]])) {
    margin <- normal_margin(study$level) * gains$se
    half_width <- sqrt(half_width^2 + replace(margin, is.na(margin), 0)^2)
  }
  either <- abs(middle) <= half_width | middle * gains$value < 0
  either %in% TRUE
}

omits_simulation_error <- function(study) {
  draws <- study$uncertainty
  !is.null(draws) && !draws$monte_carlo && any(draws$stated$se > 0, na.rm = TRUE)
}

# The measures of hia_impact(), in a report's order. PopMod's healthy life years repeat its years free of disability.
health_titles <- c(
  life_years_gained = "Years of life gained",
  disability_free_years_gained = "Years free of disability gained",
  disease_free_years_gained = "Years free of the diseases gained",
  deaths_averted = "Deaths averted",
  cause_deaths_averted = "Deaths averted",
  cases_averted = "New cases averted"
)

is_health <- function(gains) gains$measure %in% names(health_titles)

gain_titles <- function(gains) {
  titles <- unname(health_titles[gains$measure])
  titles[is.na(titles)] <- measure_title(gains$measure[is.na(titles)])
  paste0(titles, ifelse(is.na(gains$disease), "", paste0(": ", gains$disease)))
}

of_measure <- function(gains, measure) gains[gains$measure == measure, ]

# The measure by which policies are compared: the first that any of them changes.
leading_measure <- function(study) {
  whole <- study$gains[is.na(study$gains$disease) & study$gains$value != 0, ]
  c(intersect(names(health_titles), whole$measure), "life_years_gained")[1]
}

# "95% range"
interval_name <- function(study) paste(label_percent(study$level), "range")

# Says what the intervals of a table or a figure stand for.
interval_note <- function(study, opening = "Below an estimate is its") {
  source <- switch(study$basis,
    draws = "from the uncertainty analysis",
    simulation = "from chance in the simulation alone, which says nothing of the uncertainty in the inputs"
  )
  if (!is.null(source)) {
    sprintf("%s %s %s.", opening, interval_name(study), source)
  }
}

# "over the 25 years from 2025 to 2049"
period_words <- function(study) {
  if (study$horizon == "lifetime") "over the remaining lives of those alive at the start" else study$scope$period
}

# The two things that a report needs of each kind of run ---------------------------------------------------------------

# A list of the `people` at the start, what they are called (`noun`) and the `period` in words. It may have the
# reference's `deaths`, and a sentence on its `outlook`.
report_scope <- function(result) UseMethod("report_scope")

#' @export
report_scope.default <- function(result) list(people = NULL, noun = "people", period = "over the years of the run")

# A list of
#   policies                                   markup for each scenario, by name
#   exposure, expectancy, reference, inputs    markup for those parts
#   assumptions, method                        sentences
#   sources                                    names in report_sources
#   settings                                   fields for the last section
report_account <- function(result, study) UseMethod("report_account")

#' @export
report_account.default <- function(result, study) list()
