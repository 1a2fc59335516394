# Costs and health in the draws, and the economic measures of a tornado.

# The measures of each scenario's own cost and health.
total_measures <- function(valuation) {
  health <- c(qaly = "total_qalys", daly = "total_healthy_years", life_years = "total_life_years")
  c(cost = "total_cost", health = health[[valuation$health]])
}

gain_measures <- function(valuation) {
  health <- health_measures[valuation$health, "measure"]
  c(cost = "added_cost", health = health, net_benefit = "net_benefit")
}

# Blocks of outcomes for everyone, and then for each group: the differences from the reference, and each scenario's own
# totals.
valued_outcomes <- function(result, valuation, horizon) {
  valued <- valued_result(result, valuation, horizon)
  blocks <- valued_blocks(valued, valuation, group = NA)
  for (group in unique(valued[["group"]])) {
    own <- valued[valued$group == group, ]
    blocks <- c(blocks, valued_blocks(own, valuation, group))
  }
  blocks
}

valued_blocks <- function(valued, valuation, group) {
  gains <- lapply(increments(valued), `[`, -1)
  if (!is.null(valuation$threshold)) {
    gains$net_benefit <- valuation$threshold * gains$health - gains$cost
  }
  scenario <- in_order(valued$scenario)
  total_of <- function(measure) {
    values <- valued$value * (valued$measure == measure)
    vapply(split(values, scenario), sum, 0)
  }
  totals <- lapply(c(cost = "cost", health = "health"), total_of)
  list(
    scenario_rows(gains, gain_measures(valuation), "gain", group),
    scenario_rows(totals, total_measures(valuation), "total", group)
  )
}

# `values` is a list of vectors that are named by scenario, and `measures` has the name of each.
scenario_rows <- function(values, measures, view, group) {
  scenarios <- names(values[[1]])
  measures <- measures[names(values)]
  list(
    view = view,
    group = group,
    scenario = rep(scenarios, length(values)),
    measure = rep(measures, lengths(values)),
    value = unlist(values, use.names = FALSE)
  )
}

# What is found once, at the stated inputs: the `groups`' sizes and baseline health, and blocks of the Monte Carlo
# `errors` of cost and health. Those take each person's history, which the draws need not keep.
stated_economics <- function(analysis, result) {
  valuation <- analysis$parts$valuation
  if (simulates_events(analysis$model)) {
    needs <- list(lifetime = analysis$horizon == "lifetime", histories = TRUE)
    detailed <- run_defaults(analysis$model, analysis$given, needs)
    analysis$settings[names(detailed)] <- detailed
    attempt <- attempt_run(run_model(analysis$model, analysis$parts$scenarios, analysis$settings))
    result <- attempt$values %||% result
  }
  valued <- attempt_run(valued_result(result, valuation, analysis$horizon, errors = TRUE))$values
  errors <- attr(valued, "errors")
  block <- function(view, measures, se) {
    list(view = view, scenario = errors$scenario, measure = measures[errors$measure], value = se, se = se)
  }
  blocks <- list(
    block("gain", gain_measures(valuation), errors$se),
    block("total", total_measures(valuation), errors$total_se)
  )
  list(groups = attr(valued, "groups"), errors = blocks)
}

# `cost` and `health` are matrices of draws by scenarios, as they are for a run, which has one row.
#' @export
economics_of_draws.hia_uncertainty <- function(x) {
  x <- open_object(x)
  if (is.null(x$valuation)) {
    abort("This analysis has no costs. Run hia_uncertainty() again with a `valuation`.")
  }
  measures <- gain_measures(x$valuation)[c("cost", "health")]
  gains <- lapply(measures, gain_draws, x)
  fields <- list(
    valuation = x$valuation,
    horizon = x$horizon,
    draws = x$succeeded,
    failed = nrow(x$failures),
    cost = gains$cost,
    health = gains$health
  )
  if ("total" %in% x$stated$view) {
    fields$totals <- lapply(total_measures(x$valuation), measure_draws, x, "total")
  }
  if (!is.null(x[["groups"]])) {
    fields$groups <- x$groups
    fields$by_group <- lapply(measures, group_gain_draws, x)
  }
  new_object(fields, "hia_economics")
}

# A matrix of draws by scenarios.
measure_draws <- function(measure, x, view, group = NA) {
  own <- x$stated$measure == measure & x$stated$view == view & x$stated$group %in% group
  values <- x$values[, own, drop = FALSE]
  colnames(values) <- x$stated$scenario[own]
  values
}

gain_draws <- function(measure, x, group = NA) cbind(reference = 0, measure_draws(measure, x, "gain", group))

# An array [draw, scenario, group].
group_gain_draws <- function(measure, x) {
  gains_of <- function(group) gain_draws(measure, x, group)
  sapply(x$groups$group, gains_of, simplify = "array")
}

# The swings of the net benefit at a `threshold`, or of the ICER, from those of cost and health.
economic_swings <- function(x, measure, threshold) {
  if (is.null(x$valuation)) {
    abort("This analysis has no costs. Run hia_sensitivity() again with a `valuation`.")
  }
  measures <- gain_measures(x$valuation)[c("cost", "health")]
  gains <- lapply(measures, function(name) {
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
    worth <- check_number(threshold %||% x$valuation$threshold, 0, name = "threshold")
    swings[ends] <- worth * health - cost
  }
  by_swing(swings, in_order(swings$scenario))
}
