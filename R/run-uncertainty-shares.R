# Keeps drawn exposure coherent: shares add up to 1, and a scenario's tables follow the model's.

# NULL for a column that holds no shares. Otherwise, by row: its `cell` (the rows that add up to 1), the cell's stated
# `total`, whether the cell is `closed` (a transition table may leave out staying), and whether it takes the `rest`.
share_plan <- function(table, column, uncertain) {
  over <- intersect(switch(column, prevalence = c("level", "duration"), probability = "to"), key_columns(table))
  if (length(over) == 0) return(NULL)
  value <- table[[column]]
  cell <- group_ids(table, c("age", "age_to", "sex", setdiff(key_columns(table), over)))
  total <- stats::ave(value, cell, FUN = sum)
  closed <- total >= 1 - share_tolerance
  if (over != "to" && any(!closed & total > 0)) {
    table_abort(table, " is uncertain, so each `", over, "` must have the same age bands and sexes. Give them alike.")
  }
  series <- group_ids(table, key_columns(table))
  rest <- !series %in% series[uncertain]
  for (rows in split(which(closed), group_ids(table, setdiff(key_columns(table), over))[closed])) {
    if (any(value[rows][rest[rows]] > 0)) next
    mass <- stats::ave(value[rows], series[rows], FUN = sum)
    rest[series == series[rows][which.max(mass)]] <- TRUE
  }
  list(cell = match(cell, unique(cell)), total = total, closed = closed, rest = rest)
}

settle_shares <- function(values, plan) {
  cell_sum <- function(x) rowsum(x, plan$cell)[plan$cell]
  room <- pmax(plan$total - cell_sum(values * !plan$rest), 0)
  held <- cell_sum(values * plan$rest)
  takes <- plan$rest & plan$closed & held > 0
  values[takes] <- (values * room / held)[takes]
  sums <- cell_sum(values)
  ifelse(sums > 1 | (plan$closed & sums > 0), values / sums, values)
}

# Moves the scenarios' exposure tables as the model's moved from the grid `stated` to `drawn`.
follow_exposure <- function(scenarios, stated, drawn) {
  if (identical(stated$risk_factors, drawn$risk_factors)) return(scenarios)
  lapply(scenarios, function(scenario) {
    for (name in intersect(names(scenario$changes), names(stated$risk_factors))) {
      tables <- Filter(is.data.frame, scenario$changes[[name]])
      for (what in intersect(names(tables), names(exposure_fields))) {
        from <- stated$risk_factors[[name]][exposure_fields[[what]]]
        to <- drawn$risk_factors[[name]][exposure_fields[[what]]]
        if (identical(from, to)) next
        check_same_shape(from, to, name)
        own <- scenario_grid(list(changes = stats::setNames(list(tables[what]), name)), drawn)[[1]]
        moved <- Map(follow_field, names(from), own[names(from)], from, to)
        scenario$changes[[name]][[what]] <- single_year_table(tables[[what]], moved, drawn, name)
      }
    }
    scenario
  })
}

# The fields of the grid that each of a scenario's tables replaces.
exposure_fields <- list(
  prevalence = "prevalence", transitions = "transitions", distribution = c("mean", "sd", "skewness"), drift = "drift"
)

check_same_shape <- function(from, to, name) {
  if (identical(lapply(from, dim), lapply(to, dim)) && is.numeric(to[[1]])) return(invisible())
  abort("The `sampler` changes the ages, levels or form of ", quoted(name), ". Let it return the scenarios too.")
}

follow_field <- function(field, own, from, to) {
  if (field %in% c("mean", "drift")) return(own + (to - from))
  moved <- ifelse(from > 0, to * (own / from), own + to)
  if (!field %in% c("prevalence", "transitions")) return(moved)
  sums <- as.vector(rowSums(moved, dims = length(dim(moved)) - 1))
  ifelse(array(sums > 0, dim(moved)), moved / sums, own)
}

# A checked table like `table`, with the filled arrays `values`.
single_year_table <- function(table, values, grid, risk_factor) {
  levels <- grid$risk_factors[[risk_factor]]$levels
  keys <- key_columns(table)
  rows <- grid_table(grid, stats::setNames(rep(list(factor(levels, levels)), length(keys)), keys))
  kinds <- attr(table, "kinds")
  if (!is.null(values$skewness)) kinds[["skewness"]] <- "nonnegative"
  names(values)[names(values) == "transitions"] <- "probability"
  structure(
    list2DF(c(rows[1], list(age_to = rows$age), rows[-1], lapply(values, as.vector))),
    label = attr(table, "label"), kinds = kinds, interpolation = "step", sparse = FALSE
  )
}

# A scenario's table is often an edited copy of the model's, whose uncertainty would then count twice.
warn_of_copied_uncertainty <- function(columns, parts) {
  spread_of <- function(column) {
    table <- parts[[column$path]]
    c(column$column, unname(unclass(table)[uncertainty_columns(table, column$column)]))
  }
  part <- vapply(columns, function(column) names(parts)[column$path[1]], "")
  own <- lapply(columns[part == "model"], spread_of)
  for (column in columns[part == "scenarios"]) {
    if (!column$column %in% c("probability", unlist(exposure_fields))) next
    if (!any(vapply(own, identical, NA, spread_of(column)))) next
    warn(
      attr(parts[[column$path]], "label"), " has the same uncertainty as the model's table, which it follows already. ",
      "It now counts again, as uncertainty in the policy's effect. If it was only copied, remove those columns."
    )
  }
}
