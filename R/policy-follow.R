# A scenario's exposure tables follow the model's when those are drawn.

# The fields of the grid that each of a scenario's tables replaces.
exposure_fields <- list(
  prevalence = "prevalence", transitions = "transitions", distribution = c("mean", "sd", "skewness"), drift = "drift"
)

# Moves the scenarios' exposure tables as the model's moved from the model `stated` to `drawn`.
follow_exposure <- function(scenarios, stated, drawn) {
  if (identical(stated$grid$risk_factors, drawn$grid$risk_factors)) {
    return(scenarios)
  }
  lapply(scenarios, follow_scenario, stated, drawn)
}

follow_scenario <- function(scenario, stated, drawn) {
  factors <- names(stated$grid$risk_factors)
  for (name in intersect(names(scenario$changes), factors)) {
    before <- change_subject(name, scenario, stated)
    after <- change_subject(name, scenario, drawn)
    tables <- Filter(is.data.frame, scenario$changes[[name]])
    replacing <- intersect(names(tables), names(exposure_fields))
    for (what in replacing) {
      scenario$changes[[name]][[what]] <- follow_table(tables[[what]], what, before, after)
    }
  }
  scenario
}

# `before` and `after` are the table's subject in the stated and in the drawn model.
follow_table <- function(table, what, before, after) {
  from <- before$own[exposure_fields[[what]]]
  to <- after$own[exposure_fields[[what]]]
  if (identical(from, to) || is_records_table(table)) {
    return(table)
  }
  check_same_shape(from, to, after$name)
  # The table is weighted by the drawn population, and what it leaves out is as stated.
  subject <- after
  subject$own <- before$own
  years <- table_years(table)
  filled <- change_kinds()[[what]]$fill(table, subject, years %||% 0)
  moved <- lapply(filled, function(own) {
    own <- if (is.list(own)) own[names(from)] else list(own)
    Map(follow_field, names(from), own, from, to)
  })
  all_years <- Reduce(function(a, b) Map(c, a, b), moved)
  single_year_table(table, all_years, subject, years)
}

check_same_shape <- function(from, to, name) {
  before <- lapply(from, dim)
  after <- lapply(to, dim)
  if (!identical(before, after) || !is.numeric(to[[1]])) {
    abort("The `sampler` changes the ages, levels or form of ", quoted(name), ". Let it return the scenarios too.")
  }
}

follow_field <- function(field, own, from, to) {
  if (field %in% c("mean", "drift")) {
    return(to + (own - from))
  }
  moved <- ifelse(from > 0, to * (own / from), own + to)
  if (!field %in% c("prevalence", "transitions")) {
    return(moved)
  }
  leading <- length(dim(moved)) - 1
  sums <- array(rowSums(moved, dims = leading), dim(moved))
  ifelse(sums > 0, moved / sums, own)
}

# A checked table like `table`, with the filled `values` of each of the `years` in turn.
single_year_table <- function(table, values, subject, years) {
  levels <- factor(subject$own$levels, subject$own$levels)
  keys <- list(level = levels, from = levels, to = levels, year = years)
  rows <- grid_table(subject$grid, keys[key_columns(table)])
  kinds <- attr(table, "kinds")
  if (!is.null(values$skewness)) {
    kinds[["skewness"]] <- "nonnegative"
  }
  names(values) <- sub("transitions", "probability", names(values))
  values <- lapply(values, as.vector)
  columns <- c(rows[1], list(age_to = rows$age), rows[-1], values)
  label <- attr(table, "label")
  structure(list2DF(columns), label = label, kinds = kinds, interpolation = "step", sparse = FALSE)
}
