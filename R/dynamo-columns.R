# The rows of a DYNAMO-HIA file as columns of numbers.

# The numbers in `fields` of all rows, as a list of columns. A row is an element that holds any of the fields.
dynamo_columns <- function(doc, fields) {
  columns <- dynamo_plain_columns(doc$plain, fields)
  if (!is.null(columns)) {
    return(columns)
  }
  holds_any <- paste(fields, collapse = " or ")
  rows <- paste0("//*[", holds_any, "]")
  if (dynamo_count(doc, rows) == 0) {
    dynamo_abort(doc, "no row holds ", dynamo_tags(fields), ". Check that it is the right file.")
  }
  not_once <- paste0("count(", fields, ") != 1", collapse = " or ")
  odd <- dynamo_find(doc, paste0(rows, "[", not_once, "]"))
  if (length(odd) > 0) {
    dynamo_abort(
      doc, "each row needs ", dynamo_tags(fields), " once, but one has ", dynamo_row_words(odd[[1]]),
      ". Correct the row, or check that this file (root element <", doc$root, ">) is of the right kind."
    )
  }
  sapply(fields, dynamo_column, doc = doc, rows = rows, simplify = FALSE)
}

# The columns of a plain file in which each row has each field once, as a number. NULL for any other.
dynamo_plain_columns <- function(plain, fields) {
  if (!all(fields %in% names(plain))) {
    return(NULL)
  }
  rows <- lapply(plain[fields], `[[`, "rows")
  columns <- lapply(plain[fields], `[[`, "numbers")
  once_in_each <- length(unique(rows)) == 1 && !is.unsorted(rows[[1]], strictly = TRUE)
  if (once_in_each && !anyNA(columns, recursive = TRUE)) columns
}

dynamo_column <- function(doc, rows, field) {
  nodes <- dynamo_find(doc, paste0(rows, "/", field))
  text <- dynamo_trim(xml2::xml_text(nodes))
  values <- dynamo_parse_numbers(text)
  bad <- match(NA, values)
  if (!is.na(bad)) {
    found <- strtrim(text[bad], 40)
    row <- xml2::xml_parent(nodes[[bad]])
    dynamo_abort(
      doc, "<", field, "> is ", quoted(found), " in the row with ", dynamo_row_words(row),
      ". Write a number, with a point for decimals and nothing between thousands."
    )
  }
  values
}

dynamo_row_words <- function(row) {
  cells <- xml2::xml_children(row)
  text <- trimws(xml2::xml_text(cells))
  words <- paste(xml2::xml_name(cells), strtrim(text, 40))
  listed(words)
}
