# A study (see dynamo_study()) as the files of a working directory.

dynamo_files <- function(study) {
  name <- study$simulation
  factor <- study$risk_factors[[1]]
  factor$name <- names(study$risk_factors)
  # Scenarios' names may be anything, so their files are numbered.
  numbered <- sprintf("%s_scenario_%d", name, seq_along(study$scenarios))
  exposures <- Map(dynamo_scenario_files, study$scenarios, numbered, list(factor), name)
  diseases <- Map(dynamo_disease_tables, study$diseases, names(study$diseases), name)
  rr_files <- sprintf("%s-%s", name, dynamo_ends(study, "from"))
  risks <- Map(dynamo_risk_file, study$relative_risks, rr_files, list(factor))
  configuration <- dynamo_configuration(study, exposures, rr_files)
  simulation <- dynamo_file(list("Simulations", name), "configuration", "simulation", configuration)
  scenarios <- lapply(exposures, `[[`, "files")
  c(
    dynamo_population_files(study),
    dynamo_factor_files(factor, study$relative_risks, name),
    unlist(c(diseases, scenarios), recursive = FALSE),
    risks,
    list(simulation)
  )
}

dynamo_population_files <- function(study) {
  owner <- dynamo_owner("Populations", study$simulation)
  list(
    dynamo_table_file(owner, "size", NULL, list(number = study$size)),
    dynamo_table_file(owner, "mortality", NULL, list(value = study$mortality)),
    dynamo_table_file(owner, "disability", NULL, list(percent = study$disability)),
    dynamo_births_file(study, owner)
  )
}

# DYNAMO-HIA reads this file without newborns too.
dynamo_births_file <- function(study, owner) {
  births <- study$births %||% list(year = study$start_year, births = 0)
  format <- dynamo_format$births
  head <- dynamo_values(sexratio = study$sex_ratio, startingYear = births$year[1])
  rows <- dynamo_rows(format$row, list(year = births$year, number = births$births))
  lines <- c(head, dynamo_wrap(format$rows, rows))
  dynamo_file(owner, format$place, format$root, lines)
}

dynamo_disease_tables <- function(disease, disease_name, name) {
  owner <- dynamo_owner("Diseases", disease_name)
  excess <- list(
    unit = disease$excess_mortality %||% disease$median_survival,
    acutelyfatal = disease$fatal_fraction,
    curedfraction = disease$cured_fraction
  )
  types <- dynamo_values(
    unittype = if (is.null(disease$excess_mortality)) "Median Survival" else "Rate",
    parametertype = if (is_curable(disease)) "Cured Fraction" else "Acutely Fatal"
  )
  list(
    dynamo_table_file(owner, "prevalence", name, list(percent = disease$prevalence)),
    dynamo_table_file(owner, "incidence", name, list(value = disease$incidence)),
    dynamo_table_file(owner, "excess", name, excess, head = types),
    dynamo_table_file(owner, "weights", name, list(percent = disease$disability_weight))
  )
}

dynamo_risk_file <- function(risk, name, factor) {
  from_factor <- risk$from == factor$name
  owner <- if (risk$to %in% outcome_names) {
    dynamo_owner("Risk_Factors", factor$name)
  } else {
    dynamo_owner("Diseases", risk$to)
  }
  fields <- if (from_factor && factor$kind == "compound") {
    list(begin = risk$rr, alfa = risk$alpha, end = risk$end)
  } else {
    list(value = risk$rr)
  }
  classes <- if (from_factor && factor$kind != "continuous") "cat"
  table <- dynamo_rr_table(from_factor, risk$to)
  dynamo_table_file(owner, table, name, fields, classes, kind = factor$kind)
}

dynamo_configuration <- function(study, exposures, rr_files) {
  name <- study$simulation
  settings <- dynamo_values(
    hasnewborns = if (is.null(study$births)) "false" else "true",
    startingYear = study$start_year,
    numberOfYears = study$years,
    simPopSize = study$n,
    minAge = study$ages[1],
    maxAge = study$ages[2],
    timeStep = 1,
    refScenarioName = "reference",
    randomSeed = study$seed,
    resultType = "aggregated",
    popFileName = name
  )
  scenarios <- Map(dynamo_scenario_row, study$scenarios, exposures)
  diseases <- list(uniquename = as.character(names(study$diseases)))
  diseases[dynamo_disease_files] <- name
  factor <- list(uniquename = names(study$risk_factors), transfilename = name, prevfilename = name)
  risks <- list(
    RRindex = seq_along(rr_files) - 1,
    isRRfrom = dynamo_ends(study, "from"),
    isRRto = dynamo_ends(study, "to"),
    isRRFile = rr_files
  )
  c(
    settings,
    dynamo_wrap("scenarios", unlist(scenarios)),
    dynamo_wrap("diseases", dynamo_rows("disease", diseases)),
    dynamo_wrap("riskfactors", dynamo_rows("riskfactor", factor)),
    dynamo_wrap("RRs", dynamo_rows("RR", risks))
  )
}

dynamo_scenario_row <- function(scenario, exposure) {
  ages <- dynamo_target_ages(scenario)
  sex <- if (is.null(scenario$sex)) dynamo_both_sexes else match(scenario$sex, dynamo_sexes) - 1
  columns <- list(
    uniquename = scenario$name,
    successRate = round(100 * scenario$success),
    targetMinAge = ages[1],
    targetMaxAge = ages[2],
    targetSex = sex,
    transfilename = exposure$change,
    prevfilename = exposure$start
  )
  dynamo_rows("scenario", columns)
}
