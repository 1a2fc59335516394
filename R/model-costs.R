# What a run costs in time and memory, for choosing the engine and for refusing what would not fit.
#
# Times are rough counts of the multiply-adds in the kernels' inner loops. Only their ratios matter, to within a factor
# of about three. They decide what method = "auto" picks, so a change in them changes users' results.

operations <- list(
  # Exact engine, for one exposure in one year: finding its table, regrouping and tallying it.
  per_exposure = 300,
  # And for each of its joint disease states: weighing for the stocks and at four times for the flows, then advancing.
  per_joint_state = 14,
  # The series for exp(Q), for each state and each move from it: about ten terms, and the flows at four times.
  per_solved_move = 60,
  # The same series from every starting state, for a table; four states share each pass.
  per_tabulated_move = 20,
  # The series of a first cluster that has no table, with four states to an instruction.
  per_large_move = 12,
  # A simulated history that reads a table: a small matrix product and the flows, for each state.
  per_looked_up_state = 20,
  # A few seconds of work, below which exactness is worth any ratio.
  few_seconds = 4e9
)

# Sizes of the kernels' structures.
bytes_of <- list(
  number = 8,
  pack = 32,
  # A cluster's share of what a YearTable holds beside its packs.
  table_header = 100,
  # A History's probability of one state, in the starters and the working copy, with room to split and grow.
  history_state = 48,
  # Tables are shared only while all of them together stay below this.
  shared_tables = 1e8
)

# Pack::kLanes, LargeCluster::kMostTabulated and kLargestSubsample in the core.
pack_lanes <- 4
most_tabulated <- 64
largest_subsample <- 4096

# Persons who have had the same exposures share a history, and its work.
persons_per_history <- 3

# Durations spread out over the years, but few cohorts hold more than this many beyond their starting ones at once.
later_durations <- 25

# Exactness is worth this many times the work.
worth_of_exactness <- 3

# The counts from which time and memory follow.
run_size <- function(model, cohorts, settings) {
  grid <- model$grid
  continuous <- vapply(grid$risk_factors, is_continuous, NA)
  states <- vapply(grid$risk_factors, factor_states, 0, grid = grid)
  starting <- vapply(grid$risk_factors[!continuous], starting_states, 0)
  size <- list(
    continuous = names(grid$risk_factors)[continuous],
    nodes = mesh_nodes(grid$risk_factors[continuous]),
    cells = sum(cohorts$years),
    combinations = prod(states),
    exposures = prod(pmin(states[!continuous], starting + later_durations))
  )
  size <- c(size, cluster_costs(model), output_bytes(model, cohorts, settings))
  all_tables <- size$table_bytes * size$combinations * length(grid$size)
  size$tabulated <- !any(continuous) && all_tables <= bytes_of$shared_tables
  size
}

# For one exposure in one year.
cluster_costs <- function(model) {
  states <- cluster_sizes(model)
  members <- if (length(model$clusters) > 0) lengths(model$clusters) else 0
  moves <- states * (1 + members)
  # A table has a row of packs for the next year's states, and two packs of times for each curve.
  packs <- states * ceiling(states / pack_lanes) + 2 * moves
  large <- seq_along(states) == 1 & states > most_tabulated
  list(
    states = sum(states),
    joint = prod(states),
    solving = operations$per_solved_move * sum(moves),
    solving_large = operations$per_large_move * sum(moves[large]),
    beside_first = prod(states[-1]),
    tabulating = operations$per_tabulated_move * sum(states[!large] * moves[!large]),
    table_bytes = sum(bytes_of$table_header + bytes_of$pack * packs[!large])
  )
}

# For one scenario: the tally of the longest-lived cohort, and the result's arrays.
output_bytes <- function(model, cohorts, settings) {
  levels <- nrow(level_table(model$grid))
  slots <- max(1, levels * (1 + "start_level" %in% settings$detail))
  states <- sum(cluster_sizes(model))
  # Six measures of everyone, and for each disease its new, prevalent and cured cases.
  columns <- 6 + 3 * length(model$grid$diseases)
  kept_states <- if ("combinations" %in% settings$detail) states else 0
  # The result has the total and its noise beside the slots.
  list(
    tally_bytes = bytes_of$number * max(cohorts$years) * slots * (columns + kept_states),
    result_bytes = bytes_of$number * sum(cohorts$years) * (slots + 2) * (columns + kept_states)
  )
}

# A policy that ends or lags pairs each exposure with the one that it would have been.
exact_bytes <- function(size, paired) {
  groups <- if (paired) size$combinations * size$exposures else size$combinations
  # This year's groups, next year's and two spare vectors, each of which may grow to twice its need.
  vectors <- 2 * groups * size$nodes + 2
  2 * bytes_of$number * size$joint * vectors + size$table_bytes
}

microsimulation_bytes <- function(size, n) {
  persons <- min(n, largest_subsample) + size$exposures
  bytes_of$history_state * persons * size$states
}

# For one cohort in one year.
exact_operations <- function(size) {
  tabulating <- if (size$tabulated) 0 else size$tabulating
  joint <- operations$per_joint_state * size$joint + size$solving_large * size$beside_first
  size$exposures * (operations$per_exposure + joint + tabulating)
}

microsimulation_operations <- function(size, n) {
  looking_up <- operations$per_looked_up_state * size$states + size$solving_large
  per_history <- if (size$tabulated) looking_up else size$solving / pack_lanes
  n / persons_per_history * per_history
}
