# What a pathway result has to be valued; see result_ledger(). Its rows are stays and events from the histories or,
# where nothing finer is asked for, the yearly tallies.

#' @export
result_ledger.pathway_result <- function(result, lifetime) {
  result <- open_object(result)
  if (lifetime && is.finite(result$years)) {
    abort("This run stopped after ", result$years, " years. Run it with years = Inf for whole lives.")
  }
  states <- result$states
  scenarios <- names(result$outcomes)
  given <- lapply(scenarios, pathway_given, result = result)
  given <- unique(unlist(given))
  from_tallies <- function(scenario, of, asked) {
    ambiguous <- of[of %in% states$state & of %in% given]
    if (length(ambiguous) > 0) {
      abort(quoted(ambiguous[1]), " is both a state and a treatment. Rename one.")
    }
    plain <- length(asked$keys) + length(asked$breaks$age) == 0 && asked$force == 0
    plain && !asked$persons && !pathway_overlapping(of, given, asked)
  }
  lived <- function(scenario, of, asked) {
    read <- if (from_tallies(scenario, of, asked)) pathway_tallied_years else pathway_stay_rows
    read(result, scenario, of, asked)
  }
  counted <- function(scenario, per, of, asked) {
    read <- if (from_tallies(scenario, of, asked) && per != "treated") pathway_tallied_events else pathway_event_rows
    read(result, scenario, per, of, asked)
  }
  list(
    scenarios = scenarios,
    start_year = 0,
    years = min(ceiling(result$years), 201),
    sexes = pathway_sexes[pathway_present_sexes(result)],
    per = list(
      year = c(states$state[!states$dead], given), event = c(states$state, given), death = NULL,
      target = NULL, treated = given
    ),
    keys = c("state", "time", pathway_ledger_covariates(result)),
    later_states = function(of) pathway_later_states(result$model, of),
    weights = pathway_person_weights(result),
    lived = lived,
    counted = counted
  )
}

# The tallies do not say who has a treatment together with which state, or which other treatment.
pathway_overlapping <- function(of, treatments, asked) {
  asked$jointly && length(of) > 1 && any(of %in% treatments)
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

pathway_ledger_covariates <- function(result) {
  setdiff(names(result$patients), c("sex", "state", "age", "time", "n", "weight", "id"))
}

pathway_person_weights <- function(result) {
  if (is.null(result$patients) || is.null(result$outcomes$reference$courses)) return(NULL)
  patients <- result$patients
  entering <- patients$time < result$years
  (patients$weight * entering)[pathway_patient_rows(result)]
}

pathway_tallied_years <- function(result, scenario, of, asked) {
  rows <- pathway_tallied(result, scenario, "person_years", NA)
  rows$with <- lapply(of, function(name) {
    pathway_tallied(result, scenario, "person_years", name)$amount
  })
  rows
}

pathway_tallied_events <- function(result, scenario, per, of, asked) {
  states <- result$states
  entered <- if (per == "death") states$state[states$dead] else of %||% NA
  pathway_tallied(result, scenario, "entries", entered)
}

# The tallies' rows are the states, all living states together (NA), and then the treatments.
pathway_tallied <- function(result, scenario, measure, of) {
  labels <- c(result$states$state, NA, pathway_given(result, scenario))
  sexes <- pathway_present_sexes(result)
  sums <- result$outcomes[[scenario]]$occupancy$year[measure, , labels %in% of, sexes, drop = FALSE]
  amount <- rowSums(aperm(sums, c(2, 4, 1, 3)), dims = 2) # [year, sex]
  list(
    time = c(row(amount)) - 1,
    age = 0,
    sex = c(col(amount)),
    amount = c(amount)
  )
}
