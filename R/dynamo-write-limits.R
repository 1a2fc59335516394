# The limits of DYNAMO-HIA: a file must both open in its editor and run in its batch mode.
# Each dynamo_*_misfits() gives a phrase for every limit that is passed.

dynamo_limits <- list(
  levels = 50,
  compound_levels = 10,
  cutoffs = 9,
  birth_years = 30,
  seed = 2147483647
)

# The share by which rounding to whole persons may change the population's sizes, or its births.
dynamo_rounding_tolerance <- 0.01

dynamo_misfits <- function(study, model) {
  factors <- study$risk_factors
  diseases <- names(study$diseases)
  unlist(use.names = FALSE, list(
    dynamo_model_misfits(study, model),
    dynamo_population_misfits(study, model$grid),
    Map(dynamo_factor_misfits, factors, names(factors)),
    lapply(diseases, dynamo_disease_misfits, study),
    lapply(study$scenarios, dynamo_scenario_misfits, study$start_year),
    dynamo_name_misfits(study)
  ))
}

# The phrases whose condition holds, with the name of the `thing` that they are about.
dynamo_phrases <- function(holds, thing = NULL, name = NULL) {
  phrases <- names(holds)[holds]
  if (is.null(thing)) {
    return(phrases)
  }
  dynamo_of(phrases, paste(thing, quoted(name)))
}

# The `from` or the `to` of each relative risk.
dynamo_ends <- function(study, end) {
  vapply(study$relative_risks, `[[`, "", end)
}

dynamo_model_misfits <- function(study, model) {
  grid <- model$grid
  weights <- lapply(grid$diseases, `[[`, "disability_weight")
  disables <- any(unlist(weights) > 0) || "disability" %in% dynamo_ends(study, "to")
  migrates <- !is.null(grid$migration)
  factors <- length(grid$risk_factors)
  dynamo_phrases(c(
    "migration" = migrates,
    "trends in rates" = length(model$inputs$trends) > migrates,
    "an `initial` other than \"odds\"" = model$initial != "odds",
    "disability weights or odds ratios without the population's disability" = disables && is.null(grid$disability),
    "a model without a risk factor" = factors == 0,
    "several risk factors" = factors > 1,
    "a `seed` outside 0 to 2147483647" = study$seed < 0 || study$seed > dynamo_limits$seed
  ))
}

dynamo_population_misfits <- function(study, grid) {
  years <- study$births$year
  has_births <- length(years) > 0
  dynamo_phrases(c(
    "ages other than 0 to 95" = !all(grid$ages %in% dynamo_ages),
    "one sex only" = length(grid$sexes) < 2,
    "sizes that are far from whole numbers of persons" = dynamo_rounding(grid$size) > dynamo_rounding_tolerance,
    "births that are far from whole numbers" = dynamo_rounding(grid$births$births) > dynamo_rounding_tolerance,
    "births that begin after the starting year" = has_births && years[1] > study$start_year,
    "births in a population that lacks age 0" = has_births && grid$ages[1] > 0,
    "more than 30 years of births: lower `years` to 30" = length(years) > dynamo_limits$birth_years
  ))
}

# The share of `counts` that rounding moves.
dynamo_rounding <- function(counts) {
  counts <- as.numeric(counts)
  moved <- sum(abs(counts - round(counts)))
  if (moved == 0) 0 else moved / sum(counts)
}

dynamo_factor_misfits <- function(factor, name) {
  levels <- length(factor$levels)
  compound <- factor$kind == "compound"
  longer <- if (compound) factor$durations[, , -(1:dynamo_durations)]
  dynamo_phrases(thing = "risk factor", name = name, c(
    "one level only" = levels == 1,
    "more than 50 levels" = !compound && levels > dynamo_limits$levels,
    "more than 10 levels in a compound factor" = compound && levels > dynamo_limits$compound_levels,
    "more than 9 cut-offs" = length(factor$cutoffs) > dynamo_limits$cutoffs,
    "durations past 19 years" = any(longer > 0)
  ))
}

dynamo_disease_misfits <- function(name, study) {
  disease <- study$diseases[[name]]
  from <- dynamo_ends(study, "from")
  to <- dynamo_ends(study, "to")
  causes <- name %in% from
  follows <- name %in% to[from %in% names(study$diseases)]
  cured <- is_curable(disease)
  dynamo_phrases(thing = "disease", name = name, c(
    "remission" = any(disease$remission > 0),
    "a cured fraction with acutely fatal cases" = cured && any(disease$fatal_fraction > 0),
    "a cured fraction in a cluster of diseases" = cured && (causes || follows),
    "more than two layers of diseases" = causes && follows
  ))
}

dynamo_scenario_misfits <- function(scenario, start_year) {
  ages <- dynamo_target_ages(scenario)
  percent <- 100 * scenario$success
  dynamo_phrases(thing = "scenario", name = scenario$name, c(
    "target ages without a whole age from 0 to 95" = ages[1] > ages[2],
    "a `success` that is no whole percentage" = abs(percent - round(percent)) > 1e-9,
    "a net drift or `trend` other than the reference's" = identical(scenario$own$drift, "net"),
    "a later start" = any(scenario$start > start_year),
    "a start before the model's" = any(scenario$start < start_year),
    "a phase-in" = scenario$phase_in > 1,
    "an end" = !is.null(scenario$end),
    "a lag" = any(scenario$lag > 0),
    "a one-year scenario" = scenario$one_year
  ))
}

dynamo_target_ages <- function(scenario) {
  ages <- scenario$ages %||% c(0, Inf)
  oldest <- min(ages[2], dynamo_oldest)
  c(ceiling(ages[1]), floor(oldest))
}

dynamo_name_misfits <- function(study) {
  things <- c(names(study$risk_factors), names(study$diseases))
  levels <- unlist(lapply(study$risk_factors, `[[`, "levels"))
  shown <- enc2utf8(c(things, names(study$scenarios), levels))
  folders <- enc2utf8(c(study$simulation, things))
  texts <- union(folders, shown)
  found <- list(
    "a name that a folder cannot have:" = folders[!dynamo_suits_folder(folders)],
    "a name with a control character, or a space at either end:" =
      grep("[\\x01-\\x1f]|^\\h|\\h$", texts, perl = TRUE, value = TRUE),
    "a name with a comma:" = grep(",", shown, fixed = TRUE, value = TRUE),
    "a name used twice, letter case aside:" = things[duplicated(tolower(things))]
  )
  found <- found[lengths(found) > 0]
  paste(names(found), vapply(found, quoted, ""))
}

# Folders' names must work on Windows too, where most working directories live.
dynamo_suits_folder <- function(names) {
  forbidden <- grepl("[/\\\\:*?\"<>|]|^[.]|[.]$", names)
  reserved <- grepl("^(con|prn|aux|nul|com[1-9]|lpt[1-9])([.]|$)", names, ignore.case = TRUE)
  long <- nchar(names, "bytes") > 100
  !(forbidden | reserved | long)
}
