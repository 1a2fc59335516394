# Where the table is on a sheet: below any titles, above any notes.
# `cells` and `types` are matrices of lines by columns.

is_age_name <- function(text) plain_name(text) %in% c("age", column_synonyms$age)

# How much a line looks like a header. Beside numbers, "prevalence" is a label rather than the name of a column.
header_score <- function(line, has_numbers) {
  keys <- c("sex", "gender", "year", "level")
  columns <- c(names(column_synonyms), names(disease_columns), "mean")
  known <- if (has_numbers) keys else c(keys, columns, unlist(column_synonyms))
  is_known <- plain_name(line) %in% plain_name(known)
  has_age <- any(is_age_name(line))
  sum(is_known) + 100 * has_age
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
  known <- vapply(top, function(row) {
    header_score(cells[row, ], regular[row])
  }, 0)
  data <- regular[top] & known == 0
  twice <- data & c(data[-1], TRUE)
  start <- match(TRUE, twice, nomatch = length(top))
  above <- top[1:start]
  known <- known[1:start]
  if (any(known > 0)) {
    best <- order(-known, -filled[above], -above)[1]
    return(above[best])
  }
  unknown_header(above, filled, regular) %||% first_as_header(top[1], cells, label)
}

# The first of the fullest lines of text that come just before the numbers, or NULL.
unknown_header <- function(lines, filled, regular) {
  text <- !regular[lines]
  begun <- cumsum(text) > 0
  ended <- cumsum(begun & !text) > 0
  lines <- lines[text & !ended]
  fullest <- lines[filled[lines] == max(filled[lines], 0)]
  firsts <- fullest[!(fullest - 1) %in% fullest]
  if (length(firsts) > 0) max(firsts)
}

first_as_header <- function(line, cells, label) {
  if (is_data_label(cells[line, 1])) {
    abort(label, " has no header: line ", line, " already holds data. Add a line with the columns' names.")
  }
  line
}

is_data_label <- function(text) {
  age <- age_bands(text)[, 1]
  sex <- known_sex(text)
  type <- cell_types(text)
  !is.na(age) | !is.na(sex) | is_number_type(type)
}

# Notes follow the last regular line. A line that follows the data without a break is kept if it may be data with a
# value missing or mistyped.
without_notes <- function(rows, first, filled, regular) {
  last <- max(rows[regular[rows]], rows[1] - 1, 0, na.rm = TRUE)
  before <- rows[rows <= last]
  after <- rows[rows > last]
  labels <- first[after]
  noted <- grepl("^([*#\u00a9]|(foot)?notes?\\b|sources?\\b|bron\\b)", labels, ignore.case = TRUE)
  may_be_data <- filled[after] > 1 | is_data_label(labels) | labels %in% first[before]
  apart <- diff(c(last, after)) > 1
  ended <- cumsum(noted | !may_be_data | apart) > 0
  c(before, after[!ended])
}

# A name that is empty or repeated is completed from the line above, whose merged cells run on to the right.
header_names <- function(cells, layout, sep, label) {
  names <- cells[layout$header, layout$columns]
  if (!is.null(sep)) check_fields(names, cells, layout, sep, label)
  upwards <- rev(seq_len(layout$header - 1))
  for (row in upwards) {
    unclear <- names == "" | names %in% names[duplicated(names)]
    above <- cells[row, layout$columns]
    if (!any(unclear) || all(above == "")) break
    above <- run_on(above, above != "")[unclear]
    if (any(above != above[1])) {
      names[unclear] <- trimws(paste(above, names[unclear]))
    }
  }
  unnamed <- which(names == "")
  names[unnamed] <- paste0("V", unnamed)
  make.unique(names)
}

check_fields <- function(names, cells, layout, sep, label) {
  last <- max(which(names != ""))
  beyond <- cells[layout$rows, layout$columns[-1:-last], drop = FALSE]
  lines <- layout$rows[rowSums(beyond != "") > 0]
  if (length(lines) > 0) {
    abort(
      label, " has more fields in line ", lines[1], " than its header has names. Name every column, and put quotes ",
      "around a field that holds the separator, ", quoted(sep), "."
    )
  }
}
