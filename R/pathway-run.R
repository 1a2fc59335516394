#' Simulate patients' pathways
#'
#' Follows each patient through the model's states in continuous time, once for the reference and once for each
#' scenario. Event times come from the exact inverse of each cumulative hazard, so there is no time step.
#'
#' A patient's k-th visit to a state has the same random numbers in every scenario, and so has the uptake of
#' treatments with the same name. Results depend neither on `threads` nor on which other scenarios run.
#'
#' @param model A model from [pathway_model()] or [pathway_fit()].
#' @param patients A data frame, typed as a closed cohort or made by [pathway_patients()], with columns
#'   * `age` (exact, in years), `sex` and `state`, all on entry. The clock of that state starts at 0.
#'   * `time`, optional: the time of entry, in years from the start of the run; 0 by default. Those who would enter
#'     at `years` or later are left out.
#'   * `n`, optional: the number of patients to simulate from this row; 1 by default.
#'   * `case_weight`, optional: the number of people that each of them stands for; 1 by default.
#'   * `id`, optional, and not with `n`: the patient's name in the event histories. By default they are numbered.
#' @param scenarios A named list. Each element is a list of treatments from [pathway_treatment()], with at most one
#'   [pathway_prevention()]. The reference has no treatments, unless an element named `"reference"` gives it some,
#'   such as today's care. Other scenarios do not inherit those.
#' @param years A number: the length of the run, at most 200, or `Inf` to follow everyone until death.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @param threads A whole number: how many threads to use.
#' @param uptake `"drawn"` decides for each visit whether a treatment is taken. `"expected"` multiplies everyone's
#'   hazard by `1 + uptake * (hazard_ratio - 1)`. That shortcut ignores that the untreated leave sooner, so it
#'   overstates the risk over periods in which many leave.
#' @param summary_only `TRUE` keeps no event histories, so memory does not grow with the number of patients. Only
#'   `as.data.frame()` and [pathway_cox()] need the histories.
#' @param x,object A result of `pathway_run()`.
#' @param row.names,optional,... Not used.
#' @return A `pathway_result`, for the tables in [pathway_occupancy()], [hia_impact()][hia_impact.pathway_result()],
#'   [pathway_cox()] and [plot()][plot.pathway_result()].
#'
#'   `as.data.frame()` gives the event histories, one row for each visit: `scenario`, `id`, `from`, `to` (`NA` when
#'   censored), and `start` and `stop` in years from the start of the run; also `case_weight` if any differs from 1. A
#'   patient who enters in a death state has one row of no length, from that state to itself.
#'
#'   `summary()` gives a data frame of `scenario`, `patients`, `life_years`, `life_years_per_patient` and `deaths`.
#' @references A Novel Chronic Disease Policy Model (2010), \doi{10.48550/arXiv.1009.0405}.
#' @examples
#' chd <- pathway_example()
#' result <- pathway_run(chd$model, chd$patients, chd$scenarios["statins"], seed = 1)
#' result
#' head(as.data.frame(result))
#' @export
pathway_run <- function(model, patients, scenarios = list(), years = Inf, seed = NULL, threads = 2,
                        uptake = "drawn", summary_only = FALSE) {
  check_required()
  model <- pathway_check_model(model)
  if (!identical(years, Inf)) years <- check_number(years, 0, 200)
  if (years == 0) abort("`years` must be above 0. Use Inf to follow everyone until death.")
  threads <- check_threads(threads)
  uptake <- check_choice(uptake, c("drawn", "expected"))
  summary_only <- check_flag(summary_only)
  patients <- pathway_check_patients(patients, model, years)
  scenarios <- pathway_check_scenarios(scenarios, model)
  pathway_check_paths(model, patients, scenarios, years)
  seed <- resolve_seed(seed)

  study <- pathway_study(model, patients, scenarios, years)
  study[c("expected_uptake", "histories")] <- list(uptake == "expected", !summary_only)
  if (!summary_only) pathway_check_history_size(study, seed, threads)
  run <- pathway_simulate(study, seed, threads, progress_reporter("Following patients"))
  new_object(list(
    model = model, scenarios = scenarios, years = years, seed = seed, uptake = uptake, states = study$states,
    sample = matrix(run$sample, 2, 3, byrow = TRUE, list(pathway_sexes, c("n", "weight", "squares"))),
    patients = if (!summary_only) patients,
    case_ratios = if (!summary_only) lapply(study$scenarios, `[[`, "case_ratios"),
    outcomes = stats::setNames(run$outcomes, names(scenarios))
  ), "pathway_result")
}

pathway_simulate <- function(study, seed, threads, progress) {
  run <- pathway_run_kernel(study, seed, threads, progress)
  if (is.list(run)) return(run)
  abort(
    "The run could never end: a patient stayed in ", quoted(study$states$state[run]), " for ever, or was ",
    "still in a loop through it after 100,000 visits. Check that its hazards are per year and lead on to a death ",
    "state, or give fewer `years`."
  )
}

# A pilot of evenly spaced patients tells how many rows the histories will have.
pathway_check_history_size <- function(study, seed, threads) {
  ends <- cumsum(study$patients$n)
  total <- ends[length(ends)]
  size <- min(200, ceiling(total / 50))
  rows <- findInterval((seq_len(size) - 0.5) / size * total, ends) + 1
  study$patients <- lapply(study$patients, `[`, rows)
  study$patients$n[] <- 1
  for (i in seq_along(study$scenarios)) study$scenarios[[i]]$case_ratios <- numeric()
  pilot <- pathway_simulate(study, seed, threads, function(done) NULL)
  visits <- sum(vapply(pilot$outcomes, function(outcome) length(outcome$histories$patient), 0))
  check_memory(64 * visits / size * total, "Keeping the event histories", "Use summary_only = TRUE or fewer patients")
}

pathway_check_result <- function(result) check_object(result, "pathway_result", "pathway_run()", "result")

pathway_check_histories <- function(result) {
  if (is.null(result$patients)) {
    abort("This result keeps no event histories. Run pathway_run() again with summary_only = FALSE.")
  }
}

# The row of `patients` that each simulated patient comes from.
pathway_patient_rows <- function(result) rep(seq_len(nrow(result$patients)), result$patients$n)

#' @rdname pathway_run
#' @export
as.data.frame.pathway_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x <- pathway_check_result(x)
  pathway_check_histories(x)
  histories <- lapply(x$outcomes, `[[`, "histories")
  column <- function(name) {
    if (length(histories) == 1) histories[[1]][[name]] else unlist(lapply(histories, `[[`, name), use.names = FALSE)
  }
  patient <- column("patient")
  table <- list(
    scenario = rep(names(histories), vapply(histories, function(history) length(history$patient), 0)),
    id = if (is.null(x$patients[["id"]])) patient else x$patients$id[patient],
    from = x$states$state[column("from")], to = x$states$state[column("to")],
    start = column("start"), stop = column("stop")
  )
  if (any(x$patients$weight != 1, lengths(x$case_ratios) > 0)) {
    rows <- pathway_patient_rows(x)
    weights <- function(history, ratios) {
      (x$patients$weight * if (length(ratios) > 0) ratios else 1)[rows[history$patient]]
    }
    table$case_weight <- unlist(Map(weights, histories, x$case_ratios), use.names = FALSE)
  }
  list2DF(table)
}

#' @rdname pathway_run
#' @export
summary.pathway_result <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  totals <- pathway_occupancy(object, by = NULL)
  total <- function(values) as.vector(rowsum(values, totals$scenario, reorder = FALSE))
  patients <- sum(object$sample[, "weight"])
  life_years <- total(totals$person_years)
  data.frame(
    scenario = names(object$outcomes), patients = patients, life_years = life_years,
    life_years_per_patient = life_years / patients,
    deaths = total(totals$entries * (totals$state %in% object$states$state[object$states$dead]))
  )
}

#' @rdname pathway_run
#' @export
print.pathway_result <- function(x, ...) {
  x <- open_object(x)
  cat(
    "Pathways of ", format(sum(x$sample[, "n"]), big.mark = ",", scientific = FALSE), " simulated patients, followed ",
    if (is.finite(x$years)) paste("for", x$years, "years") else "until death",
    if (is.null(x$patients)) " (summaries only)", "\n",
    sep = ""
  )
  print(summary(x), row.names = FALSE, digits = 4)
  invisible(x)
}
