# Scenarios, which are made from two sheets: Scenarios and Changes.

# Each has its rows of the sheet Changes as `changes`.
make_scenarios <- function(book) {
  entries <- book$entries$scenarios
  name_cells <- cells_of_form(list(entries), "text")
  names <- vapply(name_cells, cell_string, "")
  changes <- lapply(book$entries$changes, read_change, book, names)
  lapply(entries, make_scenario, changes, book)
}

make_scenario <- function(entry, changes, book) {
  cell <- entry$cells[["name"]]
  name <- if (!is.null(cell)) cell_string(cell)
  is_own <- function(change) change$values$scenario %in% name
  changes <- Filter(is_own, changes)
  arguments <- list(changes = gather_changes(changes))
  locate <- function(condition) change_fault(condition, changes)
  made <- make_entry(entry, book, arguments, locate)
  made$changes <- changes
  made
}

read_change <- function(entry, book, scenarios) {
  change <- list(entry = entry, values = entry_values(entry, book))
  for (name in setdiff(c("scenario", "of", "change", "value"), names(change$values))) {
    place_abort(entry$cells[[name]] %||% entry$place, "a change needs its `", name, "`. Fill it in, or delete the row.")
  }
  check_reference(change, "scenario", scenarios)
  check_reference(change, "change", names(change_kinds()))
  change
}

# The argument `changes` of hia_scenario().
gather_changes <- function(changes) {
  gathered <- list()
  for (change in changes) {
    values <- change$values
    if (!is.null(gathered[[values$of]][[values$change]])) {
      place_abort(change$entry$cells$change, "an earlier row gives the scenario this change too. Keep one.")
    }
    subject <- gathered[[values$of]] %||% list()
    subject[[values$change]] <- values$value
    gathered[[values$of]] <- subject
  }
  gathered
}

# The place of a fault among one scenario's `changes`, or NULL if it is in none.
change_fault <- function(condition, changes) {
  message <- condition$message
  for (change in changes) {
    values <- change$values
    subject <- quoted(values$of)
    label <- paste("The", values$change, "of", subject)
    is_argument <- identical(condition[["argument"]], values$change)
    if (is_argument || grepl(label, message, fixed = TRUE)) {
      in_table <- is.data.frame(values$value)
      return(if (in_table) table_fault(condition, values$value) else change$entry$cells$value)
    }
  }
  is_named <- function(change, argument) grepl(quoted(change$values[[argument]]), message, fixed = TRUE)
  of_subject <- Filter(function(change) is_named(change, "of"), changes)
  of_kind <- Filter(function(change) is_named(change, "change"), of_subject)
  if (length(of_kind) > 0) {
    of_kind[[1]]$entry$cells$change
  } else if (length(of_subject) > 0) {
    of_subject[[1]]$entry$cells$of
  }
}

# hia_run() would refuse a scenario that does not fit, but could not say in which cell.
check_made_scenario <- function(made, model) {
  with_places(
    check_scenario_fits(made$object, model),
    function(error) change_fault(error, made$changes) %||% entry_fault(error, made$entry, made$values)
  )
}

# Warnings are left to the run.
check_scenario_fits <- function(scenario, model) {
  fill <- function(scenario, model) {
    policy_steps(scenario, model, schedule_years(scenario, model))
    check_scenario_scope(scenario, model)
  }
  groups <- names(model$groups)
  check_scenario_groups(scenario, groups)
  fill_group <- function(group) {
    own <- group_scenario(scenario, group)
    fill(own, model$groups[[group]])
  }
  if (is.null(groups)) {
    without_remarks(fill(scenario, model))
  } else {
    without_remarks(across_groups(groups, fill_group))
  }
}
