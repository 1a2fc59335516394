# The scenarios of a DYNAMO-HIA simulation.

# The `scenarios`, and their `labels` in the files. Those may repeat or be "reference", which a name in R cannot.
dynamo_scenarios <- function(doc, factor) {
  entries <- dynamo_parts(doc, "scenarios/scenario")
  labels <- vapply(entries, dynamo_string, "", "uniquename")
  names <- dynamo_distinct(c("reference", labels))[-1]
  scenarios <- Map(dynamo_scenario, entries, names, list(factor))
  list(scenarios = scenarios, labels = labels)
}

dynamo_scenario <- function(entry, name, factor) {
  if (is.null(factor)) {
    dynamo_abort(entry, "a scenario needs a <riskfactor> to change. Add one, or remove this.")
  }
  start <- dynamo_own_file(entry, "prevfilename", factor$start, dynamo_start, factor)
  change <- dynamo_own_file(entry, "transfilename", factor$change, dynamo_change, factor)
  differences <- dynamo_differences(start, change, factor)
  changes <- list()
  if (length(differences) > 0) {
    changes[[factor$name]] <- differences
  }
  arguments <- c(list(name = name, changes = changes), dynamo_target(entry))
  docs <- list(entry, start$doc, change$doc)
  dynamo_blaming(docs[lengths(docs) > 0], do.call(hia_scenario, arguments))
}

# The file that `element` names, as `read` gives it; NULL if the name means "as the reference".
dynamo_own_file <- function(entry, element, reference, read, factor) {
  name <- dynamo_string(entry, element)
  stems <- sub("[.]xml$", "", dynamo_key(c(name, reference$name)))
  as_reference <- dynamo_key(name) == "none" || stems[1] == stems[2]
  if (!as_reference) {
    read(name, factor)
  }
}

# A file with the reference's contents is no change. The exception is a scenario's own file of net transitions, which
# are estimated from the scenario's prevalence.
dynamo_differences <- function(start, change, factor) {
  own <- c(start$values, change$values)
  reference <- c(factor$start$values, factor$change$values)
  same <- vapply(names(own), function(name) identical(own[[name]], reference[[name]]), NA)
  differences <- own[!same]
  if (identical(own$transitions, "net") && !is.null(differences$prevalence)) {
    differences$transitions <- "keep_prevalence"
  }
  if (identical(own$drift, "net")) {
    dynamo_warn(
      change$doc, "a scenario has a net drift of its own, which DYNAMO-HIA refuses. It was read as the net drift of ",
      "the reference's distribution, plus this file's <trend>."
    )
  }
  differences
}

dynamo_target <- function(entry) {
  youngest <- dynamo_number(entry, "targetMinAge", 0, dynamo_oldest, whole = TRUE, default = 0)
  oldest <- dynamo_number(entry, "targetMaxAge", youngest, dynamo_oldest, whole = TRUE, default = dynamo_oldest)
  sex <- dynamo_number(entry, "targetSex", 0, dynamo_both_sexes, whole = TRUE, default = dynamo_both_sexes)
  list(
    success = dynamo_number(entry, "successRate", 0, 100) / 100,
    ages = c(youngest, oldest),
    sex = if (sex != dynamo_both_sexes) dynamo_sexes[sex + 1]
  )
}
