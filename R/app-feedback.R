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
  tryCatch(code, hiasim_error = function(error) {
    shiny::validate(error$message)
  })
}

# For an output: `words` take its place unless it `applies`.
app_only_if <- function(applies, words) {
  if (!applies) {
    shiny::validate(words)
  }
}

# As shiny::observeEvent(), where an error would end the session and with it the visitor's work. Here it is shown.
app_on <- function(event, handler, priority = 0) {
  frame <- parent.frame()
  shiny::observeEvent(
    eventExpr = substitute(event),
    handlerExpr = as.call(list(app_survive, substitute(handler))),
    event.env = frame,
    event.quoted = TRUE,
    handler.env = frame,
    handler.quoted = TRUE,
    priority = priority
  )
}

app_survive <- function(code) {
  show <- function(error) {
    alert <- app_alert(conditionMessage(error), "error")
    shiny::showNotification(alert, duration = NULL)
  }
  tryCatch(
    code,
    shiny.silent.error = function(stop) NULL,
    error = show
  )
}

# `control`, with a place for what is wrong with it.
app_field <- function(control, ns, field) {
  feedback <- app_output(
    ns, paste0(field, "_feedback"),
    class = "app-feedback",
    `aria-live` = "polite"
  )
  app_box("field", control, feedback)
}

# Returns a function(code, field) that evaluates `code` and gives its value, or NULL if it fails. The error is shown
# beside the field that it names as its `argument`, or else beside `field`, as are any warnings.
app_guard <- function(output, fields) {
  latest <- shiny::reactiveVal()
  lapply(fields, function(field) {
    id <- paste0(field, "_feedback")
    output[[id]] <- shiny::renderUI({
      said <- latest()
      if (field %in% said$field) app_alerts(said)
    })
    shiny::outputOptions(output, id, suspendWhenHidden = FALSE)
  })
  function(code, field = fields[1]) {
    attempt <- app_attempt(code)
    named <- intersect(attempt$error$argument, fields)
    said <- list(
      field = c(named, field)[1],
      error = attempt$error,
      warnings = attempt$warnings
    )
    latest(said)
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
  is_note <- names(x[["warned"]]) %in% "hiasim_message"
  text <- unname(x[["warned"]])
  said <- list(
    warnings = text[!is_note],
    notes = text[is_note]
  )
  app_alerts(said[kinds])
}

app_alert <- function(text, kind) {
  title <- paste0(capitalised(kind), ":")
  text <- gsub("\n* ", "\n\u2022 ", text, fixed = TRUE)
  shiny::div(
    class = paste0("app-alert app-", kind),
    role = if (kind == "error") "alert",
    shiny::strong(title),
    shiny::span(text)
  )
}
