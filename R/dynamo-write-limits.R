# What DYNAMO-HIA's format cannot hold. Each dynamo_*_misfits() gives a phrase for every such feature that it finds.

dynamo_check_features <- function(model, scenarios, simulation) {
  grid <- model$grid
  misfits <- c(
    dynamo_model_misfits(model),
    unlist(Map(dynamo_factor_misfits, grid$risk_factors, names(grid$risk_factors))),
    unlist(lapply(names(grid$diseases), dynamo_disease_misfits, grid)),
    unlist(lapply(scenarios, dynamo_scenario_misfits, model)),
    dynamo_name_misfits(grid, scenarios, simulation)
  )
  if (length(misfits) > 0) {
    abort(
      "DYNAMO-HIA's format cannot hold:\n", paste0("* ", misfits, "\n", collapse = ""),
      "Nothing was written. Leave these out, or keep the model with saveRDS()."
    )
  }
  if (dynamo_has_uncertainty(list(model$inputs, scenarios))) {
    inform("DYNAMO-HIA's format has no place for uncertainty columns, so only the central values are written.")
  }
}

# The phrases whose condition holds, with the name of the `thing` that they are about.
dynamo_phrases <- function(holds, thing = NULL, name = NULL) {
  phrases <- names(holds)[holds]
  if (is.null(thing)) phrases else sprintf("%s (%s %s)", phrases, thing, quoted(name))
}

dynamo_model_misfits <- function(model) {
  grid <- model$grid
  weights <- unlist(lapply(grid$diseases, `[[`, "disability_weight"))
  disables <- any(weights > 0) || "disability" %in% vapply(grid$relative_risks, `[[`, "", "to")
  dynamo_phrases(c(
    "ages other than 0 to 95" = !identical(as.integer(grid$ages), dynamo_ages),
    "one sex only" = length(grid$sexes) < 2,
    "migration" = !is.null(grid$migration),
    "trends in rates" = length(grid$trends) > 0,
    "an `initial` other than \"odds\"" = model$initial != "odds",
    "disability weights or odds ratios without the population's disability" = disables && is.null(grid$disability),
    "a model without a risk factor" = length(grid$risk_factors) == 0,
    "several risk factors" = length(grid$risk_factors) > 1
  ))
}

dynamo_factor_misfits <- function(factor, name) {
  dynamo_phrases(thing = "risk factor", name = name, c(
    "more than 10 levels" = factor$kind != "continuous" && length(factor$levels) > dynamo_most_levels,
    "more than 10 cut-off classes" = length(factor$cutoffs) >= dynamo_most_levels,
    "durations past 19 years" = factor$kind == "compound" && any(factor$durations[, , -seq_len(dynamo_durations)] > 0)
  ))
}

dynamo_disease_misfits <- function(name, grid) {
  disease <- grid$diseases[[name]]
  from <- vapply(grid$relative_risks, `[[`, "", "from")
  to <- vapply(grid$relative_risks, `[[`, "", "to")
  causes <- name %in% from
  follows <- any(to == name & from %in% names(grid$diseases))
  cured <- any(disease$cured_fraction > 0)
  dynamo_phrases(thing = "disease", name = name, c(
    "remission" = any(disease$remission > 0),
    "a cured fraction with acutely fatal cases" = cured && any(disease$fatal_fraction > 0),
    "a cured fraction in a cluster of diseases" = cured && (causes || follows),
    "more than two layers of diseases" = causes && follows
  ))
}

dynamo_scenario_misfits <- function(scenario, model) {
  dynamo_phrases(thing = "scenario", name = scenario$name, c(
    "a change to a disease" = !all(names(scenario$changes) %in% names(model$grid$risk_factors)),
    "target ages above 95 only" = isTRUE(scenario$ages[1] > max(dynamo_ages)),
    "a later start" = any(scenario$start != model$start_year),
    "a phase-in" = scenario$phase_in > 1,
    "an end" = !is.null(scenario$end),
    "a lag" = any(scenario$lag > 0),
    "a one-year scenario" = scenario$one_year
  ))
}

# Folders' names must work on Windows too, where most working directories live.
dynamo_name_misfits <- function(grid, scenarios, simulation) {
  folders <- enc2utf8(c(simulation, names(grid$risk_factors), names(grid$diseases)))
  reserved <- "^(con|prn|aux|nul|com[1-9]|lpt[1-9])([.]|$)"
  unfit <- grepl("[/\\\\:*?\"<>|]|^[.]|[.]$", folders) | grepl(reserved, tolower(folders)) |
    nchar(folders, "bytes") > 100
  texts <- enc2utf8(c(folders, names(scenarios), unlist(lapply(grid$risk_factors, `[[`, "levels"))))
  changed <- grepl("[\\x01-\\x1f]|^\\h|\\h$", texts, perl = TRUE)
  twins <- folders[-1][duplicated(tolower(folders[-1]))]
  c(
    if (any(unfit)) paste("a name that a folder cannot have:", quoted(folders[unfit])),
    if (any(changed)) paste("a name with a control character, or a space at either end:", quoted(texts[changed])),
    if (length(twins)) paste("a name used twice, letter case aside:", quoted(twins))
  )
}

dynamo_has_uncertainty <- function(x) {
  if (is.data.frame(x)) return(any(grepl("(^|_)(lower|upper|se)$", names(x))))
  is.list(x) && any(vapply(x, dynamo_has_uncertainty, NA))
}
