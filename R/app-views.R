# The tables and figures of a result.

app_views_ui <- function(id) {
  ns <- shiny::NS(id)
  figure <- function(name, height = 360) shiny::plotOutput(ns(name), height = height)
  beside <- function(table, ...) shiny::div(class = "app-beside", shiny::uiOutput(ns(table)), shiny::div(...))
  against <- c("Difference from the reference" = "difference", "Each scenario's own values" = "own")
  curves <- c(
    Prevalence = "prevalence", Incidence = "incidence", Mortality = "mortality", Survival = "survival",
    `Risk factors` = "exposure"
  )
  inequality <- c("Gain per 1,000 people" = "groups", "Life expectancy by rank" = "slope", "The gap by year" = "gap")
  shiny::tabsetPanel(
    id = ns("view"),
    shiny::tabPanel(
      "Gains", value = "gains",
      beside("gains_table", shiny::uiOutput(ns("measures")), figure("gains", 320))
    ),
    shiny::tabPanel("Pyramid", value = "pyramid", shiny::uiOutput(ns("pyramid_controls")), figure("pyramid", 380)),
    shiny::tabPanel(
      "Life expectancy", value = "expectancy",
      shiny::uiOutput(ns("expectancy_table")),
      app_row(app_select(ns("expectancy_against"), "Show", against)),
      figure("expectancy", 420)
    ),
    shiny::tabPanel(
      "Diseases", value = "curves",
      app_row(
        app_select(ns("curve"), "Measure", curves),
        app_select(ns("by"), "By", c("Year" = "year", "Age" = "age")),
        app_select(ns("against"), "Show", against)
      ),
      figure("curves", 420)
    ),
    shiny::tabPanel(
      "Groups", value = "groups",
      shiny::conditionalPanel(
        "output.has_groups", ns = ns,
        beside("groups_table", app_select(ns("inequality"), "Figure", inequality), figure("groups", 320))
      ),
      shiny::conditionalPanel("!output.has_groups", ns = ns, app_empty(
        "This population has no groups. To compare regions or fifths of deprivation, add them in the workbook."
      ))
    ),
    shiny::tabPanel("Costs", value = "costs", app_costs_ui(ns("costs")))
  )
}

app_views_server <- function(id, state, impact) {
  shiny::moduleServer(id, function(input, output, session) {
    ns <- session$ns
    result <- shiny::reactive(shiny::req(state$result))
    has_policy <- shiny::reactive(length(result()$scenarios) > 0)
    compared <- function() {
      shiny::validate(shiny::need(has_policy(), "Build a policy in step 3 to see what it gains."))
      result()
    }
    measures <- c(app_main_measures, "cases_averted")
    is_difference <- function(against) has_policy() && identical(against, "difference")

    output$measures <- shiny::renderUI({
      offered <- setdiff(measures, if (length(state$model$grid$diseases) == 0) "cases_averted")
      app_select(ns("measure"), "Figure", stats::setNames(offered, measure_title(offered)))
    })
    output$gains_table <- shiny::renderUI(if (has_policy()) app_gains_table(impact()))
    output$gains <- app_render_figure(function() {
      plot(compared(), measures = app_chosen(input$measure, measures)) + ggplot2::labs(y = "Per year")
    })
    app_pyramid_server(input, output, ns, state)
    output$expectancy_table <- shiny::renderUI(app_shown(app_expectancy_table(summary(result())$expectancy)))
    output$expectancy <- app_render_figure(function() {
      plot(result(), "expectancy", difference = is_difference(input$expectancy_against))
    })
    output$curves <- app_render_figure(function() {
      plot(result(), input$curve, by = input$by, difference = is_difference(input$against))
    })
    output$has_groups <- shiny::reactive(is_grouped(state$model))
    shiny::outputOptions(output, "has_groups", suspendWhenHidden = FALSE)
    output$groups_table <- shiny::renderUI({
      shiny::req(is_grouped(result()), has_policy())
      gains <- hia_impact(result(), by = "group")
      gains <- gains[gains$measure == "life_years_gained", ]
      app_crossed(app_gain_words(gains), gains$group, gains$scenario, "Group", "Life years gained, by group")
    })
    output$groups <- app_render_figure(function() plot(result(), input$inequality))
    app_costs_server("costs", state)
  })
}

app_gain_words <- function(gains) {
  words <- format_count(gains$value)
  if (any(gains$se > 0)) paste0(words, " (", format_count(gains$se), ")") else words
}

app_gains_table <- function(impact) {
  caption <- paste0("Gains over the reference", if (any(impact$se > 0)) " (standard error of the simulation)")
  rows <- measure_title(impact$measure, impact$disease)
  app_crossed(app_gain_words(impact), rows, impact$scenario, "Measure", caption)
}

app_expectancy_table <- function(expectancy) {
  words <- c(total = "in all", with_any_disease = "with disease", with_disability = "with disability")
  columns <- paste0(capitalised(expectancy$sex), ", ", words[expectancy$measure])
  caption <- paste("Period life expectancy in years, at age", expectancy$age[1], "in", expectancy$year[1])
  app_crossed(sprintf("%.2f", expectancy$value), expectancy$scenario, columns, "Scenario", caption)
}

app_pyramid_server <- function(input, output, ns, state) {
  span <- shiny::reactiveVal()
  year <- shiny::reactiveVal()
  shiny::observe(span(state$model$start_year + c(0, state$result$years)), priority = 2)
  app_on(list(span(), state$model), year(span()[2]), priority = 1)
  app_on(input$year, year(as.numeric(input$year)))
  diseases <- shiny::reactive(names(state$model$grid$diseases))
  pyramid <- function(year) {
    disease <- intersect(input$disease, diseases())
    shaded <- if (length(disease) > 0) disease
    plot(shiny::req(state$result), "pyramid", scenarios = state$policy, diseases = shaded, year = year)
  }
  # The axes hold still while the years are played, or a growing gain would look the same in each.
  frame <- shiny::reactive(pyramid_frame(pyramid(span()[2])$data))

  output$pyramid_controls <- shiny::renderUI({
    shiny::req(state$model)
    choices <- c(`Any disease` = "", stats::setNames(diseases(), diseases()))
    shiny::div(
      class = "app-player",
      app_button("Play", `data-play` = ns("year"), `data-figure` = ns("pyramid"), main = TRUE),
      app_slider(ns("year"), "Year", span()[2], span()),
      app_select(ns("disease"), "Shaded", choices)
    )
  })
  output$pyramid <- app_render_figure(function() {
      beside <- ggplot2::theme(legend.position = "right")
      titles <- ggplot2::labs(title = paste("Population on 1 January", year()), subtitle = NULL)
      pyramid(year()) + frame() + titles + beside + ggplot2::guides(fill = ggplot2::guide_legend(ncol = 1))
    })
}
