# The patients of a run, checked: age, sex and state (by number), time, n, weight and any id.

pathway_check_patients <- function(patients, model, years) {
  table <- pathway_table(
    patients, "patients", "state",
    required = "age", other = c("age", "time", "n", "case_weight", "id")
  )
  checked <- list2DF(list(
    sex = data.table::chmatch(table$sex, pathway_sexes), state = data.table::chmatch(table$state, model$states),
    age = pathway_patient_numbers(table, "age", NA, oldest_input_age, "Give it in years."),
    time = pathway_patient_numbers(table, "time", 0, 200, "Give years from the start of the run, not calendar years."),
    n = pathway_patient_numbers(table, "n", 1, 2e9, "Use fewer, with a `case_weight`."),
    weight = pathway_patient_numbers(table, "case_weight", 1, 1e12, "Correct it.")
  ))
  refuse <- function(...) pathway_refuse_rows(table, ...)
  if (anyNA(checked$state)) pathway_check_states(table, "state", model$states)
  refuse(is.na(checked$sex), "has no `sex`", "Write \"male\" or \"female\" for each patient.")
  refuse(checked$n != trunc(checked$n), "has an `n` that is not whole", "Put fractions in `case_weight`.")
  refuse(checked$weight == 0, "has a `case_weight` of 0", "Remove such rows.")
  if (sum(checked$n) > 2e9) abort("`patients` holds more than 2 billion patients. Use fewer, with a `case_weight`.")
  if (!is.null(table[["id"]])) {
    refuse(checked$n != 1, "has both an `id` and an `n` other than 1", "Leave out one of the two columns.")
    refuse(is.na(table$id) | duplicated(table$id), "has a missing or repeated `id`", "Give each patient their own.")
    checked$id <- table$id
  }
  if (min(checked$n) == 0) checked <- checked[checked$n > 0, ]
  if (min(checked$time, Inf) >= years) {
    abort("No patient enters before the run ends. Check `n` and `time` in `patients`, or give more `years`.")
  }
  checked
}

# `default` stands in for a column that is absent, but not for an empty cell.
pathway_patient_numbers <- function(table, column, default, most, advice) {
  if (is.null(table[[column]])) return(rep(default, nrow(table)))
  x <- pathway_numbers(table, column)
  if (anyNA(x) || max(x) > most) {
    pathway_refuse_rows(table, is.na(x), paste0("has no `", column, "`"), "Fill it in.")
    pathway_refuse_rows(table, x > most, paste0("has `", column, "` above ", format(most, scientific = FALSE)), advice)
  }
  x
}
