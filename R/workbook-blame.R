# Says where in a workbook a fault is. A place has a `sheet`, and may have the `address` of a cell or a `row`.

place_abort <- function(place, ...) {
  abort("In ", place_words(place), ": ", ..., where = place_fields(place))
}

place_words <- function(place) {
  sheet <- paste("sheet", quoted(place$sheet))
  cell <- if (!is.null(place$address)) paste("cell", place$address)
  row <- if (is.null(cell) && !is.null(place[["row"]])) paste("row", place$row)
  toString(c(sheet, cell, row))
}

place_fields <- function(place) Filter(length, list(sheet = place$sheet, cell = place$address))

# Evaluates `code`, and adds the place that `locate` finds to its errors and warnings.
with_places <- function(code, locate) {
  placed <- function(condition) {
    place <- if (is.null(condition[["sheet"]])) locate(condition)
    if (is.null(place)) {
      return(condition)
    }
    condition$message <- paste0("In ", place_words(place), ": ", place$message %||% condition$message)
    utils::modifyList(condition, place_fields(place))
  }
  withCallingHandlers(
    code,
    hiasim_error = function(error) stop(placed(error)),
    hiasim_warning = function(warning) {
      warning(placed(warning))
      invokeRestart("muffleWarning")
    }
  )
}

# The place of a fault in the entry that has these `values`.
entry_fault <- function(condition, entry, values) {
  tables <- Filter(is.data.frame, values)
  table <- blamed_table(condition, tables)
  if (!is.null(table)) {
    return(table_fault(condition, table))
  }
  argument <- blamed_argument(condition, entry, values)
  if (is.na(argument)) entry$place else entry$cells[[argument]]
}

# Of the `tables` that one constructor was given, the one that a condition is about, if any.
blamed_table <- function(condition, tables) {
  label <- condition[["table"]]
  if (is.null(label) || length(tables) == 0) {
    return(NULL)
  }
  # As in "The births table".
  word <- sub("^The (\\w+) table.*", "\\1", label)
  argument <- switch(word, fertility = "births", population = "data", word)
  tables[[if (argument %in% names(tables)) argument else 1]]
}

# The argument that the condition names, or else the first that its message does, or else a number that stands for a
# table.
blamed_argument <- function(condition, entry, values) {
  message <- condition$message
  mentioned <- regmatches(message, gregexpr("(?<=`)\\w+(?=`)", message, perl = TRUE))[[1]]
  is_amount <- vapply(entry$cells, `[[`, "", "form") == "amount"
  amounts <- if (!is.null(condition[["table"]])) names(entry$cells)[is_amount]
  named <- if (grepl("^The name ", message)) "name"
  intersect(c(condition[["argument"]], amounts, named, mentioned), names(entry$cells))[1]
}

# As in "in row 3, 5 and 2 more", outside of quoted names.
row_numbers_pattern <- "\"(\\\\.|[^\"])*\"(*SKIP)(*FAIL)|(?<= in row )[0-9]+((, | and )[0-9]+( more)?)*"

# The cell of `data`, from sheet_data(), that a condition is about; or its heading, row or sheet.
table_fault <- function(condition, data) {
  block <- attr(data, "block")
  column <- blamed_column(condition[["column"]], names(data))
  message <- condition$message
  # Constructors count the rows of the table, and not those of the sheet.
  counted <- regexpr(row_numbers_pattern, message, perl = TRUE)
  if (counted > 0) {
    row <- as.integer(sub("\\D.*", "", regmatches(message, counted)))
    regmatches(message, counted) <- block$rows[row]
  } else {
    row <- blamed_row(condition, data)
  }
  # A mistyped level shows as rows that are missing.
  place <- if (is.na(row) && !is.null(block$mistyped)) {
    message <- paste(quoted(block$mistyped$text), "may be mistyped.", message)
    block$mistyped
  } else if (is.na(column)) {
    list(sheet = block$sheet, row = if (!is.na(row)) block$rows[row])
  } else if (is.na(row)) {
    heading_place(block, column)
  } else {
    block_cell(block, row, column)
  }
  place$message <- message
  place
}

blamed_column <- function(column, header) {
  if (is.null(column)) {
    return(NA)
  }
  names <- heading_names(header)
  spelt <- which(names %in% column_spellings(column))
  c(which(names == plain_name(column)), spelt)[1]
}

# The row with the age, sex and keys that the condition gives; of duplicates, the last.
blamed_row <- function(condition, data) {
  keys <- c(condition[["keys"]], unclass(condition)[c("age", "sex", "group")])
  keys <- Filter(length, keys)
  fits <- rep(length(keys) > 0 || nrow(data) == 1, nrow(data))
  for (key in names(keys)) {
    column <- blamed_column(key, names(data))
    if (!is.na(column)) {
      fits <- fits & key_values_of(data[[column]], key) %in% as.character(keys[[key]])
    }
  }
  rows <- which(fits)
  if (grepl("duplicate rows", condition$message, fixed = TRUE)) rev(rows)[1] else rows[1]
}

key_values_of <- function(x, key) {
  text <- cell_text(x)
  switch(key, age = as.character(age_bands(text)[, 1]), sex = known_sex(text), text)
}

# The place of a fault that shows only when inputs are put together. `made` is a list from make_entry().
made_fault <- function(condition, made) {
  for (input in made) {
    labels <- lapply(input_tables(input$object), attr, "label")
    # A table by year is checked under its label and the year.
    own <- startsWith(condition[["table"]] %||% "", as.character(unlist(labels)))
    if (any(own)) {
      whole_input <- is.null(condition[["column"]]) && !is.null(input$entry$place[["row"]])
      return(if (whole_input) input$entry$place else entry_fault(condition, input$entry, input$values))
    }
  }
}
