# A scenario's changes, filled to the ages of a model for each calendar year.

# What one entry of a scenario's `changes` acts on. `own` is that risk factor or disease in the model's grid, and
# `input` a risk factor as the user gave it.
change_subject <- function(name, scenario, model) {
  grid <- model$grid
  index <- match(name, names(grid$risk_factors))
  factor <- grid$risk_factors[[name]]
  kind <- if (name == "death") "death" else if (name %in% names(grid$diseases)) "disease" else factor$kind
  list(
    name = name, kind = kind, index = index, scenario = scenario$name, model = model, grid = grid,
    own = factor %||% grid$diseases[[name]],
    input = if (!is.na(index)) model$inputs$risk_factors[[index]]
  )
}

# For each subject, a list with a step for each of the `years`. A step holds what applies in that year, each [age, sex,
# ...]: `moves` and `transitions`; the fields of the core's `Change`, `drift` and `trend`; or changes to rates.
policy_steps <- function(scenario, model, years) {
  kinds <- change_kinds()
  subject_steps <- function(change, name) {
    subject <- change_subject(name, scenario, model)
    check_change_fits(change, subject)
    steps <- rep(list(list()), length(years))
    for (what in intersect(names(kinds), names(change))) {
      values <- kinds[[what]]$fill(change[[what]], subject, years)
      applies <- lengths(values) > 0
      steps[applies] <- Map(kinds[[what]]$apply, steps[applies], values[applies], list(subject))
    }
    check_flows_happen(change$transition_ratio, steps, subject)
    lapply(steps, check_step, subject)
  }
  Map(subject_steps, scenario$changes, names(scenario$changes))
}

# The changes of the starting year, shaped as in the model's grid.
scenario_grid <- function(scenario, model) {
  kinds <- change_kinds()
  subject_grid <- function(change, name) {
    subject <- change_subject(name, scenario, model)
    check_change_fits(change, subject)
    fill <- function(value, what) kinds[[what]]$fill(value, subject, model$start_year)[[1]]
    filled <- Map(fill, change, names(change))
    c(filled[names(filled) != "distribution"], filled$distribution)
  }
  Map(subject_grid, scenario$changes, names(scenario$changes))
}

change_tables <- function(scenario) {
  values <- unlist(unname(scenario$changes), recursive = FALSE)
  Filter(is.data.frame, values)
}

table_years <- function(value) if (is.data.frame(value)) sort(unique(value[["year"]]))

# A list with the value of `fill` for each of the `years`: NULL before the table's first, and interpolated after that.
fill_each_year <- function(value, years, fill, subject) {
  listed <- table_years(value)
  if (is.null(listed)) {
    return(rep(list(fill(value, subject)), length(years)))
  }
  filled <- lapply(split_by_year(value), fill, subject)
  weights <- year_weights(listed, years)
  lapply(seq_along(years), function(i) {
    used <- which(weights[i, ] > 0)
    if (length(used) == 1) {
      filled[[used]]
    } else if (length(used) == 2) {
      between(filled[[used[1]]], filled[[used[2]]], weights[i, used[2]])
    }
  })
}

# Numbers, or lists of them, a `share` of the way from `a` to `b`. What is the same in both stays exactly so.
between <- function(a, b, share) {
  if (is.list(a) && is_surveyed(a)) {
    return(between_records(a, b, share))
  }
  if (is.list(a)) {
    return(Map(between, a, b, share))
  }
  differ <- which(a != b)
  a[differ] <- a[differ] * (1 - share) + b[differ] * share
  a
}

# As fill_each_year(), for a table whose value is `none` where it says nothing. Each sex and each combination of `keys`
# is interpolated between the years that it lists itself.
fill_by_series <- function(table, grid, years, none, keys = list()) {
  listed <- table_years(table) %||% -Inf
  unlisted <- .Machine$double.xmax
  given <- fill_table(table, value_columns(table), grid, c(keys, list(year = listed)), absent = unlisted, below = none)
  shape <- dim(given)[-length(dim(given))]
  given <- matrix(given, ncol = length(listed))
  known <- given != unlisted
  values <- matrix(none, nrow(given), length(years))
  patterns <- if (length(listed) == 1) known[, 1] else do.call(paste, as.data.frame(known))
  for (rows in split(seq_len(nrow(given)), patterns)) {
    own <- which(known[rows[1], ])
    values[rows, ] <- over_years(given[rows, own, drop = FALSE], listed[own], years, none)
  }
  last <- max(row_spans(table)$to)
  at_oldest <- matrix(values, length(grid$ages))[length(grid$ages), ]
  if (last < max(grid$ages) && any(at_oldest != none)) warn_of_early_end(attr(table, "label"), last)
  lapply(seq_along(years), function(i) array(values[, i], shape))
}

# From a matrix with a column for each of the `listed` years to one for each of the `years`.
over_years <- function(given, listed, years, none) {
  values <- matrix(none, nrow(given), length(years))
  before <- findInterval(years, listed)
  for (i in which(before > 0)) {
    at <- before[i]
    values[, i] <- given[, at]
    if (at < length(listed) && years[i] > listed[at]) {
      share <- (years[i] - listed[at]) / (listed[at + 1] - listed[at])
      values[, i] <- between(given[, at], given[, at + 1], share)
    }
  }
  values
}
