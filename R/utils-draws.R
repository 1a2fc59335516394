# What a kind of model provides, beside hia_impact(), so that its inputs can be drawn. The methods are in *-draws.R.

# The model's checked inputs: a list, nested at will, with checked tables in it. Such a table may have the attributes
#   series      by row: which rows make one input, where its keys do not say so
#   row_kinds   for a value column whose range differs from row to row, the kind of each row
#   covariance  the covariance matrix of its rows, which are then drawn together
model_inputs <- function(model) UseMethod("model_inputs")

#' @export
model_inputs.default <- function(model) {
  refuse_argument("model", "made by hia_model(), popmod_model(), pathway_model() or pathway_fit()", model)
}

# The scenarios, checked and named.
model_scenarios <- function(model, scenarios) UseMethod("model_scenarios")

# The model estimated again from drawn `inputs`.
rebuild_model <- function(model, inputs, threads) UseMethod("rebuild_model")

# Drawn scenarios, which were written for the model `stated`, made ready to run on `model`.
rebuild_scenarios <- function(model, scenarios, stated) UseMethod("rebuild_scenarios")

#' @export
rebuild_scenarios.default <- function(model, scenarios, stated) scenarios

# The function that runs the model. It takes `model` and `scenarios`, and gets `seed` and `threads` if it has them.
model_runner <- function(model) UseMethod("model_runner")

# A run that repeats the stated one, whose checked `settings` it gets. Beyond hia_impact(), only what `reads` says will
# be read of it: whether each scenario's own `totals`, and the years and events `of` which states.
run_for_draw <- function(model, scenarios, settings, reads) UseMethod("run_for_draw")

#' @export
run_for_draw.default <- function(model, scenarios, settings, reads) run_model(model, scenarios, settings)

run_model <- function(model, scenarios, settings) {
  arguments <- c(list(model = model, scenarios = scenarios), settings)
  do.call(model_runner(model), arguments)
}

# The runner's cheapest settings that serve an analysis. `given` names the user's own. `needs` says whether whole lives
# are wanted (`lifetime`), and whether a valuation needs `histories`.
run_defaults <- function(model, given, needs) UseMethod("run_defaults")

#' @export
run_defaults.default <- function(model, given, needs) list()

# TRUE while a draw repeats the stated run, whose scenarios need no second look.
is_repeat_run <- function() getOption("hiasim.repeat_run", FALSE)

# What a run chose for itself, as settings that make every draw choose the same.
settled_settings <- function(result) UseMethod("settled_settings")

#' @export
settled_settings.default <- function(result) list()

# The population groups by which hia_impact() can split a result, or NULL.
result_groups <- function(result) UseMethod("result_groups")

#' @export
result_groups.default <- function(result) NULL

# Whether chance decides each simulated person's events, so that a run of an ordinary size has a large error of its own.
simulates_events <- function(model) UseMethod("simulates_events")

#' @export
simulates_events.default <- function(model) FALSE

# What an uncertain table is called. The name keys its random numbers, so a released name must never change.
# owner      the innermost object that holds the table
# place      the names that lead from there to the table
# scenario   the name of the scenario that it is in, or NULL
input_key <- function(owner, place, scenario) UseMethod("input_key")

# As in "incidence of ihd in scenario care", or "disease ihd".
#' @export
input_key.default <- function(owner, place, scenario) {
  if (!is.null(scenario)) {
    if (identical(place[1], "changes")) {
      place <- place[-1]
    }
    what <- paste(rev(place), collapse = " of ")
    return(new_input_key(paste(what, "in scenario"), scenario, role = what))
  }
  kind <- sub("^hia_", "", class(owner)[1])
  words <- c(kind, owner[["name"]], setdiff(place, "data"))
  new_input_key(paste(words, collapse = " "))
}

# The name is the `stem` and then the `holder`. Tables of different `scenarios` that have the same `role` and the same
# numbers are one quantity.
new_input_key <- function(stem, holder = NULL, role = NULL, scenarios = NULL) {
  list(stem = stem, holder = holder, role = role, scenarios = scenarios)
}
