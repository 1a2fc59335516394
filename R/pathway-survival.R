#' Simulated, fitted and observed survival
#'
#' Sets the simulation of each edge beside the curve that it was given and the data behind that curve.
#' `plot(result, "survival")` draws them. Each curve is the chance of not yet having made that move, with the other
#' exits from the state as censoring. Time counts from entry into the state, or is the edge's own clock if that is
#' `"model"` or `"entry"`.
#'
#' * `"simulated"` is the Kaplan-Meier estimate from each scenario's event histories.
#' * `"fitted"` is the mean of the model's own curves, over up to 200 evenly spaced visits of the reference. It has no
#'   treatments and no background mortality, so the simulation departs from it where those act.
#' * `"Kaplan-Meier"` is the estimate from the data. It is of the patients in those data, and agrees with the others
#'   only if the simulated patients are like them.
#'
#' @param result A result from [pathway_run()], with event histories.
#' @param from,to Character vectors: the edges out of, and into, these states. `NULL` for all.
#' @param observed For one edge, the data in years: a `survival::Surv()` object, or a `survival::survfit()` of one
#'   curve. `NULL` takes the curves that [pathway_from_fits()] kept, if any.
#' @return A data frame of `from`, `to`, `curve`, `scenario` (`NA` but for simulated curves), `time` and `survival`.
#' @examples
#' model <- pathway_model(data.frame(
#'   from = "ill", to = "dead", family = "loglogistic", clock = "state", shape = 1.5, scale = 3
#' ))
#' patients <- data.frame(age = 60, sex = "male", state = "ill", n = 500)
#' result <- pathway_run(model, patients, years = 10, seed = 1)
#' head(pathway_survival(result))
#' plot(result, "survival")
#' @export
pathway_survival <- function(result, from = NULL, to = NULL, observed = NULL) {
  check_required()
  result <- pathway_check_result(result)
  result <- pathway_unpacked(result)
  model <- result$model
  hazards <- model$hazards[pathway_is_own(model$hazards), ]
  from <- check_choice(from %||% hazards$from, unique(hazards$from), several = TRUE, name = "from")
  hazards <- hazards[hazards$from %in% from, ]
  to <- check_choice(to %||% hazards$to, unique(hazards$to), several = TRUE, name = "to")
  hazards <- hazards[hazards$to %in% to, ]
  edges <- split(hazards, in_order(pathway_edge_words(hazards)))
  if (!is.null(observed) && length(edges) > 1) {
    abort("`observed` is for one edge. Choose it with `from` and `to`.")
  }
  sorted <- pathway_sort_result(result)
  terms <- pathway_kernel_terms(model$terms, pathway_result_cohort(result))
  graph <- pathway_graph(model, sorted$strata, terms)
  tables <- lapply(unname(edges), function(rows) {
    edge <- list(from = rows$from[1], to = rows$to[1], clock = pathway_survival_clock(rows))
    curves <- c(pathway_model_curves(result, edge, graph, sorted), pathway_observed_curves(model, edge, observed))
    if (length(curves) > 0) data.frame(edge[c("from", "to")], bind_rows(curves))
  })
  if (all(lengths(tables) == 0)) {
    abort("No patient was in ", quoted(from, "or"), ". Choose another state in `from`.")
  }
  bind_rows(tables)
}

pathway_survival_clock <- function(rows) {
  clocks <- unique(rows$clock)
  if (length(clocks) == 1 && clocks %in% c("model", "entry")) clocks else "state"
}

pathway_curve <- function(curve, scenario, time, survival) {
  data.frame(curve = curve, scenario = scenario, time = time, survival = survival)
}

pathway_model_curves <- function(result, edge, graph, sorted) {
  visits <- lapply(result$outcomes, pathway_edge_visits, result, edge)
  if (nrow(visits$reference) == 0) {
    return(NULL)
  }
  # The last few patients would stretch the axis.
  last <- stats::quantile(visits$reference$stop, 0.995, names = FALSE)
  times <- seq(0, last, length.out = 101)
  simulated <- function(own, scenario) {
    shown <- times[times <= max(own$stop, -1)]
    if (length(shown) > 0) pathway_curve("simulated", scenario, shown, pathway_kaplan_meier(own, shown))
  }
  fitted <- pathway_mean_survival(result, visits$reference, edge, graph, sorted, times)
  curves <- Map(simulated, visits, names(visits))
  fitted <- pathway_curve("fitted", NA_character_, times, fitted)
  c(unname(curves), list(fitted))
}

# The visits to an edge's first state, with their start and stop on the edge's clock, whose `origin` is in run time.
pathway_edge_visits <- function(outcome, result, edge) {
  states <- result$states$state
  visits <- pathway_rows(outcome$histories, outcome$histories$from == match(edge$from, states))
  row <- pathway_patient_rows(result)[visits$patient]
  origin <- switch(edge$clock, state = visits$start, entry = result$patients$time[row], model = 0 * row)
  data.frame(
    row = row,
    origin = origin,
    start = visits$start - origin,
    stop = visits$stop - origin,
    event = visits$to %in% match(edge$to, states),
    weight = result$patients$weight[row]
  )
}

# `spells` has start, stop, event and weight. A spell is at risk after its start, up to and including its stop.
pathway_kaplan_meier <- function(spells, times) {
  spells <- spells[spells$stop > spells$start, ]
  moments <- sort(unique(spells$stop[spells$event]))
  weight_before <- function(ends) {
    ascending <- order(ends)
    count <- findInterval(moments, ends[ascending], left.open = TRUE)
    c(0, cumsum(spells$weight[ascending]))[count + 1]
  }
  at_risk <- weight_before(spells$start) - weight_before(spells$stop)
  events <- rowsum(spells$weight[spells$event], match(spells$stop[spells$event], moments))
  survival <- cumprod(pmax(1 - events / at_risk, 0))
  c(1, survival)[findInterval(times, moments) + 1]
}

pathway_mean_survival <- function(result, visits, edge, graph, sorted, times, most = 200) {
  reached <- cumsum(visits$weight)
  points <- (seq_len(most) - 0.5) / most * max(reached)
  visits <- visits[findInterval(points, reached) + 1, ]
  patients <- pathway_rows(result$patients, visits$row)
  since_entry <- visits$origin - patients$time
  starts <- list(
    row = visits$row, age = patients$age + since_entry, state = 0 * since_entry, model = visits$origin,
    entry = since_entry
  )
  stratum <- sorted$profiles$stratum[sorted$id[visits$row]]
  total <- 0
  for (index in unique(stratum)) {
    exit <- graph[[edge$from]]$exits[[index]][[edge$to]]
    own <- which(stratum == index)
    moments <- pathway_rows(starts, rep(own, each = length(times)))
    moments$years <- rep_len(times, length(moments$row))
    cumulative <- pathway_hazard_kernel(as.list(pathway_in_roles(exit, NA)), moments)$cumulative
    survival <- matrix(exp(-cumulative), length(times))
    total <- total + rowSums(survival)
  }
  total / most
}

pathway_observed_curves <- function(model, edge, observed) {
  if (is.null(observed)) {
    is_own <- function(fitted) fitted$from == edge$from && fitted$to == edge$to && fitted$rows$clock[1] == edge$clock
    curve <- Find(is_own, pathway_fitted_edges(model))$observed
  } else if (inherits(observed, "survfit") && is.null(observed$strata) && is.vector(observed$surv)) {
    curve <- list(time = c(0, observed$time), survival = c(1, observed$surv))
  } else {
    curve <- pathway_observed_curve(pathway_observed_times(observed), pace = 1)
    if (is.null(curve)) {
      refuse_argument("observed", "right-censored Surv() times, or one survfit() curve", observed)
    }
  }
  if (!is.null(curve)) list(pathway_curve("Kaplan-Meier", NA_character_, curve$time, curve$survival))
}
