# Where on a sheet its table is, among the notes that people put around it.
#
# A block is that table: its `sheet`'s name, its `header`, the numbers of its `rows` and `columns` on the sheet and of
# its `header_row`, and the matrices `text` and `number` of its cells.

# `known` are the headings that the table may have, as plain_name() writes them.
find_block <- function(sheet, known) {
  header_row <- heading_row(sheet, known)
  if (is.na(header_row)) {
    if (all(sheet$text == "")) {
      place_abort(list(sheet = sheet$name), "it is empty. Put its table back, with the row of headings.")
    }
    place_abort(list(sheet = sheet$name), "no row has the headings of a table. Put them back above the values.")
  }
  header <- sheet$text[header_row, ]
  is_known <- heading_names(header) %in% known
  columns <- which(is_known | !(header == "" | is_note_heading(header)))
  rows <- data_rows(sheet, which(is_known))
  block <- list(sheet = sheet$name, header_row = header_row, rows = rows[rows > header_row], columns = columns)
  block$header <- header[columns]
  block$text <- sheet$text[block$rows, columns, drop = FALSE]
  block$number <- sheet$number[block$rows, columns, drop = FALSE]
  check_longer_headings(sheet, block, known)
  check_rows_above(sheet, block, which(is_known))
  check_unheaded(sheet, block, which(is_known))
  check_faults(sheet, block)
  block
}

heading_names <- function(text) plain_name(without_interval(text))

is_note_heading <- function(text) {
  grepl("\\b(notes?|comments?|remarks?|sources?)\\b", label_words(text)) | startsWith(text, "#")
}

# The first row with most headings, or NA. A title can be the very word that heads a table of one column.
heading_row <- function(sheet, known) {
  worded <- which(is.na(sheet$number) & sheet$text != "")
  names <- by_distinct(sheet$text[worded], heading_names)
  rows <- row(sheet$text)[worded]
  counted <- names %in% known & !duplicated(paste(rows, names))
  if (!any(counted)) {
    return(NA)
  }
  counts <- tabulate(rows[counted])
  best <- which(counts == max(counts))
  if (max(counts) == 1) max(best) else min(best)
}

# The rows with something in `columns`, other than a line of prose.
data_rows <- function(sheet, columns) {
  text <- sheet$text[, columns, drop = FALSE]
  filled <- rowSums(text != "")
  prose <- grepl("^#|^[^-+0-9.<>].*(: |:$| .* )|^(notes?|sources?)\\b", text, ignore.case = TRUE)
  is_remark <- filled == 1 & rowSums(array(prose, dim(text))) == 1
  which(filled > 0 & !is_remark)
}

# "remission (per year)" or "success, see notes" is meant for that column, unless the table has it already.
check_longer_headings <- function(sheet, block, known) {
  header <- sheet$text[block$header_row, ]
  names <- heading_names(header)
  starts <- plain_name(sub("\\h*[[(,:;*].*", "", header, perl = TRUE))
  filled <- colSums(sheet$text[block$rows, , drop = FALSE] != "") > 0
  column <- match(TRUE, filled & !names %in% known & starts %in% setdiff(known, names))
  if (!is.na(column)) {
    place_abort(
      sheet_place(sheet, block$header_row, column), "the heading ", quoted(header[column]), " says more than the ",
      "column's name. Keep the name alone, with the values in the units that the sheet About gives."
    )
  }
}

# Sorting a sheet with its headings leaves rows of the table above them.
check_rows_above <- function(sheet, block, columns) {
  filled <- rowSums(sheet$text[, columns, drop = FALSE] != "")
  numbers <- rowSums(!is.na(sheet$number[, columns, drop = FALSE]))
  usual <- min(filled[block$rows], length(columns))
  like_data <- filled >= usual & (numbers > 0 | filled > 2)
  row <- match(TRUE, like_data)
  if (isTRUE(row < block$header_row)) {
    place_abort(
      sheet_place(sheet, row, columns[1]), "this row looks like one of the table, but is above the headings in row ",
      block$header_row, ". Move it below them, or write a note in a single cell."
    )
  }
}

# A column whose heading was deleted would leave its default in force. Notes and sums go beside the table.
check_unheaded <- function(sheet, block, columns) {
  span <- range(columns)
  all_columns <- seq_len(ncol(sheet$text))
  within <- all_columns > span[1] & all_columns < span[2]
  adjacent <- all_columns %in% (span + c(-1, 1))
  text <- sheet$text[block$rows, , drop = FALSE]
  is_value <- text != "" & !grepl(" ", text, fixed = TRUE)
  mostly_values <- colSums(is_value) > length(block$rows) / 2
  like_data <- (within & colSums(text != "") > 0) | (adjacent & mostly_values)
  column <- match(TRUE, like_data & sheet$text[block$header_row, ] == "")
  if (!is.na(column)) {
    place <- sheet_place(sheet, block$header_row, column)
    place_abort(place, "this column has no heading. Give it one, which is \"notes\" if it is not to be read.")
  }
}

check_faults <- function(sheet, block) {
  faults <- sheet$fault[block$rows, block$columns, drop = FALSE]
  first <- which(!is.na(faults), arr.ind = TRUE)
  if (nrow(first) > 0) {
    place_abort(block_cell(block, first[1, 1], first[1, 2]), faults[first[1, , drop = FALSE]])
  }
}

sheet_place <- function(sheet, row, column) list(sheet = sheet$name, address = cell_address(row, column))

# By row and column of the block.
block_cell <- function(block, row, column) {
  list(
    sheet = block$sheet,
    address = cell_address(block$rows[row], block$columns[column]),
    text = block$text[row, column],
    number = block$number[row, column]
  )
}

heading_place <- function(block, column) {
  list(sheet = block$sheet, address = cell_address(block$header_row, block$columns[column]))
}
