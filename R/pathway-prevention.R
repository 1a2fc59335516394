#' Prevention as part of a pathway scenario
#'
#' Brings a policy from the main model into [pathway_run()], beside or together with treatments. The scenario keeps
#' the same patients, and scales each one's weight by the policy's new cases over the reference's, in that year and at
#' that age and sex. Patients with `time` 0 have the disease already and keep their weight.
#'
#' Fewer patients live fewer years as patients, which is no loss. So those whose case is averted stay in the run, in
#' the state `"Without disease"`, until their `"Death without disease"`. Life years and deaths then compare fairly
#' with those under treatment. A case that is only postponed comes back as an extra patient, with a negative weight
#' in those two states.
#'
#' * The run should not outlast the years over which patients were drawn, or postponed cases count as averted for
#'   good. For whole lives, draw them with `follow_up = TRUE`. Those lives do not stop at 105 as the main model's do,
#'   so the mortality tables should reach high ages.
#' * Only the effect through this disease counts. The policy's effects on other diseases and on other deaths are in
#'   [hia_impact()] of the main model.
#' * Where the population has groups, each has its own cases and death rate, and the patients need their `group`.
#' * The pathway model's deaths from other causes should agree with `mortality`, since the gain is their difference.
#'
#' @param result A result from [hia_run()].
#' @param disease A string: the name of one of its diseases.
#' @param scenario A string: the name of one of its scenarios.
#' @param mortality The death rate of those without the disease: a data frame of `mortality` by `age` and `sex`.
#'   `NULL` takes the population's in the starting year, less what the disease's excess mortality and acutely fatal
#'   cases add to it. Age bands are read as the population's are.
#' @param x,object A `pathway_prevention`.
#' @param row.names,optional,... Not used.
#' @return A `pathway_prevention`, to put in a scenario's list. `as.data.frame()` gives the new cases by `year` (from
#'   0), `sex` and `age`, in the `reference` and the `scenario`; `summary()` adds them up by year, which `plot()` draws.
#' @examples
#' smoking <- hia_example("smoking")
#' projection <- hia_run(smoking$model, smoking$scenarios[1], years = 10, follow_up = FALSE)
#' patients <- pathway_patients(
#'   projection, "ihd", c(CA = 0.6, AMI = 0.3, SD = 0.1), n = 5000, seed = 1
#' )
#' chd <- pathway_example()
#' scenarios <- list(
#'   tax = pathway_prevention(projection, "ihd", "tax"), statins = chd$scenarios$statins
#' )
#' result <- pathway_run(chd$model, patients, scenarios, years = 10, seed = 1)
#' subset(hia_impact(result), measure == "life_years_gained")
#' @export
pathway_prevention <- function(result, disease, scenario, mortality = NULL) {
  check_required()
  result <- check_object(result, "hia_result", "hia_run()", groups = TRUE)
  check_choice(scenario, names(result$scenarios))
  reference <- pathway_all_cases(result, disease, "reference")
  cases <- data.frame(
    reference[names(reference) != "value"],
    reference = reference$value,
    scenario = pathway_all_cases(result, disease, scenario)$value,
    row.names = NULL
  )
  unmatched <- which(cases$reference == 0 & cases$scenario > 0)[1]
  if (!is.na(unmatched)) {
    abort(
      "The scenario ", quoted(scenario), " has cases at age ", cases$age[unmatched], ", where the reference has ",
      "none, so no patient can stand for them. Give the reference an incidence above 0 there."
    )
  }
  mortality <- pathway_disease_free_mortality(result$model, disease, mortality)
  fields <- list(name = scenario, disease = disease, years = result$years, cases = cases, mortality = mortality)
  new_object(fields, "pathway_prevention")
}

# The years of the run have the newborns, and the follow-up has the later years.
pathway_all_cases <- function(result, disease, scenario) {
  cases <- pathway_new_cases(result, disease, scenario, follow_up = FALSE)
  if (!result$follow_up) {
    return(cases)
  }
  cases <- rbind(cases, pathway_new_cases(result, disease, scenario, follow_up = TRUE))
  cases[!duplicated(pathway_case_key(cases)), ]
}

is_pathway_prevention <- function(x) inherits(x, "pathway_prevention")

pathway_disease_free <- c(alive = "Without disease", dead = "Death without disease")

pathway_case_key <- function(cases, groups = levels(cases[["group"]])) {
  key <- (cases$year * 1000 + cases$age) * 2 + (cases$sex == "female")
  if (is.null(groups)) key else key * length(groups) + match(cases$group, groups)
}

# A data frame of sex, age, rate and any group.
pathway_disease_free_mortality <- function(model, disease, mortality) {
  if (!is.null(mortality)) {
    interpolation <- attr(model$inputs$population$data, "interpolation")
    mortality <- pathway_check_mortality(mortality, interpolation)
    check_groups(list(mortality), names(model$groups))
  }
  if (!is_grouped(model)) {
    return(pathway_disease_free_rates(model, disease, mortality))
  }
  rates_in <- function(group) {
    rates <- pathway_disease_free_rates(model$groups[[group]], disease, for_group(mortality, group))
    cbind(rates, group = group)
  }
  bind_rows(lapply(names(model$groups), rates_in))
}

pathway_disease_free_rates <- function(model, disease, mortality) {
  grid <- model$grid
  if (is.null(mortality)) {
    own <- grid$diseases[[disease]]
    estimates <- hia_parameters(model, c("excess_mortality", "cured_share"))
    estimate <- function(name) estimates$value[estimates$parameter == name & estimates$disease == disease]
    uncured <- own$prevalence * (1 - estimate("cured_share"))
    from_disease <- uncured * estimate("excess_mortality") + own$incidence * own$fatal_fraction
    rate <- pmax(grid$mortality - from_disease, 0)
  } else {
    rate <- fill_table(mortality, "mortality", grid)
  }
  cells <- grid_table(grid)
  data.frame(sex = cells$sex, age = as.numeric(cells$age), rate = as.vector(rate))
}

pathway_add_disease_free <- function(model, scenarios) {
  preventions <- pathway_preventions(scenarios)
  if (length(preventions) == 0) {
    return(model)
  }
  mortality <- unique(lapply(preventions, `[[`, "mortality"))
  if (length(mortality) > 1) {
    abort("The preventions differ in their `mortality`. Take them all from the same disease of the same model.")
  }
  if (any(pathway_disease_free %in% model$states)) {
    abort("Prevention needs the names ", quoted(pathway_disease_free), " for its own states. Rename the model's.")
  }
  edge <- list(from = pathway_disease_free[[1]], to = pathway_disease_free[[2]], family = "piecewise", clock = "age")
  model$hazards <- pathway_stack_hazards(model$hazards, data.frame(edge, mortality[[1]]))
  model$states <- c(model$states, unname(pathway_disease_free))
  model$deaths <- c(model$deaths, pathway_disease_free[["dead"]])
  model
}

# By row of the patients, the scenario's cases for each of the reference's. Empty without prevention.
pathway_case_ratios <- function(scenario, cohort, years) {
  prevention <- Find(is_pathway_prevention, scenario)
  if (is.null(prevention)) {
    return(numeric())
  }
  cases <- prevention$cases
  patients <- pathway_full_patients(cohort$patients)
  incident <- patients$time > 0 & patients$time < years
  if (!any(incident)) {
    abort("Prevention acts on new cases, and no patient has a `time` above 0. Draw them with pathway_patients().")
  }
  year <- floor(patients$time)
  entering <- list(year = year, sex = pathway_sexes[patients$sex], age = floor(patients$age))
  groups <- levels(cases[["group"]])
  if (!is.null(groups)) entering$group <- pathway_category(cohort$covariates[["group"]])
  keys <- pathway_case_key(entering, groups)
  cell <- match(keys, pathway_case_key(cases))
  ratios <- cases$scenario[cell] / cases$reference[cell]
  unknown <- which(incident & is.na(ratios))[1]
  if (!is.na(unknown)) {
    abort(
      "The prevention ", quoted(prevention$name), " has no ", entering$sex[unknown], " cases at age ",
      entering$age[unknown], " in year ", year[unknown], if (!is.null(groups)) " in that group",
      ", where a patient enters. Draw the patients from the same result with pathway_patients()."
    )
  }
  people <- patients$n * patients$weight
  pathway_warn_postponed(prevention$name, people[incident], year[incident], years)
  ratios[!incident] <- 1
  if (all(ratios == 1) && any(cases$scenario != cases$reference)) {
    warn(
      "The prevention ", quoted(prevention$name), " changes no cases in the years and at the ages at which these ",
      "patients enter, so it reaches nobody. Draw the patients over more years with pathway_patients()."
    )
  }
  ratios
}

# Patients drawn over whole lives peter out; those drawn over some years stop short.
pathway_warn_postponed <- function(name, people, year, years) {
  yearly <- rowsum(people, year)
  last <- max(year) + 1
  peter_out <- yearly[length(yearly)] <= 0.2 * max(yearly)
  if (years <= last || peter_out) {
    return(invisible())
  }
  warn(
    "New patients stop after ", last, " years but the run goes on, so cases that ", quoted(name),
    " only postpones count as averted for good. Use years = ", last, ", or draw patients with follow_up = TRUE."
  )
}

#' @rdname pathway_prevention
#' @export
as.data.frame.pathway_prevention <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x <- open_object(x)
  x$cases
}

#' @rdname pathway_prevention
#' @export
summary.pathway_prevention <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  stats::aggregate(object$cases[c("reference", "scenario")], object$cases["year"], sum)
}

#' @rdname pathway_prevention
#' @export
print.pathway_prevention <- function(x, ...) {
  x <- open_object(x)
  in_run <- x$cases[x$cases$year < x$years, c("scenario", "reference")]
  totals <- format(round(colSums(in_run)), big.mark = ",")
  cat(
    "The prevention ", quoted(x$name), ": ", totals[1], " new cases of ", x$disease, " in ", x$years,
    " years, against ", totals[2], " in the reference\n",
    sep = ""
  )
  invisible(x)
}
