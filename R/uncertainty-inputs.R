# Finds the uncertain values in the checked tables of an analysis, and replaces them by draws.
#
# `parts` is list(model, scenarios, valuation), where `model` holds the model's inputs. An uncertain column has:
#   path, column   where its table is in `parts`, and the column's name
#   key            what its table is called; see input_key()
#   rows           the rows that are drawn. Each has its `detail` (what sets it apart in the table), its `input` (its
#                  name for users) and its `stream` (the name of its random number). link_inputs() adds more.
#   family, parameters
#   shares         for shares that add up to 1, see share_plan()

#' Which inputs are uncertain, and how they are drawn
#'
#' Lists the inputs that [hia_uncertainty()] draws and [hia_sensitivity()] varies: the columns of any table that have
#' `lower` and `upper` (95% limits) or `se`. Limits go before `se` in a row that has both. A row with neither is fixed.
#'
#' @section Distributions:
#' | Quantity | Distribution | With `se` |
#' |---|---|---|
#' | Ratios, Weibull shapes | lognormal | The value is the median; its logarithm has error `se / value` |
#' | Proportions, disability weights, utilities | beta | The value is the mean, and `se` the standard deviation |
#' | Rates, counts, times, costs | gamma | Likewise |
#' | What can be negative | normal | Likewise |
#'
#' `se` is always on the scale of the value: multiply the standard error of a log relative risk by the relative risk.
#'
#' With limits, the two parameters make `lower` and `upper` the 2.5% and 97.5% quantiles exactly. The value then plays
#' no part in the draws, so an interval that is more or less lopsided than its distribution has its median a little off
#' the value. There is a warning if the value is outside the middle 80% of the draws. A limit of 0 (or of 1, for a
#' proportion) cannot be a quantile, so the value is taken as the median instead, kept a tenth of the interval away
#' from either limit.
#'
#' @section What moves together:
#' An input gets one quantile in each draw, for all its ages, sexes, years and levels. A relative risk that is drawn
#' high for current smokers is therefore high for former smokers too, and its `begin` and `end` move together.
#' Different inputs are independent. In a pathway model, each parameter of each edge is an input, and so is each effect
#' and each state's uptake of a treatment. The coefficients of a fit are drawn together, from its covariance matrix.
#'
#' One effect in several scenarios is one input, with a name such as `"incidence of ihd in scenario most & all"`. Two
#' tables state one effect if they change the same thing, and have a row with the same value and uncertainty. The same
#' goes for two scenarios' costs, and for treatments that are never given together. A pathway treatment with one name
#' is always one input. `independent = "scenario"` keeps apart what has the same numbers by chance. `together` joins
#' what has different numbers from one source.
#'
#' Shares must add up to 1, so each level of a prevalence, each move of a transition table and each duration is an
#' input of its own. Those without uncertainty take up the rest in proportion. If all have it, the largest takes up the
#' rest, and its own interval is not used. Drawn shares that pass 1 together are scaled down to it.
#'
#' A scenario's `prevalence`, `transitions`, `distribution` or `drift` stands in for the model's own table, and the
#' policy's effect is the gap between the two. When the model's table is drawn, the scenario's follows: shares, `sd`
#' and `skewness` keep their ratio to the model's, and `mean` and `drift` their difference. An interval on the
#' scenario's table comes on top of that, and should express the uncertainty of the policy's effect alone.
#'
#' @inheritParams hia_uncertainty
#' @return A data frame with a row for each input: `input` (its name), `distribution` and `values` (how many it has).
#' @examples
#' example <- hia_example("smoking")
#' hia_uncertain_inputs(example$model, example$scenarios)
#' @export
hia_uncertain_inputs <- function(model, scenarios = list(), valuation = NULL) {
  check_required()
  parts <- analysis_parts(model, scenarios, valuation)
  columns <- uncertain_columns(parts)
  input_list(link_inputs(columns, parts))
}

analysis_parts <- function(model, scenarios, valuation) {
  if (!is.null(valuation)) {
    valuation <- check_object(valuation, "hia_valuation", "hia_valuation()")
  }
  inputs <- model_inputs(model)
  parts <- list(model = inputs, scenarios = model_scenarios(model, scenarios), valuation = valuation)
  structure(parts, owner = open_object(model))
}

# A field of the uncertain `columns`, with an element for each drawn row.
by_drawn_row <- function(columns, field) {
  values <- lapply(columns, function(column) rep_len(column[[field]], length(column$rows)))
  as.character(unlist(values))
}

input_list <- function(columns) {
  input <- by_drawn_row(columns, "input")
  family <- by_drawn_row(columns, "family")
  first <- !duplicated(input)
  number <- match(input, input[first])
  values <- tabulate(number, sum(first))
  data.frame(input = input[first], distribution = family[first], values = values)
}

# Without `row_kinds`, all rows of a column have one family of distributions, as they had in release 1.
uncertain_columns <- function(parts, row_kinds = TRUE) {
  columns <- list()
  for (found in find_tables(parts)) {
    table <- parts[[found$path]]
    if (!row_kinds) attr(table, "row_kinds") <- NULL
    for (column in value_columns(table)) {
      columns <- c(columns, drawn_rows(table, column, found))
    }
  }
  columns
}

# A list with an uncertain column for each family of distributions that `column` needs.
drawn_rows <- function(table, column, found) {
  stated <- stated_spread(table, column)
  width <- ifelse(is.na(stated$lower), stated$se, stated$upper - stated$lower)
  # An interval this narrow is rounding, and too narrow to fit.
  uncertain <- (width > 1e-7 * abs(stated$value)) %in% TRUE
  if (!any(uncertain)) {
    return(list())
  }
  shares <- share_plan(table, column, uncertain)
  rows <- which(uncertain & !(shares$rest %||% FALSE))
  kind <- attr(table, "kinds")[[column]]
  kinds <- attr(table, "row_kinds")[[column]] %||% rep(kind, nrow(table))
  families <- in_order(kind_families[kinds[rows]])
  details <- input_details(table, column, shares = !is.null(shares))
  lapply(levels(families), function(family) {
    own <- rows[families == family]
    input <- input_names(found$key, details[own])
    named <- list(column = column, rows = own, detail = details[own], input = input, stream = input, shares = shares)
    c(found, named, fit_rows(table, column, own, family))
  })
}

# A column's `value`, `lower`, `upper` and `se`, which are NA where they are not given.
stated_spread <- function(table, column) {
  spread <- uncertainty_columns(table, column)
  missing <- rep(NA_real_, nrow(table))
  stated <- list(value = table[[column]], lower = missing, upper = missing, se = missing)
  stated[names(spread)] <- unclass(table)[spread]
  stated
}

fit_rows <- function(table, column, rows, family) {
  stated <- lapply(stated_spread(table, column), `[`, rows)
  distribution <- input_families[[family]]
  parameters <- fit_distribution(distribution, stated$value, stated$lower, stated$upper, stated$se)
  unfit <- rows[is.na(parameters[, 1])]
  if (length(unfit) > 0) {
    table_abort(
      table, ": no ", family, " distribution has the uncertainty of `", column, "`", table_place(table, unfit),
      ". Check that it is in the units of the value, or give narrower limits.",
      column = column, rows = unfit
    )
  }
  low <- stated$value < distribution$quantile(0.1, parameters)
  high <- stated$value > distribution$quantile(0.9, parameters)
  list(family = family, parameters = parameters, lopsided = !is.na(stated$lower) & (low | high))
}

# A data frame's own method takes many times as long.
with_column <- function(table, column, values) {
  columns <- unclass(table)
  columns[[column]] <- values
  class(columns) <- class(table)
  columns
}

# `quantiles` gives a probability for each stream, or NA to leave its values as stated.
draw_parts <- function(parts, columns, quantiles) {
  for (column in columns) {
    p <- quantiles(column$stream)
    moved <- !is.na(p)
    if (!any(moved)) next
    table <- parts[[column$path]]
    values <- .subset2(table, column$column)
    drawn <- input_families[[column$family]]$quantile(p, column$parameters)
    values[column$rows[moved]] <- drawn[moved]
    if (!is.null(column$shares)) {
      values <- settle_shares(values, column$shares)
    }
    table <- with_column(table, column$column, values)
    check_range(table, column$column, attr(table, "kinds")[[column$column]])
    parts[[column$path]] <- table
  }
  parts
}
