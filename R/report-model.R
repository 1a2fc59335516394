# What a report says of the main model.

#' @export
report_scope.hia_result <- function(result) {
  totals <- reference_totals(result)
  years <- totals$years - 0:1
  period <- paste("over the", result$years, "years from", years[1], "to", years[2])
  list(
    people = totals$alive[1],
    noun = "people",
    period = if (result$years == 1) paste("in", years[1]) else period,
    deaths = totals$deaths,
    outlook = outlook_sentence(totals)
  )
}

#' @export
report_account.hia_result <- function(result, study) {
  model <- result$model
  simulated <- result$method == "microsim"
  exposure <- exposure_by_year(result)
  list(
    policies = lapply(result$scenarios, policy_fields, model, exposure),
    exposure = exposure_figure(exposure),
    expectancy = unless_refused(expectancy_part(result)),
    reference = reference_part(result),
    inputs = model_inputs_parts(model),
    assumptions = c(population_assumptions(model), risk_assumptions(model), rate_assumptions(model)),
    method = main_method(result),
    sources = c("dynamo", if (length(model$grid$diseases) > 0) c("dismod", "consistency")),
    settings = list(
      Engine = if (simulated) "microsimulation" else "exact",
      `Simulated persons` = if (simulated) paste(format_count(result$n), "of each age and sex"),
      Seed = if (simulated) seed_text(result$seed) else "none is needed: the exact engine draws no random numbers"
    )
  )
}

policy_fields <- function(scenario, model, exposure) {
  # The run has given these warnings already.
  sentences <- suppressWarnings(format(scenario, model), classes = "hiasim_warning")
  terms <- c(Changes = "What", Moves = "In effect", Reaches = "Who", When = "When", Lasts = "Afterwards", Lag = "Delay")
  names(sentences) <- terms[names(sentences)]
  html_fields(c(sentences, Result = if (!is.null(exposure)) exposure_sentence(exposure, scenario)))
}

model_inputs_parts <- function(model) {
  groups <- if (is_grouped(model)) paste0("Its groups are ", listed(in_quotes(names(model$groups))), ".")
  list(
    html_paragraph(paste0("The population is ", population_words(model), "."), groups),
    diagram_figure(model),
    diseases_table(model),
    tables_part(model$inputs, "The model's tables"),
    unless_refused(check_part(model)),
    if (length(model$grid$diseases) > 0) unless_refused(start_part(model))
  )
}

population_assumptions <- function(model) {
  tables <- input_tables(model$inputs$population)
  on <- vapply(model$inputs$trends, `[[`, "", "on")
  newcomers <- if (!has_newcomers(group_members(model)[[1]])) {
    "Nobody is born or joins at the youngest age, so the population ages and shrinks."
  } else if (is.null(tables$births)) {
    "People join at the youngest age in each year, as many under every policy."
  } else {
    "Children are born in each year, as many under every policy."
  }
  migration <- if ("migration" %in% on) {
    "Migrants have the risk factors and diseases of residents of their age and sex."
  } else {
    "Nobody migrates."
  }
  birthdays <- if (spreads_birthdays(model)) "Birthdays are spread over the year." else "Birthdays are on 1 January."
  c(
    paste(newcomers, migration),
    paste0("Time moves in whole years, and nobody lives beyond age ", final_age(model$grid), ". ", birthdays),
    if (is_grouped(model)) "People stay in their group for life. Tables that are not by group hold for every group.",
    if (is_grouped(model) && length(model$grid$diseases) > 0) {
      "A disease's national figures are shared out over the groups as their risk factors and relative risks imply."
    }
  )
}

risk_assumptions <- function(model) {
  inputs <- model$inputs
  correlated <- correlation_words(inputs$correlation)
  relation <- if (is.null(correlated)) {
    "Risk factors are unrelated to each other, at each age and sex."
  } else {
    paste0("Risk factors are correlated at the start, and then change independently: ", correlated, ".")
  }
  c(
    if (length(inputs$relative_risks) > 0) {
      c(
        "The relative risks are causal: changing a risk factor changes the risk by that much. Several multiply.",
        "A risk changes in the year in which its cause does, unless a policy states a delay."
      )
    },
    vapply(inputs$risk_factors, course_sentence, ""),
    if (length(inputs$risk_factors) > 1) relation,
    if (length(inputs$risk_factors) > 0) "Falling ill does not change anyone's risk factors.",
    if (length(inputs$diseases) > 0) initial_sentences[[model$initial]]
  )
}

course_sentence <- function(factor) {
  rule <- factor[["transitions"]] %||% factor[["drift"]]
  course <- if (is.data.frame(rule)) {
    "changes from year to year as its table says"
  } else if (rule == "zero") {
    "stays as it is for life"
  } else {
    "changes as people age, so that each age keeps the pattern that it has today"
  }
  yearly <- factor[["trend"]] %||% 0
  trend <- if (yearly != 0) paste0(", apart from a trend of ", given_text(yearly), " a year")
  paste0("Without a policy, ", in_quotes(factor$name), " ", course, trend, ".")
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
  trends <- Filter(function(trend) trend$on != "migration", model$inputs$trends)
  apart <- if (length(trends) > 0) {
    paste0(", apart from the trends given in ", listed(vapply(trends, trend_words, ""), most = Inf))
  }
  rates <- if (calibrates_yearly(model)) {
    paste0("Without a policy, the rates of disease and death at each age stay those of ", model$start_year)
  } else {
    paste0("For someone of a given age, sex, risk factors and diseases, all rates stay those of ", model$start_year)
  }
  paste0(rates, apart, ".")
}

main_method <- function(result) {
  engine <- if (result$method == "exact") {
    "It was solved exactly, so no result depends on chance."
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
