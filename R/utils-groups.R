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
