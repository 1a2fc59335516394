# What a draw keeps of its run.
#
# A table of outcomes has a `value` for each combination of these keys:
#   view         "gain" for a difference from the reference or a user's own outcome, "total" for a scenario's own total,
#                or "inequality"
#   scenario, measure, disease
#   group        NA for everyone
#   year         NA for all years together
#   sex, index   of an inequality
outcome_keys <- c("scenario", "measure", "disease")

# A row for each number that a draw keeps, with its `value` at the stated inputs and that value's Monte Carlo error.
stated_outcomes <- function(analysis, result) {
  stated <- outcome_table(analysis, result, analysis$parts$valuation)
  ids <- outcome_ids(stated)
  twice <- anyDuplicated(ids)
  if (twice) {
    abort(
      "`outcomes` gives the measure ", quoted(stated$measure[twice]), " twice for one scenario and disease, or under ",
      "a name that is taken. Give each number a `measure` of its own."
    )
  }
  impact <- hia_impact(result, horizon = analysis$horizon)
  errors <- c(list(impact), analysis$economics$errors)
  if (analysis$grouped) {
    by_group <- hia_impact(result, by = "group", horizon = analysis$horizon)
    errors <- c(errors, list(by_group))
  }
  stated$se <- NA_real_
  for (known in errors) {
    rows <- match(outcome_ids(known), ids)
    found <- !is.na(rows)
    stated$se[rows[found]] <- known[["se"]][found] %||% NA_real_
  }
  stated
}

# The gains of everyone, over all years.
is_total <- function(stated) {
  unsplit <- is.na(stated$year) & is.na(stated$group)
  unsplit & stated$view == "gain"
}

outcome_ids <- function(table) {
  keys <- outcome_rows(table)
  keys$value <- NULL
  do.call(paste, c(keys, sep = "\n"))
}

outcome_table <- function(analysis, result, valuation) {
  by <- c("year", if (analysis$grouped) "group")
  impact <- hia_impact(result, by = by, horizon = analysis$horizon)
  yearly <- if (analysis$grouped) summed_gains(impact, "year") else impact
  blocks <- list(summed_gains(yearly))
  if (!is.null(valuation)) {
    blocks <- c(blocks, valued_outcomes(result, valuation, analysis$horizon))
  }
  if (!is.null(analysis$outcomes)) {
    blocks$own <- own_outcomes(analysis$outcomes, result)
  }
  blocks$yearly <- yearly
  if (analysis$grouped) {
    blocks$groups <- summed_gains(impact, "group")
    blocks$groups_yearly <- impact
  }
  blocks <- c(blocks, inequality_outcomes(result, analysis$inequality))
  join_blocks(lapply(blocks, outcome_rows))
}

# Sums gains over all but the outcome and `by`.
summed_gains <- function(impact, by = NULL) {
  keys <- c(outcome_keys, by)
  rows <- reused(c("gains by", by), distinct_rows, unclass(impact)[keys])
  sums <- rows$keys
  sums$value <- as.vector(rowsum(impact$value, rows$id))
  list2DF(sums)
}

distinct_rows <- function(columns) {
  id <- group_ids(list2DF(columns), names(columns))
  list(id = id, keys = lapply(columns, `[`, unique(id)))
}

outcome_rows <- function(block) {
  count <- length(block$value)
  text <- function(key, absent = NA) {
    rep_len(as.character(block[[key]] %||% absent), count)
  }
  year <- as.integer(block[["year"]] %||% NA)
  list(
    view = text("view", "gain"),
    scenario = text("scenario"),
    group = text("group"),
    year = rep_len(year, count),
    sex = text("sex"),
    measure = text("measure"),
    disease = text("disease"),
    index = text("index"),
    value = block$value
  )
}

own_outcomes <- function(outcomes, result) {
  stopped <- function(error) abort("`outcomes` stopped: ", conditionMessage(error))
  table <- tryCatch(outcomes(result), error = stopped)
  needed <- c("scenario", "measure", "value")
  complete <- is.data.frame(table) && all(needed %in% names(table))
  if (!complete || !is.numeric(table$value)) {
    abort("`outcomes` must return a data frame with the columns `scenario`, `measure` and a numeric `value`.")
  }
  kept <- names(table) %in% c(needed, "disease", "group")
  unclass(table)[kept]
}

# The values of `table`, in the order of `stated`.
aligned_values <- function(table, stated) {
  keys <- setdiff(names(table), "value")
  same_rows <- identical(unclass(table)[keys], unclass(stated)[keys])
  values <- table$value
  if (!same_rows) {
    rows <- match(outcome_ids(stated), outcome_ids(table))
    # A run until death ends with its last death, which differs from draw to draw.
    last_year <- max(table$year, -Inf, na.rm = TRUE)
    values <- replace(values[rows], which(stated$year > last_year), 0)
  }
  # A relative index has no value where a group's is negative.
  lost <- which(!is.finite(values) & stated$view != "inequality")[1]
  if (!is.na(lost)) {
    abort(
      "There is no finite value of ", quoted(stated$measure[lost]), " for scenario ", quoted(stated$scenario[lost]),
      ". Every draw must have the scenarios, diseases and years of the stated analysis."
    )
  }
  values
}
