# Step 4: the sliders, the headline figures that follow them, and the run's settings.

app_results_ui <- function(id) {
  ns <- shiny::NS(id)
  reach <- app_card(
    NULL,
    shiny::uiOutput(ns("policies")),
    app_field(ns, "sliders", shiny::uiOutput(ns("sliders")))
  )
  run <- app_card(NULL, app_field(ns, "run", shiny::uiOutput(ns("settings"))))
  main <- shiny::div(
    shiny::uiOutput(ns("warnings")),
    shiny::uiOutput(ns("headlines"), `aria-live` = "polite"),
    app_card(NULL, app_views_ui(ns("views")))
  )
  lead <- shiny::textOutput(ns("scope"), inline = TRUE)
  shiny::tagList(
    app_heading("Results", lead, app_step_button("Next: uncertainty", "uncertainty")),
    shiny::div(class = "app-sidebar", shiny::div(reach, run), main)
  )
}

app_results_server <- function(id, state) {
  shiny::moduleServer(id, function(input, output, session) {
    ns <- session$ns
    guard <- app_guard(output, c("sliders", "run"))
    result <- shiny::reactive(shiny::req(state$result))
    impact <- shiny::reactive(hia_impact(result()))
    settings <- shiny::reactiveVal()
    shiny::observe(settings(app_settings(result())), priority = 1)
    # The sliders are drawn again unless the result is the one that they made.
    resets <- shiny::reactiveVal(0)
    made <- NULL
    reset <- function() {
      made <<- NULL
      resets(resets() + 1)
    }
    app_on(result(), if (!identical(result(), made)) reset(), priority = 1)
    retarget <- function(name, reach) {
      made <<- guard(app_retarget(result(), name, reach))
      if (is.null(made)) reset() else state$result <- made
    }
    present_ages <- function(name) result()$scenarios[[name]]$ages %||% c(0, Inf)

    app_on(input$policy, state$policy <- app_chosen(input$policy, names(state$saved)))
    app_on(input$success, {
      retarget(input$success$of, list(success = as.numeric(input$success$value) / 100))
    })
    app_on(input$sex, retarget(input$sex$of, list(sex = if (input$sex$value != "both") input$sex$value)))
    lapply(c("youngest", "oldest"), function(end) {
      app_on(input[[end]], {
        name <- input[[end]]$of
        retarget(name, list(ages = app_moved_ages(present_ages(name), end, as.numeric(input[[end]]$value))))
      })
    })
    app_on(input$reset, {
      retarget(input$reset, unclass(state$saved[[input$reset]])[c("success", "ages", "sex")])
      reset()
    })
    app_on(input$run, {
      changed <- settings()
      for (name in c("years", if (changed$method == "microsim") c("n", "seed"))) {
        if (!identical(as.character(input[[name]]), as.character(changed[[name]]))) changed[[name]] <- input[[name]]
      }
      study <- guard(app_run(app_current(state), settings = changed), "run")
      app_keep(state, shiny::req(study))
    })

    output$scope <- shiny::renderText(app_scope_words(result()))
    output$policies <- shiny::renderUI({
      if (length(state$saved) == 0) {
        return(app_empty("There is no policy yet.", app_step_button("Build one", "policies")))
      }
      app_picker(ns("policy"), "Policy", names(state$saved), names(state$saved), state$policy)
    })
    output$sliders <- shiny::renderUI({
      resets()
      scenario <- shiny::isolate(result())$scenarios[[shiny::req(state$policy)]]
      app_sliders(ns, scenario)
    })
    output$settings <- shiny::renderUI(app_settings_ui(ns, shiny::req(settings())))
    output$warnings <- shiny::renderUI(app_kept_alerts(state$result))
    output$headlines <- shiny::renderUI(app_headlines(impact(), shiny::req(state$policy)))
    app_views_server("views", state, impact)
  })
}

app_scope_words <- function(result) {
  first <- result$model$start_year
  paste0("What each policy gains over the reference, from ", first, " to ", first + result$years - 1, ".")
}

# The last stop of the sliders for age, which stands for no limit.
app_oldest_age <- 105

# One slider pushes the other along, as it does on the page.
app_moved_ages <- function(ages, end, age) {
  if (end == "youngest") {
    app_ages(age, max(age, ages[2]))
  } else {
    app_ages(min(age, ages[1]), if (age < app_oldest_age) age)
  }
}

app_sliders <- function(ns, scenario) {
  name <- scenario$name
  ages <- scenario$ages %||% c(0, Inf)
  range <- c(0, app_oldest_age)
  success <- if (is_number(scenario$success)) {
    app_slider(ns("success"), "Success rate", 100 * scenario$success, c(0, 100), name, unit = "%")
  } else {
    app_hint("The success rate differs by group. To give all groups one rate, edit the policy.")
  }
  sex <- function(value, label) {
    is_chosen <- value == (scenario$sex %||% "both")
    button <- shiny::tags$input(
      type = "radio", name = ns("sex"), value = value, checked = if (is_chosen) NA, class = "form-check-input",
      `data-send` = ns("sex"), `data-of` = name
    )
    shiny::tags$label(button, label)
  }
  sexes <- unname(Map(sex, app_sexes, names(app_sexes)))
  shiny::tagList(
    success,
    shiny::div(
      class = "app-range",
      app_slider(ns("youngest"), "Youngest age", ages[1], range, name),
      app_slider(ns("oldest"), "Oldest age", ages[2], range, name, last = "No limit")
    ),
    shiny::tags$fieldset(class = "app-radios", shiny::tags$legend("Sex"), sexes),
    app_action(ns("reset"), "Reset the sliders", name, class = "btn-sm")
  )
}

app_settings_ui <- function(ns, settings) {
  is_simulated <- settings$method == "microsim"
  shiny::tagList(
    if (is_simulated) {
      app_row(app_number(ns("n"), "Persons per age", settings$n), app_number(ns("seed"), "Seed", settings$seed))
    },
    app_row(
      app_number(ns("years"), "Years to project", settings$years),
      shiny::div(class = "app-unlabelled", app_action(ns("run"), "Run again"))
    )
  )
}

app_main_measures <- c(
  "life_years_gained", "disease_free_years_gained", "disability_free_years_gained", "deaths_averted"
)

app_headlines <- function(impact, policy) {
  own <- impact[impact$scenario == policy & impact$measure %in% app_main_measures, ]
  tile <- function(measure, value, se) {
    shiny::div(
      class = "app-tile",
      shiny::span(measure_title(measure)),
      shiny::strong(format_count(value)),
      if (se > 0) shiny::tags$small(paste("Simulation error", format_count(se)))
    )
  }
  shiny::div(class = "app-tiles", unname(Map(tile, own$measure, own$value, own$se)))
}
