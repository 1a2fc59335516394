# The form for one policy, which is read back in plain words as it is filled in.

app_form_fields <- c(
  "save", "name", "changes", "hold", "success", "ages", "target", "sex", "groups",
  "start", "end", "after", "phase_in", "lag", "one_year", "cost", "per"
)

app_form_ui <- function(id) {
  ns <- shiny::NS(id)
  what <- app_card(
    "What it changes",
    app_output(ns, "naming"),
    shiny::div(id = ns("rows")) |>
      app_field(ns, "changes"),
    app_action(ns, "add", "Add a change", small = TRUE)
  )
  form <- shiny::div(
    what,
    app_output(ns, "details")
  )
  # The buttons come first, so that they do not move when the sentences change.
  buttons <- app_box(
    "actions",
    app_action(ns, "save", "Save and run", main = TRUE),
    app_action(ns, "cancel", "Cancel")
  )
  words <- app_box(
    "sticky",
    app_card(NULL, app_field(buttons, ns, "save")),
    app_card("In plain words", app_output(ns, "words"))
  )
  shiny::tagList(
    app_heading("Build a policy", "Say what changes, for whom and when. The sentences follow as you type."),
    app_box("aside", form, words)
  )
}

# `editor$draft` is the outcome of app_draft(), or NULL while the form is closed.
app_form_server <- function(id, state, editor) {
  shiny::moduleServer(id, function(input, output, session) {
    ns <- session$ns
    guard <- app_guard(output, app_form_fields)
    rows <- app_show_changes(input, ns, state, editor)
    # Each opening has inputs of its own, so that nothing is left from the policy before.
    own <- shiny::reactiveValues(opening = 0)
    values <- shiny::reactive({
      shiny::req(editor$draft)
      app_form_inputs(input, own$opening, editor$draft$values)
    })
    filled_in <- function() {
      scenario <- app_form_scenario(editor$draft, values(), rows(), state$model)
      valuation <- app_blame("cost", {
        app_form_valuation(state$valuation, editor$draft, values(), scenario$name)
      })
      list(scenario = scenario, valuation = valuation)
    }
    save <- function() {
      policy <- filled_in()
      study <- app_current(state)
      study$valuation <- policy$valuation
      app_with_policy(study, policy$scenario, editor$draft$replaces)
    }

    app_on(editor$draft, priority = 2, {
      own$opening <- own$opening + 1
    })
    # An error goes once the form is changed.
    app_on(list(values(), rows()), priority = 1, {
      guard(NULL)
    })
    app_on(input$cancel, {
      editor$draft <- NULL
    })
    app_on(input$save, {
      shiny::req(editor$draft)
      study <- guard(save())
      shiny::req(study)
      app_keep(state, study)
      editor$draft <- NULL
    })

    controls <- function() {
      shiny::req(editor$draft)
      app_form_controls(ns, own$opening, editor$draft$values)
    }
    output$naming <- shiny::renderUI({
      form <- controls()
      form$text("name", "Name of the policy")
    })
    output$details <- shiny::renderUI({
      form <- controls()
      shiny::tagList(
        app_reach_card(form, editor$draft$scenario, state$model),
        app_timing_card(form, state$model),
        app_cost_card(form)
      )
    })
    output$words <- shiny::renderUI({
      shiny::req(editor$draft)
      app_form_words(filled_in(), state$model)
    })
  })
}

# The draft's `values`, with those that the page has sent.
app_form_inputs <- function(input, opening, values) {
  sent <- function(name) {
    input[[paste0(name, "_", opening)]]
  }
  for (name in names(values)) {
    values[name] <- list(sent(name) %||% values[[name]])
  }
  # With no box ticked, the groups are NULL too.
  if (!is.null(sent("target"))) {
    values["groups"] <- list(sent("groups"))
  }
  values
}

# `policy` fails while the form is unfinished.
app_form_words <- function(policy, model) {
  attempt <- app_attempt({
    app_policy_words(policy$scenario, model, policy$valuation)
  })
  shiny::tagList(
    attempt$value %||% app_hint(conditionMessage(attempt$error)),
    app_alerts(attempt["warnings"])
  )
}

# Functions that make the control for one of the `values`, with a place for its error.
app_form_controls <- function(ns, opening, values) {
  own_ns <- app_suffixed(ns, opening)
  as_field <- function(control, name) {
    if (name %in% app_form_fields) app_field(control, ns, name) else control
  }
  list(
    field = as_field,
    text = function(name, label, empty = NULL) {
      app_text(own_ns, name, label, values[[name]], empty) |>
        as_field(name)
    },
    select = function(name, label, choices) {
      app_select(own_ns, name, label, choices, values[[name]]) |>
        as_field(name)
    },
    box = function(name, label) {
      own_ns(name) |>
        shiny::checkboxInput(label, values[[name]]) |>
        as_field(name)
    },
    boxes = function(name, label, choices) {
      own_ns(name) |>
        shiny::checkboxGroupInput(label, choices, values[[name]], inline = TRUE) |>
        as_field(name)
    }
  )
}

app_reach_card <- function(form, scenario, model) {
  by_group <- if (is.data.frame(scenario$success)) "By group, as given"
  targets <- c("when it starts" = "cohort", "in each year" = "age")
  ages <- app_box(
    "row",
    form$text("youngest", "Youngest age", empty = "Any"),
    form$text("oldest", "Oldest age", empty = "Any")
  )
  app_card(
    "Whom it reaches",
    app_box(
      "row",
      form$text("success", "Success rate (%)", empty = by_group),
      form$select("sex", "Sex", app_sexes),
      form$field(ages, "ages"),
      form$select("target", "These are ages", targets)
    ),
    if (is_grouped(model)) {
      form$boxes("groups", "Groups", names(model$groups))
    }
  )
}

app_timing_card <- function(form, model) {
  lasting <- c(
    "once, so the effect can fade" = "once",
    "in every year of the policy" = "held"
  )
  after <- c(
    "as usual for the change" = "usual",
    "returns to the reference" = "return",
    "stays as it is" = "keep"
  )
  app_card(
    "When it acts",
    app_box(
      "row",
      form$text("start", "First year", empty = model$start_year),
      form$text("end", "Last year", empty = "No end"),
      form$text("phase_in", "Years to reach everyone", empty = 1),
      form$text("lag", "Years until risks follow", empty = 0)
    ),
    app_box(
      "row",
      form$select("hold", "Exposure is changed", lasting),
      form$select("after", "After the end, exposure", after)
    ),
    form$box("one_year", "For the first year only, as in DYNAMO-HIA's one-year scenario"),
    app_hint("To let risks follow gradually, give the share that arrives in each year, as in 0.5, 0.3, 0.2.")
  )
}

app_cost_card <- function(form) {
  app_card(
    "What it costs",
    app_box(
      "row",
      form$text("cost", "Amount", empty = "Optional"),
      form$select("per", "Paid", app_policy_units)
    ),
    app_hint("A move is paid for everyone whom the policy reaches, whatever their level.")
  )
}
