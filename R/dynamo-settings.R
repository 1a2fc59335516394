# The settings in a DYNAMO-HIA simulation's configuration.

# The elements that may stand at each path.
dynamo_known_elements <- list(
  "." = c(
    "hasnewborns", "startingYear", "numberOfYears", "simPopSize", "minAge", "maxAge", "timeStep", "refScenarioName",
    "randomSeed", "resultType", "popFileName", "scenarios", "diseases", "riskfactors", "RRs"
  ),
  scenarios = "scenario",
  diseases = "disease",
  riskfactors = "riskfactor",
  RRs = "RR",
  "scenarios/scenario" = c(
    "uniquename", "transfilename", "prevfilename", "successRate", "targetMinAge", "targetMaxAge", "targetSex"
  )
)

# Most elements may be left out, so a misspelt one would drop a disease or a target group without a word.
dynamo_check_elements <- function(doc) {
  if (tolower(doc$root) != "simulation") {
    dynamo_abort(doc, "the root element is <", doc$root, ">, not <simulation>. Check that it is the right file.")
  }
  for (path in names(dynamo_known_elements)) {
    known <- dynamo_known_elements[[path]]
    children <- dynamo_find(doc, paste0(path, "/*"))
    unknown <- setdiff(xml2::xml_name(children), known)
    if (length(unknown) > 0) {
      dynamo_warn(
        doc, dynamo_tags(unknown), " is unknown and was not read. The elements there are ",
        listed(known, most = Inf), "."
      )
    }
  }
}

dynamo_settings <- function(doc, simulation) {
  whole <- function(element, min, max, default = NULL) {
    dynamo_number(doc, element, min, max, whole = TRUE, default = default)
  }
  step <- dynamo_number(doc, "timeStep", default = 1)
  if (step != 1) {
    dynamo_abort(doc, "<timeStep> is ", step, ", but the model moves in steps of one year. Write 1.")
  }
  youngest <- whole("minAge", 0, dynamo_oldest, default = 0)
  oldest <- whole("maxAge", youngest, dynamo_oldest, default = dynamo_oldest)
  seed <- whole("randomSeed", -Inf, Inf, default = 1)
  list(
    simulation = simulation,
    population = dynamo_string(doc, "popFileName"),
    start_year = whole("startingYear", 0, 9999),
    years = whole("numberOfYears", 1, 200),
    n = whole("simPopSize", 1, 1e7),
    # A seed of 64 bits is cut to the 53 that R holds exactly.
    seed = if (abs(seed) > 2^53) seed %% 2^53 else seed,
    ages = c(youngest, oldest),
    newborns = dynamo_has_newborns(doc),
    reference_name = dynamo_string(doc, "refScenarioName", default = "Reference Scenario")
  )
}

dynamo_no <- c("false", "f", "no", "n", "0")
dynamo_yes <- c("true", "t", "yes", "y", "1")

# DYNAMO-HIA takes every text for yes that is not one of its spellings of no.
dynamo_has_newborns <- function(doc) {
  text <- dynamo_string(doc, "hasnewborns")
  answer <- tolower(text)
  if (!answer %in% c(dynamo_no, dynamo_yes)) {
    dynamo_warn(
      doc, "<hasnewborns> is ", quoted(text), ". It was read as true, as DYNAMO-HIA does. Write true or false."
    )
  }
  !answer %in% dynamo_no
}
