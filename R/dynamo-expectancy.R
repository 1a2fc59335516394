# Life and health expectancies in the layout of DYNAMO-HIA's sullivan.csv and cohortLE.csv. `labels` are the scenarios'
# names in the files, named by those in the result.

dynamo_cohort_table <- function(result, labels, cured) {
  long <- hia_expectancy(result, type = "cohort", cured = any(cured))
  keys <- list(
    age = dynamo_ages,
    scenario = names(labels),
    sex = dynamo_sexes,
    year = result$model$start_year
  )
  table <- dynamo_expectancy(long, keys, labels, cured)
  table$year <- NULL
  table
}

dynamo_period_table <- function(result, labels, cured, oldest) {
  start <- result$model$start_year
  # The tables must end at the oldest age with people, and not run on through the empty ages above <maxAge>.
  long <- expectancy_table(list(result), "period", any(cured), last = oldest)
  open <- which(oldest + long$year - start < dynamo_oldest)
  tables <- group_ids(long[open, ], c("scenario", "year", "sex"))
  for (rows in split(open, tables)) {
    long$value[rows] <- dynamo_unclosed(long[rows, ])
  }
  keys <- list(
    age = dynamo_ages,
    scenario = names(labels),
    year = start + 0:result$years,
    sex = dynamo_sexes
  )
  dynamo_expectancy(long, keys, labels, cured)
}

# The values of one period table without the years lived from its oldest age w on: e(x) - S(x to w) e(w).
# The chance p of surviving each age follows from e(x) = (1 + p) / 2 + p e(x + 1).
dynamo_unclosed <- function(table) {
  is_total <- table$measure == "total"
  ages <- sort(table$age[is_total])
  total <- table$value[is_total][order(table$age[is_total])]
  oldest <- length(ages)
  surviving <- (total[-oldest] - 0.5) / (total[-1] + 0.5)
  to_oldest <- rev(cumprod(c(1, rev(surviving))))
  series <- group_ids(table, c("measure", "disease"))
  is_oldest <- table$age == ages[oldest]
  beyond <- table$value[is_oldest][match(series, series[is_oldest])]
  reaching <- to_oldest[match(table$age, ages)]
  pmax(table$value - reaching * beyond, 0)
}

# Ages without people have no row.
dynamo_expectancy <- function(long, keys, labels, cured) {
  column <- dynamo_spread(long, keys)
  rows <- expand.grid(keys, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
  total <- column("total", absent = NA_real_)
  columns <- list(
    year = rows$year,
    scenario = unname(labels[rows$scenario]),
    gender = paste0(rows$sex, "s"),
    age = rows$age,
    "total life expectancy" = total,
    "expectancy with disability" = column("with_disability"),
    "expectancy with all diseases" = column("with_any_disease")
  )
  by_disease <- dynamo_disease_columns(column, cured, "with_disease", "with_cured", "life expectany with ")
  present <- !is.na(total)
  lapply(c(columns, by_disease), `[`, present)
}

# Returns a function of a measure, and of a disease if it has one, that gives its values in a long table for every
# combination of `keys`.
dynamo_spread <- function(long, keys) {
  cell <- dynamo_position(long, keys)
  kept <- which(!is.na(cell))
  by_measure <- split(kept, long$measure[kept])
  size <- prod(lengths(keys))
  function(measure, disease = NULL, absent = 0) {
    rows <- by_measure[[measure]]
    if (!is.null(disease)) {
      rows <- rows[long$disease[rows] == disease]
    }
    values <- rep(absent, size)
    values[cell[rows]] <- long$value[rows]
    values
  }
}
