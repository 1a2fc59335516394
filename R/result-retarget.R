#' Another success rate or target group, without a new run
#'
#' A run projects each policy as if it reached everyone, and mixes that with the reference afterwards. So the mix
#' can be changed at no cost, and gives what a new run would. Only new `ages` for a policy with
#' `target = "age"` change when it acts on people, so that one scenario is then run again.
#'
#' @param result An object from [hia_run()].
#' @param scenario A string: the name of one of its scenarios.
#' @param success,ages,sex As in [hia_scenario()]. What is left out stays as it was; `NULL` means everyone.
#'   The scenario's `groups` stay too; give one of them a `success` of 0 to leave it out.
#' @param name A string: the name of the changed scenario. Under a new name it is added beside the old one.
#' @return An object of class `hia_result`.
#' @examples
#' example <- hia_example("smoking")
#' result <- hia_run(example$model, example$scenarios[1], years = 10)
#' hia_retarget(
#'   result, example$scenarios[[1]]$name, success = 0.3, ages = c(40, 64), name = "targeted"
#' )
#' @export
hia_retarget <- function(result, scenario, success, ages, sex, name = scenario) {
  check_required(except = c("success", "ages", "sex"))
  result <- check_object(result, "hia_result", "hia_run()", groups = TRUE)
  stated <- result$scenarios[[check_choice(scenario, as.character(names(result$scenarios)))]]
  check_scenario_name(name)
  if (name != scenario && name %in% names(result$scenarios)) {
    abort("The result already has a scenario called ", quoted(name), ". Choose another `name`.")
  }
  if (missing(success)) success <- stated$success
  if (missing(ages)) ages <- stated$ages
  if (missing(sex)) sex <- stated$sex
  changed <- stated
  changed$name <- name
  changed[c("success", "ages", "sex")] <- check_target(success, ages, sex)
  changed <- with_success_name(changed, success)
  check_scenario_groups(changed, names(result$groups))
  result$warned <- without_idle_warning(result[["warned"]], name)
  retarget <- if (is_grouped(result)) with_retargeted_groups else with_retargeted
  keeping_warnings(retarget(result, scenario, changed))
}

# Whether a scenario reaches anyone is judged anew.
without_idle_warning <- function(warned, name) {
  of_scenario <- grepl(paste("Scenario", quoted(name)), warned, fixed = TRUE)
  warned[!(of_scenario & names(warned) == "hiasim_idle_policy")]
}

with_retargeted_groups <- function(result, scenario, changed) {
  result$groups <- across_groups(names(result$groups), function(group) {
    with_retargeted(result$groups[[group]], scenario, group_scenario(changed, group))
  })
  result$scenarios[[changed$name]] <- changed
  result
}

# Adds `changed`, which differs in its reach from the result's `scenario`.
with_retargeted <- function(result, scenario, changed) {
  stated <- result$scenarios[[scenario]]
  name <- changed$name
  check_scenario_scope(changed, result$model)
  same_schedule <- changed$target == "cohort" || identical(changed$ages, stated$ages)
  result$arrays[[name]] <- if (same_schedule) result$arrays[[scenario]] else arrays_of(changed, result)
  result$scenarios[[name]] <- changed
  warn_of_idle_policy(result, name)
  result
}

# Runs one scenario as those of `result` were run.
arrays_of <- function(scenario, result) {
  # Whether it reaches anyone is judged afterwards.
  scenario$success <- 0
  scenario$groups <- NULL
  again <- run_checked(result$model, named_scenarios(scenario), result_settings(result), check_threads(2))
  again$arrays[[scenario$name]]
}
