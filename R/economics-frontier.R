# Which scenarios are efficient, and their ICERs; see hia_economics().

# `cost` and `health` are named by scenario, and against the reference.
icer_table <- function(cost, health) {
  sorted <- order(health, cost)
  scenario <- names(cost)[sorted]
  cost <- unname(cost[sorted])
  health <- unname(health[sorted])
  status <- dominance(cost, health)
  frontier <- which(status == "efficient")
  step <- match(seq_along(cost), frontier[-1])
  data.frame(
    scenario = scenario,
    cost = cost,
    health = health,
    status = status,
    comparator = scenario[frontier[step]],
    icer = slopes(cost, health, frontier)[step],
    icer_reference = ifelse(cost * health > 0, cost / health, NA_real_)
  )
}

slopes <- function(cost, health, frontier) {
  diff(cost[frontier]) / diff(health[frontier])
}

# The status of scenarios in order of health.
dominance <- function(cost, health) {
  status <- rep("efficient", length(cost))
  as_before <- diff(cost) == 0 & diff(health) == 0
  status[c(FALSE, as_before)] <- "equal"
  no_better <- outer(cost, cost, `>=`) & outer(health, health, `<=`)
  beaten <- no_better & !t(no_better)
  status[rowSums(beaten) > 0] <- "dominated"
  repeat {
    frontier <- which(status == "efficient")
    icers <- slopes(cost, health, frontier)
    steeper <- which(diff(icers) < 0)
    if (length(steeper) == 0) return(status)
    status[frontier[steeper + 1]] <- "extendedly dominated"
  }
}
