#' What each pathway scenario changes
#'
#' Each scenario against the reference, for the same patients with the same random numbers. Positive is good.
#'
#' @inheritParams pathway_occupancy
#' @param horizon `"run"`, or `"lifetime"` to insist that the run followed everyone until death.
#' @param ... Not used.
#' @return A data frame of `scenario`, the `by` columns, `measure`, `disease`, `value` and `se`. The measures are
#'   * `life_years_gained`;
#'   * `disease_free_years_gained`, when a scenario has a [pathway_prevention()];
#'   * `cases_averted`: fewer entries into the living state in `disease`;
#'   * `deaths_averted`, from all causes, which is 0 if everyone is followed until death;
#'   * `cause_deaths_averted`: fewer entries into the death state in `disease`.
#'
#'   `se` is the Monte Carlo standard error, from each patient's own difference. It takes the patients as a random
#'   sample, so it errs on the high side for a fixed cohort. It is `NA` for a single patient.
#' @examples
#' chd <- pathway_example()
#' result <- pathway_run(chd$model, chd$patients, chd$scenarios["statins"], years = 10, seed = 1)
#' hia_impact(result)
#' @export
hia_impact.pathway_result <- function(result, by = NULL, horizon = "run", ...) { # nolint: object_name_linter.
  check_no_dots(...)
  result <- open_object(result)
  view <- pathway_view(result, by)
  if (check_choice(horizon, c("run", "lifetime")) == "lifetime") pathway_check_whole_lives(result)
  if (view$axis == "year") view$bins <- view$bins[view$bins - 1 < result$years]
  measures <- pathway_impact_measures(result)
  labels <- measures[c("measure", "disease", "sign")]
  table <- pathway_stack(view, function(outcome, scenario) {
    pathway_cells(outcome$differences[[view$axis]], view, measures$row, labels)
  })
  table <- table[table$scenario != "reference", ]
  sample <- crossprod(view$members, view$sample)[table$.group, , drop = FALSE]
  table$se <- pathway_standard_errors(table, sample)
  table$value <- table$sign * table$sum
  pathway_select(table, view, c("measure", "disease", "value", "se"))
}

pathway_check_whole_lives <- function(result) {
  if (result$years == Inf) {
    return(invisible())
  }
  abort("This run stopped after ", result$years, " years. Run it with years = Inf for whole lives.")
}

# With y a patient's weighted difference and m the mean per unit of weight w, the variance is that of sum(y - m w).
pathway_standard_errors <- function(sums, sample) {
  n <- unname(sample[, "n"])
  mean <- sums$sum / sample[, "weight"]
  squares <- sums$squares - 2 * mean * sums$times_weight + mean^2 * sample[, "squares"]
  correction <- ifelse(n > 1, n / (n - 1), NA)
  sqrt(pmax(unname(squares), 0) * correction)
}

# The rows of the kernel's differences: entries by state, then deaths, life years and disease-free years.
pathway_impact_measures <- function(result) {
  states <- result$states
  n <- nrow(states)
  cases <- which(!states$dead & states$state %in% result$model$states)
  measure <- function(name, rows, sign) {
    data.frame(row = rows, measure = rep(name, length(rows)), disease = states$state[rows], sign = sign + 0 * rows)
  }
  rbind(
    measure("life_years_gained", n + 2, 1),
    if (n > length(result$model$states)) measure("disease_free_years_gained", n + 3, 1),
    measure("cases_averted", cases, -1),
    measure("deaths_averted", n + 1, -1),
    measure("cause_deaths_averted", which(states$dead), -1)
  )
}

#' Relative risk reductions by Cox regression
#'
#' `pathway_cox()` compares each scenario with the reference in a Cox model of the time to an event. Other deaths
#' censor, so the ratio is one of cause-specific hazards. The same patients are in both arms, so the errors are
#' robust ones, clustered by patient. It needs the event histories and the package survival. Prevention changes how
#' many become patients, not their hazards, so it does not show here.
#'
#' `pathway_mant_hicks()` combines reductions as if the treatments acted independently: `1 - prod(1 - reductions)`.
#'
#' @param result A result from [pathway_run()].
#' @param event A character vector of states; the first move into any of them is the event. `NULL` is any death.
#' @param from `NULL` follows each patient from entry. The name of a state follows each visit to that state from its
#'   start, which estimates the hazard ratio on its edges to `event`.
#' @param level A number between 0 and 1: the confidence level.
#' @param reductions A numeric vector of relative risk reductions, as proportions.
#' @return `pathway_cox()`: a data frame of `scenario`, `hazard_ratio`, `reduction` (1 minus that ratio), the
#'   reduction's `se`, `lower` and `upper`, and the `p_value` for no reduction. These measure Monte Carlo error, and
#'   shrink as more patients are simulated. `pathway_mant_hicks()`: a number.
#' @examples
#' chd <- pathway_example(1000)
#' result <- pathway_run(chd$model, chd$patients, chd$scenarios[c("aspirin", "statins")], seed = 1)
#' if (requireNamespace("survival", quietly = TRUE)) {
#'   reductions <- pathway_cox(result, event = "CHD Death")
#'   print(reductions)
#'   pathway_mant_hicks(reductions$reduction)
#' }
#' @export
pathway_cox <- function(result, event = NULL, from = NULL, level = 0.95) {
  check_required()
  result <- pathway_check_result(result)
  result <- pathway_unpacked(result)
  check_installed("survival", "for Cox regression")
  model <- result$model
  event <- check_choice(event %||% model$deaths, model$states, several = TRUE, name = "event")
  if (!is.null(from)) check_choice(from, setdiff(model$states, model$deaths))
  z <- stats::qnorm((1 + check_number(level, 0.01, 0.9999)) / 2)
  arms <- lapply(names(result$outcomes), pathway_survival_times, result, event, from)
  fits <- vapply(arms[-1], pathway_log_hazard_ratio, numeric(2), reference = arms[[1]])
  estimate <- fits[1, ]
  se <- fits[2, ]
  p_value <- 2 * stats::pnorm(-abs(estimate) / se)
  data.frame(
    scenario = names(result$outcomes)[-1],
    hazard_ratio = exp(estimate),
    reduction = -expm1(estimate),
    se = exp(estimate) * se,
    lower = -expm1(estimate + z * se),
    upper = -expm1(estimate - z * se),
    p_value = ifelse(estimate == 0, 1, p_value)
  )
}

pathway_survival_times <- function(scenario, result, event, from) {
  history <- result$outcomes[[scenario]]$histories
  row <- pathway_patient_rows(result)[history$patient]
  status <- history$to %in% match(event, result$states$state)
  if (is.null(from)) {
    ends <- which(status | !duplicated(history$patient, fromLast = TRUE))
    kept <- ends[!duplicated(history$patient[ends])]
    time <- history$stop - result$patients$time[row]
  } else {
    kept <- which(history$from == match(from, result$states$state))
    time <- history$stop - history$start
  }
  if (!any(status[kept])) {
    abort(
      "No patient in the scenario ", quoted(scenario), " moves to ", quoted(event, "or"),
      if (!is.null(from)) paste(" from", quoted(from)), ", so there is no hazard ratio to estimate. ",
      "Choose another `event`, or simulate more patients or years."
    )
  }
  data.frame(patient = history$patient, time = time, status = status, weight = result$patients$weight[row])[kept, ]
}

# The estimate and its robust standard error.
pathway_log_hazard_ratio <- function(arm, reference) {
  if (identical(arm, reference)) {
    return(c(0, 0))
  }
  both <- data.table::rbindlist(list(reference, arm))
  both$treated <- rep(0:1, c(nrow(reference), nrow(arm)))
  fit <- survival::coxph(
    survival::Surv(time, status) ~ treated, both,
    weights = both$weight, cluster = both$patient, ties = "breslow", control = survival::coxph.control(timefix = FALSE)
  )
  estimate <- unname(stats::coef(fit))
  c(estimate, sqrt(fit$var))
}

#' @rdname pathway_cox
#' @export
pathway_mant_hicks <- function(reductions) {
  check_required()
  if (!is.numeric(reductions) || !all(is.finite(reductions), reductions <= 1)) {
    refuse_argument("reductions", "proportions of at most 1, such as 0.25 for 25%", toString(reductions))
  }
  1 - prod(1 - reductions)
}
