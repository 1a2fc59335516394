#' Uncertainty intervals
#'
#' Draws the uncertain inputs, estimates the model again and projects it, many times. Each draw keeps its impact, in
#' total, by year and by group. [hia_uncertain_inputs()] says which inputs are drawn, and how.
#'
#' @section Random numbers:
#' A draw depends on the seed, its own number and the names of the inputs alone. More draws, other batches, another
#' plan or a resumed run therefore leave it as it was, and so do the quantiles of one input when another is added.
#' An effect in several scenarios is drawn as it is in the one whose name sorts first.
#'
#' @section Monte Carlo error:
#' A pathway model simulates new patients in every draw, so its intervals include the simulation's own error. That is
#' the `se` in the summary. Simulate more patients until it is small beside the `sd` of the draws.
#'
#' The microsimulation's error is far smaller. It follows the same people in every draw, so its error is not in the
#' intervals, and shifts all draws alike. There is a warning if that may be all that keeps an interval from zero.
#' `monte_carlo` changes either default. The exact engine and PopMod have no such error.
#'
#' @section Levels:
#' One quantile moves all levels of a relative risk. If a policy moves people between two of them, as from current to
#' former smoking, their errors cancel. There is a warning if `independent = "level"` would make the interval of a
#' scenario's first outcome 1.75 times as wide, or that of another 4 times.
#'
#' @section Correlated inputs:
#' `covariance` names its rows and columns after the inputs in [hia_uncertain_inputs()], or after their levels, as in
#' `"relative risk from smoking to ihd: former"`. It is on the scale of a regression: the logarithm of ratios, rates,
#' counts and costs, the logit of proportions, and the value itself of what can be negative. On that scale these inputs
#' are then multivariate normal around their stated values, and its variances replace the tables' limits.
#'
#' A matrix with ones on its diagonal is a correlation matrix. Each input then keeps its table's distribution, and a
#' Gaussian copula joins them.
#'
#' @section Failed draws:
#' Inputs that are possible one by one can be impossible together, as when the diseases cause more deaths than there
#' are. Such a draw is not replaced. It is counted in one warning and listed with its reason in `$failures`, and the
#' intervals are those of the other draws. If many fail, the intervals are biased: narrow or link the inputs.
#'
#' @section Workers and checkpoints:
#' Draws run on the workers of `future::plan()`, each of which needs the same release of hiasim. Without the future
#' package or a plan, they run in this session. `threads` is 1 on workers and 2 otherwise, unless you give it.
#'
#' With a `checkpoint` folder, each batch is saved as it ends. After a crash, the same call does only the draws
#' that are missing or failed; so does a call with more `draws`. With `seed = NULL` it takes the folder's seed.
#' A folder that holds another analysis, or draws that now come out differently, is refused and left as it is.
#' A folder from release 1 goes on with that release's draws.
#'
#' @param model An object from [hia_model()], [popmod_model()] or [pathway_model()].
#' @param scenarios A list of scenarios, as the model's run function takes them.
#' @param draws A whole number up to a million.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @param ... Named arguments of [hia_run()], [popmod_run()] or [pathway_run()], such as `years` or `patients`.
#'   Runs keep as little as they can: give `follow_up = TRUE` or `summary_only = FALSE` if `outcomes` needs more.
#' @param valuation `NULL`, or an object from [hia_valuation()] to add costs and discounted health to the outcomes.
#' @param horizon A string: `"run"` or `"lifetime"`; see [hia_impact()].
#' @param outcomes `NULL`, or a function that takes a run's result and returns further outcomes, as a data frame with
#'   the columns `scenario`, `measure`, `value` and, optionally, `disease` and `group`.
#' @param together `NULL`, or a list of character vectors, each with the names of inputs that share their quantile.
#'   The list's names, if any, name the groups.
#' @param independent `NULL`, or any of `"age"`, `"sex"`, `"level"`, `"group"` and a curve's `"exposure"`: rows of an
#'   input that differ in these get quantiles of their own. Sums over those rows get narrower intervals, and differences
#'   between them wider ones. `"scenario"` draws an effect anew for each scenario that states it.
#' @param sampler `NULL`, or a function that takes the number of a draw and returns a list with any of `model`,
#'   `scenarios` and `valuation`. These are used instead of draws from their tables; what it leaves out is drawn as
#'   usual. R's generator is seeded for each draw, so it may call `rnorm()` and the like. Its element `inputs`, a
#'   named numeric vector, tells [hia_draws()] and [hia_voi()] what it drew.
#' @param checkpoint `NULL`, or a string: the path of a folder.
#' @param batch A whole number: the draws that go to a worker, and into a checkpoint file, at a time. `NULL` takes a
#'   few seconds' worth; give more for a scheduler such as Slurm.
#' @param covariance `NULL`, a symmetric numeric matrix, or a list of such matrices.
#' @param monte_carlo `TRUE` to simulate new people in every draw, `FALSE` to keep the same, or `NULL` for the model's
#'   default.
#' @param inequality For a model with groups, what [hia_inequality()][hia_inequality.hia_uncertainty()] should have
#'   intervals for: a character vector of its measures, or a list with a list of its arguments for each. `NULL` keeps
#'   life expectancy and the life years gained, and `list()` nothing, which is quicker.
#' @param precision For the main model, `NULL` or a relative standard error as in [hia_run()]. It chooses the
#'   persons of each cohort at the stated inputs, and every draw has that many.
#' @return An object of class `hia_uncertainty`, with the methods in [hia_intervals]. Its `failures` and `warnings` are
#'   data frames with the columns `draw` and `reason`. Its `result` is the run at the stated inputs.
#' @seealso [hia_sensitivity()], [hia_economics()], [hia_draws()], [hia_voi()], `vignette("uncertainty")`
#' @examples
#' example <- hia_example("smoking")
#' uncertainty <- hia_uncertainty(example$model, example$scenarios[1], draws = 5, seed = 1, years = 3)
#' summary(uncertainty)
#' head(as.data.frame(uncertainty))
#' @export
hia_uncertainty <- function(model, scenarios = list(), draws = 1000, seed = NULL, ..., valuation = NULL,
                            horizon = "run", outcomes = NULL, together = NULL, independent = NULL, sampler = NULL,
                            checkpoint = NULL, batch = NULL, covariance = NULL, monte_carlo = NULL, inequality = NULL,
                            precision = NULL) {
  check_required()
  draws <- as.integer(check_number(draws, 1, 1e6, whole = TRUE))
  if (!is.null(batch)) {
    check_number(batch, 1, whole = TRUE)
  }
  saved <- saved_analysis(checkpoint)
  seed <- resolve_seed(seed %||% saved$identity$seed)
  options <- list(
    valuation = valuation,
    horizon = horizon,
    outcomes = outcomes,
    together = together,
    independent = independent,
    sampler = sampler,
    covariance = covariance,
    monte_carlo = monte_carlo,
    inequality = inequality
  )
  options <- resumed_options(options, saved)
  settings <- list(...)
  settings$precision <- precision
  analysis <- keeping_warnings(prepare_analysis(model, scenarios, seed, settings, options))
  stated_run <- analysis$stated_run
  # Workers need no copy of it.
  analysis$stated_run <- NULL
  analysis <- with_saved_outcomes(analysis, saved)
  # A draw's outcomes are held as they come, in their matrix, and in a summary's copy.
  bytes <- 3 * 8 * draws * nrow(analysis$stated)
  check_memory(bytes, "Keeping these draws", "Use fewer draws, scenarios or years")
  attempts <- keeping_generator(make_draws(analysis, draws, batch, checkpoint, saved))
  uncertainty <- new_uncertainty(analysis, attempts)
  uncertainty$result <- stated_run
  uncertainty$warned <- analysis$warned
  keeping_warnings(judged_draws(uncertainty, analysis))
}

judged_draws <- function(uncertainty, analysis) {
  report_troubles(uncertainty, uncertainty$draws, "draws", "The intervals are those of the others.")
  doubt_draws(analysis, uncertainty$values)
  uncertainty
}

new_uncertainty <- function(analysis, attempts) {
  collected <- collect_attempts(attempts, nrow(analysis$stated))
  values <- lapply(attempts[collected$succeeded], `[[`, "values")
  described <- list(
    draws = length(attempts),
    seed = analysis$seed,
    horizon = analysis$horizon,
    inputs = input_list(analysis$columns),
    drawn = drawn_inputs_record(analysis, values),
    sampled = !is.null(analysis$sampler),
    monte_carlo = analysis$monte_carlo,
    valuation = analysis$parts$valuation,
    groups = analysis$economics$groups,
    inequality = analysis$inequality,
    group_contrasts = group_contrasts(analysis),
    stated = analysis$stated
  )
  new_object(c(described, collected), "hia_uncertainty")
}

#' @export
from_format_1.hia_uncertainty <- function(x) {
  x$monte_carlo <- FALSE
  x$stated <- data.frame(outcome_rows(x$stated), se = x$stated$se)
  x
}

make_draws <- function(analysis, draws, batch, checkpoint, saved) {
  attempts <- vector("list", draws)
  if (!is.null(checkpoint)) {
    attempts <- open_checkpoint(checkpoint, saved, analysis, draws)
  }
  missing <- which(lengths(attempts) == 0)
  keep <- function(draws, attempts) keep_draws(checkpoint, draws, attempts)
  attempts[missing] <- run_batches(missing, run_draw, analysis, "Drawing", batch, keep)
  attempts
}

doubt_draws <- function(analysis, values) {
  if (nrow(values) < 2) {
    return(invisible())
  }
  totals <- is_total(analysis$stated)
  values <- values[, totals, drop = FALSE]
  warn_of_level_contrasts(analysis, apply(values, 2, stats::sd))
  if (analysis$monte_carlo) {
    return(invisible())
  }
  ends <- column_quantiles(values, interval_ends(0.95))
  advice <- "Simulate more people, or give monte_carlo = TRUE to put it in the intervals."
  warn_of_noise(analysis$stated[totals, ], ends[1, ], ends[2, ], advice)
}

run_draw <- function(draw, analysis) {
  if (!is.null(analysis$sampler) || !is.null(analysis$outcomes)) {
    seed <- floor(.Machine$integer.max * keyed_uniforms(analysis$seed, draw, ""))
    set.seed(seed, kind = "Mersenne-Twister", normal.kind = "Inversion", sample.kind = "Rejection")
  }
  # No input's name starts with a new line.
  if (analysis$monte_carlo) {
    analysis$settings$seed <- floor(2^52 * keyed_uniforms(analysis$seed, draw, "\npeople"))
  }
  supplied <- if (!is.null(analysis$sampler)) sampled_parts(analysis, draw)
  quantiles <- stream_quantiles(analysis$seed, draw, analysis$streams, analysis$blocks)
  replaced <- supplied[names(supplied) != "inputs"]
  values <- evaluate_analysis(analysis, function(streams) quantiles[match(streams, analysis$streams)], replaced)
  structure(values, replaced = names(replaced), inputs = supplied$inputs)
}
