# Reading a result's arrays. A cell is one cohort in one year. The arrays hold each scenario as if it reached
# everyone, per person who entered the cohort. Reach, cohort sizes and migration are applied here, which is why
# a target group can change without a new run.

result_cells <- function(result) cohort_cells(result$cohorts, result$model$start_year)

# Years lived with a condition are the mean of its counts at the two ends of the year.
years_lived_in <- c(disease_years = "prevalent", any_disease_years = "any_disease", disabled_years = "disabled")

mean_over_year <- function(view, stock, part) {
  counts <- per_person(view, stock, part)
  (counts + counts[c(seq_len(nrow(counts))[-1], 1), , drop = FALSE] * !view$cells$last) / 2
}

flow_measures <- c("deaths", "person_years", "new_cases", "new_cured", names(years_lived_in))

# One scenario, ready to be read by per_person(). `size` turns its values into counts.
scenario_view <- function(result, scenario, cells = result_cells(result)) {
  view <- list(
    result = result, cells = cells, stored = stored_measures(result), scenario = scenario,
    reach = scenario_reach(result$scenarios[[scenario]], result)[cells$row], size = result$cohorts$size[cells$row]
  )
  if (!is.null(result$model$grid$migration)) view$size <- size_with_migration(view)
  view
}

# By cohort: the share whom the scenario reaches.
scenario_reach <- function(scenario, result) {
  if (is.null(scenario)) {
    return(numeric(nrow(result$cohorts)))
  }
  scenario$success * in_target_group(scenario, result$model, result$cohorts)
}

# A matrix with a column for each disease of `measure`, or one column. `part` is "total", "noise" or "by_level",
# whose rows are the cells once for each slot.
per_person <- function(view, measure, part = "total") {
  if (measure %in% names(years_lived_in)) return(mean_over_year(view, years_lived_in[[measure]], part))
  if (measure == "new_cured") return(new_cured(view, part))
  read <- function(scenario) stored_values(view$result$arrays[[scenario]], part, measure, view$stored)
  values <- read("reference")
  if (view$scenario != "reference") {
    values <- values + view$reach * (read(view$scenario) - values)
  }
  if (measure == "deaths") {
    final <- view$cells$age == final_age(view$result$model$grid)
    values[final] <- per_person(view, "alive", part)[final]
  }
  values
}

# Migrants join or leave a cohort at the end of the year, and are like those who are in it.
size_with_migration <- function(view) {
  model <- view$result$model
  cells <- view$cells
  migration <- model$grid$migration
  age <- cells$age - model$grid$ages[1] + 1
  moving <- which(age <= nrow(migration) & !cells$last)
  year <- pmin(cells$year - model$start_year + 1, dim(migration)[3])
  alive <- per_person(view, "alive")[moving + 1]
  joined <- numeric(length(age))
  joined[moving + 1] <- ifelse(alive > 0, migration[cbind(age, cells$sex, year)[moving, , drop = FALSE]] / alive, 0)
  size <- view$size + unlist(lapply(split(joined, cells$row), cumsum), use.names = FALSE)
  emptied <- which(size < 0 & cells$year <= model$start_year + view$result$years)[1] - 1
  if (!is.na(emptied)) {
    abort(
      "More people emigrate than there are, at age ", cells$age[emptied], " (", model$grid$sexes[cells$sex[emptied]],
      ") in ", cells$year[emptied], ". Lower the `migrants` of hia_migration() there, or shorten the run."
    )
  }
  pmax(size, 0)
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
