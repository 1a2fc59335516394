# What a pathway result has to be valued; see result_ledger(). Its rows are stays and events from the histories or,
# where nothing finer is asked for, the yearly tallies.

#' @export
result_ledger.pathway_result <- function(result, lifetime) {
  result <- open_object(result)
  if (lifetime) pathway_check_whole_lives(result)
  states <- result$states
  scenarios <- names(result$outcomes)
  given <- lapply(scenarios, pathway_given, result = result)
  given <- unique(unlist(given))
  # Each of these is made once, and only if needed.
  delayedAssign("tallied", replace(result, "outcomes", pathway_tallies(result, "year")["outcomes"]))
  delayedAssign("unpacked", pathway_unpacked(result))
  delayedAssign("with_courses", pathway_with_courses(result))
  delayedAssign("unpacked_with_courses", pathway_unpacked(with_courses))
  histories <- function(scenario, of) {
    pathway_check_valued_histories(result)
    treated <- any(of %in% pathway_given(result, scenario))
    prevented <- length(result$case_ratios[[scenario]]) > 0
    if (treated || prevented) unpacked_with_courses else unpacked
  }
  lived <- function(scenario, of, asked) {
    if (pathway_tallies_suffice(of, asked, states$state, given)) {
      return(pathway_tallied_years(tallied, scenario, of))
    }
    pathway_stay_rows(histories(scenario, of), scenario, of, asked)
  }
  counted <- function(scenario, per, of, asked) {
    if (pathway_tallies_suffice(of, asked, states$state, given) && per != "treated") {
      return(pathway_tallied_events(tallied, scenario, per, of))
    }
    wanted <- of %||% if (per == "treated") given
    pathway_event_rows(histories(scenario, wanted), scenario, per, of, asked)
  }
  weights <- pathway_person_weights(result)
  list(
    scenarios = scenarios,
    start_year = 0,
    years = min(ceiling(result$years), pathway_yearly_bins),
    sexes = pathway_sexes[pathway_present_sexes(result)],
    per = list(
      year = c(states$state[!states$dead], given), event = c(states$state, given), death = NULL,
      target = NULL, treated = given
    ),
    keys = c("state", "time", names(result$covariates)),
    later_states = function(of) pathway_later_states(result$model, of),
    weights = weights,
    share_out = function(scenario, rows) weights * pathway_share_out(result, scenario, rows, with_courses),
    lived = lived,
    counted = counted
  )
}

pathway_tallies_suffice <- function(of, asked, states, treatments) {
  ambiguous <- of[of %in% states & of %in% treatments]
  if (length(ambiguous) > 0) {
    abort(quoted(ambiguous[1]), " is both a state and a treatment. Rename one.")
  }
  # The tallies do not say who has a treatment together with which state, or which other treatment.
  overlapping <- asked$jointly && length(of) > 1 && any(of %in% treatments)
  goes_by <- c(asked$keys, asked$breaks$age)
  !any(overlapping, length(goes_by) > 0, asked$force > 0)
}

# The names of a scenario's treatments.
pathway_given <- function(result, scenario) {
  treatments <- pathway_treatments(result$scenarios[[scenario]])
  vapply(treatments, `[[`, "", "name", USE.NAMES = FALSE)
}

pathway_later_states <- function(model, of) {
  states <- model$states
  leads <- diag(length(states)) > 0
  dimnames(leads) <- list(states, states)
  leads[cbind(model$hazards$from, model$hazards$to)] <- TRUE
  for (via in states) {
    leads <- leads | outer(leads[, via], leads[via, ], `&`)
  }
  for_good <- leads & !t(leads)
  follows <- colSums(for_good[states %in% of, , drop = FALSE]) > 0
  setdiff(states[follows], model$deaths)
}

pathway_present_sexes <- function(result) {
  which(result$sample[, "n"] > 0)
}

pathway_check_valued_histories <- function(result) {
  if (is.null(result$patients)) {
    abort(
      "Continuous discounting, multiplied utilities of treatments, costs per person treated, and values by age, ",
      "state, time or covariate need the event histories. Run pathway_run() again with summary_only = FALSE."
    )
  }
}

pathway_person_weights <- function(result) {
  if (is.null(result$patients)) return(NULL)
  patients <- pathway_full_patients(result$patients)
  entering <- patients$time < result$years
  rep(patients$weight * entering, patients$n)
}
