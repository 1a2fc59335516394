#' A whole study as one workbook
#'
#' `write_hia()` saves a model, its scenarios and its valuation as an Excel workbook that can be read and edited without
#' R. `read_hia()` makes them again from the workbook, and they give the same results. An example's workbook is the
#' template for a study of your own.
#'
#' @section The sheets:
#' * **About** explains every sheet and column, and has the number of the format.
#' * **Settings** has those of the model, the population, the valuation and the run.
#' * **Risk factors**, **Diseases**, **Relative risks**, **Trends**, **Scenarios**, **Costs** and **Utilities** have a
#'   row for each. Their columns are the arguments of [hia_disease()], [hia_scenario()] and the others. An empty cell
#'   stands for the default.
#' * **Changes** has a row for each change that a scenario makes.
#' * Every table (see [hia_tables]) has a sheet of its own. The cell where it belongs holds that sheet's name.
#'
#' @section Editing:
#' To add a scenario, copy a row of Scenarios and its rows of Changes, and give them a new name. To add a disease, copy
#' a disease's sheet, and name the copy in a new row of Diseases.
#'
#' The order of sheets and columns does not matter, nor that of a table's rows. Neither do empty rows or letter case.
#' Rows that are hidden or filtered out still count. Numbers may be typed as text. A formula gives the result that the
#' spreadsheet saved; nothing in a workbook is evaluated.
#'
#' Notes go above a table, in a column headed `notes`, or on sheets of your own.
#'
#' Whatever could change a result is used or refused. A sheet with a table that no cell names is refused, unless its
#' name begins with "Notes". So are dates, merged cells and errors such as `#DIV/0!` within a table. An error names
#' the sheet and the cell, and has them as its fields `sheet` and `cell`.
#'
#' @section Limits:
#' A workbook holds the main model, and not PopMod or a patient pathway. It may be up to 50 MB, also when unzipped.
#' Numbers are written in full. A spreadsheet may save them with 15 digits, which moves results in about their
#' twelfth. Survey records are written as the model keeps them: as up to 200 weighted values for each age and sex.
#'
#' @param model An object from [hia_model()].
#' @param scenarios A list of objects from [hia_scenario()], which may be empty.
#' @param file A string: the path of the workbook. For writing it ends in `.xlsx`, and a file of that name is replaced.
#' @param valuation An object from [hia_valuation()], or `NULL` for none.
#' @param ... Arguments of [hia_run()] to keep with the study, by name: `years`, `method`, `n`, `seed`, `detail`,
#'   `follow_up` and `precision`.
#' @return `write_hia()` returns `file`, invisibly. `read_hia()` returns a list of `model`, `scenarios`, `valuation`
#'   (`NULL` if there is none) and `settings`, a list of the arguments for [hia_run()] that the workbook gives. It needs
#'   the package readxl.
#' @examplesIf requireNamespace("readxl", quietly = TRUE)
#' example <- hia_example("tobacco")
#' file <- tempfile(fileext = ".xlsx")
#' write_hia(example$model, example$scenarios, file, years = 10)
#'
#' study <- read_hia(file)
#' result <- do.call(hia_run, c(list(study$model, study$scenarios), study$settings))
#' hia_impact(result)
#' @export
write_hia <- function(model, scenarios, file, valuation = NULL, ...) {
  check_required()
  if (inherits(model, c("popmod_model", "pathway_model"))) {
    abort("A workbook holds the main model, and not a ", class(model)[1], "(). Save that with saveRDS().")
  }
  model <- check_object(model, "hia_model", "hia_model()", groups = TRUE)
  scenarios <- named_scenarios(scenarios)
  check_string(file)
  if (!grepl("[.]xlsx$", file, ignore.case = TRUE)) {
    refuse_argument("file", "a path that ends in .xlsx", file)
  }
  if (!is.null(valuation)) {
    valuation <- check_object(valuation, "hia_valuation", "hia_valuation()")
  }
  for (scenario in scenarios) {
    check_scenario_fits(scenario, model)
  }
  settings <- settings_to_keep(...)
  parts <- study_parts(model, scenarios, valuation, settings)
  sheets <- study_sheets(parts)
  check_nothing_lost(model, parts, sheets)
  write_atomically(file, function(draft) write_sheets(sheets, draft))
  invisible(file)
}

settings_to_keep <- function(...) {
  given <- list(...)
  known <- names(formals(given_run_settings))
  names <- names(given) %||% character(length(given))
  do.call(check_no_dots, given[!names %in% known | duplicated(names)])
  do.call(given_run_settings, given)
}

# A list of objects for each part.
study_parts <- function(model, scenarios, valuation, settings) {
  inputs <- model$inputs
  own <- list(
    start_year = model$start_year,
    initial = model$initial,
    calibrate = inputs$calibrate,
    birthdays = inputs$birthdays,
    correlation = inputs$correlation
  )
  parts <- list(
    model = list(own),
    population = list(inputs$population),
    valuation = if (!is.null(valuation)) list(valuation),
    settings = list(settings),
    risk_factors = inputs$risk_factors,
    diseases = inputs$diseases,
    relative_risks = inputs$relative_risks,
    trends = inputs$trends,
    scenarios = scenarios,
    costs = valuation$costs,
    utilities = valuation$utilities
  )
  lapply(parts, unname)
}
