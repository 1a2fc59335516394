# The patients of a run, checked. A cohort has
#   patients    a list of sex and state (by number), age, time, n, weight and any id. A column that was not given is
#               one number, which stands for all rows
#   covariates  a list of the other columns, as they were given
# A million rows are usual, so each column is passed over as few times as can be.

pathway_check_patients <- function(patients, model, years) {
  label <- pathway_check_frame(patients, "patients")
  optional <- pathway_labels(c("time", "n", "case_weight", "id"))
  found <- find_columns(patients, label, pathway_labels(c("state", "age")), optional, "sex", copy = FALSE)
  table <- list2DF(found$columns)
  table$row <- found$rows
  table <- structure(table, label = label, kinds = c(row = "whole"))
  n <- pathway_patient_numbers(table, "n", 1, 2e9, "Use fewer, with a `case_weight`.")
  checked <- list(
    sex = pathway_patient_sexes(table),
    state = pathway_patient_states(table, model$states),
    age = pathway_patient_numbers(table, "age", NA, oldest_input_age, "Give it in years."),
    time = pathway_patient_numbers(table, "time", 0, 200, "Give years from the start of the run, not calendar years."),
    n = n,
    weight = pathway_patient_numbers(table, "case_weight", 1, 1e12, "Correct it.")
  )
  pathway_check_patient_counts(table, checked)
  checked$id <- data.table::copy(table[["id"]])
  covariates <- Filter(is.atomic, found$unused)
  covariates <- covariates[lengths(covariates) == nrow(table)]
  cohort <- list(patients = checked, covariates = data.table::copy(covariates))
  if (!is.null(table[["n"]]) && min(checked$n) == 0) {
    kept <- checked$n > 0
    checked <- pathway_full_patients(checked)
    cohort <- list(patients = pathway_rows(checked, kept), covariates = pathway_rows(covariates, kept))
  }
  pathway_check_entry(cohort$patients, years)
  cohort
}

pathway_patient_sexes <- function(table) {
  given <- table[["sex"]] %||% rep(NA, nrow(table))
  sex <- if (is.character(given)) pathway_match_kernel(given, pathway_sexes)
  if (!is.null(sex)) {
    return(sex)
  }
  sex <- match(pathway_sex(given, attr(table, "label")), pathway_sexes)
  pathway_refuse_rows(table, is.na(sex), "has no `sex`", "Write \"male\" or \"female\" for each patient.", "sex")
  sex
}

pathway_patient_states <- function(table, states) {
  given <- table$state
  state <- NA
  if (is.factor(given)) state <- match(levels(given), states)[given]
  if (is.character(given)) state <- pathway_match_kernel(given, states) %||% NA
  if (!anyNA(state)) {
    return(state)
  }
  table$state <- pathway_names(given, "state", attr(table, "label"))
  pathway_check_states(table, "state", states)
  match(table$state, states)
}

# `default` stands in for a column that is absent, but not for an empty cell.
pathway_patient_numbers <- function(table, column, default, most, advice) {
  x <- table[[column]]
  # A copy, which later changes in place leave alone.
  copied <- if (is.null(x) || is.numeric(x)) pathway_column_kernel(x %||% default, most)
  if (!is.null(copied)) {
    return(copied)
  }
  x <- pathway_numbers(table, column)
  pathway_refuse_rows(table, is.na(x), paste0("has no `", column, "`"), "Fill it in.", column)
  limit <- format(most, scientific = FALSE)
  pathway_refuse_rows(table, x > most, paste0("has `", column, "` above ", limit), advice, column)
  x
}

pathway_check_patient_counts <- function(table, checked) {
  refuse <- function(...) pathway_refuse_rows(table, ...)
  if (!is.null(table[["case_weight"]])) {
    refuse(checked$weight == 0, "has a `case_weight` of 0", "Remove such rows.", "case_weight")
  }
  if (!is.null(table[["n"]])) {
    refuse(checked$n != trunc(checked$n), "has an `n` that is not whole", "Put fractions in `case_weight`.", "n")
    if (sum(checked$n) > 2e9) {
      abort("`patients` holds more than 2 billion patients. Use fewer, with a `case_weight`.")
    }
  }
  id <- table[["id"]]
  if (is.null(id)) {
    return(invisible())
  }
  refuse(checked$n != 1, "has both an `id` and an `n` other than 1", "Leave out one of the two columns.", "id")
  refuse(is.na(id) | duplicated(id), "has a missing or repeated `id`", "Give each patient their own.", "id")
}

pathway_check_entry <- function(patients, years) {
  if (length(patients$age) > 0 && years == Inf) {
    return(invisible())
  }
  if (min(patients$time, Inf) >= years) {
    abort("No patient enters before the run ends. Check `n` and `time` in `patients`, or give more `years`.")
  }
  if (max(patients$time) < years) {
    return(invisible())
  }
  late <- sum(patients$n * (patients$time >= years))
  inform("Leaving out the ", format_count(late), " patient(s) who would enter after the run's ", years, " years.")
}

# Names, as plain_name() writes them, of columns that would say how many patients there are, or when they enter.
pathway_misnamed_columns <- list(
  "`n` or `case_weight`" = c(
    "count", "counts", "size", "population", "pop", "persons", "people", "patients", "npatients", "cases", "number",
    "freq", "frequency", "weights", "wt", "sampleweight", "samplingweight", "surveyweight", "share", "proportion"
  ),
  "`time`, in years from the start of the run" = c(
    "year", "calendaryear", "entry", "entryyear", "entrytime", "start", "startyear", "starttime"
  ),
  "a state of its own, since the clock of the first state starts at 0" = c("timeinstate", "yearsinstate", "duration")
)

# Results and costs can go by any column, so one that the model does not use is merely mentioned, unless it looks
# meant to change the run.
pathway_note_unused <- function(covariates, used) {
  unused <- setdiff(names(covariates), used)
  if (length(unused) == 0) {
    return(invisible())
  }
  plain <- plain_name(unused)
  meant <- rep(names(pathway_misnamed_columns), lengths(pathway_misnamed_columns))
  meant <- meant[match(plain, unlist(pathway_misnamed_columns))]
  varies <- function(name) any(covariates[[name]] != covariates[[name]][1], na.rm = TRUE)
  for (i in which(plain %in% c("year", "calendaryear"))) if (!varies(unused[i])) meant[i] <- NA
  for (i in which(plain == "weight")) if (varies(unused[i])) meant[i] <- "`case_weight`"
  for (i in which(!is.na(meant))) {
    warn(
      "The table `patients` has the column ", quoted(unused[i]), ", which changes nothing in the run. If it should, ",
      "use ", meant[i], ". Otherwise rename or remove it.",
      where = list(table = "The table `patients`", column = unused[i])
    )
  }
  told <- unused[is.na(meant) & !plain %in% column_roles$remark]
  if (length(told) > 0) inform("The table `patients`: not using the column ", quoted(told), " in the simulation.")
}
