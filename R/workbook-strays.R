# Sheets that nothing refers to. One that was copied or renamed would be passed over, though it is meant to count.

stray_sheets <- function(book) {
  cells <- cells_of_form(book$entries, c("table", "amount"))
  references <- vapply(cells, `[[`, "", "text")
  used <- loose_name(c(references, fixed_sheets))
  names <- names(book$sheets)
  is_notes <- grepl("^notes?\\b", label_words(names))
  book$sheets[!names %in% used & !is_notes]
}

check_stray_lists <- function(book, columns) {
  headings <- split(columns$column, list_sheets[columns$part])
  headings$Settings <- settings_header
  for (sheet in stray_sheets(book)) {
    is_like <- vapply(headings, holds_list, NA, sheet)
    if (any(is_like)) {
      name <- names(headings)[is_like][1]
      refuse_stray_sheet(sheet, "Its rows count only on the sheet called \"", name, "\".")
    }
  }
}

check_stray_tables <- function(book) {
  for (sheet in stray_sheets(book)) {
    if (holds_table(sheet)) {
      refuse_stray_sheet(sheet, "To use it, put the sheet's name in a row of Diseases, Changes or another list.")
    }
  }
}

refuse_stray_sheet <- function(sheet, ...) {
  place_abort(
    list(sheet = sheet$name), "it holds a table that is not used. ", ...,
    " If it should not count, delete it, or begin its name with \"Notes\"."
  )
}

holds_list <- function(headings, sheet) {
  headings <- plain_name(headings)
  row <- heading_row(sheet, headings)
  if (is.na(row)) {
    return(FALSE)
  }
  found <- headings %in% plain_name(sheet$text[row, ])
  all(found) || sum(found) >= 3
}

# Whether it has numbers under the heading of a value.
holds_table <- function(sheet) {
  row <- heading_row(sheet, table_headings())
  if (is.na(row)) {
    return(FALSE)
  }
  header <- heading_names(sheet$text[row, ])
  is_value <- header %in% column_spellings(table_value_columns)
  below <- sheet$text[-(1:row), is_value]
  any(is_number_text(below))
}
