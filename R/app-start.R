# Step 1: opening a study.

app_examples <- c(
  "Smoking: a tax and quit support" = "smoking",
  "Tobacco: a lasting and a one-off policy" = "tobacco",
  "Body mass index: a sugar tax and a weight programme" = "bmi",
  "Deprivation: smoking in five groups" = "deprivation"
)

app_start_ui <- function(id) {
  ns <- shiny::NS(id)
  heading <- app_heading(
    "Start a health impact assessment",
    "See what a policy does to disease, deaths and life expectancy. Your files stay on this computer.",
    app_output(ns, "undo")
  )
  example <- app_card(
    "An example",
    app_hint("A population like that of the United States. Diseases, risks and policies are illustrative."),
    app_select(ns, "example", "Example", app_examples),
    app_action(ns, "open_example", "Open the example", main = TRUE) |>
      app_field(ns, "open_example")
  )
  workbook <- app_card(
    "A workbook",
    app_hint("A study saved in step 6. For a template to fill in, open an example and download its workbook."),
    app_upload(ns, "workbook", "Workbook (.xlsx)", ".xlsx")
  )
  dynamo <- app_card(
    "A DYNAMO-HIA folder",
    app_hint("Zip the folder that holds Simulations and Reference_Data. Versions 1 and 2 are read."),
    app_upload(ns, "zip", "Zipped folder (.zip)", ".zip"),
    app_output(ns, "simulations") |>
      app_field(ns, "simulation")
  )
  shiny::tagList(
    heading,
    app_box("thirds", example, workbook, dynamo),
    app_sources_ui(ns("sources"))
  )
}

app_start_server <- function(id, state, folder, go) {
  shiny::moduleServer(id, function(input, output, session) {
    ns <- session$ns
    guard <- app_guard(output, c("open_example", "workbook", "zip", "simulation"))
    own <- shiny::reactiveValues(previous = NULL, dynamo = NULL)
    open <- function(study) {
      shiny::req(study)
      own$previous <- app_current(state)
      app_keep(state, study)
      go("inputs")
    }
    open_simulation <- function(name, field) {
      app_open(name, read_dynamo(own$dynamo$path, name)) |>
        guard(field) |>
        open()
    }

    app_on(input$open_example, {
      app_open_example(input$example) |>
        guard("open_example") |>
        open()
    })
    app_on(input$workbook, {
      app_open_workbook(input$workbook, folder) |>
        guard("workbook") |>
        open()
    })
    app_on(input$zip, {
      own$dynamo <- guard(app_dynamo_folder(input$zip, folder), "zip")
      simulations <- own$dynamo$simulations
      if (length(simulations) == 1) {
        open_simulation(simulations, "zip")
      }
    })
    app_on(input$open_simulation, {
      open_simulation(input$simulation, "simulation")
    })
    app_on(input$back, open(own$previous))
    app_sources_server("sources", folder, open)

    output$simulations <- shiny::renderUI({
      simulations <- own$dynamo$simulations
      if (length(simulations) > 1) {
        shiny::tagList(
          app_select(ns, "simulation", "Simulation", simulations),
          app_action(ns, "open_simulation", "Open the simulation", main = TRUE)
        )
      }
    })
    output$undo <- shiny::renderUI({
      title <- shiny::req(own$previous$title)
      label <- paste("Go back to", quoted(title))
      app_action(ns, "back", label)
    })
  })
}

app_open_example <- function(name) {
  title <- paste(capitalised(name), "example (illustrative)")
  app_open(title, hia_example(name), example = name)
}

app_open_workbook <- function(upload, folder) {
  file <- app_receive(upload, folder)
  app_open(upload$name, read_hia(file))
}

app_dynamo_folder <- function(upload, folder) {
  file <- app_receive(upload, folder)
  path <- app_unzip_dynamo(file, folder)
  contents <- read_dynamo(path)
  list(
    path = path,
    simulations = contents$name[contents$kind == "simulation"]
  )
}
