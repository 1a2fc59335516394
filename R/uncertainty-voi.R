#' Value of information
#'
#' What it would be worth to know the inputs for certain before choosing a scenario. That is the most that research on
#' them can be worth to this decision.
#'
#' The expected value of perfect information (EVPI) is the mean of each draw's highest net benefit, less the highest
#' mean net benefit. The reference is one of the choices.
#'
#' The expected value of partial perfect information (EVPPI) is the same for one input, or a set, with the others left
#' uncertain. Each scenario's net benefit is first regressed on those inputs, by a generalised additive model from the
#' package mgcv. Up to three inputs may interact freely. Larger sets get a curve for each input, and a product for each
#' pair where there are enough draws. Use 1,000 draws or more: with few, EVPPI comes out too high.
#'
#' Values are in the valuation's currency, discounted, and for the whole population or all patients of the run. A
#' pathway's Monte Carlo error raises EVPI, and there is a warning if it is a quarter of the variance or more.
#'
#' @param uncertainty An object from [hia_uncertainty()] with a `valuation`.
#' @param threshold A numeric vector: what a unit of health is worth. `NULL` takes the valuation's.
#' @param inputs `NULL` for each input in turn, a character vector for some of them, or a list of character vectors for
#'   sets that are learnt together. The list's names, if any, name the sets. An input is named as in
#'   `uncertainty$inputs` or [hia_draws()]. `character()` gives EVPI alone, which does not need mgcv.
#' @return A data frame with the columns `input` and `value`. Its first row, `"all"`, has the EVPI. With several
#'   thresholds there is a column `threshold` too, and those rows for each.
#' @references Strong, Oakley and Brennan (2014), \doi{10.1177/0272989X13505910}.
#' @examples
#' example <- hia_example("smoking")
#' cost <- hia_cost(data.frame(cost = 2e8, se = 5e7), per = "total", scenario = "tax")
#' uncertainty <- hia_uncertainty(
#'   example$model, example$scenarios[1], draws = 30, seed = 1,
#'   years = 1, valuation = hia_valuation(cost)
#' )
#' hia_voi(uncertainty, threshold = 20000, inputs = character())
#' if (requireNamespace("mgcv", quietly = TRUE)) hia_voi(uncertainty, 20000, "cost in total for tax")
#' @export
hia_voi <- function(uncertainty, threshold = NULL, inputs = NULL) {
  check_required()
  uncertainty <- check_object(uncertainty, "hia_uncertainty", "hia_uncertainty()")
  economics <- economics_of_draws(uncertainty)
  # This checks the threshold, or finds the valuation's.
  thresholds <- unique(hia_net_benefit(economics, threshold)$threshold)
  predictors <- voi_predictors(uncertainty, inputs)
  benefits <- lapply(thresholds, function(worth) worth * economics$health - economics$cost)
  if (uncertainty$monte_carlo) {
    warn_of_noisy_benefit(uncertainty, thresholds[1], benefits[[1]])
  }
  tables <- Map(voi_rows, thresholds, benefits, list(predictors))
  table <- bind_rows(tables)
  if (length(thresholds) == 1) {
    table$threshold <- NULL
  }
  table
}

voi_rows <- function(threshold, benefit, predictors) {
  perfect <- value_of_choosing(benefit)
  expected <- lapply(predictors, expected_benefit, benefit = benefit)
  partial <- vapply(expected, value_of_choosing, 0)
  # The regression's own noise can lift it above that bound.
  partial <- pmin(partial, perfect)
  values <- c(all = perfect, partial)
  data.frame(
    threshold = threshold,
    input = names(values),
    value = unname(values)
  )
}

# The mean gain from choosing anew in each row of `benefit`, a matrix of draws by scenarios.
value_of_choosing <- function(benefit) {
  chosen <- which.max(colMeans(benefit))
  best <- apply(benefit, 1, max)
  mean(best - benefit[, chosen])
}

# For each set of `inputs`, a data frame of what would be known in each draw.
voi_predictors <- function(uncertainty, inputs) {
  if (!is.null(inputs) && length(inputs) == 0) {
    return(list())
  }
  if (is.null(inputs) && is.null(uncertainty[["drawn"]])) {
    inform("This analysis is from release 1, which kept no inputs. Run it again for the value of each.")
    return(list())
  }
  check_installed("mgcv", "for the value of single inputs")
  draws <- hia_draws(uncertainty)[-1]
  sampled <- names(uncertainty$drawn$sampled)
  input <- c(uncertainty$drawn$shown$input, sampled)
  stream <- c(uncertainty$drawn$shown$stream, sampled)
  sets <- as.list(inputs %||% unique(input))
  known <- union(input, names(draws))
  sets <- lapply(sets, check_choice, known, several = TRUE, name = "inputs")
  names(sets) <- group_labels(sets)
  lapply(sets, function(set) {
    own <- which(input %in% set | names(draws) %in% set)
    draws[own[!duplicated(stream[own])]]
  })
}

# The mean net benefit of each scenario, given what is `known`.
expected_benefit <- function(benefit, known) {
  if (anyNA(known)) {
    abort("The `sampler` leaves out ", quoted(names(known)), " in some draws. Return it in every draw.")
  }
  distinct <- lengths(lapply(known, unique))
  varying <- distinct > 1
  scores <- scale(known[varying])
  data <- as.data.frame(scores)
  names(data) <- paste0("x", seq_along(data), recycle0 = TRUE)
  formula <- voi_formula(distinct[varying], nrow(benefit))
  for (scenario in seq_len(ncol(benefit))) {
    centre <- mean(benefit[, scenario])
    spread <- stats::sd(benefit[, scenario])
    if (spread == 0) next
    data$benefit <- (benefit[, scenario] - centre) / spread
    # Plain cross-validation follows the noise, which would pass for information.
    fit <- mgcv::gam(formula, data = data, gamma = 1.4)
    benefit[, scenario] <- centre + spread * stats::fitted(fit)
  }
  benefit
}

# The richest model of x1, x2 and so on that leaves five draws for each coefficient. `distinct` counts their values.
voi_formula <- function(distinct, draws) {
  count <- length(distinct)
  allowed <- draws / 5
  if (count + 1 > allowed) {
    abort(
      "The value of ", quoted(names(distinct), most = 3), " needs at least ", 5 * (count + 1), " draws, and there are ",
      draws, ". Make more draws."
    )
  }
  x <- paste0("x", seq_len(count), recycle0 = TRUE)
  surface <- floor(min(5, distinct, allowed^(1 / count)))
  if (count %in% 2:3 && surface >= 3) {
    term <- sprintf("te(%s, k = %d)", toString(x), surface)
    return(stats::reformulate(term, "benefit"))
  }
  most_knots <- if (count == 1) 10 else 5
  knots <- floor(pmin(distinct, most_knots, allowed / count))
  splines <- sprintf("s(%s, bs = \"cr\", k = %d)", x, knots)
  terms <- ifelse(knots >= 3, splines, x)
  with_pairs <- sum(knots) + choose(count, 2)
  if (count > 1 && with_pairs <= allowed / 2) {
    pairs <- utils::combn(x, 2, paste, collapse = ":")
    terms <- c(terms, pairs)
  }
  stats::reformulate(c("1", terms), "benefit")
}

warn_of_noisy_benefit <- function(uncertainty, threshold, benefit) {
  stated <- uncertainty$stated[is_total(uncertainty$stated), ]
  measures <- gain_measures(uncertainty$valuation)
  cost_error <- stated$se[stated$measure == measures[["cost"]]]
  health_error <- stated$se[stated$measure == measures[["health"]]]
  noise <- (threshold * health_error)^2 + cost_error^2
  variance <- apply(benefit[, -1, drop = FALSE], 2, stats::var)
  share <- max(0, noise / variance, na.rm = TRUE)
  if (share >= 0.25) {
    rounded <- signif(min(share, 1), 1)
    warn(
      "Monte Carlo error is about ", label_percent(rounded), " of the variance of the net benefit, and counts as ",
      "uncertainty that research could remove. Simulate more people."
    )
  }
}
