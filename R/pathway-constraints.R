# Checks on what pathway_fit() is given.

pathway_check_edges <- function(data, fixed) {
  table <- pathway_table(data, "edges", c("from", "to"), other = c("family", "clock", "components"))
  refuse <- function(...) pathway_refuse_rows(table, ...)
  table$family <- pathway_words(table, "family", names(pathway_parameters))
  table$clock <- pathway_words(table, "clock", pathway_clocks)
  table$clock[is.na(table$clock)] <- "age"
  table$components <- pathway_numbers(table, "components")
  refuse(!table$components %in% c(NA, 1:5), "has `components` that are not 1 to 5", "Leave it empty to have it chosen.")
  refuse(
    table$components > 1 & table$family %in% c("exponential", "piecewise"), "has several components of a flat family",
    "They would add up to one of the same family: give 1, or use \"weibull\" or \"gompertz\"."
  )
  for (sex in pathway_sexes) {
    forms <- function(rows) paste(pathway_edge_words(rows), rows$family, rows$clock)
    own <- table$sex %in% c(sex, NA)
    known <- pathway_for_sex(pathway_complete_hazards(fixed), sex)
    repeated <- duplicated(paste(forms(table), own)) | forms(table) %in% forms(known[known$family == "piecewise", ])
    refuse(
      own & repeated, "repeats an edge with its family and clock", "Give it once, with `components` for a mixture."
    )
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
  is_probability <- table$type %in% c("distribution", "survival")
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

# By the end of each period, each edge has taken at least its figure for the latest period so far. Figures from
# several sources for one edge and period count with their smallest.
pathway_check_exit_totals <- function(table) {
  for (sex in pathway_sexes) {
    own <- pathway_for_sex(table[table$type == "distribution" & !is.na(table$to) & table$weight > 0, ], sex)
    own <- own[order(-own$period, own$value), ]
    for (start in split(own, group_ids(own, c("from", "age", "time")))) {
      for (period in unique(start$period)) {
        rows <- start[start$period <= period, ]
        rows <- rows[!duplicated(rows$to), ]
        if (sum(rows$value) <= 1 + 1e-9) next
        table_abort(
          table, ": the probabilities out of ", quoted(rows$from[1]), " at age ", rows$age[1],
          if (!all(is.na(rows$sex))) paste(", sex", sex), ", add up to ", format(sum(rows$value)), " in row ",
          listed(sort(rows$row)), ". A patient takes one exit, so they cannot add up to more than 1: correct them."
        )
      }
    }
  }
}
