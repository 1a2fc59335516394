# What a policy changes, as rows of the form. A row has the `subject` and `kind` of the change. Either it has, as text,
# a `value`, its `lower` and `upper` limit, and for levels `from` and `to`; or it holds, as `given`, a table or rule
# that the form leaves alone.

app_kind <- function(column, words, label, scale = 1) {
  list(column = column, words = words, label = label, scale = scale)
}

# The kinds of change that one number states. hia_scenario() has it in `column`, and the form `scale` times as large.
app_kinds <- list(
  move = app_kind("share", "move people to another level", "Share (%)", scale = 100),
  transition_ratio = app_kind("ratio", "multiply the yearly chance of a move", "Ratio"),
  shift = app_kind("shift", "add to everyone's value", "Amount (negative lowers)"),
  scale = app_kind("scale", "multiply everyone's value", "Ratio (0.9 is 10% less)"),
  cap = app_kind("cap", "lower high values to a cap", "Cap"),
  floor = app_kind("floor", "raise low values to a floor", "Floor"),
  above = app_kind("above", "limit its other changes to values above a threshold", "Threshold"),
  below = app_kind("below", "limit its other changes to values below a threshold", "Threshold"),
  incidence = app_kind("ratio", "multiply incidence", "Ratio (0.9 is 10% less)"),
  fatality = app_kind("ratio", "multiply its death rate", "Ratio (0.9 is 10% less)"),
  acute_fatality = app_kind("ratio", "multiply the share who die at onset", "Ratio (0.9 is 10% less)"),
  remission = app_kind("ratio", "multiply remission", "Ratio (1.1 is 10% more)"),
  added_remission = app_kind("rate", "add to remission", "Rate per year"),
  mortality = app_kind("ratio", "multiply all-cause mortality", "Ratio (0.9 is 10% less)")
)

app_flow_kinds <- c("move", "transition_ratio")

# Every `subject` and `kind` that the form offers for this model.
app_possible_changes <- function(model) {
  factors <- model$grid$risk_factors
  diseases <- model$grid$diseases
  types <- c(
    lapply(factors, `[[`, "kind"),
    lapply(diseases, function(disease) "disease"),
    death = "death"
  )
  offered <- names(app_kinds)
  known <- change_kinds()
  kinds_of <- function(type) {
    applies <- function(kind) type %in% known[[kind]]$of
    Filter(applies, offered)
  }
  kinds <- lapply(types, kinds_of)
  data.frame(
    subject = rep(names(kinds), lengths(kinds)),
    kind = unlist(kinds, use.names = FALSE)
  )
}

app_first_row <- function(model) {
  possible <- app_possible_changes(model)
  as.list(possible[1, ])
}

app_change_rows <- function(changes) {
  rows <- list()
  for (subject in names(changes)) {
    change <- changes[[subject]]
    for (kind in names(change)) {
      rows <- c(rows, app_rows_of(subject, kind, change[[kind]]))
    }
  }
  rows
}

app_rows_of <- function(subject, kind, given) {
  offered <- app_kinds[[kind]]
  shown <- c("from", "to", offered$column, "lower", "upper")
  is_plain <- !is.null(offered) && all(names(given) %in% shown)
  if (!is_plain) {
    row <- list(subject = subject, kind = kind, given = given)
    return(list(row))
  }
  row_at <- function(i) {
    number <- function(column) {
      app_digits(offered$scale * given[[column]][i])
    }
    list(
      subject = subject,
      kind = kind,
      from = as.character(given[["from"]][i]),
      to = as.character(given[["to"]][i]),
      value = number(offered$column),
      lower = number("lower"),
      upper = number("upper")
    )
  }
  lapply(seq_len(nrow(given)), row_at)
}

# The `changes` of hia_scenario().
app_row_changes <- function(rows) {
  changes <- list()
  for (row in rows) {
    is_alike <- function(other) other$subject == row$subject && other$kind == row$kind
    change <- app_joined_rows(Filter(is_alike, rows))
    changes[[row$subject]][row$kind] <- list(change)
  }
  changes
}

# One change from its rows. Only moves and their ratios can have several.
app_joined_rows <- function(rows) {
  first <- rows[[1]]
  given <- Filter(length, lapply(rows, `[[`, "given"))
  has_given <- length(given) > 0
  if (length(rows) > 1 && (has_given || !first$kind %in% app_flow_kinds)) {
    abort(
      "The policy has the change ", quoted(first$kind),
      " of ", quoted(first$subject), " twice. Remove one."
    )
  }
  if (has_given) {
    return(first$given)
  }
  tables <- lapply(rows, app_row_table)
  table <- do.call(rbind, tables)
  if (all(is.na(table$lower))) {
    table$lower <- NULL
    table$upper <- NULL
  }
  table
}

app_row_table <- function(row) {
  kind <- app_kinds[[row$kind]]
  refuse <- function(...) {
    abort("The change of ", quoted(row$subject), ...)
  }
  value <- app_typed(row$value, "changes")
  lower <- app_typed(row$lower, "changes") %||% NA
  upper <- app_typed(row$upper, "changes") %||% NA
  if (is.null(value)) {
    refuse(" needs a number in ", quoted(kind$label), ".")
  }
  if (is.na(lower) != is.na(upper)) {
    refuse(" has only one of its limits. Give both, or neither.")
  }
  numbers <- c(value, lower, upper) / kind$scale
  if (row$kind == "move" && any(numbers < 0 | numbers > 1, na.rm = TRUE)) {
    refuse(" needs a share from 0 to 100%, with limits in that range.")
  }
  columns <- as.list(numbers)
  names(columns) <- c(kind$column, "lower", "upper")
  if (row$kind %in% app_flow_kinds) {
    columns <- c(from = row$from, to = row$to, columns)
  }
  list2DF(columns)
}
