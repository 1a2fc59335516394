#' Make a disease's figures agree
#'
#' Derives one of a disease's prevalence, incidence, excess mortality and remission from the others, by the equations of
#' [hia_check()]. Use it for a quantity that you do not have, or for the one that you trust least.
#'
#' A derived prevalence starts from the one given at the youngest age, or from zero. A derived rate is the one that
#' takes each age's prevalence to the next, and the oldest age gets that of the age before. Where that would need a
#' negative rate, the rate is zero and a warning names the ages. Rates derived from a rough prevalence are rougher
#' still, and excess mortality is ill determined where a disease is rare: plot the result.
#'
#' @param x A data frame for [hia_disease()], which may lack the quantity to derive; a [hia_disease()]; or a
#'   [hia_model()].
#' @param adjust A string: `"prevalence"`, `"incidence"`, `"excess_mortality"` or `"remission"`. `NULL` derives the one
#'   of the first three that a data frame lacks.
#' @param population `NULL`, or a [hia_population()] that gives the ages and sexes, and weights the ages within a band.
#'   A model has its own.
#' @param diseases The names of a model's diseases to adjust; `NULL` for all.
#' @return The same kind of object as `x`, by single year of age and without uncertainty columns.
#' @examples
#' known <- data.frame(
#'   age = c("0-39", "40-64", "65-89"), incidence = c(4e-4, 0.005, 0.01), excess_mortality = 0.01
#' )
#' complete <- hia_reconcile(known)
#' complete[complete$age %in% c(40, 60, 80), ]
#' hia_disease("diabetes", complete)
#' @export
hia_reconcile <- function(x, adjust = NULL, population = NULL, diseases = NULL) {
  check_required()
  if (!is.null(adjust)) check_choice(adjust, c(reconciled_three, "remission"))
  if (inherits(x, "hia_model")) {
    if (!is.null(population)) abort("A model has its own population. Leave out `population`.")
    return(reconcile_model(check_object(x, "hia_model", "hia_model()"), adjust, diseases))
  }
  if (!is.null(diseases)) abort("`diseases` selects among a model's diseases, and `x` is no model. Leave it out.")
  disease <- if (is.data.frame(x)) {
    list(data = check_table(x, "The table", NULL, disease_columns), weights = "population")
  } else {
    check_object(x, "hia_disease", "hia_disease() or hia_model(), or be a data frame")
  }
  adjust <- quantity_to_adjust(disease$data, adjust)
  if (!is.null(disease$data[["median_survival"]]) && adjust != "excess_mortality") {
    table_abort(
      disease$data, " has `median_survival`. Give `excess_mortality` instead, or reconcile the model that it is in."
    )
  }
  grid <- input_grid(disease$data, population)
  table <- reconciled_table(disease$data, disease_grid(disease, grid), adjust, grid)
  if (is.data.frame(x)) table else hia_disease(x$name, table)
}

reconciled_three <- c("prevalence", "incidence", "excess_mortality")

quantity_to_adjust <- function(table, adjust) {
  absent <- setdiff(reconciled_three, sub("median_survival", "excess_mortality", names(table)))
  adjust <- adjust %||% absent[1]
  if (is.na(adjust)) abort("Say with `adjust` which to change: ", quoted(c(reconciled_three, "remission"), "or"), ".")
  if (length(setdiff(absent, adjust))) {
    table_abort(table, " lacks ", quoted(union(adjust, absent)), ". Only one can be derived: add the others.")
  }
  adjust
}

reconcile_model <- function(model, adjust, diseases) {
  filled <- diseases_with_excess(model)
  inputs <- model$inputs
  for (name in if (is.null(diseases)) names(filled) else check_choice(diseases, names(filled), several = TRUE)) {
    d <- match(name, names(filled))
    given <- inputs$diseases[[d]]$data
    inputs$diseases[[d]] <- hia_disease(
      name, reconciled_table(given, filled[[d]], quantity_to_adjust(given, adjust), model$grid)
    )
  }
  build_model(inputs, model$start_year, model$initial, threads = 2L)
}

# `given` is the checked table and `disease` its filled form.
reconciled_table <- function(given, disease, adjust, grid) {
  if (length(grid$ages) < 2) {
    table_abort(given, " has one age, and the equations need two or more. Give it by age, or give `population`.")
  }
  disease$excess_mortality <- disease$excess_mortality %||% (0 * disease$prevalence)
  fits <- array(TRUE, dim(disease$prevalence))
  for (sex in seq_along(grid$sexes)) {
    course <- disease_course(disease, sex)
    fitted <- if (adjust == "prevalence") list(values = implied_prevalence(course)) else fitted_rate(course, adjust)
    disease[[adjust]][, sex] <- pmin(fitted$values, value_kinds[[disease_columns[[adjust]]]][2])
    fits[, sex] <- fitted$fits %||% TRUE
  }
  if (!all(fits)) {
    sexes <- which(colSums(!fits) > 0)
    places <- vapply(sexes, function(s) paste0(number_runs(grid$ages[!fits[, s]]), " (", grid$sexes[s], ")"), "")
    warn(
      attr(given, "label"), ": no `", adjust, "` from 0 to 50 gives the next age's prevalence at age ",
      paste(places, collapse = "; "), ". A gap remains there; adjust another quantity to close it."
    )
  }
  columns <- intersect(names(disease_columns), c(reconciled_three, adjust, setdiff(names(given), "median_survival")))
  data.frame(grid_table(grid), lapply(disease[columns], as.vector))
}
