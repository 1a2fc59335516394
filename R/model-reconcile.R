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
  if (inherits(x, "hia_event")) {
    abort("A short event has no prevalence, so it has nothing to reconcile.")
  }
  if (!is.null(adjust)) {
    check_choice(adjust, adjustable)
  }
  if (inherits(x, "hia_model")) {
    if (!is.null(population)) {
      abort("A model has its own population. Leave out `population`.")
    }
    x <- check_object(x, "hia_model", "hia_model()")
    return(reconcile_model(x, adjust, diseases))
  }
  if (!is.null(diseases)) {
    abort("`diseases` selects among a model's diseases, and `x` is no model. Leave it out.")
  }
  if (is.data.frame(x)) {
    table <- check_table(x, "The table", NULL, disease_columns)
    disease <- list(data = table, weights = "population")
    return(reconcile_disease(disease, adjust, population))
  }
  x <- check_object(x, "hia_disease", "hia_disease() or hia_model(), or be a data frame")
  table <- reconcile_disease(x, adjust, population)
  reconciled_disease(x, table)
}

reconciled_disease <- function(disease, table) {
  hia_disease(disease$name, table, attributable = isTRUE(disease$attributable))
}

reconciled_three <- c("prevalence", "incidence", "excess_mortality")
adjustable <- c(reconciled_three, "remission")

quantity_to_adjust <- function(table, adjust) {
  given <- sub("median_survival", "excess_mortality", names(table))
  absent <- setdiff(reconciled_three, given)
  adjust <- adjust %||% absent[1]
  if (is.na(adjust)) {
    abort("Say with `adjust` which to change: ", quoted(adjustable, "or"), ".")
  }
  unknown <- union(adjust, absent)
  if (length(unknown) > 1) {
    table_abort(table, " lacks ", quoted(unknown), ". Only one can be derived: add the others.")
  }
  adjust
}

reconcile_disease <- function(disease, adjust, population) {
  given <- disease$data
  adjust <- quantity_to_adjust(given, adjust)
  if ("median_survival" %in% names(given) && adjust != "excess_mortality") {
    table_abort(given, " has `median_survival`. Give `excess_mortality` instead, or reconcile the model that it is in.")
  }
  grid <- input_grid(given, population)
  filled <- disease_grid(disease, grid)
  reconciled_table(given, filled, adjust, grid)
}

reconcile_model <- function(model, adjust, diseases) {
  filled <- diseases_with_excess(model)
  names <- names(filled)
  lasting <- names[!vapply(filled, is_event, NA)]
  diseases <- check_choice(diseases %||% lasting, lasting, several = TRUE)
  inputs <- model$inputs
  for (d in match(diseases, names)) {
    given <- inputs$diseases[[d]]$data
    quantity <- quantity_to_adjust(given, adjust)
    table <- reconciled_table(given, filled[[d]], quantity, model$grid)
    inputs$diseases[[d]] <- reconciled_disease(inputs$diseases[[d]], table)
  }
  build_model(inputs, model$start_year, model$initial, threads = 2L)
}

# `given` is the checked table and `disease` its filled form.
reconciled_table <- function(given, disease, adjust, grid) {
  if (length(grid$ages) < 2) {
    table_abort(given, " has one age, and the equations need two or more. Give it by age, or give `population`.")
  }
  disease$excess_mortality <- disease$excess_mortality %||% (0 * disease$prevalence)
  highest <- value_kinds[[disease_columns[[adjust]]]][2]
  fits <- array(TRUE, dim(disease$prevalence))
  for (sex in seq_along(grid$sexes)) {
    course <- disease_course(disease, sex)
    if (adjust == "prevalence") {
      values <- implied_prevalence(course)
    } else {
      fitted <- fitted_rate(course, adjust)
      values <- fitted$values
      fits[, sex] <- fitted$fits
    }
    disease[[adjust]][, sex] <- pmin(values, highest)
  }
  warn_of_gaps(fits, given, adjust, grid)
  wanted <- c(reconciled_three, adjust, names(given))
  columns <- intersect(names(disease_columns), wanted)
  columns <- setdiff(columns, "median_survival")
  data.frame(grid_table(grid), lapply(disease[columns], as.vector))
}

warn_of_gaps <- function(fits, given, adjust, grid) {
  places <- character()
  for (sex in which(colSums(!fits) > 0)) {
    ages <- number_runs(grid$ages[!fits[, sex]])
    places <- c(places, paste0(ages, " (", grid$sexes[sex], ")"))
  }
  if (length(places) > 0) {
    warn(
      attr(given, "label"), ": no `", adjust, "` from 0 to 50 gives the next age's prevalence at age ",
      paste(places, collapse = "; "), ". A gap remains there; adjust another quantity to close it."
    )
  }
}
