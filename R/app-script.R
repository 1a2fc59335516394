# The R script of a study. It holds the study's tables, so it needs no other file. No comment in it has a user's text.

app_script <- function(study, analysis = NULL) {
  result <- study$result
  example <- if (!is.null(study$example)) hia_example(study$example)
  tables <- app_script_tables(example)
  code <- function(x) app_code(x, tables$refer)
  model <- if (is.null(example)) {
    app_assign("model", app_call_code("hia_model", lapply(app_model_arguments(study$model), code)))
  } else {
    c(app_assign("example", app_call_code("hia_example", app_string_code(study$example))), "model <- example$model")
  }
  policies <- app_assign("scenarios", code(result$scenarios))
  valuation <- if (!is.null(study$valuation)) app_assign("valuation", code(study$valuation))
  c(
    paste0("# A health impact assessment, written by the app of hiasim ", hiasim_release(), "."),
    "# Run it with Rscript, or with source() in R. It needs no other file.",
    if (length(tables$code()) > 0) "# The tables come first. The model, the policies and the run are at the end.",
    "",
    "library(hiasim)",
    app_section("Tables", tables$code()),
    app_section("Model", model),
    app_section("Policies", policies),
    app_section("Run", app_run_code(result)),
    app_section("Costs", if (!is.null(valuation)) app_economics_code(valuation)),
    app_section("Uncertainty", if (!is.null(analysis)) app_analysis_code(result, analysis))
  )
}

app_assign <- function(name, code) paste(name, "<-", code)

app_section <- function(title, code) if (length(code) > 0) c("", paste("#", title, "----"), "", code)

# Gathers the long tables while code is written. `refer` is for app_code(), and `code` then gives their definitions.
app_script_tables <- function(example) {
  tables <- list()
  refer <- function(x) {
    if (!is.list(x)) {
      return(NULL)
    }
    in_example <- Position(function(scenario) identical(scenario$changes, x), example$scenarios)
    if (!is.na(in_example)) {
      return(paste0("example$scenarios[[", in_example, "]]$changes"))
    }
    if (is.data.frame(x) && nrow(x) > 6) {
      names <- make.unique(c(names(tables), app_table_name(x)), sep = "_")
      tables <<- stats::setNames(c(tables, list(x)), names)
      names[length(names)]
    }
  }
  code <- function() {
    definitions <- app_assign(names(tables), vapply(tables, app_table_code, ""))
    if (length(tables) > 0) paste(definitions, collapse = "\n\n")
  }
  list(refer = refer, code = code)
}

# As in table_of_disease_ihd. The word "table" keeps it apart from R's own words and from the script's.
app_table_name <- function(table) {
  label <- attr(table, "label") %||% ""
  words <- tolower(strsplit(gsub("[^A-Za-z0-9]+", " ", label, useBytes = TRUE), " ")[[1]])
  words <- words[!words %in% c("", "the")]
  if (!"table" %in% words || !grepl("^[a-z]", words[1])) {
    words <- c("table", words)
  }
  substr(paste(words, collapse = "_"), 1, 70)
}

app_model_arguments <- function(model) {
  if (!is.null(model[["group"]])) {
    abort("A script cannot make one group of a model, whose rates depend on the others. Open the whole model.")
  }
  arguments <- c(model$inputs, start_year = model$start_year, initial = model$initial)
  stated <- app_without_defaults(arguments, hia_model)
  stated$start_year <- model$start_year
  stated
}

# The settings that the run's numbers depend on.
app_stated_settings <- function(result) {
  optional <- app_without_defaults(app_settings(result)[c("detail", "follow_up")], hia_run)
  c(app_analysis_settings(result), optional)
}

app_run_code <- function(result) {
  settings <- lapply(app_stated_settings(result), app_code)
  run <- app_call_code("hia_run", c(list("model", "scenarios"), settings))
  c(app_assign("result", run), "impact <- hia_impact(result)", "print(impact)")
}

app_economics_code <- function(valuation) {
  c(valuation, "economics <- hia_economics(result, valuation)", "print(economics)")
}

app_analysis_code <- function(result, analysis) {
  settings <- c(draws = analysis$draws, app_analysis_settings(result))
  arguments <- c(list("model", "scenarios"), lapply(settings, app_code))
  arguments$valuation <- if (!is.null(analysis$valuation)) "valuation"
  c(app_assign("uncertainty", app_call_code("hia_uncertainty", arguments)), "print(summary(uncertainty))")
}
