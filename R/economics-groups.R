# Costs and health by population group. Each group is valued as a model of its own, and totals are their sums.

# As valued_ledger(), with a column `group`. If `described`, its attribute `groups` has each one's size and baseline.
valued_groups <- function(ledger, valuation, described) {
  groups <- names(ledger$groups)
  shares <- ledger$sizes / sum(ledger$sizes)
  tables <- across_groups(groups, function(group) {
    own <- valuation
    own$costs <- lapply(valuation$costs, share_of_total, shares[[group]])
    valued_ledger(ledger$groups[[group]], for_group(own, group))
  })
  valued <- stack_groups(tables, after = 1)
  valued <- valued[order(in_order(valued$scenario)), ]
  rownames(valued) <- NULL
  if (described) {
    attr(valued, "groups") <- data.frame(
      group = groups,
      size = unname(ledger$sizes),
      baseline = ledger$baseline()
    )
  }
  valued
}

# A total that is not given by group is paid once, and shared by population.
share_of_total <- function(cost, share) {
  if (cost$per == "total" && !has_groups(cost$data)) {
    cost$data$cost <- cost$data$cost * share
  }
  cost
}

# As increments(), but each an array [one draw, scenario, group]; NULL without groups.
group_increments <- function(valued) {
  if (is.null(valued[["group"]])) return(NULL)
  parts <- split(valued, in_order(valued$group))
  gains <- lapply(parts, increments)
  labels <- list(NULL, unique(valued$scenario), names(parts))
  shape <- c(1, lengths(labels[-1]))
  stacked <- function(measure) {
    values <- lapply(gains, `[[`, measure)
    array(unlist(values), shape, labels)
  }
  list(cost = stacked("cost"), health = stacked("health"))
}

check_has_groups <- function(x) {
  if (is.null(x$by_group)) {
    abort("These costs are of a model without groups. Give the population table a column `group`.")
  }
}

# `f(x)` for everyone or, with by = "group", for each group as if it were everyone.
by_economic_group <- function(x, by, f) {
  by <- check_choice(by, "group", several = TRUE)
  if (length(by) == 0) return(f(x))
  check_has_groups(x)
  groups <- x$groups$group
  tables <- lapply(groups, function(group) {
    x$cost[] <- x$by_group$cost[, , group]
    x$health[] <- x$by_group$health[, , group]
    f(x)
  })
  names(tables) <- groups
  stack_groups(tables)
}
