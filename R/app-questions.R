# One download of a statistics office. What hia_read() cannot decide alone becomes a question on the page.

app_office_ui <- function(id, label) {
  ns <- shiny::NS(id)
  shiny::div(
    app_upload(ns, "file", label),
    app_output(ns, "questions"),
    app_output(ns, "said", `aria-live` = "polite")
  )
}

# `what` is hia_read()'s. Returns a reactive with the outcome of app_read_office(), or NULL while there is no file.
app_office_server <- function(what, folder) {
  shiny::moduleServer(what, function(input, output, session) {
    ns <- session$ns
    guard <- app_guard(output, "file")
    own <- shiny::reactiveValues(file = NULL, answers = NULL)
    read <- shiny::reactive({
      if (!is.null(own$file)) {
        app_read_office(own$file, what, own$answers)
      }
    })

    app_on(input$file, {
      own$file <- guard(app_receive(input$file, folder))
      own$answers <- character()
    })
    app_on(input$drop, {
      own$file <- NULL
    })
    # A changed answer may lead to other questions, so the later answers go.
    app_on(input$answer, {
      number <- as.integer(input$answer$of)
      own$answers[number] <- input$answer$value
      own$answers <- own$answers[1:number]
    })

    output$questions <- shiny::renderUI({
      questions <- read()$questions
      lapply(seq_along(questions), function(i) {
        app_question_ui(ns, questions[[i]], i, own$answers[i])
      })
    })
    output$said <- shiny::renderUI({
      shiny::req(own$file)
      shiny::tagList(
        app_alerts(read()),
        app_drop_button(ns, "drop", upload = "file")
      )
    })
    read
  })
}

# Reads `file` as far as the `answers` go, which are the places of the chosen options. Returns the last attempt, with
# the `questions` that were met.
app_read_office <- function(file, what, answers) {
  arguments <- list(file = file, what = what)
  questions <- list()
  number <- 0
  repeat {
    attempt <- app_attempt(do.call(hia_read, arguments))
    question <- app_question(attempt$error, arguments)
    if (is.null(question)) {
      break
    }
    number <- number + 1
    questions[[number]] <- question
    place <- match(answers[number], seq_along(question$options))
    if (is.na(place)) {
      attempt$notes <- question$reason
      attempt$error <- NULL
      break
    }
    answer <- question$options[[place]]
    if (question$argument == "where") {
      arguments$where[question$column] <- list(answer)
    } else {
      arguments[[question$argument]] <- answer
    }
  }
  attempt$questions <- questions
  attempt
}

# The question that an error of hia_read() amounts to, or NULL: its `label` and named `options`, and the `argument`
# that the answer is for. An answer for `where` is about a `column`.
app_question <- function(error, arguments) {
  argument <- error$argument %||% "none"
  if (argument == "where") {
    return(app_where_question(error$choices))
  }
  questions <- app_standard_questions(arguments$what, error$choices$sheet)
  question <- questions[[argument]]
  if (!is.null(question) && is.null(arguments[[argument]])) {
    question$argument <- argument
    # The message's later sentences say how to answer in R.
    question$reason <- sub("[.] [A-Z].*", ".", error$message)
    question
  }
}

app_where_question <- function(choices) {
  column <- names(choices)[1]
  if (is.null(column)) {
    return(NULL)
  }
  subject <- if (is_unnamed_label(column)) "of these" else column
  values <- sort(choices[[1]], decreasing = column == "year")
  list(
    label = paste0("Which ", subject, "?"),
    options = stats::setNames(nm = values),
    argument = "where",
    column = column
  )
}

app_standard_questions <- function(what, sheets) {
  question <- function(label, options) {
    list(label = label, options = options)
  }
  names(sheets) <- sheets
  marks <- c("Point, as in 1.5" = ".", "Comma, as in 1,5" = ",")
  list(
    sheet = question("Which sheet?", sheets),
    measure = question("What are the numbers?", app_measures[[what]]),
    unit = question("In which unit?", app_units[[what]]),
    decimal = question("Which decimal mark?", marks),
    sex_codes = question("What do the codes for sex mean?", app_sex_codes)
  )
}

app_measures <- list(
  size = c(Persons = "size"),
  mortality = c("Death rates" = "rate", "Probabilities of dying" = "probability", Survivors = "survivors")
)

app_units <- list(
  size = c(Persons = 1, Thousands = 1e3, Millions = 1e6),
  mortality = c("Per person" = 1, "Per 100" = 100, "Per 1,000" = 1e3, "Per 10,000" = 1e4, "Per 100,000" = 1e5)
)

app_sex_codes <- list(
  "1 is male, 2 is female" = c(male = 1, female = 2),
  "1 is male, 2 is female, 0 is both" = c(male = 1, female = 2, both = 0),
  "1 is male, 2 is female, 3 is both" = c(male = 1, female = 2, both = 3),
  "1 is male, 2 is female, 9 is both" = c(male = 1, female = 2, both = 9),
  "0 is male, 1 is female" = c(male = 0, female = 1),
  "1 is male, 0 is female" = c(male = 1, female = 0),
  "2 is male, 1 is female" = c(male = 2, female = 1)
)

app_question_ui <- function(ns, question, number, answer) {
  labels <- c("Choose one", names(question$options))
  app_picker(
    ns, "answer", question$label,
    labels = labels,
    values = seq_along(labels) - 1,
    selected = answer,
    of = number
  )
}
