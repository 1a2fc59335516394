# The form for one policy, which is read back in plain words as it is filled in.

app_form_fields <- c(
  "save", "name", "changes", "hold", "success", "ages", "target", "sex", "groups", "start", "end", "after", "phase_in",
  "lag", "one_year", "cost"
)

app_form_ui <- function(id) {
  ns <- shiny::NS(id)
  what <- app_card(
    "What it changes",
    shiny::uiOutput(ns("naming")),
    app_field(ns, "changes", shiny::div(id = ns("rows"))),
    app_action(ns("add"), "Add a change", class = "btn-sm")
  )
  # The buttons come first, so that they do not move when the sentences change.
  buttons <- shiny::div(
    class = "app-actions",
    app_action(ns("save"), "Save and run", main = TRUE),
    app_action(ns("cancel"), "Cancel")
  )
  words <- shiny::div(
    class = "app-sticky",
    app_card(NULL, app_field(ns, "save", buttons)),
    app_card("In plain words", shiny::uiOutput(ns("words")))
  )
  shiny::tagList(
    app_heading("Build a policy", "Say what changes, for whom and when. The sentences follow as you type."),
    shiny::div(class = "app-aside", shiny::div(what, shiny::uiOutput(ns("details"))), shiny::div(words))
  )
}

# `draft` is a reactiveVal with the outcome of app_draft(), or NULL while the form is closed.
app_form_server <- function(id, state, draft) {
  shiny::moduleServer(id, function(input, output, session) {
    ns <- session$ns
    guard <- app_guard(output, app_form_fields)
    rows <- app_form_rows(input, session, state, draft)
    # Each opening has inputs of its own, so that nothing is left from the policy before.
    opening <- shiny::reactiveVal(0)
    input_name <- function(name) paste0(name, "_", opening())
    values <- shiny::reactive({
      values <- shiny::req(draft())$values
      is_shown <- !is.null(input[[input_name("target")]])
      for (name in names(values)) {
        typed <- input[[input_name(name)]]
        values[name] <- list(if (name == "groups" && is_shown) typed else typed %||% values[[name]])
      }
      values
    })
    scenario <- function() app_form_scenario(draft(), values(), rows(), state$model)
    valuation <- function(name) app_blame("cost", app_form_valuation(state$valuation, draft(), values(), name))

    app_on(draft(), opening(opening() + 1), priority = 2)
    # An error goes once the form is changed.
    app_on(list(values(), rows()), guard(NULL), priority = 1)
    app_on(input$cancel, draft(NULL))
    app_on(input$save, {
      shiny::req(draft())
      study <- guard({
        policy <- scenario()
        study <- app_current(state)
        study$valuation <- valuation(policy$name)
        app_with_policy(study, policy, draft()$replaces)
      })
      app_keep(state, shiny::req(study))
      draft(NULL)
    })

    field <- function(name, control, ...) app_field(ns, name, control(ns(input_name(name)), ...))
    output$naming <- shiny::renderUI(field("name", app_text, "Name of the policy", shiny::req(draft())$values$name))
    output$details <- shiny::renderUI({
      id <- function(name) ns(input_name(name))
      app_form_details(shiny::req(draft()), state$model, ns, id)
    })
    output$words <- shiny::renderUI({
      shiny::req(draft())
      attempt <- app_attempt({
        policy <- scenario()
        app_policy_words(policy, state$model, valuation(policy$name))
      })
      unfinished <- if (!is.null(attempt$error)) app_hint(conditionMessage(attempt$error))
      shiny::tagList(attempt$value, unfinished, app_alerts(attempt["warnings"]))
    })
  })
}

# Keeps the rows of changes on the page. Returns a reactive with their present values.
app_form_rows <- function(input, session, state, draft) {
  ns <- session$ns
  rows <- shiny::reactiveVal(list())
  count <- 0
  add <- function(row) {
    count <<- count + 1
    id <- paste0("change_", count)
    remove <- app_action(ns("remove"), "Remove", id, class = "btn-sm", `aria-label` = "Remove this change")
    added <- app_change_server(id, row, state$model, paste0("#", ns("rows")), remove)
    rows(c(rows(), stats::setNames(list(added), id)))
  }
  drop <- function(id) {
    shiny::removeUI(paste0("#", ns(id), "-row"))
    rows(rows()[names(rows()) != id])
  }
  app_on(draft(), {
    lapply(names(rows()), drop)
    lapply(draft()$rows, add)
  }, priority = 2)
  app_on(input$add, add(app_first_row(state$model)[[1]]))
  app_on(input$remove, lapply(intersect(input$remove, names(rows())), drop))
  shiny::reactive(lapply(unname(rows()), function(row) row()))
}

# `id` is a function that gives the id of the input for a value.
app_form_details <- function(draft, model, ns, id) {
  values <- draft$values
  number <- function(name, label, empty = NULL) app_number(id(name), label, values[[name]], empty)
  select <- function(name, label, choices) app_select(id(name), label, choices, values[[name]])
  field <- function(name, control, ...) app_field(ns, name, control(name, ...))
  by_group <- if (is.data.frame(draft$scenario$success)) "By group, as given"
  groups <- if (is_grouped(model)) {
    shiny::checkboxGroupInput(id("groups"), "Groups", names(model$groups), values$groups, inline = TRUE, width = "100%")
  }
  ages <- app_row(number("youngest", "Youngest age", "Any"), number("oldest", "Oldest age", "Any"))
  whom <- app_card(
    "Whom it reaches",
    app_row(
      field("success", number, "Success rate (%)", by_group),
      field("sex", select, "Sex", app_sexes),
      app_field(ns, "ages", ages),
      field("target", select, "These are ages", c("when it starts" = "cohort", "in each year" = "age"))
    ),
    app_field(ns, "groups", groups)
  )
  lasting <- c("once, so the effect can fade" = "once", "in every year of the policy" = "held")
  after <- c("as usual for the change" = "usual", "returns to the reference" = "return", "stays as it is" = "keep")
  one_year <- "For the first year only, as in DYNAMO-HIA's one-year scenario"
  when <- app_card(
    "When it acts",
    app_row(
      field("start", number, "First year", model$start_year),
      field("end", number, "Last year", "No end"),
      field("phase_in", number, "Years to reach everyone"),
      app_field(ns, "lag", app_text(id("lag"), "Years until risks follow", values$lag))
    ),
    app_row(
      field("hold", select, "Exposure is changed", lasting),
      field("after", select, "After the end, exposure", after)
    ),
    app_field(ns, "one_year", shiny::checkboxInput(id("one_year"), one_year, values$one_year, width = "100%"))
  )
  cost <- app_card(
    "What it costs",
    app_row(field("cost", number, "Amount", "Optional"), select("per", "Paid", app_policy_units)),
    app_hint("A move is paid for everyone whom the policy reaches, whatever their level.")
  )
  shiny::tagList(whom, when, cost)
}

app_sexes <- c("Both" = "both", "Male" = "male", "Female" = "female")
