# What the writer knows of models and scenarios. Whatever else one of them uses is refused by name, so that a feature
# which is added to hiasim cannot be dropped here unnoticed.

# The fields that are written, checked against a limit, or have done their work once the grid is filled.
dynamo_known_fields <- list(
  hia_model = c("inputs", "grid", "start_year", "initial", "clusters", "parameters", "group"),
  inputs = c("population", "risk_factors", "diseases", "relative_risks", "trends"),
  hia_population = c("data", "births", "sex_ratio", "mortality", "older"),
  hia_disease = c("name", "data", "weights"),
  hia_categorical = c("name", "levels", "prevalence", "transitions"),
  hia_compound = c("name", "levels", "prevalence", "transitions", "duration_level", "durations"),
  hia_continuous = c("name", "distribution", "reference", "drift", "cutoffs", "trend"),
  hia_rr = c("from", "to", "data", "per", "mediation"),
  hia_scenario = c(
    "name", "changes", "success", "ages", "sex", "start", "phase_in", "end", "after", "lag", "one_year"
  )
)

dynamo_known_changes <- c("prevalence", "transitions", "distribution", "shift", "drift", "trend")

dynamo_known_rules <- c("net", "zero", "keep_prevalence")

# The columns besides age and sex, by the table's field or, for `data`, the class of its object.
dynamo_known_columns <- list(
  hia_population = c("size", "mortality", "disability"),
  mortality = c("mortality", "disability"),
  births = c("year", "births"),
  hia_disease = c(
    "prevalence", "incidence", "excess_mortality", "median_survival", "fatal_fraction", "cured_fraction", "remission",
    "disability_weight"
  ),
  hia_rr = c("level", "rr", "begin", "end", "alpha"),
  prevalence = c("level", "prevalence"),
  transitions = c("from", "to", "probability"),
  durations = c("duration", "prevalence"),
  distribution = c("mean", "sd", "skewness"),
  drift = "drift",
  shift = "shift"
)

dynamo_uncertainty_pattern <- "(^|_)(lower|upper|se)$"

# An object of each class with every option at its default. Any other field is in use if it differs from theirs.
dynamo_plain_objects <- function() {
  people <- data.frame(
    age = dynamo_ages,
    sex = rep(dynamo_sexes, each = length(dynamo_ages)),
    size = 1000,
    mortality = 1e-4 * exp(dynamo_ages / 12)
  )
  population <- hia_population(people)
  model <- hia_model(population, threads = 1)
  disease <- data.frame(prevalence = 0, incidence = 0, excess_mortality = 0)
  shares <- data.frame(level = c("a", "b"), prevalence = 0.5)
  durations <- data.frame(duration = 0:1, prevalence = 0.5)
  distribution <- data.frame(mean = 0, sd = 1)
  list(
    hia_model = model,
    inputs = model$inputs,
    hia_population = population,
    hia_disease = hia_disease("x", disease),
    hia_categorical = hia_categorical("x", shares),
    hia_compound = hia_compound("x", shares, "b", durations),
    hia_continuous = hia_continuous("x", distribution, reference = 0),
    hia_rr = hia_rr("x", "y", data.frame(rr = 1)),
    hia_scenario = hia_scenario("x")
  )
}

# A phrase for everything in use that the writer does not know.
dynamo_unknown <- function(model, scenarios) {
  plain <- dynamo_plain_objects()
  inputs <- model$inputs
  found <- c(
    dynamo_unknown_in(model, "the model", plain),
    dynamo_unknown_in(inputs, "the model", plain, kind = "inputs"),
    dynamo_unknown_in(inputs$population, "the population", plain)
  )
  for (input in c(inputs$risk_factors, inputs$diseases, inputs$relative_risks)) {
    found <- c(found, dynamo_unknown_in(input, dynamo_owner_words(input), plain))
  }
  factors <- vapply(inputs$risk_factors, `[[`, "", "name")
  for (scenario in scenarios) {
    owner <- paste("scenario", quoted(scenario$name))
    fields <- dynamo_unknown_in(scenario, owner, plain)
    changes <- dynamo_unknown_changes(scenario$changes, factors)
    found <- c(found, fields, dynamo_of(changes, owner))
  }
  unique(found)
}

dynamo_owner_words <- function(input) {
  if (inherits(input, "hia_rr")) {
    return(paste("relative risk from", quoted(input$from), "to", quoted(input$to)))
  }
  kind <- if (inherits(input, "hia_disease")) "disease" else "risk factor"
  paste(kind, quoted(input$name))
}

dynamo_of <- function(phrases, owner) {
  sprintf("%s (%s)", phrases, owner)
}

dynamo_unknown_in <- function(x, owner, plain, kind = class(x)[1]) {
  known <- dynamo_known_fields[[kind]]
  if (is.null(known)) {
    return(dynamo_of(paste("an object of class", kind), owner))
  }
  found <- character()
  for (field in names(x)) {
    value <- x[[field]]
    if (field %in% known) {
      table <- if (field == "data") kind else field
      found <- c(found, dynamo_unknown_form(value, table))
    } else if (length(value) > 0 && !identical(value, plain[[kind]][[field]])) {
      found <- c(found, sprintf("`%s`", field))
    }
  }
  dynamo_of(found, owner)
}

# The unknown columns of a table, or the unknown rule that stands in its place.
dynamo_unknown_form <- function(value, table) {
  if (is.data.frame(value)) {
    known <- c("age", "age_to", "sex", dynamo_known_columns[[table]])
    others <- setdiff(names(value), known)
    unknown <- grep(dynamo_uncertainty_pattern, others, invert = TRUE, value = TRUE)
    sprintf("the column `%s`", unknown)
  } else if (is.list(value) && table %in% names(dynamo_known_columns)) {
    sprintf("`%s` as several tables", table)
  } else if (table %in% c("transitions", "drift")) {
    sprintf("%s = \"%s\"", table, setdiff(value, dynamo_known_rules))
  }
}

dynamo_unknown_changes <- function(changes, factors) {
  found <- character()
  for (target in names(changes)) {
    change <- changes[[target]]
    known <- if (target %in% factors) dynamo_known_changes
    for (kind in names(change)) {
      if (kind %in% known) {
        phrases <- dynamo_unknown_form(change[[kind]], kind)
      } else {
        thing <- if (target %in% factors) "a change" else "a change to a disease or to death"
        phrases <- sprintf("%s by `%s`, in %s", thing, kind, quoted(target))
      }
      found <- c(found, phrases)
    }
  }
  found
}
