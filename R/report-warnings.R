# What the analysis warned of, and what it takes for granted.

# The `warnings` and `notes` of all the study's parts, and `more`, which is named by class as keeping_warnings() does.
study_warnings <- function(study, more) {
  result <- study$result
  model <- result$model
  tables <- list(model$inputs, result$scenarios, study$economics$valuation)
  said <- c(
    model[["warned"]],
    population_warnings(model$inputs[["population"]]),
    warned_within(tables),
    result[["warned"]],
    study$uncertainty[["warned"]],
    if (study$from_release_1) unique(study$uncertainty$failures$reason),
    more
  )
  said <- said[!is_repeated(said)]
  is_note <- seq_along(said) %in% which(names(said) == "hiasim_message")
  list(
    warnings = unname(said[!is_note]),
    notes = unname(said[is_note])
  )
}

# Those that hia_population() gave, before there was a model to keep them.
population_warnings <- function(population) {
  if (is.null(population)) {
    return(NULL)
  }
  checked <- suppressWarnings(suppressMessages(
    keeping_warnings(list(each_population(population, check_population)))
  ))
  checked[["warned"]]
}

# What the tables within a nested list have kept.
warned_within <- function(x) {
  if (is.data.frame(x)) {
    return(attr(x, "warned"))
  }
  parts <- Filter(is.list, unclass(x))
  unlist(lapply(unname(parts), warned_within))
}

# A reader of files repeats a table's warning with its place added.
is_repeated <- function(said) {
  within_earlier <- function(i) {
    earlier <- said[seq_len(i - 1)]
    any(grepl(said[i], earlier, fixed = TRUE))
  }
  vapply(seq_along(said), within_earlier, NA)
}

assumptions_section <- function(study, account, said) {
  assumptions <- c(account$assumptions, study_assumptions(study))
  listed_warnings <- html_list(said$warnings)
  list(
    tag("h3", id = "warnings", "Warnings"),
    html_paragraph(record_sentence(study, said)),
    if (!is.null(listed_warnings)) tag("div", class = "warnings", listed_warnings),
    html_part("Notes", html_list(said$notes)),
    html_part("Assumptions", html_list(assumptions))
  )
}

record_sentence <- function(study, said) {
  if (study$from_release_1) {
    lost <- if (is.null(study$result)) "no model, policies or warnings with its draws" else "no warnings"
    sprintf("This analysis was saved by hiasim 0.1.0, which kept %s. Run it again for a full report.", lost)
  } else if (length(said$warnings) == 0) {
    "Estimating and running the model gave no warning."
  }
}

study_assumptions <- function(study) {
  valuation <- study$economics$valuation
  horizon <- if (study$horizon == "lifetime") {
    "The gains leave out those who are born or migrate after the start."
  } else if (!identical(study$result$years, Inf)) {
    "Gains and losses after the last year are left out, including the later years of those whose death was averted."
  }
  of_policies <- c(
    "A policy has only the effects stated for it. Whether it can achieve those was not assessed.",
    horizon
  )
  c(
    if (length(study$scenarios) > 0) of_policies,
    if (!is.null(valuation)) valuation_assumptions(valuation)
  )
}

combining_sentences <- c(
  add = "Losses of quality of life add up, as shares of the quality without them.",
  subtract = "Losses of quality of life are subtracted one by one.",
  multiply = "Qualities of life multiply."
)

valuation_assumptions <- function(valuation) {
  has_utilities <- length(valuation$utilities) > 0
  c(
    "Only the costs that are listed count, in constant prices.",
    "Costs, and the health that is set against them, are discounted. No other figure is.",
    if (has_utilities) combining_sentences[[valuation$combine]],
    if (weighs_by_disability(valuation)) {
      "A year counts for less by the model's disability, where no utility is given for its cause."
    }
  )
}
