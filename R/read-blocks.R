# The blocks of numbers in an office's sheet, each number with its labels.
#
# A block has `rows` and `columns`, two lists of labels, and `grid`, its sheet. A label's name is that of its column in
# the file, or "heading" for the header's lowest line, "heading_2" for the one above it, "section" for a line above the
# rows, and "sheet". Names that start with a point are ours: .line, .column, .age, and those of line_titles().

sheet_blocks <- function(sheet, name = NULL) {
  grid <- sheet_grid(sheet)
  axis <- find_age_axis(grid)
  lines <- if (!is.null(axis)) classify_lines(grid, axis, sheet$sep)
  data <- which(lines$role == "data")
  if (length(data) == 0) {
    return(list())
  }
  titles <- line_titles(grid, lines, data)
  titles$sheet <- rep(name, length(data))
  shared <- list(
    grid = list(text = grid$text, stored = grid$stored),
    notes = read_footnotes(grid, lines),
    sep = sheet$sep
  )
  # Each header starts a block.
  headers <- which(lines$role == "header")
  headers_above <- findInterval(data, headers)
  data_above <- findInterval(headers, data)
  blocks <- lapply(unique(headers_above), function(id) {
    at <- which(headers_above == id)
    own_headers <- headers[data_above == at[1] - 1]
    block <- label_block(grid, axis, lines, data[at], own_headers)
    own_titles <- lapply(titles, `[`, at)
    if (!is.null(block)) {
      block$rows <- c(block$rows, own_titles)
      c(block, shared)
    }
  })
  Filter(length, blocks)
}

label_block <- function(grid, axis, lines, data, headers) {
  names <- column_names(grid, headers)
  headings <- column_headings(grid, headers, lines$numeric)
  columns <- c(headings, list(.column = lines$numeric))
  down <- is.null(axis$line)
  if (down) {
    ages <- lines$age[data] %||% grid$text[data, axis$column]
    value <- is_value_column(grid, data, lines$numeric, names, headings, ages)
  } else {
    age_line <- match(TRUE, rev(headers) %in% lines$age_lines)
    columns$.age <- headings[age_line][[1]] %||% ""
    value <- label_ages(columns$.age)$kind != "none"
  }
  if (!any(value)) return(NULL)
  columns <- lapply(columns, `[`, value)
  rows <- row_labels(grid, data, columns$.column, names)
  rows$.line <- data
  in_column <- down && is.null(lines$age)
  age_name <- if (in_column) names[axis$column]
  if (down) {
    rows$.age <- (if (in_column) rows[[age_name]]) %||% ages
  }
  list(rows = rows, columns = columns, age_name = age_name)
}

# The lowest name above each column.
column_names <- function(grid, headers) {
  names <- paste0("column_", seq_along(grid$labels))
  for (line in headers) {
    named <- grid$filled[line, ]
    names[named] <- grid$text[line, named]
  }
  names <- sub("^[.]+(?=.)", "", names, perl = TRUE)
  make.unique(names)
}

# The header's lines over the `numeric` columns, the lowest first. A merged cell runs on to the right.
column_headings <- function(grid, headers, numeric) {
  over_numbers <- seq_along(grid$labels) %in% numeric
  headings <- lapply(rev(headers), function(line) {
    cells <- grid$text[line, ]
    if (line < max(headers)) {
      # Where tables stand side by side, each sex is named above its own ages.
      starts <- cells != "" & (over_numbers | is_sex_heading(cells))
      cells <- run_on(cells, starts)
    }
    cells[numeric]
  })
  names <- sprintf("heading_%d", seq_along(headings))
  names(headings) <- sub("_1$", "", names)
  headings
}

# Years and codes are numbers too. A column's name usually tells them from values. Failing that, a label comes back at
# every age, and a value does not.
is_value_column <- function(grid, data, numeric, names, headings, ages) {
  words <- label_words(names[numeric])
  valued <- names_a_value(names[numeric])
  key_names <- c("year_name", "sex_name", "age_name", "place_name", "birth_name")
  keyed <- has_term(words, key_names) & !valued
  keyed <- keyed | has_term(words, c("code_name", "flag_name"))
  for (heading in headings[-1]) {
    valued <- valued | names_a_value(heading)
  }
  valued <- valued & !keyed
  the_value <- valued & is_term(words, c("value_name", "size", "rate"))
  if (any(the_value)) return(valued)
  unclear <- which(!valued & !keyed)
  repeating <- vapply(numeric[unclear], function(j) {
    repeats_at_every_age(grid$text[data, j], ages)
  }, NA)
  valued[unclear] <- !repeating
  if (!any(valued)) {
    valued[utils::tail(unclear, 1)] <- TRUE
  }
  valued
}

names_a_value <- function(names) {
  measure <- stated_measures(names)
  sex <- label_sexes(names)
  year <- label_years(names)
  described <- !is.na(first_known(measure, sex, year))
  described | label_is(names, "value_name") | label_has(names, "limit")
}

repeats_at_every_age <- function(cells, ages) {
  labels <- list(
    cell = run_on(cells, cells != ""),
    age = run_on(ages, ages != "")
  )
  possible <- count_distinct(labels, "cell") * count_distinct(labels, "age")
  count_distinct(labels, c("cell", "age")) > 0.6 * possible
}

# The other columns, by name. A label given once holds for the rows below that have a finer label.
row_labels <- function(grid, data, values, names) {
  columns <- seq_along(names)[-values]
  labels <- list()
  finer <- FALSE
  for (j in rev(columns)) {
    filled <- grid$filled[data, j]
    if (!any(filled)) next
    cells <- grid$text[data, j]
    if (filled[1] && !all(filled)) {
      cells <- carry_down(cells, filled | !finer)
    }
    if (label_has(names[j], "year_name")) {
      # A spreadsheet may have given the years a thousands mark.
      cells <- by_distinct(cells, function(x) sub("^([12])[,. ]([0-9]{3})$", "\\1\\2", x))
    }
    labels[[names[j]]] <- cells
    finer <- finer | (filled & j < values[1])
  }
  rev(labels)
}

# The names of the labels that come from the file.
own_labels <- function(labels) {
  names <- names(labels)
  names[!startsWith(names, ".")]
}

# Those whose names have one of these `meanings`, and none of `but`.
labels_named <- function(labels, meanings, but = NULL) {
  names <- own_labels(labels)
  names[label_has(names, meanings) & !label_has(names, but)]
}

# Those in the table's own rows and header that are not about its places, causes or sources.
telling_labels <- function(labels) {
  other <- labels_named(labels, c("place_name", "flag_name", "cause_name"))
  setdiff(own_labels(labels), c(other, "section", "sheet"))
}

# A row for each number, with its labels, its .text and, from a workbook, its .stored value.
block_cells <- function(block) {
  pairs <- expand.grid(
    row = seq_along(block$rows$.line),
    column = seq_along(block$columns$.column)
  )
  by_row <- lapply(block$rows, `[`, pairs$row)
  by_column <- lapply(block$columns, `[`, pairs$column)
  cells <- c(by_row, by_column)
  cells <- list2DF(cells[!duplicated(names(cells))])
  at <- cbind(cells$.line, cells$.column)
  cells$.text <- block$grid$text[at]
  cells$.stored <- block$grid$stored[at] %||% NA_real_
  notes <- block$notes
  cells$.dash_is_zero <- notes$dash_is_zero
  cells$.title_multiple <- first_known(cells$.title_multiple, notes$multiple)
  cells$.title_base <- first_known(cells$.title_base, notes$base)
  cells
}
