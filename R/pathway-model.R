#' A model of patients' pathways
#'
#' A graph of states with a hazard on each edge. The edges out of a state compete, loops are allowed, and patients may
#' enter in any state.
#'
#' The families have the parameters of [stats::dexp()], [stats::dweibull()] and flexsurv's `dgompertz()`. With `t` the
#' reading of the row's clock in years, the hazard per year is:
#'
#' | `family` | Columns | Hazard |
#' |---|---|---|
#' | `"exponential"` | `rate` | `rate` |
#' | `"weibull"` | `shape`, `scale` | `shape / scale * (t / scale)^(shape - 1)` |
#' | `"gompertz"` | `shape`, `rate` | `rate * exp(shape * t)`; `shape` may be negative |
#' | `"piecewise"` | `rate`, and `age` or `time` | the `rate` of the band that holds `t` |
#'
#' A piecewise hazard has a row for each band. `age` is a band such as `"60-69"`, or the age at which it starts. On the
#' state clock, `time` is the start of the band, from 0. The last band has no end.
#'
#' @param hazards A data frame with the columns
#'   * `from` and `to`: the names of states;
#'   * `sex`, optional: a row without one applies to both;
#'   * `family`, and its parameters; other cells stay empty;
#'   * `clock`: `"age"`, or `"state"` for the time since entering `from`. Weibull and Gompertz rows need it.
#'
#'   Several rows on one edge add up to a mixture. Columns such as `rate_lower`, `rate_upper` and `shape_se` are kept
#'   with the inputs.
#' @param deaths A character vector: the death states. `NULL` takes every state without an exit. Name them if
#'   patients stay alive in such a state, or to catch a misspelt `to`.
#' @param model,x,object A `pathway_model`.
#' @param age,time Numeric vectors: ages, and years since entering the state. All combinations are returned.
#' @param type `"graph"`, or `"fit"` for the constraints of a model from [pathway_fit()] beside their fitted values.
#' @param from A character vector: the states whose exits a plot of the fit shows. `NULL` for all. More than
#'   12 panels become one, of fitted against given values.
#' @param row.names,optional,... Not used.
#' @return `pathway_model()`: a `pathway_model`, for [pathway_run()]. `as.data.frame()` gives its table of hazards,
#'   which `pathway_model()` reads back; `summary()` a data frame of its states; and `plot()` a ggplot object.
#'
#'   `pathway_hazards()`: a data frame of `sex`, `from`, `to`, `age`, `time` and the edge's whole `hazard`.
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
#' pathway_hazards(model, age = 70, time = c(0.1, 5))
#' @export
pathway_model <- function(hazards, deaths = NULL) {
  check_required()
  pathway_build_model(list(hazards = pathway_check_hazards(hazards, "hazards"), deaths = deaths))
}

# A model from its checked `inputs`: `hazards`, or else `edges`, `constraints`, `fixed` and `seed`; and `deaths`.
# Their value columns may have been replaced by random draws.
pathway_build_model <- function(inputs, threads = 1L) {
  fit <- if (is.null(inputs$hazards)) pathway_fit_states(inputs, threads)
  hazards <- fit$hazards %||% pathway_complete_hazards(inputs$hazards)
  graph <- pathway_graph_states(hazards, inputs$deaths)
  new_object(list(
    inputs = inputs, states = graph$states, deaths = graph$deaths, hazards = hazards, fit = fit$constraints,
    undetermined = fit$undetermined
  ), "pathway_model")
}

# The columns of a model's hazards, which are NA where they do not apply; without a table, no rows.
pathway_complete_hazards <- function(table = NULL) {
  text <- c("from", "to", "sex", "family", "clock")
  list2DF(lapply(stats::setNames(nm = c(text, "rate", "shape", "scale", "age", "time")), function(column) {
    table[[column]] %||% rep(if (column %in% text) NA_character_ else NA_real_, NROW(table))
  }))
}

pathway_check_model <- function(model) {
  check_object(model, "pathway_model", "pathway_model() or pathway_fit()", "model")
}

pathway_graph_states <- function(edges, deaths) {
  states <- unique(c(edges$from, edges$to))
  if (length(states) > 100) abort("A pathway model can have 100 states, not ", length(states), ". Merge some.")
  ends <- setdiff(states, edges$from)
  plain <- gsub("[[:space:]_.-]", "", tolower(states))
  twins <- plain %in% plain[duplicated(plain) & states %in% ends]
  if (any(twins)) {
    abort("The states ", quoted(states[twins]), " differ only in case or spacing. Spell each state in one way.")
  }
  if (is.null(deaths)) return(list(states = states, deaths = ends))
  deaths <- check_choice(deaths, ends, several = TRUE)
  list(states = c(setdiff(states, deaths), deaths), deaths = deaths)
}

pathway_check_hazards <- function(data, name) {
  parameters <- c(rate = "nonnegative", shape = "real", scale = "nonnegative")
  table <- pathway_table(
    data, name, c("from", "to", "family"), parameters,
    other = c("clock", "time"), by = c("age", "sex")
  )
  refuse <- function(...) pathway_refuse_rows(table, ...)
  table$family <- pathway_words(table, "family", names(pathway_parameters))
  table$time <- pathway_numbers(table, "time")
  table$clock <- pathway_words(table, "clock", pathway_clocks)
  refuse(
    is.na(table$clock) & table$family %in% c("weibull", "gompertz"), "has no `clock`", "Write \"age\" or \"state\"."
  )
  table$clock[is.na(table$clock)] <- ifelse(is.na(table$time), "age", "state")[is.na(table$clock)]
  full <- pathway_complete_hazards(table)
  advice <- "Exponential and piecewise take `rate`; weibull `shape` and `scale`; gompertz `shape` and `rate`."
  for (column in names(parameters)) {
    used <- vapply(pathway_parameters[table$family], is.element, TRUE, el = column)
    refuse(used & is.na(full[[column]]), paste0("has no `", column, "`"), advice)
    refuse(!used & !is.na(full[[column]]), paste0("has a `", column, "` that its family does not use"), advice)
  }
  refuse(
    table$family == "weibull" & pmin(full$shape, full$scale) <= 0, "has a Weibull parameter of 0 or less", "Correct it."
  )
  refuse(
    table$family == "gompertz" & table$clock == "age" & abs(full$shape) > 3, "has a Gompertz `shape` beyond 3",
    "It is the growth of the log hazard per year of age, about 0.1 for adult mortality."
  )
  pathway_check_pieces(table)
}

pathway_check_pieces <- function(table) {
  refuse <- function(...) pathway_refuse_rows(table, ...)
  bands <- pathway_ages(table)
  table$age <- bands[, 1]
  by_age <- table$family == "piecewise" & table$clock == "age"
  by_time <- table$family == "piecewise" & table$clock == "state"
  advice <- "Piecewise rows, and no others, have an `age` on the age clock or a `time` on the state clock."
  refuse(by_age == is.na(table$age), "has an `age` missing or out of place", advice)
  refuse(by_time == is.na(table$time), "has a `time` missing or out of place", advice)
  bands[by_time, 1] <- table$time[by_time]
  series <- ifelse(by_age | by_time, paste(pathway_edge_words(table), "on the", table$clock, "clock"), NA)
  pathway_check_bands(table, bands, series)
  for (sex in pathway_sexes) {
    own <- by_time & table$sex %in% c(sex, NA)
    refuse(own & !series %in% series[own & table$time == 0], "has bands that start after `time` 0", "Add one from 0.")
  }
  table
}

#' @rdname pathway_model
#' @export
pathway_hazards <- function(model, age = seq(40, 90, 10), time = 1) {
  check_required()
  model <- pathway_check_model(model)
  if (!is.numeric(age) || !all(length(age) > 0, is.finite(age), age >= 0)) refuse_argument("age", "ages in years", age)
  if (!is.numeric(time) || !all(length(time) > 0, is.finite(time), time >= 0)) refuse_argument("time", "years", time)
  at <- expand.grid(age = age, time = time)
  tables <- list()
  for (sex in pathway_sexes) {
    hazards <- pathway_for_sex(model$hazards, sex)
    for (rows in split(hazards, in_order(pathway_edge_words(hazards)))) {
      hazard <- pathway_hazard_kernel(pathway_exits(rows, rows$to[1])[[1]], at$age, at$time)
      if (!all(is.na(rows$age))) hazard[at$age < min(rows$age, na.rm = TRUE)] <- NA
      tables <- c(tables, list(data.frame(sex = sex, from = rows$from[1], to = rows$to[1], at, hazard = hazard)))
    }
  }
  do.call(rbind, tables)
}

#' @rdname pathway_model
#' @export
as.data.frame.pathway_model <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x$hazards[colSums(!is.na(x$hazards)) > 0]
}

#' @rdname pathway_model
#' @export
summary.pathway_model <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  exits <- vapply(object$states, function(state) toString(unique(object$hazards$to[object$hazards$from == state])), "")
  data.frame(state = object$states, death = object$states %in% object$deaths, leads_to = unname(exits))
}

#' @rdname pathway_model
#' @export
print.pathway_model <- function(x, ...) {
  x <- open_object(x)
  states <- summary(x)
  states <- states[!states$death, ]
  cat("A pathway model of", length(x$states), "states and", nrow(unique(x$hazards[c("from", "to")])), "edges\n")
  cat(paste0("  ", format(states$state), " -> ", states$leads_to, "\n"), sep = "")
  cat("Death states: ", listed(x$deaths), "\n", sep = "")
  if (!is.null(x$fit)) {
    cat("Fitted to ", nrow(x$fit), " constraints; the largest error is ", sep = "")
    cat(format(round(100 * max(abs(x$fit$error[x$fit$weight > 0])), 1)), "%\n", sep = "")
  }
  invisible(x)
}
