# How exposure develops in each calendar year, as the core reads it. A rule holds a factor's `transitions`, or its
# `drift` and `trend`.

reference_rules <- function(name, model) {
  factor <- model$grid$risk_factors[[name]]
  rule <- factor[intersect(names(factor), c("transitions", "drift", "trend"))]
  yearly_rules(list(rule), name, model)
}

# `rules` are by year from the start, and the last carries on. The model's trend in exposure holds under any of them.
yearly_rules <- function(rules, name, model) {
  trend <- Find(function(trend) identical(trend$risk_factor, name), model$grid$trends)
  if (!is.null(trend)) {
    years <- utils::tail(dim(trend$values), 1)
    values <- matrix(trend$values, ncol = years)
    in_year <- function(year) with_trend(rules[[min(year, length(rules))]], values[, min(year, years)], name, model)
    rules <- lapply(seq_len(max(years, length(rules))), in_year)
  }
  lapply(rules, kernel_dynamics, name, model$grid)
}

with_trend <- function(rule, values, name, model) {
  if (is.null(rule$transitions)) {
    rule$trend <- rule$trend + values
  } else {
    rule$transitions <- with_staying(transition_array(rule$transitions, name, model) * values)
  }
  rule
}

trending_factors <- function(model) unlist(lapply(model$grid$trends, `[[`, "risk_factor"))

check_exposure_trend <- function(trend, grid) {
  table <- trend$data
  fits <- function(factor) if (trend$on == "exposure") is_continuous(factor) else !is_continuous(factor)
  factors <- Filter(fits, grid$risk_factors)
  factor <- factors[[trend$risk_factor]]
  if (is.null(factor)) {
    kind <- if (trend$on == "exposure") "continuous risk factor" else "risk factor with levels"
    table_abort(table, " needs a ", kind, " of that name. The model has ", quoted(names(factors)), ".")
  }
  if (trend$on == "exposure" && !identical(factor$drift, "net")) {
    table_abort(table, " is added to the net drift. Give the risk factor drift = \"net\".")
  }
  if (identical(factor$transitions, "zero")) {
    table_abort(table, " multiplies its transitions, but it has none. Give the risk factor a table of them.")
  }
}

# Makes staying the remainder of the other probabilities. Those that pass 1 together are scaled down to it.
with_staying <- function(moves) {
  stays <- slice.index(moves, 3) == slice.index(moves, 4)
  moves[stays] <- 0
  leaving <- as.vector(rowSums(moves, dims = 3))
  moves <- moves / pmax(leaving, 1)
  moves[stays] <- pmax(1 - leaving, 0)
  moves
}

# The probabilities that a rule or an array of transitions stands for.
transition_array <- function(transitions, name, model) {
  if (is.numeric(transitions)) {
    return(transitions)
  }
  levels <- lengths(lapply(model$grid$risk_factors, `[[`, "levels"))
  own <- levels[[name]]
  shape <- c(dim(model$grid$size), own, own)
  if (transitions == "zero") {
    return(with_staying(array(0, shape)))
  }
  columns <- rep(names(levels), levels^2) == name
  array(model$parameters$net_transitions[, columns], shape)
}
