# A study from downloads: a statistics office's population and mortality, and an export of the GBD Results tool.

app_sources_ui <- function(id) {
  ns <- shiny::NS(id)
  gbd <- shiny::div(
    app_upload(ns, "gbd", "Diseases: a GBD export (.csv or .zip)", multiple = TRUE),
    app_output(ns, "gbd_choices") |>
      app_field(ns, "causes")
  )
  files <- app_box(
    "thirds",
    app_office_ui(ns("size"), "Population by age and sex"),
    app_office_ui(ns("mortality"), "Mortality: death rates or a life table"),
    gbd
  )
  build <- app_action(ns, "build", "Build the model", main = TRUE)
  settings <- app_box(
    "thirds",
    app_text(ns, "start_year", "First year of the projection", 2025) |>
      app_field(ns, "start_year"),
    app_text(ns, "births", "Births a year", empty = "Empty: nobody is born") |>
      app_field(ns, "births"),
    app_box("unlabelled", build)
  )
  app_card(
    "Downloads from a statistics office and the Global Burden of Disease study",
    app_hint(
      "Upload them as they came. A GBD export with All causes is enough by itself, and so are a population and its",
      "mortality. Policies then act on diseases and deaths; add risk factors in the workbook."
    ),
    files,
    settings,
    app_field(NULL, ns, "build")
  )
}

app_sources_server <- function(id, folder, open) {
  shiny::moduleServer(id, function(input, output, session) {
    guard <- app_guard(output, c("build", "gbd", "causes", "start_year", "births"))
    size <- app_office_server("size", folder)
    mortality <- app_office_server("mortality", folder)
    own <- shiny::reactiveValues(export = NULL)
    read <- function() {
      gbd <- list(
        file = own$export$files,
        location = input$location,
        year = input$year,
        causes = input$causes
      )
      model <- app_downloads_model(
        size = size(),
        mortality = mortality(),
        gbd = if (!is.null(gbd$file)) gbd,
        start_year = app_required(input$start_year, "start_year"),
        births = app_typed(input$births, "births")
      )
      list(model = model)
    }

    app_on(input$gbd, {
      own$export <- guard(app_gbd_contents(input$gbd, folder), "gbd")
    })
    app_on(input$drop_gbd, {
      own$export <- NULL
    })
    app_on(input$build, {
      app_open("Study from downloads", read()) |>
        guard() |>
        open()
    })
    output$gbd_choices <- shiny::renderUI({
      shiny::req(own$export)
      app_gbd_choices(session$ns, own$export)
    })
  })
}

app_gbd_contents <- function(upload, folder) {
  files <- app_receive(upload, folder)
  label <- paste("The GBD export", quoted(upload$name))
  rows <- gbd_read_rows(files, label)
  gbd_check_contents(rows, label, derive = FALSE)
  choices <- list(
    locations = rows$location,
    years = rows$year,
    causes = rows$cause[!rows$all_causes]
  )
  choices <- choices |>
    lapply(unique) |>
    lapply(sort)
  choices$files <- files
  choices
}

app_gbd_choices <- function(ns, export) {
  # Where there is a choice, nothing is chosen for the user.
  ask <- function(name, label, choices) {
    if (length(choices) > 1) {
      choices <- c("Choose one" = "", choices)
    }
    app_select(ns, name, label, choices)
  }
  causes <- shiny::checkboxGroupInput(
    inputId = ns("causes"),
    label = "Diseases, which must not overlap",
    choices = export$causes,
    selected = export$causes
  )
  shiny::tagList(
    app_box(
      "row",
      ask("location", "Place", export$locations),
      ask("year", "Year", export$years)
    ),
    causes,
    app_drop_button(ns, "drop_gbd", upload = "gbd")
  )
}

# `size` and `mortality` are from app_read_office(), and `gbd` has arguments of read_gbd(). Any may be NULL.
app_downloads_model <- function(size, mortality, gbd, start_year, births) {
  check_number(start_year, 0, 9999, whole = TRUE)
  if (!is.null(births)) {
    check_number(births, 0)
    births <- data.frame(year = start_year, births = births)
  }
  from_gbd_alone <- !is.null(gbd) && length(c(size, mortality)) == 0
  parts <- list()
  if (from_gbd_alone) {
    gbd$births <- births
  } else {
    parts$population <- hia_population(
      size = app_office_table(size, "population"),
      mortality = app_office_table(mortality, "mortality"),
      births = births
    )
  }
  if (!is.null(gbd)) {
    gbd$population <- parts$population
    parts <- app_blame("causes", app_read_gbd(gbd))
  }
  parts$start_year <- start_year
  do.call(hia_model, parts)
}

app_read_gbd <- function(arguments) {
  is_open <- "" %in% c(arguments$location, arguments$year)
  if (is_open || length(arguments$causes) == 0) {
    abort("Choose a place, a year and at least one disease.")
  }
  do.call(read_gbd, arguments)
}

# The table, with all that the reader said of it said again, so that it stays with the study.
app_office_table <- function(read, what) {
  if (is.null(read)) {
    abort("The ", what, " is missing. Upload both a population and its mortality, or a GBD export alone.")
  }
  if (is.null(read$value)) {
    abort("The ", what, " has not been read yet. Answer the question below its file, or upload another.")
  }
  lapply(read$notes, inform)
  lapply(read$warnings, warn)
  read$value
}
