# Step 3: the policies side by side, in plain words, and the way to the form.

app_policies_ui <- function(id) {
  ns <- shiny::NS(id)
  heading <- app_heading(
    "Policies", "Each is compared with the reference, in which nothing changes.",
    app_action(ns("new"), "New policy"),
    app_step_button("Next: results", "results")
  )
  overview <- shiny::tagList(
    heading,
    app_field(ns, "list", NULL),
    shiny::uiOutput(ns("warnings")),
    shiny::uiOutput(ns("cards"))
  )
  shiny::tagList(
    shiny::conditionalPanel("!output.is_editing", overview, ns = ns),
    shiny::conditionalPanel("output.is_editing", app_form_ui(ns("form")), ns = ns)
  )
}

app_policies_server <- function(id, state) {
  shiny::moduleServer(id, function(input, output, session) {
    guard <- app_guard(output, "list")
    draft <- shiny::reactiveVal()
    begin <- function(name = NULL, copy = FALSE) draft(app_draft(app_current(state), name, copy))

    app_on(input$new, begin())
    app_on(input$edit, begin(input$edit))
    app_on(input$copy, begin(input$copy, copy = TRUE))
    app_on(input$remove, {
      study <- guard(app_without_policy(app_current(state), input$remove))
      app_keep(state, shiny::req(study))
    })
    app_on(state$model, draft(NULL), priority = 1)
    app_form_server("form", state, draft)

    output$is_editing <- shiny::reactive(!is.null(draft()))
    shiny::outputOptions(output, "is_editing", suspendWhenHidden = FALSE)
    output$warnings <- shiny::renderUI(app_kept_alerts(state$result))
    output$cards <- shiny::renderUI({
      result <- shiny::req(state$result)
      if (length(result$scenarios) == 0) {
        return(app_empty("This study has no policy yet.", app_action(session$ns("new"), "Build one", main = TRUE)))
      }
      impact <- hia_impact(result)
      cards <- lapply(unname(result$scenarios), app_policy_card, session$ns, state$model, impact, state$valuation)
      shiny::div(class = "app-thirds", cards)
    })
  })
}

app_policy_card <- function(scenario, ns, model, impact, valuation) {
  name <- scenario$name
  gained <- impact$value[impact$scenario == name & impact$measure == "life_years_gained"]
  button <- function(id, label, ...) {
    app_action(ns(id), label, name, class = "btn-sm", `aria-label` = paste(label, name), ...)
  }
  app_card(
    name,
    class = "app-policy",
    shiny::p(class = "app-gain", shiny::strong(format_count(gained)), "life years gained"),
    app_policy_words(scenario, model, valuation),
    shiny::div(
      class = "app-actions",
      button("edit", "Edit"),
      button("copy", "Copy"),
      button("remove", "Remove", `data-confirm` = paste0("Remove the policy ", quoted(name), "?"))
    )
  )
}

app_policy_words <- function(scenario, model, valuation) {
  is_own <- function(cost) scenario$name %in% cost$scenario
  costs <- vapply(Filter(is_own, valuation$costs), app_cost_words, "")
  costs <- if (length(costs) > 0) paste0("It costs ", listed(costs), ".")
  app_facts(c(format(scenario, model), Cost = costs))
}
