# The value columns of a table: numbers, in range, within their limits.

# The range of each kind of value. Keys are of the kinds "label" and "whole".
value_kinds <- list(
  count = c(0, Inf),
  rate = c(0, 50),
  proportion = c(0, 1),
  ratio = c(0, 1e4),
  nonnegative = c(0, Inf),
  real = c(-Inf, Inf)
)

# Shares that miss 1 by no more than this were rounded.
share_tolerance <- 0.02 + 1e-9

# The names of the columns that may hold a value column's uncertainty, themselves named lower, upper and se.
uncertainty_names <- function(table, column) {
  parts <- c(lower = "lower", upper = "upper", se = "se")
  values <- value_columns(table)
  if (length(values) > 1) {
    parts[] <- paste0(column, "_", parts)
  }
  parts
}

# Those of them that the table has.
uncertainty_columns <- function(table, column) {
  parts <- uncertainty_names(table, column)
  parts[parts %in% names(table)]
}

check_values <- function(table, column, blank) {
  kind <- attr(table, "kinds")[[column]]
  table <- split_intervals(table, column, kind)
  table[[column]] <- table_numbers(table, column, blank)
  check_range(table, column, kind)
  spread <- uncertainty_columns(table, column)
  for (name in spread) {
    table[[name]] <- table_numbers(table, name, blank = TRUE)
  }
  given <- !is.na(spread[c("lower", "upper", "se")])
  if (given[3]) {
    check_range(table, spread[["se"]], "nonnegative")
  }
  if (given[1] != given[2]) {
    table_abort(
      table, " has only one limit of `", column, "`. Give both `lower` and `upper`, or `se`.",
      column = column
    )
  }
  if (given[1]) {
    check_limits(table, column, spread, kind)
  }
  table
}

table_numbers <- function(table, column, blank) {
  x <- table[[column]]
  if (!is.numeric(x)) {
    text <- cell_text(x)
    x <- as_number(text)
    filled <- !text %in% c(NA, "", "NA")
    bad <- which(is.na(x) & filled)
    if (length(bad) > 0) {
      table_abort(
        table, " has `", column, "` ", quoted(text[bad[1]]), table_place(table, bad), ", which is not a number. ",
        "Give plain numbers; hia_read() understands decimal commas and thousands separators in a file.",
        column = column, rows = bad
      )
    }
  }
  unusable <- if (blank) is.infinite(x) else !is.finite(x)
  bad <- which(unusable)
  if (length(bad) > 0) {
    what <- if (is.na(x[bad[1]])) "missing (NA)" else "infinite"
    refuse_value(table, column, bad, ". Give a finite number in every row.", shown = what)
  }
  as.numeric(x)
}

# `...` follows the place of the first of `rows`.
refuse_value <- function(table, column, rows, ..., shown = format(table[[column]][rows[1]])) {
  table_abort(
    table, ": `", column, "` is ", shown, table_place(table, rows), ...,
    column = column, rows = rows
  )
}

check_range <- function(table, column, kind) {
  x <- .subset2(table, column)
  range <- value_kinds[[kind]]
  low <- which(x < range[1])
  if (length(low) > 0) {
    refuse_value(table, column, low, ". It cannot be negative: correct it.")
  }
  high <- which(x > range[2])
  if (length(high) > 0) {
    highest <- format(range[2], scientific = FALSE)
    advice <- switch(kind,
      proportion = "It must be a proportion from 0 to 1: divide percentages by 100.",
      rate = "It must be a rate per person-year, of at most 50: divide a rate per 1,000 or per 100,000 by that number.",
      paste0("It can be at most ", highest, ": correct it.")
    )
    refuse_value(table, column, high, ". ", advice)
  }
}

check_limits <- function(table, column, spread, kind) {
  lower <- table[[spread[["lower"]]]]
  upper <- table[[spread[["upper"]]]]
  x <- table[[column]]
  rounding <- 1e-9 * abs(x)
  outside <- lower > x + rounding | upper < x - rounding
  one_sided <- is.na(lower) != is.na(upper)
  bad <- which(outside | one_sided)
  if (length(bad) > 0) {
    refuse_value(
      table, column, bad, ", with the limits ", format(lower[bad[1]]), " and ", format(upper[bad[1]]),
      ". The lower and the upper limit must enclose the value."
    )
  }
  check_range(table, spread[["lower"]], kind)
  check_range(table, spread[["upper"]], kind)
}
