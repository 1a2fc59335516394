# The one way in for every table. check_table() turns a user's table into a checked one; fill_table() turns a checked
# table's column into an array by single year of age.
#
# A checked table is a plain data frame with, in this order:
#   age, age_to   first and last age of each row (Inf if open); absent if the table holds for all ages
#   sex           "male", "female" or "both"; absent if the table holds for both
#   keys          a factor for a "label", an integer for a "whole"
#   values        doubles, each followed by its uncertainty columns, if any (see uncertainty_columns())
# Its attributes are `label`, `kinds` (of the key and value columns present), `interpolation`, `sparse` and, if
# columns of unknown meaning were dropped, `unused`. A value column may be replaced, by a random draw for instance, and
# the table filled again.

# The range of each kind of value. Keys are of the kinds "label" and "whole".
value_kinds <- list(
  count = c(0, Inf), rate = c(0, 50), proportion = c(0, 1), ratio = c(0, 1e4), nonnegative = c(0, Inf),
  real = c(-Inf, Inf)
)

# label          starts each message, as in 'The table of disease "ihd"'
# columns        the kinds of the required columns, by name, as in c(level = "label", prevalence = "proportion")
# optional       likewise
# by             which of age and sex the table may have
# interpolation  how fill_table() treats age bands: "smooth" or "step"
# sparse         whether a combination of keys may be left out at some ages
# blank          the value columns that may hold NA
# acts, stated   how to judge the columns that are left over: see check_unused()
check_table <- function(data, label, columns, optional = NULL, by = c("age", "sex"), interpolation = "smooth",
                        sparse = FALSE, blank = NULL, acts = FALSE, stated = list()) {
  interpolation <- check_choice(interpolation, c("smooth", "step"))
  if (!is.data.frame(data)) abort(label, " must be a data frame, not ", described(data), ".")
  if (nrow(data) == 0) abort(label, " has no rows. Check how it was read or filtered.")
  found <- find_columns(data, label, columns, optional, by)
  kinds <- c(columns, optional)
  kinds <- kinds[names(kinds) %in% names(found$columns)]
  table <- structure(
    list2DF(table_keys(found$columns, kinds, label), length(found$columns[[1]])),
    label = label, kinds = kinds, interpolation = interpolation, sparse = sparse
  )
  for (name in setdiff(names(found$columns), c(names(table), "age_from"))) table[[name]] <- found$columns[[name]]
  check_duplicates(table, found$unused)
  attr(table, "unused") <- check_unused(found, label, acts, stated)
  table <- check_rows(table)
  for (column in value_columns(table)) table <- check_values(table, column, column %in% blank)
  table
}

# Likewise, for a table with one value `column`, or for a number that holds for everyone.
number_or_table <- function(x, label, column, ..., interpolation = "step", acts = TRUE) {
  if (is_number(x)) x <- stats::setNames(data.frame(unname(x)), names(column))
  if (!is.data.frame(x)) abort(label, " must be a number or a data frame, not ", described(x), ".")
  check_table(x, label, column, ..., interpolation = interpolation, acts = acts)
}

is_key_kind <- function(kinds) kinds %in% c("label", "whole")

key_columns <- function(table) names(attr(table, "kinds"))[is_key_kind(attr(table, "kinds"))]

value_columns <- function(table) names(attr(table, "kinds"))[!is_key_kind(attr(table, "kinds"))]

# The names of the columns that hold a value column's uncertainty, themselves named lower, upper and se.
uncertainty_columns <- function(table, column) {
  parts <- c(lower = "lower", upper = "upper", se = "se")
  if (length(value_columns(table)) > 1) parts[] <- paste0(column, "_", parts)
  parts[parts %in% names(table)]
}

# `column` and the first of `rows` say where the fault is, for programs; the message must say it for people.
table_abort <- function(table, ..., column = NULL, rows = NULL) {
  label <- attr(table, "label")
  place <- list(table = label, column = column, age = table[["age"]][rows[1]], sex = table[["sex"]][rows[1]])
  abort(label, ..., where = Filter(length, place))
}

# Where the first of `rows` is, as in ' at age 40, sex male, level "never" (and in 3 more rows)'.
table_place <- function(table, rows) {
  row <- rows[1]
  keys <- vapply(key_columns(table), function(key) key_words(key, table[[key]][row]), "")
  age <- if (!is.null(table[["age"]])) paste("age", band_label(table$age[row], table$age_to[row]))
  parts <- c(age, if (!is.null(table[["sex"]])) paste("sex", table$sex[row]), keys)
  others <- if (length(rows) > 1) paste0(" (and in ", length(rows) - 1, " more of its rows)")
  paste0(if (length(parts)) " at ", toString(parts), others)
}

key_words <- function(key, value) paste(key, if (is.numeric(value)) value else quoted(value))

table_keys <- function(columns, kinds, label) {
  keys <- table_ages(columns, label)
  if (!is.null(sex <- columns[["sex"]])) {
    # A row of totals often says "Total" once, under age.
    total <- which(keys$age == 0 & is.infinite(keys$age_to) & trim_space(as.character(sex)) %in% c(NA, ""))
    keys$sex <- parse_sex(if (length(total) > 0) replace(as.character(sex), total, "both") else sex, label)
  }
  for (name in names(kinds)[is_key_kind(kinds)]) keys[[name]] <- parse_key(columns[[name]], name, kinds[[name]], label)
  keys
}

parse_key <- function(x, name, kind, label) {
  text <- trim_space(as.character(x))
  empty <- which(is.na(text) | text == "")
  if (length(empty)) abort(label, " has no `", name, "` in row ", listed(empty), ". Fill it in or remove the row.")
  if (kind == "label") return(factor(text, unique(if (is.factor(x)) trim_space(levels(x)) else text)))
  number <- suppressWarnings(as.numeric(text))
  bad <- which(is.na(number) | number != round(number) | number < 0 | number > 1e6)
  if (length(bad)) {
    abort(label, " has `", name, "` ", quoted(text[bad[1]]), " in row ", bad[1], ". Give a whole number of 0 or more.")
  }
  as.integer(number)
}

trim_space <- function(text) {
  distinct <- unique(text)
  trimws(gsub("[\\h\\v]", " ", enc2utf8(distinct), perl = TRUE))[match(text, distinct)]
}

check_values <- function(table, column, blank) {
  kind <- attr(table, "kinds")[[column]]
  table[[column]] <- table_numbers(table, column, blank)
  check_range(table, column, kind)
  spread <- uncertainty_columns(table, column)
  for (part in names(spread)) {
    table[[spread[part]]] <- table_numbers(table, spread[[part]], blank = TRUE)
    if (part == "se") check_range(table, spread[[part]], "nonnegative")
  }
  if (sum(c("lower", "upper") %in% names(spread)) == 1) {
    table_abort(table, " has only one limit of `", column, "`. Give both `lower` and `upper`, or `se`.")
  }
  if ("lower" %in% names(spread)) check_limits(table, column, spread, kind)
  table
}

table_numbers <- function(table, column, blank) {
  x <- table[[column]]
  if (!is.numeric(x)) {
    text <- trim_space(as.character(x))
    x <- suppressWarnings(as.numeric(text))
    bad <- which(is.na(x) & !text %in% c(NA, "", "NA"))
    if (length(bad)) {
      table_abort(
        table, " has `", column, "` ", quoted(text[bad[1]]), table_place(table, bad), ", which is not a number. ",
        "Give plain numbers; hia_read() understands decimal commas and thousands separators in a file."
      )
    }
  }
  bad <- which(if (blank) is.infinite(x) else !is.finite(x))
  if (length(bad)) {
    what <- if (is.na(x[bad[1]])) "missing (NA)" else "infinite"
    table_abort(table, ": `", column, "` is ", what, table_place(table, bad), ". Give a finite number in every row.")
  }
  as.numeric(x)
}

check_range <- function(table, column, kind) {
  x <- table[[column]]
  range <- value_kinds[[kind]]
  bad <- which(x < range[1])
  advice <- "It cannot be negative: correct it."
  if (length(bad) == 0) {
    bad <- which(x > range[2])
    advice <- switch(kind,
      proportion = "It must be a proportion from 0 to 1: divide percentages by 100.",
      rate = "It must be a rate per person-year, of at most 50: divide a rate per 1,000 or per 100,000 by that number.",
      paste0("It can be at most ", format(range[2], scientific = FALSE), ": correct it.")
    )
  }
  if (length(bad)) table_abort(table, ": `", column, "` is ", format(x[bad[1]]), table_place(table, bad), ". ", advice)
}

check_limits <- function(table, column, spread, kind) {
  lower <- table[[spread[["lower"]]]]
  upper <- table[[spread[["upper"]]]]
  x <- table[[column]]
  bad <- which(lower > x + 1e-9 * abs(x) | upper < x - 1e-9 * abs(x) | is.na(lower) != is.na(upper))
  if (length(bad)) {
    table_abort(
      table, ": `", column, "` is ", format(x[bad[1]]), table_place(table, bad), ", with the limits ",
      format(lower[bad[1]]), " and ", format(upper[bad[1]]), ". The lower and the upper limit must enclose the value."
    )
  }
  for (limit in spread[c("lower", "upper")]) check_range(table, limit, kind)
}

share_tolerance <- 0.02 + 1e-9
