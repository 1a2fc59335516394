# What a PopMod result has to be valued; see result_ledger().

#' @export
result_ledger.popmod_result <- function(result, lifetime) {
  model <- check_object(result, "popmod_result", "popmod_run()")$model
  groups <- popmod_groups(result, c("year", "age", "sex", "state"), lifetime, flow = TRUE)
  labels <- groups$labels
  keys <- list(time = labels$year - model$start_year, age = labels$age, sex = match(labels$sex, model$grid$sexes))
  total <- function(scenario, measure) popmod_sums(popmod_values(result, scenario, measure, groups$years), groups)
  count <- function(scenario, per, of, by_age) {
    amount <- if (per == "target_year") {
      total(scenario, "person_years") * popmod_covered(result, scenario, labels, keys)
    } else if (is.null(of) || of %in% model$diseases) {
      total(scenario, ledger_measure(per, of))[, if (is.null(of)) 1 else match(of, model$diseases)]
    } else {
      total(scenario, "person_years") * (labels$state == of)
    }
    c(keys, list(amount = as.vector(amount)))
  }
  list(
    scenarios = names(result$runs), start_year = model$start_year, sexes = model$grid$sexes, years = groups$years,
    per = list(
      year = union(model$diseases, popmod_states_of(model)), event = model$diseases, death = NULL, target_year = NULL,
      disabled_year = NULL
    ),
    count = count
  )
}

popmod_covered <- function(result, name, labels, keys) {
  scenario <- result$scenarios[[name]]
  if (is.null(scenario)) abort("The reference has no target group. Take it out of the cost's `scenario`.")
  frame <- popmod_frame(result$model, result$years, result$follow_up)
  coverage <- popmod_coverage(scenario, result$model, frame)
  coverage[cbind(labels$age - frame$ages[1] + 1, keys$sex, keys$time + 1)]
}
