#' Another success rate or target group, without a new run
#'
#' A run projects each policy as if it reached everyone, and mixes that with the reference afterwards. So the mix
#' can be changed at no cost, and gives what a new run would.
#'
#' @param result An object from [hia_run()].
#' @param scenario A string: the name of one of its scenarios.
#' @param success,ages,sex As in [hia_scenario()]. What is left out stays as it was; `NULL` means everyone.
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
  result <- check_object(result, "hia_result", "hia_run()")
  changed <- result$scenarios[[check_choice(scenario, as.character(names(result$scenarios)))]]
  check_scenario_name(name)
  if (name != scenario && name %in% names(result$scenarios)) {
    abort("The result already has a scenario called ", quoted(name), ". Choose another `name`.")
  }
  if (missing(success)) success <- changed$success
  if (missing(ages)) ages <- changed$ages
  if (missing(sex)) sex <- changed$sex
  changed[c("name", "success", "ages", "sex")] <- c(list(name), check_target(success, ages, sex))
  check_scenario_scope(changed, result$model)
  result$scenarios[[name]] <- changed
  result$arrays[[name]] <- result$arrays[[scenario]]
  result
}
