# What a report says of patient pathways.

#' @export
report_scope.pathway_result <- function(result) {
  reference <- summary(result)[1, ]
  ends <- is.finite(result$years)
  list(
    people = reference$patients,
    noun = "patients",
    period = if (ends) paste("over", counted_words(result$years, "year")) else "over the rest of their lives",
    deaths = reference$deaths,
    outlook = paste0(
      "Without a policy, each patient lives about ", rounded_words(reference$life_years_per_patient),
      " years on average", if (ends) paste(" in this period, and about", rounded_words(reference$deaths), "die"), "."
    )
  )
}

#' @export
report_account.pathway_result <- function(result, study) {
  scenarios <- result$scenarios
  has_usual_care <- length(scenarios$reference) > 0
  described <- lapply(scenarios, pathway_policy_fields)
  usual_care <- if (has_usual_care) html_part("Care in the reference", described$reference)
  list(
    policies = described[names(described) != "reference"],
    reference = list(html_paragraph(study$scope$outlook), usual_care),
    inputs = pathway_inputs_parts(result$model),
    assumptions = c(
      "A patient's next event depends on their present state, the time in it, their age and sex, and any covariates.",
      "The effects of several treatments multiply. Whether a patient takes one is decided anew in each state.",
      if (has_usual_care) "A policy has only its own treatments, and does not keep those of the reference.",
      if (result$uptake == "expected") "Every patient gets the average effect over those treated and untreated.",
      "New cases are entries into a state, so one patient can count more than once."
    ),
    method = c(
      "Each patient's way through the states was simulated in continuous time (Green and others 2010).",
      "The same patients, with the same random numbers, were followed under every policy."
    ),
    sources = "pathway",
    settings = list(
      Engine = "patient pathways",
      `Simulated patients` = format_count(sum(result$sample[, "n"])),
      Seed = seed_text(result$seed)
    )
  )
}

pathway_policy_fields <- function(parts) {
  sentences_of <- function(part) {
    if (inherits(part, "pathway_prevention")) prevention_sentences(part) else treatment_sentences(part)
  }
  sentences <- lapply(parts, function(part) paste(sentences_of(part), collapse = " "))
  names(sentences) <- vapply(parts, `[[`, "", "name")
  if (length(parts) > 1) {
    return(html_fields(sentences))
  }
  html_paragraph(unlist(sentences) %||% "It gives no treatment.")
}

prevention_sentences <- function(prevention) {
  in_run <- prevention$cases[prevention$cases$year < prevention$years, ]
  cases <- rounded_text(colSums(in_run[c("scenario", "reference")]))
  c(
    paste0("It leaves ", cases[1], " new cases of ", prevention$disease, " instead of ", cases[2], ","),
    paste0("in ", counted_words(prevention$years, "year"), "."),
    "Only its effect through that disease is counted."
  )
}

treatment_sentences <- function(treatment) {
  uptake <- span_words(treatment$uptake$uptake, percent_words)
  effects <- treatment$effects
  by_event <- vapply(split(effects$hazard_ratio, in_order(effects$to)), given_span, "")
  ratios <- paste(names(by_event), "by", by_event)
  clock <- if (is.null(treatment$clock)) "of treatment" else "of the run"
  waning <- treatment$waning
  duration <- treatment$duration
  c(
    paste0("It is taken by ", uptake, " of patients in ", listed(unique(treatment$uptake$state), most = Inf), "."),
    paste0("Where it acts, it multiplies the rate of ", listed(ratios, most = Inf), "."),
    if (!is.null(waning)) paste0("The effect wears off at ", given_span(waning), " years ", clock, "."),
    if (duration < Inf) paste0("It lasts at most ", counted_words(duration, "year"), " in a state."),
    if (treatment$start > 0) paste0("It is given from year ", treatment$start, "."),
    if (treatment$end < Inf) paste0("It is given until year ", treatment$end, ".")
  )
}

pathway_inputs_parts <- function(model) {
  states <- summary(model)
  living <- states[!states$death, ]
  description <- describe_marks("Diagram", paste(living$state, "leads to", living$leads_to))
  height <- graph_height(nrow(states)) + 0.8
  diagram <- if (nrow(states) <= most_nodes) {
    html_figure(plot(model), "The states, and the moves between them", description, height)
  }
  covariates <- union(pathway_hazard_covariates(model$hazards), pathway_term_variables(model$terms))
  fit <- model[["fit"]]
  errors <- abs(as.numeric(fit$error[fit$weight > 0]))
  list(
    diagram,
    html_table(list(State = living$state, `Leads to` = living$leads_to), "The living states", words = "Leads to"),
    html_paragraph(
      paste0("The rates of these moves have the form: ", listed(unique(model$hazards$family)), "."),
      if (length(covariates) > 0) paste0("They depend on ", listed(covariates), "."),
      if (length(errors) > 0) {
        largest <- percent_words(max(errors))
        paste0("They were fitted to ", nrow(fit), " given figures, and miss those by at most ", largest, ".")
      }
    )
  )
}
