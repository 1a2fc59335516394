#' Read a DYNAMO-HIA working directory
#'
#' Reads one simulation from a working directory of DYNAMO-HIA, version 1 or 2, into the same objects that the
#' constructors make. The directory is never changed.
#'
#' Letter case in file and folder names does not matter. Files may be in UTF-8, UTF-16, Windows-1252 or the encoding
#' that they declare, with rows in any order. Every error and warning about a file names it. XML entities are never
#' loaded, and a name in a configuration cannot lead out of the working directory.
#'
#' `vignette("dynamo")` says how each setting is read, which odd files get a warning, and where results differ from
#' DYNAMO-HIA's.
#'
#' @param workdir A string: the folder that holds `Simulations` and `Reference_Data`.
#' @param simulation A string: the name of a folder in `Simulations`. `NULL` lists what the directory holds.
#' @param ... Passed to [hia_model()], such as `initial` or another `start_year`.
#' @return A list of
#'   * `model`, from [hia_model()];
#'   * `scenarios`, a list of objects from [hia_scenario()], in which a name that is repeated or is `"reference"` gets
#'     `_` and the scenario's number after it;
#'   * `settings`, a list of `simulation` and `population` (names), `start_year`, `years`, `n`, `seed`, `ages` (the
#'     youngest and oldest age at the start), `newborns` (`TRUE` or `FALSE`) and `reference_name` (what the
#'     configuration calls the reference scenario, which results call `"reference"`).
#'
#'   Without a `simulation`, a data frame of `kind` (`"simulation"`, `"population"`, `"risk_factor"` or `"disease"`)
#'   and `name`.
#' @examples
#' example <- hia_example("smoking")
#' workdir <- write_dynamo(example$model, example$scenarios, tempfile(), "smoking")
#' read_dynamo(workdir)
#' read_dynamo(workdir, "smoking")$model
#' @export
read_dynamo <- function(workdir, simulation = NULL, ...) {
  check_required()
  workdir <- dynamo_workdir(workdir)
  if (is.null(simulation)) {
    check_no_dots(...)
    return(dynamo_contents(workdir))
  }
  check_string(simulation)
  overrides <- dynamo_overrides(list(...), "hia_model", "population")
  read <- keeping_warnings(dynamo_simulation(workdir, simulation, overrides))
  read$model <- with_warned(read$model, read[["warned"]])
  read[c("model", "scenarios", "settings")]
}

# The arguments in `...`, which take the place of a configuration's in the call to the function named `target`.
dynamo_overrides <- function(given, target, fixed) {
  arguments <- names(formals(target))
  allowed <- setdiff(arguments, c(fixed, "..."))
  names <- names(given) %||% character(length(given))
  unknown <- setdiff(names, allowed)
  if (length(unknown) > 0) {
    unknown[unknown == ""] <- "one without a name"
    abort(
      "Unknown argument: ", listed(unknown),
      ". Those for ", target, "() are ", listed(allowed), "."
    )
  }
  given
}

# What read_dynamo() returns, and the `labels` that the reference and the scenarios have in the files.
dynamo_simulation <- function(workdir, simulation, overrides = list()) {
  folder <- workdir |>
    dynamo_enter("Simulations") |>
    dynamo_enter(simulation)
  doc <- dynamo_document(folder, "configuration")
  dynamo_check_elements(doc)
  settings <- dynamo_settings(doc, simulation = folder$label[2])
  factor <- dynamo_only_factor(doc, workdir)
  inputs <- dynamo_inputs(doc, factor, settings, workdir)
  inputs[names(overrides)] <- overrides
  policies <- dynamo_scenarios(doc, factor)
  model <- dynamo_blaming(list(doc), do.call(hia_model, inputs))
  settings$start_year <- model$start_year
  list(
    model = model,
    scenarios = policies$scenarios,
    settings = settings,
    labels = c(settings$reference_name, policies$labels)
  )
}

dynamo_only_factor <- function(doc, workdir) {
  entries <- dynamo_parts(doc, "riskfactors/riskfactor")
  count <- length(entries)
  if (count > 1) {
    dynamo_abort(doc, "there are ", count, " risk factors, and the format allows one.")
  }
  if (count == 1) {
    dynamo_factor(entries[[1]], workdir)
  }
}

# The arguments of hia_model().
dynamo_inputs <- function(doc, factor, settings, workdir) {
  entries <- dynamo_parts(doc, "diseases/disease")
  diseases <- lapply(entries, dynamo_disease, workdir)
  disease_names <- vapply(diseases, `[[`, "", "name")
  risk_factors <- list()
  if (!is.null(factor)) {
    risk_factors[[1]] <- dynamo_risk_factor(factor)
  }
  list(
    population = dynamo_population(workdir, settings),
    risk_factors = risk_factors,
    diseases = diseases,
    relative_risks = dynamo_relative_risks(doc, factor, disease_names, workdir),
    start_year = settings$start_year
  )
}
