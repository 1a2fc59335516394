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
  filled <- rowSums(cells != "")
  width <- which.max(tabulate(filled) * seq_len(max(filled)))
  if (length(width) == 0) abort(label, " is empty. Save or download it again.")
  wide <- filled > width / 2
  numbers <- is_number_type(types)
  numeric <- colSums(numbers[wide, , drop = FALSE]) > colSums(types[wide, , drop = FALSE] == "text")
  # Single ages are numbers, but "85+" among them is no mistake.
  numeric[colSums(matrix(is_age_name(utils::head(cells, 100)), ncol = ncol(cells))) > 0] <- FALSE
  regular <- wide & rowSums(types[, numeric, drop = FALSE] == "text") == 0
  if (any(numeric)) regular <- regular & rowSums(types != "text" & cells != "") > 0
  header <- find_header(cells, filled, wide, regular, label)
  rows <- which(filled > 0 & seq_along(filled) > header)
  # A line of units below the header has nothing in the first column.
  first <- which(cells[header, ] != "")[1]
  rows <- rows[cumsum(cells[rows, first] != "" | rowSums(numbers)[rows] > 0) > 0]
  rows <- without_notes(rows, cells[, first], filled, regular)
  again <- rows[cells[rows, first] == cells[header, first]]
  rows <- setdiff(rows, again[vapply(again, function(row) identical(cells[row, ], cells[header, ]), TRUE)])
  if (length(rows) == 0) abort(label, " has a header in line ", header, " but no rows below it. Check the file.")
  used <- c(header, rows)
  columns <- which(colSums(cells[used, , drop = FALSE] != "") > 0)
  list(header = header, rows = rows, columns = columns, skipped = setdiff(which(filled > 0), used))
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
