#' A pathway model from fitted survival models
#'
#' Takes a survival model for each edge, fitted to patient data with the other exits from that state as censoring.
#' [pathway_run()] then needs the fits' covariates as columns of the patients, and [hia_uncertainty()] draws each fit's
#' coefficients together, from its covariance matrix.
#'
#' | Fit | What it may be |
#' |---|---|
#' | `survival::survreg()` | Exponential, Weibull, Rayleigh, lognormal or log-logistic, with `strata()` |
#' | `survival::coxph()` | With `strata()`; not penalised, and without `tt()` |
#' | `flexsurv::flexsurvreg()` | Any family of [pathway_model()], with covariates on any parameter |
#' | `flexsurv::flexsurvspline()` | On the hazard, odds or normal scale |
#'
#' The formulas may have factors, interactions and functions such as `log()`, `poly()` and `splines::ns()`, but no
#' offset. The covariate `age` is the age on entry into the run. The covariate `sex` must have levels that name the
#' sexes. A trial's arm is a covariate like any other: to compare arms as scenarios, give all patients the control arm,
#' and give [pathway_treatment()] the hazard ratio.
#'
#' The model keeps the estimates and their covariance, and the Kaplan-Meier curve at 100 times for
#' [pathway_survival()]. It does not keep the data.
#'
#' @section Cox models:
#' The baseline hazard is constant between event times, so survival equals `survfit()`'s at each of them, or at 1,000 of
#' them if there are more. A Cox model says nothing beyond its data. There the hazard stays at its mean since the last
#' fifth of the events began, and a run that goes so far gives a warning. In an uncertainty analysis the baseline keeps
#' its shape, and its logarithm has the variance 1 over the number of events.
#'
#' @param fits A list of fits, one for each edge. One fit may serve several edges, which then share its draws.
#' @param from,to Character vectors: the states of each edge.
#' @param clock `NULL`, or a character vector: what each fit's time counts from; see [pathway_model()]. `NULL` takes
#'   `"state"`, or `"entry"` for a fit to `Surv(start, stop, event)`.
#' @param time_unit A character vector: the unit of each fit's time, one of `"years"`, `"months"`, `"weeks"` and
#'   `"days"`. The model's results are always in years.
#' @param transition `NULL`, or a string: for one joint fit of all edges, the factor that tells them apart. Its levels
#'   are the edges, in order. A factor called `trans` is found by itself.
#' @inheritParams pathway_model
#' @return A [pathway_model()].
#' @seealso [pathway_background()] to add general mortality, and `vignette("pathways")`.
#' @examples
#' if (requireNamespace("survival", quietly = TRUE)) {
#'   lung <- transform(survival::lung, sex = factor(sex, 1:2, c("male", "female")))
#'   fit <- survival::survreg(survival::Surv(time, status) ~ age + sex, lung)
#'   model <- pathway_from_fits(list(fit), from = "ill", to = "dead", time_unit = "days")
#'   patients <- data.frame(age = 65, sex = c("male", "female"), state = "ill", n = 5000)
#'   pathway_life_years(pathway_run(model, patients, seed = 1), by = "sex")
#' }
#' @export
pathway_from_fits <- function(fits, from, to, clock = NULL, time_unit = "years", deaths = NULL, transition = NULL) {
  check_required()
  classes <- names(pathway_fit_readers())
  if (inherits(fits, classes)) fits <- list(fits)
  if (!is.list(fits) || is.data.frame(fits) || length(fits) == 0) {
    refuse_argument("fits", "a list of fits", fits)
  }
  fits <- unname(unclass(fits))
  edges <- pathway_check_fit_edges(length(fits), from, to, clock, time_unit)
  first <- vapply(fits, function(fit) Position(function(other) identical(other, fit), fits), 0)
  owner <- rep_len(first, nrow(edges))
  is_joint <- length(fits) < nrow(edges)
  read <- lapply(unique(owner), function(i) {
    argument <- paste0("fits[[", i, "]]")
    pathway_read_fit(fits[[i]], edges[owner == i, ], argument, transition, is_joint)
  })
  names(read) <- vapply(read, `[[`, "", "name")
  if (missing(time_unit)) pathway_warn_long_times(read)
  model <- pathway_build_model(list(fits = read, deaths = deaths))
  pathway_warn_living_ends(model)
  model
}

pathway_check_fit_edges <- function(count, from, to, clock, time_unit) {
  if (count == 1) count <- max(length(from), length(to))
  recycled <- function(x, name) {
    if (is.factor(x)) x <- as.character(x)
    is_text <- is.character(x) && !anyNA(pathway_text(x))
    fits <- is_text && length(x) %in% c(1, count)
    if (!fits) {
      refuse_argument(name, "one string, or one for each fit", x)
    }
    rep_len(pathway_text(x), count)
  }
  check_choice(clock, pathway_clocks, several = TRUE)
  check_choice(time_unit, names(pathway_units_per_year), several = TRUE)
  edges <- data.frame(
    from = recycled(from, "from"),
    to = recycled(to, "to"),
    clock = if (is.null(clock)) NA_character_ else recycled(clock, "clock"),
    time_unit = recycled(time_unit, "time_unit")
  )
  words <- pathway_edge_words(edges)
  if (anyDuplicated(words)) {
    abort("There are two fits ", words[duplicated(words)][1], ". Give each edge one.")
  }
  edges
}

# What a model keeps of a fit:
#   name
#   estimates  a table of the coefficients on the fit's own scale, with their `covariance` as an attribute
#   edges      for each, `from` and `to`; its hazard `rows` when all estimates are 0; its `terms`; the `follow_up` in
#              years if it is a Cox model; and the `observed` Kaplan-Meier curve
# These terms are as in pathway-terms.R, but have the number of an `estimate`, which their coefficient multiplies. One
# without parts goes into the rows: into those of its `stratum`, if it has one.
pathway_read_fit <- function(fit, edges, argument, transition, is_joint) {
  readers <- pathway_fit_readers()
  kind <- Find(function(class) inherits(fit, class), names(readers))
  if (is.null(kind)) {
    refuse_argument(argument, "a fit from survreg(), coxph(), flexsurvreg() or flexsurvspline()", fit)
  }
  check_installed("survival", "to read fits")
  refuse <- function(...) abort("`", argument, "` ", ..., where = list(argument = "fits"))
  read <- readers[[kind]](fit, refuse)
  if (!all(is.finite(read$estimates), is.finite(read$covariance))) {
    refuse("has estimates without a covariance, so it has not converged. Fit a simpler model.")
  }
  name <- paste(edges$from, "to", edges$to, collapse = ", ")
  if (is_joint) transition <- transition %||% "trans"
  levels <- if (!is.null(transition)) pathway_transition_levels(read, transition, nrow(edges), refuse)
  fitted_edge <- function(i) pathway_fitted_edge(read, edges[i, ], levels[i])
  fitted <- lapply(seq_len(nrow(edges)), fitted_edge)
  list(name = name, estimates = pathway_estimates_table(read, name), edges = fitted)
}

pathway_estimates_table <- function(read, name) {
  terms <- make.unique(names(read$estimates))
  covariance <- unname(read$covariance)
  errors <- sqrt(diag(covariance))
  table <- data.frame(row = seq_along(terms), term = terms, estimate = unname(read$estimates), se = errors)
  kinds <- c(row = "whole", estimate = "real")
  structure(table, label = paste("The fit", name), kinds = kinds, series = terms, covariance = covariance)
}

# For a joint fit, each edge's level of the factor `transition`, named by that factor.
pathway_transition_levels <- function(read, transition, count, refuse) {
  check_string(transition)
  variable <- as.name(transition)
  parts <- pathway_term_parts(read$terms)
  part <- Find(function(part) identical(part$variable, variable), parts)
  # The factor has coefficients, or is a stratum.
  levels <- names(part$levels) %||% unique(read$rows[[transition]])
  if (length(levels) != count) {
    refuse(
      "is one fit for ", count, " edge(s), but has no factor ", quoted(transition), " with as many levels. Give a fit ",
      "for each edge, or name the factor in `transition`."
    )
  }
  stats::setNames(levels, rep(transition, count))
}

# `level` is the edge's level of a joint fit, or NULL.
pathway_fitted_edge <- function(read, edge, level) {
  rows <- read$rows
  terms <- read$terms
  observed <- read$observed
  if (!is.null(level)) {
    transition <- names(level)
    if (!is.null(rows[[transition]])) rows <- rows[rows[[transition]] == level, names(rows) != transition]
    terms <- lapply(terms, pathway_at_level, as.name(transition), level)
    terms <- Filter(function(term) term$coefficient != 0, terms)
    observed <- pathway_observed_at(read, transition, level)
  }
  pace <- pathway_units_per_year[[edge$time_unit]]
  rows$clock <- if (!is.na(edge$clock)) edge$clock else if (read$is_counting) "entry" else "state"
  if (rows$clock[1] == "age") names(rows)[names(rows) == "time"] <- "age"
  if (!is.null(rows[["age"]])) rows$age <- rows$age / pace
  if (pace != 1) rows$time_unit <- edge$time_unit
  list(
    from = edge$from, to = edge$to, rows = rows, terms = terms,
    follow_up = if (!is.null(rows[["follow_up"]])) min(rows$follow_up) / pace,
    observed = pathway_observed_curve(observed, pace)
  )
}

# The term for patients who all have one level of a factor.
pathway_at_level <- function(term, variable, level) {
  is_fixed <- vapply(term$parts, function(part) identical(part$variable, variable), NA)
  for (part in term$parts[is_fixed]) term$coefficient <- term$coefficient * part$levels[[level]]
  term$parts <- term$parts[!is_fixed]
  term
}

pathway_observed_at <- function(read, transition, level) {
  values <- read$categories[[transition]]
  if (!is.null(values) && !is.null(read$observed)) read$observed[as.character(values) == level, ]
}

# The Kaplan-Meier curve at evenly spaced times, in years, so that it tells of no single patient.
pathway_observed_curve <- function(observed, pace) {
  if (is.null(observed)) {
    return(NULL)
  }
  times <- seq(0, max(observed$stop), length.out = 101)
  data.frame(time = times / pace, survival = pathway_kaplan_meier(observed, times))
}

pathway_warn_long_times <- function(fits) {
  edges <- unlist(lapply(fits, `[[`, "edges"), recursive = FALSE)
  is_long <- function(edge) any(edge$observed$time > 100 & edge$observed$survival > 0.5)
  long <- Filter(is_long, edges)
  if (length(long) == 0) {
    return(invisible())
  }
  warn(
    "In the fit ", pathway_edge_words(long[[1]]), ", most patients wait more than 100 units of time, which are taken ",
    "as years. Say what they are in `time_unit`.",
    where = list(argument = "time_unit")
  )
}

pathway_fitted_edges <- function(model) unlist(lapply(unname(model$inputs$fits), `[[`, "edges"), recursive = FALSE)

pathway_warn_beyond_cox <- function(model, years) {
  is_beyond <- function(edge) {
    # On the age clock, the run's length does not say how far it goes.
    limit <- if (edge$rows$clock[1] == "age") 85 else years
    isTRUE(edge$follow_up < limit)
  }
  beyond <- Filter(is_beyond, pathway_fitted_edges(model))
  if (length(beyond) == 0) {
    return(invisible())
  }
  warn(
    "The Cox model ", pathway_edge_words(beyond[[1]]), " has data up to ", signif(beyond[[1]]$follow_up, 3),
    " years, and its hazard is held constant from there. Give fewer `years`, or fit a parametric model."
  )
}

# The hazards and terms that the fits' present estimates give.
pathway_fitted_hazards <- function(fits) {
  edges <- lapply(unname(fits), function(fit) lapply(fit$edges, pathway_estimated_edge, fit$estimates$estimate))
  edges <- unlist(edges, recursive = FALSE)
  no_rows <- pathway_complete_hazards()
  tables <- c(list(no_rows), lapply(edges, `[[`, "rows"))
  terms <- unlist(lapply(edges, `[[`, "terms"), recursive = FALSE)
  list(hazards = do.call(pathway_stack_hazards, tables), terms = if (length(terms) > 0) terms)
}

pathway_estimated_edge <- function(edge, estimates) {
  rows <- edge$rows
  terms <- lapply(edge$terms, function(term) {
    term$coefficient <- term$coefficient * estimates[term$estimate]
    c(edge[c("from", "to")], term)
  })
  is_constant <- lengths(lapply(terms, `[[`, "parts")) == 0
  for (term in terms[is_constant]) rows <- pathway_shift_rows(rows, term)
  rows[c("stratum", "follow_up")] <- NULL
  rows[c("from", "to")] <- edge[c("from", "to")]
  list(rows = rows, terms = terms[!is_constant])
}

pathway_shift_rows <- function(rows, term) {
  own <- if (is.null(term$stratum)) TRUE else rows$stratum == term$stratum
  column <- term$parameter
  if (!is.null(rows[["knot"]])) {
    own <- paste0("gamma", seq_len(nrow(rows)) - 1) == column
    column <- "gamma"
  }
  value <- rows[[column]][own]
  is_positive <- pathway_link_of(rows$family[1], column) == "log"
  rows[[column]][own] <- if (is_positive) value * exp(term$coefficient) else value + term$coefficient
  rows
}
