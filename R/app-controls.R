# What people fill in and press. These are the browser's own controls, so they work by keyboard. Each takes a module's
# `ns`, and the `name` of its input. app.js says what the attributes that start with "data-" do.

# The names of `choices`, if any, are what is shown.
app_select <- function(ns, name, label, choices, selected = NULL) {
  ns(name) |>
    shiny::selectInput(label, choices, selected, selectize = FALSE) |>
    shiny::tagAppendAttributes(class = "form-select", .cssSelector = "select")
}

# Choices whose values are their places.
app_numbered <- function(labels) {
  places <- seq_along(labels)
  stats::setNames(places, labels)
}

# `value` while it is among the `choices`, and else the first of them. A list's choice lags behind a new study.
app_chosen <- function(value, choices) {
  at <- match(value, choices)[1]
  choices[if (is.na(at)) 1 else at]
}

# A list that sets its input only when someone chooses from it, so the server can draw it again without an echo.
app_picker <- function(ns, name, label, labels, values, selected, of = NULL) {
  option <- function(label, value) {
    shiny::tags$option(
      value = value,
      selected = if (value %in% selected) NA,
      label
    )
  }
  options <- Map(option, labels, values, USE.NAMES = FALSE)
  input <- ns(name)
  id <- paste0(input, "_list", of)
  shiny::div(
    class = "form-group",
    shiny::tags$label(`for` = id, class = "control-label", label),
    shiny::tags$select(
      id = id,
      class = "form-select",
      `data-send` = input,
      `data-of` = of,
      options
    )
  )
}

# `empty` says what an empty field means. Numbers are text too: see app_typed().
app_text <- function(ns, name, label, value = NULL, empty = NULL) {
  if (!is.character(value)) {
    value <- app_digits(value)
  }
  ns(name) |>
    shiny::textInput(label, value, placeholder = empty) |>
    shiny::tagAppendAttributes(autocomplete = "off", .cssSelector = "input")
}

app_upload <- function(ns, name, label, accept = NULL, multiple = FALSE) {
  control <- shiny::fileInput(
    inputId = ns(name),
    label = label,
    multiple = multiple,
    accept = accept,
    buttonLabel = "Choose",
    placeholder = "No file yet"
  )
  app_field(control, ns, name)
}

app_button <- function(label, ..., main = FALSE) {
  shiny::tags$button(
    type = "button",
    class = if (main) "btn btn-primary" else "btn btn-outline-primary",
    ...,
    label
  )
}

# A button that sets its input to `value` whenever it is pressed.
app_action <- function(ns, name, label, value = "pressed", ..., small = FALSE) {
  app_button(
    label,
    `data-send` = ns(name),
    value = value,
    class = if (small) "btn-sm",
    ...
  )
}

# One of a list's buttons, for the item called `item`.
app_item_action <- function(ns, name, label, item, ...) {
  app_action(
    ns, name, label, item,
    small = TRUE,
    `aria-label` = paste(label, item),
    ...
  )
}

app_drop_button <- function(ns, name, upload) {
  app_action(
    ns, name, "Leave this file out",
    small = TRUE,
    `data-clear` = ns(upload)
  )
}

app_step_button <- function(label, step) {
  app_button(label, `data-step` = step, main = TRUE)
}

# Its input is set only when someone moves it, so a value between its steps stays until then. `of` is sent with the
# value. `last` is shown at the slider's end.
app_slider <- function(ns, name, label, value, range, of = NULL, unit = "", last = NULL) {
  id <- ns(name)
  shown <- if (value >= range[2]) last
  shown <- shown %||% paste0(signif(value, 6), unit)
  slider <- shiny::tags$input(
    id = id,
    type = "range",
    class = "form-range",
    min = range[1],
    max = range[2],
    value = min(value, range[2]),
    `aria-valuetext` = shown,
    `data-send` = id,
    `data-of` = of,
    `data-unit` = unit,
    `data-last` = last
  )
  shiny::div(
    class = "app-slider",
    shiny::tags$label(`for` = id, label),
    shiny::span(shown),
    slider
  )
}

# As a slider, it sends `of` with its value.
app_radios <- function(ns, name, label, choices, selected, of) {
  id <- ns(name)
  radio <- function(value, words) {
    button <- shiny::tags$input(
      type = "radio",
      class = "form-check-input",
      name = id,
      value = value,
      checked = if (value == selected) NA,
      `data-send` = id,
      `data-of` = of
    )
    shiny::tags$label(button, words)
  }
  shiny::tags$fieldset(
    class = "app-radios",
    shiny::tags$legend(label),
    Map(radio, choices, names(choices), USE.NAMES = FALSE)
  )
}

app_sexes <- c(Both = "both", Male = "male", Female = "female")
