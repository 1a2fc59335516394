# Step 6: the files to take away.

app_files_ui <- function(id) {
  ns <- shiny::NS(id)
  offer <- function(field, title, words, ...) {
    app_card(
      title,
      app_hint(words),
      shiny::div(...) |>
        app_field(ns, field)
    )
  }
  button <- function(name, label) {
    shiny::downloadButton(ns(name), label, class = "btn-primary", icon = NULL)
  }
  report <- offer(
    "report", "Report",
    "One file for those who decide: the findings first, then figures, assumptions and method.",
    app_text(ns, "title", "Title", empty = "Optional"),
    button("report", "Report (.html)")
  )
  tables <- offer(
    "tables", "Tables",
    "Gains, people and cases by year, age and sex, life expectancies, and any costs and intervals.",
    class = "app-actions",
    button("tables", "Tables (.xlsx)"),
    button("csv", "Tables (.csv)")
  )
  workbook <- offer(
    "workbook", "Workbook",
    "The whole study, to edit or to open again in step 1. Your work is gone when you close this page, so keep it.",
    button("workbook", "Workbook (.xlsx)")
  )
  script <- offer(
    "script", "R script",
    "Gives the same numbers in R. It holds the study's tables, and needs no other file.",
    button("script", "Script (.R)")
  )
  contents <- shiny::textOutput(ns("contents"), inline = TRUE)
  shiny::tagList(
    app_heading("Download", contents),
    app_box("halves", report, tables, workbook, script)
  )
}

app_files_server <- function(id, state, analysis) {
  shiny::moduleServer(id, function(input, output, session) {
    guard <- app_guard(output, c("report", "tables", "workbook", "script"))
    # `write` is a function(study, analysis, file).
    offer <- function(name, field, write) {
      shiny::downloadHandler(name, function(file) {
        written <- app_current(state) |>
          write(analysis(), file) |>
          guard(field)
        if (is.null(written)) {
          abort("The file was not made. The page says why.")
        }
      })
    }
    output$report <- offer("report.html", "report", function(...) {
      app_write_report(..., title = input$title)
    })
    output$tables <- offer("tables.xlsx", "tables", app_write_tables)
    output$csv <- offer("tables.csv", "tables", app_write_tables)
    output$workbook <- offer("study.xlsx", "workbook", app_write_workbook)
    output$script <- offer("study.R", "script", app_write_script)
    output$contents <- shiny::renderText({
      draws <- analysis()$draws
      intervals <- if (is.null(draws)) {
        "They have no uncertainty intervals: step 5 adds those."
      } else {
        paste("The intervals are those of", format_count(draws), "draws.")
      }
      paste("The files hold the policies as the sliders now stand.", intervals)
    })
  })
}

app_write_report <- function(study, analysis, file, title = NULL) {
  hia_report(
    analysis %||% study$result, file,
    valuation = if (is.null(analysis)) study$valuation,
    title = if (shiny::isTruthy(trimws(title))) title,
    notes = if (!is.null(study$example)) "This is an example. Its diseases, risks and policies are illustrative."
  )
}

app_write_tables <- function(study, analysis, file) {
  tables <- export_tables(study$result)
  if (!is.null(study$valuation)) {
    tables$cost_effectiveness <- summary(hia_economics(study$result, study$valuation))
  }
  if (!is.null(analysis)) {
    tables$intervals <- summary(analysis)
  }
  hia_export(tables, file)
}

app_write_workbook <- function(study, analysis, file) {
  result <- study$result
  arguments <- list(study$model, unname(result$scenarios), file, valuation = study$valuation)
  do.call(write_hia, c(arguments, app_stated_settings(result)))
}

app_write_script <- function(study, analysis, file) {
  writeLines(app_script(study, analysis), file)
  file
}
