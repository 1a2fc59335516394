# How errors, warnings and notes reach the page. They are always text, never markup.

# The `value` of `code`, with the `warnings` and `notes` that it gave.
app_listen <- function(code) {
  heard <- list(warnings = character(), notes = character())
  keep <- function(kind, restart) {
    function(condition) {
      heard[[kind]] <<- union(heard[[kind]], trimws(conditionMessage(condition)))
      invokeRestart(restart)
    }
  }
  value <- withCallingHandlers(
    code,
    warning = keep("warnings", "muffleWarning"),
    message = keep("notes", "muffleMessage")
  )
  c(list(value = value), heard)
}

# As app_listen(), but a failure gives an `error` instead of a `value`.
app_attempt <- function(code) {
  attempt <- app_listen(tryCatch(code, error = identity))
  if (inherits(attempt$value, "error")) {
    attempt$error <- attempt$value
    attempt$value <- NULL
  }
  attempt
}

# Any error in `code` is shown beside this field.
app_blame <- function(field, code) {
  tryCatch(code, error = function(error) {
    error$argument <- field
    stop(error)
  })
}

# For an output: an error takes its place, as a message.
app_shown <- function(code) {
  tryCatch(code, hiasim_error = function(error) shiny::validate(conditionMessage(error)))
}

# As shiny::observeEvent(), where an error would end the session and with it the visitor's work. Here it is shown.
app_on <- function(event, handler, priority = 0) {
  frame <- parent.frame()
  handler <- as.call(list(app_survive, substitute(handler)))
  shiny::observeEvent(substitute(event), handler, frame, TRUE, frame, TRUE, priority = priority)
}

app_survive <- function(code) {
  tryCatch(code, shiny.silent.error = function(stop) NULL, error = function(error) {
    shiny::showNotification(app_alert(conditionMessage(error), "error"), duration = NULL)
  })
}

# `control`, with a place for what is wrong with it.
app_field <- function(ns, field, control) {
  feedback <- shiny::uiOutput(ns(paste0(field, "_feedback")), class = "app-feedback", `aria-live` = "polite")
  shiny::div(class = "app-field", control, feedback)
}

# Returns a function(code, field) that evaluates `code` and gives its value, or NULL if it fails. The error is shown
# beside the field that it names as its `argument`, or else beside `field`, as are any warnings.
app_guard <- function(output, fields) {
  latest <- shiny::reactiveVal()
  lapply(fields, function(field) {
    id <- paste0(field, "_feedback")
    output[[id]] <- shiny::renderUI(if (identical(latest()$field, field)) app_alerts(latest()))
    shiny::outputOptions(output, id, suspendWhenHidden = FALSE)
  })
  function(code, field = fields[1]) {
    attempt <- app_attempt(code)
    named <- intersect(attempt$error$argument, fields)
    latest(list(field = c(named, field)[1], error = attempt$error, warnings = attempt$warnings))
    attempt$value
  }
}

# `said` has any of an `error`, `warnings` and `notes`.
app_alerts <- function(said) {
  error <- if (!is.null(said$error)) conditionMessage(said$error)
  shiny::tagList(
    lapply(error, app_alert, kind = "error"),
    lapply(said$warnings, app_alert, kind = "warning"),
    lapply(said$notes, app_alert, kind = "note")
  )
}

# The warnings and notes that a model, a result or an analysis keeps.
app_kept_alerts <- function(x, kinds = c("warnings", "notes")) {
  said <- x[["warned"]]
  is_note <- names(said) %in% "hiasim_message"
  said <- list(warnings = unname(said[!is_note]), notes = unname(said[is_note]))
  app_alerts(said[kinds])
}

app_alert <- function(text, kind) {
  shiny::div(
    class = paste0("app-alert app-", kind),
    role = if (kind == "error") "alert",
    shiny::strong(paste0(capitalised(kind), ":")),
    shiny::span(gsub("\n* ", "\n\u2022 ", text, fixed = TRUE))
  )
}
