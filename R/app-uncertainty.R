# Step 5: an uncertainty analysis. It is made a few seconds' worth at a time, through hia_uncertainty()'s checkpoints,
# so the page can show its progress and stop it. A draw depends on its number alone, so the pieces make no difference.

app_uncertainty_ui <- function(id) {
  ns <- shiny::NS(id)
  controls <- app_card(
    NULL,
    app_field(ns, "draws", app_number(ns("draws"), "Draws", 200)),
    app_hint("200 give a first impression. Take 1,000 or more for a report."),
    shiny::div(
      class = "app-actions",
      app_action(ns("run"), "Run the analysis", main = TRUE),
      app_action(ns("stop"), "Stop")
    ),
    app_field(ns, "run", shiny::uiOutput(ns("progress")))
  )
  shiny::tagList(
    app_heading(
      "Uncertainty", "Draws each input that has limits, and projects again, many times.",
      app_step_button("Next: download", "files")
    ),
    shiny::div(
      class = "app-sidebar",
      shiny::div(controls, app_card("Uncertain inputs", shiny::uiOutput(ns("inputs")))),
      shiny::div(
        shiny::uiOutput(ns("status")),
        shiny::conditionalPanel("output.is_done", ns = ns, app_card(
          NULL, shiny::plotOutput(ns("figure"), height = 330), shiny::uiOutput(ns("table"))
        ))
      )
    )
  )
}

# Returns a reactive with the finished analysis, or NULL if there is none of the study as it now stands.
app_uncertainty_server <- function(id, state, folder) {
  shiny::moduleServer(id, function(input, output, session) {
    guard <- app_guard(output, c("run", "draws"))
    job <- shiny::reactiveVal()
    question <- shiny::reactive(app_analysis_arguments(shiny::req(state$result), state$valuation))
    is_current <- shiny::reactive(!is.null(job()) && identical(job()$arguments, question()))
    is_running <- shiny::reactive(is_current() && job()$done < job()$draws)
    analysis <- shiny::reactive(if (is_current() && !is_running()) job()$analysis)

    app_on(input$run, {
      unlink(job()$checkpoint, recursive = TRUE)
      job(guard(app_new_job(question(), input$draws, folder)))
    })
    app_on(input$stop, if (is_running()) job(replace(job(), "draws", job()$done)))
    # The timer lets the page, and other visitors, have their turn between two pieces. So the work must not depend on
    # the job itself, which would start the next piece at once.
    working <- shiny::reactiveVal(FALSE)
    shiny::observe(working(is_running()), priority = 1)
    shiny::observe({
      shiny::req(working())
      shiny::isolate(job(guard(app_advance_job(job()))))
      shiny::invalidateLater(50)
    })

    output$inputs <- shiny::renderUI(app_shown(app_uncertain_inputs(question())))
    output$progress <- shiny::renderUI(if (is_current()) app_progress(job()$done, job()$draws))
    output$status <- shiny::renderUI({
      if (is.null(analysis())) app_empty(app_job_words(job(), is_running())) else app_kept_alerts(analysis())
    })
    output$is_done <- shiny::reactive(!is.null(analysis()))
    shiny::outputOptions(output, "is_done", suspendWhenHidden = FALSE)
    output$table <- shiny::renderUI(app_intervals_table(shiny::req(analysis())))
    output$figure <- app_render_figure(function() {
      measures <- c("life_years_gained", "deaths_averted")
      plot(shiny::req(analysis()), "cumulative", measures) + ggplot2::labs(y = "So far")
    })
    analysis
  })
}

# Those of hia_uncertainty(), but for the number of draws.
app_analysis_arguments <- function(result, valuation) {
  parts <- list(model = result$model, scenarios = unname(result$scenarios), valuation = valuation)
  c(parts, app_analysis_settings(result))
}

app_analysis_settings <- function(result) {
  app_settings(result)[c("years", "method", if (result$method == "microsim") "n", "seed")]
}

app_new_job <- function(arguments, draws, folder) {
  check_number(draws, 2, 1e5, whole = TRUE)
  if (length(arguments$scenarios) == 0) {
    abort("There is no policy to analyse. Build one in step 3.")
  }
  list(arguments = arguments, draws = draws, done = 0, piece = 0, checkpoint = app_new_folder(folder))
}

# The first turn only shows the bar. Pieces then grow until they take about `seconds`.
app_advance_job <- function(job, seconds = 2) {
  if (job$piece == 0) {
    return(replace(job, "piece", 2))
  }
  job$done <- min(job$done + job$piece, job$draws)
  arguments <- c(job$arguments, list(draws = job$done, checkpoint = job$checkpoint))
  began <- Sys.time()
  job$analysis <- without_remarks(do.call(hia_uncertainty, arguments))
  taken <- as.numeric(Sys.time() - began, units = "secs")
  # Each call first checks the draws so far, which should stay a small part of its time.
  job$overhead <- job$overhead %||% taken
  growth <- max(seconds, 4 * job$overhead) / max(taken, 0.01)
  job$piece <- ceiling(job$piece * min(growth, 5))
  job
}

app_job_words <- function(job, is_running) {
  if (is_running) {
    "The analysis is running. Stop it to see the intervals of the draws so far."
  } else if (is.null(job$analysis)) {
    "Run the analysis to see how sure the results are."
  } else {
    "The study has changed since the last analysis. Run it again."
  }
}

app_progress <- function(done, draws) {
  words <- paste(format_count(done), "of", format_count(draws), "draws")
  shiny::tags$label(class = "app-progress", shiny::tags$progress(value = done, max = draws), words)
}

app_uncertain_inputs <- function(arguments) {
  inputs <- hia_uncertain_inputs(arguments$model, arguments$scenarios, arguments$valuation)$input
  if (length(inputs) == 0) {
    return(app_hint(
      "None. Give a policy's change its 95% limits in step 3,",
      "or give a table in the workbook the columns lower and upper."
    ))
  }
  items <- lapply(capitalised(inputs), shiny::tags$li)
  shiny::tagList(app_hint("All other inputs are taken as known."), shiny::tags$ul(class = "app-list", items))
}

app_intervals_table <- function(analysis) {
  intervals <- summary(analysis)
  words <- estimate_text(intervals$estimate, intervals$lower, intervals$upper)
  words <- sub(" (", "\n(", words, fixed = TRUE)
  is_fixed <- which(intervals$sd == 0)
  words[is_fixed] <- sub("\n.*", "\n(same in every draw)", words[is_fixed])
  rows <- sub("^(Qaly|Daly)", "\\U\\1", measure_title(intervals$measure, intervals$disease), perl = TRUE)
  caption <- paste("Gains over the reference, with 95% intervals from", format_count(analysis$draws), "draws")
  app_crossed(words, rows, intervals$scenario, "Measure", caption)
}
