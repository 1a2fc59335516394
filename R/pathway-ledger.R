# What a pathway result has to be valued; see result_ledger().

#' @export
result_ledger.pathway_result <- function(result, lifetime) {
  result <- pathway_check_result(result)
  if (lifetime && is.finite(result$years)) {
    abort("This run stopped after ", result$years, " years. Run it with years = Inf for whole lives.")
  }
  states <- result$states
  treatments <- lapply(result$scenarios, function(scenario) vapply(pathway_treatments(scenario), `[[`, "", "name"))
  given <- unique(unlist(treatments, use.names = FALSE))
  count <- function(scenario, per, of, by_age) {
    if (any(of %in% states$state & of %in% given)) abort(quoted(of), " is both a state and a treatment. Rename one.")
    # The tallies' rows are the states, all living states together, and then the treatments.
    rows <- which(if (per == "death") states$dead else c(states$state, NA, treatments[[scenario]]) %in% (of %||% NA))
    if (by_age) return(pathway_counts_by_age(result, scenario, per, of, rows))
    measure <- if (per == "year") "person_years" else "entries"
    sums <- result$outcomes[[scenario]]$occupancy$year[measure, , rows, , drop = FALSE]
    amount <- rowSums(aperm(sums, c(2, 4, 1, 3)), dims = 2)
    sexes <- which(result$sample[, "n"] > 0)
    amount <- amount[, sexes, drop = FALSE]
    list(time = as.vector(row(amount)) - 1, age = 0, sex = as.vector(col(amount)), amount = as.vector(amount))
  }
  list(
    scenarios = names(result$outcomes), start_year = 0, sexes = pathway_sexes[result$sample[, "n"] > 0],
    years = min(ceiling(result$years), 201),
    per = list(
      year = c(states$state[!states$dead], given), event = c(states$state, given), death = NULL, target = NULL
    ),
    count = count
  )
}

# The tallies are by year or by age, so the two together come from the histories.
pathway_counts_by_age <- function(result, scenario, per, of, rows) {
  pathway_check_histories(result)
  if (!all(of %in% result$states$state) || length(result$case_ratios[[scenario]]) > 0) {
    abort(
      "Costs and utilities by age cannot be of a treatment, or in a scenario with prevention. ",
      "Give one value for all ages."
    )
  }
  history <- result$outcomes[[scenario]]$histories
  patients <- lapply(result$patients, `[`, pathway_patient_rows(result)[history$patient])
  first <- !duplicated(history$patient)
  if (per == "year") {
    visit <- which(is.null(of) | history$from %in% rows)
    pieces <- yearly_pieces(history$start[visit], history$stop[visit], (patients$age - patients$time)[visit])
    visit <- visit[pieces$visit]
  } else {
    entered <- which(first & (per == "target" | history$from %in% rows))
    moved <- which(history$to %in% rows & !result$states$dead[history$from])
    visit <- c(entered, moved)
    time <- c(history$start[entered], history$stop[moved])
    pieces <- list(time = floor(time), age = floor(patients$age[visit] + (time - patients$time[visit])), amount = 1)
  }
  list(
    time = pmin(pieces$time, 200), age = pieces$age, sex = match(patients$sex[visit], which(result$sample[, "n"] > 0)),
    amount = pieces$amount * patients$weight[visit]
  )
}

# Cuts visits at each new year and each birthday. `age` is the patient's at time 0.
yearly_pieces <- function(start, stop, age) {
  years <- pmin(floor(stop), 200) - pmin(floor(start), 200) + 1
  visit <- rep(seq_along(start), years)
  time <- sequence(years, pmin(floor(start), 200))
  from <- pmax(start[visit], time)
  to <- ifelse(time == 200, stop[visit], pmin(stop[visit], time + 1))
  younger <- floor(age[visit] + from)
  birthday <- pmin(younger + 1 - age[visit], to)
  list(
    visit = c(visit, visit), time = c(time, time), age = c(younger, younger + 1),
    amount = c(birthday - from, to - birthday)
  )
}
