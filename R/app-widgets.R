# The parts that the app's pages are made of. Controls are the browser's own, so they work by keyboard.

app_heading <- function(title, lead, ...) {
  words <- shiny::div(shiny::h2(title, tabindex = "-1"), shiny::p(lead))
  shiny::div(class = "app-heading", words, shiny::div(class = "app-actions", ...))
}

app_card <- function(title, ..., class = NULL) {
  shiny::tags$section(class = "app-card", class = class, if (!is.null(title)) shiny::h3(title), ...)
}

app_row <- function(...) shiny::div(class = "app-row", ...)

app_hint <- function(...) shiny::p(class = "app-hint", paste(...))

app_empty <- function(text, ...) shiny::div(class = "app-empty", shiny::p(text), ...)

# The names of `choices`, if any, are what is shown.
app_select <- function(id, label, choices, selected = NULL) {
  control <- shiny::selectInput(id, label, choices, selected, selectize = FALSE, width = "100%")
  shiny::tagAppendAttributes(control, class = "form-select", .cssSelector = "select")
}

# A list that sets the input `id` only when someone chooses from it, so the server can draw it again without an echo.
app_picker <- function(id, label, labels, values, selected, of = NULL) {
  option <- function(label, value) shiny::tags$option(value = value, selected = if (value %in% selected) NA, label)
  options <- unname(Map(option, labels, values))
  own_id <- paste0(id, "_list", of)
  shiny::div(
    class = "form-group",
    shiny::tags$label(`for` = own_id, class = "control-label", label),
    shiny::tags$select(id = own_id, class = "form-select", `data-send` = id, `data-of` = of, options)
  )
}

app_number <- function(id, label, value = NULL, placeholder = NULL) {
  control <- shiny::numericInput(id, label, app_filled(value), step = "any", width = "100%")
  shiny::tagAppendAttributes(control, placeholder = placeholder, .cssSelector = "input")
}

app_text <- function(id, label, value = "") shiny::textInput(id, label, value %||% "", width = "100%")

app_upload <- function(id, label, accept = NULL, multiple = FALSE) {
  shiny::fileInput(id, label, multiple, accept, width = "100%", buttonLabel = "Choose", placeholder = "No file yet")
}

# NULL for a number that was left empty.
app_filled <- function(number) if (is_number(number)) number

app_button <- function(label, ..., main = FALSE) {
  style <- if (main) "btn btn-primary" else "btn btn-outline-primary"
  shiny::tags$button(type = "button", class = style, ..., label)
}

# A button that sets the input `id` to `value` whenever it is pressed; see app.js.
app_action <- function(id, label, value = "pressed", ...) {
  app_button(label, `data-send` = id, value = value, ...)
}

app_drop_button <- function(id, upload) app_action(id, "Leave this file out", class = "btn-sm", `data-clear` = upload)

app_step_button <- function(label, step) app_button(label, `data-step` = step, main = TRUE)

# The input `id` is set only when someone moves the slider, so a value between its steps stays until then.
# `of` is sent with the value. `last` is shown at the slider's end.
app_slider <- function(id, label, value, range, of = NULL, unit = "", last = NULL) {
  is_last <- !is.null(last) && value >= range[2]
  shown <- if (is_last) last else paste0(signif(value, 6), unit)
  slider <- shiny::tags$input(
    id = id, type = "range", class = "form-range", min = range[1], max = range[2], value = min(value, range[2]),
    `aria-valuetext` = shown, `data-send` = id, `data-of` = of, `data-unit` = unit, `data-last` = last
  )
  shiny::div(class = "app-slider", shiny::tags$label(`for` = id, label), shiny::span(shown), slider)
}

# `columns` is a named list of equally long vectors, of which the first labels the rows. Text is set to the left.
app_table <- function(columns, caption, text = 1) {
  classes <- ifelse(seq_along(columns) %in% text, "app-words", "app-figure")
  cells <- lapply(unname(columns), as.character)
  cell <- function(i, j) {
    if (j == 1) shiny::tags$th(scope = "row", cells[[j]][i]) else shiny::tags$td(class = classes[j], cells[[j]][i])
  }
  row <- function(i) shiny::tags$tr(lapply(seq_along(cells), cell, i = i))
  header <- lapply(seq_along(cells), function(j) shiny::tags$th(scope = "col", class = classes[j], names(columns)[j]))
  table <- shiny::tags$table(
    shiny::tags$caption(caption),
    shiny::tags$thead(shiny::tags$tr(header)),
    shiny::tags$tbody(lapply(seq_along(cells[[1]]), row))
  )
  shiny::div(class = "app-table", tabindex = "0", role = "region", `aria-label` = caption, table)
}

# A table of `text` with a row for each of `rows`, and a column for each of `columns`.
app_crossed <- function(text, rows, columns, corner, caption) {
  labels <- unique(rows)
  in_column <- function(column) {
    own <- columns == column
    text[own][match(labels, rows[own])]
  }
  cells <- lapply(unique(columns), in_column)
  cells <- stats::setNames(c(list(labels), cells), c(corner, unique(columns)))
  app_table(cells, caption)
}

# `fields` is a named vector or list of text.
app_facts <- function(fields) {
  fields <- unlist(fields)
  pair <- function(i) list(shiny::tags$dt(names(fields)[i]), shiny::tags$dd(fields[[i]]))
  shiny::tags$dl(class = "app-facts", lapply(seq_along(fields), pair))
}

# `figure` is a function that returns a ggplot. Its titles are the text alternative.
app_render_figure <- function(figure) {
  small_titles <- function() ggplot2::theme(axis.title = ggplot2::element_text(size = ggplot2::rel(0.85)))
  drawn <- shiny::reactive(app_shown(figure()) + small_titles())
  words <- shiny::reactive({
    titles <- drawn()$labels[c("title", "subtitle", "y")]
    titles <- Filter(is.character, titles)
    paste(c("Figure", unlist(titles)), collapse = ". ")
  })
  shiny::renderPlot(drawn(), res = 96, alt = words)
}

# `value` while it is among the `choices`, and else the first of them. A list's choice lags behind a new study.
app_chosen <- function(value, choices) if (isTRUE(value %in% choices)) value else choices[1]
