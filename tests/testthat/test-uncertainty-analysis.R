# A fourth kind of model: a `dose` times each scenario's `effect` is the gain in each of two years.
local_fourth_model <- function(frame = parent.frame()) {
  run <- function(model, scenarios, years = 2) {
    gains <- vapply(scenarios, function(scenario) model$tables$dose$dose * scenario$effect$effect, 0)
    structure(list(gains = gains, years = years), class = "fourth_result")
  }
  impact <- function(result, by = NULL, ...) {
    rows <- expand.grid(scenario = names(result$gains), year = seq_len(if (is.null(by)) 1 else result$years))
    value <- result$gains[rows$scenario] * if (is.null(by)) result$years else 1
    data.frame(rows[c("scenario", by)], measure = "gain", disease = NA, value = unname(value))
  }
  methods <- list(
    model_inputs.fourth = function(model) model$tables,
    model_scenarios.fourth = function(model, scenarios) scenarios,
    rebuild_model.fourth = function(model, inputs, threads) new_object(list(tables = inputs), "fourth"),
    model_runner.fourth = function(model) run,
    hia_impact.fourth_result = impact
  )
  table <- asNamespace("hiasim")[[".__S3MethodsTable__."]]
  list2env(methods, table)
  withr::defer(rm(list = names(methods), envir = table), frame)
  dose <- check_table(data.frame(dose = 10, se = 2), "The dose", c(dose = "real"))
  new_object(list(tables = list(dose = dose)), "fourth")
}

test_that("a fourth kind of model needs only the generics", {
  model <- local_fourth_model()
  effect <- check_table(data.frame(effect = 3, se = 1), "The effect", c(effect = "real"))
  scenarios <- list(a = list(effect = effect), b = list(effect = effect))
  analysis <- hia_uncertainty(model, scenarios, draws = 5, seed = 1, years = 4)
  expect_equal(analysis$inputs$input, c("fourth dose", "effect in scenario a & b"))
  scores <- vapply(1:5, keyed_uniforms, numeric(2), seed = 1, names = c("fourth dose", "effect in scenario a"))
  gains <- 4 * stats::qnorm(scores[1, ], 10, 2) * stats::qnorm(scores[2, ], 3, 1)
  expect_equal(as.data.frame(analysis)$value, rep(gains, each = 2))
  swings <- summary(hia_sensitivity(model, scenarios["a"]))
  expect_equal(swings$swing, 2 * 2 * stats::qnorm(0.975) * c(10 * 1, 2 * 3))
})
