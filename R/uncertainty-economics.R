# Costs and health in the draws, and the economic measures of a tornado.

# The measures of each scenario's own cost and health.
total_measures <- function(valuation) {
  health <- c(qaly = "total_qalys", daly = "total_healthy_years", life_years = "total_life_years")
  c(cost = "total_cost", health = health[[valuation$health]])
}

gain_measures <- function(valuation) c(cost = "added_cost", health = health_measures[valuation$health, "measure"])

# Blocks of outcomes: the differences from the reference, and each scenario's own totals.
valued_outcomes <- function(result, valuation, horizon) {
  valued <- valued_result(result, valuation, horizon)
  gains <- lapply(increments(valued), `[`, -1)
  if (!is.null(valuation$threshold)) {
    gains$net <- valuation$threshold * gains$health - gains$cost
  }
  names(gains) <- c(gain_measures(valuation), net = "net_benefit")[names(gains)]
  totals <- tapply(valued$value, list(in_order(valued$scenario), factor(valued$measure, c("cost", "health"))), sum)
  totals[is.na(totals)] <- 0
  totals <- stats::setNames(list(totals[, "cost"], totals[, "health"]), total_measures(valuation))
  list(scenario_rows(gains, "gain"), scenario_rows(totals, "total"))
}

# `measures` is a list of vectors that are named by scenario.
scenario_rows <- function(measures, view) {
  list(
    view = view,
    scenario = rep(names(measures[[1]]), length(measures)),
    measure = rep(names(measures), lengths(measures)),
    value = unlist(measures, use.names = FALSE)
  )
}

# `cost` and `health` are matrices of draws by scenarios, as they are for a run, which has one row.
#' @export
economics_of_draws.hia_uncertainty <- function(x) {
  x <- open_object(x)
  if (is.null(x$valuation)) {
    abort("This analysis has no costs. Run hia_uncertainty() again with a `valuation`.")
  }
  gains <- lapply(gain_measures(x$valuation), function(measure) cbind(reference = 0, measure_draws(x, measure, "gain")))
  totals <- if ("total" %in% x$stated$view) lapply(total_measures(x$valuation), measure_draws, x = x, view = "total")
  described <- list(valuation = x$valuation, horizon = x$horizon, draws = x$succeeded, failed = nrow(x$failures))
  new_object(c(described, gains, list(totals = totals)), "hia_economics")
}

# A matrix of draws by scenarios.
measure_draws <- function(x, measure, view) {
  own <- x$stated$measure == measure & x$stated$view == view & is.na(x$stated$group)
  values <- x$values[, own, drop = FALSE]
  colnames(values) <- x$stated$scenario[own]
  values
}

# The swings of the net benefit at a `threshold`, or of the ICER, from those of cost and health.
economic_swings <- function(x, measure, threshold) {
  if (is.null(x$valuation)) {
    abort("This analysis has no costs. Run hia_sensitivity() again with a `valuation`.")
  }
  gains <- lapply(gain_measures(x$valuation), function(name) {
    own <- x$swings[x$swings$measure == name, ]
    own[order(in_order(own$scenario), own$input), ]
  })
  ends <- c("estimate", "low", "high")
  cost <- as.matrix(gains$cost[ends])
  health <- as.matrix(gains$health[ends])
  swings <- gains$cost
  swings$measure <- rep(measure, nrow(swings))
  if (measure == "icer") {
    # A ratio whose health gain passes through zero is infinite on the way, so it has no bar.
    swings[ends] <- ifelse(health * health[, "estimate"] > 0, cost / health, NA_real_)
  } else {
    swings[ends] <- check_number(threshold %||% x$valuation$threshold, 0, name = "threshold") * health - cost
  }
  by_swing(swings, in_order(swings$scenario))
}
