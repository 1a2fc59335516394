# The sliders for success rate, ages and sex. Each sends the name of its policy, as `of`, with its `value`.

# The last stop of the sliders for age, which stands for no limit.
app_oldest_age <- 105

app_show_sliders <- function(input, output, ns, state) {
  guard <- app_guard(output, "sliders")
  # The sliders are drawn again unless the result is the one that they `made`.
  own <- shiny::reactiveValues(made = NULL, drawings = 0)
  draw_again <- function() {
    own$made <- NULL
    own$drawings <- own$drawings + 1
  }
  retarget <- function(name, ...) {
    own$made <- guard(app_retarget(state$result, name, ...))
    if (is.null(own$made)) {
      draw_again()
    } else {
      state$result <- own$made
    }
  }
  move_age <- function(end) {
    moved <- input[[end]]
    ages <- state$result$scenarios[[moved$of]]$ages
    age <- as.numeric(moved$value)
    retarget(moved$of, ages = app_moved_ages(ages, end, age))
  }

  app_on(state$result, priority = 1, {
    if (!identical(state$result, own$made)) {
      draw_again()
    }
  })
  app_on(input$policy, {
    state$policy <- app_chosen(input$policy, names(state$saved))
  })
  app_on(input$success, {
    percent <- as.numeric(input$success$value)
    retarget(input$success$of, success = percent / 100)
  })
  app_on(input$sex, {
    retarget(input$sex$of, sex = input$sex$value)
  })
  app_on(input$youngest, move_age("youngest"))
  app_on(input$oldest, move_age("oldest"))
  app_on(input$reset, {
    saved <- state$saved[[input$reset]]
    retarget(
      input$reset,
      success = saved$success,
      ages = saved$ages,
      sex = saved$sex
    )
    draw_again()
  })

  output$policies <- shiny::renderUI({
    names <- names(state$saved)
    if (length(names) > 0) {
      app_picker(ns, "policy", "Policy", names, names, state$policy)
    } else {
      button <- app_step_button("Build one", "policies")
      app_empty("There is no policy yet.", button)
    }
  })
  output$sliders <- shiny::renderUI({
    shiny::req(own$drawings, state$policy)
    scenarios <- shiny::isolate(state$result$scenarios)
    app_sliders(ns, scenarios[[state$policy]])
  })
}

# One slider pushes the other along, as it does on the page.
app_moved_ages <- function(ages, end, age) {
  if (end == "youngest") {
    oldest <- max(age, ages[2] %||% Inf)
    app_ages(age, oldest)
  } else {
    youngest <- min(age, ages[1] %||% 0)
    app_ages(youngest, if (age < app_oldest_age) age)
  }
}

app_sliders <- function(ns, scenario) {
  name <- scenario$name
  range <- c(0, app_oldest_age)
  success <- if (is_number(scenario$success)) {
    percent <- 100 * scenario$success
    app_slider(ns, "success", "Success rate", percent, c(0, 100), of = name, unit = "%")
  } else {
    app_hint("The success rate differs by group. To give all groups one rate, edit the policy.")
  }
  ages <- app_box(
    "range",
    app_slider(ns, "youngest", "Youngest age", scenario$ages[1] %||% 0, range, of = name),
    app_slider(ns, "oldest", "Oldest age", scenario$ages[2] %||% Inf, range, of = name, last = "No limit")
  )
  shiny::tagList(
    success,
    ages,
    app_radios(ns, "sex", "Sex", app_sexes, scenario$sex %||% "both", of = name),
    app_action(ns, "reset", "Reset the sliders", name, small = TRUE)
  )
}
