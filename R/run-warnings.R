# Warns of a policy that misses the run's years or people, and says why.

warn_of_idle_policy <- function(result, name) {
  scenario <- result$scenarios[[name]]
  if (scenario$success == 0 || all(lengths(scenario$changes) == 0)) {
    return(invisible())
  }
  reason <- wrong_time_words(scenario, result) %||% unreached_words(scenario, result)
  if (!is.null(reason)) warn("Scenario ", quoted(name), " ", reason, class = "hiasim_idle_policy")
}

wrong_time_words <- function(scenario, result) {
  last <- result$model$start_year + result$years - 1
  period <- policy_period(scenario, result$model)
  past_run <- paste0(", after the run's last year, ", last, ". Raise `years` to see its effect.")
  years <- Filter(length, lapply(change_tables(scenario), table_years))
  first_years <- vapply(years, min, 0)
  last_years <- vapply(years, max, 0)
  felt <- period$start + shortest_lag(scenario)
  if (period$start > last) {
    paste0("starts in ", period$start, past_run)
  } else if (any(first_years > period$end)) {
    paste0("has a table whose first `year` is ", max(first_years), ", after the policy's end in ", period$end, ".")
  } else if (any(first_years > last)) {
    paste0("has a table whose first `year` is ", max(first_years), past_run)
  } else if (any(last_years < result$model$start_year)) {
    paste0(
      "has a table whose last `year` is ", min(last_years), ", before the model starts, so that year's values are ",
      "held from the start. Give calendar years, or leave out the column."
    )
  } else if (felt > last) {
    paste0("has a `lag` that puts off its effect on health to ", felt, past_run)
  }
}

unreached_words <- function(scenario, result) {
  model <- result$model
  cohorts <- result$cohorts
  has_people <- cohorts$size > 0 | !is.null(model$grid$migration)
  targeted <- in_target_group(scenario, model, cohorts) & has_people
  window <- policy_windows(scenario, model, cohorts)[[1]]
  years_in_run <- result$years - cohorts$year
  acted_on <- pmax.int(window$start, 0) < pmin.int(window$stop, cohorts$years, years_in_run)
  if (!any(targeted & acted_on)) {
    when <- if (scenario$target == "age") "while it is in force" else "when it starts"
    return(paste0(
      "reaches nobody: the run has no ", people_words(scenario), " ", when, ". Check `ages` and `sex`."
    ))
  }
  if (states_an_effect(scenario) && !leaves_a_trace(result, scenario$name, targeted)) {
    paste(
      "changes nothing in the run: nobody whom it reaches has the ages, levels or values that its changes apply to,",
      "in the years that they do. Check those against the model."
    )
  }
}

# A table that stands in for the model's own may well restate it. Any other says by itself whether it has an effect.
states_an_effect <- function(scenario) {
  kinds <- change_kinds()
  values <- change_values(scenario)
  differs <- function(table, what) {
    kind <- kinds[[what]]
    # A ratio on transitions that nobody makes has a warning of its own.
    judged <- !is.null(kind$none) && !kind$chooses && what != "transition_ratio"
    judged && any(table[[value_columns(table)]] != kind$none)
  }
  any(mapply(differs, values, names(values)))
}

# In the run's years, and in the cohorts that are `targeted`.
leaves_a_trace <- function(result, name, targeted) {
  cells <- result_cells(result)
  counted <- targeted[cells$row] & cells$year <= result$model$start_year + result$years
  differs <- function(part) {
    # Cells are the first dimension, so `counted` repeats along the others.
    reference <- result$arrays$reference[[part]][counted]
    any(abs(result$arrays[[name]][[part]][counted] - reference) > 1e-14 * (1 + abs(reference)))
  }
  differs("total") || differs("by_level")
}
