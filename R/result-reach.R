# Whom a scenario reaches, and when: what the costs of an intervention are paid for.

# By cell and per person of the cohort. `per` is one of
#   "target"        those newly targeted on that 1 January, whatever the success
#   "treated"       those newly reached
#   "target_year"   the years that the targeted live while the policy is in force
targeted <- function(view, per) {
  scenario <- view$result$scenarios[[view$scenario]]
  if (is.null(scenario)) {
    abort("The reference has no target group. Take it out of the cost's `scenario`.")
  }
  start <- scenario$start %||% view$result$model$start_year
  end <- if (scenario$one_year) start else scenario$end %||% Inf
  year <- view$cells$year
  phased <- function(year) {
    share <- (year - start + 1) / scenario$phase_in
    pmin(pmax(share, 0), 1)
  }
  if (per != "treated") scenario$success <- 1
  group <- scenario_reach(scenario, view$result)[view$cells$row] * (year <= end)
  if (per == "target_year") {
    return(group * phased(year) * per_person(view, "person_years")[, 1])
  }
  newly <- phased(year) - (view$cells$time > 0) * phased(year - 1)
  group * newly * per_person(view, "alive")[, 1]
}
