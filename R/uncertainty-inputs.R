# Finds the uncertain values in the checked tables of an analysis, and replaces them by draws.
#
# `parts` is list(model, scenarios, valuation), where `model` holds the model's inputs. An uncertain column has:
#   path, column   where its table is in `parts`, and the column's name
#   rows           the rows that are drawn, with their `input` (its name for users) and `stream` (the name of their
#                  random number)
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
#' | Relative risks and other ratios | lognormal | The value is the median; its logarithm has error `se / value` |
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
#' and each state's uptake of a treatment, which gets the same draw in every scenario that has it.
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
  input_list(uncertain_columns(analysis_parts(model, scenarios, valuation)))
}

analysis_parts <- function(model, scenarios, valuation) {
  if (!is.null(valuation)) valuation <- check_object(valuation, "hia_valuation", "hia_valuation()")
  list(model = model_inputs(model), scenarios = model_scenarios(model, scenarios), valuation = valuation)
}

input_list <- function(columns) {
  input <- as.character(unlist(lapply(columns, `[[`, "input")))
  family <- as.character(unlist(lapply(columns, function(column) rep(column$family, length(column$rows)))))
  first <- !duplicated(input)
  data.frame(input = input[first], distribution = family[first], values = tabulate(in_order(input), sum(first)))
}

uncertain_columns <- function(x, path = integer()) {
  found <- if (is.data.frame(x)) {
    lapply(value_columns(x), function(column) uncertain_column(x, column, path))
  } else if (is.list(x)) {
    unlist(lapply(seq_along(x), function(i) uncertain_columns(x[[i]], c(path, i))), recursive = FALSE)
  }
  Filter(Negate(is.null), found)
}

uncertain_column <- function(table, column, path) {
  spread <- uncertainty_columns(table, column)
  given <- lapply(c(lower = "lower", upper = "upper", se = "se"), function(part) {
    if (part %in% names(spread)) table[[spread[[part]]]] else rep(NA_real_, nrow(table))
  })
  value <- table[[column]]
  # An interval this narrow is rounding, and too narrow to fit.
  uncertain <- ifelse(is.na(given$lower), given$se, given$upper - given$lower) > 1e-7 * abs(value)
  uncertain <- uncertain %in% TRUE
  shares <- if (any(uncertain)) share_plan(table, column, uncertain)
  rows <- which(uncertain & !(shares$rest %||% FALSE))
  if (length(rows) == 0) return(NULL)
  family <- kind_families[[attr(table, "kinds")[[column]]]]
  parameters <- fit_distribution(
    input_families[[family]], value[rows], given$lower[rows], given$upper[rows], given$se[rows]
  )
  unfit <- rows[is.na(parameters[, 1])]
  if (length(unfit)) {
    table_abort(
      table, ": no ", family, " distribution has the uncertainty of `", column, "`", table_place(table, unfit),
      ". Check that it is in the units of the value, or give narrower limits."
    )
  }
  input <- input_names(table, column, !is.null(shares))[rows]
  quantile <- function(p) input_families[[family]]$quantile(p, parameters)
  lopsided <- !is.na(given$lower[rows]) & (value[rows] < quantile(0.1) | value[rows] > quantile(0.9))
  list(
    path = path, column = column, rows = rows, input = input, stream = input, family = family, parameters = parameters,
    shares = shares, lopsided = unique(input[lopsided])
  )
}

# By row, as in "disease ihd: incidence". Saved analyses and seeds depend on these names.
input_names <- function(table, column, shares) {
  label <- sub("^([^\"]*) table\\b", "\\1", sub("^The (table of )?", "", attr(table, "label")))
  keys <- key_columns(table)
  if (!shares) keys <- setdiff(keys, c("level", "year"))
  one_curve <- length(value_columns(table)) == 1 || column %in% c("begin", "end")
  details <- c(
    if (length(keys)) list(attr(table, "series") %||% do.call(paste, c(unname(unclass(table)[keys]), sep = " to "))),
    if (!one_curve) column
  )
  rep_len(enc2utf8(do.call(paste, c(list(gsub("[\"`]", "", label)), details, sep = ": "))), nrow(table))
}

# Gives the inputs in each element of `together` one name, and rows that differ in `independent` their own stream.
link_inputs <- function(columns, parts, together, independent) {
  groups <- together_groups(together, input_list(columns)$input)
  lapply(columns, function(column) {
    linked <- column$input %in% names(groups)
    column$input[linked] <- groups[column$input[linked]]
    keys <- unclass(parts[[column$path]])[intersect(independent, names(parts[[column$path]]))]
    column$stream <- enc2utf8(do.call(paste, c(list(column$input), lapply(unname(keys), `[`, column$rows), sep = "\n")))
    column
  })
}

# The group's name for each linked input.
together_groups <- function(together, inputs) {
  if (is.character(together)) together <- list(together)
  if (length(together) == 0) return(character())
  if (!is.list(together)) refuse_argument("together", "a list of character vectors", together)
  together <- lapply(together, check_choice, inputs, several = TRUE, name = "together")
  members <- unlist(together, use.names = FALSE)
  if (anyDuplicated(members)) {
    abort("`together` names ", quoted(members[duplicated(members)][1]), " twice. Merge its groups.")
  }
  labels <- names(together) %||% character(length(together))
  labels[labels == ""] <- vapply(together[labels == ""], paste, "", collapse = " & ")
  if (anyDuplicated(c(labels, setdiff(inputs, members)))) abort("`together` must give each group a name of its own.")
  stats::setNames(rep(labels, lengths(together)), members)
}

# `quantiles` gives a probability for each stream, or NA to leave its values as stated.
draw_parts <- function(parts, columns, quantiles) {
  for (column in columns) {
    p <- quantiles(column$stream)
    if (all(is.na(p))) next
    table <- parts[[column$path]]
    values <- table[[column$column]]
    drawn <- input_families[[column$family]]$quantile(p, column$parameters)
    values[column$rows[!is.na(p)]] <- drawn[!is.na(p)]
    table[[column$column]] <- if (is.null(column$shares)) values else settle_shares(values, column$shares)
    check_range(table, column$column, attr(table, "kinds")[[column$column]])
    parts[[column$path]] <- table
  }
  parts
}
