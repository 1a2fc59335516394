# Lines of XML, and the files made of them. A file is list(path, lines); see dynamo_destination() for its path.

dynamo_file <- function(folders, name, root, lines) {
  file <- paste0(name, ".xml")
  list(
    path = c(folders, list(file)),
    lines = c("<?xml version=\"1.0\" encoding=\"UTF-8\"?>", dynamo_wrap(root, lines))
  )
}

dynamo_owner <- function(folder, name) {
  list("Reference_Data", folder, name)
}

dynamo_wrap <- function(element, lines) {
  if (is.null(element)) {
    return(lines)
  }
  c(
    sprintf("<%s>", element),
    sprintf("  %s", lines),
    sprintf("</%s>", element)
  )
}

# Whole numbers have neither a point nor an exponent, which DYNAMO-HIA would refuse.
dynamo_text <- function(x) {
  if (is.numeric(x)) {
    format <- if (all(x == round(x))) "%.0f" else "%.15g"
    return(sprintf(format, as.numeric(x)))
  }
  x <- gsub("&", "&amp;", enc2utf8(x), fixed = TRUE)
  x <- gsub("<", "&lt;", x, fixed = TRUE)
  gsub(">", "&gt;", x, fixed = TRUE)
}

dynamo_element <- function(name, values) {
  sprintf("<%s>%s</%s>", name, dynamo_text(values), name)
}

# One element for each argument, named after it.
dynamo_values <- function(...) {
  values <- list(...)
  elements <- Map(dynamo_element, names(values), values)
  unlist(elements, use.names = FALSE)
}

# One line for each row of the columns.
dynamo_rows <- function(row, columns) {
  elements <- Map(dynamo_element, names(columns), columns, USE.NAMES = FALSE)
  cells <- do.call(paste0, c(elements, recycle0 = TRUE))
  sprintf("<%s>%s</%s>", row, cells, row)
}

# `fields` are arrays by age, sex and the keys named in `classes`. `head` are the lines above the rows.
# A population's tables have no `name`.
dynamo_table_file <- function(owner, table, name, fields, classes = NULL, head = NULL, kind = NULL) {
  format <- dynamo_format[[table]]
  rows <- dynamo_rows(format$row, dynamo_table_columns(fields, classes))
  lines <- c(head, dynamo_wrap(format$rows, rows))
  root <- dynamo_root(table, kind)[1]
  if (is.null(name)) {
    return(dynamo_file(owner, format$place, root, lines))
  }
  folders <- c(owner, list(format$place))
  dynamo_file(folders, name, root, lines)
}

dynamo_table_columns <- function(fields, classes) {
  counts <- dim(fields[[1]])[-(1:2)]
  codes <- list(age = dynamo_ages, sex = 0:1)
  codes[classes] <- lapply(counts, seq_len)
  keys <- expand.grid(codes)
  rows <- do.call(order, unname(keys))
  columns <- as.list(keys[rows, ])
  for (field in names(fields)) {
    scale <- if (field %in% dynamo_percent_fields) 100 else 1
    columns[[field]] <- scale * fields[[field]][rows]
  }
  columns
}
