# How a result's tallies are cut into a table. A tally is an array [measure, bin, row, subgroup], whose bins are the
# whole run, its years or the ages. A view has
#   result, by
#   outcomes, sample  the tallies, by subgroups that are fine enough
#   axis, bins        "run", "year" or "age", and the bins that are shown, from 1
#   groups, members   the keys of the table's groups, and a matrix [subgroup, group] with 1 where one is in the other

# `totals` names the tallies that are read when `by` has no axis.
pathway_view <- function(result, by, axes = c("year", "age"), totals = "run") {
  result <- pathway_check_result(result)
  covariates <- names(result$covariates) %||% names(result$tallies$subgroups)
  covariates <- setdiff(covariates, pathway_table_columns)
  by <- check_choice(by, c(axes, "sex", covariates), several = TRUE)
  axis <- c(intersect(by, axes), "run")
  if (length(axis) > 2) {
    abort("`by` can hold \"year\" or \"age\", but not both. Ask for two tables.")
  }
  tallies <- pathway_tallies(result, if (axis[1] == "run") totals else axis[1], intersect(by, covariates))
  c(
    list(result = result, by = by, axis = axis[1], bins = pathway_used_bins(result, tallies$outcomes, axis[1])),
    tallies[c("outcomes", "sample")],
    pathway_view_groups(tallies, setdiff(by, axes))
  )
}

# Names that the tables need for themselves.
pathway_table_columns <- c(
  "scenario", "year", "age", "sex", "measure", "disease", "value", "se", "sign", "sum", "squares", "mean", "median",
  "persons", "person_years", "entries", "ever", "prevalence", "censored"
)

pathway_tallies <- function(result, wanted, covariates = character()) {
  if (length(covariates) > 0) {
    return(result$tallies %||% pathway_retrace(result, wanted, covariates))
  }
  if (is.null(result$outcomes$reference$occupancy)) {
    return(pathway_retrace(result, wanted))
  }
  list(outcomes = result$outcomes, sample = result$sample, subgroups = list(sex = pathway_sexes))
}

# Groups without patients are left out.
pathway_view_groups <- function(tallies, keys) {
  subgroups <- tallies$subgroups[keys]
  # Text keeps its order of appearance.
  rank_of <- function(x) if (is.character(x)) match(x, x) else rank(x, ties.method = "min")
  ranks <- lapply(subgroups, rank_of)
  id <- group_by(ranks, nrow(tallies$sample))$id
  shown <- sort(unique(id[tallies$sample[, "n"] > 0]))
  first_members <- match(shown, id)
  is_member <- outer(id, shown, "==")
  list(groups = pathway_rows(subgroups, first_members), members = 1 * is_member)
}

# The tallies' rows are the states, all living states together, and then the treatments.
pathway_living_row <- function(result) nrow(result$states) + 1

# One bin beyond the last death shows where everyone ended.
pathway_used_bins <- function(result, outcomes, axis) {
  if (axis == "run") {
    return(1)
  }
  is_used <- function(outcome) {
    alive <- outcome$occupancy[[axis]]["ever", , pathway_living_row(result), ]
    rowSums(alive != 0) > 0
  }
  used <- Reduce(`|`, lapply(outcomes, is_used))
  ends <- range(which(used))
  last <- min(ends[2] + 1, length(used))
  if (axis == "age") {
    return(ends[1]:last)
  }
  seq_len(if (result$years < Inf) floor(result$years) + 1 else last)
}

pathway_stack <- function(view, table_of) {
  tables <- Map(table_of, view$outcomes, names(view$outcomes))
  stacked <- data.table::rbindlist(tables, idcol = "scenario")
  data.table::setDF(stacked)[]
}

# `rows` of a tally, as a table of the year or age, the number of the `.group`, the rows' `labels` and the measures.
pathway_cells <- function(sums, view, rows, labels = list()) {
  measures <- dimnames(sums)[[1]]
  sums <- aperm(sums[, , rows, , drop = FALSE], c(2, 1, 3, 4))
  sums <- if (view$axis == "run") colSums(sums) else sums[view$bins, , , , drop = FALSE]
  sums <- matrix(sums, ncol = nrow(view$members)) %*% view$members
  dim(sums) <- c(length(view$bins), length(measures), length(rows), ncol(view$members))
  sums <- aperm(sums, c(3, 4, 1, 2))
  size <- dim(sums)[1:3] # row, group, bin
  at <- arrayInd(seq_len(prod(size)), size)
  keys <- list(.bin = as.integer(view$bins[at[, 3]] - 1), .group = at[, 2])
  values <- lapply(seq_along(measures), function(i) as.vector(sums[, , , i]))
  names(values) <- measures
  list2DF(c(keys, pathway_rows(labels, at[, 1]), values))
}

pathway_state_cells <- function(view, dead) {
  states <- view$result$states
  rows <- which(states$dead == dead)
  pathway_stack(view, function(outcome, scenario) {
    pathway_cells(outcome$occupancy[[view$axis]], view, rows, list(state = states$state[rows]))
  })
}

pathway_living_cells <- function(view) {
  pathway_stack(view, function(outcome, scenario) {
    pathway_cells(outcome$occupancy[[view$axis]], view, pathway_living_row(view$result))
  })
}

# The scenario, the `by` columns and `columns`, under their new names where they have any.
pathway_select <- function(table, view, columns) {
  keys <- c(pathway_rows(view$groups, table$.group), list(year = table$.bin, age = table$.bin))
  values <- unclass(table)[columns]
  renamed <- nzchar(names(columns))
  names(values)[renamed] <- names(columns)[renamed]
  list2DF(c(list(scenario = table$scenario), keys[view$by], values))
}
