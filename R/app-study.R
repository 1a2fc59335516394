# A study is what a visitor works on. It is a plain list, and every change to it is a function that returns a new one,
# so a change that fails leaves the work as it was. Models and results keep the package's warnings in `warned`, which
# the pages show.
#
#   title, example   what it is called, and the name of the example that it is, if any
#   model, valuation
#   result           the present run, which also holds the policies and the run's settings
#   saved            the policies as they were before any slider moved
#   policy           the name of the policy that the results are about

app_study_fields <- c("title", "example", "model", "valuation", "result", "saved", "policy")

app_run_arguments <- c("years", "method", "n", "seed", "detail", "follow_up")

app_given_settings <- c(app_run_arguments, "precision")

# `study` is NULL after a change that failed.
app_keep <- function(state, study) {
  if (!is.null(study)) {
    for (field in app_study_fields) {
      state[[field]] <- study[[field]]
    }
  }
}

app_current <- function(state) {
  state |>
    shiny::reactiveValuesToList() |>
    shiny::isolate()
}

app_given_study <- function(x) {
  title <- "Your study"
  if (inherits(x, "hia_result")) {
    result <- open_object(x)
    study <- list(title = title, model = result$model)
    return(app_with_result(study, result))
  }
  if (inherits(x, "hia_model")) {
    x <- list(model = x)
  }
  if (!is.list(x) || is.object(x) || !inherits(x[["model"]], "hia_model")) {
    refuse_argument("x", "NULL, an object from hia_model() or hia_run(), or a list with such a `model`", x)
  }
  app_check_parts(x)
  app_open(title, x)
}

app_check_parts <- function(x) {
  parts <- c("model", "scenarios", "valuation", "settings")
  # A DYNAMO-HIA simulation's other settings are in its model already.
  in_model <- c("simulation", "population", "start_year", "ages", "newborns", "reference_name")
  settings <- setdiff(names(x$settings), in_model)
  unknown <- c(
    setdiff(names(x), parts),
    setdiff(settings, app_given_settings)
  )
  if (length(unknown) > 0) {
    abort(
      "`x` has ", quoted(unknown), ", which the app does not take. ",
      "It takes `model`, `scenarios`, `valuation`, and `settings` with any of ",
      listed(app_given_settings), "."
    )
  }
}

# `read` gives a list such as that of read_hia(). It is evaluated here, so that what the readers say stays with the
# model.
app_open <- function(title, read, example = NULL) {
  parts <- without_remarks(keeping_warnings(read))
  model <- open_object(parts$model)
  study <- list(
    title = title,
    example = example,
    model = with_warned(model, parts[["warned"]])
  )
  valuation <- parts$valuation
  if (!is.null(valuation)) {
    study$valuation <- check_object(valuation, "hia_valuation", "hia_valuation()")
  }
  settings <- as.list(parts$settings)
  settings <- settings[names(settings) %in% app_given_settings]
  settings$seed <- settings$seed %||% 1
  app_run(study, parts$scenarios %||% list(), settings)
}

app_settings <- function(result) {
  unclass(result)[app_run_arguments]
}

# The settings that an uncertainty analysis takes too. A run that no `n` repeats has kept its `precision`.
app_analysis_settings <- function(result) {
  size <- if (is.null(result[["precision"]])) "n" else "precision"
  persons <- if (result$method == "microsim") size
  settings <- unclass(result)
  settings[c("years", "method", persons, "seed")]
}

app_run <- function(study, scenarios = study$result$scenarios, settings = app_settings(study$result)) {
  arguments <- c(list(study$model, scenarios), settings)
  result <- without_remarks(do.call(hia_run, arguments))
  app_with_result(study, result)
}

app_with_result <- function(study, result) {
  names <- names(result$scenarios)
  unsaved <- setdiff(names, names(study$saved))
  study$saved <- c(study$saved, result$scenarios[unsaved])[names]
  study$result <- result
  study$policy <- if (length(names) > 0) app_chosen(study$policy, names)
  study
}

app_reconciled <- function(study, disease, adjust) {
  reconcile <- function() {
    quantity <- chartr("_", " ", adjust)
    inform("The ", quantity, " of ", quoted(disease), " was derived from its other figures.")
    hia_reconcile(study$model, adjust, diseases = disease)
  }
  model <- reconcile() |>
    keeping_warnings() |>
    without_remarks()
  study$model <- with_warned(model, study$model[["warned"]])
  app_run(study)
}

# Adds `scenario`, or puts it in the place of the policy called `replaced`.
app_with_policy <- function(study, scenario, replaced = NULL) {
  scenarios <- study$result$scenarios
  names <- names(scenarios)
  others <- setdiff(names, replaced)
  if (scenario$name %in% others) {
    abort(
      "There is already a policy called ", quoted(scenario$name), ". Choose another name.",
      where = list(argument = "name")
    )
  }
  place <- match(TRUE, names %in% replaced, nomatch = length(names) + 1)
  scenarios[[place]] <- scenario
  study$saved <- study$saved[others]
  study$policy <- scenario$name
  app_run(study, unname(scenarios))
}

app_without_policy <- function(study, name) {
  scenarios <- study$result$scenarios
  study$valuation <- app_reassign_costs(study$valuation, name, character())
  app_run(study, scenarios[names(scenarios) != name])
}

app_retarget <- function(result, name, ...) {
  without_remarks(hia_retarget(result, name, ...))
}
