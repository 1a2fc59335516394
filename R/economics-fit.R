# Whether a valuation can be applied to a ledger, and what it would leave out.

check_valuation_fits <- function(valuation, ledger) {
  for (item in valuation_items(valuation)) {
    check_item_unit(item, ledger)
    check_item_scenarios(item, ledger)
    check_item_keys(item, ledger)
    warn_of_later_date(item, ledger)
  }
  for (cost in valuation$costs) {
    if (is.null(cost$data[["year"]])) warn_of_early_total(cost, ledger) else check_cost_years(cost, ledger)
  }
  if (!is.null(ledger$later_states)) {
    warn_of_unvalued_states(valuation, ledger)
  }
  if (!is.null(ledger$disabling)) {
    warn_of_dropped_weights(valuation, ledger)
    warn_of_negative_utility(valuation, ledger$per$event)
  } else if (weighs_by_disability(valuation)) {
    abort(
      "This kind of model has no disability weights. ",
      "Use health = \"life_years\", or \"qaly\" with the states' `utilities` and without `disability`."
    )
  }
}

check_item_unit <- function(item, ledger) {
  per <- item[["per"]] %||% "year"
  units <- c(names(ledger$per), "total")
  if (!per %in% units) {
    table_abort(
      item$data, " has per = ", quoted(per), ", which this kind of model does not count. ",
      "Use ", quoted(units, "or"), "."
    )
  }
  known <- ledger$per[[per]]
  if (!all(item$of %in% known)) {
    advice <- if (length(known) > 0) paste("Use", quoted(known, "or", 30)) else "Leave out `of`"
    table_abort(
      item$data, " is of ", quoted(item$of), ", which the model does not count per ", per, ". ", advice, "."
    )
  }
}

check_item_scenarios <- function(item, ledger) {
  unknown <- setdiff(item[["scenario"]], ledger$scenarios)
  if (length(unknown) > 0) {
    table_abort(
      item$data, " is for the scenario ", quoted(unknown), ", which was not run. ",
      "Leave it out, or use ", quoted(ledger$scenarios, "or"), "."
    )
  }
}

check_item_keys <- function(item, ledger) {
  known <- if (!identical(item[["per"]], "total")) ledger$keys
  unknown <- setdiff(item_keys(item), plain_name(known %||% character()))
  if (length(unknown) > 0) {
    table_abort(
      item$data, " goes by the column ", quoted(unknown[1]), ", which this result does not know for it. ",
      if (length(known) > 0) paste0("It knows ", quoted(known), ". "),
      "For the value of a disease, level, state or treatment, make an item with that as `of`.",
      column = unknown[1]
    )
  }
  if (!is.null(attr(item$data, "unused"))) {
    check_unused_names(item$data, c(known, ledger$per$year, ledger$exclusive))
  }
}

# One year in a utility's table is taken for that of its source, which a year of the projection cannot be.
warn_of_later_date <- function(item, ledger) {
  year <- attr(item$data, "dated")
  if (any((year - ledger$start_year) %in% 1:200)) {
    warn(
      attr(item$data, "label"), " has the `year` ", year, ", but a utility holds in every year. ",
      "Remove the column if it should."
    )
  }
}

check_cost_years <- function(cost, ledger) {
  years <- cost$data$year
  first <- ledger$start_year
  last <- first + ledger$years - 1
  if (min(years) < first || min(years) > last) {
    table_abort(
      cost$data, " starts in the year ", min(years), ", outside the run's ", first, " to ", last,
      ". Correct its `year`.",
      column = "year"
    )
  }
  label <- attr(cost$data, "label")
  if (cost$per == "total" && max(years) > last) {
    warn(label, " goes on after ", last, ", where the run ends. Those years are not counted.")
  }
  unpaid <- unpaid_years(cost, last)
  if (length(unpaid) > 0) {
    warn(
      label, " is paid only in the years that it lists, and so not in ", number_runs(unpaid), ". ",
      "Add those years, end the table with a cost of 0, or leave out `year` if it holds in every year."
    )
  }
}

# A programme's budget stops, but a price that everyone pays is seldom meant to lapse.
unpaid_years <- function(cost, last) {
  if (cost$per == "total") return(NULL)
  years <- cost$data$year
  final <- cost$data$cost[years == max(years)]
  is_programme <- !is.null(cost$scenario) || cost$per == "treated"
  if (is_programme || all(final == 0)) last <- min(last, max(years))
  setdiff(min(years):last, years)
}

warn_of_early_total <- function(cost, ledger) {
  starts <- ledger$starts[names(ledger$starts) %in% cost$scenario]
  late <- starts[starts > ledger$start_year]
  if (cost$per == "total" && length(late) > 0) {
    warn(
      attr(cost$data, "label"), " is paid in ", ledger$start_year, ", the run's first year, though ",
      quoted(names(late)[1]), " starts in ", late[[1]], ". Give it a table with the `year` in which it is paid."
    )
  }
}

# What has a utility of its own; NULL if one table gives every state's.
with_utility <- function(valuation) {
  background <- Find(is_for_everyone, valuation$utilities)
  if (is.null(background$data[["state"]])) {
    own <- Filter(Negate(is_for_everyone), valuation$utilities)
    vapply(own, `[[`, "", "of")
  }
}

warn_of_unvalued_states <- function(valuation, ledger) {
  of <- with_utility(valuation)
  unvalued <- setdiff(ledger$later_states(of), of)
  if (length(unvalued) > 0) {
    warn(
      "There is no utility for ", quoted(unvalued), ", which follows a state that has one. It is taken to be 1, so ",
      "moving on raises the quality of life. Add a hia_utility() for each, with the value 1 if that is meant."
    )
  }
}

warn_of_dropped_weights <- function(valuation, ledger) {
  of <- with_utility(valuation)
  undecided <- length(valuation$utilities) > 0 && is.na(valuation$disability)
  dropped <- if (undecided && !is.null(of)) ledger$disabling(of)
  if (length(dropped) > 0) {
    warn(
      "The `utilities` replace the model's disability weights, and there is none for ", quoted(dropped),
      ", which therefore does not lower the quality of life. Add a hia_utility() for each that is no short event, ",
      "or use disability = TRUE to multiply the utility by 1 minus the weights. disability = FALSE leaves them out ",
      "silently."
    )
  }
}

warn_of_negative_utility <- function(valuation, diseases) {
  own <- Filter(function(item) any(item$of %in% diseases), valuation$utilities)
  loss <- vapply(own, function(item) 1 - min(item$data$utility), 0)
  worst <- utils::head(order(-loss), 2)
  if (valuation$combine != "multiply" && sum(loss[worst]) > 1) {
    warn(
      "Losses of utility add up, so a year with ", quoted(names(own)[worst]), " can count as less than none. ",
      "Check them, or use combine = \"multiply\"."
    )
  }
}
