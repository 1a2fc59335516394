#' Distributional cost-effectiveness
#'
#' Who gains from a policy, once the health that its cost displaces elsewhere is counted, and whether that narrows the
#' differences between population groups.
#'
#' A policy's added cost, over all groups, displaces `cost / threshold` units of health. That opportunity cost is shared
#' over the groups as `opportunity` says. A group's **net health benefit** is its health gain less its share.
#'
#' Each group's net health benefit per person is added to its `baseline` health. The **equally distributed
#' equivalent** is the level of health which, if everyone had it, would be valued as highly as that distribution. With
#' population shares `p` and health `h`, it is Atkinson's `sum(p * h^(1 - aversion))^(1 / (1 - aversion))`.
#'
#' The **equivalent gain** is the rise in that level, times the population. The **equity impact** is the equivalent gain
#' less the net health benefit, in the same units. It is positive if the policy makes health more equal.
#'
#' The population is that at the start. Gains are discounted, as in [hia_economics()].
#'
#' @param x For `hia_equity()`, an object from [hia_economics()] for a model with groups, with or without draws. For the
#'   methods, an object from `hia_equity()`.
#' @param object An object from `hia_equity()`.
#' @param threshold A number above 0: the spending that displaces one unit of health. `NULL` takes the valuation's.
#' @param opportunity Each group's share of the opportunity cost: a numeric vector named by group, or a data frame of
#'   `group` and `share`. `NULL` shares it by population.
#' @param baseline Each group's lifetime health without the policy, such as its quality-adjusted life expectancy at
#'   birth: a numeric vector named by group, or a data frame of `group` and `baseline`. `NULL` takes the model's period
#'   life expectancy without disability, in the starting year and at its youngest age.
#' @param aversion A number of at least 0: the aversion to inequality. At 0, only total health counts.
#' @param level A number between 0 and 1: the share of the draws inside an interval.
#' @param type A string: `"plane"` for the equity impact plane, or `"groups"` for each group's net health benefit.
#' @param row.names,optional,... Not used.
#' @return An object of class `hia_equity`.
#'
#'   `summary()` returns a data frame of `scenario`, `measure` (`"net_health_benefit"`, `"equity_impact"` or
#'   `"equivalent_gain"`) and `value`. With draws, `value` is their mean, and it adds `lower`, `upper` and the
#'   `probability` of being above 0.
#'
#'   `as.data.frame()` returns `scenario`, `group`, its `size` and `baseline`, the `health` gained, the
#'   `opportunity_cost`, the `net_health_benefit` and that `per_person`. With draws, it adds `lower` and `upper` for the
#'   net health benefit.
#'
#'   `plot()` returns a ggplot object.
#' @examples
#' # Illustrative figures
#' people <- data.frame(
#'   group = rep(c("poor", "rich"), each = 101), age = 0:100, sex = "female", size = 1000
#' )
#' people$mortality <- ifelse(people$group == "poor", 6e-5, 3e-5) * exp(0.09 * people$age)
#' ihd <- data.frame(
#'   prevalence = 0, incidence = 0.002, excess_mortality = 0.03, disability_weight = 0.1
#' )
#' model <- hia_model(hia_population(people), diseases = hia_disease("ihd", ihd))
#' prevention <- list(ihd = list(incidence = 0.8))
#' scenarios <- list(
#'   hia_scenario("for all", prevention), hia_scenario("targeted", prevention, groups = "poor")
#' )
#' valuation <- hia_valuation(hia_cost(100, per = "treated"), threshold = 20000)
#' economics <- hia_economics(hia_run(model, scenarios, years = 20), valuation)
#' equity <- hia_equity(economics, opportunity = c(poor = 0.6, rich = 0.4), aversion = 10)
#' equity
#' as.data.frame(equity)
#' plot(equity)
#' @export
hia_equity <- function(x, threshold = NULL, opportunity = NULL, baseline = NULL, aversion = 1, level = 0.95) {
  check_required()
  x <- check_object(x, "hia_economics", "hia_economics()")
  check_has_groups(x)
  threshold <- threshold %||% x$valuation$threshold
  if (!is_number(threshold) || threshold <= 0) {
    refuse_argument("threshold", "a number above 0: the spending that displaces one unit of health", threshold)
  }
  aversion <- check_number(aversion, min = 0)
  ends <- interval_ends(level)
  groups <- equity_groups(x$groups, opportunity, baseline)
  scenarios <- colnames(x$cost)[-1]
  if (length(scenarios) == 0) {
    abort("There is no scenario to compare with the reference. Give hia_run() one.")
  }
  impacts <- lapply(scenarios, function(scenario) {
    health <- matrix(x$by_group$health[, scenario, ], nrow(x$cost))
    equity_impact(health, x$cost[, scenario] / threshold, groups, aversion)
  })
  fields <- list(
    valuation = x$valuation,
    threshold = threshold,
    aversion = aversion,
    ends = ends,
    draws = x$draws,
    groups = groups,
    shared_by_population = is.null(opportunity),
    impacts = stats::setNames(impacts, scenarios)
  )
  new_object(fields, "hia_equity")
}

# Adds each group's `opportunity`, and puts the user's `baseline` in place of the model's.
equity_groups <- function(groups, opportunity, baseline) {
  empty <- groups$group[groups$size == 0]
  if (length(empty) > 0) {
    abort("The group ", quoted(empty), " has nobody at the start, so no health per person. Leave it out of the model.")
  }
  shares <- groups$size / sum(groups$size)
  if (!is.null(opportunity)) {
    shares <- values_by_group(opportunity, "opportunity", c(share = "proportion"), groups$group)
  }
  if (abs(sum(shares) - 1) > share_tolerance) {
    abort("The shares in `opportunity` add up to ", format(sum(shares)), ". Give proportions that add up to 1.")
  }
  groups$opportunity <- shares / sum(shares)
  if (!is.null(baseline)) {
    groups$baseline <- values_by_group(baseline, "baseline", c(baseline = "nonnegative"), groups$group)
  }
  groups
}

values_by_group <- function(x, argument, column, groups) {
  if (is.numeric(x) && !is.null(names(x))) {
    x <- data.frame(group = names(x), unname(x))
    names(x)[2] <- names(column)
  }
  if (!is.data.frame(x)) {
    wanted <- paste0("a numeric vector named by group, or a data frame of `group` and `", names(column), "`")
    refuse_argument(argument, wanted, x)
  }
  label <- paste0("`", argument, "`")
  table <- check_table(x, label, c(group = "label", column), by = NULL)
  check_groups(table, groups)
  if (length(uncertainty_columns(table, names(column))) > 0) {
    table_abort(table, " has limits or a standard error, but is taken as known. Remove them, and try other values.")
  }
  table[[names(column)]][match(groups, table$group)]
}

# For one scenario, from the `health` gained [draw, group] and that `displaced` in each draw. Returns such matrices by
# group, and `totals` [draw, measure].
equity_impact <- function(health, displaced, groups, aversion) {
  opportunity_cost <- outer(displaced, groups$opportunity)
  net <- health - opportunity_cost
  after <- groups$baseline + t(net) / groups$size
  if (min(after, groups$baseline) <= 0) {
    abort("A group's baseline health, or that with its net health benefit, is not above 0. Check `baseline` and costs.")
  }
  population <- sum(groups$size)
  shares <- groups$size / population
  level_before <- equal_equivalent(groups$baseline, shares, aversion)
  level_after <- apply(after, 2, equal_equivalent, shares, aversion)
  total <- rowSums(net)
  gain <- if (aversion == 0) total else population * (level_after - level_before)
  totals <- cbind(net_health_benefit = total, equity_impact = gain - total, equivalent_gain = gain)
  list(health = health, opportunity_cost = opportunity_cost, net = net, totals = totals)
}

# Adds the limits of each column of `draws`, if there are draws.
with_limits <- function(table, draws, x) {
  if (is.null(x$draws)) return(table)
  limits <- unname(column_quantiles(draws, x$ends))
  table$lower <- limits[1, ]
  table$upper <- limits[2, ]
  table
}

#' @rdname hia_equity
#' @export
summary.hia_equity <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  blocks <- lapply(names(object$impacts), function(scenario) {
    totals <- object$impacts[[scenario]]$totals
    table <- data.frame(
      scenario = scenario,
      measure = colnames(totals),
      value = colMeans(totals)
    )
    table <- with_limits(table, totals, object)
    table$probability <- if (!is.null(object$draws)) colMeans(totals > 0)
    table
  })
  bind_rows(blocks)
}

#' @rdname hia_equity
#' @export
as.data.frame.hia_equity <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x <- open_object(x)
  blocks <- lapply(names(x$impacts), function(scenario) {
    impact <- x$impacts[[scenario]]
    net <- colMeans(impact$net)
    table <- data.frame(
      scenario = scenario,
      x$groups[c("group", "size", "baseline")],
      health = colMeans(impact$health),
      opportunity_cost = colMeans(impact$opportunity_cost),
      net_health_benefit = net,
      per_person = net / x$groups$size
    )
    with_limits(table, impact$net, x)
  })
  bind_rows(blocks)
}

#' @export
print.hia_equity <- function(x, ...) {
  x <- open_object(x)
  shares <- paste(x$groups$group, label_percent(signif(x$groups$opportunity, 3)))
  fields <- list(
    Health = health_measures[x$valuation$health, "words"],
    Threshold = threshold_words(x$threshold, x$valuation),
    "Opportunity cost" = if (x$shared_by_population) "shared by population" else listed(shares),
    "Aversion to inequality" = format(x$aversion),
    Draws = if (!is.null(x$draws)) paste("the means of", format_count(length(x$draws)))
  )
  print_fields("A distributional cost-effectiveness analysis", fields)
  table <- summary(x)
  measures <- chartr("_", " ", table$measure)
  cat("\n")
  print_crossed(format_count(table$value), table$scenario, measures)
  invisible(x)
}
