# Step 3: the policies side by side, in plain words, and the way to the form.

app_policies_ui <- function(id) {
  ns <- shiny::NS(id)
  heading <- app_heading(
    "Policies",
    "Each is compared with the reference, in which nothing changes.",
    app_action(ns, "new", "New policy"),
    app_step_button("Next: results", "results")
  )
  overview <- shiny::tagList(
    heading,
    app_field(NULL, ns, "list"),
    app_output(ns, "warnings"),
    app_output(ns, "cards")
  )
  form <- app_form_ui(ns("form"))
  app_either(ns, "is_editing", form, overview)
}

app_policies_server <- function(id, state) {
  shiny::moduleServer(id, function(input, output, session) {
    guard <- app_guard(output, "list")
    editor <- shiny::reactiveValues(draft = NULL)
    begin <- function(name = NULL, copy = FALSE) {
      study <- app_current(state)
      editor$draft <- app_draft(study, name, copy)
    }

    app_on(input$new, begin())
    app_on(input$edit, begin(input$edit))
    app_on(input$copy, begin(input$copy, copy = TRUE))
    app_on(input$remove, {
      study <- app_current(state) |>
        app_without_policy(input$remove) |>
        guard()
      app_keep(state, study)
    })
    app_on(state$model, priority = 3, {
      editor$draft <- NULL
    })
    app_form_server("form", state, editor)

    app_flag(output, "is_editing", function() !is.null(editor$draft))
    output$warnings <- shiny::renderUI({
      app_kept_alerts(state$result)
    })
    output$cards <- shiny::renderUI({
      shiny::req(state$result)
      app_policy_cards(session$ns, state$result, state$valuation)
    })
  })
}

app_policy_cards <- function(ns, result, valuation) {
  if (length(result$scenarios) == 0) {
    button <- app_action(ns, "new", "Build one", main = TRUE)
    return(app_empty("This study has no policy yet.", button))
  }
  impact <- hia_impact(result)
  gains <- impact[impact$measure == "life_years_gained", ]
  card <- function(scenario) {
    app_card(
      scenario$name,
      class = "app-policy",
      app_policy_gain(gains$value[gains$scenario == scenario$name]),
      app_policy_words(scenario, result$model, valuation),
      app_policy_buttons(ns, scenario$name)
    )
  }
  cards <- lapply(result$scenarios, card)
  app_box("thirds", unname(cards))
}

app_policy_gain <- function(years) {
  number <- shiny::strong(format_count(years))
  app_box("gain", number, "life years gained")
}

app_policy_buttons <- function(ns, name) {
  question <- paste0("Remove the policy ", quoted(name), "?")
  app_box(
    "actions",
    app_item_action(ns, "edit", "Edit", name),
    app_item_action(ns, "copy", "Copy", name),
    app_item_action(ns, "remove", "Remove", name, `data-confirm` = question)
  )
}

app_policy_words <- function(scenario, model, valuation) {
  sentences <- format(scenario, model)
  is_own <- function(cost) scenario$name %in% cost$scenario
  costs <- Filter(is_own, valuation$costs)
  if (length(costs) > 0) {
    amounts <- vapply(costs, app_cost_words, "")
    sentences[["Cost"]] <- paste0("It costs ", listed(amounts), ".")
  }
  app_facts(sentences)
}
