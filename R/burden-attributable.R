#' The burden that exposure causes
#'
#' Compares the reference with a population in which everyone has the minimum-risk exposure from the start, and stays
#' there. People keep the diseases that they already have. Over one year this gives the population attributable
#' fraction of new cases; over more years it shows how much of the burden could still be avoided.
#'
#' @inheritParams hia_run
#' @param minimum A named list with the minimum-risk exposure of one or more risk factors: a string for a level, or
#'   a number for a continuous factor. Everyone gets that value, also those below it.
#' @param by A character vector of any of `"year"`, `"sex"`, `"age"` and `"cohort"`, or `NULL` for totals.
#' @param ... Passed to [hia_run()]: `method`, `n`, `seed` and `threads`.
#' @return A data frame with the columns in `by`, `measure` (`deaths`, `new_cases`, `disease_years` or
#'   `disabled_years`, as in [hia_counts()]), `disease`, `total` (in the reference), `attributable` and `fraction`,
#'   which is zero where the total is.
#' @examples
#' hia_attributable(hia_example("smoking")$model, list(smoking = "never"))
#' @export
hia_attributable <- function(model, minimum, years = 1, by = NULL, ...) {
  check_required()
  model <- check_object(model, "hia_model", "hia_model()")
  check_choice(by, cell_keys, several = TRUE)
  if (is.atomic(minimum)) minimum <- as.list(minimum)
  check_names(minimum, "`minimum`", "risk factors, as in list(smoking = \"never\", bmi = 22)")
  factors <- model$grid$risk_factors
  check_choice(names(minimum) %||% NA, as.character(names(factors)), several = TRUE, name = "names(minimum)")
  changes <- Map(minimum_risk_change, minimum, factors[names(minimum)], paste0("minimum$", names(minimum)))
  check_choice(...names(), c("method", "n", "seed", "threads"), several = TRUE, name = "...")
  result <- hia_run(model, hia_scenario("minimum risk", changes), years = years, follow_up = FALSE, ...)
  counts <- hia_counts(result, by, c("deaths", "new_cases", "disease_years", "disabled_years"))
  reference <- counts$scenario == "reference"
  total <- counts$value[reference]
  attributable <- total - counts$value[!reference]
  data.frame(
    counts[reference, c(by, "measure", "disease")],
    total, attributable, fraction = ifelse(total > 0, attributable / total, 0)
  )
}

minimum_risk_change <- function(exposure, factor, name) {
  if (is_continuous(factor)) {
    return(list(distribution = data.frame(mean = check_number(exposure, name = name), sd = 0), drift = "zero"))
  }
  level <- check_choice(exposure, factor$levels, name = name)
  list(prevalence = data.frame(level, prevalence = 1), transitions = "zero")
}
