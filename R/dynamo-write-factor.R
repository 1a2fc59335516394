# The files of a study's risk factor, for the reference and for the scenarios.

dynamo_factor_files <- function(factor, risks, name) {
  owner <- dynamo_owner("Risk_Factors", factor$name)
  root <- paste0("riskfactor_", factor$kind)
  lines <- if (factor$kind == "continuous") dynamo_cutoff_lines(factor) else dynamo_class_lines(factor, risks)
  files <- list(
    dynamo_file(owner, "configuration", root, lines),
    dynamo_start_file(factor, name),
    dynamo_change_file(factor, name)
  )
  if (factor$kind == "compound") {
    files$durations <- dynamo_durations_file(factor, owner)
  }
  files
}

dynamo_cutoff_lines <- function(factor) {
  cutoffs <- as.numeric(factor$cutoffs)
  columns <- list(flexdex = seq_along(cutoffs), value = cutoffs)
  rows <- dynamo_rows("cutoff", columns)
  c(dynamo_values(referencevalue = factor$reference), dynamo_wrap("cutoffs", rows))
}

dynamo_class_lines <- function(factor, risks) {
  columns <- list(flexdex = seq_along(factor$levels), name = factor$levels)
  rows <- dynamo_rows("class", columns)
  special <- dynamo_values(
    referenceclass = dynamo_reference_class(factor, risks),
    durationclass = match(factor$duration_level, factor$levels)
  )
  c(dynamo_wrap("classes", rows), special)
}

# The first level whose relative risks are all 1. Only their ratios matter, so without one any level will do.
dynamo_reference_class <- function(factor, risks) {
  neutral <- rep(TRUE, length(factor$levels))
  for (risk in risks) {
    if (risk$from == factor$name) {
      no_effect <- risk$rr == 1 & risk$end == 1
      neutral <- neutral & apply(no_effect, 3, all)
    }
  }
  which.max(neutral)
}

dynamo_durations_file <- function(factor, owner) {
  shape <- dim(factor$durations)
  given <- 1:min(shape[3], dynamo_durations)
  shape[3] <- dynamo_durations
  durations <- array(0, shape)
  durations[, , given] <- factor$durations[, , given]
  dynamo_table_file(owner, "durations", "durationprevalence", list(percent = durations), "duration")
}

dynamo_start_file <- function(factor, name) {
  owner <- dynamo_owner("Risk_Factors", factor$name)
  if (factor$kind != "continuous") {
    fields <- list(percent = factor$prevalence)
    return(dynamo_table_file(owner, "levels", name, fields, "cat"))
  }
  fields <- list(mean = factor$mean, standarddeviation = factor$sd, skewness = factor$skewness)
  type <- if (any(factor$skewness != 0)) "Log normal" else "Normal"
  head <- dynamo_values(distributiontype = type)
  dynamo_table_file(owner, "distribution", name, fields, head = head)
}

dynamo_change_file <- function(factor, name) {
  owner <- dynamo_owner("Risk_Factors", factor$name)
  table <- if (factor$kind == "continuous") "drift" else "transitions"
  change <- factor[[table]]
  if (is.character(change)) {
    root <- paste0(dynamo_root(table), dynamo_rule_endings[[change]])
    trend <- if (table == "drift" && change == "net") dynamo_values(trend = factor$trend)
    folders <- c(owner, dynamo_format[[table]]$place)
    dynamo_file(folders, name, root, trend)
  } else if (table == "drift") {
    dynamo_table_file(owner, table, name, list(mean = change))
  } else {
    dynamo_table_file(owner, table, name, list(percent = change), c("from", "to"))
  }
}

# The `files` for what a scenario changes, and the names of the two that it uses. For the rest it names the reference's.
dynamo_scenario_files <- function(scenario, name, factor, reference_name) {
  own <- names(scenario$own)
  factor[own] <- scenario$own
  exposure <- list(files = list(), start = reference_name, change = reference_name)
  if (any(own %in% c("prevalence", "mean"))) {
    exposure$files$start <- dynamo_start_file(factor, name)
    exposure$start <- name
  }
  if (any(own %in% c("transitions", "drift"))) {
    exposure$files$change <- dynamo_change_file(factor, name)
    exposure$change <- name
  }
  exposure
}
