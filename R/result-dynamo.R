# A result in the layout of DYNAMO-HIA's three batch files. Users' scripts read these headers, "expectany" included.

dynamo_no_mean <- -99999

dynamo_output <- function(result, reference_name) {
  scenarios <- c("reference", names(result$scenarios))
  cured <- vapply(result$model$grid$diseases, function(disease) any(disease$cured_fraction > 0), NA)
  expectancy <- function(type, keys) {
    long <- hia_expectancy(result, type = type, cured = any(cured))
    dynamo_expectancy(long, c(list(age = dynamo_ages), keys), c(reference_name, scenarios[-1]), cured)
  }
  start <- result$model$start_year
  list(
    batchoutput = dynamo_counts(result, scenarios, cured),
    sullivan = expectancy("period", list(scenario = scenarios, year = start + 0:result$years, sex = dynamo_sexes)),
    cohortLE = expectancy("cohort", list(scenario = scenarios, sex = dynamo_sexes, year = start))[-1]
  )
}

# Spreads a long table over every combination of `keys`, a named list of values with the fastest first. Returns a
# function of a measure, and of a disease if it has one, that gives its column.
dynamo_spread <- function(long, keys) {
  cell <- 0L
  for (key in rev(names(keys))) cell <- cell * length(keys[[key]]) + match(long[[key]], keys[[key]]) - 1L
  kept <- which(!is.na(cell))
  by_measure <- split(kept, long$measure[kept])
  function(measure, disease = NULL, absent = 0) {
    rows <- by_measure[[measure]]
    if (!is.null(disease)) rows <- rows[long$disease[rows] == disease]
    replace(rep(absent, prod(lengths(keys))), cell[rows] + 1L, long$value[rows])
  }
}

# A column for each disease, or two for one with a cured fraction. `cured` is a logical vector named by disease.
dynamo_disease_columns <- function(column, cured, all_measure, cured_measure, prefix = "") {
  columns <- lapply(names(cured), function(disease) {
    all <- column(all_measure, disease)
    if (!cured[[disease]]) return(stats::setNames(list(all), paste0(prefix, disease)))
    part <- column(cured_measure, disease)
    stats::setNames(list(part, pmax(all - part, 0)), paste0(prefix, disease, c("_cured", "_notcured")))
  })
  unlist(columns, recursive = FALSE)
}

dynamo_counts <- function(result, scenarios, cured) {
  factor <- if (length(result$model$grid$risk_factors)) result$model$grid$risk_factors[[1]]
  mean <- switch(factor$kind %||% "none",
    continuous = c(mean_riskFactor = "mean_value"),
    compound = c("mean duration" = "mean_duration")
  )
  measures <- c("alive", "deaths", "prevalent", "new_cases", "any_disease", "disabled", unname(mean))
  by <- c("year", "sex", "age", if (!is.null(factor)) "level")
  long <- hia_counts(result, by, c(measures, if (any(cured)) c("cured", "new_cured")))
  if (is.null(factor)) long$level <- "all"
  keys <- list(
    age = 0:105, level = if (is.null(factor)) "all" else level_names(factor), sex = dynamo_sexes, scenario = scenarios,
    year = result$model$start_year + 0:result$years
  )
  column <- dynamo_spread(long, keys)
  at <- expand.grid(lapply(keys, seq_along), KEEP.OUT.ATTRS = FALSE)
  alive <- column("alive")
  c(
    list(
      year = keys$year[at$year], scenario = at$scenario - 1L, gender = at$sex - 1L,
      riskClass = if (is.null(factor$levels)) at$level - 1L else factor$levels[at$level]
    ),
    lapply(mean, function(measure) replace(column(measure), alive == 0, dynamo_no_mean)),
    list(age = keys$age[at$age], "total number" = alive),
    dynamo_disease_columns(column, cured, "prevalent", "cured"),
    list("with disability" = column("disabled"), "with disease" = column("any_disease"), mortality = column("deaths")),
    dynamo_disease_columns(column, cured, "new_cases", "new_cured", "incidence of ")
  )
}

# Ages without people have no row. `labels` are the scenarios' names in the file.
dynamo_expectancy <- function(long, keys, labels, cured) {
  column <- dynamo_spread(long, keys)
  rows <- expand.grid(keys, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
  total <- column("total", absent = NA_real_)
  columns <- c(
    list(
      year = rows$year, scenario = labels[match(rows$scenario, keys$scenario)], gender = paste0(rows$sex, "s"),
      age = rows$age, "total life expectancy" = total, "expectancy with disability" = column("with_disability"),
      "expectancy with all diseases" = column("with_any_disease")
    ),
    dynamo_disease_columns(column, cured, "with_disease", "with_cured", "life expectany with ")
  )
  lapply(columns, `[`, !is.na(total))
}
