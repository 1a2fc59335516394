#' Tables from a pathway run
#'
#' All of these work in summary-only mode too, and count each patient by their weight.
#'
#' @param result A result from [pathway_run()].
#' @param by A character vector: `"year"` or `"age"`, with or without `"sex"` and any covariates of the patients; `NULL`
#'   for totals over the run. Years are counted from 0, the first year of the run. Year 200 and age 200 also hold all
#'   that comes later. A table by covariates is made from the event histories, unless the run was summary-only.
#'   So is every table of a large run without treatments or scenarios.
#' @return A data frame with `scenario`, the `by` columns and:
#'   * `pathway_occupancy()`: `state`; `persons`, who are in it at the start of the year or on that birthday (for a
#'     death state, who died before then); `person_years`; and `entries`, first states included. Without year or
#'     age there is no `persons`.
#'   * `pathway_visits()`: the living `state`, its `visits`, and the `patients` who made at least one.
#'   * `pathway_prevalence()`: the living `state` and its period `prevalence`: of those alive at some time in the
#'     period, the share who are in the state at some time in it. One patient can count in several states.
#'   * `pathway_deaths()`: `cause`, a death state, and `deaths`.
#'   * `pathway_life_years()`: `life_years`.
#'   * `pathway_treated()`: `treatment`, its `starts` (one for each visit in which it is taken), and `person_years`
#'     on it. It has no table by age.
#'   * `pathway_stays()`: the living `state`, its `visits`, how many of those were `censored`, and the length of a
#'     visit in years: `mean`, which counts censored visits up to the end of the run, and the quantiles `q05`, `q25`,
#'     `median`, `q75` and `q95`. These are Kaplan-Meier estimates from bins at most 3% wide, and `NA` where too few
#'     visits ended. It has no table by year or age.
#' @examples
#' chd <- pathway_example()
#' result <- pathway_run(
#'   chd$model, chd$patients, chd$scenarios["statins"], seed = 1, summary_only = TRUE
#' )
#' head(pathway_occupancy(result, by = "age"))
#' head(pathway_prevalence(result, by = "year"))
#' pathway_visits(result)
#' pathway_stays(result)
#' pathway_deaths(result, by = "sex")
#' pathway_life_years(result)
#' pathway_treated(result)
#' @export
pathway_occupancy <- function(result, by = "year") {
  check_required()
  view <- pathway_view(result, by)
  table <- pathway_occupancy_cells(view)
  pathway_select(table, view, c("state", if (view$axis != "run") "persons", "person_years", "entries"))
}

pathway_occupancy_cells <- function(view) {
  states <- view$result$states
  dead <- which(states$dead)
  before <- function(deaths) c(0, cumsum(deaths))[seq_along(deaths)]
  pathway_stack(view, function(outcome, scenario) {
    sums <- outcome$occupancy[[view$axis]]
    deaths <- sums["entries", , dead, , drop = FALSE]
    sums["persons", , dead, ] <- apply(deaths, 3:4, before)
    pathway_cells(sums, view, seq_along(states$state), list(state = states$state))
  })
}

#' @rdname pathway_occupancy
#' @export
pathway_visits <- function(result, by = NULL) {
  check_required()
  view <- pathway_view(result, by)
  table <- pathway_state_cells(view, dead = FALSE)
  pathway_select(table, view, c("state", visits = "entries", patients = "ever"))
}

#' @rdname pathway_occupancy
#' @export
pathway_prevalence <- function(result, by = "age") {
  check_required()
  view <- pathway_view(result, by)
  table <- pathway_state_cells(view, dead = FALSE)
  living_states <- sum(!view$result$states$dead)
  alive <- rep(pathway_living_cells(view)$ever, each = living_states)
  table$prevalence <- table$ever / alive
  pathway_select(table[alive > 0, ], view, c("state", "prevalence"))
}

#' @rdname pathway_occupancy
#' @export
pathway_deaths <- function(result, by = NULL) {
  check_required()
  view <- pathway_view(result, by)
  table <- pathway_state_cells(view, dead = TRUE)
  pathway_select(table, view, c(cause = "state", deaths = "entries"))
}

#' @rdname pathway_occupancy
#' @export
pathway_life_years <- function(result, by = NULL) {
  check_required()
  view <- pathway_view(result, by)
  table <- pathway_living_cells(view)
  pathway_select(table, view, c(life_years = "person_years"))
}

#' @rdname pathway_occupancy
#' @export
pathway_treated <- function(result, by = NULL) {
  check_required()
  view <- pathway_view(result, by, axes = "year", totals = "year")
  table <- pathway_stack(view, function(outcome, scenario) {
    treatments <- pathway_treatments(view$result$scenarios[[scenario]])
    names <- vapply(treatments, `[[`, "", "name", USE.NAMES = FALSE)
    rows <- pathway_living_row(view$result) + seq_along(names)
    pathway_cells(outcome$occupancy$year, view, rows, list(treatment = names))
  })
  pathway_select(table, view, c("treatment", starts = "entries", "person_years"))
}

#' @rdname pathway_occupancy
#' @export
pathway_stays <- function(result, by = NULL) {
  check_required()
  view <- pathway_view(result, by, axes = NULL, totals = c("run", "stays"))
  states <- view$result$states$state
  table <- pathway_state_cells(view, dead = FALSE)
  table <- table[table$entries > 0 & table$state %in% view$result$model$states, ]
  probs <- c(q05 = 0.05, q25 = 0.25, median = 0.5, q75 = 0.75, q95 = 0.95)
  describe <- function(row) {
    members <- view$members[, table$.group[row]] == 1
    stays <- view$outcomes[[table$scenario[row]]]$stays
    counts <- rowSums(stays[, , match(table$state[row], states), members, drop = FALSE], dims = 2)
    c(sum(counts["censored", ]), pathway_stay_quantiles(counts["ended", ], counts["censored", ], probs))
  }
  lengths <- vapply(seq_len(nrow(table)), describe, c(censored = 0, probs))
  table <- data.frame(table, mean = table$person_years / table$entries, t(lengths), check.names = FALSE)
  pathway_select(table, view, c("state", visits = "entries", "censored", "mean", names(probs)))
}

# Quantiles of the life-table estimate, in which the censored are at risk for half of their bin.
pathway_stay_quantiles <- function(ended, censored, probs) {
  at_risk <- rev(cumsum(rev(ended + censored))) - censored / 2
  leaving <- ifelse(ended > 0, ended / at_risk, 0)
  left <- c(0, 1 - cumprod(1 - leaving))
  breaks <- pathway_stay_breaks()
  bin <- findInterval(probs, left, left.open = TRUE)
  into_bin <- (probs - left[bin]) / (left[bin + 1] - left[bin])
  breaks[bin] + (breaks[bin + 1] - breaks[bin]) * into_bin
}
