# A study from downloads: a statistics office's population and mortality, and an export of the GBD Results tool.

app_sources_ui <- function(id) {
  ns <- shiny::NS(id)
  gbd <- shiny::div(
    app_field(ns, "gbd", app_upload(ns("gbd"), "Diseases: a GBD export (.csv or .zip)", multiple = TRUE)),
    app_field(ns, "causes", shiny::uiOutput(ns("gbd_choices")))
  )
  app_card(
    "Downloads from a statistics office and the Global Burden of Disease study",
    app_hint(
      "Upload them as they came. A GBD export with All causes is enough by itself, and so are a population and its",
      "mortality. Policies then act on diseases and deaths; add risk factors in the workbook."
    ),
    shiny::div(
      class = "app-thirds",
      app_office_ui(ns("size"), "Population by age and sex"),
      app_office_ui(ns("mortality"), "Mortality: death rates or a life table"),
      gbd
    ),
    shiny::div(
      class = "app-thirds",
      app_field(ns, "start_year", app_number(ns("start_year"), "First year of the projection", 2025)),
      app_field(ns, "births", app_number(ns("births"), "Births a year", placeholder = "Empty: nobody is born")),
      shiny::div(class = "app-unlabelled", app_action(ns("build"), "Build the model", main = TRUE))
    ),
    app_field(ns, "build", NULL)
  )
}

app_sources_server <- function(id, folder, open) {
  shiny::moduleServer(id, function(input, output, session) {
    guard <- app_guard(output, c("build", "gbd", "causes", "start_year", "births"))
    size <- app_office_server("size", folder)
    mortality <- app_office_server("mortality", folder)
    export <- shiny::reactiveVal()

    app_on(input$gbd, export(guard(app_gbd_contents(input$gbd, folder), "gbd")))
    app_on(input$drop_gbd, export(NULL))
    output$gbd_choices <- shiny::renderUI(app_gbd_choices(session$ns, shiny::req(export())))

    app_on(input$build, {
      gbd <- if (!is.null(export())) {
        list(file = export()$files, location = input$location, year = input$year, causes = input$causes)
      }
      read <- function() app_downloads_model(size(), mortality(), gbd, input$start_year, input$births)
      open(guard(app_open("Study from downloads", list(model = read()))))
    })
  })
}

app_gbd_contents <- function(upload, folder) {
  files <- app_receive(upload, folder)
  label <- paste("The GBD export", quoted(basename(files)))
  rows <- gbd_read_rows(files, label)
  gbd_check_contents(rows, label, derive = FALSE)
  list(
    files = files,
    locations = sort(unique(rows$location)),
    years = sort(unique(rows$year), decreasing = TRUE),
    causes = sort(unique(rows$cause[!rows$all_causes]))
  )
}

app_gbd_choices <- function(ns, export) {
  shiny::tagList(
    app_row(
      app_select(ns("location"), "Place", app_unanswered(export$locations)),
      app_select(ns("year"), "Year", app_unanswered(export$years))
    ),
    shiny::checkboxGroupInput(ns("causes"), "Diseases, which must not overlap", export$causes, export$causes, FALSE),
    app_drop_button(ns("drop_gbd"), ns("gbd"))
  )
}

# Where there is a choice, nothing is chosen for the user.
app_unanswered <- function(choices) if (length(choices) > 1) c("Choose one" = "", choices) else choices

# `size` and `mortality` are from app_read_office(), and `gbd` has arguments of read_gbd(). Any may be NULL.
app_downloads_model <- function(size, mortality, gbd, start_year, births) {
  check_number(start_year, 0, 9999, whole = TRUE)
  births <- if (is_number(births)) data.frame(year = start_year, births = check_number(births, 0))
  population <- NULL
  if (is.null(gbd) || !is.null(size) || !is.null(mortality)) {
    population <- hia_population(
      size = app_office_table(size, "population"),
      mortality = app_office_table(mortality, "mortality"),
      births = births
    )
  }
  if (is.null(gbd)) {
    return(hia_model(population, start_year = start_year))
  }
  if (length(gbd$causes) == 0 || any(c(gbd$location, gbd$year) == "")) {
    abort("Choose a place, a year and at least one disease.", where = list(argument = "causes"))
  }
  gbd$population <- population
  gbd$births <- if (is.null(population)) births
  read <- app_blame("causes", do.call(read_gbd, gbd))
  hia_model(read$population, diseases = read$diseases, start_year = start_year)
}

# The table, with all that the reader said of it said again, so that it stays with the study.
app_office_table <- function(read, what) {
  if (is.null(read)) {
    abort("The ", what, " is missing. Upload both a population and its mortality, or a GBD export alone.")
  }
  if (is.null(read$value)) {
    abort("The ", what, " has not been read yet. Answer the question below its file, or upload another.")
  }
  for (note in read$notes) inform(note)
  for (warning in read$warnings) warn(warning)
  read$value
}
