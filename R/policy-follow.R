# A scenario's exposure tables follow the model's when those are drawn.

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
