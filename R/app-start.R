# Step 1: opening a study.

app_examples <- c(
  "Smoking: a tax and quit support" = "smoking",
  "Tobacco: a lasting and a one-off policy" = "tobacco",
  "Body mass index: a sugar tax and a weight programme" = "bmi",
  "Deprivation: smoking in five groups" = "deprivation"
)

app_start_ui <- function(id) {
  ns <- shiny::NS(id)
  example <- app_card(
    "An example",
    app_hint("A population like that of the United States. Diseases, risks and policies are illustrative."),
    app_select(ns("example"), "Example", app_examples),
    app_field(ns, "open_example", app_action(ns("open_example"), "Open the example", main = TRUE))
  )
  workbook <- app_card(
    "A workbook",
    app_hint("A study saved in step 6. For a template to fill in, open an example and download its workbook."),
    app_field(ns, "workbook", app_upload(ns("workbook"), "Workbook (.xlsx)", ".xlsx"))
  )
  dynamo <- app_card(
    "A DYNAMO-HIA folder",
    app_hint("Zip the folder that holds Simulations and Reference_Data. Versions 1 and 2 are read."),
    app_field(ns, "zip", app_upload(ns("zip"), "Zipped folder (.zip)", ".zip")),
    app_field(ns, "simulation", shiny::uiOutput(ns("simulations")))
  )
  shiny::tagList(
    app_heading(
      "Start a health impact assessment",
      "See what a policy does to disease, deaths and life expectancy. Your files stay on this computer.",
      shiny::uiOutput(ns("undo"))
    ),
    shiny::div(class = "app-thirds", example, workbook, dynamo),
    app_sources_ui(ns("sources"))
  )
}

app_start_server <- function(id, state, folder, go) {
  shiny::moduleServer(id, function(input, output, session) {
    guard <- app_guard(output, c("open_example", "workbook", "zip", "simulation"))
    previous <- shiny::reactiveVal()
    workdir <- shiny::reactiveVal()
    open <- function(study) {
      shiny::req(study)
      previous(app_current(state))
      app_keep(state, study)
      go("inputs")
    }
    open_simulation <- function(name, field) {
      open(guard(app_open(name, read_dynamo(workdir()$path, name)), field))
    }

    app_on(input$open_example, open(guard(app_open_example(input$example), "open_example")))
    app_on(input$workbook, open(guard(app_open_workbook(input$workbook, folder), "workbook")))
    app_on(input$zip, {
      workdir(guard(app_dynamo_folder(input$zip, folder), "zip"))
      simulations <- workdir()$simulations
      if (length(simulations) == 1) open_simulation(simulations, "zip")
    })
    app_on(input$open_simulation, open_simulation(input$simulation, "simulation"))
    app_on(input$back, open(previous()))
    app_sources_server("sources", folder, open)

    output$simulations <- shiny::renderUI({
      simulations <- workdir()$simulations
      shiny::req(length(simulations) > 1)
      shiny::tagList(
        app_select(session$ns("simulation"), "Simulation", simulations),
        app_action(session$ns("open_simulation"), "Open the simulation", main = TRUE)
      )
    })
    output$undo <- shiny::renderUI({
      title <- shiny::req(previous()$title)
      app_action(session$ns("back"), paste("Go back to", quoted(title)))
    })
  })
}

app_open_example <- function(name) {
  app_open(paste(capitalised(name), "example (illustrative)"), hia_example(name), example = name)
}

app_open_workbook <- function(upload, folder) {
  file <- app_receive(upload, folder)
  on.exit(unlink(file))
  app_open(upload$name, read_hia(file))
}

app_dynamo_folder <- function(upload, folder) {
  file <- app_receive(upload, folder)
  on.exit(unlink(file))
  path <- app_unzip_dynamo(file, folder)
  contents <- read_dynamo(path)
  list(path = path, simulations = contents$name[contents$kind == "simulation"])
}
