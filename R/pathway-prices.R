# A ledger's rows from the yearly tallies, and each patient's part of their value.
#
# Such a row is one `cell` of an array [year, row, sex, measure], whose rows are those of the tallies and whose measures
# are person-years and entries. All that a cell holds has one price.

pathway_yearly_bins <- 201
pathway_priced_measures <- c("person_years", "entries")

# The tallies' rows are the states, all living states together (NA), and then the treatments.
pathway_row_labels <- function(result, scenario) c(result$states$state, NA, pathway_given(result, scenario))

pathway_tallied_rows <- function(result, scenario, measure, of) {
  labels <- pathway_row_labels(result, scenario)
  amounts <- result$outcomes[[scenario]]$occupancy$year[measure, , , ]
  wanted <- rep(labels %in% of, each = nrow(amounts))
  cell <- which(amounts != 0 & wanted)
  at <- arrayInd(cell, dim(amounts))
  earlier_measures <- match(measure, pathway_priced_measures) - 1
  list(
    time = at[, 1] - 1,
    age = numeric(length(cell)),
    sex = match(at[, 3], pathway_present_sexes(result)),
    amount = amounts[cell],
    label = labels[at[, 2]],
    cell = cell + earlier_measures * length(amounts)
  )
}

# The years on a treatment are among those in the states already. So they are added with it, and taken off without it.
pathway_tallied_years <- function(result, scenario, of) {
  states <- result$states$state
  in_states <- pathway_tallied_rows(result, scenario, "person_years", states)
  treated <- pathway_tallied_rows(result, scenario, "person_years", setdiff(of, states))
  untreated <- treated
  untreated$amount <- -treated$amount
  untreated$label[] <- NA
  rows <- Map(c, in_states, treated, untreated)
  rows$with <- lapply(of, function(name) rows$amount * (rows$label %in% name))
  rows
}

pathway_tallied_events <- function(result, scenario, per, of) {
  states <- result$states
  entered <- if (per == "death") states$state[states$dead] else of %||% NA
  pathway_tallied_rows(result, scenario, "entries", entered)
}

# Each patient's part of the `value` of tallied rows, for a weight of 1. `with_courses` is read only if it is needed.
pathway_share_out <- function(result, scenario, rows, with_courses) {
  labels <- pathway_row_labels(result, scenario)
  prices <- array(0, c(pathway_yearly_bins, length(labels), 2, 2))
  prices[unique(rows$cell)] <- rowsum(rows$value / abs(rows$amount), rows$cell, reorder = FALSE)
  history <- pathway_kernel_history(scenario, result)
  values <- pathway_price_paths_kernel(prices, history, result$patients, result$years)
  delayedAssign("row", pathway_patient_rows(result))
  price_spells <- function(spells) pathway_price_spells_kernel(prices, spells, result$patients$sex[row])
  living <- pathway_living_row(result)
  if (any(prices[, -seq_len(living), , ] != 0)) {
    courses <- with_courses$outcomes[[scenario]]$courses
    courses$row <- courses$treatment + as.integer(living)
    values <- values + price_spells(courses)
  }
  ratios <- result$case_ratios[[scenario]]
  if (length(ratios) > 0) {
    spared <- pathway_spared_spells(with_courses$outcomes[[scenario]]$spared, living)
    values <- ratios[row] * values + (1 - ratios[row]) * price_spells(spared)
  }
  values
}

# A life spared is one stay without disease. Entering the run and dying are spells of no length.
pathway_spared_spells <- function(spared, living) {
  died <- pathway_rows(spared, !is.na(spared$to))
  list(
    patient = c(spared$patient, spared$patient, died$patient),
    row = c(spared$from, rep(as.integer(living), length(spared$from)), died$to),
    start = c(spared$start, spared$start, died$stop),
    stop = c(spared$stop, spared$start, died$stop),
    share = 1
  )
}
