# What a policy changes, as rows of the form. A row has the `subject` and `kind` of the change. Either it has a `value`,
# its `lower` and `upper` limit, and for levels `from` and `to`; or it holds, as `given`, a table or rule that the form
# leaves alone.

# The kinds of change that one number states, with the `column` that hia_scenario() has for it.
app_kinds <- data.frame(
  row.names = c(
    "move", "transition_ratio", "shift", "scale", "cap", "floor", "above", "below",
    "incidence", "fatality", "acute_fatality", "remission", "added_remission", "mortality"
  ),
  column = c(
    "share", "ratio", "shift", "scale", "cap", "floor", "above", "below",
    "ratio", "ratio", "ratio", "ratio", "rate", "ratio"
  ),
  words = c(
    "move people to another level", "multiply the yearly chance of a move", "add to everyone's value",
    "multiply everyone's value", "lower high values to a cap", "raise low values to a floor",
    "limit the change to values above", "limit the change to values below",
    "multiply incidence", "multiply its death rate", "multiply the share who die at onset", "multiply remission",
    "add to remission", "multiply all-cause mortality"
  ),
  label = c(
    "Share (%)", "Ratio", "Amount (negative lowers)", "Ratio", "Cap", "Floor", "Threshold", "Threshold",
    "Ratio (0.9 is 10% less)", "Ratio (0.9 is 10% less)", "Ratio (0.9 is 10% less)", "Ratio (1.1 is 10% more)",
    "Rate per year", "Ratio (0.9 is 10% less)"
  )
)

app_is_flow <- function(kind) kind %in% c("move", "transition_ratio")

app_kind_scale <- function(kind) if (kind == "move") 100 else 1

# Every `subject` and `kind` that the form offers for this model.
app_possible_changes <- function(model) {
  grid <- model$grid
  types <- c(vapply(grid$risk_factors, `[[`, "", "kind"), rep("disease", length(grid$diseases)), "death")
  subjects <- c(names(grid$risk_factors), names(grid$diseases), "death")
  offered <- change_kinds()[rownames(app_kinds)]
  kinds <- lapply(types, function(type) names(Filter(function(kind) type %in% kind$of, offered)))
  data.frame(subject = rep(subjects, lengths(kinds)), kind = unlist(kinds, use.names = FALSE))
}

app_first_row <- function(model) list(as.list(app_possible_changes(model)[1, ]))

app_change_rows <- function(changes) {
  rows <- list()
  for (subject in names(changes)) {
    for (kind in names(changes[[subject]])) {
      rows <- c(rows, app_rows_of(subject, kind, changes[[subject]][[kind]]))
    }
  }
  rows
}

app_rows_of <- function(subject, kind, given) {
  column <- app_kinds$column[rownames(app_kinds) == kind]
  is_plain <- length(column) == 1 && all(names(given) %in% c("from", "to", column, "lower", "upper"))
  if (!is_plain) {
    return(list(list(subject = subject, kind = kind, given = given)))
  }
  lapply(seq_len(nrow(given)), function(i) {
    level <- function(name) as.character(given[[name]][i])
    number <- function(name) app_kind_scale(kind) * (given[[name]][i] %||% NA)
    list(
      subject = subject, kind = kind, from = level("from"), to = level("to"),
      value = number(column), lower = number("lower"), upper = number("upper")
    )
  })
}

# The `changes` of hia_scenario().
app_row_changes <- function(rows) {
  changes <- list()
  for (row in rows) {
    earlier <- changes[[row$subject]][[row$kind]]
    alike <- Filter(function(other) other$subject == row$subject && other$kind == row$kind, rows)
    adds_up <- app_is_flow(row$kind) && all(vapply(alike, function(other) is.null(other$given), NA))
    if (!is.null(earlier) && !adds_up) {
      abort("The policy has the change ", quoted(row$kind), " of ", quoted(row$subject), " twice. Remove one.")
    }
    changes[[row$subject]][row$kind] <- list(row$given %||% rbind(earlier, app_row_table(row)))
  }
  lapply(changes, lapply, app_without_empty_limits)
}

app_row_table <- function(row) {
  label <- app_kinds[row$kind, "label"]
  if (!is_number(row$value)) {
    abort("The change of ", quoted(row$subject), " needs a number in ", quoted(label), ".")
  }
  if (is_number(row$lower) != is_number(row$upper)) {
    abort("The change of ", quoted(row$subject), " has only one of its limits. Give both, or neither.")
  }
  numbers <- c(row$value, app_filled(row$lower) %||% NA, app_filled(row$upper) %||% NA)
  if (row$kind == "move" && any(numbers < 0 | numbers > 100, na.rm = TRUE)) {
    abort("The share who move in ", quoted(row$subject), " must be from 0 to 100%, and so must its limits.")
  }
  names(numbers) <- c(app_kinds[row$kind, "column"], "lower", "upper")
  levels <- if (app_is_flow(row$kind)) row[c("from", "to")]
  list2DF(c(levels, as.list(numbers / app_kind_scale(row$kind))))
}

app_without_empty_limits <- function(value) {
  if (is.data.frame(value) && all(is.na(value[["lower"]]))) {
    value$lower <- value$upper <- NULL
  }
  value
}

# Shows `row` in the element `place`, and returns a reactive with the row as it then stands. `remove` is the button.
app_change_server <- function(id, row, model, place, remove) {
  shiny::moduleServer(id, function(input, output, session) {
    ns <- session$ns
    show <- function(...) {
      shiny::insertUI(place, "beforeEnd", shiny::div(id = ns("row"), class = "app-change", ..., remove))
    }
    if (!is.null(row$given)) {
      show(app_given_change(row))
      return(function() row)
    }
    possible <- app_possible_changes(model)
    labels <- paste0(possible$subject, ": ", app_kinds[possible$kind, "words"])
    first <- which(possible$subject == row$subject & possible$kind == row$kind)
    show(
      app_select(ns("what"), "Change", stats::setNames(seq_along(labels), labels), first),
      shiny::uiOutput(ns("amounts"), class = "app-row")
    )
    what <- shiny::reactive(as.integer(app_chosen(input$what %||% first, seq_along(labels))))
    # Each choice has inputs of its own, so that a share is never taken for a ratio.
    current <- function(place) {
      values <- if (place == first) row else as.list(possible[place, ])
      for (name in c("from", "to", "value", "lower", "upper")) {
        values[[name]] <- input[[paste0(name, "_", place)]] %||% values[[name]]
      }
      values
    }
    output$amounts <- shiny::renderUI({
      place <- what()
      app_amounts(function(name) ns(paste0(name, "_", place)), shiny::isolate(current(place)), model)
    })
    shiny::reactive(current(what()))
  })
}

app_given_change <- function(row) {
  words <- change_kinds()[[row$kind]]$words(row$given, row$subject)
  shiny::div(
    shiny::p(paste0("It ", words, ".")),
    app_hint("This came with the study, and stays as it is. Edit it in the workbook.")
  )
}

app_amounts <- function(id, row, model) {
  levels <- model$grid$risk_factors[[row$subject]]$levels
  shiny::tagList(
    if (app_is_flow(row$kind)) {
      shiny::tagList(
        app_select(id("from"), "From", levels, row$from %||% levels[min(2, length(levels))]),
        app_select(id("to"), "To", levels, row$to %||% levels[if (length(levels) > 2) 3 else 1])
      )
    },
    app_number(id("value"), app_kinds[row$kind, "label"], row$value),
    app_number(id("lower"), "Lower 95% limit", row$lower, "Optional"),
    app_number(id("upper"), "Upper 95% limit", row$upper, "Optional")
  )
}
