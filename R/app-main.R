#' The app: a health impact assessment in the browser
#'
#' Takes someone who does not write R from their data to a report, in six steps.
#'
#' 1. **Start** from an example, a workbook of [write_hia()], a zipped DYNAMO-HIA folder, or downloads of population,
#'    mortality and the Global Burden of Disease study.
#' 2. **Inputs** shows the causal diagram, each table, and what is inconsistent in them.
#' 3. **Policies** builds policies in a form, and reads each back in plain words. A policy's tables by age, sex, group
#'    or year stay as they are; edit those in the workbook.
#' 4. **Results** follow the sliders for success rate, ages and sex. A slider changes the policy itself, so the later
#'    steps use it too.
#' 5. **Uncertainty** draws the inputs that have limits. It can be stopped, and keeps the draws so far.
#' 6. **Download** gives the report, the tables, the workbook, and an R script that needs no other file.
#'
#' The app listens on this computer only, and loads nothing from the internet. It has no passwords, so do not serve it
#' to a network as it is. Each browser tab has a study of its own, which ends when the tab is closed or reloaded:
#' download the workbook to keep it. An upload may have 50 MB, also when it is unpacked.
#'
#' A study runs for 25 years with the seed 1, unless it has settings of its own. The app takes the main model only.
#'
#' @param x What to open: `NULL` for nothing yet; an object from [hia_model()] or [hia_run()]; or a list with `model`
#'   and any of `scenarios`, `valuation` and `settings`, as from [hia_example()], [read_hia()] and [read_dynamo()].
#' @return A Shiny app object. Print it, or pass it to [shiny::runApp()], to start it. It needs the packages shiny and
#'   bslib. It needs readxl to open a workbook, and writexl to give the tables as one.
#' @examples
#' if (interactive()) {
#'   hia_app()
#'   hia_app(hia_example("tobacco"))
#' }
#' @export
hia_app <- function(x = NULL) {
  check_installed("shiny", "for the app")
  check_installed("bslib", "for the app")
  study <- if (!is.null(x)) app_given_study(x)
  shiny::shinyApp(
    ui = app_page(app_first_step(study)),
    server = function(input, output, session) app_server(input, output, session, study),
    onStart = app_allow_uploads,
    options = list(host = "127.0.0.1")
  )
}

app_first_step <- function(study) {
  if (is.null(study)) {
    "start"
  } else if (length(study$result$scenarios) == 0) {
    "inputs"
  } else {
    "results"
  }
}

app_allow_uploads <- function() {
  before <- options(shiny.maxRequestSize = app_upload_limit)
  shiny::onStop(function() options(before))
}

app_page <- function(first_step) {
  steps <- shiny::tabsetPanel(
    id = "step",
    type = "pills",
    selected = first_step,
    shiny::tabPanel("Start", value = "start", app_start_ui("start")),
    app_step("Inputs", "inputs", app_inputs_ui),
    app_step("Policies", "policies", app_policies_ui),
    app_step("Results", "results", app_results_ui),
    app_step("Uncertainty", "uncertainty", app_uncertainty_ui),
    app_step("Download", "files", app_files_ui)
  )
  bslib::page_fluid(
    title = "hiasim: health impact assessment",
    lang = "en",
    theme = bslib::bs_theme(version = 5),
    app_assets(),
    shiny::tags$header(
      class = "app-bar",
      shiny::h1("hiasim"),
      shiny::span(class = "app-busy", role = "status"),
      shiny::textOutput("title", inline = TRUE)
    ),
    shiny::tags$main(steps)
  )
}

app_assets <- function() {
  folder <- system.file("app", package = "hiasim", mustWork = TRUE)
  shiny::tags$head(
    shiny::tags$link(rel = "icon", href = "data:,"),
    shiny::includeCSS(file.path(folder, "app.css")),
    shiny::includeScript(file.path(folder, "app.js"))
  )
}

# A step that needs a study.
app_step <- function(title, id, ui) {
  waiting <- app_empty(
    "No study is open yet.",
    app_step_button("Open a study", "start")
  )
  shiny::tabPanel(
    title,
    value = id,
    app_either(shiny::NS(NULL), "is_open", ui(id), waiting)
  )
}

# All that a visitor makes is in `state` and in `folder`, which are the session's own.
app_server <- function(input, output, session, study) {
  state <- shiny::reactiveValues()
  app_keep(state, study)
  folder <- tempfile("hiasim-app-")
  session$onSessionEnded(function() unlink(folder, recursive = TRUE))
  go <- function(step) shiny::updateTabsetPanel(session, "step", step)

  output$title <- shiny::renderText(state$title)
  app_flag(output, "is_open", function() !is.null(state$model))

  app_start_server("start", state, folder, go)
  app_inputs_server("inputs", state)
  app_policies_server("policies", state)
  app_results_server("results", state)
  analysis <- app_uncertainty_server("uncertainty", state, folder)
  app_files_server("files", state, analysis)
}
