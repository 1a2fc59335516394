# The levels and states of the risk factors in a grid.

is_continuous <- function(factor) factor$kind == "continuous"

is_surveyed <- function(factor) !is.null(factor$record_values)

starting_durations <- function(factor) dim(factor$durations)[3] %||% 1L

starting_states <- function(factor) length(factor$levels) + starting_durations(factor) - 1

longest_duration <- function(factor, grid) {
  if (factor$kind != "compound") {
    return(0L)
  }
  years_followed <- final_age(grid) - grid$ages[1]
  starting_durations(factor) - 1L + years_followed
}

factor_states <- function(factor, grid) {
  if (is_continuous(factor)) {
    return(1)
  }
  length(factor$levels) + longest_duration(factor, grid)
}

# The core numbers a compound factor's states as its levels, then durations 1, 2, ... of its duration level.
state_table <- function(factor, grid) {
  later <- seq_len(longest_duration(factor, grid))
  at_zero <- ifelse(factor$levels %in% factor$duration_level, 0L, NA_integer_)
  level <- c(factor$levels, rep(factor$duration_level, length(later)))
  data.frame(level, duration = c(at_zero, later))
}

# Results count a continuous factor by the classes between its cut-offs, or in one class without any.
level_names <- function(factor) {
  if (!is_continuous(factor)) {
    return(factor$levels)
  }
  if (length(factor$cutoffs) == 0) {
    return("all")
  }
  cuts <- as.character(factor$cutoffs)
  between <- sprintf("%s to %s", utils::head(cuts, -1), cuts[-1])
  lowest <- paste("under", cuts[1])
  highest <- paste(cuts[length(cuts)], "and over")
  c(lowest, between, highest)
}

# One row for each level of each factor, in the core's order.
level_table <- function(grid) {
  levels <- lapply(grid$risk_factors, level_names)
  risk_factor <- rep(names(levels), lengths(levels))
  level <- unlist(levels, use.names = FALSE)
  list2DF(list(risk_factor = as.character(risk_factor), level = as.character(level)))
}
