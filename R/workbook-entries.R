# From sheets to the arguments of constructors. An entry is one input: its `part`, its `place`, and its `cells` by
# argument, each with its `column` and `form`. A setting that has no row has no cell.

# What the reader works from: the `sheets`, the names of the `fixed` ones, the `entries` by part, and the `names` that
# these declare.
open_book <- function(sheets) {
  check_workbook_format(sheets[["about"]])
  if (is.null(sheets[["settings"]])) {
    abort("The workbook has no sheet \"Settings\". Put it back, or give it that name again.")
  }
  columns <- workbook_columns()
  entries <- setting_entries(sheets[["settings"]], columns[columns$part %in% setting_parts, ])
  for (part in names(list_sheets)) {
    sheet <- sheets[[loose_name(list_sheets[[part]])]]
    entries[[part]] <- if (is.null(sheet)) list() else list_entries(sheet, columns[columns$part == part, ])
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
  found <- if (!is.null(about)) which(tolower(about$text) == "format", arr.ind = TRUE)
  if (NROW(found) == 0) {
    abort(
      "The workbook has no sheet \"About\" with a row \"format\", so it is not a study's. Start from one that ",
      "write_hia() wrote. hia_read() reads a single table."
    )
  }
  row <- found[1, 1]
  column <- match(TRUE, is_number_type(cell_types(about$text[row, ])), nomatch = found[1, 2])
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
  block <- find_block(sheet, plain_name(columns$column))
  at <- heading_columns(block, columns$column)
  columns <- columns[!is.na(at), ]
  lapply(seq_along(block$rows), function(row) {
    cells <- lapply(at[!is.na(at)], block_cell, block = block, row = row)
    new_entry(columns$part[1], list(sheet = sheet$name, row = block$rows[row]), cells, columns)
  })
}

new_entry <- function(part, place, cells, columns) {
  describe <- function(cell, column, form) c(cell, column = column, form = form)
  cells <- Map(describe, cells, columns$column, columns$form)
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
  lapply(stats::setNames(nm = setting_parts), function(part) {
    own <- columns$part == part & !is.na(rows)
    cells <- lapply(rows[own], block_cell, block = block, column = at[2])
    list(new_entry(part, list(sheet = sheet$name), cells, columns[own, ]))
  })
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
    place_abort(block_cell(block, twice, at[1]), quoted(given[twice]), " is set twice. Keep one.")
  }
  match(seq_along(settings), which)
}

# The column of the block under each of the `headings`, or NA.
heading_columns <- function(block, headings) {
  which <- match(plain_name(block$header), plain_name(headings))
  twice <- anyDuplicated(which, incomparables = NA)
  if (twice > 0) {
    place_abort(heading_place(block, twice), "the heading ", quoted(block$header[twice]), " is there twice. Keep one.")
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
  words <- c(plain_name(heading), strsplit(label_words(heading), " ")[[1]])
  distance <- utils::adist(words, plain_name(headings))
  alike <- distance <= (nchar(words) > 3) + (nchar(words) > 6) & nchar(words) > 2
  has_numbers <- any(is_number_type(cell_types(text)))
  is_note <- role == "remark" || (role == "text" && !any(alike) && !has_numbers)
  if (!is_note) {
    place_abort(
      heading_place(block, column), "the column ", quoted(heading), " is unknown. Use ",
      listed(headings, "or", most = Inf), "; or call it \"notes\" if it is not to be read."
    )
  }
}

filled_cells <- function(entry) Filter(function(cell) cell$text != "", entry$cells)

# The filled cells of all entries that have one of these forms.
cells_of_form <- function(entries, forms) {
  entries <- unlist(entries, recursive = FALSE, use.names = FALSE)
  cells <- unlist(lapply(entries, filled_cells), recursive = FALSE, use.names = FALSE)
  Filter(function(cell) cell$form %in% forms, cells)
}

declared_names <- function(entries) {
  named <- entries[c("risk_factors", "diseases", "scenarios")]
  names <- lapply(cells_of_form(named, "text"), cell_string)
  labels <- lapply(cells_of_form(entries, "labels"), function(cell) split_items(cell$text))
  c(unlist(names), unlist(labels), outcome_names, "group", "reference")
}

# A copied or renamed sheet that nothing refers to would be passed over, though it is meant to count.
stray_sheets <- function(book) {
  references <- vapply(cells_of_form(book$entries, c("table", "amount")), `[[`, "", "text")
  names <- names(book$sheets)
  used <- names %in% loose_name(c(references, fixed_sheets))
  is_notes <- grepl("^notes?\\b", label_words(names))
  book$sheets[!used & !is_notes]
}

check_stray_lists <- function(book, columns) {
  headings <- split(plain_name(columns$column), columns$part)
  headings <- c(headings[names(list_sheets)], list(settings_header))
  names(headings) <- c(list_sheets, "Settings")
  for (sheet in stray_sheets(book)) {
    like <- names(Filter(function(own) holds_list(own, sheet), headings))
    if (length(like) > 0) {
      refuse_stray_sheet(sheet, "Its rows count only on the sheet called ", quoted(like[1]), ".")
    }
  }
}

check_stray_tables <- function(book) {
  for (sheet in Filter(holds_table, stray_sheets(book))) {
    refuse_stray_sheet(sheet, "To use it, put the sheet's name in a row of Diseases, Changes or another list.")
  }
}

refuse_stray_sheet <- function(sheet, ...) {
  place_abort(
    list(sheet = sheet$name), "it holds a table that is not used. ", ...,
    " If it should not count, delete it, or begin its name with \"Notes\"."
  )
}

holds_list <- function(headings, sheet) {
  row <- heading_row(sheet, headings)
  !is.na(row) && sum(headings %in% plain_name(sheet$text[row, ])) >= min(3, length(headings))
}

# The values of an entry's filled cells, by argument.
entry_values <- function(entry, book) {
  forms <- cell_forms()
  cells <- filled_cells(entry)
  values <- lapply(cells, function(cell) forms[[cell$form]]$read(cell, book))
  for (name in names(cells)) {
    if (cells[[name]]$form == "labels") {
      values <- with_order_applied(values, name, cells[[name]])
    }
  }
  values
}

# `name` is "levels" or "groups", which is no argument but says how a table's labels are ordered.
with_order_applied <- function(values, name, cell) {
  ordered <- intersect(c("prevalence", "data", "size"), names(Filter(is.data.frame, values)))
  if (length(ordered) > 0) {
    table <- ordered[1]
    values[[table]] <- with_label_order(values[[table]], sub("s$", "", name), values[[name]], cell)
    values[[name]] <- NULL
  }
  values
}
