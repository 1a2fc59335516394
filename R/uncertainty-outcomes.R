# What a draw keeps of its run.

# A table of outcomes has these keys, and:
#   view    "gain" for a difference from the reference or a user's own outcome, "total" for a scenario's own total
#   group   NA for everyone
#   year    NA for all years together
outcome_keys <- c("scenario", "measure", "disease")

# A row for each number that a draw keeps, whose `value` is at the stated inputs.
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
  stated$se <- impact$se[match(ids, outcome_ids(impact))] %||% NA_real_
  stated
}

# The gains of everyone, over all years.
is_total <- function(stated) is.na(stated$year) & is.na(stated$group) & stated$view == "gain"

outcome_ids <- function(table) {
  keys <- outcome_rows(table)
  do.call(paste, c(keys[names(keys) != "value"], sep = "\n"))
}

outcome_table <- function(analysis, result, valuation) {
  yearly <- hia_impact(result, by = "year", horizon = analysis$horizon)
  valued <- if (!is.null(valuation)) valued_outcomes(result, valuation, analysis$horizon)
  own <- if (!is.null(analysis$outcomes)) own_outcomes(analysis$outcomes, result)
  blocks <- c(list(summed_over_years(yearly)), valued, list(own, yearly))
  bind_rows(lapply(blocks[lengths(blocks) > 0], outcome_rows))
}

summed_over_years <- function(yearly) {
  id <- group_ids(yearly, outcome_keys)
  totals <- lapply(unclass(yearly)[outcome_keys], `[`, unique(id))
  totals$value <- as.vector(rowsum(yearly$value, id))
  totals
}

outcome_rows <- function(block) {
  missing <- rep(NA, length(block$value))
  list(
    view = rep_len(block[["view"]] %||% "gain", length(missing)),
    scenario = as.character(block$scenario),
    group = as.character(block[["group"]] %||% missing),
    year = as.integer(block[["year"]] %||% missing),
    measure = as.character(block$measure),
    disease = as.character(block[["disease"]] %||% missing),
    value = block$value
  )
}

own_outcomes <- function(outcomes, result) {
  table <- tryCatch(outcomes(result), error = function(e) abort("`outcomes` stopped: ", conditionMessage(e)))
  complete <- is.data.frame(table) && all(c("scenario", "measure", "value") %in% names(table))
  if (!complete || !is.numeric(table$value)) {
    abort("`outcomes` must return a data frame with the columns `scenario`, `measure` and a numeric `value`.")
  }
  kept <- intersect(c(outcome_keys, "group", "value"), names(table))
  unclass(table)[kept]
}

aligned_values <- function(table, stated) {
  keys <- setdiff(names(table), "value")
  same_rows <- identical(unclass(table)[keys], unclass(stated)[keys])
  values <- table$value
  if (!same_rows) values <- values[match(outcome_ids(stated), outcome_ids(table))]
  # A run until death ends with its last death, which differs from draw to draw.
  last_year <- max(table$year, -Inf, na.rm = TRUE)
  values[which(stated$year > last_year)] <- 0
  lost <- which(!is.finite(values))[1]
  if (is.na(lost)) return(values)
  abort(
    "There is no finite value of ", quoted(stated$measure[lost]), " for scenario ", quoted(stated$scenario[lost]),
    ". Every draw must have the scenarios, diseases and years of the stated analysis."
  )
}
