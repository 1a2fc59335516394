# One download of a statistics office. What hia_read() cannot decide alone becomes a question on the page.

app_office_ui <- function(id, label) {
  ns <- shiny::NS(id)
  shiny::div(
    app_field(ns, "file", app_upload(ns("file"), label)),
    shiny::uiOutput(ns("questions")),
    shiny::uiOutput(ns("said"), `aria-live` = "polite")
  )
}

# `what` is hia_read()'s. Returns a reactive with the outcome of app_read_office(), or NULL while there is no file.
app_office_server <- function(what, folder) {
  shiny::moduleServer(what, function(input, output, session) {
    guard <- app_guard(output, "file")
    file <- shiny::reactiveVal()
    answers <- shiny::reactiveVal(character())
    take <- function(path) {
      file(path)
      answers(character())
    }
    app_on(input$file, take(guard(app_receive(input$file, folder))))
    app_on(input$drop, take(NULL))
    # A changed answer may lead to other questions, so the later answers go.
    app_on(input$answer, {
      earlier <- seq_len(as.integer(input$answer$of) - 1)
      answers(c(answers()[earlier], input$answer$value))
    })
    read <- shiny::reactive(if (!is.null(file())) app_read_office(file(), what, answers()))

    output$questions <- shiny::renderUI({
      questions <- shiny::req(read())$questions
      lapply(seq_along(questions), function(i) app_question_ui(session$ns, questions[[i]], i, answers()[i]))
    })
    output$said <- shiny::renderUI({
      said <- shiny::req(read())
      shiny::tagList(app_alerts(said), app_drop_button(session$ns("drop"), session$ns("file")))
    })
    read
  })
}

# Reads `file` as far as the `answers` go, which are the places of the chosen options. Returns the last attempt, with
# the `questions` that were met.
app_read_office <- function(file, what, answers) {
  arguments <- list(file = file, what = what)
  questions <- list()
  repeat {
    attempt <- app_attempt(do.call(hia_read, arguments))
    question <- app_question(attempt$error, arguments)
    if (is.null(question)) break
    questions <- c(questions, list(question))
    place <- match(answers[length(questions)], seq_along(question$options))
    if (is.na(place)) {
      attempt$notes <- question$reason
      attempt$error <- NULL
      break
    }
    answer <- question$options[[place]]
    if (is.null(question$column)) {
      arguments[[question$argument]] <- answer
    } else {
      arguments$where[question$column] <- list(answer)
    }
  }
  c(attempt, list(questions = questions))
}

# The question that an error of hia_read() amounts to, or NULL: its `label` and named `options`, and the `argument`
# that the answer is for. An answer for `where` is about a `column`.
app_question <- function(error, arguments) {
  argument <- error$argument %||% "none"
  if (argument == "where" && !is.null(error$choices)) {
    column <- names(error$choices)[1]
    label <- if (is_unnamed_label(column)) "Which of these?" else paste0("Which ", column, "?")
    values <- sort(error$choices[[1]], decreasing = column == "year")
    return(list(label = label, options = stats::setNames(values, values), argument = argument, column = column))
  }
  question <- app_standard_questions(arguments$what, error$choices$sheet)[[argument]]
  if (!is.null(question) && is.null(arguments[[argument]])) {
    # The message's later sentences say how to answer in R.
    reason <- sub("[.] [A-Z].*", ".", conditionMessage(error))
    c(question, argument = argument, reason = reason)
  }
}

app_standard_questions <- function(what, sheets) {
  measures <- list(
    size = c("Persons" = "size"),
    mortality = c("Death rates" = "rate", "Probabilities of dying" = "probability", "Survivors" = "survivors")
  )
  units <- list(
    size = c("Persons" = 1, "Thousands" = 1e3, "Millions" = 1e6),
    mortality = c("Per person" = 1, "Per 100" = 100, "Per 1,000" = 1e3, "Per 10,000" = 1e4, "Per 100,000" = 1e5)
  )
  codes <- list(
    "1 is male, 2 is female" = c(male = 1, female = 2),
    "1 is male, 2 is female, 0 is both" = c(male = 1, female = 2, both = 0),
    "1 is male, 2 is female, 3 is both" = c(male = 1, female = 2, both = 3),
    "1 is male, 2 is female, 9 is both" = c(male = 1, female = 2, both = 9),
    "0 is male, 1 is female" = c(male = 0, female = 1),
    "1 is male, 0 is female" = c(male = 1, female = 0),
    "2 is male, 1 is female" = c(male = 2, female = 1)
  )
  list(
    sheet = list(label = "Which sheet?", options = stats::setNames(as.list(sheets), sheets)),
    measure = list(label = "What are the numbers?", options = measures[[what]]),
    unit = list(label = "In which unit?", options = units[[what]]),
    decimal = list(label = "Which decimal mark?", options = c("Point, as in 1.5" = ".", "Comma, as in 1,5" = ",")),
    sex_codes = list(label = "What do the codes for sex mean?", options = codes)
  )
}

app_question_ui <- function(ns, question, number, answer) {
  labels <- c("Choose one", names(question$options))
  app_picker(ns("answer"), question$label, labels, seq_along(labels) - 1, answer, of = number)
}
