# The population pyramid, played through the years.

app_pyramid_ui <- function(ns) {
  list(
    app_output(ns, "player"),
    app_figure(ns, "pyramid", height = 380)
  )
}

app_show_pyramid <- function(input, output, ns, state) {
  own <- shiny::reactiveValues(years = NULL, year = NULL)
  pyramid <- function(year) {
    shiny::req(state$result, year)
    is_known <- input$disease %in% names(state$model$grid$diseases)
    plot(
      state$result, "pyramid",
      scenarios = state$policy,
      diseases = if (isTRUE(is_known)) input$disease,
      year = year
    )
  }
  # The axes hold still while the years are played, or a growing gain would look the same in each.
  frame <- shiny::reactive({
    last <- pyramid(own$years[2])
    pyramid_frame(last$data)
  })

  app_on(state$result, priority = 2, {
    own$years <- state$model$start_year + c(0, state$result$years)
  })
  app_on(list(own$years, state$model), priority = 1, {
    own$year <- own$years[2]
  })
  app_on(input$year, {
    own$year <- as.numeric(input$year)
  })

  output$player <- shiny::renderUI({
    shiny::req(own$years)
    app_player(ns, own$years, names(state$model$grid$diseases))
  })
  output$pyramid <- app_render_figure(function() {
    title <- paste("Population on 1 January", own$year)
    legend <- ggplot2::guide_legend(ncol = 1)
    pyramid(own$year) +
      frame() +
      ggplot2::labs(title = title, subtitle = NULL) +
      ggplot2::guides(fill = legend) +
      ggplot2::theme(legend.position = "right")
  })
}

app_player <- function(ns, years, diseases) {
  play <- app_button(
    "Play",
    main = TRUE,
    `data-play` = ns("year"),
    `data-figure` = ns("pyramid")
  )
  choices <- c(`Any disease` = "", diseases)
  app_box(
    "player",
    play,
    app_slider(ns, "year", "Year", years[2], years),
    app_select(ns, "disease", "Shaded", choices)
  )
}
