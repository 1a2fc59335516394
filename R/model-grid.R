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

# A list with the grid of each of the `groups`, or with the one grid of a model that has none.
input_grids <- function(inputs, groups = NULL) {
  people <- reused("population", population_grids, inputs$population, groups)
  fill <- function(input, filler, ...) {
    slot <- c(input[["name"]], input[["from"]], input[["to"]])
    reused(slot, fill_for_groups, input, people, filler, ...)
  }
  factors <- lapply(by_name(inputs$risk_factors), fill, risk_factor_grid)
  fill_risk <- function(risk) {
    factor <- factors[[risk$from]][[1]]
    form <- fields_of(factor, c("kind", "levels", "duration_level"))
    fill(risk, rr_grid, source = form)
  }
  parts <- list(
    diseases = lapply(by_name(inputs$diseases), fill, disease_grid),
    risk_factors = factors,
    relative_risks = lapply(unname(inputs$relative_risks), fill_risk)
  )
  grid_of <- function(grid, group) {
    own <- lapply(parts, lapply, `[[`, group)
    c(grid, own)
  }
  Map(grid_of, people, seq_along(people))
}

by_name <- function(inputs) {
  names(inputs) <- vapply(inputs, `[[`, "", "name")
  inputs
}

fields_of <- function(x, fields) x[names(x) %in% fields]

population_grids <- function(population, groups) {
  if (is.null(groups)) {
    return(list(population_grid(population)))
  }
  grids <- across_groups(groups, function(group) {
    own <- for_group(population, group)
    population_grid(own)
  })
  covered <- vapply(grids, coverage_words, "")
  odd <- match(FALSE, covered == covered[1])
  if (!is.na(odd)) {
    label_abort(
      "The population table", " has ", covered[1], " in group ", quoted(groups[1]), ", but ", covered[odd],
      " in group ", quoted(groups[odd]), ". Give every group the same ages and sexes.",
      group = groups[odd]
    )
  }
  grids
}

coverage_words <- function(grid) {
  paste0("ages ", grid$ages[1], " to ", max(grid$ages), " (", listed(grid$sexes), ")")
}

# The ages, sexes and size of all groups together.
whole_population <- function(grids) {
  sizes <- lapply(grids, `[[`, "size")
  list(ages = grids[[1]]$ages, sexes = grids[[1]]$sexes, size = Reduce(`+`, sizes))
}

# A list with one input filled for each group, whose population grids are `people`.
fill_for_groups <- function(input, people, filler, ...) {
  groups <- names(people)
  fill <- function(input, grid) {
    for (part in input) {
      if (is.data.frame(part)) note_early_end(part, grid)
    }
    filler(input, grid = grid, ...)
  }
  if (is.null(groups)) {
    return(list(fill(input, people[[1]][c("ages", "sexes", "size")])))
  }
  if (differs_by_group(input)) {
    fill_own <- function(group) fill(for_group(input, group), people[[group]])
    return(across_groups(groups, fill_own))
  }
  common <- fill(input, whole_population(people))
  rep(list(common), length(people))
}

# Smoothing weights a band's ages by the group's own people, except in a national disease table.
differs_by_group <- function(input) {
  tables <- input_tables(input)
  grouped <- vapply(tables, has_groups, NA)
  weighted <- vapply(tables, smooths_bands, NA) & !inherits(input, "hia_disease")
  any(grouped | weighted)
}

smooths_bands <- function(table) {
  smooth <- !identical(attr(table, "interpolation"), "step")
  smooth && any(table[["age_to"]] > table[["age"]])
}

# The oldest age's values apply to everyone older. That is meant for the very old; a table cut short looks the same.
note_early_end <- function(table, grid) {
  last <- max(.subset2(table, "age_to") %||% Inf)
  if (last < min(max(grid$ages), 79)) {
    inform(attr(table, "label"), " ends at age ", last, ". Its values there apply to all older ages.")
  }
}

# That the inputs' names fit together.
check_links <- function(inputs) {
  factors <- names(by_name(inputs$risk_factors))
  diseases <- names(by_name(inputs$diseases))
  relative_risks <- within_groups(inputs)$relative_risks
  if (length(diseases) > most_diseases) {
    abort("The model has ", length(diseases), " diseases, and the limit is ", most_diseases, ". Merge or drop some.")
  }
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
  check_event_links(relative_risks, by_name(inputs$diseases))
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
