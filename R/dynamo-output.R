# A result in the layout of DYNAMO-HIA's three batch files. Users' scripts read these headers, "expectany" included.

dynamo_no_mean <- -99999

# `labels` are the names that the reference and the scenarios get in the files, and `oldest` is <maxAge>.
dynamo_output <- function(result, labels, oldest) {
  names(labels) <- c("reference", names(result$scenarios))
  cured <- vapply(result$model$grid$diseases, is_curable, NA)
  list(
    batchoutput = dynamo_counts(result, names(labels), cured),
    sullivan = dynamo_period_table(result, labels, cured, oldest),
    cohortLE = dynamo_cohort_table(result, labels, cured)
  )
}

# A column for each disease, or two for one with a cured fraction. `cured` is a logical vector named by disease, and
# `column` a function of a measure and a disease.
dynamo_disease_columns <- function(column, cured, all_measure, cured_measure, prefix = "") {
  columns <- list()
  for (disease in names(cured)) {
    values <- list(column(all_measure, disease))
    endings <- ""
    if (cured[[disease]]) {
      part <- column(cured_measure, disease)
      values <- list(part, pmax(values[[1]] - part, 0))
      endings <- c("_cured", "_notcured")
    }
    names(values) <- paste0(prefix, disease, endings)
    columns <- c(columns, values)
  }
  columns
}

# Returns a function of a measure that gives its counts for every combination of `keys`, in a list by disease.
# It reads the result's arrays, because making the long table of hia_counts() takes longer than the run itself.
dynamo_spread_counts <- function(result, keys) {
  cells <- horizon_cells(result, lifetime = FALSE)
  views <- lapply(keys$scenario, scenario_view, result = result, cells = cells)
  part <- if (length(result$model$grid$risk_factors) > 0) "by_level" else "total"
  stocks <- dynamo_cell_places(views, keys, flow = FALSE)
  flows <- dynamo_cell_places(views, keys, flow = TRUE)
  size <- prod(lengths(keys))
  function(measure) {
    places <- if (measure %in% flow_measures) flows else stocks
    values <- lapply(views, per_person, measure, part)
    column <- function(disease) {
      counts <- numeric(size)
      for (i in seq_along(views)) counts[places$to[[i]]] <- values[[i]][places$from, disease] * places$size[[i]]
      counts
    }
    columns <- lapply(seq_len(ncol(values[[1]])), column)
    stats::setNames(columns, colnames(values[[1]]))
  }
}

# The rows of per_person() that the file holds (`from`) and, for each scenario, their `size` and the rows that they go
# `to`.
dynamo_cell_places <- function(views, keys, flow) {
  cells <- views[[1]]$cells
  covered <- which(cells_covered(views[[1]]$result, cells, FALSE, flow))
  level <- rep(keys$level, each = length(covered))
  cell <- rep(covered, length(keys$level))
  first <- list(age = cells$age[covered], level = 1L, sex = cells$sex[covered], year = cells$year[covered])
  # The levels follow each other in blocks of all ages.
  to <- function(name) dynamo_position(c(first, scenario = name), keys) + length(keys$age) * (level - 1L)
  list(
    from = cell + length(cells$row) * (level - 1L),
    size = lapply(views, function(view) view$size[cell]),
    to = lapply(keys$scenario, to)
  )
}

dynamo_counts <- function(result, scenarios, cured) {
  grid <- result$model$grid
  classes <- max(nrow(level_table(grid)), 1)
  keys <- list(
    age = 0:final_age(grid),
    level = 1:classes,
    sex = 1:2,
    scenario = scenarios,
    year = result$model$start_year + 0:result$years
  )
  measures <- c("alive", "deaths", "prevalent", "new_cases", "any_disease", "disabled", "exposure_sum")
  if (any(cured)) {
    measures <- c(measures, "cured", "new_cured")
  }
  counts <- sapply(measures, dynamo_spread_counts(result, keys), simplify = FALSE)
  column <- function(measure, disease = 1) {
    counts[[measure]][[disease]]
  }
  alive <- column("alive")
  means <- column("exposure_sum") / alive
  means[alive == 0] <- dynamo_no_mean
  totals <- list(
    "with disability" = column("disabled"),
    "with disease" = column("any_disease"),
    mortality = column("deaths")
  )
  c(
    dynamo_key_columns(keys, grid, means),
    list("total number" = alive),
    dynamo_disease_columns(column, cured, "prevalent", "cured"),
    totals,
    dynamo_disease_columns(column, cured, "new_cases", "new_cured", "incidence of ")
  )
}

# The columns up to `age`. A class's mean value or duration stands among them.
dynamo_key_columns <- function(keys, grid, means) {
  factor <- if (length(grid$risk_factors) > 0) grid$risk_factors[[1]]
  at <- expand.grid(lapply(keys, seq_along), KEEP.OUT.ATTRS = FALSE)
  classes <- factor$levels %||% (keys$level - 1L)
  columns <- list(
    year = keys$year[at$year],
    scenario = at$scenario - 1L,
    gender = at$sex - 1L,
    riskClass = classes[at$level]
  )
  mean_header <- switch(factor$kind %||% "none", continuous = "mean_riskFactor", compound = "mean duration")
  if (!is.null(mean_header)) {
    columns[[mean_header]] <- means
  }
  columns$age <- keys$age[at$age]
  columns
}
