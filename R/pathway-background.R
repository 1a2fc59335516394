#' Background mortality in a pathway model
#'
#' A curve that is fitted to a few years of a trial soon falls below the death rate of the general population.
#' This function adds a life table to every living state.
#'
#' * As a `"floor"`, a patient's hazard of death is the greater of the life table's and the model's own, after
#'   treatments and covariates. Use it where the model's hazards are of death from all causes.
#' * As an `"addition"`, the two add up. Use it where the model's hazards are of the disease's own or excess deaths.
#'
#' Treatments and covariates do not act on the life table. Both forms are simulated exactly.
#'
#' @param model A model from [pathway_model()], [pathway_from_fits()] or [pathway_fit()]. It may have one life table.
#' @param mortality A data frame (see [hia_tables]) of `mortality` per person-year by `age` and `sex`. A band's rate
#'   holds throughout the band. A column `group` is matched with the patients'.
#' @param as A string: `"floor"` or `"addition"`.
#' @param to A string: the death state that these deaths go to, which may be a new one. `NULL` takes the model's only
#'   death state.
#' @return A `pathway_model`, whose hazards have further rows with `as` in their column `background`.
#' @examples
#' trial <- pathway_model(data.frame(
#'   from = "ill", to = "dead", family = "lognormal", clock = "state", meanlog = 2, sdlog = 1.5
#' ))
#' life_table <- data.frame(age = 0:100, mortality = 3e-5 * exp(0.095 * 0:100))
#' patients <- data.frame(age = 60, sex = "female", state = "ill", n = 10000)
#' pathway_run(trial, patients, seed = 1)
#' pathway_run(pathway_background(trial, life_table), patients, seed = 1)
#' @export
pathway_background <- function(model, mortality, as = "floor", to = NULL) {
  check_required()
  model <- pathway_check_model(model)
  as <- check_choice(as, c("floor", "addition"))
  if (!all(pathway_is_own(model$hazards))) {
    abort("The model has background mortality already. Start from the model without it.")
  }
  if (is.null(to) && length(model$deaths) != 1) {
    abort("Say in `to` which state the background deaths go to. The death states are ", quoted(model$deaths), ".")
  }
  to <- check_string(to %||% model$deaths, "to")
  if (to %in% setdiff(model$states, model$deaths)) {
    refuse_argument("to", "a death state or a new state", to)
  }
  inputs <- model$inputs
  inputs$background <- list(mortality = pathway_check_mortality(mortality, "step"), as = as, to = to)
  pathway_build_model(inputs)
}

pathway_check_mortality <- function(mortality, interpolation) {
  table <- check_table(mortality, "The table `mortality`", c(mortality = "rate"), interpolation = interpolation)
  last <- max(row_spans(table)$to)
  if (last < 85) warn_of_early_end(attr(table, "label"), last)
  table
}

pathway_add_background <- function(model, background) {
  if (is.null(background)) {
    return(model)
  }
  table <- background$mortality
  spans <- row_spans(table)
  living <- setdiff(model$states, model$deaths)
  bands <- seq_len(nrow(table))
  row <- rep(bands, length(living))
  rows <- list(
    from = rep(living, each = nrow(table)),
    to = rep(background$to, length(row)),
    sex = replace(spans$sex, spans$sex == "both", NA)[row],
    family = rep("piecewise", length(row)),
    clock = rep("age", length(row)),
    rate = table$mortality[row],
    age = as.numeric(spans$from[row]),
    background = rep(background$as, length(row))
  )
  if (!is.null(table[["group"]])) rows$group <- as.character(table$group)[row]
  model$hazards <- pathway_stack_hazards(model$hazards, rows)
  model$states <- union(model$states, background$to)
  model$deaths <- union(model$deaths, background$to)
  model
}

# Thinning keeps one floor right, and only if it leads to death.
pathway_check_floors <- function(model) {
  hazards <- model$hazards
  rows <- hazards[!pathway_is_own(hazards), ]
  if (!all(rows$to %in% model$deaths & rows$family == "piecewise" & rows$clock == "age")) {
    abort("Rows of `background` mortality must be piecewise by age, and lead to a death state. Correct them.")
  }
  floors <- unique(rows[rows$background %in% "floor", c("from", "to")])
  if (anyDuplicated(floors$from)) {
    abort("A state can have one `background` floor. Let its rows lead to one state.")
  }
}
