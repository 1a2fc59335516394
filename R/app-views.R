# The tables and figures of a result.

app_contrasts <- c(
  "Difference from the reference" = "difference",
  "Each scenario's own values" = "own"
)

app_curves <- c(
  Prevalence = "prevalence",
  Incidence = "incidence",
  Mortality = "mortality",
  Survival = "survival",
  `Risk factors` = "exposure"
)

app_group_figures <- c(
  "Gain per 1,000 people" = "groups",
  "Life expectancy by rank" = "slope",
  "The gap by year" = "gap"
)

app_views_ui <- function(id) {
  ns <- shiny::NS(id)
  # The table `name`, with its figure beside it.
  beside <- function(name, control) {
    table <- app_output(ns, paste0(name, "_table"))
    figure <- app_figure(ns, name, height = 320)
    app_box("beside", table, shiny::div(control, figure))
  }
  gains <- shiny::tabPanel(
    "Gains",
    beside("gains", app_output(ns, "measures"))
  )
  pyramid <- shiny::tabPanel(
    "Pyramid",
    app_pyramid_ui(ns)
  )
  contrast <- app_select(ns, "expectancy_contrast", "Show", app_contrasts)
  expectancy <- shiny::tabPanel(
    "Life expectancy",
    app_output(ns, "expectancy_table"),
    app_box("row", contrast),
    app_figure(ns, "expectancy", height = 420)
  )
  axes <- c(Year = "year", Age = "age")
  curves <- shiny::tabPanel(
    "Diseases",
    app_box(
      "row",
      app_select(ns, "curve", "Measure", app_curves),
      app_select(ns, "by", "By", axes),
      app_select(ns, "contrast", "Show", app_contrasts)
    ),
    app_figure(ns, "curves", height = 420)
  )
  groups <- shiny::tabPanel(
    "Groups",
    app_either(
      ns, "has_groups",
      yes = beside("groups", app_select(ns, "inequality", "Figure", app_group_figures)),
      no = app_empty("This population has no groups. To compare regions or deprivation, add them in the workbook.")
    )
  )
  costs <- shiny::tabPanel(
    "Costs",
    app_costs_ui(ns("costs"))
  )
  shiny::tabsetPanel(gains, pyramid, expectancy, curves, groups, costs, id = ns("view"))
}

app_views_server <- function(id, state, impact) {
  shiny::moduleServer(id, function(input, output, session) {
    # Without a policy there is no difference to show.
    curves <- function(type, contrast, ...) {
      shiny::req(state$result)
      difference <- !is.null(state$policy) && identical(contrast, "difference")
      plot(state$result, type, ..., difference = difference)
    }
    output$expectancy_table <- shiny::renderUI({
      shiny::req(state$result)
      app_shown(app_expectancy_table(state$result))
    })
    output$expectancy <- app_render_figure(function() {
      curves("expectancy", input$expectancy_contrast)
    })
    output$curves <- app_render_figure(function() {
      curves(input$curve, input$contrast, by = input$by)
    })
    app_flag(output, "has_groups", function() is_grouped(state$model))
    output$groups_table <- shiny::renderUI({
      shiny::req(state$policy, state$model$groups)
      app_groups_table(state$result)
    })
    output$groups <- app_render_figure(function() {
      shiny::req(state$result)
      plot(state$result, input$inequality)
    })
    app_show_gains(input, output, session$ns, state, impact)
    app_show_pyramid(input, output, session$ns, state)
    app_costs_server("costs", state)
  })
}

app_show_gains <- function(input, output, ns, state, impact) {
  # These stay when a slider moves, and so does the choice among them.
  own <- shiny::reactiveValues(titles = NULL)
  titles <- function(gains) {
    measure_title(gains$measure, gains$disease)
  }
  app_on(impact(), priority = 1, {
    own$titles <- if (!is.null(state$policy)) unique(titles(impact()))
  })

  output$measures <- shiny::renderUI({
    shiny::req(own$titles)
    app_select(ns, "measure", "Figure", own$titles)
  })
  output$gains_table <- shiny::renderUI({
    shiny::req(state$policy)
    gains <- impact()
    app_gains_table(gains, titles(gains), "Measure", "Gains over the reference")
  })
  output$gains <- app_render_figure(function() {
    app_only_if(!is.null(state$policy), "Build a policy in step 3 to see what it gains.")
    title <- app_chosen(input$measure, own$titles)
    gains <- impact()
    row <- gains[match(title, titles(gains)), ]
    disease <- if (!is.na(row$disease)) row$disease
    figure <- plot(state$result, measures = row$measure, diseases = disease)
    figure + ggplot2::labs(y = "Per year")
  })
}

app_gains_table <- function(gains, rows, corner, caption) {
  words <- format_count(gains$value)
  if (any(gains$se > 0)) {
    words <- paste0(words, " (", format_count(gains$se), ")")
    caption <- paste(caption, "(standard error of the simulation)")
  }
  app_crossed(words, rows, gains$scenario, corner, caption)
}

app_groups_table <- function(result) {
  gains <- hia_impact(result, by = "group")
  gains <- gains[gains$measure == "life_years_gained", ]
  app_gains_table(gains, gains$group, "Group", "Life years gained, by group")
}

app_expectancy_table <- function(result) {
  expectancy <- summary(result)$expectancy
  words <- c(
    total = "in all",
    with_any_disease = "with disease",
    with_disability = "with disability"
  )
  sex <- capitalised(expectancy$sex)
  app_crossed(
    text = sprintf("%.2f", expectancy$value),
    rows = expectancy$scenario,
    columns = paste0(sex, ", ", words[expectancy$measure]),
    corner = "Scenario",
    caption = paste("Period life expectancy in years, at age", expectancy$age[1], "in", expectancy$year[1])
  )
}
