# The rows of a DYNAMO-HIA file as columns of numbers.

# The numbers in `fields` of all rows, as a list of columns. A row is an element that holds any of the fields.
dynamo_columns <- function(doc, fields) {
  columns <- dynamo_plain_columns(doc$text, fields)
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

# xml2 makes an R object of every node, which takes ten times as long as cutting well-formed text at its tags. This does
# the latter for the usual file: no comments or attributes, and in each row just the fields, as plain numbers in the
# same order. It gives NULL for any other.
dynamo_plain_columns <- function(text, fields) {
  if (grepl("<[!?]|=", text, perl = TRUE)) {
    return(NULL)
  }
  pieces <- strsplit(text, "<", fixed = TRUE)[[1]]
  tags <- paste0(fields, ">")
  at <- lapply(tags, function(tag) which(startsWith(pieces, tag)))
  if (!dynamo_rows_are_plain(pieces, at)) {
    return(NULL)
  }
  columns <- list()
  for (i in seq_along(fields)) {
    cells <- substring(pieces[at[[i]]], nchar(tags[i]) + 1)
    columns[[fields[i]]] <- dynamo_parse_numbers(cells)
  }
  if (!anyNA(columns, recursive = TRUE)) columns
}

# `pieces` each start at a tag, and `at` holds for each field the pieces that open it.
dynamo_rows_are_plain <- function(pieces, at) {
  rows <- lengths(at)
  if (rows[1] == 0 || any(rows != rows[1])) {
    return(FALSE)
  }
  at <- at[order(vapply(at, `[`, 0L, 1))]
  first <- at[[1]]
  width <- 2 * length(at)
  opens <- unlist(at, use.names = FALSE)
  closes <- startsWith(pieces, "/")
  side_by_side <- opens == outer(first, seq(0, width - 2, by = 2), `+`)
  shares_row <- closes[first - 1] | !closes[first + width]
  all(side_by_side, closes[opens + 1]) && !any(shares_row, na.rm = TRUE)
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
