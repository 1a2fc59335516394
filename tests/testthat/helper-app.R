# The app's server without a browser.

skip_without_shiny <- function() {
  testthat::skip_if_not_installed("shiny")
  testthat::skip_if_not_installed("bslib")
}

# A visitor's session. `set` takes inputs by the ids that they have within the module `id`; `text` is an output's text.
local_session <- function(x = NULL, frame = parent.frame()) {
  skip_without_shiny()
  session <- shiny::MockShinySession$new()
  withr::defer(if (!session$isClosed()) session$close(), frame)
  output <- lazy_outputs(session)
  server <- hia_app(x)$serverFuncSource()
  shiny::withReactiveDomain(session, shiny::isolate(server(session$input, session$output, session)))
  session$flushReact()
  list(
    session = session,
    output = output,
    set = function(id, ...) {
      values <- list(...)
      do.call(session$setInputs, stats::setNames(values, paste0(id, "-", names(values))))
    },
    text = function(id) {
      html <- xml2::read_html(paste("<div>", output(id)$html, "</div>"), encoding = "UTF-8")
      trimws(gsub("\\s+", " ", xml2::xml_text(html)))
    }
  )
}

# A browser asks only for the outputs in view, while the mock would draw them all after every input. Returns a function
# that gives an output's value.
lazy_outputs <- function(session) {
  define <- session$defineOutput
  renderers <- list()
  unlockBinding("defineOutput", session)
  session$defineOutput <- function(name, func, label) renderers[[name]] <<- func
  function(id) {
    shiny::withReactiveDomain(session, shiny::isolate({
      render <- renderers[[id]]
      if (shiny::is.reactive(render)) {
        render()
      } else if (id %in% paste0("files-", c("report", "tables", "csv", "workbook", "script"))) {
        define(id, render, id)
        session$getOutput(id)
      } else {
        render(session, id)
      }
    }))
  }
}

# What a fileInput() gives. Shiny keeps only the extension of the name.
uploaded <- function(file, name = basename(file)) {
  copy <- tempfile(fileext = sub("^[^.]*", "", basename(file)))
  file.copy(file, copy)
  data.frame(name = name, datapath = copy)
}

# `extra` are further entries, as raw vectors by name.
zipped <- function(folder, top = "study/", extra = list(), rename = identity) {
  paths <- list.files(folder, recursive = TRUE)
  parts <- lapply(file.path(folder, paths), function(file) readBin(file, "raw", file.size(file)))
  names(parts) <- rename(paste0(top, paths))
  file <- tempfile(fileext = ".zip")
  write_zip(c(parts, extra), file)
  file
}

awkward_names <- c("<b>x</b>", "\"); stop(\"", "caf\u00e9 `a` \\ {1 + 1}")

# A small study whose policy, risk factor, level and disease have names that must stay text.
awkward_study <- function() {
  people <- hia_population(expand.grid(age = 40:70, sex = c("male", "female"), size = 1000, mortality = 0.02))
  shares <- data.frame(level = c("no", awkward_names[2]), prevalence = c(0.7, 0.3))
  habit <- hia_categorical(awkward_names[3], shares, "zero")
  disease <- hia_disease(awkward_names[1], data.frame(prevalence = 0.1, incidence = 0.01, excess_mortality = 0.1))
  risk <- hia_rr(habit$name, disease$name, data.frame(level = awkward_names[2], rr = 2, lower = 1.5, upper = 2.7))
  quit <- list(move = data.frame(from = awkward_names[2], to = "no", share = 0.5))
  list(
    model = hia_model(people, list(habit), list(disease), list(risk)),
    scenarios = list(hia_scenario(awkward_names[2], stats::setNames(list(quit), habit$name))),
    settings = list(years = 5)
  )
}

# The life years that a policy gains, as the page writes them.
shown_gain <- function(model, scenario, years = 5, ...) {
  impact <- hia_impact(hia_run(model, scenario, years = years, seed = 1, ...))
  format_count(impact$value[impact$measure == "life_years_gained"])
}

# The variables that a script makes.
run_script <- function(lines) {
  variables <- new.env(parent = globalenv())
  utils::capture.output(eval(parse(text = lines), variables))
  variables
}
