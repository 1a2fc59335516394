#' Fit a pathway model to published figures
#'
#' Finds the hazards that best meet weighted constraints, such as one-year probabilities at a few ages. All edges out
#' of a state are fitted together, because they compete, and each sex apart.
#'
#' The criterion is the weighted sum of Jensen-Shannon divergences between the constraints and their fitted values. A
#' probability is taken as a Bernoulli distribution, and a hazard or density as a measure with that mass. It is
#' minimised by several runs of simulated annealing, each polished by Levenberg-Marquardt steps.
#'
#' Where the number of components is not given, it starts at one and grows, up to three, while the edge misses a
#' constraint by more than 0.5%, keeps more constraints than parameters, and gains more than an F test at 5% would put
#' down to chance.
#'
#' @param edges A data frame with `from` and `to`, and optionally
#'   * `sex`;
#'   * `clock`: `"age"`, the default, or `"state"`;
#'   * `family`: one of the four named here; see [pathway_model()]. The default is `"gompertz"` on the age clock and
#'     `"weibull"` on the state clock, or `"exponential"` for an edge with one constraint. `"piecewise"` starts a band
#'     at each age, or time, that has a constraint;
#'   * `components`: how many of that family add up, at most 5. It is chosen where empty.
#'
#'   Several rows on one edge add up, so they can mix families and clocks.
#' @param constraints A data frame. Each row is about a patient who is in `from` at `age` and is followed for `period`
#'   years. It has `from`, `to` (empty for leaving by any edge), `age` (exact, or a band such as `"60-69"` for its
#'   middle) and `value`, and optionally `sex`, `weight` (1 by default), `time` (the years already spent in the state; 0
#'   by default), `period` (by default 1 for a probability, and otherwise 0) and `type`, one of
#'   * `"distribution"`, the default: the probability of moving to `to` within the period, as the next move;
#'   * `"density"`: the slope of that probability at the end of the period;
#'   * `"hazard"`: the mean hazard over the period, or the hazard at `age` if the period is 0;
#'   * `"survival"`: the probability of staying for the whole period. With a `to`, as if no other edge competed.
#'
#'   Probabilities of the exits from a state that pass 1 by rounding, up to 0.02, are scaled down to it. Columns
#'   `lower` and `upper`, or `se`, are kept with the inputs.
#' @param fixed Hazards that are known already and compete with the fitted ones, such as death from other causes: a
#'   data frame as in [pathway_model()], on the age or state clock and without covariates; or `NULL`.
#' @param tolerance A number. A warning lists the constraints that are missed by more than this share of their value,
#'   or of 1 minus their value for a probability above a half.
#' @inheritParams pathway_run
#' @inheritParams pathway_model
#' @param model A model from `pathway_fit()`.
#' @return `pathway_fit()`: a [pathway_model()]. `plot(model, "fit")` draws its constraints beside their fitted values.
#'
#'   `pathway_constraints()`: the constraints as a data frame, with their `fitted` value, relative `error` and weighted
#'   `divergence`.
#' @examples
#' edges <- data.frame(from = c("angina", "angina", "infarct"), to = c("infarct", "dead", "dead"))
#' constraints <- data.frame(
#'   edges[rep(1:3, each = 3), ],
#'   age = c(50, 60, 70),
#'   value = c(0.010, 0.016, 0.025, 0.008, 0.019, 0.045, 0.05, 0.09, 0.16)
#' )
#' model <- pathway_fit(edges, constraints, seed = 1)
#' pathway_constraints(model)
#' @export
pathway_fit <- function(edges, constraints, seed = NULL, fixed = NULL, deaths = NULL, tolerance = 0.1, threads = 2) {
  check_required()
  tolerance <- check_number(tolerance, min = 0, finite = FALSE)
  threads <- check_threads(threads)
  if (!is.null(fixed)) fixed <- pathway_check_fixed(fixed)
  edges <- pathway_check_edges(edges, fixed)
  ends <- c("from", "to")
  pathway_graph_states(rbind(edges[ends], fixed[ends]), deaths)
  constraints <- pathway_check_constraints(constraints, edges, fixed)
  inputs <- list(edges = edges, constraints = constraints, fixed = fixed, deaths = deaths, seed = resolve_seed(seed))
  model <- pathway_build_model(inputs, threads)
  pathway_warn_fit(model, tolerance)
  pathway_warn_living_ends(model)
  model
}

#' @rdname pathway_fit
#' @export
pathway_constraints <- function(model) {
  check_required()
  model <- pathway_check_model(model)
  model$fit %||% abort("This model was given its hazards, so it has no constraints. They come with pathway_fit().")
}

# The fitted hazards, the constraints beside their fitted values, and the states with too few constraints.
pathway_fit_states <- function(inputs, threads) {
  constraints <- pathway_settle_exits(inputs$constraints)
  fixed <- pathway_complete_hazards(inputs$fixed)
  sexes <- if (anyNA(constraints$sex)) pathway_sexes else intersect(pathway_sexes, constraints$sex)
  if (length(sexes) == 1) {
    # The other sex must not be left with the fixed hazards alone, which would pass for a whole model.
    fixed <- pathway_for_sex(fixed, sexes)
    fixed$sex[] <- sexes
  }
  problems <- pathway_fit_problems(list(edges = inputs$edges, constraints = constraints, fixed = fixed), sexes)
  progress <- progress_reporter("Fitting hazards")
  fits <- lapply(seq_along(problems), function(i) {
    report <- function(done) progress((i - 1) / length(problems))
    report()
    pathway_fit_state(problems[[i]], function(input) pathway_fit_kernel(input, inputs$seed, threads, report))
  })
  part <- function(name) lapply(fits, `[[`, name)
  fit <- bind_rows(part("constraints"))
  first <- c("from", "to", "sex", "type", "age", "time", "period", "weight", "value")
  columns <- union(first, setdiff(names(fit), "row"))
  list(
    hazards = pathway_stack_hazards(bind_rows(part("hazards")), fixed),
    constraints = list2DF(pathway_rows(fit[columns], order(fit$row))),
    undetermined = unique(unlist(part("undetermined")))
  )
}

# The tables' rows for each state, and for each sex where they go by sex.
pathway_fit_problems <- function(tables, sexes) {
  problems <- list()
  for (state in unique(tables$edges$from)) {
    own <- lapply(tables, function(table) table[table$from == state, ])
    stated_sexes <- unlist(lapply(own, `[[`, "sex"))
    for (sex in if (all(is.na(stated_sexes))) NA_character_ else sexes) {
      problem <- lapply(own, pathway_for_sex, sex)
      problem$sex <- sex
      if (nrow(problem$edges) > 0) problems <- c(problems, list(problem))
    }
  }
  problems
}

pathway_fit_state <- function(problem, solve) {
  windows <- problem$constraints[c("age", "time", "period")]
  problem$constraints <- problem$constraints[do.call(order, windows), ]
  edges <- problem$edges
  counts <- vapply(edges$to, function(to) sum(pathway_informs(problem, to)), 0)
  if (any(counts == 0)) {
    abort(
      "`constraints` has no row ", pathway_edge_words(edges[counts == 0, ])[1],
      if (!is.na(problem$sex)) paste(" for", problem$sex, "patients"), ". Add one, or give that hazard in `fixed`."
    )
  }
  usual <- ifelse(counts == 1, "exponential", ifelse(edges$clock == "age", "gompertz", "weibull"))
  problem$edges$family <- ifelse(is.na(edges$family), usual, edges$family)
  free <- is.na(edges$components) & problem$edges$family %in% c("weibull", "gompertz")
  problem$edges$components[is.na(edges$components)] <- 1
  pathway_check_entry_hazards(problem)
  pathway_grow_mixtures(problem, free, solve)
}

# The constraints that tell about an edge: its own, or else those on leaving by any edge.
pathway_informs <- function(problem, to) {
  used <- problem$constraints$weight > 0
  own <- used & problem$constraints$to %in% to
  any_edge <- used & is.na(problem$constraints$to)
  if (all(problem$edges$to == to) || !any(own)) own | any_edge else own
}

pathway_check_entry_hazards <- function(problem) {
  forms <- rbind(problem$edges[c("to", "family", "clock")], problem$fixed[c("to", "family", "clock")])
  rates <- problem$constraints[problem$constraints$type %in% c("hazard", "density") & problem$constraints$period == 0, ]
  for (i in which(forms$family == "weibull")) {
    at_zero <- rates[[if (forms$clock[i] == "age") "age" else "time"]] == 0 & rates$to %in% c(NA, forms$to[i])
    if (any(at_zero)) {
      abort(
        "`constraints` gives a hazard or density ", pathway_edge_words(rates[at_zero, ])[1], " when its clock is ",
        "at 0, where a Weibull hazard is 0 or infinite. Give it a `period` above 0."
      )
    }
  }
}

# `free` marks the rows of the edges whose number of components is to be chosen.
pathway_grow_mixtures <- function(problem, free, solve) {
  best <- pathway_solve(problem, solve)
  while (any(free)) {
    own <- lapply(problem$edges$to, pathway_informs, problem = problem)
    misfit <- vapply(own, function(rows) sum(best$constraints$divergence[rows]), 0)
    row <- which(free)[which.max(misfit[free])]
    rows <- own[[row]]
    spare <- sum(rows) - sum(best$hazards$to == problem$edges$to[row]) * 2 - 2
    free[row] <- FALSE
    if (spare < 1 || max(abs(best$constraints$error[rows])) <= 0.005) next
    larger <- problem
    larger$edges$components[row] <- larger$edges$components[row] + 1
    trial <- pathway_solve(larger, solve)
    left <- sum(trial$constraints$divergence[rows])
    gain <- sum(best$constraints$divergence) - sum(trial$constraints$divergence)
    if (gain / 2 > stats::qf(0.95, 2, spare) * left / spare) {
      problem <- larger
      best <- trial
      free[row] <- problem$edges$components[row] < 3
    }
  }
  best
}

pathway_solve <- function(problem, solve) {
  targets <- unique(c(problem$edges$to, problem$fixed$to))
  edge_rows <- rep(seq_len(nrow(problem$edges)), problem$edges$components)
  forms <- lapply(edge_rows, pathway_form, problem)
  unknown <- function(form) {
    component <- pathway_component(pathway_hazard_columns(form))
    c(list(exit = match(form$to[1], targets)), component)
  }
  constraints <- problem$constraints
  fixed <- pathway_hazard_columns(problem$fixed)
  found <- solve(list(
    exits = pathway_exits(fixed, seq_along(fixed$to), targets),
    unknowns = lapply(forms, unknown),
    constraints = pathway_constraint_list(constraints, targets)
  ))
  hazards <- do.call(rbind, Map(pathway_fill_form, forms, found$components))
  constraints$sex <- problem$sex
  constraints$fitted <- found$fitted
  size <- ifelse(is_probability_row(constraints), pmin(constraints$value, 1 - constraints$value), constraints$value)
  constraints$error <- (found$fitted - constraints$value) / ifelse(size > 0, size, 1e-3)
  constraints$divergence <- found$divergence
  list(hazards = hazards, constraints = constraints, undetermined = pathway_undetermined(problem, hazards))
}

pathway_fill_form <- function(form, values) {
  used <- pathway_parameters(form$family[1])
  count <- nrow(form) * length(used)
  form[used] <- matrix(values[1:count], nrow(form))
  form
}

# The hazard rows of one component, without their parameters.
pathway_form <- function(row, problem) {
  edge <- problem$edges[row, ]
  axis <- if (edge$clock == "age") "age" else "time"
  starts <- NA_real_
  if (edge$family == "piecewise") {
    given <- problem$constraints[[axis]][pathway_informs(problem, edge$to)]
    starts <- sort(unique(given))
    starts[1] <- 0
  }
  form <- pathway_complete_hazards()[seq_along(starts), ]
  form[c("from", "to", "family", "clock")] <- edge[c("from", "to", "family", "clock")]
  form$sex <- problem$sex
  form[[axis]] <- starts
  form
}

pathway_constraint_list <- function(constraints, targets) {
  constraints$type <- match(constraints$type, pathway_constraint_types)
  constraints$exit <- match(constraints$to, targets, nomatch = 0)
  .mapply(list, constraints[c("type", "exit", "age", "time", "period", "value", "weight")], NULL)
}

# The edges with more parameters than distinct constraints, counting those on the whole state once.
pathway_undetermined <- function(problem, hazards) {
  used <- unique(problem$constraints[problem$constraints$weight > 0, c("to", "type", "age", "time", "period")])
  by_row <- lengths(lapply(hazards$family, pathway_parameters))
  parameters <- rowsum(by_row, hazards$to)
  exit <- match(used$to, rownames(parameters))
  given <- tabulate(exit, nrow(parameters))
  short <- pmax(parameters[, 1] - given, 0)
  if (sum(short) <= sum(is.na(used$to))) {
    return(NULL)
  }
  pathway_edge_words(list(from = hazards$from[1], to = rownames(parameters)[short > 0]))
}

pathway_warn_fit <- function(model, tolerance) {
  if (length(model$undetermined) > 0) {
    warn(
      "There are more parameters than constraints ", listed(model$undetermined), ", so many hazards fit equally ",
      "well and the seed picks one. Add constraints, or use fewer components or the family \"exponential\"."
    )
  }
  fit <- model$fit[model$fit$weight > 0, ]
  missed <- sum(abs(fit$error) > tolerance)
  if (missed == 0) {
    return(invisible())
  }
  worst <- fit[which.max(abs(fit$error)), ]
  warn(
    "The fit is poor: ", missed, " of ", nrow(fit), " constraints are missed by more than ", 100 * tolerance,
    "%. The worst is the ", worst$type, " ", pathway_edge_words(worst), " at age ", worst$age,
    if (!is.na(worst$sex)) paste0(" (", worst$sex, ")"), ", given as ", signif(worst$value, 3), " and fitted as ",
    signif(worst$fitted, 3), ". See pathway_constraints(); check the figures, or try another family or clock."
  )
}
