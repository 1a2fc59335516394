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
  example <- function(type) {
    at <- match(type, column$types)
    paste0(quoted(column$cells[at]), " in line ", column$lines[at])
  }
  refuse <- function(...) abort(source$label, " has, in the column ", quoted(column$name), ", ", ...)
  own <- intersect(c(".", ","), column$types)
  if (!is.null(source$decimal)) {
    wrong <- setdiff(own, source$decimal)
    if (length(wrong)) refuse(example(wrong), ", which does not fit `decimal`. Correct the one or the other.")
    return(source$decimal)
  }
  if (length(own) == 2) refuse("both ", example("."), " and ", example(","), ". Use one decimal mark throughout.")
  if (length(own) == 1) return(own)
  if (!"either" %in% column$types) return(".")
  if (length(marks) == 1) return(marks)
  if (length(marks) == 0 && is_point_usual(column$cells[column$types == "either"], source$sep)) return(".")
  refuse(
    example("either"), ", which may have a decimal mark or a thousands separator. Set `decimal` to \".\" or \",\"."
  )
}

# Semicolons are the separator of countries with a decimal comma, and commas that of the others. Even so, a column of
# nothing but "1,234" may be ratios.
is_point_usual <- function(ambiguous, sep) {
  if (!any(grepl(",", ambiguous, fixed = TRUE))) return(!identical(sep, ";"))
  identical(sep, ",") && any(grepl("[0-9]{2},", ambiguous))
}

# Columns that hold only numbers become numeric.
convert_columns <- function(columns, source) {
  numeric <- vapply(columns, function(column) !"text" %in% column$types, TRUE)
  marks <- intersect(c(".", ","), unlist(lapply(columns[numeric], function(column) unique(column$types))))
  lapply(columns, function(column) {
    if ("text" %in% column$types) return(text_column(column, source$label))
    values <- parse_numbers(column$cells, column_decimal(column, marks, source))
    values[column$types == "missing"] <- NA
    stored <- which(!is.na(column$numbers))
    replace(values, stored, column$numbers[stored])
  })
}

text_column <- function(column, label) {
  text <- which(column$types == "text")
  if (length(text) < sum(is_number_type(column$types)) && !is_age_name(column$name)) {
    warn(
      label, ": the column ", quoted(column$name), " is read as text because of ", quoted(column$cells[text[1]]),
      " in line ", column$lines[text[1]], ". If it should hold numbers, correct that cell."
    )
  }
  replace(column$cells, column$cells %in% c("", "NA"), NA)
}
