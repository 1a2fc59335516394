# Checks on what pathway_fit() is given.

pathway_check_fixed <- function(data) {
  table <- pathway_check_hazards(data, "fixed", covariates = FALSE)
  unknowable <- !table$clock %in% c("age", "state") | !pathway_is_own(table)
  advice <- "Constraints know only age and time in the state. Use those clocks, and pathway_background() afterwards."
  pathway_refuse_rows(table, unknowable, "has another `clock`, or is `background`,", advice)
  table
}

pathway_check_edges <- function(data, fixed) {
  table <- pathway_table(data, "edges", c("from", "to"), other = c("family", "clock", "components"))
  refuse <- function(...) pathway_refuse_rows(table, ...)
  table$family <- pathway_words(table, "family", c("exponential", "weibull", "gompertz", "piecewise"))
  table$clock <- pathway_words(table, "clock", c("age", "state"))
  table$clock[is.na(table$clock)] <- "age"
  table$components <- pathway_numbers(table, "components")
  refuse(!table$components %in% c(NA, 1:5), "has `components` that are not 1 to 5", "Leave it empty to have it chosen.")
  refuse(
    table$components > 1 & table$family %in% c("exponential", "piecewise"), "has several components of a flat family",
    "They would add up to one of the same family: give 1, or use \"weibull\" or \"gompertz\"."
  )
  form_words <- function(rows) paste(pathway_edge_words(rows), rows$family, rows$clock)
  forms <- form_words(table)
  for (sex in pathway_sexes) {
    own <- table$sex %in% c(sex, NA)
    known <- pathway_for_sex(pathway_complete_hazards(fixed), sex)
    banded <- form_words(known[known$family == "piecewise", ])
    repeated <- own & (duplicated(paste(forms, own)) | forms %in% banded)
    refuse(repeated, "repeats an edge with its family and clock", "Give it once, with `components` for a mixture.")
  }
  table
}

pathway_check_constraints <- function(data, edges, fixed) {
  table <- pathway_table(
    data, "constraints", "from", c(value = "nonnegative"),
    required = "value", other = c("to", "type", "period", "time", "weight"), by = c("age", "sex")
  )
  refuse <- function(...) pathway_refuse_rows(table, ...)
  table$to <- pathway_text(table[["to"]] %||% NA)
  table$type <- pathway_words(table, "type", pathway_constraint_types)
  table$type[is.na(table$type)] <- "distribution"
  is_probability <- is_probability_row(table)
  table$period <- pathway_numbers(table, "period", as.numeric(is_probability))
  table$time <- pathway_numbers(table, "time", 0)
  table$weight <- pathway_numbers(table, "weight", 1)
  bands <- pathway_ages(table)
  table$age <- ifelse(is.na(bands[, 2]), bands[, 1], (bands[, 1] + bands[, 2] + 1) / 2)
  refuse(
    !is.finite(table$age), "has no `age`, or a band without an end,", "Give the age that the figure is typical of."
  )
  refuse(is_probability & table$value > 1, "has a probability above 1", "Divide percentages by 100.")
  refuse(is_probability & table$period == 0, "has a probability over a `period` of 0", "Give its length in years.")
  refuse(pmax(table$period, table$time) > 200, "has a `period` or `time` above 200", "Give them in years.")
  pathway_check_constraint_edges(table, edges, pathway_complete_hazards(fixed))
  pathway_check_alike(data, table, c("from", "to", "sex", "type", "age", "time", "period"))
  pathway_check_exit_totals(table)
  table
}

pathway_check_constraint_edges <- function(table, edges, fixed) {
  graph <- rbind(edges[c("from", "to", "sex")], fixed[c("from", "to", "sex")])
  states <- unique(c(graph$from, graph$to))
  pathway_check_states(table, "from", states)
  pathway_check_states(table, "to", states, allowed = NA)
  words <- pathway_edge_words(table)
  for (sex in pathway_sexes) {
    fitted <- table$from %in% pathway_for_sex(edges, sex)$from
    known <- is.na(table$to) | words %in% pathway_edge_words(pathway_for_sex(graph, sex))
    bad <- table$sex %in% c(sex, NA) & !(fitted & known)
    problem <- paste("has a figure for", sex, "patients", words[bad][1])
    pathway_refuse_rows(table, bad, problem, "That is not in `edges`: add it there, or correct the row.")
  }
}

# The sets of rows whose probabilities add up to more than 1. By the end of each period, each edge has taken at least
# its figure for the latest period so far. Figures from several sources for one edge and period count with their
# smallest.
pathway_excess_exits <- function(table) {
  counted <- table$type == "distribution" & !is.na(table$to) & table$weight > 0
  ranked <- order(-table$period, table$value)
  start <- group_ids(table, c("from", "age", "time"))
  sets <- list()
  for (sex in pathway_sexes) {
    own <- ranked[counted[ranked] & table$sex[ranked] %in% c(sex, NA)]
    for (rows in split(own, start[own])) {
      for (period in unique(table$period[rows])) {
        within <- rows[table$period[rows] <= period]
        within <- within[!duplicated(table$to[within])]
        if (sum(table$value[within]) > 1 + 1e-9) sets <- c(sets, list(within))
      }
    }
  }
  sets
}

pathway_check_exit_totals <- function(table) {
  for (rows in pathway_excess_exits(table)) {
    total <- sum(table$value[rows])
    if (total <= 1 + share_tolerance) next
    sex <- setdiff(table$sex[rows], NA)
    table_abort(
      table, ": the probabilities out of ", quoted(table$from[rows[1]]), " at age ", table$age[rows[1]],
      if (length(sex) > 0) paste(", sex", sex), ", add up to ", format(total), " in row ",
      listed(sort(table$row[rows])), ". A patient takes one exit, so they cannot add up to more than 1: correct them.",
      column = "value", rows = rows
    )
  }
}

# Scales down the probabilities that pass 1 by rounding.
pathway_settle_exits <- function(table) {
  for (rows in pathway_excess_exits(table)) {
    table$value[rows] <- table$value[rows] / max(sum(table$value[rows]), 1)
  }
  table
}
