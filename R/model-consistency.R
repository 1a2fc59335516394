#' Is the initial population one that the model would produce?
#'
#' The test of Kooiker and Boshuizen (2018) \doi{10.1371/journal.pone.0205225}. It compares the initial population
#' with a cohort that is followed from birth, or from the population's first age, under net transitions and the rates
#' of the starting year. Small gaps show that the start is consistent with the model. They do not show that either
#' is valid.
#'
#' With a continuous risk factor, or too many diseases for the exact engine, both sides are simulated with a fixed
#' seed. `vignette("methods")` compares the choices of `initial` in [hia_model()].
#'
#' @inheritParams hia_run
#' @return A list of class `hia_consistency` with two data frames. Rows are left out where either side has nobody
#'   with the disease.
#'   * `exposure`: `sex`, `age`, `disease`, `risk_factor`, `level`, and the share of that level among those with
#'     the disease, in `initial` and `cohort`.
#'   * `comorbidity`: `sex`, `age`, `disease`, `other`, and their comorbidity ratio, P(both) / (P(one) P(other)), in
#'     `initial` and `cohort`.
#'
#'   `summary()` gives the largest gaps at some `ages`, and `plot()` draws either table.
#' @examples
#' gaps <- hia_consistency(hia_example("smoking")$model)
#' gaps
#' plot(gaps, "comorbidity")
#' @export
hia_consistency <- function(model, threads = 2) {
  check_required()
  model <- check_object(model, "hia_model", "hia_model()")
  threads <- check_threads(threads)
  grid <- model$grid
  initial <- initial_associations(model, threads)
  cohort <- cohort_associations(model, threads)
  diseases <- as.character(names(grid$diseases))
  exposure <- both_sides(initial$level_share, cohort$level_share, level_table(grid), grid)
  comorbidity <- both_sides(initial$comorbidity, cohort$comorbidity, list(other = diseases), grid)
  once <- match(comorbidity$disease, diseases) < match(comorbidity$other, diseases)
  tables <- list(
    exposure = exposure,
    comorbidity = data.frame(comorbidity[once, ], row.names = NULL)
  )
  structure(tables, class = "hia_consistency", format = object_format)
}

# Two arrays [stratum, row of `labels`, disease] as one table, without the cells that either leaves undefined.
both_sides <- function(initial, cohort, labels, grid) {
  defined <- which(is.finite(initial + cohort))
  shape <- c(dim(grid$size), dim(initial)[-1])
  place <- arrayInd(defined, shape)
  diseases <- as.character(names(grid$diseases))
  data.frame(
    sex = grid$sexes[place[, 2]],
    age = grid$ages[place[, 1]],
    disease = diseases[place[, 4]],
    lapply(labels, `[`, place[, 3]),
    initial = initial[defined],
    cohort = cohort[defined]
  )
}

#' @rdname hia_consistency
#' @param x,object An object from `hia_consistency()`.
#' @param ages A numeric vector of the ages to look at.
#' @param ... Not used.
#' @export
summary.hia_consistency <- function(object, ages = c(50, 65, 75, 85), ...) {
  check_no_dots(...)
  object <- open_object(object)
  if (!is.numeric(ages)) {
    refuse_argument("ages", "a numeric vector", ages)
  }
  exposure <- object$exposure
  exposure$with <- sprintf("%s: %s", exposure$risk_factor, exposure$level)
  exposure$gap <- exposure$initial - exposure$cohort
  comorbidity <- object$comorbidity
  comorbidity$with <- comorbidity$other
  comorbidity$gap <- comorbidity$initial / comorbidity$cohort - 1
  rbind(
    largest_gaps(exposure, "level_share", ages, "risk_factor"),
    largest_gaps(comorbidity, "comorbidity_ratio", ages, "other")
  )
}

# The row with the largest gap at `ages`, for each disease and value of the column `partner`.
largest_gaps <- function(table, measure, ages, partner) {
  rows <- which(table$age %in% ages)
  rows <- rows[order(-abs(table$gap[rows]))]
  pairs <- table[rows, c("disease", partner)]
  rows <- sort(rows[!duplicated(pairs)])
  columns <- c("disease", "sex", "age", "with", "initial", "cohort", "gap")
  data.frame(
    measure = rep(measure, length(rows)),
    table[rows, columns],
    row.names = NULL
  )
}

#' @export
print.hia_consistency <- function(x, ...) {
  x <- open_object(x)
  present <- union(x$exposure$age, x$comorbidity$age)
  ages <- intersect(c(50, 65, 75, 85), present)
  if (length(ages) == 0) {
    ages <- utils::tail(sort(present), 1)
  }
  gaps <- summary(x, ages)
  fields <- list(
    Ages = listed(ages),
    `Level share` = largest_gap_words(gaps, "level_share", " points"),
    `Comorbidity ratio` = largest_gap_words(gaps, "comorbidity_ratio", "%")
  )
  print_fields("The initial population against a birth cohort: largest gaps", fields)
  invisible(x)
}

largest_gap_words <- function(gaps, measure, unit) {
  own <- gaps[gaps$measure == measure, ]
  worst <- own[which.max(abs(own$gap)), ]
  words <- sprintf(
    "%+.1f%s, for %s with %s (%s, %d)",
    100 * worst$gap, unit, worst$disease, worst$with, worst$sex, worst$age
  )
  listed(words)
}

#' @export
as.data.frame.hia_consistency <- function(x, ...) {
  x <- open_object(x)
  stacked <- data.table::rbindlist(unclass(x), fill = TRUE, idcol = "table")
  data.table::setDF(stacked)
}
