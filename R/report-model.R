# What a report says of the main model.

#' @export
report_scope.hia_result <- function(result) calendar_scope(result)

#' @export
report_account.hia_result <- function(result, study) {
  model <- result$model
  exposure <- exposure_by_year(result)
  has_diseases <- length(model$grid$diseases) > 0
  list(
    policies = lapply(result$scenarios, policy_fields, model, exposure),
    exposure = exposure_figure(exposure),
    expectancy = unless_refused(expectancy_part(result), "The table of life expectancy"),
    reference = reference_part(study$scope),
    inputs = model_inputs_parts(model),
    assumptions = c(
      population_assumptions(model),
      group_assumptions(model),
      risk_assumptions(model),
      rate_assumptions(model)
    ),
    method = main_method(result),
    sources = c("dynamo", if (has_diseases) c("dismod", "consistency")),
    settings = engine_settings(result)
  )
}

engine_settings <- function(result) {
  seed <- seed_text(result$seed)
  if (result$method == "exact") {
    return(list(Engine = "exact", Seed = paste(seed, "(no result of the exact engine depends on it)")))
  }
  list(
    Engine = "microsimulation",
    `Simulated persons` = persons_words(result),
    Seed = seed
  )
}

persons_words <- function(result) {
  extremes <- unique(range(cohort_persons(result)))
  persons <- paste(vapply(extremes, format_count, ""), collapse = " to ")
  precision <- result[["precision"]]
  chosen <- if (!is.null(precision)) paste(", chosen for a precision of", format(precision, scientific = FALSE))
  paste0(persons, " of each age and sex", chosen)
}

policy_terms <- c(
  Changes = "What",
  Moves = "In effect",
  Reaches = "Who",
  When = "When",
  Lasts = "Afterwards",
  Lag = "Delay"
)

policy_fields <- function(scenario, model, exposure) {
  # The run has given these warnings already.
  fields <- as.list(suppressWarnings(format(scenario, model), "hiasim_warning"))
  names(fields) <- policy_terms[names(fields)]
  outcome <- exposure_sentences(exposure, scenario)
  if (!is.null(outcome)) {
    fields$Result <- paste(outcome, collapse = " ")
  }
  html_fields(fields)
}

model_inputs_parts <- function(model) {
  groups <- if (is_grouped(model)) {
    sprintf("Its groups are %s.", names_in_quotes(names(model$groups), most = 12))
  }
  has_diseases <- length(model$grid$diseases) > 0
  list(
    html_paragraph(population_sentence(model), groups),
    diagram_figure(model),
    diseases_table(model),
    tables_part(model$inputs, "The model's tables"),
    unless_refused(check_part(model), "The check of the disease figures"),
    if (has_diseases) unless_refused(start_part(model), "The check of the starting population")
  )
}

newcomers_sentence <- function(population) {
  if (!is.null(population[["births"]]) || !is.null(population[["fertility"]])) {
    "Children are born in each year, as many under every policy."
  } else if (!is.null(population[["entrants"]])) {
    "People join at the youngest age in each year, as many under every policy."
  } else {
    "Nobody is born or joins at the youngest age, so the population ages."
  }
}

oldest_age_sentences <- function(model) {
  gompertz <- identical(model$inputs$population[["older"]], "gompertz")
  but <- if (gompertz) ", but mortality goes on rising" else ""
  c(
    sprintf("A table's figures for its oldest age hold for everyone older%s.", but),
    sprintf("Nobody lives beyond age %d.", final_age(model$grid))
  )
}

population_assumptions <- function(model) {
  trends <- vapply(model$inputs$trends, `[[`, "", "on")
  migration <- if ("migration" %in% trends) {
    "Migrants have the risk factors and diseases of residents of their age and sex."
  } else {
    "Nobody migrates."
  }
  birthdays <- if (spreads_birthdays(model)) "spread over the year" else "on 1 January"
  c(
    paste(newcomers_sentence(model$inputs$population), migration),
    paste(oldest_age_sentences(model), collapse = " "),
    sprintf("Time moves in whole years, and birthdays are %s.", birthdays)
  )
}

group_assumptions <- function(model) {
  if (!is_grouped(model)) {
    return(NULL)
  }
  is_national <- function(disease) !has_groups(disease$data)
  national <- Filter(is_national, model$inputs$diseases)
  c(
    "People stay in their group for life.",
    if (length(national) > 0) {
      "A disease's national figures are shared out over the groups as their risk factors and relative risks imply."
    },
    "Any other table that is not by group holds for every group."
  )
}

risk_assumptions <- function(model) {
  inputs <- model$inputs
  factors <- length(inputs$risk_factors)
  causal <- c(
    "The relative risks are causal: changing a risk factor changes the risk by that much. Several multiply.",
    "A risk changes in the year in which its cause does, unless a policy states a delay."
  )
  c(
    if (length(inputs$relative_risks) > 0) causal,
    vapply(inputs$risk_factors, factor_sentences, "", model),
    if (factors > 1) correlation_sentence(inputs$correlation),
    if (factors > 0) "Falling ill does not change anyone's risk factors.",
    if (length(inputs$diseases) > 0) initial_sentences[[model$initial]]
  )
}

correlation_sentence <- function(correlation) {
  if (is.null(correlation)) {
    return("Risk factors are unrelated to each other, at each age and sex.")
  }
  pairs <- correlation_words(correlation)
  sprintf("Risk factors are correlated at the start, and then change independently: %s.", pairs)
}

factor_sentences <- function(factor, model) {
  rule <- factor[["transitions"]] %||% factor[["drift"]]
  course <- if (is.data.frame(rule)) {
    "changes from year to year as its table says"
  } else if (rule == "zero") {
    "stays as it is for life"
  } else {
    "changes as people age, so that each age keeps about the pattern that it has today"
  }
  yearly <- factor[["trend"]] %||% 0
  trend <- if (yearly == 0) "" else sprintf(", apart from a trend of %s a year", given_text(yearly))
  is_on_death <- function(risk) risk$from == factor$name && risk$to == "death"
  mortality <- if (any(vapply(model$inputs$relative_risks, is_on_death, NA))) {
    "Its relative risk on death is its whole effect on mortality, the diseases' part included."
  } else {
    "It acts on mortality only through the model's diseases."
  }
  sprintf("Without a policy, %s %s%s. %s", in_quotes(factor$name), course, trend, mortality)
}

initial_sentences <- c(
  independent = "At the start, diseases are unrelated to the risk factors and to each other.",
  odds = "At the start, a disease is commoner among those at higher risk of it, with odds in line with that risk.",
  ordered = paste(
    "At the start, a disease is commoner among those at higher risk of it.",
    "One disease counts as the cause of another only in those who had it first."
  ),
  history = "At the start, diseases and risk factors go together as in people who have lived with today's rates."
)

rate_assumptions <- function(model) {
  trends <- vapply(model$inputs$trends, trend_words, "")
  trends <- setdiff(trends, "migration")
  rates <- if (calibrates_yearly(model)) {
    "Without a policy, the rates of disease and death at each age"
  } else {
    "For someone of a given age, sex, risk factors and diseases, all rates"
  }
  c(
    sprintf("%s stay those of %d%s.", rates, model$start_year, if (length(trends) > 0) ", apart from trends" else ""),
    if (length(trends) > 0) sprintf("There are trends in %s, as the inputs give them.", listed(trends, most = Inf))
  )
}

main_method <- function(result) {
  engine <- if (result$method == "exact") {
    "It was solved without simulation, so no result depends on chance."
  } else {
    c(
      "The course of the risk factors was simulated for a sample of people, the same under every policy.",
      "Each person's chances of disease and death were then calculated."
    )
  }
  c(
    "The projection uses the multistate model of DYNAMO-HIA (Boshuizen and others 2012).",
    "It follows each age and sex year by year, as risk factors change and people fall ill, recover and die.",
    "Its rates were estimated so that the first year reproduces the input tables.",
    engine,
    "Life expectancies come from period life tables, and are divided by state of health with Sullivan's method."
  )
}
