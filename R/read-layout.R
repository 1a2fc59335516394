# Where the table is on a sheet: below any titles, above any notes.
# `cells` and `types` are matrices of lines by columns.

is_age_name <- function(text) plain_name(text) %in% c("age", column_synonyms$age)

# How much a line looks like a header. Beside numbers, "prevalence" is a label rather than the name of a column.
header_score <- function(line, has_numbers) {
  known <- c("sex", "gender", "year", "level")
  if (!has_numbers) known <- c(known, names(column_synonyms), unlist(column_synonyms), names(disease_columns), "mean")
  sum(plain_name(line) %in% plain_name(known)) + 100 * any(is_age_name(line))
}

# The lines of the header and of the data, and the columns in use.
find_table <- function(cells, types, label) {
  is_filled <- cells != ""
  filled <- rowSums(is_filled)
  if (all(filled == 0)) refuse_empty(label)
  cells_by_width <- tabulate(filled) * seq_len(max(filled))
  wide <- filled > which.max(cells_by_width) / 2
  is_text <- types == "text"
  is_number <- !is_text & types != "missing"
  numeric <- colSums(is_number & wide) > colSums(is_text & wide)
  # Single ages are numbers, but "85+" among them is no mistake.
  top <- utils::head(cells, 100)
  numeric[col(top)[is_age_name(top)]] <- FALSE
  regular <- wide & rowSums(is_text[, numeric, drop = FALSE]) == 0
  if (any(numeric)) {
    regular <- regular & rowSums(is_filled & !is_text) > 0
  }
  header <- find_header(cells, filled, wide, regular, label)
  rows <- data_lines(cells, header, filled, regular, has_numbers = rowSums(is_number) > 0)
  if (length(rows) == 0) {
    abort(label, " has a header in line ", header, " but no rows below it. Check the file.")
  }
  used <- seq_along(filled) %in% c(header, rows)
  list(
    header = header,
    rows = rows,
    columns = which(colSums(is_filled & used) > 0),
    skipped = which(filled > 0 & !used)
  )
}

data_lines <- function(cells, header, filled, regular, has_numbers) {
  names <- cells[header, ]
  column <- match(TRUE, names != "")
  first <- cells[, column]
  rows <- which(filled > 0)
  rows <- rows[rows > header]
  # A line of units below the header has nothing in the first column.
  begun <- cumsum(first[rows] != "" | has_numbers[rows]) > 0
  rows <- without_notes(rows[begun], first, filled, regular)
  alike <- rows[first[rows] == names[column]]
  is_header <- vapply(alike, function(row) identical(cells[row, ], names), TRUE)
  setdiff(rows, alike[is_header])
}

# Among the lines above the data, the one that looks most like column names. A header may hold numbers itself (ages or
# years), so the first line that could be data is a candidate too.
find_header <- function(cells, filled, wide, regular, label) {
  top <- utils::head(which(wide), 100)
  known <- vapply(top, function(row) header_score(cells[row, ], regular[row]), 0)
  data <- regular[top] & known == 0
  start <- c(which(data & c(data[-1], TRUE)), length(top))[1]
  above <- seq_len(start)
  if (any(known[above] > 0)) return(top[order(-known[above], -filled[top[above]], -above)[1]])
  # Otherwise the first of the fullest lines of text that come just before the numbers.
  text <- !regular[top[above]]
  above <- top[above][text & cumsum(cumsum(text) > 0 & !text) == 0]
  above <- above[filled[above] == max(filled[above], 0)]
  if (length(above)) return(max(above[!(above - 1) %in% above]))
  if (is_data_label(cells[top[1], 1])) {
    abort(label, " has no header: line ", top[1], " already holds data. Add a line with the columns' names.")
  }
  top[1]
}

is_data_label <- function(text) {
  !is.na(age_bands(text)[, 1]) | !is.na(known_sex(text)) | is_number_type(cell_types(text))
}

# Notes follow the last regular line. A line that follows the data without a break is kept if it may be data with a
# value missing or mistyped.
without_notes <- function(rows, first, filled, regular) {
  last <- max(rows[regular[rows]], rows[1] - 1, 0, na.rm = TRUE)
  after <- rows[rows > last]
  noted <- grepl("^([*#\u00a9]|(foot)?notes?\\b|sources?\\b|bron\\b)", tolower(first[after]))
  may_be_data <- filled[after] > 1 | is_data_label(first[after]) | first[after] %in% first[rows[rows <= last]]
  c(rows[rows <= last], after[cumsum(noted | !may_be_data | diff(c(last, after)) > 1) == 0])
}

# A name that is empty or repeated is completed from the line above, whose merged cells run on to the right.
header_names <- function(cells, layout, sep, label) {
  names <- cells[layout$header, layout$columns]
  unnamed <- which(names == "" & seq_along(names) > max(which(names != "")))
  if (length(unnamed) && !is.null(sep)) {
    line <- layout$rows[rowSums(cells[layout$rows, layout$columns[unnamed], drop = FALSE] != "") > 0][1]
    abort(
      label, " has more fields in line ", line, " than its header has names. Name every column, and put quotes around ",
      "a field that holds the separator, ", quoted(sep), "."
    )
  }
  for (row in rev(seq_len(layout$header - 1))) {
    unclear <- names == "" | names %in% names[duplicated(names)]
    above <- cells[row, layout$columns]
    if (!any(unclear) || all(above == "")) break
    above <- c("", above[above != ""])[cumsum(above != "") + 1]
    if (length(unique(above[unclear])) > 1) names[unclear] <- trimws(paste(above, names))[unclear]
  }
  make.unique(ifelse(names == "", paste0("V", seq_along(names)), names))
}
