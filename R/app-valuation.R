# Changes to a study's valuation, which need not exist yet, and its costs in words.

app_policy_units <- c(
  "once for each person reached" = "treated",
  "once for each person in the target group" = "target",
  "each year for each person in the target group" = "target_year",
  "once in total" = "total"
)

# The valuation with other arguments of hia_valuation().
app_revalue <- function(valuation, ...) {
  arguments <- app_arguments(valuation %||% hia_valuation())
  changed <- list(...)
  arguments[names(changed)] <- changed
  do.call(hia_valuation, arguments)
}

app_with_cost <- function(valuation, cost) {
  if (is.null(cost)) {
    return(valuation)
  }
  costs <- c(valuation$costs, list(cost))
  app_revalue(valuation, costs = costs)
}

app_without_cost <- function(valuation, name) {
  is_named <- names(valuation$costs) %in% name
  if (!any(is_named)) {
    return(valuation)
  }
  app_revalue(valuation, costs = valuation$costs[!is_named])
}

# Gives the costs of the policy called `old` to those called `new`, which may be none, or `old` and its copy.
app_reassign_costs <- function(valuation, old, new) {
  if (is.null(valuation) || is.null(old) || identical(old, new)) {
    return(valuation)
  }
  costs <- lapply(valuation$costs, app_reassign_cost, old, new)
  costs <- Filter(length, costs)
  app_revalue(valuation, costs = costs)
}

# NULL for a cost that is then paid in no scenario.
app_reassign_cost <- function(cost, old, new) {
  table <- as.data.frame(cost)
  scenario <- cost$scenario
  has_rows <- old %in% table[["scenario"]]
  if (!old %in% scenario && !has_rows) {
    return(cost)
  }
  if (has_rows) {
    table <- app_reassign_rows(table, old, new)
  }
  if (old %in% scenario) {
    scenario <- c(scenario[scenario != old], new)
  }
  if (nrow(table) > 0 && !identical(scenario, character())) {
    hia_cost(table, cost$per, cost$of, scenario, app_own_name(cost))
  }
}

app_reassign_rows <- function(table, old, new) {
  table$scenario <- as.character(table$scenario)
  is_own <- table$scenario == old
  rows <- table[!is_own, ]
  for (name in new) {
    copy <- table[is_own, ]
    copy$scenario <- name
    rows <- rbind(rows, copy)
  }
  rows
}

# NULL if hia_cost() made the name up.
app_own_name <- function(cost) {
  made_up <- cost_name(cost$per, cost$of, cost$scenario)
  if (cost$name != made_up) cost$name
}

# As in "year with ihd", for the `per` and `of` of hia_cost(). `of` is NA for everyone.
app_care_words <- function(per, of) {
  general <- c(year = "year lived", death = "death")
  specific <- c(year = "year with", event = "new case of")
  words <- paste(specific[per], of)
  for_all <- is.na(of)
  words[for_all] <- general[per[for_all]]
  words
}

app_cost_words <- function(cost) {
  amount <- span_words(cost$data$cost, format_count)
  unit <- if (cost$per %in% app_policy_units) {
    names(app_policy_units)[app_policy_units == cost$per]
  } else {
    paste("for each", app_care_words(cost$per, cost$of %||% NA))
  }
  years <- table_years(cost$data)
  if (length(years) == 0) {
    return(paste(amount, unit))
  }
  if (cost$per == "total") {
    unit <- "a year"
  }
  paste(amount, unit, "in", number_runs(years))
}
