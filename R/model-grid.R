# The grid: every input filled to the population's single years of age. [a,s] is a matrix of ages by sexes.
#
#   ages, sexes; size, mortality [a,s]; disability [a,s] or NULL; births (year, births) or NULL; sex_ratio
#   diseases        by name: each of `disease_columns` [a,s]; one of excess_mortality and median_survival is NULL
#   risk_factors    by name: kind, levels, prevalence [a,s,level], transitions ("net", "zero" or [a,s,from,to]) and, if
#                   compound, duration_level and durations [a,s,duration]; or, if continuous, kind, mean, sd, skewness
#                   [a,s], reference, drift ("net", "zero" or [a,s]), trend and cutoffs; if surveyed, record_values and
#                   record_weights [a,s,value] in place of the mean, sd and skewness
#   relative_risks  from, to and rr [a,s], per one unit and net of mediation; from a factor with levels, rr, end and
#                   alpha, each [a,s,level]; of a curve, rr [a,s,point] at each exposure; and any range
#   correlation     [factor,factor], if any are correlated

most_diseases <- 100

model_grid <- function(population, risk_factors = list(), diseases = list(), relative_risks = list()) {
  population <- check_object(population, "hia_population", "hia_population()")
  risk_factors <- check_objects(
    risk_factors, "hia_risk_factor", "hia_categorical(), hia_continuous() or hia_compound()"
  )
  diseases <- check_objects(diseases, "hia_disease", "hia_disease()")
  relative_risks <- unname(check_objects(relative_risks, "hia_rr", "hia_rr()"))
  if (length(diseases) > most_diseases) {
    abort("The model has ", length(diseases), " diseases, and the limit is ", most_diseases, ". Merge or drop some.")
  }
  names(risk_factors) <- vapply(risk_factors, `[[`, "", "name")
  names(diseases) <- vapply(diseases, `[[`, "", "name")
  check_links(relative_risks, names(risk_factors), names(diseases))
  check_event_links(relative_risks, diseases)
  grid <- population_grid(population)
  for (input in c(risk_factors, diseases, relative_risks)) lapply(input_tables(input), note_early_end, grid)
  factors <- lapply(risk_factors, risk_factor_grid, grid)
  risks <- lapply(relative_risks, function(risk) rr_grid(risk, factors[[risk$from]], grid))
  for (factor in risk_factors) warn_of_unsurveyed_ages(factor, risks, grid)
  c(grid, list(diseases = lapply(diseases, disease_grid, grid), risk_factors = factors, relative_risks = risks))
}

# The oldest age's values apply to everyone older. That is meant for the very old; a table cut short looks the same.
note_early_end <- function(table, grid) {
  last <- max(.subset2(table, "age_to") %||% Inf)
  if (last < min(max(grid$ages), 79)) {
    inform(attr(table, "label"), " ends at age ", last, ". Its values there apply to all older ages.")
  }
}

check_links <- function(relative_risks, factors, diseases) {
  names <- c(factors, diseases)
  if (anyDuplicated(names)) {
    abort(
      "The name ", quoted(unique(names[duplicated(names)])),
      " is used twice. Give each risk factor and disease its own."
    )
  }
  for (risk in relative_risks) check_link(risk, factors, diseases)
  links <- lapply(relative_risks, `[`, c("from", "to"))
  twice <- anyDuplicated(links)
  if (twice) {
    table_abort(relative_risks[[twice]]$data, " is given twice. Keep one, with all ages and sexes in its table.")
  }
}

check_link <- function(risk, factors, diseases) {
  if (!risk$from %in% c(factors, diseases)) {
    table_abort(
      risk$data, " starts from an unknown risk factor or disease. Add ", quoted(risk$from),
      " to the model, or use one that it has: ", quoted(c(factors, diseases), "or"), "."
    )
  }
  if (!risk$to %in% c(diseases, outcome_names)) {
    table_abort(
      risk$data, " leads to an unknown disease. Add ", quoted(risk$to), " to the model's diseases, or use ",
      quoted(c(outcome_names, diseases), "or"), "."
    )
  }
  if (risk$from %in% diseases && risk$to %in% outcome_names) {
    column <- if (risk$to == "death") "excess_mortality" else "disability_weight"
    table_abort(risk$data, " starts from a disease. Give that effect as the disease's `", column, "` instead.")
  }
}

check_event_links <- function(relative_risks, diseases) {
  for (risk in relative_risks) {
    if (inherits(diseases[[risk$from]], "hia_event")) {
      table_abort(risk$data, " starts from a short event, which leaves no state to raise a risk. Use hia_disease().")
    }
  }
}
