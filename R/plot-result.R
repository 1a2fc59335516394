#' Plot a projection
#'
#' | `type` | Shows | Takes, besides `scenarios` and `sex` |
#' |---|---|---|
#' | `"impact"` | [hia_impact()], with 95% Monte Carlo ribbons | `by`, `measures`, `diseases` |
#' | `"pyramid"` | People with and without disease, and what each scenario changes | `year`, `diseases` |
#' | `"prevalence"` | The share with each disease on 1 January | `by`, `year`, `ages`, `diseases`, `difference` |
#' | `"incidence"` | New cases per year lived without the disease | `by`, `year`, `ages`, `diseases`, `difference` |
#' | `"mortality"` | Deaths per year lived | `by`, `year`, `ages`, `difference` |
#' | `"exposure"` | The share at each level, and a continuous factor's mean | `by`, `year`, `ages`, `difference` |
#' | `"survival"` | The share of those alive at the start who still are | `by`, `ages`, `difference` |
#' | `"expectancy"` | Period life and health expectancy | `by`, `year`, `ages`, `difference` |
#' | `"groups"` | Each population group's gain over the run, per 1,000 people at the start | `measures`, `diseases` |
#' | `"slope"` | Health by rank, with the slope index's line | `measures`, `diseases`, `year`, `ages`, `difference` |
#' | `"gap"` | The gap and the slope index, by year | `measures`, `diseases`, `ages`, `difference` |
#'
#' The last three need [groups][hia_groups]. The others show all groups together; use [hia_group()] to see one.
#'
#' Rates and shares by year are crude, so they also move as the population ages. The ribbons show the error of the
#' microsimulation only, not the uncertainty in the inputs; the exact engine has none.
#'
#' @param x An object from [hia_run()].
#' @param type A string from the table.
#' @param by A string: `"year"` (the default) or `"age"` along the horizontal axis. The impact also takes `"cohort"`,
#'   the age in the starting year; by age or cohort it is summed over the run.
#' @param scenarios A character vector of the scenarios to show beside the reference; `NULL` for all.
#' @param diseases A character vector; `NULL` for all. The pyramid takes one, or `NULL` for any disease.
#' @param measures A character vector of [hia_impact()]'s measures; `NULL` for all, or for life years by group.
#'   The slope and the gap take one measure of [hia_inequality()]; `NULL` for life expectancy.
#' @param year A whole number: the year of a pyramid, a slope or a plot by age; `NULL` for the last.
#' @param ages A numeric vector: the youngest and oldest age to include, at the start for survival; `NULL` for all.
#'   Expectancy by year or group is at the youngest of them, and survival by age follows the youngest cohort.
#' @param sex A string, `"male"` or `"female"`; `NULL` for both.
#' @param difference `TRUE` to show each scenario minus the reference, which makes a small effect visible.
#' @param ... Not used.
#' @return A ggplot object, whose `data` holds the numbers drawn.
#' @examples
#' example <- hia_example("smoking")
#' result <- hia_run(example$model, example$scenarios[1], years = 5, follow_up = FALSE)
#' plot(result, measures = "life_years_gained")
#' plot(result, "prevalence", by = "age", diseases = "copd", difference = TRUE)
#' @export
plot.hia_result <- function(x, type = "impact", by = NULL, scenarios = NULL, diseases = NULL, measures = NULL,
                            year = NULL, ages = NULL, sex = NULL, difference = FALSE, ...) {
  check_no_dots(...)
  x <- check_object(x, "hia_result", "hia_run()", groups = TRUE)
  check_choice(type, names(figure_options))
  options <- list(by = by, diseases = diseases, measures = measures, year = year, ages = ages)
  options$difference <- if (check_flag(difference)) TRUE
  check_figure_options(options, type)
  x <- keep_scenarios(x, scenarios)
  choice <- figure_choice(x, type, options, sex, difference)
  compares <- difference || type %in% c("impact", "groups")
  if (compares && length(x$scenarios) == 0) {
    abort("This result has no scenario to compare with the reference. Run one, or try plot(x, \"pyramid\").")
  }
  switch(type,
    impact = plot_result_impact(x, choice),
    pyramid = plot_pyramid(x, choice),
    groups = plot_group_gains(x, choice),
    slope = plot_slope(x, choice),
    gap = plot_gap(x, choice),
    plot_result_curves(x, type, choice)
  )
}

figure_options <- local({
  curve <- c("by", "year", "ages", "difference")
  health <- c("measures", "diseases")
  list(
    impact = c("by", health),
    pyramid = c("year", "diseases"),
    prevalence = c(curve, "diseases"),
    incidence = c(curve, "diseases"),
    mortality = curve,
    exposure = curve,
    survival = setdiff(curve, "year"),
    expectancy = curve,
    groups = health,
    slope = c(health, "year", "ages", "difference"),
    gap = c(health, "ages", "difference")
  )
})

check_figure_options <- function(options, type) {
  given <- names(options)[!vapply(options, is.null, NA)]
  unused <- setdiff(given, figure_options[[type]])
  if (length(unused) > 0) {
    refuse_option(type, unused[1])
  }
}

refuse_option <- function(type, name) {
  abort("A plot of type ", quoted(type), " does not take `", name, "`. Leave it out.", where = list(argument = name))
}

keep_scenarios <- function(result, scenarios) {
  if (is.null(scenarios)) {
    return(result)
  }
  check_choice(scenarios, scenario_names(result), several = TRUE)
  kept <- setdiff(scenarios, "reference")
  result$scenarios <- result$scenarios[kept]
  if (is_grouped(result)) {
    result$groups <- lapply(result$groups, keep_scenarios, scenarios)
  } else {
    result$arrays <- result$arrays[c("reference", kept)]
  }
  result
}

# What the user chose to see, checked and with its defaults. `year` is NULL where the plot covers all years.
figure_choice <- function(result, type, options, sex, difference) {
  grid <- result$model$grid
  axes <- c("year", "age", if (type == "impact") "cohort")
  by <- check_choice(options$by %||% "year", axes, name = "by")
  list(
    by = by,
    measures = options$measures,
    difference = difference,
    diseases = chosen_diseases(grid, options$diseases),
    year = chosen_year(result, type, by, options$year),
    ages = if (!is.null(options$ages)) check_target_ages(options$ages),
    sex = if (!is.null(sex)) check_choice(sex, grid$sexes)
  )
}

chosen_year <- function(result, type, by, year) {
  start <- result$model$start_year
  of_flows <- type %in% c("incidence", "mortality", "expectancy", "slope")
  last <- start + result$years - of_flows
  by_age <- by == "age" && "year" %in% figure_options[[type]]
  if (type == "pyramid" || by_age) {
    year <- year %||% last
  } else if (!is.null(year) && type != "slope") {
    abort("`year` chooses the year of a plot by age. Add by = \"age\".")
  }
  if (!is.null(year)) check_number(year, start, last, whole = TRUE)
}

chosen_diseases <- function(grid, diseases) {
  known <- as.character(names(grid$diseases))
  if (length(diseases) > 0) check_choice(diseases, known, several = TRUE)
}

# The rows of `table` that the choice covers; `age` names the column that `ages` applies to.
chosen_rows <- function(table, choice, age = "age") {
  keep <- rep(TRUE, nrow(table))
  if (!is.null(choice$sex)) {
    keep <- keep & table$sex == choice$sex
  }
  if (!is.null(choice$year)) {
    keep <- keep & table$year == choice$year
  }
  if (!is.null(choice$ages)) {
    keep <- keep & table[[age]] >= choice$ages[1] & table[[age]] <= choice$ages[2]
  }
  if (!is.null(choice$diseases)) {
    keep <- keep & table$disease %in% c(NA, choice$diseases)
  }
  if (!any(keep)) {
    abort("There is nothing to plot for this choice. Choose other `ages`, `diseases` or `measures`.")
  }
  table[keep, ]
}

# A subtitle such as "Female, ages 40-69, 2030".
choice_words <- function(choice) {
  ages <- choice$ages
  if (!is.null(ages)) {
    noun <- if (ages[1] == ages[2]) "age" else "ages"
    ages <- paste(noun, band_label(ages[1], ages[2]))
  }
  words <- c(choice$sex, ages, choice$year)
  if (length(words) > 0) capitalised(toString(words))
}
