# The blocks of numbers in an office's sheet, each number with its labels.
#
# A block has `rows` and `columns`, two lists of labels, and `grid`, its sheet. A label's name is that of its column in
# the file, or "heading" for the header's lowest line, "heading_2" for the one above it, "section" for a line above the
# rows, and "sheet". Names that start with a point are ours: .line, .column, .age, and those of line_titles().

sheet_blocks <- function(sheet, name = NULL) {
  grid <- sheet_grid(sheet)
  axis <- find_age_axis(grid)
  if (is.null(axis)) return(list())
  lines <- classify_lines(grid, axis, sheet$sep)
  data <- which(lines$role == "data")
  if (length(data) == 0) return(list())
  headers <- which(lines$role == "header")
  titles <- line_titles(grid, lines, data)
  if (!is.null(name)) titles$sheet <- rep(name, length(data))
  notes <- read_footnotes(grid, lines)
  block <- findInterval(data, headers)
  header_of <- findInterval(headers, data)
  blocks <- lapply(unique(block), function(id) {
    at <- which(block == id)
    own <- headers[header_of %in% (at[1] - 1)]
    block <- label_block(grid, axis, lines, data[at], own)
    block$rows <- c(block$rows, lapply(titles, `[`, at))
    c(block, list(grid = grid[c("text", "stored")], notes = notes, sep = sheet$sep))
  })
  Filter(function(block) length(block$columns$.column) > 0, blocks)
}

label_block <- function(grid, axis, lines, data, headers) {
  names <- column_names(grid, headers)
  headings <- column_headings(grid, headers, lines$numeric)
  if (is.null(axis$line)) {
    ages <- lines$age[data] %||% grid$text[data, axis$column]
    value <- is_value_column(grid, data, lines$numeric, names, headings, ages)
  } else {
    age_line <- match(TRUE, rev(headers) %in% lines$age_lines)
    ages <- if (is.na(age_line)) character(length(lines$numeric)) else headings[[age_line]]
    value <- label_ages(ages)$kind != "none"
  }
  columns <- c(lapply(headings, `[`, value), list(.column = lines$numeric[value]))
  if (!any(value)) return(list(columns = columns))
  labels <- row_labels(grid, data, columns$.column)
  rows <- stats::setNames(labels, names[as.integer(names(labels))])
  rows$.line <- data
  if (!is.null(axis$line)) {
    columns$.age <- ages[value]
    return(list(rows = rows, columns = columns))
  }
  rows$.age <- lines$age[data] %||% labels[[as.character(axis$column)]] %||% ages
  list(rows = rows, columns = columns, age_name = if (is.null(lines$age)) names[axis$column])
}

# The lowest name above each column.
column_names <- function(grid, headers) {
  names <- paste0("column_", seq_len(ncol(grid$text)))
  for (line in headers) names[grid$filled[line, ]] <- grid$text[line, grid$filled[line, ]]
  make.unique(sub("^[.]+(?=.)", "", names, perl = TRUE))
}

# The header's lines over the `numeric` columns, the lowest first. A merged cell runs on to the right.
column_headings <- function(grid, headers, numeric) {
  headings <- lapply(rev(headers), function(line) {
    cells <- grid$text[line, ]
    if (line == max(headers)) return(cells[numeric])
    # Where tables stand side by side, each sex is named above its own ages.
    starts <- cells != "" & (seq_along(cells) %in% numeric | is_sex_heading(cells))
    first_known(carry_down(cells, starts), "")[numeric]
  })
  names <- paste0("heading_", seq_along(headings), recycle0 = TRUE)
  stats::setNames(headings, sub("_1$", "", names))
}

# Years and codes are numbers too. A column's name usually tells them from values. Failing that, a label comes back at
# every age, and a value does not.
is_value_column <- function(grid, data, numeric, names, headings, ages) {
  words <- label_words(names[numeric])
  valued <- names_a_value(names[numeric])
  keyed <- has_term(words, c("year_name", "sex_name", "age_name", "place_name", "birth_name")) & !valued
  keyed <- keyed | has_term(words, c("code_name", "flag_name"))
  for (heading in headings[-1]) valued <- valued | names_a_value(heading)
  valued <- valued & !keyed
  unclear <- which(!valued & !keyed)
  if (any(valued & is_term(words, c("value_name", "size", "rate")))) return(valued)
  repeating <- vapply(numeric[unclear], function(j) repeats_at_every_age(grid$text[data, j], ages), NA)
  if (!any(valued) && all(repeating)) repeating[length(repeating)] <- FALSE
  replace(valued, unclear, !repeating)
}

names_a_value <- function(names) {
  measure <- first_known(label_symbols(names), label_measures(names))
  sexed <- !is.na(label_sexes(names))
  !is.na(measure) | sexed | !is.na(label_years(names)) | label_is(names, "value_name") | label_has(names, "limit")
}

repeats_at_every_age <- function(cells, ages) {
  cells <- carry_down(cells, cells != "")
  ages <- carry_down(ages, ages != "")
  pairs <- data.table::uniqueN(data.table::data.table(cells, ages))
  pairs > 0.6 * length(unique(cells)) * length(unique(ages))
}

# The other columns, named by their place. A label given once holds for the rows below that have a finer label.
row_labels <- function(grid, data, values) {
  columns <- setdiff(seq_len(ncol(grid$text)), values)
  labels <- lapply(stats::setNames(nm = columns), function(j) grid$text[data, j])
  finer <- logical(length(data))
  for (i in rev(which(columns < max(values)))) {
    filled <- grid$filled[data, columns[i]]
    if (filled[1] && !all(filled)) labels[[i]] <- carry_down(labels[[i]], filled | !finer)
    finer <- finer | (filled & columns[i] < min(values))
  }
  Filter(function(x) any(nzchar(x)), labels)
}

block_labels <- function(block) c(block$rows, block$columns)

# The names of the labels that come from the file.
own_labels <- function(names) names[!startsWith(names, ".")]

# A row for each number, with its labels, its .text and, from a workbook, its .stored value.
block_cells <- function(block) {
  row <- rep(seq_along(block$rows$.line), times = length(block$columns$.column))
  column <- rep(seq_along(block$columns$.column), each = length(block$rows$.line))
  cells <- c(lapply(block$rows, `[`, row), lapply(block$columns, `[`, column))
  at <- cbind(cells$.line, cells$.column)
  cells$.text <- block$grid$text[at]
  cells$.stored <- block$grid$stored[at] %||% rep(NA_real_, length(row))
  cells$.dash_is_zero <- rep(block$notes$dash_is_zero, length(row))
  cells$.title_multiple[is.na(cells$.title_multiple)] <- block$notes$multiple
  if (length(block$notes$bases) == 1) cells$.title_base[is.na(cells$.title_base)] <- block$notes$bases
  cells[!duplicated(names(cells))]
}
