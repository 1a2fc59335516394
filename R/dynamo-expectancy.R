# Life and health expectancies in the layout of DYNAMO-HIA's sullivan.csv and cohortLE.csv. `labels` are the scenarios'
# names in the files, named by those in the result.

dynamo_cohort_table <- function(result, labels, cured) {
  tables <- life_tables(list(result), "cohort", any(cured))
  keys <- list(
    age = dynamo_ages,
    scenario = names(labels),
    sex = dynamo_sexes,
    year = result$model$start_year
  )
  table <- dynamo_expectancy(tables, keys, labels, cured)
  table$year <- NULL
  table
}

dynamo_period_table <- function(result, labels, cured, oldest) {
  start <- result$model$start_year
  # The tables must end at the oldest age with people, and not run on through the empty ages above <maxAge>.
  tables <- life_tables(list(result), "period", any(cured), last = oldest)
  tables <- lapply(tables, dynamo_leave_open, before = start + dynamo_oldest - oldest)
  keys <- list(
    age = dynamo_ages,
    scenario = names(labels),
    year = start + 0:result$years,
    sex = dynamo_sexes
  )
  dynamo_expectancy(tables, keys, labels, cured)
}

# The period tables of the years `before` are not closed.
dynamo_leave_open <- function(table, before) {
  keys <- table$keys
  open <- which(keys$year < before)
  for (rows in split(open, paste(keys$year[open], keys$sex[open]))) {
    table$years[rows, ] <- dynamo_unclosed(table$years[rows, , drop = FALSE])
  }
  table
}

# One period table, by age, without the years lived from its oldest age w on: e(x) - S(x to w) e(w).
# The chance p of surviving each age follows from e(x) = (1 + p) / 2 + p e(x + 1).
dynamo_unclosed <- function(years) {
  total <- years[, 1]
  oldest <- length(total)
  surviving <- (total[-oldest] - 0.5) / (total[-1] + 0.5)
  to_oldest <- rev(cumprod(c(1, rev(surviving))))
  pmax(years - outer(to_oldest, years[oldest, ]), 0)
}

# Ages without people have no row.
dynamo_expectancy <- function(tables, keys, labels, cured) {
  column <- dynamo_spread(tables, keys)
  rows <- expand.grid(keys, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
  total <- column("total", absent = NA_real_)
  columns <- list(
    year = rows$year,
    scenario = unname(labels[rows$scenario]),
    gender = paste0(keys$sex, "s")[match(rows$sex, keys$sex)],
    age = rows$age,
    "total life expectancy" = total,
    "expectancy with disability" = column("with_disability"),
    "expectancy with all diseases" = column("with_any_disease")
  )
  by_disease <- dynamo_disease_columns(column, cured, "with_disease", "with_cured", "life expectany with ")
  present <- !is.na(total)
  lapply(c(columns, by_disease), `[`, present)
}

# Returns a function of a measure, and of a disease if it has one, that gives its values in the scenarios' life `tables`
# for every combination of `keys`.
dynamo_spread <- function(tables, keys) {
  positions <- lapply(names(tables), function(name) dynamo_position(c(tables[[name]]$keys, scenario = name), keys))
  years <- do.call(rbind, lapply(tables, `[[`, "years"))
  row <- match(seq_len(prod(lengths(keys))), unlist(positions))
  labels <- tables[[1]]
  function(measure, disease = NA, absent = 0) {
    column <- which(labels$measure == measure & labels$disease %in% disease)
    replace(years[row, column], is.na(row), absent)
  }
}
