# The parts that the app's pages are made of.

# `layout` is one of the classes in app.css, without its "app-".
app_box <- function(layout, ...) {
  shiny::div(
    class = paste0("app-", layout),
    ...
  )
}

app_heading <- function(title, lead, ...) {
  words <- shiny::div(
    shiny::h2(title, tabindex = "-1"),
    shiny::p(lead)
  )
  buttons <- app_box("actions", ...)
  app_box("heading", words, buttons)
}

app_card <- function(title, ..., class = NULL) {
  shiny::tags$section(
    class = "app-card",
    class = class,
    if (!is.null(title)) shiny::h3(title),
    ...
  )
}

app_hint <- function(...) {
  shiny::p(
    class = "app-hint",
    paste(...)
  )
}

app_empty <- function(text, ...) {
  words <- shiny::p(text)
  app_box("empty", words, ...)
}

app_output <- function(ns, name, ...) {
  id <- ns(name)
  shiny::uiOutput(id, ...)
}

app_figure <- function(ns, name, height = 400) {
  id <- ns(name)
  shiny::plotOutput(id, height = height)
}

# An output that only says whether a part of the page is shown.
app_flag <- function(output, name, is_set) {
  output[[name]] <- shiny::reactive(is_set())
  shiny::outputOptions(output, name, suspendWhenHidden = FALSE)
}

# Shows `yes` while the flag `name` is set, and `no` while it is not.
app_either <- function(ns, name, yes, no = NULL) {
  conditions <- paste0("output.", name, c(" === true", " === false"))
  list(
    shiny::conditionalPanel(conditions[1], yes, ns = ns),
    shiny::conditionalPanel(conditions[2], no, ns = ns)
  )
}

# `columns` is a named list of equally long vectors, of which the first labels the rows. Those in `text` are set to the
# left, and the others to the right.
app_table <- function(columns, caption, text = 1) {
  places <- seq_along(columns)
  classes <- ifelse(places %in% text, "app-words", "app-figure")
  titles <- names(columns)
  cells <- lapply(columns, as.character)
  heading <- function(j) {
    shiny::tags$th(scope = "col", class = classes[j], titles[j])
  }
  row <- function(i) {
    cell <- function(j) {
      shiny::tags$td(class = classes[j], cells[[j]][i])
    }
    shiny::tags$tr(
      shiny::tags$th(scope = "row", cells[[1]][i]),
      lapply(places[-1], cell)
    )
  }
  header <- shiny::tags$tr(lapply(places, heading))
  rows <- lapply(seq_along(cells[[1]]), row)
  table <- shiny::tags$table(
    shiny::tags$caption(caption),
    shiny::tags$thead(header),
    shiny::tags$tbody(rows)
  )
  app_box(
    "table", table,
    tabindex = "0",
    role = "region",
    `aria-label` = caption
  )
}

# A table of `text` with a row for each of `rows`, and a column for each of `columns`.
app_crossed <- function(text, rows, columns, corner, caption) {
  labels <- unique(rows)
  titles <- unique(columns)
  in_column <- function(title) {
    own <- columns == title
    text[own][match(labels, rows[own])]
  }
  cells <- lapply(titles, in_column)
  cells <- c(list(labels), cells)
  names(cells) <- c(corner, titles)
  app_table(cells, caption)
}

# `fields` is a named vector of text.
app_facts <- function(fields) {
  pair <- function(term, text) {
    list(
      shiny::tags$dt(term),
      shiny::tags$dd(text)
    )
  }
  pairs <- Map(pair, names(fields), fields, USE.NAMES = FALSE)
  shiny::tags$dl(class = "app-facts", pairs)
}

# `figure` is a function that returns a ggplot. Its titles are the text alternative.
app_render_figure <- function(figure) {
  drawn <- shiny::reactive({
    small <- ggplot2::element_text(size = 9.5)
    app_shown(figure()) + ggplot2::theme(axis.title = small)
  })
  words <- shiny::reactive({
    labels <- drawn()$labels
    titles <- c("Figure", labels[["title"]], labels[["subtitle"]])
    paste(titles, collapse = ". ")
  })
  shiny::renderPlot(drawn(), res = 96, alt = words)
}
