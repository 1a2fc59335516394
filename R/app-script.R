# The R script of a study. It holds the study's tables, so it needs no other file. No comment in it has a user's text.

app_script <- function(study, analysis = NULL) {
  example <- if (!is.null(study$example)) hia_example(study$example)
  tables <- app_script_tables(example)
  model <- app_model_code(study, example, tables$refer)
  policies <- app_code(study$result$scenarios, tables$refer)
  costs <- app_economics_code(study$valuation, tables$refer)
  definitions <- tables$definitions()
  c(
    paste0("# A health impact assessment, written by the app of hiasim ", hiasim_release(), "."),
    "# Run it with Rscript, or with source() in R. It needs no other file.",
    if (!is.null(definitions)) "# The tables come first. The model, the policies and the run are at the end.",
    "",
    "library(hiasim)",
    app_section("Tables", definitions),
    app_section("Model", model),
    app_section("Policies", paste("scenarios <-", policies)),
    app_section("Run", app_run_code(study$result)),
    app_section("Costs", costs),
    app_section("Uncertainty", app_analysis_code(study$result, analysis))
  )
}

app_section <- function(title, code) {
  heading <- paste("#", title, "----")
  if (!is.null(code)) {
    c("", heading, "", code)
  }
}

# Gathers the long tables while code is written. `refer` is for app_code(), and `definitions` then gives their code.
app_script_tables <- function(example) {
  names <- NULL
  code <- NULL
  refer <- function(x) {
    is_same <- function(scenario) identical(scenario$changes, x)
    in_example <- Position(is_same, example$scenarios)
    if (!is.na(in_example)) {
      paste0("example$scenarios[[", in_example, "]]$changes")
    } else if (is.data.frame(x) && nrow(x) > 6) {
      names <<- c(names, app_table_name(x))
      names <<- make.unique(names, sep = "_")
      code <<- c(code, app_table_code(x))
      utils::tail(names, 1)
    }
  }
  definitions <- function() {
    if (!is.null(names)) {
      paste(names, "<-", code, collapse = "\n\n")
    }
  }
  list(refer = refer, definitions = definitions)
}

# As in table_of_disease_ihd. The word "table" keeps it apart from R's own words and from the script's.
app_table_name <- function(table) {
  label <- attr(table, "label") %||% ""
  name <- gsub("[^A-Za-z0-9]+", "_", label, useBytes = TRUE)
  name <- tolower(name)
  name <- gsub("^the_|_$", "", name)
  if (!grepl("^([a-z].*_)?table", name)) {
    name <- paste0("table_", name)
  }
  substr(name, 1, 70)
}

app_model_code <- function(study, example, refer) {
  model <- study$model
  if (!is.null(model[["group"]])) {
    abort("A script cannot make one group of a model, whose rates depend on the others. Open the whole model.")
  }
  code <- "example$model"
  if (!identical(model$inputs, example$model$inputs)) {
    arguments <- c(model$inputs, initial = model$initial)
    arguments <- app_without_defaults(arguments, hia_model)
    arguments$start_year <- model$start_year
    arguments <- lapply(arguments, app_code, refer)
    code <- app_call_code("hia_model", arguments)
  }
  c(
    sprintf("example <- hia_example(\"%s\")", study$example),
    paste("model <-", code)
  )
}

# The settings that the run's numbers depend on.
app_stated_settings <- function(result) {
  optional <- list(detail = result$detail, follow_up = result$follow_up)
  c(
    app_analysis_settings(result),
    app_without_defaults(optional, hia_run)
  )
}

app_run_code <- function(result) {
  settings <- app_stated_settings(result)
  arguments <- c("model", "scenarios", lapply(settings, app_code))
  run <- app_call_code("hia_run", arguments)
  c(
    paste("result <-", run),
    "impact <- hia_impact(result)",
    "print(impact)"
  )
}

app_economics_code <- function(valuation, refer) {
  if (is.null(valuation)) {
    return(NULL)
  }
  code <- app_code(valuation, refer)
  c(
    paste("valuation <-", code),
    "economics <- hia_economics(result, valuation)",
    "print(economics)"
  )
}

app_analysis_code <- function(result, analysis) {
  if (is.null(analysis)) {
    return(NULL)
  }
  settings <- c(draws = analysis$draws, app_analysis_settings(result))
  arguments <- c("model", "scenarios", lapply(settings, app_code))
  arguments$valuation <- if (!is.null(analysis$valuation)) "valuation"
  draw <- app_call_code("hia_uncertainty", arguments)
  c(
    paste("uncertainty <-", draw),
    "print(summary(uncertainty))"
  )
}
