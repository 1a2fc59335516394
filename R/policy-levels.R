# Moves and transitions between the levels of a risk factor. Both are probabilities [age, sex, from, to].

# A table with the columns `from`, `to` and one `column` of values.
check_flows <- function(data, label, column) {
  columns <- c(from = "label", to = "label", column)
  table <- check_table(data, label, columns, year_column, interpolation = "step", sparse = TRUE, acts = TRUE)
  from <- as.character(table$from)
  staying <- which(from == table$to)
  if (length(staying) > 0) {
    table_abort(
      table, " leads from a level to itself", table_place(table, staying),
      ". Leave that row out: those who do not move, stay.",
      column = "to", rows = staying
    )
  }
  if (names(column) == "share") each_group(table, check_moving_shares)
  table
}

check_moving_shares <- function(table) {
  grid <- own_grid(table)
  keys <- list(from = levels(table$from), to = levels(table$to))
  years <- table_years(table) %||% 0
  for (shares in fill_by_series(table, grid, years, 0, keys)) {
    sums <- rowSums(shares, dims = 3)
    bad <- sums > 1 + share_tolerance
    if (!any(bad)) next
    level <- keys$from[which(bad, arr.ind = TRUE)[1, 3]]
    table_abort(
      table, ": the shares that leave ", quoted(level), " add up to ", signif(sums[bad][1], 4), " ",
      grid_place(bad, grid), ". They can add up to 1 at most.",
      column = "share"
    )
  }
}

# The moves from the shares `from` to the shares `to`, both [age, sex, level], in which everyone keeps their rank.
rank_moves <- function(from, to) {
  shape <- dim(from)
  levels <- shape[3]
  dim(from) <- dim(to) <- c(shape[1] * shape[2], levels)
  adding_up <- upper.tri(diag(levels), diag = TRUE)
  from_top <- from %*% adding_up
  to_top <- to %*% adding_up
  unchanged <- rowSums(abs(from - to)) < 1e-13
  moves <- array(0, c(nrow(from), levels, levels))
  for (level in seq_len(levels)) {
    top <- from_top[, level]
    overlap <- pmin.int(to_top, top) - pmax.int(to_top - to, top - from[, level])
    dim(overlap) <- dim(to)
    flow <- overlap * (overlap > 1e-14)
    empty <- rowSums(flow) == 0
    if (any(empty)) {
      flow[empty, ] <- move_of_nobody(overlap, to, level)[empty, ]
    }
    flow[unchanged, ] <- 0
    flow[unchanged, level] <- 1
    moves[, level, ] <- flow / rowSums(flow)
  }
  array(moves, c(shape, levels))
}

# People may have entered a level that the input leaves empty. They go where a tiny share of that rank would: to the
# nearest level that has people and whose ranks `overlap` or touch theirs. Gives TRUE for that level in each row.
move_of_nobody <- function(overlap, to, level) {
  touched <- overlap > -1e-13 & to > 0
  levels <- col(touched)
  nearness <- touched / (1 + abs(levels - level))
  levels == max.col(nearness, "first")
}

# The shares [age, sex, level] after the `moves`.
moved_shares <- function(shares, moves) {
  flows <- moves * as.vector(shares)
  by_destination <- aperm(flows, c(1, 2, 4, 3))
  rowSums(by_destination, dims = 3)
}

# Adds `moves` after those that the step has already.
with_moves <- function(step, moves) {
  first <- step$moves
  if (is.null(first)) {
    step$moves <- moves
    return(step)
  }
  shape <- dim(first)[1:3]
  for (level in seq_len(shape[3])) {
    leaving <- array(first[, , level, ], shape)
    step$moves[, , level, ] <- moved_shares(leaving, moves)
  }
  step
}

with_new_prevalence <- function(step, shares, subject) {
  slot <- c("moves", subject$scenario, subject$name)
  with_moves(step, reused(slot, rank_moves, subject$own$prevalence, shares))
}

with_named_moves <- function(step, shares, subject) with_moves(step, with_staying(shares))

with_transitions <- function(step, transitions, subject) {
  if (identical(transitions, "keep_prevalence")) {
    transitions <- if (is.null(step$moves)) "net" else keeping_transitions(step$moves, subject)
  }
  step$transitions <- transitions
  step
}

# The net transitions of a population that has made the `moves`. Each level has the reference's death rate.
keeping_transitions <- function(moves, subject) {
  reference <- subject$own$prevalence
  kept <- moved_shares(reference, moves)
  if (all(kept == reference)) {
    return("net")
  }
  survivors <- kept * level_survival(subject)
  ages <- nrow(kept)
  older <- pmin(1:ages + 1, ages)
  alive <- rowSums(survivors, dims = 2)
  rank_moves(survivors / as.vector(alive), kept[older, , , drop = FALSE])
}

# The chance [age, sex, level] to survive a year, as far as the factor's own relative risk on death tells it.
level_survival <- function(subject) {
  factor <- subject$own
  on_death <- function(risk) risk$from == subject$name && risk$to == "death"
  risk <- Find(on_death, subject$grid$relative_risks)
  if (is.null(risk)) {
    return(1)
  }
  durations <- factor$durations %||% array(1, c(dim(subject$grid$size), 1))
  # Only the duration level has risks that differ by duration.
  over_durations <- function(of) {
    total <- 0
    for (i in seq_len(dim(durations)[3])) {
      rr <- risk$rr + (risk$rr - risk$end) * expm1(-risk$alpha * (i - 1))
      total <- total + of(rr) * as.vector(durations[, , i])
    }
    total
  }
  mean_risk <- rowSums(factor$prevalence * over_durations(identity), dims = 2)
  mortality <- with_yearly_rates(subject$model)$grid$mortality
  baseline <- ifelse(mean_risk > 0, mortality / mean_risk, 0)
  over_durations(function(rr) exp(-rr * as.vector(baseline)))
}

# Also notes, for check_flows_happen(), which moves changed and how many people would leave a level.
with_transition_ratios <- function(step, ratios, subject) {
  if (all(ratios == 1)) {
    return(step)
  }
  unscaled <- transition_array(step$transitions %||% subject$own$transitions, subject$name, subject$model)
  scaled <- unscaled * ratios
  stays <- slice.index(scaled, 3) == slice.index(scaled, 4)
  step$most_leaving <- max(rowSums(scaled * !stays, dims = 3))
  step$changed_flows <- colSums(scaled != unscaled, dims = 2) > 0
  step$transitions <- if (any(step$changed_flows)) with_staying(scaled) else step$transitions
  step
}

# Warns of ratios in `table` that cannot have their effect.
check_flows_happen <- function(table, steps, subject) {
  changed <- Filter(length, lapply(steps, `[[`, "changed_flows"))
  if (length(changed) == 0) {
    return(invisible())
  }
  label <- attr(table, "label")
  levels <- subject$own$levels
  pairs <- cbind(match(table$from, levels), match(table$to, levels))
  ever_changed <- Reduce(`|`, changed)
  idle <- which(table$ratio != 1 & !ever_changed[pairs])
  if (length(idle) > 0) {
    warn(
      label, " changes nothing from ", quoted(table$from[idle[1]]), " to ", quoted(table$to[idle[1]]),
      ", because nobody makes that move. Net transitions have only the least movement: give a table of transitions.",
      where = list(table = label)
    )
  }
  leaving <- lapply(steps, `[[`, "most_leaving")
  if (any(unlist(leaving) > 1 + 1e-9)) {
    warn(
      label, " takes the probability of leaving a level past 1 at some ages. It is taken as 1 there.",
      where = list(table = label)
    )
  }
}
