# A model or result with population groups holds an ordinary one for each, in `groups`.

is_grouped <- function(x) inherits(x, c("hia_grouped_model", "hia_grouped_result"))

# The ordinary models or results within `x`; one without groups is its own only member.
group_members <- function(x) if (is_grouped(x)) x$groups else list(x)

# For a function that knows one group only.
only_member <- function(x, name) {
  if (length(x$groups) > 1) {
    abort(
      "`", name, "` has population groups, and this takes one at a time. Choose one, as in hia_group(", name, ", ",
      quoted(names(x$groups)[1]), ").",
      where = list(argument = name)
    )
  }
  x$groups[[1]]
}

# Atkinson's equally distributed equivalent. Values are scaled by the lowest, so that a high aversion cannot overflow.
equal_equivalent <- function(value, share, aversion) {
  if (aversion == 1) {
    return(prod(value^share))
  }
  power <- 1 - aversion
  scale <- if (power < 0) min(value) else 1
  if (scale == 0) 0 else scale * sum(share * (value / scale)^power)^(1 / power)
}

#' @rdname hia_inequality
#' @export
hia_inequality <- function(result, ...) {
  check_required()
  UseMethod("hia_inequality")
}

#' @export
hia_inequality.default <- function(result, ...) refuse_argument("result", "made by hia_run()", result)

# The reference's rows come first, so each row finds its own by the `keys`.
minus_reference_index <- function(indices, measure, keys = c("year", "sex", "index")) {
  is_reference <- indices$scenario == "reference"
  if (!any(is_reference)) {
    abort(quoted(measure), " is a difference from the reference already. Leave out `difference`.")
  }
  same <- group_ids(indices, keys)
  indices$value <- indices$value - indices$value[same]
  data.frame(indices[!is_reference, ], row.names = NULL)
}
