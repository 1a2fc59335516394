# Whom a scenario reaches, and when: what the costs of an intervention are paid for.

# By cell and per person of the cohort. `per` is one of
#   "target"        those newly targeted on that 1 January, whatever the success
#   "treated"       those newly reached, as far as `above` and `below` choose them
#   "target_year"   the years that the targeted live while the policy is in force
targeted <- function(view, per) {
  scenario <- view$result$scenarios[[view$scenario]]
  if (is.null(scenario)) {
    abort("The reference has no target group. Take it out of the cost's `scenario`.")
  }
  result <- view$result
  cells <- view$cells
  share <- if (per == "treated") scenario$success else 1
  group <- share * in_target_group(scenario, result$model, result$cohorts)[cells$row]
  chosen <- if (per == "treated") chosen_people(scenario, result$model, cells)
  counts <- function(window) {
    acting <- in_window(window, cells)
    first <- acting & cells$time == pmax(window$start, 0)[cells$row]
    switch(per, target = first, treated = newly_chosen(scenario, chosen, acting, first, cells), target_year = acting)
  }
  stages <- lapply(policy_windows(scenario, result$model, result$cohorts), counts)
  measure <- if (per == "target_year") "person_years" else "alive"
  group * Reduce(`+`, stages) / length(stages) * per_person(view, measure)[, 1]
}
