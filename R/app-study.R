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

app_keep <- function(state, study) {
  for (field in app_study_fields) state[[field]] <- study[[field]]
}

app_current <- function(state) shiny::isolate(shiny::reactiveValuesToList(state))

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
  # A DYNAMO-HIA simulation's other settings are in its model already.
  in_model <- c("simulation", "population", "start_year", "ages", "newborns", "reference_name")
  unknown <- c(
    setdiff(names(x), c("model", "scenarios", "valuation", "settings")),
    setdiff(names(x$settings), c(app_run_arguments, "precision", in_model))
  )
  if (length(unknown) > 0) {
    abort(
      "`x` has ", quoted(unknown), ", which the app does not take. It takes `model`, `scenarios`, `valuation`, and ",
      "`settings` with any of ", listed(c(app_run_arguments, "precision")), "."
    )
  }
  app_open(title, x)
}

# `read` gives a list such as that of read_hia(). It is evaluated here, so that what the readers say stays with the
# model.
app_open <- function(title, read, example = NULL) {
  parts <- without_remarks(keeping_warnings(read))
  model <- with_warned(open_object(parts$model), parts[["warned"]])
  study <- list(title = title, example = example, model = model)
  if (!is.null(parts$valuation)) {
    study$valuation <- check_object(parts$valuation, "hia_valuation", "hia_valuation()", name = "valuation")
  }
  settings <- as.list(parts$settings)
  settings <- settings[names(settings) %in% c(app_run_arguments, "precision")]
  settings$seed <- settings$seed %||% 1
  app_run(study, parts$scenarios %||% list(), settings)
}

app_settings <- function(result) unclass(result)[app_run_arguments]

app_run <- function(study, scenarios = study$result$scenarios, settings = app_settings(study$result)) {
  arguments <- c(list(study$model, scenarios), settings)
  app_with_result(study, without_remarks(do.call(hia_run, arguments)))
}

app_with_result <- function(study, result) {
  names <- names(result$scenarios)
  unsaved <- setdiff(names, names(study$saved))
  study$saved <- c(study$saved, result$scenarios[unsaved])[names]
  study$result <- result
  study$policy <- if (isTRUE(study$policy %in% names)) study$policy else names[1]
  study
}

app_reconciled <- function(study, disease, adjust) {
  model <- without_remarks(keeping_warnings({
    inform("The ", chartr("_", " ", adjust), " of ", quoted(disease), " was derived from its other figures.")
    hia_reconcile(study$model, adjust, diseases = disease)
  }))
  study$model <- with_warned(model, study$model[["warned"]])
  study$example <- NULL
  app_run(study)
}

# Adds `scenario`, or puts it in the place of the policy called `replaced`.
app_with_policy <- function(study, scenario, replaced = NULL) {
  scenarios <- study$result$scenarios
  others <- setdiff(names(scenarios), replaced)
  if (scenario$name %in% others) {
    abort(
      "There is already a policy called ", quoted(scenario$name), ". Choose another name.",
      where = list(argument = "name")
    )
  }
  place <- match(TRUE, names(scenarios) %in% replaced, nomatch = length(scenarios) + 1)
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

# `reach` is a list of any of `success`, `ages` and `sex`.
app_retarget <- function(result, name, reach) {
  arguments <- c(list(result, name), reach)
  without_remarks(do.call(hia_retarget, arguments))
}

# The valuation with other arguments of hia_valuation(). There need not be one yet.
app_revalue <- function(valuation, ...) {
  arguments <- if (!is.null(valuation)) app_arguments(valuation)
  changed <- list(...)
  arguments[names(changed)] <- changed
  do.call(hia_valuation, as.list(arguments))
}

# Gives the costs of the policy called `old` to those called `new`, which may be none, or `old` and its copy.
app_reassign_costs <- function(valuation, old, new) {
  if (is.null(valuation) || identical(old, new)) {
    return(valuation)
  }
  costs <- lapply(valuation$costs, app_reassign_cost, old, new)
  app_revalue(valuation, costs = Filter(Negate(is.null), costs))
}

app_reassign_cost <- function(cost, old, new) {
  table <- as.data.frame(cost)
  own_rows <- table[["scenario"]] %in% old
  if (!old %in% cost$scenario && !any(own_rows)) {
    return(cost)
  }
  if (any(own_rows)) {
    table$scenario <- as.character(table$scenario)
    copies <- lapply(new, function(name) replace(table[own_rows, ], "scenario", name))
    table <- do.call(rbind, c(list(table[!own_rows, ]), copies))
  }
  scenario <- cost$scenario
  if (old %in% scenario) {
    scenario <- c(setdiff(scenario, old), new)
  }
  is_unpaid <- nrow(table) == 0 || identical(scenario, character())
  has_own_name <- cost$name != cost_name(cost$per, cost$of, cost$scenario)
  if (!is_unpaid) hia_cost(table, cost$per, cost$of, scenario, name = if (has_own_name) cost$name)
}
