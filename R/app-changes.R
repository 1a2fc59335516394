# The form's rows of changes on the page. app-change-rows.R says what a row is.

# Keeps the rows on the page. Returns a reactive with their present values.
app_show_changes <- function(input, ns, state, editor) {
  own <- shiny::reactiveValues(rows = list(), count = 0)
  place <- paste0("#", ns("rows"))
  add <- function(row) {
    own$count <- own$count + 1
    id <- paste0("change_", own$count)
    remove <- app_action(
      ns, "remove", "Remove", id,
      small = TRUE,
      `aria-label` = "Remove this change"
    )
    show <- function(...) {
      controls <- app_box("change", id = ns(id), ..., remove)
      shiny::insertUI(place, "beforeEnd", controls)
    }
    own$rows[[id]] <- app_change_server(id, row, state$model, show)
  }
  drop <- function(id) {
    shiny::removeUI(paste0("#", ns(id)))
    own$rows[[id]] <- NULL
  }

  app_on(editor$draft, priority = 2, {
    lapply(names(own$rows), drop)
    lapply(editor$draft$rows, add)
  })
  app_on(input$add, {
    add(app_first_row(state$model))
  })
  app_on(input$remove, {
    drop(input$remove)
  })
  shiny::reactive({
    lapply(unname(own$rows), function(row) row())
  })
}

# `show` puts the row's controls on the page. Returns a function that gives the row as it then stands.
app_change_server <- function(id, row, model, show) {
  if (!is.null(row$given)) {
    show(app_given_change(row))
    return(function() row)
  }
  shiny::moduleServer(id, function(input, output, session) {
    ns <- session$ns
    possible <- app_possible_changes(model)
    words <- vapply(app_kinds[possible$kind], `[[`, "", "words")
    choices <- app_numbered(paste0(possible$subject, ": ", words))
    first <- which(possible$subject == row$subject & possible$kind == row$kind)
    show(
      app_select(ns, "what", "Change", choices, first),
      app_output(ns, "amounts", class = "app-row")
    )
    what <- shiny::reactive({
      app_chosen(input$what %||% first, choices)[[1]]
    })
    # Each choice has inputs of its own, so that a share is never taken for a ratio.
    current <- function() {
      place <- what()
      values <- if (place == first) row else as.list(possible[place, ])
      for (name in c("from", "to", "value", "lower", "upper")) {
        typed <- input[[paste0(name, "_", place)]]
        values[[name]] <- typed %||% values[[name]]
      }
      values
    }
    output$amounts <- shiny::renderUI({
      own_ns <- app_suffixed(ns, what())
      values <- shiny::isolate(current())
      app_amounts(own_ns, values, model)
    })
    current
  })
}

app_suffixed <- function(ns, suffix) {
  force(suffix)
  function(name) {
    paste0(ns(name), "_", suffix)
  }
}

app_given_change <- function(row) {
  kind <- change_kinds()[[row$kind]]
  clause <- kind$words(row$given, row$subject)
  shiny::div(
    shiny::p(paste0("It ", clause, ".")),
    app_hint("This came with the study, and stays as it is. Edit it in the workbook.")
  )
}

app_amounts <- function(ns, row, model) {
  shiny::tagList(
    if (row$kind %in% app_flow_kinds) {
      app_flow_controls(ns, row, model$grid$risk_factors[[row$subject]]$levels)
    },
    app_text(ns, "value", app_kinds[[row$kind]]$label, row$value),
    app_text(ns, "lower", "Lower 95% limit", row$lower, empty = "Optional"),
    app_text(ns, "upper", "Upper 95% limit", row$upper, empty = "Optional")
  )
}

# A new row starts from the second level, as from "current" among never, current and former.
app_flow_controls <- function(ns, row, levels) {
  in_turn <- rep_len(levels, 3)
  list(
    app_select(ns, "from", "From", levels, row$from %||% in_turn[2]),
    app_select(ns, "to", "To", levels, row$to %||% in_turn[3])
  )
}
