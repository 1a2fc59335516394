# Step 2: the causal diagram, the tables, and what is inconsistent in them.

app_inputs_ui <- function(id) {
  ns <- shiny::NS(id)
  figure <- function(name, height = 400) shiny::plotOutput(ns(name), height = height)
  views <- shiny::tabsetPanel(
    id = ns("view"),
    shiny::tabPanel("Causal diagram", value = "diagram", figure("diagram", 480)),
    shiny::tabPanel(
      "Tables", value = "tables",
      shiny::uiOutput(ns("tables")), figure("input_figure", 380), shiny::uiOutput(ns("input_table"))
    ),
    shiny::tabPanel(
      "Consistency of diseases", value = "check",
      app_hint(
        "Incidence, remission and excess mortality imply a prevalence. Where that is not the prevalence given, the",
        "projection drifts towards it even without a policy."
      ),
      shiny::uiOutput(ns("check_table")),
      figure("check_figure"),
      app_field(ns, "reconcile", shiny::uiOutput(ns("repair")))
    ),
    shiny::tabPanel(
      "Consistency of the start", value = "start",
      app_hint(
        "The tables do not say who has which disease. This compares the population that the model starts from with",
        "one that it follows from birth. Lines that lie close together agree."
      ),
      app_select(ns("association"), "Compare", c("Exposure among the ill" = "exposure", Comorbidity = "comorbidity")),
      figure("start_figure")
    )
  )
  about <- app_card("The model", shiny::uiOutput(ns("facts")), shiny::uiOutput(ns("groups")))
  shiny::tagList(
    app_heading("Inputs", "Check what the projection rests on.", app_step_button("Next: policies", "policies")),
    shiny::div(
      class = "app-sidebar",
      about,
      shiny::div(shiny::uiOutput(ns("warnings")), app_card(NULL, views), shiny::uiOutput(ns("notes")))
    )
  )
}

app_inputs_server <- function(id, state) {
  shiny::moduleServer(id, function(input, output, session) {
    ns <- session$ns
    model <- shiny::reactive(shiny::req(state$model))
    groups <- shiny::reactive(names(model()$groups))
    member <- shiny::reactive({
      if (is_grouped(model())) hia_group(model(), app_chosen(input$group, groups())) else model()
    })
    tables <- shiny::reactive(app_input_tables(model()))
    table <- shiny::reactive(tables()[[as.integer(app_chosen(input$table, seq_along(tables())))]])
    check <- shiny::reactive(hia_check(member()))
    consistency <- shiny::reactive(hia_consistency(member()))

    guard <- app_guard(output, "reconcile")
    app_on(input$reconcile, {
      study <- guard(app_reconciled(app_current(state), input$disease, input$adjust))
      app_keep(state, shiny::req(study))
    })

    output$repair <- shiny::renderUI({
      shiny::req(!is_grouped(model()), nrow(check()) > 0)
      app_repair_ui(ns, unique(check()$disease))
    })
    output$facts <- shiny::renderUI(app_model_facts(model()))
    output$groups <- shiny::renderUI(app_select(ns("group"), "Group to check for consistency", shiny::req(groups())))
    output$warnings <- shiny::renderUI({
      gaps <- app_inconsistency(check_summary(model()))
      shiny::tagList(app_alerts(list(warnings = gaps)), app_kept_alerts(model(), "warnings"))
    })
    output$notes <- shiny::renderUI(app_kept_alerts(model(), "notes"))
    output$diagram <- app_render_figure(function() {
      unlinked <- "This model has no relative risks, so there are no arrows to draw. Add them in the workbook."
      shiny::validate(shiny::need(length(model()$inputs$relative_risks) > 0, unlinked))
      plot(model())
    })
    output$tables <- shiny::renderUI({
      app_select(ns("table"), "Table", stats::setNames(seq_along(tables()), names(tables())))
    })
    output$input_figure <- app_render_figure(function() plot(table()$input, table = table()$name))
    output$input_table <- shiny::renderUI(app_input_table(as.data.frame(table()$input, table = table()$name)))
    output$check_table <- shiny::renderUI(if (nrow(check()) > 0) app_check_table(summary(check())))
    output$check_figure <- app_render_figure(function() plot(check()))
    output$start_figure <- app_render_figure(function() plot(consistency(), input$association))
  })
}

app_model_facts <- function(model) {
  grid <- model$grid
  app_facts(list(
    Population = population_words(model),
    Groups = if (is_grouped(model)) listed(names(model$groups)),
    `Risk factors` = listed(names(grid$risk_factors)),
    Diseases = listed(names(grid$diseases)),
    `Relative risks` = length(model$inputs$relative_risks)
  ))
}

# Each table of each input, as its `input` and the table's `name`, under a title.
app_input_tables <- function(model) {
  inputs <- model$inputs
  inputs <- c(list(inputs$population), inputs$risk_factors, inputs$diseases, inputs$relative_risks, inputs$trends)
  tables_of <- function(input) {
    names <- names(input_tables(input))
    title <- if (inherits(input, "hia_population")) "Population" else input_title(input)
    titles <- ifelse(names == "data", title, paste0(title, ": ", names))
    tables <- lapply(names, function(name) list(input = input, name = name))
    stats::setNames(tables, titles)
  }
  unlist(lapply(unname(inputs), tables_of), recursive = FALSE)
}

app_input_table <- function(table, most = 100) {
  shown <- utils::head(table, most)
  is_number <- vapply(shown, is.numeric, NA)
  shown[is_number] <- lapply(shown[is_number], formatC, digits = 5, format = "fg")
  caption <- if (nrow(table) > most) {
    paste("The first", most, "of", format_count(nrow(table)), "rows. The workbook has them all.")
  }
  app_table(shown, caption %||% "The table as it was given", text = c(1, which(!is_number)))
}

app_inconsistency <- function(gaps) {
  diseases <- unique(gaps$disease[gaps$consistent %in% FALSE])
  if (length(diseases) > 0) {
    paste0("Prevalence does not agree with the rates for ", quoted(diseases), ". See Consistency of diseases.")
  }
}

app_repair_ui <- function(ns, diseases) {
  quantities <- stats::setNames(adjustable, chartr("_", " ", adjustable))
  shiny::tagList(
    shiny::h3("Close a gap"),
    app_hint("Derive the figure that you trust least from the others. It replaces the one given, and its limits."),
    app_row(
      app_select(ns("disease"), "Disease", diseases),
      app_select(ns("adjust"), "Figure to derive", quantities),
      shiny::div(class = "app-unlabelled", app_action(ns("reconcile"), "Derive it and run again"))
    )
  )
}

app_check_table <- function(gaps) {
  columns <- list(
    Disease = gaps$disease,
    Sex = gaps$sex,
    `Cases given` = format_count(gaps$cases),
    `Cases implied` = format_count(gaps$implied_cases),
    Gap = sprintf("%.0f%%", 100 * gaps$gap),
    `Widest at age` = gaps$worst_age,
    Verdict = ifelse(gaps$consistent, "Consistent", "Inconsistent")
  )
  app_table(columns, "Prevalent cases, given and implied", text = c(1, 2, 7))
}
