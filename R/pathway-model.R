#' A model of patients' pathways
#'
#' A graph of states with a hazard on each edge. The edges out of a state compete, loops are allowed, and patients may
#' enter in any state.
#'
#' @section Families:
#' The families have the parameters of base R's and flexsurv's distribution functions. `t` is the reading of the row's
#' clock, and `H` the cumulative hazard.
#'
#' | `family` | Columns | Distribution |
#' |---|---|---|
#' | `"exponential"` | `rate` | A constant hazard, as in [stats::pexp()] |
#' | `"weibull"` | `shape`, `scale` | `H = (t / scale)^shape`, as in [stats::pweibull()] |
#' | `"weibull_ph"` | `shape`, `scale` | `H = scale * t^shape`, as in flexsurv's `pweibullPH()` |
#' | `"gompertz"` | `shape`, `rate` | The hazard is `rate * exp(shape * t)`; `shape` may be negative |
#' | `"lognormal"` | `meanlog`, `sdlog` | As in [stats::plnorm()] |
#' | `"loglogistic"` | `shape`, `scale` | Survival is `1 / (1 + (t / scale)^shape)` |
#' | `"gamma"` | `shape`, `rate` | As in [stats::pgamma()] |
#' | `"gengamma"` | `mu`, `sigma`, `q` | The generalised gamma, as in flexsurv's `pgengamma()` |
#' | `"spline"` | `knot`, `gamma` | Royston and Parmar's spline for `log(H)`, as in flexsurv's `psurvspline()` |
#' | `"spline_odds"`, `"spline_normal"` | `knot`, `gamma` | The same for the log odds, or the probit, of the event |
#' | `"piecewise"` | `rate`, and `age` or `time` | The `rate` of the band that holds `t` |
#'
#' A piecewise hazard has a row for each band. `age` is a band such as `"60-69"`, or the age at which it starts. On the
#' other clocks, `time` is the start of the band, from 0. The last band has no end.
#'
#' A spline has a row for each `knot`, in log time, with the two boundary knots. Its first knot's `gamma` is flexsurv's
#' `gamma0`, the second's `gamma1`, and so on.
#'
#' Any family can have a cured fraction `cure`, who never make that move. With `S` the family's survival, the row's is
#' then `cure + (1 - cure) * S`. Treatments multiply the hazard of that whole curve.
#'
#' @section Clocks:
#' | `clock` | Counts from |
#' |---|---|
#' | `"age"` | Birth |
#' | `"state"` | The patient's latest entry into `from` |
#' | `"model"` | The start of the run |
#' | `"entry"` | The patient's entry into the run. It equals `"model"` for those who are there from the start |
#'
#' @section Covariates:
#' Any other column of `hazards` is a category, and is matched with the patients' column of that name. A row holds for
#' the patients who have its value. An empty cell holds for everyone, and that row adds to the category's own.
#' [pathway_run()] refuses patients whom no row of an edge fits, and rows that differ by a column that the patients
#' lack. Columns such as `source` and `note` are passed over.
#'
#' Numeric covariates have `coefficients`. The covariate `age` is the age on entry into the run. A patient's covariates
#' do not change during the run.
#'
#' @param hazards A data frame with the columns
#'   * `from` and `to`: the names of states;
#'   * `sex`, optional: a row without one applies to both;
#'   * `family`, and its parameters; other cells stay empty;
#'   * `clock`, which only exponential and piecewise rows without a `cure` can do without;
#'   * `cure`, optional: the cured fraction;
#'   * `time_unit`, optional: the unit of the parameters and of `time`, which is `"years"` unless it says `"months"`,
#'     `"weeks"` or `"days"`;
#'   * `background`, optional: see [pathway_background()];
#'   * any categories.
#'
#'   Several rows on one edge add up to a mixture. Columns such as `rate_lower`, `rate_upper` and `shape_se` are kept
#'   with the inputs.
#' @param coefficients `NULL`, or a data frame with `from`, `to`, `covariate` (a column of the patients) and
#'   `coefficient`: the log hazard ratio for one unit more. It may have
#'   * `centre`: the covariate's value at which `hazards` holds; 0 by default;
#'   * `level`: the coefficient is then for the patients who have this value, against all others;
#'   * `parameter`: the coefficient then adds to that parameter, as in flexsurv: to the logarithm of a positive one, and
#'     to the log odds of `cure`. A spline's are `"gamma0"`, `"gamma1"` and so on;
#'   * `lower` and `upper`, or `se`.
#' @param deaths A character vector: the death states. `NULL` takes every state without an exit. Name them if
#'   patients stay alive in such a state, or to catch a misspelt `to`.
#' @param x,object A `pathway_model`.
#' @param type `"graph"`, or `"fit"` for the constraints of a model from [pathway_fit()] beside their fitted values.
#' @param from A character vector: the states whose exits a plot of the fit shows. `NULL` for all. More than
#'   12 panels become one, of fitted against given values.
#' @param row.names,optional,... Not used.
#' @return A `pathway_model`, for [pathway_run()]. `as.data.frame()` gives its table of hazards and `coef()` that of its
#'   coefficients, which `pathway_model()` reads back. `summary()` gives a data frame of its states, and `plot()` a
#'   ggplot object.
#' @seealso [pathway_from_fits()] for survival models fitted to patient data, [pathway_fit()] for published figures,
#'   [pathway_background()] for general mortality, and [pathway_hazards()] to check the hazards.
#' @examples
#' model <- pathway_model(data.frame(
#'   from = c("well", "well", "ill", "ill"),
#'   to = c("ill", "dead", "dead", "dead"),
#'   family = c("exponential", "gompertz", "gompertz", "weibull"),
#'   clock = c("age", "age", "age", "state"),
#'   rate = c(0.02, 3e-5, 3e-5, NA),
#'   shape = c(NA, 0.095, 0.095, 0.6),
#'   scale = c(NA, NA, NA, 25)
#' ))
#' model
#'
#' # Rows by diabetes, and a hazard ratio of 1.03 for each unit of BMI above 25
#' model <- pathway_model(
#'   data.frame(
#'     from = "well", to = "dead", family = "exponential",
#'     diabetes = c("no", "yes"), rate = c(0.05, 0.1)
#'   ),
#'   coefficients = data.frame(
#'     from = "well", to = "dead", covariate = "bmi", centre = 25, coefficient = log(1.03)
#'   )
#' )
#' patients <- data.frame(
#'   age = 60, sex = "male", state = "well", diabetes = c("no", "yes"), bmi = c(25, 32), n = 1000
#' )
#' pathway_life_years(pathway_run(model, patients, years = 20, seed = 1), by = "diabetes")
#' @export
pathway_model <- function(hazards, deaths = NULL, coefficients = NULL) {
  check_required()
  keeping_warnings(pathway_model_of_hazards(hazards, deaths, coefficients))
}

pathway_model_of_hazards <- function(hazards, deaths, coefficients) {
  inputs <- list(hazards = pathway_check_hazards(hazards, "hazards"), deaths = deaths)
  if (is.null(coefficients)) {
    pathway_refuse_rows(
      inputs$hazards, !is.na(pathway_text(inputs$hazards[["coefficients"]])), "is of a model with coefficients",
      "Give those too, as in coefficients = coef(model), or remove the column `coefficients`."
    )
  } else {
    inputs$coefficients <- pathway_check_coefficients(coefficients, inputs$hazards)
  }
  model <- pathway_build_model(inputs)
  pathway_check_floors(model)
  pathway_warn_living_ends(model)
  model
}

# A model from its checked `inputs`, whose value columns may have been replaced by random draws. They hold `deaths`, any
# `background`, and one of
#   hazards, and any coefficients
#   fits                                  from pathway_from_fits()
#   edges, constraints, fixed and seed    from pathway_fit()
pathway_build_model <- function(inputs, threads = 1L) {
  found <- if (!is.null(inputs$hazards)) {
    list(hazards = pathway_complete_hazards(inputs$hazards), terms = pathway_given_terms(inputs$coefficients))
  } else if (!is.null(inputs$fits)) {
    pathway_fitted_hazards(inputs$fits)
  } else {
    pathway_fit_states(inputs, threads)
  }
  graph <- pathway_graph_states(found$hazards, inputs$deaths)
  fields <- list(
    inputs = inputs, states = graph$states, deaths = graph$deaths, hazards = found$hazards, fit = found$constraints,
    undetermined = found$undetermined
  )
  fields$terms <- found$terms
  new_object(pathway_add_background(fields, inputs$background), "pathway_model")
}

pathway_check_model <- function(model) {
  check_object(model, "pathway_model", "pathway_model(), pathway_from_fits() or pathway_fit()", "model")
}

pathway_graph_states <- function(edges, deaths) {
  states <- unique(c(edges$from, edges$to))
  if (length(states) > 100) {
    abort("A pathway model can have 100 states, not ", length(states), ". Merge some.")
  }
  ends <- setdiff(states, edges$from)
  plain <- gsub("[[:space:]_.-]", "", tolower(states))
  twins <- plain %in% plain[duplicated(plain) & states %in% ends]
  if (any(twins)) {
    abort("The states ", quoted(states[twins]), " differ only in case or spacing. Spell each state in one way.")
  }
  if (is.null(deaths)) {
    return(list(states = states, deaths = ends))
  }
  deaths <- check_choice(deaths, ends, several = TRUE)
  list(states = c(setdiff(states, deaths), deaths), deaths = deaths)
}

# A state without an exit is taken for death, which these names belie.
pathway_warn_living_ends <- function(model) {
  living <- c("cure", "cured", "recovered", "recovery", "remission", "healthy", "well", "alive", "discharged")
  belied <- model$deaths[plain_name(model$deaths) %in% living]
  if (length(belied) == 0 || !is.null(model$inputs$deaths)) {
    return(invisible())
  }
  warn(
    "The state ", quoted(belied), " has no exit, so those who enter it count as dead. Give it a hazard of death, or ",
    "name the death states in `deaths`.",
    where = list(argument = "deaths")
  )
}

#' @rdname pathway_model
#' @export
as.data.frame.pathway_model <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x <- open_object(x)
  hazards <- x$hazards
  if (length(x$terms) > 0) {
    # Without its coefficients the table is another model, so it says that it has some.
    edges <- pathway_edge_words(hazards)
    terms <- split(x$terms, vapply(x$terms, pathway_edge_words, ""))
    covariates <- vapply(terms, function(own) toString(pathway_term_variables(own)), "")
    hazards$coefficients <- replace(unname(covariates[edges]), !pathway_is_own(hazards), NA)
  }
  hazards[colSums(!is.na(hazards)) > 0]
}

#' @rdname pathway_model
#' @export
summary.pathway_model <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  edges <- unique(object$hazards[c("from", "to")])
  targets <- split(edges$to, factor(edges$from, object$states))
  data.frame(
    state = object$states,
    death = object$states %in% object$deaths,
    leads_to = vapply(targets, toString, "", USE.NAMES = FALSE)
  )
}

#' @rdname pathway_model
#' @export
print.pathway_model <- function(x, ...) {
  x <- open_object(x)
  states <- summary(x)
  living <- states[!states$death, ]
  edges <- unique(x$hazards[c("from", "to")])
  covariates <- union(pathway_hazard_covariates(x$hazards), pathway_term_variables(x$terms))
  background <- setdiff(x$hazards[["background"]], NA)
  errors <- abs(as.numeric(x[["fit"]]$error[x[["fit"]]$weight > 0]))
  writeLines(c(
    paste("A pathway model of", nrow(states), "states and", nrow(edges), "edges"),
    paste0("  ", format(living$state), " -> ", living$leads_to),
    paste("Death states:", listed(x$deaths)),
    if (length(covariates) > 0) paste("Covariates:", listed(covariates)),
    if (length(background) > 0) paste("Background mortality:", listed(background)),
    if (length(errors) > 0) {
      paste0("Fitted to ", nrow(x$fit), " constraints; the largest error is ", round(100 * max(errors), 1), "%")
    }
  ))
  invisible(x)
}
