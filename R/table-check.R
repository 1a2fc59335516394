# check_table() turns a user's table into a checked one; fill_table() turns a checked table's column into an array by
# single year of age.
#
# A checked table is a plain data frame with, in this order:
#   age, age_to   first and last age of each row (Inf if open); absent if the table holds for all ages
#   sex           "male", "female" or "both"; absent if the table holds for both
#   keys          a factor for a "label", an integer for a "whole", a double for a "number"; `group` comes first
#   values        doubles, and their uncertainty columns, if any (see uncertainty_columns())
# Its attributes are `label`, `kinds` (of the key and value columns present), `interpolation`, `sparse` and, if
# columns of unknown meaning were dropped, `unused`. What was said of such columns is in `warned`. A value column may be
# replaced, by a random draw for instance, and the table filled again.

# label          starts each message, as in 'The table of disease "ihd"'
# columns        the kinds of the required columns, by name, as in c(level = "label", prevalence = "proportion")
# optional       likewise
# by             which of age, sex and group the table may have
# interpolation  how fill_table() treats age bands: "smooth" or "step"
# sparse         whether a combination of keys may be left out at some ages
# blank          the value columns that may hold NA
# acts, stated   how to judge the columns that are left over: see check_unused()
check_table <- function(data, label, columns, optional = NULL, by = c("age", "sex", "group"), interpolation = "smooth",
                        sparse = FALSE, blank = NULL, acts = FALSE, stated = list()) {
  interpolation <- check_choice(interpolation, c("smooth", "step"))
  check_data_frame(data, label)
  kinds <- c(columns, optional)
  if ("group" %in% setdiff(by, names(kinds)) && names_groups(data, label)) {
    optional <- c(group = "label", optional)
    kinds <- c(group = "label", kinds)
  }
  found <- find_columns(data, label, columns, optional, by)
  kinds <- kinds[names(kinds) %in% names(found$columns)]
  keys <- table_keys(found$columns, kinds, label)
  values <- setdiff(names(found$columns), c(names(keys), "age_from"))
  table <- structure(
    list2DF(c(keys, found$columns[values])),
    label = label,
    kinds = kinds,
    interpolation = interpolation,
    sparse = sparse
  )
  check_duplicates(table, found$unused)
  unused <- keeping_warnings(list(told = check_unused(found, label, acts, stated)))
  attr(table, "unused") <- unused$told
  attr(table, "warned") <- unused[["warned"]]
  table <- check_rows(table)
  for (column in value_columns(table)) {
    table <- check_values(table, column, column %in% blank)
  }
  table
}

# Likewise, for a table with one value `column`, or for a number that holds for everyone.
number_or_table <- function(x, label, column, ..., interpolation = "step", acts = TRUE) {
  if (is_number(x)) {
    x <- data.frame(unname(x))
    names(x) <- names(column)
  }
  if (!is.data.frame(x)) {
    label_abort(label, " must be a number or a data frame, not ", described(x), ".")
  }
  check_table(x, label, column, ..., interpolation = interpolation, acts = acts)
}

check_data_frame <- function(data, label) {
  if (!is.data.frame(data)) {
    label_abort(label, " must be a data frame, not ", described(data), ".")
  }
  if (nrow(data) == 0) {
    label_abort(label, " has no rows. Check how it was read or filtered.")
  }
}

is_key_kind <- function(kinds) kinds %in% c("label", "whole", "number")

key_columns <- function(table) {
  kinds <- attr(table, "kinds")
  names(kinds)[is_key_kind(kinds)]
}

value_columns <- function(table) {
  kinds <- attr(table, "kinds")
  names(kinds)[!is_key_kind(kinds)]
}

# `column` and the first of `rows` say where the fault is, for programs; the message must say it for people.
table_abort <- function(table, ..., column = NULL, rows = NULL) {
  row <- rows[1]
  label_abort(
    attr(table, "label"), ...,
    column = column,
    age = table[["age"]][row],
    sex = table[["sex"]][row],
    group = as.character(table[["group"]][row]),
    keys = if (!is.null(row)) lapply(unclass(table)[key_columns(table)], `[`, row)
  )
}

# The same, for a table that is known by its label only, or a place that is none of its rows.
label_abort <- function(label, ..., column = NULL, age = NULL, sex = NULL, group = NULL, keys = NULL) {
  place <- list(table = label, column = column, age = age, sex = sex, group = group, keys = keys)
  abort(label, ..., where = Filter(length, place))
}

# Where the first of `rows` is, as in ' at age 40, sex male, level "never" (and in 3 more of its rows)'.
table_place <- function(table, rows) {
  row <- rows[1]
  parts <- NULL
  if (!is.null(table[["age"]])) {
    parts <- paste("age", band_label(table$age[row], table$age_to[row]))
  }
  if (!is.null(table[["sex"]])) {
    parts <- c(parts, paste("sex", table$sex[row]))
  }
  for (key in key_columns(table)) {
    parts <- c(parts, key_words(key, table[[key]][row]))
  }
  more <- length(rows) - 1
  paste0(
    if (length(parts) > 0) " at ",
    toString(parts),
    if (more > 0) paste0(" (and in ", more, " more of its rows)")
  )
}

key_words <- function(key, value) {
  shown <- if (is.numeric(value)) value else quoted(value)
  paste(key, shown)
}

table_keys <- function(columns, kinds, label) {
  keys <- table_ages(columns, label)
  sex <- columns[["sex"]]
  if (!is.null(sex)) {
    # A row of totals often says "Total" once, under age.
    all_ages <- which(rep_len(keys$age == 0 & keys$age_to == Inf, length(sex)))
    total <- all_ages[is_blank(sex[all_ages])]
    if (length(total) > 0) {
      sex <- as.character(sex)
      sex[total] <- "both"
    }
    keys$sex <- parse_sex(sex, label)
  }
  for (name in names(kinds)[is_key_kind(kinds)]) {
    keys[[name]] <- parse_key(columns[[name]], name, kinds[[name]], label)
  }
  keys
}

parse_key <- function(x, name, kind, label) {
  text <- cell_text(x)
  empty <- which(text %in% c(NA, ""))
  if (length(empty) > 0) {
    label_abort(
      label, " has no `", name, "` in row ", listed(empty), ". Fill it in or remove the row.",
      column = name
    )
  }
  if (kind == "label") {
    order <- if (is.factor(x)) trim_space(levels(x)) else text
    return(factor(text, unique(order)))
  }
  number <- if (is.numeric(x)) as.numeric(x) else as_number(text)
  whole <- number == round(number) & number >= 0 & number <= 1e6
  fits <- if (kind == "whole") whole %in% TRUE else is.finite(number)
  bad <- match(FALSE, fits)
  if (!is.na(bad)) {
    label_abort(
      label, " has `", name, "` ", quoted(text[bad]), " in row ", bad, ". Give ",
      if (kind == "whole") "a whole number of 0 or more." else "a finite number.",
      column = name
    )
  }
  if (kind == "whole") as.integer(number) else number
}

trim_space <- function(text) {
  distinct <- unique(text)
  spaced <- gsub("[\\h\\v]", " ", enc2utf8(distinct), perl = TRUE)
  trimws(spaced)[match(text, distinct)]
}

cell_text <- function(x) trim_space(as.character(x))

is_blank <- function(x) cell_text(x) %in% c(NA, "")

# NA where the text is no number.
as_number <- function(text) suppressWarnings(as.numeric(text))
