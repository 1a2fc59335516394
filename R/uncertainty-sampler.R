# A user's own draws.

# What the `sampler` returns for one draw, checked: any of `model`, `scenarios`, `valuation` and `inputs`.
sampled_parts <- function(analysis, draw) {
  stopped <- function(error) abort("The `sampler` stopped: ", conditionMessage(error))
  supplied <- tryCatch(analysis$sampler(draw), error = stopped)
  kind <- class(analysis$model)
  if (identical(class(supplied), kind)) {
    supplied <- list(model = supplied)
  }
  check_names(supplied, "What the `sampler` returns", "any of `model`, `scenarios`, `valuation` and `inputs`")
  known <- c("model", "scenarios", "valuation", "inputs")
  check_choice(names(supplied), known, several = TRUE, name = "names(sampler(draw))")
  supplied <- Filter(Negate(is.null), supplied)
  model <- supplied$model %||% analysis$model
  if (!identical(class(model), kind)) {
    refuse_argument("sampler(draw)$model", "of the same kind as `model`", model)
  }
  if (!is.null(supplied$model)) {
    supplied$model <- open_object(model)
  }
  if (!is.null(supplied$scenarios)) {
    supplied$scenarios <- model_scenarios(model, supplied$scenarios)
  }
  if (!is.null(supplied$valuation)) {
    supplied$valuation <- check_sampled_valuation(supplied$valuation, analysis)
  }
  if (!is.null(supplied$inputs)) {
    supplied$inputs <- check_sampled_inputs(supplied$inputs)
  }
  supplied
}

check_sampled_valuation <- function(valuation, analysis) {
  if (is.null(analysis$parts$valuation)) {
    abort("The `sampler` returns a valuation. Give the stated one as `valuation` too.")
  }
  check_object(valuation, "hia_valuation", "hia_valuation()", "sampler(draw)$valuation")
}

check_sampled_inputs <- function(inputs) {
  values <- unlist(inputs)
  names <- names(values) %||% ""
  unusable <- duplicated(names) | names %in% c("", NA, "draw", "all")
  numbers <- is.numeric(values) && all(is.finite(values))
  if (!numbers || any(unusable)) {
    refuse_argument("sampler(draw)$inputs", "numbers with names of their own, as in c(success = 0.3)", inputs)
  }
  values
}
