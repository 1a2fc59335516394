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
  grid <- model$grid
  initial <- initial_associations(model, check_threads(threads))
  cohort <- cohort_associations(model, threads)
  diseases <- as.character(names(grid$diseases))
  compare <- function(what, labels, keep = function(place) TRUE) {
    place <- arrayInd(seq_along(initial[[what]]), c(dim(grid$size), dim(initial[[what]])[-1]))
    table <- data.frame(
      sex = grid$sexes[place[, 2]], age = grid$ages[place[, 1]], disease = diseases[place[, 4]],
      lapply(labels, `[`, place[, 3]), initial = as.vector(initial[[what]]), cohort = as.vector(cohort[[what]])
    )
    data.frame(table[keep(place) & is.finite(table$initial + table$cohort), ], row.names = NULL)
  }
  tables <- list(
    exposure = compare("level_share", level_table(grid)),
    comorbidity = compare("comorbidity", list(other = diseases), function(place) place[, 4] < place[, 3])
  )
  structure(tables, class = "hia_consistency", format = object_format)
}

#' @rdname hia_consistency
#' @param x,object An object from `hia_consistency()`.
#' @param ages A numeric vector of the ages to look at.
#' @param ... Not used.
#' @export
summary.hia_consistency <- function(object, ages = c(50, 65, 75, 85), ...) {
  check_no_dots(...)
  object <- open_object(object)
  if (!is.numeric(ages)) refuse_argument("ages", "a numeric vector", ages)
  largest <- function(table, gap, measure, with) {
    rows <- which(table$age %in% ages)
    rows <- rows[order(-abs(gap[rows]))]
    rows <- sort(rows[!duplicated(table[rows, c("disease", with[1])])])
    data.frame(
      measure = rep(measure, length(rows)), table[rows, c("disease", "sex", "age")],
      with = do.call(paste, c(unname(table[rows, with, drop = FALSE]), sep = ": ")),
      table[rows, c("initial", "cohort")], gap = gap[rows], row.names = NULL
    )
  }
  exposure <- object$exposure
  comorbidity <- object$comorbidity
  rbind(
    largest(exposure, exposure$initial - exposure$cohort, "level_share", c("risk_factor", "level")),
    largest(comorbidity, comorbidity$initial / comorbidity$cohort - 1, "comorbidity_ratio", "other")
  )
}

#' @export
print.hia_consistency <- function(x, ...) {
  x <- open_object(x)
  present <- unique(c(x$exposure$age, x$comorbidity$age))
  ages <- intersect(c(50, 65, 75, 85), present)
  if (length(ages) == 0) ages <- utils::tail(sort(present), 1)
  gaps <- summary(x, ages)
  largest <- function(measure, unit) {
    own <- gaps[gaps$measure == measure, ]
    own <- own[which.max(abs(own$gap)), ]
    listed(sprintf("%+.1f%s, for %s with %s (%s, %d)", 100 * own$gap, unit, own$disease, own$with, own$sex, own$age))
  }
  print_fields("The initial population against a birth cohort: largest gaps", list(
    Ages = listed(ages), `Level share` = largest("level_share", " points"),
    `Comorbidity ratio` = largest("comorbidity_ratio", "%")
  ))
  invisible(x)
}

#' @export
as.data.frame.hia_consistency <- function(x, ...) {
  x <- open_object(x)
  data.table::setDF(data.table::rbindlist(unclass(x), fill = TRUE, idcol = "table"))
}
