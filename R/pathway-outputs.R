#' Tables from a pathway run
#'
#' All of these work in summary-only mode too, and count each patient by their weight.
#'
#' @param result A result from [pathway_run()].
#' @param by A character vector: `"year"` or `"age"`, with or without `"sex"`; `NULL` for totals over the run. Years
#'   are counted from 0, the first year of the run. Year 200 and age 200 also hold all that comes later.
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
  dead <- which(result$states$dead)
  pathway_stack(view, function(outcome, scenario) {
    sums <- outcome$occupancy[[view$axis]]
    deaths <- sums["entries", , dead, , drop = FALSE]
    sums["persons", , dead, ] <- apply(deaths, 3:4, function(x) c(0, cumsum(x))[seq_along(x)])
    table <- pathway_cells(sums, view, seq_along(result$states$state), list(state = result$states$state))
    table[setdiff(names(table), c("ever", if (view$axis == "run") "persons"))]
  })
}

#' @rdname pathway_occupancy
#' @export
pathway_visits <- function(result, by = NULL) {
  check_required()
  table <- pathway_state_cells(pathway_view(result, by), dead = FALSE)
  pathway_select(table, c(state = "state", visits = "entries", patients = "ever"))
}

#' @rdname pathway_occupancy
#' @export
pathway_prevalence <- function(result, by = "age") {
  check_required()
  view <- pathway_view(result, by)
  table <- pathway_state_cells(view, dead = FALSE)
  alive <- rep(pathway_living_cells(view)$ever, each = sum(!result$states$dead))
  table$prevalence <- table$ever / alive
  pathway_select(table[alive > 0, ], c(state = "state", prevalence = "prevalence"))
}

#' @rdname pathway_occupancy
#' @export
pathway_deaths <- function(result, by = NULL) {
  check_required()
  pathway_select(pathway_state_cells(pathway_view(result, by), dead = TRUE), c(cause = "state", deaths = "entries"))
}

#' @rdname pathway_occupancy
#' @export
pathway_life_years <- function(result, by = NULL) {
  check_required()
  pathway_select(pathway_living_cells(pathway_view(result, by)), c(life_years = "person_years"))
}

#' @rdname pathway_occupancy
#' @export
pathway_treated <- function(result, by = NULL) {
  check_required()
  view <- pathway_view(result, by, c("year", "sex"))
  table <- pathway_stack(view, function(outcome, scenario) {
    treatments <- vapply(pathway_treatments(result$scenarios[[scenario]]), `[[`, "", "name")
    rows <- nrow(result$states) + 1 + seq_along(treatments)
    pathway_cells(outcome$occupancy$year, view, rows, list(treatment = unname(treatments)))
  })
  pathway_select(table, c(treatment = "treatment", starts = "entries", person_years = "person_years"))
}

#' @rdname pathway_occupancy
#' @export
pathway_stays <- function(result, by = NULL) {
  check_required()
  view <- pathway_view(result, by, "sex")
  table <- pathway_state_cells(view, dead = FALSE)
  table <- table[table$entries > 0 & table$state %in% result$model$states, ]
  lengths <- vapply(seq_len(nrow(table)), function(i) {
    sexes <- match(table[["sex"]][i] %||% pathway_sexes, pathway_sexes)
    stays <- result$outcomes[[table$scenario[i]]]$stays[, , match(table$state[i], result$states$state), sexes]
    counts <- matrix(rowSums(matrix(stays, ncol = length(sexes))), nrow = 2)
    c(sum(counts[2, ]), pathway_stay_quantiles(counts[1, ], counts[2, ], c(0.05, 0.25, 0.5, 0.75, 0.95)))
  }, c(censored = 0, q05 = 0, q25 = 0, median = 0, q75 = 0, q95 = 0))
  table <- data.frame(table, mean = table$person_years / table$entries, t(lengths))
  columns <- c("state", visits = "entries", "censored", "mean", rownames(lengths)[-1])
  pathway_select(table, stats::setNames(columns, replace(columns, 2, "visits")))
}

# Quantiles of the life-table estimate, in which the censored are at risk for half of their bin.
pathway_stay_quantiles <- function(ended, censored, probs) {
  at_risk <- rev(cumsum(rev(ended + censored))) - censored / 2
  left <- c(0, 1 - cumprod(1 - ifelse(ended > 0, ended / at_risk, 0)))
  breaks <- pathway_stay_breaks()
  bin <- findInterval(probs, left, left.open = TRUE)
  breaks[bin] + (breaks[bin + 1] - breaks[bin]) * (probs - left[bin]) / (left[bin + 1] - left[bin])
}

# How a table is cut: the axis, its bins (from 1) and the sexes that are kept apart.
pathway_view <- function(result, by, allowed = c("year", "sex", "age")) {
  result <- pathway_check_result(result)
  by <- check_choice(by, allowed, several = TRUE)
  axis <- c(intersect(by, c("year", "age")), "run")
  if (length(axis) > 2) abort("`by` can hold \"year\" or \"age\", but not both. Ask for two tables.")
  list(
    result = result, by = by, axis = axis[1], bins = pathway_used_bins(result, axis[1]),
    sexes = if ("sex" %in% by) which(result$sample[, "n"] > 0)
  )
}

# One bin beyond the last death shows where everyone ended.
pathway_used_bins <- function(result, axis) {
  if (axis == "run") return(1)
  used <- Reduce(`|`, lapply(result$outcomes, function(outcome) {
    rowSums(outcome$occupancy[[axis]]["ever", , nrow(result$states) + 1, ] != 0) > 0
  }))
  last <- min(max(which(used)) + 1, length(used))
  if (axis == "age") return(min(which(used)):last)
  seq_len(if (is.finite(result$years)) floor(result$years) + 1 else last)
}

pathway_stack <- function(view, table_of) {
  outcomes <- view$result$outcomes
  tables <- Map(table_of, outcomes, names(outcomes))
  data.table::setDF(data.table::rbindlist(tables, idcol = "scenario"))[]
}

# `rows` of an array measure x bin x row x sex, as a table with the `by` columns, the rows' `labels` and the measures.
pathway_cells <- function(sums, view, rows, labels = list()) {
  sums <- aperm(sums[, , rows, , drop = FALSE], c(3, 1, 4, 2))
  measures <- dimnames(sums)[[2]]
  # A matrix that adds up the sexes, or the bins, that the view does not keep apart.
  keep <- function(kept, n) if (is.null(kept)) matrix(1, n) else diag(n)[, kept, drop = FALSE]
  bins <- keep(if (view$axis != "run") view$bins, dim(sums)[4])
  sexes <- keep(view$sexes, 2)
  values <- matrix(sums, length(rows) * length(measures), nrow(bins) * 2) %*% kronecker(bins, sexes)
  values <- aperm(array(values, c(length(rows), length(measures), ncol(values))), c(1, 3, 2))
  at <- expand.grid(row = seq_along(rows), sex = view$sexes %||% 1, bin = view$bins)
  keys <- list(year = as.integer(at$bin - 1), age = as.integer(at$bin - 1), sex = pathway_sexes[at$sex])
  values <- lapply(stats::setNames(seq_along(measures), measures), function(i) as.vector(values[, , i]))
  list2DF(c(keys[view$by], lapply(labels, `[`, at$row), values))
}

pathway_state_cells <- function(view, dead) {
  states <- view$result$states
  rows <- which(states$dead == dead)
  pathway_stack(view, function(outcome, scenario) {
    pathway_cells(outcome$occupancy[[view$axis]], view, rows, list(state = states$state[rows]))
  })
}

pathway_living_cells <- function(view) {
  pathway_stack(view, function(outcome, scenario) {
    pathway_cells(outcome$occupancy[[view$axis]], view, nrow(view$result$states) + 1)
  })
}

# The key columns and `columns`, under the names of the latter.
pathway_select <- function(table, columns) {
  keys <- intersect(names(table), c("scenario", "year", "sex", "age"))
  list2DF(stats::setNames(as.list(table)[c(keys, columns)], c(keys, names(columns))))
}
