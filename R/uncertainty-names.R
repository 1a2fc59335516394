# Names the inputs after their place in the analysis. The names key their random numbers, and scripts pass them to
# `together`, so no message or label has a part in them.

# The `path` in `parts` and the `key` of each checked table.
find_tables <- function(parts) {
  in_scenarios <- lapply(seq_along(parts$scenarios), function(i) {
    tables_within(parts$scenarios[[i]], c(2L, i), scenario = names(parts$scenarios)[i])
  })
  c(
    tables_within(parts$model, 1L, owner = attr(parts, "owner")),
    unlist(in_scenarios, recursive = FALSE),
    tables_within(parts$valuation, 3L)
  )
}

tables_within <- function(x, path, owner = NULL, place = character(), scenario = NULL) {
  if (!is.list(x)) return(list())
  if (is.data.frame(x)) {
    if (length(value_columns(x)) == 0) return(list())
    key <- input_key(owner, place, scenario)
    key$scenarios <- key$scenarios %||% scenario
    return(list(list(path = path, key = key)))
  }
  if (is.object(x)) {
    owner <- x
    place <- character()
  }
  steps <- names(x) %||% as.character(seq_along(x))
  found <- lapply(seq_along(x), function(i) tables_within(x[[i]], c(path, i), owner, c(place, steps[i]), scenario))
  unlist(found, recursive = FALSE)
}

#' @export
input_key.hia_cost <- function(owner, place, scenario) {
  role <- if (!is.null(owner$scenario)) paste("cost per", owner$per, owner$of)
  new_input_key("cost", owner$name, role, owner$scenario)
}

# Rows that differ in these keys are different inputs. Ages, sexes, years, groups and a curve's points are not.
naming_keys <- c("from", "to", "duration", "row")

# By row: what follows the table's name, as in ": never to current" or ": incidence".
input_details <- function(table, column, shares) {
  keys <- intersect(key_columns(table), c(naming_keys, if (shares) "level"))
  details <- character(nrow(table))
  if (length(keys) > 0) {
    values <- unname(unclass(table)[keys])
    series <- attr(table, "series") %||% do.call(paste, c(values, sep = " to "))
    details <- paste0(details, ": ", series)
  }
  one_curve <- length(value_columns(table)) == 1 || column %in% c("begin", "end")
  if (one_curve) details else paste0(details, ": ", column)
}

# Several `holders` name an input that they share.
input_names <- function(key, details, holders = key$holder) {
  shared <- if (length(holders) > 0) paste(holders, collapse = " & ")
  name <- paste(c(key$stem, shared), collapse = " ")
  escaped <- encodeString(name, quote = "\"")
  enc2utf8(paste0(gsub("[\"`]", "", escaped), details))
}
