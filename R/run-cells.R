# Reading a result's arrays. A cell is one cohort in one year. The arrays hold each scenario as if it reached
# everyone, per person who entered the cohort. Reach, cohort sizes and migration are applied here, which is why
# a target group can change without a new run.

result_cells <- function(result) cohort_cells(result$cohorts, result$model$start_year)

# All of a result that says which cells it has. Groups and draws share it.
run_outline <- function(result) {
  model <- list(start_year = result$model$start_year, grid = result$model$grid[c("ages", "sexes")])
  cohorts <- unclass(result$cohorts)[c("sex", "age", "year", "years")]
  list(model = model, cohorts = cohorts, years = result$years, follow_up = result$follow_up)
}

# The cells that a summary must read: of whole lives, or of the years of the run.
horizon_cells <- function(result, lifetime) {
  if (lifetime) result_cells(result) else cells_within(result$cohorts, result$model$start_year, result$years)
}

# Years lived with a condition are the mean of its counts at the two ends of the year.
years_lived_in <- c(disease_years = "prevalent", any_disease_years = "any_disease", disabled_years = "disabled")

mean_over_year <- function(view, stock, part) {
  counts <- mixed_values(view, stock, part)
  # Each column ends with a cohort's last cell, so none reads from the next.
  at_end <- data.table::shift(as.vector(counts), -1L, fill = 0) * !view$cells$last
  (counts + at_end) / 2
}

flow_measures <- c("deaths", "person_years", "new_cases", "new_cured", names(years_lived_in))

# One scenario, ready to be read by per_person(). `size` turns its values into counts. With `as_gain` set, it gives
# differences from the reference, which is right for the measures that are linear in the arrays.
scenario_view <- function(result, scenario, cells = result_cells(result)) {
  view <- cohort_view(result, scenario, cells)
  if (!is.null(result$model$grid$migration)) {
    view$size <- size_with_migration(view)
  }
  view
}

# The same, without migrants.
cohort_view <- function(result, scenario, cells) {
  reach <- scenario_reach(result$scenarios[[scenario]], result)
  list(
    result = result,
    cells = cells,
    stored = stored_measures(result),
    scenario = scenario,
    as_gain = FALSE,
    reach = reach[cells$row],
    size = result$cohorts$size[cells$row]
  )
}

# The view in which what is kept by disease has this disease's column alone.
of_disease <- function(view, disease) {
  others <- !view$stored$disease %in% c(NA, disease)
  view$stored$measure[others] <- "unread"
  view
}

# By cohort: the share whom the scenario reaches.
scenario_reach <- function(scenario, result) {
  if (is.null(scenario)) {
    return(numeric(nrow(result$cohorts)))
  }
  outline <- run_outline(result)
  outline$model$group <- result$model[["group"]]
  targeted <- reused(c("targeted", scenario$name), in_target_group, scenario, outline$model, outline$cohorts)
  scenario$success * targeted
}

# A matrix with a column for each disease of `measure`, or one column. `part` is "total", "noise" or "by_level",
# whose rows are the cells once for each slot.
per_person <- function(view, measure, part = "total") {
  if (measure == "new_cured") {
    return(new_cured(view, part))
  }
  values <- if (measure %in% names(years_lived_in)) {
    mean_over_year(view, years_lived_in[[measure]], part)
  } else {
    mixed_values(view, measure, part)
  }
  if (measure %in% c("disabled", "disabled_years")) values + disability_from_events(view, measure, part) else values
}

# What the core counted, mixed from those whom the scenario reaches and the others.
mixed_values <- function(view, measure, part) {
  arrays <- view$result$arrays
  own <- arrays[[view$scenario]]
  values <- stored_values(arrays$reference, part, measure, view$stored, own, view$reach, view$as_gain, view$cells$place)
  if (measure == "deaths") {
    final <- view$cells$age == final_age(view$result$model$grid)
    values[final] <- mixed_values(view, "alive", part)[final]
  }
  values
}

# Short events bring their years of disability as they happen. As a stock, those years go by the people on 1 January.
disability_from_events <- function(view, measure, part) {
  grid <- view$result$model$grid
  events <- Filter(is_event, grid$diseases)
  if (length(events) == 0) {
    return(0)
  }
  cases <- mixed_values(view, "new_cases", part)
  stratum <- cell_strata(view$cells, grid)
  years <- 0
  for (name in names(events)) {
    years <- years + cases[, name] * events[[name]]$disability_years[stratum]
  }
  if (measure == "disabled_years" || part == "noise") {
    return(years)
  }
  lived <- mixed_values(view, "person_years", part)
  ifelse(lived > 0, years * mixed_values(view, "alive", part) / lived, 0)
}

# Which cells a summary covers: the years of the run, or the whole lives of those alive at its start.
cells_covered <- function(result, cells, lifetime, flow) {
  if (!lifetime) return(cells$year <= result$model$start_year + result$years - flow)
  if (!result$follow_up) {
    abort("This needs cohorts followed to the end of life. Call hia_run() again with follow_up = TRUE.")
  }
  cells$entered == 0
}

# A lifetime horizon follows those alive at the start: nobody joins them, and those who emigrate are still counted.
for_horizon <- function(result, lifetime) {
  if (is_grouped(result)) {
    result$groups <- lapply(result$groups, for_horizon, lifetime)
  } else if (lifetime) {
    result$model$grid["migration"] <- list(NULL)
  }
  result
}
