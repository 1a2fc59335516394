#' The hazards of a pathway model
#'
#' Works out each edge's whole hazard, without simulation. Use it to check a model, and how it extrapolates.
#'
#' @inheritParams pathway_run
#' @param age,time Numeric vectors: ages, and years since entering the state. All combinations are returned. The clocks
#'   `"model"` and `"entry"` read `time` too, and the covariate `age` is `age - time`.
#' @param covariates A data frame with a row for each kind of patient, and a column for each of the model's covariates
#'   but `age` and `sex`. `NULL` takes every combination of the categories in the hazards.
#' @return A data frame of `sex`, the covariates, `from`, `to`, `age`, `time` and the `hazard` per year, which includes
#'   any background mortality.
#' @examples
#' model <- pathway_model(data.frame(
#'   from = "ill", to = "dead", family = "weibull", clock = "state", stage = c("early", "late"),
#'   shape = 0.6, scale = c(25, 5)
#' ))
#' pathway_hazards(model, age = 70, time = c(0.1, 5))
#' @export
pathway_hazards <- function(model, age = seq(40, 90, 10), time = 1, covariates = NULL) {
  check_required()
  model <- pathway_check_model(model)
  age <- pathway_check_years(age, "ages in years")
  time <- pathway_check_years(time, "years")
  at <- expand.grid(age = age, time = time)
  kinds <- pathway_kinds_of_patient(model, covariates)
  tables <- list()
  for (sex in pathway_sexes) {
    for (kind in kinds) {
      patient <- c(list(sex = sex), kind)
      tables <- c(tables, pathway_hazards_of(model, patient, at))
    }
  }
  bind_rows(tables)
}

pathway_check_years <- function(x, wanted, name = deparse1(substitute(x))) {
  fits <- is.numeric(x) && length(x) > 0 && all(is.finite(x), x >= 0)
  if (!fits) {
    refuse_argument(name, wanted, x)
  }
  x
}

# A list with the covariates of each kind of patient.
pathway_kinds_of_patient <- function(model, covariates) {
  hazards <- model$hazards
  categories <- pathway_telling_columns(hazards)
  variables <- pathway_term_variables(model$terms)
  variables <- variables[!pathway_is_sex(variables) & !pathway_is_age(variables)]
  if (is.null(covariates)) {
    covariates <- expand.grid(lapply(categories, setdiff, NA), stringsAsFactors = FALSE)
  } else {
    pathway_check_frame(covariates, "covariates")
  }
  needed <- c(names(categories), variables)
  lacking <- setdiff(needed, names(covariates))
  if (length(lacking) > 0) {
    abort("The hazards depend on ", quoted(lacking), ". Give their values in `covariates`.")
  }
  known <- c(pathway_hazard_covariates(hazards), variables)
  check_choice(names(covariates), known, several = TRUE, name = "names(covariates)")
  if (length(covariates) == 0) {
    return(list(list()))
  }
  rows <- seq_len(nrow(covariates))
  lapply(rows, pathway_rows, table = as.list(covariates))
}

# The covariates that are needed to tell the hazards' rows apart. Text is tried before numbers.
pathway_telling_columns <- function(hazards) {
  columns <- pathway_without_parts(hazards[pathway_hazard_covariates(hazards)])
  numeric <- vapply(columns, pathway_is_numbers, NA)
  telling <- character()
  for (name in names(columns)[order(numeric)]) {
    place <- group_ids(hazards, c(pathway_hazard_keys, telling))
    if (pathway_tells_apart(columns[[name]], place)) telling <- c(telling, name)
  }
  columns[names(columns) %in% telling]
}

# A table for each edge. `patient` holds a sex and covariates, and `at` the ages and times.
pathway_hazards_of <- function(model, patient, at) {
  n <- nrow(at)
  sex <- match(patient$sex, pathway_sexes)
  age_on_entry <- as.numeric(at$age - at$time)
  patients <- list(sex = rep(sex, n), age = age_on_entry)
  cohort <- list(patients = patients, covariates = lapply(patient[-1], rep, n))
  stratum <- lapply(patient, pathway_category)
  terms <- pathway_kernel_terms(model$terms, cohort)
  graph <- pathway_graph(model, list(stratum), terms)
  moments <- list(row = seq_len(n), age = at$age, state = at$time, model = at$time, entry = at$time, years = 0 * at$age)
  rows <- model$hazards[pathway_fits_stratum(model$hazards, stratum), ]
  of_sex <- pathway_for_sex(model$hazards, patient$sex)
  pathway_refuse_unfit(pathway_edge_words(of_sex), pathway_edge_words(rows), stratum)
  hazards <- lapply(graph, function(state) pathway_exit_hazards(state$exits[[1]], moments, model$deaths))
  edges <- split(rows, in_order(pathway_edge_words(rows)))
  lapply(unname(edges), function(edge) {
    hazard <- hazards[[edge$from[1]]][[edge$to[1]]]
    if (!all(is.na(edge$age))) hazard[at$age < min(edge$age, na.rm = TRUE)] <- NA
    data.frame(patient, from = edge$from[1], to = edge$to[1], at, hazard = hazard, check.names = FALSE)
  })
}

# By exit. A floor adds what the other hazards of death fall short of it.
pathway_exit_hazards <- function(exits, moments, deaths) {
  hazard_of <- function(exit, roles) pathway_hazard_kernel(pathway_in_roles(exit, roles), moments)$hazard
  own <- lapply(exits, hazard_of, c(NA, "addition"))
  floors <- lapply(exits, hazard_of, "floor")
  dying <- Reduce(`+`, own[names(own) %in% deaths], 0)
  Map(function(own, floor) own + pmax(floor - dying, 0), own, floors)
}

pathway_in_roles <- function(exit, roles) {
  Filter(function(component) pathway_roles[component$role] %in% roles, exit$components)
}
