# What a report says of PopMod.

#' @export
report_scope.popmod_result <- function(result) calendar_scope(result)

#' @export
report_account.popmod_result <- function(result, study) {
  model <- result$model
  steps <- if (result$solver != "exact") paste(",", result$steps, "steps a year")
  list(
    policies = lapply(result$scenarios, popmod_policy_fields, model),
    expectancy = unless_refused(expectancy_part(result), "The table of life expectancy"),
    reference = reference_part(study$scope),
    inputs = list(
      html_paragraph(population_sentence(model)),
      tables_part(model$inputs, "The model's tables")
    ),
    assumptions = popmod_assumptions(model),
    method = c(
      "The projection uses PopMod, the population model of WHO-CHOICE (Lauer and others 2003).",
      "It follows each age and sex year by year, as people fall ill with one disease or two, recover and die.",
      "Nothing is simulated, so no result depends on chance."
    ),
    sources = "popmod",
    settings = list(
      Engine = paste0("PopMod, solver ", in_quotes(result$solver), steps),
      Seed = "none is needed: PopMod draws no random numbers"
    )
  )
}

popmod_policy_fields <- function(scenario, model) {
  changes <- vapply(popmod_changes(scenario), popmod_change_sentence, "")
  coverage <- span_words(scenario$coverage$coverage, percent_words)
  varying <- paste0(table_ages_words(scenario$coverage), variation_words(scenario$coverage))
  sexes <- if (length(scenario$sex) == 1) paste0(scenario$sex, "s") else "people"
  ages <- if (!identical(scenario$ages, c(0, Inf))) {
    paste(" while they are aged", band_label(scenario$ages[1], scenario$ages[2]))
  }
  ending <- if (is.null(scenario$end)) "has no end" else paste("ends after", scenario$end)
  fields <- list(
    What = if (length(changes) > 0) paste(changes, collapse = " ") else "It changes none of the model's rates.",
    Who = paste0("It reaches ", coverage, " of ", sexes, ages, varying, "."),
    When = paste0("It starts in ", scenario$start %||% model$start_year, ", and ", ending, ".")
  )
  html_fields(fields)
}

popmod_change_sentence <- function(change) {
  quantity <- chartr("_", " ", sub("_with(out)?$", "", change$quantity))
  among <- regmatches(change$quantity, regexpr("with(out)?$", change$quantity))
  subject <- if (change$target == "background") {
    paste(quantity, "from other causes")
  } else if (quantity == "mortality") {
    "mortality from all causes"
  } else {
    paste("the", quantity, "of", change$target)
  }
  whom <- paste(" among those", among, "the other disease", recycle0 = TRUE)
  paste0("It multiplies ", subject, whom, " by ", amount_words(change$table), ".")
}

popmod_assumptions <- function(model) {
  inputs <- model$inputs
  dependent <- length(inputs$ratios) > 0
  pair <- c(
    if (is.null(inputs$overlap)) "At the start, the two diseases are unrelated.",
    if (dependent) paste0("These depend on having the other disease: ", popmod_ratio_words(inputs$ratios), "."),
    if (!dependent) "Having one disease does not change the rates of the other.",
    "Those with both diseases have the sum of the two case fatalities."
  )
  c(
    paste(newcomers_sentence(inputs$population), "Nobody migrates."),
    paste0("Without a policy, the rates at each age stay those of ", model$start_year, "."),
    paste(oldest_age_sentences(model), collapse = " "),
    if (length(model$diseases) == 2) pair,
    "A policy that reaches part of the people changes everyone's rates by that part of its effect."
  )
}
