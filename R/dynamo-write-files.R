# A model's grid as the files of a working directory. A file is list(path, lines); see dynamo_destination().

dynamo_files <- function(model, scenarios, changes, settings) {
  grid <- model$grid
  name <- settings$simulation
  factor <- c(grid$risk_factors[[1]], list(name = names(grid$risk_factors)))
  # Scenarios' names may be anything, so their files are numbered. What one leaves unchanged is the reference's file.
  numbered <- sprintf("%s_scenario_%d", name, seq_along(changes))
  exposures <- Map(dynamo_changed_exposure, changes, numbered, list(factor), name)
  rr_files <- vapply(grid$relative_risks, function(risk) paste0(name, "-", risk$from), "")
  configuration <- dynamo_configuration(model, scenarios, lapply(exposures, `[[`, "names"), rr_files, settings)
  c(
    dynamo_population_files(grid, name),
    unlist(Map(dynamo_disease_tables, grid$diseases, names(grid$diseases), name), recursive = FALSE),
    dynamo_factor_files(factor, grid$relative_risks),
    list(dynamo_start_file(factor, name), dynamo_change_file(factor, name)),
    unlist(lapply(exposures, `[[`, "files"), recursive = FALSE),
    Map(dynamo_risk_file, grid$relative_risks, rr_files, list(factor)),
    list(dynamo_file(list("Simulations", name), "configuration", "simulation", configuration))
  )
}

dynamo_file <- function(folders, name, root, lines) {
  path <- c(folders, list(paste0(name, ".xml")))
  list(path = path, lines = c("<?xml version=\"1.0\" encoding=\"UTF-8\"?>", dynamo_wrap(root, lines)))
}

dynamo_wrap <- function(element, lines) {
  if (is.null(element)) lines else c(paste0("<", element, ">"), sprintf("  %s", lines), paste0("</", element, ">"))
}

# One element for each value of each argument, named after it.
dynamo_elements <- function(values) {
  as_text <- function(x) {
    if (is.numeric(x)) return(sprintf(if (all(x == round(x))) "%.0f" else "%.15g", as.numeric(x)))
    x <- gsub("&", "&amp;", enc2utf8(x), fixed = TRUE)
    gsub(">", "&gt;", gsub("<", "&lt;", x, fixed = TRUE), fixed = TRUE)
  }
  Map(function(name, x) sprintf("<%s>%s</%s>", name, as_text(x), name), names(values), values, USE.NAMES = FALSE)
}

dynamo_values <- function(...) unlist(dynamo_elements(list(...)))

# One line for each row of the columns.
dynamo_rows <- function(row, columns) sprintf("<%s>%s</%s>", row, do.call(paste0, dynamo_elements(columns)), row)

# `fields` are arrays by age, sex and the keys named in `classes`. `head` are the lines above the rows.
dynamo_table_file <- function(owner, table, name, fields, classes = NULL, head = NULL, kind = NULL) {
  format <- dynamo_format[[table]]
  codes <- stats::setNames(lapply(dim(fields[[1]])[-(1:2)], seq_len), classes)
  keys <- expand.grid(c(list(age = dynamo_ages, sex = 0:1), codes))
  rows <- do.call(order, unname(keys))
  scale <- ifelse(names(fields) %in% dynamo_percent_fields, 100, 1)
  columns <- c(keys[rows, ], Map(function(x, scale) scale * as.vector(x)[rows], fields, scale))
  lines <- c(head, dynamo_wrap(format$rows, dynamo_rows(format$row, columns)))
  root <- dynamo_root(table, kind)[1]
  if (is.null(name)) return(dynamo_file(owner, format$place, root, lines))
  dynamo_file(c(owner, list(format$place)), name, root, lines)
}

dynamo_owner <- function(folder, name) list("Reference_Data", folder, name)

dynamo_population_files <- function(grid, name) {
  owner <- dynamo_owner("Populations", name)
  births <- grid$births %||% data.frame(year = 2000, births = 0)
  format <- dynamo_format$births
  newborns <- c(
    dynamo_values(sexratio = grid$sex_ratio, startingYear = min(births$year)),
    dynamo_wrap(format$rows, dynamo_rows(format$row, list(year = births$year, number = births$births)))
  )
  list(
    dynamo_table_file(owner, "size", NULL, list(number = grid$size)),
    dynamo_table_file(owner, "mortality", NULL, list(value = grid$mortality)),
    dynamo_table_file(owner, "disability", NULL, list(percent = grid$disability %||% (0 * grid$size))),
    dynamo_file(owner, format$place, format$root, newborns)
  )
}

dynamo_disease_tables <- function(disease, disease_name, name) {
  owner <- dynamo_owner("Diseases", disease_name)
  excess <- list(
    unit = disease$excess_mortality %||% disease$median_survival,
    acutelyfatal = disease$fatal_fraction, curedfraction = disease$cured_fraction
  )
  types <- dynamo_values(
    unittype = if (is.null(disease$excess_mortality)) "Median Survival" else "Rate",
    parametertype = if (any(disease$cured_fraction > 0)) "Cured Fraction" else "Acutely Fatal"
  )
  list(
    dynamo_table_file(owner, "prevalence", name, list(percent = disease$prevalence)),
    dynamo_table_file(owner, "incidence", name, list(value = disease$incidence)),
    dynamo_table_file(owner, "excess", name, excess, head = types),
    dynamo_table_file(owner, "weights", name, list(percent = disease$disability_weight))
  )
}

dynamo_factor_files <- function(factor, risks) {
  owner <- dynamo_owner("Risk_Factors", factor$name)
  configuration <- function(...) dynamo_file(owner, "configuration", paste0("riskfactor_", factor$kind), c(...))
  if (factor$kind == "continuous") {
    cutoffs <- dynamo_rows("cutoff", list(flexdex = seq_along(factor$cutoffs), value = as.numeric(factor$cutoffs)))
    return(list(configuration(dynamo_values(referencevalue = factor$reference), dynamo_wrap("cutoffs", cutoffs))))
  }
  classes <- c(
    dynamo_wrap("classes", dynamo_rows("class", list(flexdex = seq_along(factor$levels), name = factor$levels))),
    dynamo_values(referenceclass = dynamo_reference_class(factor, risks))
  )
  if (factor$kind == "categorical") return(list(configuration(classes)))
  durations <- array(0, c(dim(factor$durations)[1:2], dynamo_durations))
  given <- seq_len(min(dim(factor$durations)[3], dynamo_durations))
  durations[, , given] <- factor$durations[, , given]
  list(
    configuration(classes, dynamo_values(durationclass = match(factor$duration_level, factor$levels))),
    dynamo_table_file(owner, "durations", "durationprevalence", list(percent = durations), "duration")
  )
}

# The first level whose relative risks are all 1. Only their ratios matter, so without one any level will do.
dynamo_reference_class <- function(factor, risks) {
  neutral <- rep(TRUE, length(factor$levels))
  for (risk in risks) {
    if (risk$from == factor$name) neutral <- neutral & apply(risk$rr == 1 & risk$end == 1, 3, all)
  }
  which.max(neutral)
}

dynamo_start_file <- function(factor, name) {
  owner <- dynamo_owner("Risk_Factors", factor$name)
  if (factor$kind != "continuous") {
    return(dynamo_table_file(owner, "levels", name, list(percent = factor$prevalence), "cat"))
  }
  fields <- list(mean = factor$mean, standarddeviation = factor$sd, skewness = factor$skewness)
  type <- dynamo_values(distributiontype = if (any(factor$skewness != 0)) "Log normal" else "Normal")
  dynamo_table_file(owner, "distribution", name, fields, head = type)
}

dynamo_change_file <- function(factor, name) {
  owner <- dynamo_owner("Risk_Factors", factor$name)
  table <- if (factor$kind == "continuous") "drift" else "transitions"
  change <- factor[[table]]
  if (is.character(change)) {
    root <- paste0(dynamo_root(table), if (change == "net") "_netto" else "_zero")
    trend <- if (table == "drift" && change == "net") dynamo_values(trend = factor$trend)
    return(dynamo_file(c(owner, dynamo_format[[table]]$place), name, root, trend))
  }
  if (table == "drift") return(dynamo_table_file(owner, table, name, list(mean = change)))
  dynamo_table_file(owner, table, name, list(percent = change), c("from", "to"))
}

# The files for what a scenario changes, and the names of the prevalence and transition file that it uses.
dynamo_changed_exposure <- function(changes, name, factor, reference_name) {
  change <- changes[[factor$name]]
  factor[names(change)] <- change
  if (!is.null(change$shift)) factor$mean <- factor$mean + change$shift
  own <- c(
    any(c("prevalence", "mean", "shift") %in% names(change)), any(c("transitions", "drift", "trend") %in% names(change))
  )
  files <- lapply(c(dynamo_start_file, dynamo_change_file)[own], function(make) make(factor, name))
  list(files = files, names = ifelse(own, name, reference_name))
}

dynamo_risk_file <- function(risk, name, factor) {
  from_factor <- risk$from == factor$name
  table <- dynamo_rr_table(from_factor, risk$to)
  on_disease <- table %in% c("rr_factor", "rr_disease")
  owner <- if (on_disease) dynamo_owner("Diseases", risk$to) else dynamo_owner("Risk_Factors", factor$name)
  decays <- from_factor && factor$kind == "compound"
  fields <- if (decays) list(begin = risk$rr, alfa = risk$alpha, end = risk$end) else list(value = risk$rr)
  dynamo_table_file(owner, table, name, fields, if (length(dim(risk$rr)) == 3) "cat", kind = factor$kind)
}

dynamo_configuration <- function(model, scenarios, exposures, rr_files, settings) {
  grid <- model$grid
  name <- settings$simulation
  diseases <- c(list(as.character(names(grid$diseases))), rep(list(name), length(dynamo_disease_files)))
  ends <- function(end) vapply(grid$relative_risks, `[[`, "", end)
  risks <- list(RRindex = seq_along(rr_files) - 1, isRRfrom = ends("from"), isRRto = ends("to"), isRRFile = rr_files)
  factor <- list(uniquename = names(grid$risk_factors), transfilename = name, prevfilename = name)
  disease_rows <- dynamo_rows("disease", stats::setNames(diseases, c("uniquename", dynamo_disease_files)))
  c(
    dynamo_values(
      hasnewborns = tolower(!is.null(grid$births)), startingYear = model$start_year, numberOfYears = settings$years,
      simPopSize = settings$n, minAge = 0, maxAge = 95, timeStep = 1, refScenarioName = "reference",
      randomSeed = settings$seed, resultType = "aggregated", popFileName = name
    ),
    dynamo_wrap("scenarios", unlist(Map(dynamo_scenario_row, scenarios, exposures))),
    dynamo_wrap("diseases", disease_rows[seq_along(grid$diseases)]),
    dynamo_wrap("riskfactors", dynamo_rows("riskfactor", factor)),
    dynamo_wrap("RRs", dynamo_rows("RR", risks))
  )
}

dynamo_scenario_row <- function(scenario, files) {
  ages <- pmin(scenario$ages %||% range(dynamo_ages), max(dynamo_ages))
  dynamo_rows("scenario", list(
    uniquename = scenario$name, successRate = 100 * scenario$success,
    targetMinAge = ceiling(ages[1]), targetMaxAge = floor(ages[2]),
    targetSex = if (length(scenario$sex) == 1) match(scenario$sex, dynamo_sexes) - 1 else 2,
    transfilename = files[2], prevfilename = files[1]
  ))
}
