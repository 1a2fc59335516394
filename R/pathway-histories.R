# What a result keeps of each patient, and what is worked out from that on request.
#
# The `histories` of an outcome hold only each visit's `to` and `stop`, and a column of `patients` may be one number
# that stands for all rows. pathway_unpacked() writes both out in full.

pathway_check_histories <- function(result) {
  if (is.null(result$patients)) {
    abort("This result keeps no event histories. Run pathway_run() again with summary_only = FALSE.")
  }
}

# Release 1 kept the histories in full.
#' @export
from_format_1.pathway_result <- function(x) {
  for (name in names(x$outcomes)) {
    x$outcomes[[name]]$histories <- x$outcomes[[name]]$histories[c("to", "stop")]
  }
  x
}

pathway_unpacked <- function(result, scenarios = names(result$outcomes)) {
  pathway_check_histories(result)
  for (name in scenarios) {
    result$outcomes[[name]]$histories <- pathway_histories(name, result)
  }
  result$patients <- pathway_full_patients(result$patients)
  result
}

# A scenario's visits: `patient`, `from`, `start`, `to` and `stop`.
pathway_histories <- function(scenario, result) {
  history <- pathway_kernel_history(scenario, result)
  c(pathway_unpack_kernel(history, result$patients, result$years), history[c("to", "stop")])
}

pathway_kernel_history <- function(scenario, result) {
  c(result$outcomes[[scenario]]$histories, list(dead = as.integer(result$states$dead)))
}

pathway_full_patients <- function(patients) {
  rows <- length(patients$age)
  short <- lengths(patients) < rows
  patients[short] <- lapply(patients[short], rep, rows)
  patients
}

# The row of `patients` that each simulated patient comes from.
pathway_patient_rows <- function(result) {
  rows <- seq_along(result$patients$age)
  if (all(result$patients$n == 1)) rows else rep(rows, rep_len(result$patients$n, length(rows)))
}

# Goes through the histories again, for the `tallies` named, by any covariates; or for the `courses` of treatment and
# the lives `spared` by prevention, which the run's random numbers give again.
pathway_retrace <- function(result, tallies = character(), by = character(), courses = FALSE) {
  pathway_check_histories(result)
  sorted <- pathway_sort_result(result, by)
  study <- pathway_study(result, pathway_result_cohort(result), sorted)
  study$recorded <- lapply(names(result$outcomes), pathway_kernel_history, result)
  study$tallies <- tallies
  study$courses <- courses
  pathway_simulate(study, result$seed, threads = 2L, sorted$subgroups)
}

pathway_result_cohort <- function(result) list(patients = result$patients, covariates = as.list(result$covariates))

pathway_sort_result <- function(result, by = character()) {
  tables <- pathway_category_tables(result$model, result$scenarios)
  matched <- pathway_matched_covariates(tables, names(result$covariates))
  pathway_sort_cohort(pathway_result_cohort(result), result$model$states, matched, by)
}

pathway_with_courses <- function(result) {
  retraced <- pathway_retrace(result, courses = TRUE)$outcomes
  for (name in names(retraced)) {
    result$outcomes[[name]][c("courses", "spared")] <- retraced[[name]][c("courses", "spared")]
  }
  result
}

#' @rdname pathway_run
#' @export
as.data.frame.pathway_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x <- pathway_check_result(x)
  pathway_check_histories(x)
  histories <- lapply(names(x$outcomes), pathway_histories, x)
  visits <- if (length(histories) == 1) histories[[1]] else bind_rows(histories)
  patients <- lapply(histories, `[[`, "patient")
  ids <- x$patients[["id"]]
  table <- list(
    scenario = rep(names(x$outcomes), lengths(patients)),
    id = if (is.null(ids)) visits$patient else ids[visits$patient],
    from = x$states$state[visits$from],
    to = x$states$state[visits$to],
    start = visits$start,
    stop = visits$stop
  )
  is_weighted <- any(x$patients$weight != 1, lengths(x$case_ratios) > 0)
  if (is_weighted) table$case_weight <- pathway_visit_weights(x, patients)
  list2DF(table)
}

# `patients` has, for each scenario, the patient of each visit.
pathway_visit_weights <- function(result, patients) {
  rows <- pathway_patient_rows(result)
  weights_in <- function(patient, ratios) {
    weights <- rep_len(result$patients$weight, length(result$patients$age))
    if (length(ratios) > 0) weights <- weights * ratios
    weights[rows[patient]]
  }
  unlist(Map(weights_in, patients, result$case_ratios), use.names = FALSE)
}
