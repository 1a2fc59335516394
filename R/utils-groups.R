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
