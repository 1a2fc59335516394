# Numbers as they are written in different countries.

missing_marks <- c(
  "", "NA", "N/A", "n/a", "na", "n.a.", "#N/A", "NaN", "NULL", "null", ".", "..", "...", ":", "-", "\u2013", "\u2014"
)

# Eurostat writes flags such as "p" (provisional) after a value.
number_text <- function(text) sub("(?<=[0-9:]) [bcdefnpruz]{1,3}$", "", ascii_minus(text), perl = TRUE)

ascii_minus <- function(text) gsub("\u2212", "-", text, fixed = TRUE)

number_pattern <- function(decimal) {
  group <- paste0("[", if (decimal == ".") "," else ".", " '\u2019\u00a0\u202f\u2009]")
  whole <- paste0("([0-9]+|[1-9][0-9]{0,2}(", group, "[0-9]{3})+|[1-9][0-9]?(", group, "[0-9]{2})+", group, "[0-9]{3})")
  paste0("^[-+]?(Inf|(", whole, "([", decimal, "][0-9]*)?|[", decimal, "][0-9]+)([eE][-+]?[0-9]+)?(\\h?%)?)$")
}

# What each cell is: "missing", "text", a "plain" number, a number that needs the decimal mark "." or ",", or
# "either", such as 1,234, which is a different number with each.
cell_types <- function(cells) {
  by_distinct(cells, function(text) {
    type <- rep("plain", length(text))
    # Nearly all numbers in a large file are whole, or have a point that no three digits follow.
    pointed <- grepl("^-?[0-9]+[.]([0-9]{4,}|[0-9]{1,2})(e-?[0-9]+)?$", text, perl = TRUE, useBytes = TRUE)
    type[pointed] <- "."
    rest <- which(!pointed)
    rest <- rest[!grepl("^[0-9]+$", text[rest], perl = TRUE, useBytes = TRUE)]
    replace(type, rest, written_types(number_text(text[rest])))
  })
}

written_types <- function(text) {
  point <- grepl(number_pattern("."), text, perl = TRUE)
  comma <- grepl(number_pattern(","), text, perl = TRUE)
  type <- c("text", ".", ",", "plain")[1 + point + 2 * comma]
  type[type == "plain" & grepl("[.,]", text, perl = TRUE)] <- "either"
  replace(type, text %in% missing_marks, "missing")
}

is_number_type <- function(type) type != "text" & type != "missing"

parse_numbers <- function(cells, decimal) {
  by_distinct(cells, function(text) {
    percent <- endsWith(text, "%")
    marked <- grep(if (decimal == ".") "[^0-9.]" else "[^0-9]", text, perl = TRUE, useBytes = TRUE)
    digits <- gsub(paste0("[^-+0-9eEInf", decimal, "]"), "", number_text(text[marked]), perl = TRUE)
    text[marked] <- sub(",", ".", digits, fixed = TRUE)
    suppressWarnings(as.numeric(text)) / (1 + 99 * percent)
  })
}

# The decimal mark of a column: what its own cells show, else what the other columns show (`marks`), else what goes
# with the separator. `column` has `name`, `cells`, `types` and `lines`.
column_decimal <- function(column, marks, source) {
  own <- intersect(c(".", ","), column$types)
  decimal <- source$decimal
  if (!is.null(decimal)) {
    for (wrong in setdiff(own, decimal)) {
      refuse_numbers(column, wrong, source, ", which does not fit `decimal`. Correct the one or the other.")
    }
    return(decimal)
  }
  if (length(own) == 2) {
    refuse_numbers(column, own, source, ". Use one decimal mark throughout.")
  }
  c(own, assumed_decimal(column, marks, source, needed = length(own) == 0))[1]
}

assumed_decimal <- function(column, marks, source, needed) {
  ambiguous <- column$cells[column$types == "either"]
  if (!needed || length(ambiguous) == 0) return(".")
  if (length(marks) == 1) return(marks)
  if (length(marks) == 2 || !is_point_usual(ambiguous, source$sep)) {
    advice <- ", which may have a decimal mark or a thousands separator. Set `decimal` to \".\" or \",\"."
    refuse_numbers(column, "either", source, advice)
  }
  "."
}

# Shows a cell of each of these `types`.
refuse_numbers <- function(column, types, source, advice) {
  at <- match(types, column$types)
  cells <- vapply(column$cells[at], quoted, "")
  examples <- paste(cells, "in line", column$lines[at], collapse = " and ")
  abort(
    source$label, " has, in the column ", quoted(column$name), ", ", if (length(at) > 1) "both ", examples, advice,
    where = list(column = column$name, argument = "decimal")
  )
}

# Semicolons are the separator of countries with a decimal comma, and commas that of the others. Even so, a column of
# nothing but "1,234" may be ratios.
is_point_usual <- function(ambiguous, sep) {
  commas <- grep(",", ambiguous, fixed = TRUE, value = TRUE)
  if (length(commas) == 0) {
    return(!identical(sep, ";"))
  }
  above_ten <- grepl("[0-9]{2},", commas)
  identical(sep, ",") && any(above_ten)
}

# Columns that hold only numbers become numeric.
convert_columns <- function(columns, source) {
  types <- lapply(columns, function(column) unique(column$types))
  is_text <- vapply(types, is.element, NA, el = "text")
  shown <- unlist(types[!is_text])
  marks <- intersect(c(".", ","), shown)
  columns[is_text] <- lapply(columns[is_text], text_column, source$label)
  columns[!is_text] <- lapply(columns[!is_text], number_column, marks, source)
  columns
}

number_column <- function(column, marks, source) {
  decimal <- column_decimal(column, marks, source)
  values <- parse_numbers(column$cells, decimal)
  values[column$types == "missing"] <- NA
  first_known(column$numbers %||% values, values)
}

text_column <- function(column, label) {
  text <- which(column$types == "text")
  numbers <- sum(is_number_type(column$types))
  if (length(text) < numbers && !is_age_name(column$name)) {
    cell <- column$cells[text[1]]
    warn(
      label, ": the column ", quoted(column$name), " is read as text because of ", quoted(cell),
      " in line ", column$lines[text[1]], ". If it should hold numbers, correct that cell.",
      where = list(column = column$name)
    )
  }
  cells <- column$cells
  cells[cells %in% c("", "NA")] <- NA
  cells
}
