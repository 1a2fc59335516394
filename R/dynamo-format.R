# DYNAMO-HIA's file format, as the reader and the writer both use it.

dynamo_oldest <- 95L
dynamo_ages <- 0:dynamo_oldest
dynamo_sexes <- c("male", "female")
dynamo_both_sexes <- 2
dynamo_durations <- 20L

dynamo_table_format <- function(place, root, row, rows = NULL) {
  list(place = place, root = root, row = row, rows = rows)
}

# For each kind of table: its folder (or, for a population, its file), root element, the element of one row and that
# around the rows. A second name is version 1's. A root that ends in "_" takes the kind of risk factor after it.
dynamo_format <- local({
  table <- dynamo_table_format
  overall <- c("overalldisability", "overalldalyweights")
  list(
    size = table("size", "populationsize", "size"),
    mortality = table("overallmortality", "overallmortality", "mortality"),
    disability = table(overall, overall, "weight"),
    births = table("newborns", "newborns", "amount", "amounts"),
    prevalence = table("Prevalences", "diseaseprevalences", "prevalence"),
    incidence = table("Incidences", "diseaseincidences", "incidence"),
    excess = table("Excess_Mortalities", "excessmortality", "mortality", "mortalities"),
    weights = table(c("Disability", "DALY_Weights"), "dalyweights", "weight"),
    levels = table("Prevalences", "riskfactorprevalences_categorical", "prevalence"),
    distribution = table("Prevalences", "riskfactorprevalences_continuous", "prevalence", "prevalences"),
    durations = table("DurationDistributions", "riskfactorprevalences_duration", "prevalence"),
    transitions = table("Transitions", "transitionmatrix", "transition"),
    drift = table("Transitions", "transitiondrift", "transition"),
    rr_factor = table("Relative_Risks_From_Risk_Factor", "relrisksfromriskfactor_", "relativerisk"),
    rr_disease = table("Relative_Risks_From_Diseases", "relrisksfromdisease", "relativerisk"),
    rr_death = table("Relative_Risks_For_Death", "relrisksfordeath_", "relriskfordeath"),
    rr_disability = table(
      c("Odds_Ratios_For_Disability", "Relative_Risks_For_Disability"), "relrisksfordisability_", "relriskfordisability"
    )
  )
})

dynamo_percent_fields <- c("percent", "acutelyfatal", "curedfraction")
dynamo_signed_fields <- c("mean", "skewness", "alfa")

# What follows the root element of transitions or drift in a file that only names a rule.
dynamo_rule_endings <- c(net = "_netto", zero = "_zero")

# The element of a configuration's <disease> that names each of its tables.
dynamo_disease_files <- c(
  prevalence = "prevfilename",
  incidence = "incfilename",
  excess = "excessmortfilename",
  weights = "dalyweightsfilename"
)

dynamo_root <- function(table, kind = NULL) {
  root <- dynamo_format[[table]]$root
  if (endsWith(root[1], "_")) paste0(root, kind) else root
}

# Which kind of table holds a relative risk.
dynamo_rr_table <- function(from_factor, to) {
  if (!from_factor) {
    "rr_disease"
  } else if (to %in% outcome_names) {
    paste0("rr_", to)
  } else {
    "rr_factor"
  }
}

# Where each of `rows` stands among all combinations of `keys`, a named list of values with the fastest first.
dynamo_position <- function(rows, keys) {
  position <- 0L
  for (key in rev(names(keys))) {
    values <- keys[[key]]
    offset <- match(rows[[key]], values) - 1L
    position <- position * length(values) + offset
  }
  position + 1L
}

# A repeated name gets "_" and its position counted from 0, as in DYNAMO-HIA's output.
dynamo_distinct <- function(names) {
  while (anyDuplicated(names)) {
    repeated <- which(duplicated(names))
    names[repeated] <- paste0(names[repeated], "_", repeated - 1)
  }
  names
}
