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
#'   * `scenarios`, a list of objects from [hia_scenario()];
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
  read <- dynamo_inputs(workdir, simulation)
  read$inputs[names(overrides)] <- overrides
  model <- dynamo_blaming(list(read$doc), do.call(hia_model, read$inputs))
  read$settings$start_year <- model$start_year
  list(model = model, scenarios = read$scenarios, settings = read$settings)
}

# The arguments in `...`, which take the place of a configuration's in the call to the function named `target`.
dynamo_overrides <- function(given, target, fixed) {
  allowed <- setdiff(names(formals(target)), c(fixed, "..."))
  names <- names(given) %||% character(length(given))
  unknown <- setdiff(names, allowed)
  if (length(unknown) > 0) {
    abort(
      "Unknown argument: ", listed(sub("^$", "one without a name", unknown)), ". Those for ", target, "() are ",
      listed(allowed), "."
    )
  }
  given
}

dynamo_inputs <- function(workdir, simulation) {
  folder <- dynamo_enter(dynamo_enter(workdir, "Simulations"), simulation)
  doc <- dynamo_document(folder, "configuration")
  dynamo_check_elements(doc)
  settings <- c(list(simulation = folder$label[2]), dynamo_settings(doc))
  factors <- dynamo_parts(doc, "riskfactors/riskfactor")
  if (length(factors) > 1) dynamo_abort(doc, "there are ", length(factors), " risk factors, and the format allows one.")
  factor <- if (length(factors) == 1) dynamo_factor(factors[[1]], workdir)
  diseases <- lapply(dynamo_parts(doc, "diseases/disease"), dynamo_disease, workdir)
  names <- vapply(diseases, `[[`, "", "name")
  inputs <- list(
    population = dynamo_population(workdir, settings),
    risk_factors = if (is.null(factor)) list() else list(dynamo_risk_factor(factor)),
    diseases = diseases,
    relative_risks = lapply(dynamo_parts(doc, "RRs/RR"), dynamo_relative_risk, factor, names, workdir),
    start_year = settings$start_year
  )
  scenarios <- lapply(dynamo_parts(doc, "scenarios/scenario"), dynamo_scenario, factor)
  labels <- c(settings$reference_name, vapply(scenarios, `[[`, "", "name"))
  if (anyDuplicated(labels)) {
    dynamo_abort(doc, "two scenarios are called ", quoted(labels[anyDuplicated(labels)]), ". Give each its own name.")
  }
  list(doc = doc, inputs = inputs, scenarios = scenarios, settings = settings)
}

# Most elements may be left out, so a misspelt one would drop a disease or a target group without a word.
dynamo_check_elements <- function(doc) {
  if (tolower(doc$root) != "simulation") {
    dynamo_abort(doc, "the root element is <", doc$root, ">, not <simulation>. Check that it is the right file.")
  }
  files <- c("uniquename", "transfilename", "prevfilename")
  known <- list(
    "." = c(
      "hasnewborns", "startingYear", "numberOfYears", "simPopSize", "minAge", "maxAge", "timeStep", "refScenarioName",
      "randomSeed", "resultType", "popFileName", "scenarios", "diseases", "riskfactors", "RRs"
    ),
    scenarios = "scenario", diseases = "disease", riskfactors = "riskfactor", RRs = "RR",
    "scenarios/scenario" = c(files, "successRate", "targetMinAge", "targetMaxAge", "targetSex")
  )
  for (path in names(known)) {
    unknown <- setdiff(xml2::xml_name(dynamo_find(doc, paste0(path, "/*"))), known[[path]])
    if (length(unknown) > 0) {
      dynamo_warn(
        doc, dynamo_tags(unknown), " is unknown and was not read. The elements there are ",
        listed(known[[path]], most = Inf), "."
      )
    }
  }
}

dynamo_settings <- function(doc) {
  whole <- function(element, min, max, default = NULL) dynamo_number(doc, element, min, max, TRUE, default)
  step <- dynamo_number(doc, "timeStep", default = 1)
  if (step != 1) dynamo_abort(doc, "<timeStep> is ", step, ", but the model moves in steps of one year. Write 1.")
  youngest <- whole("minAge", 0, 95, default = 0)
  list(
    population = dynamo_string(doc, "popFileName"),
    start_year = whole("startingYear", 0, 9999),
    years = whole("numberOfYears", 1, 200),
    n = whole("simPopSize", 1, 1e7),
    # A seed of 64 bits is cut to the 53 that R holds exactly.
    seed = dynamo_seed(whole("randomSeed", -Inf, Inf, default = 1)),
    ages = c(youngest, whole("maxAge", youngest, 95, default = 95)),
    newborns = dynamo_choice(doc, "hasnewborns", c("true", "false", "1", "0")) %in% c("true", "1"),
    reference_name = dynamo_string(doc, "refScenarioName", default = "reference")
  )
}

dynamo_seed <- function(seed) if (abs(seed) > 2^53) seed %% 2^53 else seed
