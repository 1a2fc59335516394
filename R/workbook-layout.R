# What a study's workbook holds. Each input is written as the arguments of its constructor, and is read by calling that
# constructor again. A table gets a sheet of its own, and its cell holds that sheet's name.
#
# A part is one of `list_sheets`, with a row for each input, or has one input, whose arguments are rows of the sheet
# Settings. inst/workbook.csv gives each part's columns, with their `form` (see cell_forms()) and their meaning.

# Raised when a workbook would mean something else to an earlier release.
workbook_format <- 1L

list_sheets <- c(
  risk_factors = "Risk factors",
  diseases = "Diseases",
  relative_risks = "Relative risks",
  trends = "Trends",
  scenarios = "Scenarios",
  changes = "Changes",
  costs = "Costs",
  utilities = "Utilities"
)

setting_parts <- c("model", "population", "valuation", "settings")

settings_header <- c("setting", "value", "meaning")

fixed_sheets <- c("About", "Settings", unname(list_sheets))

workbook_columns <- function() {
  file <- system.file("workbook.csv", package = "hiasim", mustWork = TRUE)
  columns <- utils::read.csv(file)
  same <- columns$argument == ""
  columns$argument[same] <- columns$column[same]
  columns
}

# The only functions that a workbook can have called, by part and `kind`. The first kind is the default.
workbook_makers <- function() {
  list(
    model = list(model = hia_model),
    population = list(population = hia_population),
    valuation = list(valuation = hia_valuation),
    settings = list(run = given_run_settings),
    risk_factors = list(categorical = hia_categorical, compound = hia_compound, continuous = hia_continuous),
    diseases = list(disease = hia_disease, event = hia_event),
    relative_risks = list(rr = hia_rr),
    trends = list(trend = hia_trend, migration = function(change) hia_migration(change)),
    scenarios = list(scenario = hia_scenario),
    costs = list(cost = hia_cost),
    utilities = list(utility = hia_utility)
  )
}

# The kind of an input, among those of its part.
input_kind <- function(x, part) {
  kinds <- names(workbook_makers()[[part]])
  own <- if (identical(x[["on"]], "migration")) "migration" else sub("^hia_", "", class(x)[1])
  if (own %in% kinds) own else kinds[1]
}

# The arguments of hia_run() that were given, checked.
given_run_settings <- function(years = NULL, method = NULL, n = NULL, seed = NULL, detail = NULL, follow_up = NULL,
                               precision = NULL) {
  if (!is.null(precision)) {
    check_precision(precision)
  }
  given <- list(
    years = if (!is.null(years)) check_number(years, 1, 200, whole = TRUE),
    method = if (!is.null(method)) check_choice(method, c("auto", "exact", "microsim")),
    n = if (!is.null(n)) check_number(n, 1, 1e7, whole = TRUE),
    seed = if (!is.null(seed)) resolve_seed(seed),
    detail = check_choice(detail, c("start_level", "combinations"), several = TRUE),
    follow_up = if (!is.null(follow_up)) check_flag(follow_up),
    precision = precision
  )
  Filter(length, given)
}

# The columns by which a table is recognised on its sheet. Labels stay text, whatever they look like.
table_label_columns <- c("sex", "group", "level", "from", "to", "first", "second", "scenario", "state")

table_key_columns <- c("age", "age_from", "age_to", "year", "duration", "exposure", "time", table_label_columns)

table_value_columns <- c(
  "size", "mortality", "disability", "births", "fertility", "entrants", "migrants", "prevalence", "probability", "mean",
  "sd", "skewness", "value", "weight", "drift", "incidence", "excess_mortality", "median_survival", "fatal_fraction",
  "cured_fraction", "remission", "disability_weight", "disability_years", "rr", "begin", "end", "alpha", "correlation",
  "change", "ratio", "rate", "share", "scale", "shift", "floor", "cap", "above", "below", "trend", "success", "cost",
  "utility"
)

# As plain_name() writes them, with their other names.
column_spellings <- function(columns) {
  synonyms <- unlist(column_synonyms[columns], use.names = FALSE)
  c(plain_name(columns), synonyms)
}

# What is left of a name when letter case and spacing do not count.
loose_name <- function(text) tolower(trim_space(text))
