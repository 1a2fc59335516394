# A scenario's changes, filled to the ages of a model for each calendar year.

# What one entry of a scenario's `changes` acts on. `own` is that risk factor or disease in the model's grid, and
# `input` a risk factor as the user gave it.
change_subject <- function(name, scenario, model) {
  grid <- model$grid
  index <- match(name, names(grid$risk_factors))
  factor <- grid$risk_factors[[name]]
  disease <- grid$diseases[[name]]
  kind <- factor$kind
  if (!is.null(disease)) {
    kind <- "disease"
  } else if (name == "death") {
    kind <- "death"
  }
  list(
    name = name,
    kind = kind,
    index = index,
    scenario = scenario$name,
    model = model,
    grid = grid,
    own = factor %||% disease,
    input = if (!is.na(index)) model$inputs$risk_factors[[index]]
  )
}

# For each subject, a list with a step for each of the `years`. A step holds what applies in that year, each [age, sex,
# ...]: `moves` and `transitions`; the fields of the core's `Change`, `drift` and `trend`; or changes to rates.
policy_steps <- function(scenario, model, years) {
  for_each_subject(scenario, model, subject_steps, years)
}

# Calls `f` on each entry of the scenario's `changes` and its subject.
for_each_subject <- function(scenario, model, f, ...) {
  changes <- scenario$changes
  for (name in names(changes)) {
    subject <- change_subject(name, scenario, model)
    check_change_fits(changes[[name]], subject)
    changes[[name]] <- f(changes[[name]], subject, ...)
  }
  changes
}

subject_steps <- function(change, subject, years) {
  kinds <- given_kinds(change)
  steps <- lapply(years, function(year) list())
  for (what in names(kinds)) {
    kind <- kinds[[what]]
    values <- kind$fill(change[[what]], subject, years)
    for (i in which(lengths(values) > 0)) {
      steps[[i]] <- kind$apply(steps[[i]], values[[i]], subject)
    }
  }
  check_flows_happen(change$transition_ratio, steps, subject)
  lapply(steps, check_step, subject)
}

# The kinds that a change has, in the order in which they are applied.
given_kinds <- function(change) {
  kinds <- change_kinds()
  kinds[names(kinds) %in% names(change)]
}

# The changes of the starting year, shaped as in the model's grid.
scenario_grid <- function(scenario, model) {
  for_each_subject(scenario, model, subject_grid, model$start_year)
}

subject_grid <- function(change, subject, year) {
  kinds <- given_kinds(change)
  for (what in names(kinds)) {
    change[what] <- kinds[[what]]$fill(change[[what]], subject, year)
  }
  distribution <- change$distribution
  change$distribution <- NULL
  c(change, distribution)
}

# The values of all the scenario's changes in one list, named by their kinds.
change_values <- function(scenario) {
  changes <- unname(scenario$changes)
  unlist(changes, recursive = FALSE)
}

change_tables <- function(scenario) {
  Filter(is.data.frame, change_values(scenario))
}

# NULL for a number, a rule, or a table without years.
table_years <- function(value) {
  years <- if (is.data.frame(value)) .subset2(value, "year")
  if (!is.null(years)) sort(unique(years))
}

# A list with the value of `fill` for each of the `years`: NULL before the table's first, and interpolated after that.
fill_each_year <- function(value, years, fill, subject) {
  listed <- table_years(value)
  if (is.null(listed)) {
    filled <- fill(value, subject)
    return(lapply(years, function(year) filled))
  }
  filled <- lapply(split_by_year(value), fill, subject)
  over_years(filled, listed, years)
}

# From a list with the values of the `listed` years to one for the `years`, with NULL before the first.
over_years <- function(filled, listed, years) {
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
  shape <- c(length(grid$ages), length(grid$sexes), unname(lengths(keys)))
  keys$year <- listed
  given <- fill_table(table, value_columns(table), grid, keys, absent = unlisted, below = none)
  given <- matrix(given, ncol = length(listed))
  known <- given != unlisted
  values <- matrix(none, nrow(given), length(years))
  for (rows in rows_alike(known)) {
    own <- which(known[rows[1], ])
    by_year <- over_years(lapply(own, function(year) given[rows, year]), listed[own], years)
    values[rows, lengths(by_year) > 0] <- as.numeric(unlist(by_year))
  }
  check_oldest_values(values, table, grid, none)
  warn_of_older_rows(table, grid, none)
  lapply(seq_along(years), function(i) array(values[, i], shape))
}

# The row numbers of a matrix, split by what the rows hold.
rows_alike <- function(x) {
  columns <- as.data.frame(x)
  id <- group_ids(columns, names(columns))
  split(seq_along(id), id)
}

check_oldest_values <- function(values, table, grid, none) {
  ages <- length(grid$ages)
  at_oldest <- matrix(values, ages)[ages, ]
  last <- max(row_spans(table)$to)
  if (last < grid$ages[ages] && any(at_oldest != none)) {
    warn_of_early_end(attr(table, "label"), last)
  }
}

# People outlive the population's oldest age, and keep its values. Few do where that age is 90 or more.
warn_of_older_rows <- function(table, grid, none) {
  oldest <- max(grid$ages)
  spans <- row_spans(table)
  values <- table[[value_columns(table)]]
  at_oldest <- spans$from <= oldest & spans$to >= oldest
  carried <- if (any(at_oldest)) values[at_oldest] else none
  unused <- spans$from > oldest & !values %in% carried
  if (oldest < 90 && any(unused)) {
    age <- min(spans$from[unused])
    warn(
      attr(table, "label"), " changes at age ", age, ", but the population's tables end at ", oldest, ", and the ",
      "value there applies to everyone older. Extend the population's `mortality`, or use `ages` with ",
      "target = \"age\".",
      where = list(table = attr(table, "label"), column = "age", age = age)
    )
  }
}
