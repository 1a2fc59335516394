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
  for (name in intersect(names(scenario$changes), names(stated$grid$risk_factors))) {
    before <- change_subject(name, scenario, stated)
    after <- change_subject(name, scenario, drawn)
    tables <- Filter(is.data.frame, scenario$changes[[name]])
    for (what in intersect(names(tables), names(exposure_fields))) {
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
  single_year_table(table, do.call(Map, c(c, moved)), subject, years)
}

check_same_shape <- function(from, to, name) {
  if (!identical(lapply(from, dim), lapply(to, dim)) || !is.numeric(to[[1]])) {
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
  sums <- as.vector(rowSums(moved, dims = length(dim(moved)) - 1))
  ifelse(array(sums > 0, dim(moved)), moved / sums, own)
}

# A checked table like `table`, with the filled `values` of each of the `years` in turn.
single_year_table <- function(table, values, subject, years) {
  levels <- factor(subject$own$levels, subject$own$levels)
  keys <- lapply(stats::setNames(nm = key_columns(table)), function(key) if (key == "year") years else levels)
  rows <- grid_table(subject$grid, keys)
  kinds <- attr(table, "kinds")
  if (!is.null(values$skewness)) kinds[["skewness"]] <- "nonnegative"
  names(values)[names(values) == "transitions"] <- "probability"
  columns <- c(rows[1], list(age_to = rows$age), rows[-1], lapply(values, as.vector))
  structure(list2DF(columns), label = attr(table, "label"), kinds = kinds, interpolation = "step", sparse = FALSE)
}
