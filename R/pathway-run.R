#' Simulate patients' pathways
#'
#' Follows each patient through the model's states in continuous time, once for the reference and once for each
#' scenario. Event times come from the exact inverse of each cumulative hazard, so there is no time step.
#'
#' A patient's k-th visit to a state has the same random numbers in every scenario, and so has the uptake of
#' treatments with the same name. Results depend neither on `threads` nor on which other scenarios run.
#'
#' @param model A model from [pathway_model()], [pathway_from_fits()] or [pathway_fit()].
#' @param patients A data frame, typed as a closed cohort or made by [pathway_patients()], with columns
#'   * `age` (exact, in years), `sex` and `state`, all on entry. The clock of that state starts at 0.
#'   * `time`, optional: the time of entry, in years from the start of the run; 0 by default. Those who would enter
#'     at `years` or later are left out.
#'   * `n`, optional: the number of patients to simulate from this row; 1 by default.
#'   * `case_weight`, optional: the number of people that each of them stands for; 1 by default.
#'   * `id`, optional, and not with `n`: the patient's name in the event histories. By default they are numbered.
#'   * The covariates of the model and of the treatments. Results, costs and utilities can go by these, and by any
#'     other column.
#' @param scenarios A named list. Each element is a list of treatments from [pathway_treatment()], with at most one
#'   [pathway_prevention()]. The reference has no treatments, unless an element named `"reference"` gives it some,
#'   such as today's care. Other scenarios do not inherit those.
#' @param years A number: the length of the run, at most 200, or `Inf` to follow everyone until death.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @param threads A whole number: how many threads to use.
#' @param uptake `"drawn"` decides for each visit whether a treatment is taken. `"expected"` multiplies everyone's
#'   hazard by `1 + uptake * (hazard_ratio - 1)`. That shortcut ignores that the untreated leave sooner, so it
#'   overstates the risk over periods in which many leave.
#' @param summary_only `TRUE` keeps no event histories, so memory does not grow with the number of patients. Results
#'   can then go only by the covariates that the run uses, up to 32 combinations of them. `as.data.frame()`,
#'   [pathway_cox()] and [pathway_survival()] need the histories.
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
#'   Every scenario counts the same people, so with a [pathway_prevention()] they include those whose case is averted.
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
  if (years == 0) {
    abort("`years` must be above 0. Use Inf to follow everyone until death.")
  }
  threads <- check_threads(threads)
  uptake <- check_choice(uptake, c("drawn", "expected"))
  summary_only <- check_flag(summary_only)
  keeping_warnings(pathway_follow(model, patients, scenarios, years, seed, threads, uptake, summary_only))
}

pathway_follow <- function(model, patients, scenarios, years, seed, threads, uptake, summary_only) {
  cohort <- pathway_check_patients(patients, model, years)
  run <- list(model = model, scenarios = pathway_check_scenarios(scenarios, model), years = years, uptake = uptake)
  sorted <- pathway_check_cohort(run, cohort, summary_only)
  run$case_ratios <- lapply(run$scenarios, pathway_case_ratios, cohort, years)
  seed <- resolve_seed(seed)

  study <- pathway_study(run, cohort, sorted)
  study$histories <- !summary_only
  if (study$histories) pathway_check_history_size(study, seed)
  if (pathway_tallies_can_wait(study)) study$tallies <- character()
  tallies <- pathway_simulate(study, seed, threads, sorted$subgroups)
  by_sex <- pathway_pool_subgroups(tallies)
  fields <- list(
    model = model, scenarios = run$scenarios, years = years, seed = seed, uptake = uptake, states = study$states,
    sample = by_sex$sample,
    patients = if (study$histories) cohort$patients,
    case_ratios = if (study$histories) run$case_ratios,
    outcomes = by_sex$outcomes
  )
  if (study$histories && length(cohort$covariates) > 0) fields$covariates <- cohort$covariates
  if (length(sorted$subgroups) > 1) fields$tallies <- tallies
  new_object(fields, "pathway_result")
}

# Checks the patients against the model and the treatments, and returns them sorted.
pathway_check_cohort <- function(run, cohort, summary_only) {
  given <- names(cohort$covariates)
  tables <- pathway_category_tables(run$model, run$scenarios)
  matched <- pathway_matched_covariates(tables, given)
  for (table in tables) pathway_check_unmatched(table, matched)
  variables <- pathway_term_variables(run$model$terms)
  used <- c(matched, pathway_find_covariates(variables, given))
  pathway_note_unused(cohort$covariates, used)
  by <- if (summary_only) pathway_tallied_covariates(cohort$covariates, used) else character()
  sorted <- pathway_sort_cohort(cohort, run$model$states, matched, by)
  pathway_check_categories(tables, sorted$strata)
  pathway_check_paths(run, cohort$patients, sorted)
  pathway_warn_unnamed(run$model$hazards, sorted$strata)
  pathway_warn_beyond_cox(run$model, run$years)
  sorted
}

# Tallying takes as long as simulating, and a table needs only a part of it, which the histories can give. That
# delay would not pay in a small run, nor where treatments or spared lives would have to be worked out again.
pathway_tallies_can_wait <- function(study) {
  cohort <- study$cohort
  patients <- max(length(cohort$age), cohort$ends[length(cohort$ends)])
  is_plain <- length(study$scenarios) == 1 && length(study$scenarios$reference$treatments) == 0
  study$histories && is_plain && patients > pathway_most_tallied_at_once
}

pathway_most_tallied_at_once <- 250000

# Tallies are the `outcomes` by scenario, and the `sample` of each of the `subgroups`.
pathway_simulate <- function(study, seed, threads, subgroups) {
  progress <- progress_reporter("Following patients")
  run <- pathway_run_kernel(study, seed, threads, progress)
  pathway_check_ended(run, study)
  sample <- matrix(run$sample, ncol = 3, byrow = TRUE)
  dimnames(sample) <- list(subgroups$sex, c("n", "weight", "squares"))
  names(run$outcomes) <- names(study$scenarios)
  list(outcomes = run$outcomes, sample = sample, subgroups = subgroups)
}

pathway_check_ended <- function(run, study) {
  if (is.null(run$endless)) {
    return(invisible())
  }
  abort(
    "The run could never end: a patient stayed in ", quoted(study$states$state[run$endless]), " for ever, or was ",
    "still in a loop through it after 100,000 visits. Check that its hazards are per year and lead on to a death ",
    "state, or give fewer `years`."
  )
}

pathway_check_history_size <- function(study, seed) {
  pilot <- pathway_pilot_kernel(study, seed)
  pathway_check_ended(pilot, study)
  bytes_per_visit <- 64 # with the table of as.data.frame()
  advice <- "Use summary_only = TRUE or fewer patients"
  check_memory(bytes_per_visit * pilot$visits, "Keeping the event histories", advice)
}

# Adds up the subgroups of each sex.
pathway_pool_subgroups <- function(tallies) {
  if (length(tallies$subgroups) == 1) {
    return(tallies)
  }
  pool <- function(sums) {
    size <- c(dim(sums)[1:3], 2)
    by_category <- matrix(sums, prod(size))
    array(rowSums(by_category), size, dimnames(sums))
  }
  outcomes <- rapply(tallies$outcomes, pool, "array", how = "replace")
  list(outcomes = outcomes, sample = rowsum(tallies$sample, tallies$subgroups$sex, reorder = FALSE))
}

pathway_check_result <- function(result) check_object(result, "pathway_result", "pathway_run()", "result")

#' @rdname pathway_run
#' @export
summary.pathway_result <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  totals <- pathway_occupancy(object, by = NULL)
  total <- function(values) as.vector(rowsum(values, totals$scenario, reorder = FALSE))
  patients <- sum(object$sample[, "weight"])
  life_years <- total(totals$person_years)
  is_death <- totals$state %in% object$states$state[object$states$dead]
  data.frame(
    scenario = names(object$outcomes),
    patients = patients,
    life_years = life_years,
    life_years_per_patient = life_years / patients,
    deaths = total(totals$entries * is_death)
  )
}

#' @rdname pathway_run
#' @export
print.pathway_result <- function(x, ...) {
  x <- open_object(x)
  patients <- format_count(sum(x$sample[, "n"]))
  span <- if (x$years < Inf) paste("for", x$years, "years") else "until death"
  kept <- if (is.null(x$patients)) " (summaries only)"
  cat("Pathways of ", patients, " simulated patients, followed ", span, kept, "\n", sep = "")
  print(summary(x), row.names = FALSE, digits = 4)
  invisible(x)
}
