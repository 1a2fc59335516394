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

# Returns a function of a measure, and of a disease if it has one, that gives its values in a long table for every
# combination of `keys`.
dynamo_spread <- function(long, keys) {
  cell <- dynamo_position(long, keys)
  kept <- which(!is.na(cell))
  by_measure <- split(kept, long$measure[kept])
  function(measure, disease = NULL, absent = 0) {
    rows <- by_measure[[measure]]
    if (!is.null(disease)) rows <- rows[long$disease[rows] == disease]
    replace(rep(absent, prod(lengths(keys))), cell[rows], long$value[rows])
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

# Returns a function of a measure that gives its counts for every combination of `keys`, with a column for each disease.
# It reads the result's arrays, because making the long table of hia_counts() takes longer than the run itself.
dynamo_spread_counts <- function(result, keys) {
  cells <- result_cells(result)
  views <- lapply(keys$scenario, scenario_view, result = result, cells = cells)
  part <- if (length(result$model$grid$risk_factors) > 0) "by_level" else "total"
  groups <- lapply(c(stock = FALSE, flow = TRUE), function(flow) {
    covered <- which(cells_covered(result, cells, FALSE, flow))
    level <- rep(keys$level, each = length(covered))
    rows <- lapply(cells[c("age", "sex", "year")], function(x) rep_len(x[covered], length(level)))
    rows$level <- level
    positions <- lapply(keys$scenario, function(name) dynamo_position(c(rows, scenario = name), keys))
    list(rows = covered + length(cells$row) * (level - 1L), positions = positions)
  })
  function(measure) {
    group <- groups[[1 + measure %in% flow_measures]]
    parts <- lapply(views, function(view) (per_person(view, measure, part) * view$size)[group$rows, , drop = FALSE])
    counts <- matrix(0, prod(lengths(keys)), ncol(parts[[1]]), dimnames = dimnames(parts[[1]]))
    for (i in seq_along(parts)) counts[group$positions[[i]], ] <- parts[[i]]
    counts
  }
}

dynamo_counts <- function(result, scenarios, cured) {
  grid <- result$model$grid
  factor <- if (length(grid$risk_factors) > 0) grid$risk_factors[[1]]
  keys <- list(
    age = 0:final_age(grid), level = seq_len(max(nrow(level_table(grid)), 1)), sex = seq_along(dynamo_sexes),
    scenario = scenarios, year = result$model$start_year + 0:result$years
  )
  measures <- c(
    "alive", "deaths", "prevalent", "new_cases", "any_disease", "disabled", "exposure_sum",
    if (any(cured)) c("cured", "new_cured")
  )
  counts <- sapply(measures, dynamo_spread_counts(result, keys), simplify = FALSE)
  column <- function(measure, disease = 1) counts[[measure]][, disease]
  at <- expand.grid(lapply(keys, seq_along), KEEP.OUT.ATTRS = FALSE)
  alive <- column("alive")
  means <- replace(column("exposure_sum") / alive, alive == 0, dynamo_no_mean)
  c(
    list(
      year = keys$year[at$year], scenario = at$scenario - 1L, gender = at$sex - 1L,
      riskClass = if (is.null(factor$levels)) at$level - 1L else factor$levels[at$level]
    ),
    switch(factor$kind %||% "none",
      continuous = list(mean_riskFactor = means),
      compound = list("mean duration" = means)
    ),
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
