# A small working directory, spelt out here so that the reader is not tested against the writer alone. Its classes have
# the flexdex 2, 5 and 7 and are listed out of order.

xml_tag <- function(name, ...) paste0("<", name, ">", paste0(..., collapse = ""), "</", name, ">")

xml_fields <- function(...) {
  fields <- list(...)
  do.call(paste0, Map(function(name, x) paste0("<", name, ">", x, "</", name, ">"), names(fields), fields))
}

# The fields in `...` are expressions of age, sex and the keys in `classes`.
xml_rows <- function(row, ..., classes = list()) {
  keys <- expand.grid(c(classes, list(sex = 0:1, age = 0:95)))
  fields <- eval(substitute(list(...)), keys, parent.frame())
  paste0("<", row, ">", do.call(xml_fields, c(rev(keys), fields)), "</", row, ">", collapse = "")
}

put_xml <- function(workdir, file, root, ...) {
  path <- file.path(workdir, paste0(file, ".xml"))
  dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
  writeLines(enc2utf8(paste0("<?xml version=\"1.0\"?>", xml_tag(root, ...))), path, useBytes = TRUE)
}

get_xml <- function(workdir, file) {
  paste(readLines(file.path(workdir, paste0(file, ".xml")), encoding = "UTF-8", warn = FALSE), collapse = "\n")
}

edit_xml <- function(workdir, file, pattern, replacement, edit = sub) {
  before <- get_xml(workdir, file)
  after <- edit(pattern, replacement, before, perl = TRUE)
  stopifnot(after != before)
  writeLines(enc2utf8(after), file.path(workdir, paste0(file, ".xml")), useBytes = TRUE)
}

toy_simulation <- "Simulations/toy/configuration"
in_population <- function(file) file.path("Reference_Data/Populations/Land", file)
in_disease <- function(file) file.path("Reference_Data/Diseases/Gout", file)
in_factor <- function(file) file.path("Reference_Data/Risk_Factors/Wine", file)

# nolint start: object_usage_linter. The rows' fields are evaluated among the keys.
put_toy_data <- function(workdir) {
  put <- function(...) put_xml(workdir, ...)
  put(in_population("size"), "populationsize", xml_rows("size", number = 1000 + age + 500 * sex))
  put(in_population("overallmortality"), "overallmortality", xml_rows("mortality", value = 0.01 + age / 1000))
  put(in_population("overalldisability"), "overalldisability", xml_rows("weight", percent = 10 + age / 10))
  births <- paste0("<amount>", xml_fields(year = 2020:2029, number = 2000 + 0:9), "</amount>")
  newborns <- xml_fields(sexratio = 1.5, startingYear = 2020, amounts = paste(births, collapse = ""))
  put(in_population("newborns"), "newborns", newborns)
  put(in_disease("Prevalences/p"), "diseaseprevalences", xml_rows("prevalence", percent = 5 + sex))
  put(in_disease("Incidences/i"), "diseaseincidences", xml_rows("incidence", value = 0.004))
  excess <- xml_rows("mortality", unit = 0.02, acutelyfatal = 10, curedfraction = 0)
  put(in_disease("Excess_Mortalities/e"), "excessmortality", xml_fields(unittype = "RATE", mortalities = excess))
  put(in_disease("Disability/w"), "dalyweights", xml_rows("weight", percent = 20))
  cats <- list(cat = c(7, 2, 5))
  risks <- xml_rows("relativerisk", value = cat / 2, classes = cats)
  put(in_disease("Relative_Risks_From_Risk_Factor/rr"), "relrisksfromriskfactor_categorical", risks)
  names <- c("much", "none", "mod\u00e9r\u00e9 \u20ac")
  classes <- xml_tag("classes", "<class>", xml_fields(flexdex = cats$cat, name = names), "</class>")
  put(in_factor("configuration"), "riskfactor_categorical", classes, xml_fields(referenceclass = 2))
  shares <- function(percents) xml_rows("prevalence", percent = percents[match(cat, c(2, 5, 7))], classes = cats)
  put(in_factor("Prevalences/now"), "riskfactorprevalences_categorical", shares(c(50, 30, 20)))
  put(in_factor("Prevalences/less"), "riskfactorprevalences_categorical", shares(c(70, 20, 10)))
  put(in_factor("Transitions/zero"), "transitionmatrix_zero", "")
  pairs <- list(to = cats$cat, from = cats$cat)
  moves <- xml_rows("transition", percent = 90 * (from == to) + 10 * (to == 2), classes = pairs)
  put(in_factor("Transitions/stop"), "transitionmatrix", moves)
}
# nolint end

local_toy_workdir <- function(name = "work", frame = parent.frame()) {
  workdir <- file.path(withr::local_tempdir(.local_envir = frame), name)
  put_toy_data(workdir)
  scenario <- xml_fields(
    uniquename = "less", successRate = 60, targetMinAge = 20, targetMaxAge = 64, targetSex = 1, transfilename = "zero",
    prevfilename = "less"
  )
  disease <- xml_fields(
    uniquename = "Gout", prevfilename = "p", incfilename = "i", excessmortfilename = "e", dalyweightsfilename = "w"
  )
  put_xml(workdir, toy_simulation, "simulation", xml_fields(
    hasnewborns = "true", startingYear = 2020, numberOfYears = 3, simPopSize = 20, minAge = 0, maxAge = 95,
    timeStep = 1, refScenarioName = "as usual", randomSeed = 7, resultType = "aggregated", popFileName = "Land",
    scenarios = xml_tag("scenario", scenario), diseases = xml_tag("disease", disease),
    riskfactors = xml_tag("riskfactor", xml_fields(uniquename = "Wine", transfilename = "zero", prevfilename = "now")),
    RRs = xml_tag("RR", xml_fields(RRindex = 0, isRRfrom = "Wine", isRRto = "Gout", isRRFile = "rr"))
  ))
  workdir
}

# Makes the toy's risk factor a continuous one.
make_toy_continuous <- function(workdir, type = "Normal", skewness = 0, cutoffs = c(8, 12)) {
  put <- function(...) put_xml(workdir, ...)
  cuts <- paste0("<cutoff>", xml_fields(flexdex = seq_along(cutoffs), value = cutoffs), "</cutoff>")[seq_along(cutoffs)]
  put(in_factor("configuration"), "riskfactor_continuous", xml_fields(referencevalue = 5), xml_tag("cutoffs", cuts))
  means <- c(now = 10, less = 9)
  for (name in names(means)) {
    rows <- xml_rows("prevalence", mean = means[[name]], standarddeviation = 2, skewness = skewness)
    fields <- xml_fields(distributiontype = type, prevalences = rows)
    put(in_factor(file.path("Prevalences", name)), "riskfactorprevalences_continuous", fields)
  }
  put(in_factor("Transitions/zero"), "transitiondrift_zero", "")
  put(in_factor("Transitions/stop"), "transitiondrift_netto", xml_fields(trend = -0.1))
  risks <- xml_rows("relativerisk", value = 1.1)
  put(in_disease("Relative_Risks_From_Risk_Factor/rr"), "relrisksfromriskfactor_continuous", risks)
}

run_toy <- function(workdir, ...) {
  out <- withr::local_tempdir()
  run_dynamo(workdir, "toy", out, ...)
  files <- c("batchoutput", "sullivan", "cohortLE")
  sapply(files, simplify = FALSE, function(file) {
    utils::read.csv(file.path(out, paste0(file, ".csv")), check.names = FALSE, encoding = "UTF-8")
  })
}

# Reads one of version 1's diseases with the first of its files of each kind.
read_version1_disease <- function(workdir, disease, rr = NULL, factor = "NL_BMI_cat3") {
  first <- function(folder, owner = file.path("Diseases", disease), pattern = NULL) {
    c(list.files(file.path(workdir, "Reference_Data", owner, folder), pattern), "absent")[1]
  }
  of_factor <- function(folder) first(folder, file.path("Risk_Factors", factor), "^NL_2005")
  put_xml(workdir, "Simulations/one/configuration", "simulation", xml_fields(
    hasnewborns = "true", startingYear = 2009, numberOfYears = 1, simPopSize = 10, popFileName = "Netherlands2005",
    diseases = xml_tag("disease", xml_fields(
      uniquename = disease, prevfilename = first("Prevalences"), incfilename = first("Incidences"),
      excessmortfilename = first("Excess_Mortalities"), dalyweightsfilename = first("DALY_Weights")
    )),
    riskfactors = xml_tag("riskfactor", xml_fields(
      uniquename = factor, transfilename = of_factor("Transitions"), prevfilename = of_factor("Prevalences")
    )),
    RRs = if (is.null(rr)) "" else xml_tag("RR", xml_fields(isRRfrom = factor, isRRto = disease, isRRFile = rr))
  ))
  read_dynamo(workdir, "one")
}
