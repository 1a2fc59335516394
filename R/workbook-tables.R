# From a checked table to its sheet, and from a sheet to the data frame that a constructor takes.

table_sheet <- function(name, table) {
  columns <- lapply(table, as.vector)
  if (!is.null(columns[["age"]])) {
    single <- columns$age == columns$age_to
    ages <- as.list(band_label(columns$age, columns$age_to))
    ages[single] <- columns$age[single]
    columns$age <- ages
    columns$age_to <- NULL
  }
  # The year in which a utility was measured is a column that its check takes out.
  dated <- attr(table, "dated")
  if (!is.null(dated)) {
    columns$year <- rep(dated, nrow(table))
  }
  new_sheet(name, columns)
}

table_headings <- function() {
  spread <- c("lower", "upper", "se")
  of_values <- outer(table_value_columns, spread, paste0)
  column_spellings(c(table_key_columns, table_value_columns, spread, of_values))
}

# The data frame keeps its `block`, by which a constructor's error is traced to a cell.
sheet_data <- function(sheet, declared) {
  block <- find_block(sheet, table_headings())
  columns <- lapply(seq_along(block$header), block_column, block, declared)
  names(columns) <- block$header
  block$mistyped <- mistyped_label(columns, block, declared)
  structure(list2DF(columns), block = block)
}

# The first cell with a name that the workbook does not declare, in a column of names that it does; or NULL.
mistyped_label <- function(columns, block, declared) {
  for (column in which(vapply(columns, is.character, NA))) {
    known <- columns[[column]] %in% declared
    if (any(known) && !all(known)) {
      return(block_cell(block, which.min(known), column))
    }
  }
}

block_column <- function(column, block, declared) {
  text <- block$text[, column]
  name <- plain_name(block$header[column])
  if (name %in% column_spellings(table_label_columns)) {
    return(as_declared(text, declared))
  }
  numbers <- block$number[, column]
  typed <- is.na(numbers) & text != ""
  if (!any(typed)) {
    return(numbers)
  }
  numbers[typed] <- typed_numbers(text[typed])
  worded <- typed & is.na(numbers)
  if (!any(worded)) {
    return(numbers)
  }
  ambiguous <- which(worded & cell_types(text) == "either")
  if (length(ambiguous) > 0 && name %in% table_headings()) {
    refuse_number(block_cell(block, ambiguous[1], column), text[ambiguous[1]])
  }
  # Age bands and "1.2 (1.1 to 1.3)" are for the constructor to read.
  known <- !is.na(numbers)
  text[known] <- exact_text(numbers[known])
  text
}

# Levels and groups have an order that matters, and that sorting a sheet must not change. `cell` lists the `labels`.
with_label_order <- function(data, column, labels, cell) {
  block <- attr(data, "block")
  at <- locate_column(column, names(data), paste("The sheet", quoted(block$sheet)))
  if (is.na(at)) {
    place_abort(cell, "the sheet ", quoted(block$sheet), " has no column `", column, "`. Add it, or empty this cell.")
  }
  if (anyDuplicated(labels)) {
    place_abort(cell, "it lists ", quoted(labels[anyDuplicated(labels)]), " twice. Keep one.")
  }
  given <- as_declared(data[[at]], labels)
  unknown <- match(FALSE, given %in% labels)
  if (!is.na(unknown)) {
    place_abort(
      block_cell(block, unknown, at), "the ", column, " ", quoted(given[unknown]), " is none of ", quoted(labels),
      ". Correct it, or add it to that list, in ", place_words(cell), "."
    )
  }
  data[[at]] <- factor(given, labels)
  data
}
