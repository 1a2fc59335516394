# From sheets to the arguments of constructors. An entry is one input: its `part`, its `place`, and its `cells` by
# argument, each with its `column` and `form`. A setting that has no row has no cell.

# What the reader works from: the `sheets`, the names of the `fixed` ones, the `entries` by part, and the `names` that
# these declare.
open_book <- function(sheets) {
  check_workbook_format(sheets[["about"]])
  settings <- sheets[["settings"]]
  if (is.null(settings)) {
    abort("The workbook has no sheet \"Settings\". Put it back, or give it that name again.")
  }
  columns <- workbook_columns()
  entries <- setting_entries(settings, columns[columns$part %in% setting_parts, ])
  for (part in names(list_sheets)) {
    name <- loose_name(list_sheets[[part]])
    own <- columns[columns$part == part, ]
    entries[[part]] <- list_entries(sheets[[name]], own)
  }
  is_fixed <- names(sheets) %in% loose_name(fixed_sheets)
  book <- list(
    sheets = sheets,
    fixed = vapply(sheets[is_fixed], `[[`, "", "name"),
    entries = entries,
    names = declared_names(entries)
  )
  check_stray_lists(book, columns)
  book
}

check_workbook_format <- function(about) {
  says_format <- tolower(about$text) == "format"
  if (!any(says_format)) {
    abort(
      "The workbook has no sheet \"About\" with a row \"format\", so it is not a study's. Start from one that ",
      "write_hia() wrote. hia_read() reads a single table."
    )
  }
  found <- which(says_format, arr.ind = TRUE)
  row <- found[1, 1]
  has_number <- is_number_text(about$text[row, ])
  column <- match(TRUE, has_number, nomatch = found[1, 2])
  format <- as_number(about$text[row, column])
  place <- sheet_place(about, row, column)
  if (isTRUE(format > workbook_format)) {
    place_abort(place, "the format is ", format, ", which is that of a later release of hiasim. Update the package.")
  }
  if (!format %in% seq_len(workbook_format)) {
    place_abort(place, "the format's number is gone or wrong. Put it back; this release writes ", workbook_format, ".")
  }
}

# `columns` are the rows of workbook_columns() for one part.
list_entries <- function(sheet, columns) {
  if (is.null(sheet)) {
    return(list())
  }
  block <- find_block(sheet, plain_name(columns$column))
  at <- heading_columns(block, columns$column)
  present <- !is.na(at)
  row_entry <- function(row) {
    place <- list(sheet = sheet$name, row = block$rows[row])
    cells <- lapply(at[present], block_cell, block = block, row = row)
    new_entry(columns$part[1], place, cells, columns[present, ])
  }
  lapply(seq_along(block$rows), row_entry)
}

new_entry <- function(part, place, cells, columns) {
  for (i in seq_along(cells)) {
    cells[[i]]$column <- columns$column[i]
    cells[[i]]$form <- columns$form[i]
  }
  names(cells) <- columns$argument
  list(part = part, place = place, cells = cells)
}

# For each of the `setting_parts`, a list of one entry.
setting_entries <- function(sheet, columns) {
  block <- find_block(sheet, settings_header)
  at <- heading_columns(block, settings_header)
  if (anyNA(at[1:2])) {
    place_abort(heading_place(block, 1), "the headings must include \"setting\" and \"value\". Put them back.")
  }
  rows <- setting_rows(block, at, columns$column)
  place <- list(sheet = sheet$name)
  entries <- list()
  for (part in setting_parts) {
    own <- columns$part == part & !is.na(rows)
    cells <- lapply(rows[own], block_cell, block = block, column = at[2])
    entry <- new_entry(part, place, cells, columns[own, ])
    entries[[part]] <- list(entry)
  }
  entries
}

# The row of each of the `settings`, or NA. `at` are the columns of their names and values.
setting_rows <- function(block, at, settings) {
  given <- block$text[, at[1]]
  which <- match(plain_name(given), plain_name(settings))
  unknown <- match(TRUE, is.na(which) & block$text[, at[2]] != "")
  if (!is.na(unknown)) {
    place_abort(
      block_cell(block, unknown, at[1]), quoted(given[unknown]), " is not a setting. Use ",
      listed(settings, "or", most = Inf), "."
    )
  }
  twice <- anyDuplicated(which, incomparables = NA)
  if (twice > 0) {
    cell <- block_cell(block, twice, at[1])
    place_abort(cell, quoted(cell$text), " is set twice. Keep one.")
  }
  match(seq_along(settings), which)
}

# The column of the block under each of the `headings`, or NA.
heading_columns <- function(block, headings) {
  which <- match(plain_name(block$header), plain_name(headings))
  twice <- anyDuplicated(which, incomparables = NA)
  if (twice > 0) {
    place <- heading_place(block, twice)
    place_abort(place, "the heading ", quoted(block$header[twice]), " is there twice. Keep one.")
  }
  for (column in which(is.na(which))) {
    check_other_heading(block, column, headings)
  }
  match(seq_along(headings), which)
}

# Words under a heading that is like none of ours are notes. Anything else may be meant to have an effect.
check_other_heading <- function(block, column, headings) {
  heading <- block$header[column]
  text <- block$text[, column]
  text <- text[text != ""]
  if (length(text) == 0) {
    return(invisible())
  }
  role <- column_role(text, plain_name(heading), character())
  has_numbers <- any(is_number_text(text))
  is_prose <- role == "text" && !has_numbers
  is_note <- role == "remark" || (is_prose && !resembles_heading(heading, headings))
  if (!is_note) {
    place_abort(
      heading_place(block, column), "the column ", quoted(heading), " is unknown. Use ",
      listed(headings, "or", most = Inf), "; or call it \"notes\" if it is not to be read."
    )
  }
}

# Whether it, or a word in it, is one of the `headings` but for a slip.
resembles_heading <- function(heading, headings) {
  words <- strsplit(label_words(heading), " ")[[1]]
  words <- c(words, plain_name(heading))
  letters <- nchar(words)
  slips <- (letters > 3) + (letters > 6)
  distance <- utils::adist(words, plain_name(headings))
  any(distance <= slips & letters > 2)
}

filled_cells <- function(entry) {
  texts <- vapply(entry$cells, `[[`, "", "text")
  entry$cells[texts != ""]
}

# The filled cells of all entries that have one of these forms.
cells_of_form <- function(entries, forms) {
  entries <- unlist(entries, recursive = FALSE, use.names = FALSE)
  cells <- lapply(entries, filled_cells)
  cells <- unlist(cells, recursive = FALSE, use.names = FALSE)
  own <- vapply(cells, `[[`, "", "form")
  cells[own %in% forms]
}

declared_names <- function(entries) {
  named <- entries[c("risk_factors", "diseases", "scenarios")]
  name_cells <- cells_of_form(named, "text")
  names <- vapply(name_cells, cell_string, "")
  for (cell in cells_of_form(entries, "labels")) {
    names <- c(names, split_items(cell$text))
  }
  c(names, outcome_names, "group", "reference")
}

# The values of an entry's filled cells, by argument.
entry_values <- function(entry, book) {
  cells <- filled_cells(entry)
  values <- lapply(cells, cell_value, book)
  for (name in names(cells)) {
    if (cells[[name]]$form == "labels") {
      values <- with_order_applied(values, name, cells[[name]])
    }
  }
  values
}

# `name` is "levels" or "groups", which is no argument but says how a table's labels are ordered.
with_order_applied <- function(values, name, cell) {
  tables <- Filter(is.data.frame, values)
  ordered <- c("prevalence", "data", "size")
  table <- intersect(ordered, names(tables))[1]
  if (!is.na(table)) {
    column <- sub("s$", "", name)
    values[[table]] <- with_label_order(values[[table]], column, values[[name]], cell)
    values[[name]] <- NULL
  }
  values
}
