# Step 2: the causal diagram, the tables, and what is inconsistent in them.

app_inputs_ui <- function(id) {
  ns <- shiny::NS(id)
  heading <- app_heading(
    "Inputs",
    "Check what the projection rests on.",
    app_step_button("Next: policies", "policies")
  )
  about <- app_card(
    "The model",
    app_output(ns, "facts"),
    app_output(ns, "groups")
  )
  main <- shiny::div(
    app_output(ns, "warnings"),
    app_card(NULL, app_input_views(ns)),
    app_output(ns, "notes")
  )
  shiny::tagList(
    heading,
    app_box("sidebar", about, main)
  )
}

app_input_views <- function(ns) {
  diagram <- shiny::tabPanel(
    "Causal diagram",
    app_figure(ns, "diagram", height = 480)
  )
  tables <- shiny::tabPanel(
    "Tables",
    app_output(ns, "tables"),
    app_figure(ns, "input_figure", height = 380),
    app_output(ns, "input_table")
  )
  diseases <- shiny::tabPanel(
    "Consistency of diseases",
    app_hint(
      "Incidence, remission and excess mortality imply a prevalence. Where that is not the prevalence given, the",
      "projection drifts towards it even without a policy."
    ),
    app_output(ns, "check_table"),
    app_figure(ns, "check_figure"),
    app_output(ns, "repair") |>
      app_field(ns, "reconcile")
  )
  associations <- c("Exposure among the ill" = "exposure", Comorbidity = "comorbidity")
  start <- shiny::tabPanel(
    "Consistency of the start",
    app_hint(
      "The tables do not say who has which disease. This compares the population that the model starts from with",
      "one that it follows from birth. Lines that lie close together agree."
    ),
    app_select(ns, "association", "Compare", associations),
    app_figure(ns, "start_figure")
  )
  shiny::tabsetPanel(diagram, tables, diseases, start, id = ns("view"))
}

app_inputs_server <- function(id, state) {
  shiny::moduleServer(id, function(input, output, session) {
    output$facts <- shiny::renderUI({
      shiny::req(state$model)
      app_model_facts(state$model)
    })
    output$warnings <- shiny::renderUI({
      shiny::req(state$model)
      shiny::tagList(
        app_inconsistency(state$model),
        app_kept_alerts(state$model, "warnings")
      )
    })
    output$notes <- shiny::renderUI({
      app_kept_alerts(state$model, "notes")
    })
    output$diagram <- app_render_figure(function() {
      app_only_if(
        length(state$model$inputs$relative_risks) > 0,
        "This model has no relative risks, so there are no arrows to draw. Add them in the workbook."
      )
      plot(state$model)
    })
    app_show_tables(input, output, session$ns, state)
    app_show_consistency(input, output, session$ns, state)
  })
}

app_model_facts <- function(model) {
  grid <- model$grid
  names <- list(
    Groups = names(model$groups),
    `Risk factors` = names(grid$risk_factors),
    Diseases = names(grid$diseases)
  )
  if (!is_grouped(model)) {
    names$Groups <- NULL
  }
  facts <- c(
    Population = population_words(model),
    vapply(names, listed, ""),
    `Relative risks` = length(model$inputs$relative_risks)
  )
  app_facts(facts)
}

app_show_tables <- function(input, output, ns, state) {
  tables <- shiny::reactive({
    shiny::req(state$model)
    app_input_tables(state$model)
  })
  chosen <- function() {
    tables <- tables()
    place <- app_chosen(input$table, seq_along(tables))
    tables[[place]]
  }
  output$tables <- shiny::renderUI({
    titles <- names(tables())
    app_select(ns, "table", "Table", app_numbered(titles))
  })
  output$input_figure <- app_render_figure(function() {
    table <- chosen()
    plot(table$input, table = table$name)
  })
  output$input_table <- shiny::renderUI({
    table <- chosen()
    rows <- as.data.frame(table$input, table = table$name)
    app_input_table(rows)
  })
}

# Each table of each input, as its `input` and the table's `name`, under a title.
app_input_tables <- function(model) {
  inputs <- model$inputs
  inputs <- c(
    list(inputs$population),
    inputs$risk_factors,
    inputs$diseases,
    inputs$relative_risks,
    inputs$trends
  )
  tables <- list()
  for (input in inputs) {
    owner <- if (inherits(input, "hia_population")) "Population" else input_title(input)
    for (name in names(input_tables(input))) {
      title <- if (name == "data") owner else paste0(owner, ": ", name)
      table <- list(list(input = input, name = name))
      tables <- c(tables, stats::setNames(table, title))
    }
  }
  tables
}

app_input_table <- function(table, most = 100) {
  shown <- utils::head(table, most)
  has_numbers <- vapply(shown, is.numeric, NA)
  shown[has_numbers] <- lapply(shown[has_numbers], formatC, digits = 5, format = "fg")
  count <- nrow(table)
  caption <- if (count > most) {
    paste("The first", most, "of", format_count(count), "rows. The workbook has them all.")
  } else {
    "The table as it was given"
  }
  text <- c(1, which(!has_numbers))
  app_table(shown, caption, text)
}

app_show_consistency <- function(input, output, ns, state) {
  guard <- app_guard(output, "reconcile")
  member <- shiny::reactive({
    model <- shiny::req(state$model)
    if (!is_grouped(model)) {
      return(model)
    }
    group <- app_chosen(input$group, names(model$groups))
    hia_group(model, group)
  })
  check <- shiny::reactive(hia_check(member()))
  consistency <- shiny::reactive(hia_consistency(member()))

  app_on(input$reconcile, {
    study <- app_current(state) |>
      app_reconciled(input$disease, input$adjust) |>
      guard()
    app_keep(state, study)
  })

  output$groups <- shiny::renderUI({
    groups <- names(state$model$groups)
    shiny::req(groups)
    app_select(ns, "group", "Group to check for consistency", groups)
  })
  output$check_table <- shiny::renderUI({
    app_check_table(check())
  })
  output$check_figure <- app_render_figure(function() {
    plot(check())
  })
  output$repair <- shiny::renderUI({
    diseases <- unique(check()$disease)
    shiny::req(diseases, !is_grouped(state$model))
    app_repair_ui(ns, diseases)
  })
  output$start_figure <- app_render_figure(function() {
    plot(consistency(), input$association)
  })
}

app_inconsistency <- function(model) {
  gaps <- check_summary(model)
  diseases <- unique(gaps$disease[gaps$consistent %in% FALSE])
  if (length(diseases) > 0) {
    words <- paste0(
      "Prevalence does not agree with the rates for ", quoted(diseases), ". ",
      "See Consistency of diseases."
    )
    app_alert(words, "warning")
  }
}

app_check_table <- function(check) {
  shiny::req(check$disease)
  gaps <- summary(check)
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

app_repair_ui <- function(ns, diseases) {
  quantities <- adjustable
  names(quantities) <- chartr("_", " ", adjustable)
  button <- app_action(ns, "reconcile", "Derive it and run again")
  shiny::tagList(
    shiny::h3("Close a gap"),
    app_hint("Derive the figure that you trust least from the others. It replaces the one given, and its limits."),
    app_box(
      "row",
      app_select(ns, "disease", "Disease", diseases),
      app_select(ns, "adjust", "Figure to derive", quantities),
      app_box("unlabelled", button)
    )
  )
}
