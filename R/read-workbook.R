# From a workbook to its sheets. Beside `cells`, each has `numbers`: the cells stored as numbers, and NA for the others.

is_workbook <- function(file) {
  signature <- paste(readBin(file, "raw", 4), collapse = "")
  signature %in% c("504b0304", "d0cf11e0")
}

# The sheet asked for, or else all that may hold a table, by name.
workbook_sheets <- function(file, sheet) {
  check_installed("readxl", "to read workbooks")
  label <- file_label(file)
  unreadable <- function(e) {
    abort(label, " is not a workbook that can be read. Unpack it, or save it as .xlsx or CSV.")
  }
  # The contents decide the format, since downloads often have the wrong extension.
  zipped <- readBin(file, "raw", 1) == 0x50
  copy <- tempfile(fileext = if (zipped) ".xlsx" else ".xls")
  on.exit(unlink(copy))
  file.copy(file, copy)
  names <- tryCatch(readxl::excel_sheets(copy), error = unreadable)
  names <- sheets_meant(sheet, names)
  sheets <- tryCatch(Map(read_sheet, names, copy), error = unreadable)
  widths <- lengths(lapply(sheets, `[[`, "cells"))
  widest <- max(widths)
  if (widest == 0) {
    abort(label, " has nothing on the sheet. Choose another with `sheet`.")
  }
  # A sheet of notes has one column.
  sheets[widths >= min(widest, 2)]
}

sheets_meant <- function(sheet, names) {
  if (is.null(sheet)) {
    names
  } else if (is.numeric(sheet)) {
    names[check_number(sheet, 1, length(names), whole = TRUE)]
  } else {
    check_choice(sheet, names)
  }
}

read_sheet <- function(name, file) {
  from_corner <- readxl::cell_limits(c(1, 1), c(NA, NA))
  table <- readxl::read_excel(file, name, from_corner, FALSE, "list", .name_repair = "minimal", progress = FALSE)
  columns <- if (nrow(table) > 0) unname(as.list(table))
  numbers <- lapply(columns, stored_numbers)
  list(cells = Map(cell_texts, columns, numbers), numbers = numbers)
}

stored_numbers <- function(cells) {
  numbers <- rep(NA_real_, length(cells))
  numeric <- vapply(cells, is.numeric, NA)
  numbers[numeric] <- unlist(cells[numeric])
  numbers
}

cell_texts <- function(cells, numbers) {
  text <- character(length(cells))
  stored <- !is.na(numbers)
  text[stored] <- sprintf("%.15g", numbers[stored])
  others <- !stored & !is.na(cells)
  text[others] <- vapply(cells[others], as.character, "")
  text
}

only_sheet <- function(sheets, label) {
  if (length(sheets) > 1) refuse_sheets(names(sheets), label)
  sheets[[1]]
}

refuse_sheets <- function(names, label) {
  abort(
    label, " has the sheets ", quoted(names), ". Choose one with `sheet`.",
    where = list(argument = "sheet", choices = list(sheet = names))
  )
}
