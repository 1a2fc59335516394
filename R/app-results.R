# Step 4: the headline figures, and the run's settings.

app_main_measures <- c(
  "life_years_gained", "disease_free_years_gained", "disability_free_years_gained", "deaths_averted"
)

app_results_ui <- function(id) {
  ns <- shiny::NS(id)
  heading <- app_heading(
    "Results",
    shiny::textOutput(ns("scope"), inline = TRUE),
    app_step_button("Next: uncertainty", "uncertainty")
  )
  reach <- app_card(
    NULL,
    app_output(ns, "policies"),
    app_output(ns, "sliders") |>
      app_field(ns, "sliders")
  )
  run <- app_card(
    NULL,
    app_output(ns, "settings") |>
      app_field(ns, "run")
  )
  views <- app_views_ui(ns("views"))
  main <- shiny::div(
    app_output(ns, "warnings"),
    app_output(ns, "headlines", `aria-live` = "polite"),
    app_card(NULL, views)
  )
  side <- shiny::div(reach, run)
  shiny::tagList(
    heading,
    app_box("sidebar", side, main)
  )
}

app_results_server <- function(id, state) {
  shiny::moduleServer(id, function(input, output, session) {
    impact <- shiny::reactive({
      shiny::req(state$result)
      hia_impact(state$result)
    })
    output$scope <- shiny::renderText({
      shiny::req(state$result)
      first <- state$model$start_year
      last <- first + state$result$years - 1
      paste0(
        "Gains over the reference, from ", first, " to ", last, ". ",
        "These are single estimates: step 5 gives their ranges."
      )
    })
    output$warnings <- shiny::renderUI({
      app_kept_alerts(state$result)
    })
    output$headlines <- shiny::renderUI({
      shiny::req(state$policy)
      app_headlines(impact(), state$policy)
    })
    app_show_sliders(input, output, session$ns, state)
    app_show_settings(input, output, session$ns, state)
    app_views_server("views", state, impact)
  })
}

app_headlines <- function(impact, policy) {
  own <- impact[impact$scenario == policy & impact$measure %in% app_main_measures, ]
  tile <- function(title, value, se) {
    error <- paste("Simulation error", se)
    app_box(
      "tile",
      shiny::span(title),
      shiny::strong(value),
      if (se != "0") shiny::tags$small(error)
    )
  }
  tiles <- Map(
    tile,
    title = measure_title(own$measure),
    value = format_count(own$value),
    se = format_count(own$se),
    USE.NAMES = FALSE
  )
  app_box("tiles", tiles)
}

app_show_settings <- function(input, output, ns, state) {
  guard <- app_guard(output, "run")
  # A slider changes the result but not these, so what is typed here stays.
  own <- shiny::reactiveValues(settings = NULL)
  typed_settings <- function() {
    settings <- own$settings
    for (name in names(app_setting_labels(settings))) {
      settings[[name]] <- app_required(input[[name]], name)
    }
    settings
  }

  app_on(state$result, priority = 1, {
    own$settings <- app_settings(state$result)
  })
  app_on(input$run, {
    study <- app_current(state) |>
      app_run(settings = typed_settings()) |>
      guard()
    app_keep(state, study)
  })

  output$settings <- shiny::renderUI({
    settings <- shiny::req(own$settings)
    labels <- app_setting_labels(settings)
    controls <- lapply(names(labels), function(name) {
      app_text(ns, name, labels[[name]], settings[[name]])
    })
    button <- app_action(ns, "run", "Run again")
    app_box("halves", controls, app_box("unlabelled", button))
  })
}

app_setting_labels <- function(settings) {
  labels <- c(n = "Persons per age", seed = "Seed", years = "Years to project")
  if (settings$method == "microsim") labels else labels["years"]
}
