# Step 5: an uncertainty analysis. It is made a few seconds' worth at a time, through hia_uncertainty()'s checkpoints,
# so the page can show its progress and stop it. A draw depends on its number alone, so the pieces make no difference.

app_uncertainty_ui <- function(id) {
  ns <- shiny::NS(id)
  heading <- app_heading(
    "Uncertainty",
    "Draws each input that has limits, and projects again, many times.",
    app_step_button("Next: download", "files")
  )
  controls <- app_card(
    NULL,
    app_text(ns, "draws", "Draws", 200) |>
      app_field(ns, "draws"),
    app_hint("200 give a first impression. Take 1,000 or more for a report."),
    app_box(
      "actions",
      app_action(ns, "run", "Run the analysis", main = TRUE),
      app_action(ns, "stop", "Stop")
    ),
    app_output(ns, "progress") |>
      app_field(ns, "run")
  )
  inputs <- app_card(
    "Uncertain inputs",
    app_output(ns, "inputs")
  )
  intervals <- app_card(
    NULL,
    app_figure(ns, "figure", height = 330),
    app_output(ns, "table")
  )
  side <- shiny::div(controls, inputs)
  main <- shiny::div(
    app_output(ns, "status"),
    app_either(ns, "is_done", intervals)
  )
  shiny::tagList(
    heading,
    app_box("sidebar", side, main)
  )
}

# Returns a reactive with the finished analysis, or NULL if there is none of the study as it now stands.
app_uncertainty_server <- function(id, state, folder) {
  shiny::moduleServer(id, function(input, output, session) {
    guard <- app_guard(output, c("run", "draws"))
    own <- shiny::reactiveValues(job = NULL, status = "none")
    arguments <- function() {
      app_analysis_arguments(state$result, state$valuation)
    }
    analysis <- shiny::reactive({
      if (own$status == "done") own$job$analysis
    })

    app_on(input$run, {
      unlink(own$job$checkpoint, recursive = TRUE)
      own$job <- arguments() |>
        app_new_job(input$draws, folder) |>
        guard()
    })
    app_on(input$stop, {
      if (own$status == "running") {
        own$job$draws <- own$job$done
      }
    })
    app_on(list(own$job, state$result, state$valuation), priority = 1, {
      own$status <- app_job_status(own$job, arguments())
    })
    # The timer lets the page, and other visitors, have their turn between two pieces. So the work must not depend on
    # the job itself, which would start the next piece at once.
    shiny::observe({
      if (own$status == "running") {
        own$job <- app_advance_job(own$job) |>
          guard() |>
          shiny::isolate()
        shiny::invalidateLater(50)
      }
    })

    output$inputs <- shiny::renderUI({
      shiny::req(state$result)
      app_shown(app_uncertain_inputs(state$result, state$valuation))
    })
    output$progress <- shiny::renderUI({
      if (own$status %in% c("running", "done")) {
        app_progress(own$job$done, own$job$draws)
      }
    })
    output$status <- shiny::renderUI({
      if (own$status == "done") {
        app_kept_alerts(own$job$analysis)
      } else {
        app_empty(app_job_words[[own$status]])
      }
    })
    app_flag(output, "is_done", function() own$status == "done")
    output$table <- shiny::renderUI({
      done <- shiny::req(analysis())
      app_intervals_table(done)
    })
    output$figure <- app_render_figure(function() {
      done <- shiny::req(analysis())
      measures <- c("life_years_gained", "deaths_averted")
      plot(done, "cumulative", measures) +
        ggplot2::labs(y = "So far")
    })
    analysis
  })
}

# Those of hia_uncertainty(), but for the number of draws.
app_analysis_arguments <- function(result, valuation) {
  parts <- list(
    model = result$model,
    scenarios = unname(result$scenarios),
    valuation = valuation
  )
  c(parts, app_analysis_settings(result))
}

app_new_job <- function(arguments, draws, folder) {
  draws <- app_required(draws, "draws", 2, 1e5, whole = TRUE)
  if (length(arguments$scenarios) == 0) {
    abort("There is no policy to analyse. Build one in step 3.")
  }
  list(
    arguments = arguments,
    draws = draws,
    done = 0,
    piece = 0,
    checkpoint = app_new_folder(folder)
  )
}

# `arguments` are those of the study as it now stands.
app_job_status <- function(job, arguments) {
  if (is.null(job) || job$draws == 0) {
    "none"
  } else if (!identical(job$arguments, arguments)) {
    "outdated"
  } else if (job$done < job$draws) {
    "running"
  } else {
    "done"
  }
}

app_job_words <- c(
  none = "Run the analysis to see how sure the results are.",
  outdated = "The study has changed since the last analysis. Run it again.",
  running = "The analysis is running. Stop it to see the intervals of the draws so far."
)

# The first turn only shows the bar. Pieces then grow until they take about `seconds`.
app_advance_job <- function(job, seconds = 2) {
  if (job$piece == 0) {
    job$piece <- 2
    return(job)
  }
  job$done <- min(job$done + job$piece, job$draws)
  arguments <- job$arguments
  arguments$draws <- job$done
  arguments$checkpoint <- job$checkpoint
  began <- proc.time()
  job$analysis <- without_remarks(do.call(hia_uncertainty, arguments))
  taken <- (proc.time() - began)[["elapsed"]]
  # Each call first checks the draws so far, which should stay a small part of its time.
  job$overhead <- job$overhead %||% taken
  growth <- max(seconds, 4 * job$overhead) / (taken + 0.01)
  job$piece <- ceiling(job$piece * min(growth, 5))
  job
}

app_progress <- function(done, draws) {
  counts <- format_count(c(done, draws))
  shiny::tags$label(
    class = "app-progress",
    shiny::tags$progress(value = done, max = draws),
    paste(counts[1], "of", counts[2], "draws")
  )
}

app_uncertain_inputs <- function(result, valuation) {
  inputs <- hia_uncertain_inputs(result$model, result$scenarios, valuation)
  if (nrow(inputs) == 0) {
    app_hint(
      "None. Give a policy's change its 95% limits in step 3,",
      "or give a table in the workbook the columns lower and upper."
    )
  } else {
    items <- lapply(capitalised(inputs$input), shiny::tags$li)
    shiny::tagList(
      app_hint("All other inputs are taken as known."),
      shiny::tags$ul(class = "app-list", items)
    )
  }
}

app_intervals_table <- function(analysis) {
  intervals <- summary(analysis)
  words <- estimate_text(intervals$estimate, intervals$lower, intervals$upper)
  words <- sub(" (", "\n(", words, fixed = TRUE)
  titles <- measure_title(intervals$measure, intervals$disease)
  draws <- format_count(length(analysis$succeeded))
  app_crossed(
    text = words,
    rows = sub("^(Qaly|Daly)", "\\U\\1", titles, perl = TRUE),
    columns = intervals$scenario,
    corner = "Measure",
    caption = paste("Against the reference, with 95% intervals from", draws, "draws")
  )
}
