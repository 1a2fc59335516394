# Names the inputs after their place in the analysis. The names key their random numbers, and scripts pass them to
# `together`, so no message or label has a part in them.

# The `path` in `parts` and the `key` of each checked table.
find_tables <- function(parts) {
  found <- tables_within(parts$model, 1L, owner = attr(parts, "owner"))
  scenarios <- names(parts$scenarios)
  for (i in seq_along(scenarios)) {
    own <- tables_within(parts$scenarios[[i]], c(2L, i), scenario = scenarios[i])
    found <- c(found, own)
  }
  c(found, tables_within(parts$valuation, 3L))
}

tables_within <- function(x, path, owner = NULL, place = character(), scenario = NULL) {
  if (is.data.frame(x) && length(value_columns(x)) > 0) {
    key <- input_key(owner, place, scenario)
    key$scenarios <- key$scenarios %||% scenario
    table <- list(path = path, key = key)
    return(list(table))
  }
  if (!is.list(x) || is.data.frame(x)) {
    return(NULL)
  }
  if (is.object(x)) {
    owner <- x
    place <- character()
  }
  found <- list()
  for (i in seq_along(x)) {
    step <- names(x)[i] %||% as.character(i)
    within <- tables_within(x[[i]], c(path, i), owner, c(place, step), scenario)
    found <- c(found, within)
  }
  found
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
  naming <- c(naming_keys, if (shares) "level")
  keys <- intersect(key_columns(table), naming)
  details <- character(nrow(table))
  if (length(keys) > 0) {
    values <- unname(unclass(table)[keys])
    joined <- do.call(paste, c(values, sep = " to "))
    series <- attr(table, "series") %||% joined
    details <- paste0(details, ": ", series)
  }
  only_value <- length(value_columns(table)) == 1
  of_one_curve <- column %in% c("begin", "end")
  if (only_value || of_one_curve) details else paste0(details, ": ", column)
}

# Several `holders` name an input that they share.
input_names <- function(key, details, holders = key$holder) {
  shared <- if (length(holders) > 0) paste(holders, collapse = " & ")
  name <- paste(c(key$stem, shared), collapse = " ")
  escaped <- encodeString(name, quote = "\"")
  plain <- gsub("[\"`]", "", escaped)
  enc2utf8(paste0(plain, details))
}
