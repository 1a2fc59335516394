# Says where in a workbook a fault is. A place has a `sheet`, and may have the `address` of a cell or a `row`.

place_abort <- function(place, ...) {
  abort("In ", place_words(place), ": ", ..., where = place_fields(place))
}

place_words <- function(place) {
  words <- paste("sheet", quoted(place$sheet))
  if (!is.null(place$address)) {
    paste0(words, ", cell ", place$address)
  } else if (!is.null(place[["row"]])) {
    paste0(words, ", row ", place$row)
  } else {
    words
  }
}

place_fields <- function(place) {
  fields <- list(sheet = place$sheet)
  fields$cell <- place$address
  fields
}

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
  argument <- blamed_argument(condition, entry)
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

# The argument that the condition names, or else a number that stands for its table, or else the first in its message.
blamed_argument <- function(condition, entry) {
  message <- condition$message
  in_backticks <- gregexpr("(?<=`)\\w+(?=`)", message, perl = TRUE)
  suspects <- regmatches(message, in_backticks)[[1]]
  if (startsWith(message, "The name ")) {
    suspects <- "name"
  }
  arguments <- names(entry$cells)
  if (!is.null(condition[["table"]])) {
    forms <- vapply(entry$cells, `[[`, "", "form")
    suspects <- c(arguments[forms == "amount"], suspects)
  }
  suspects <- c(condition[["argument"]], suspects)
  suspects[suspects %in% arguments][1]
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
    numbers <- regmatches(message, counted)
    first <- sub("\\D.*", "", numbers)
    row <- as.integer(first)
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
  own <- which(names == plain_name(column))
  synonyms <- which(names %in% column_spellings(column))
  c(own, synonyms)[1]
}

# The row with the age, sex and keys that the condition gives; of duplicates, the last.
blamed_row <- function(condition, data) {
  keys <- as.list(condition[["keys"]])
  keys$age <- condition[["age"]]
  keys$sex <- condition[["sex"]]
  keys$group <- condition[["group"]]
  if (length(keys) == 0 && nrow(data) > 1) {
    return(NA)
  }
  rows <- seq_len(nrow(data))
  for (key in names(keys)) {
    column <- blamed_column(key, names(data))
    if (!is.na(column)) {
      values <- key_values_of(data[rows, column], key)
      rows <- rows[values %in% keys[[key]]]
    }
  }
  if (grepl("duplicate rows", condition$message, fixed = TRUE)) {
    rows <- rev(rows)
  }
  rows[1]
}

key_values_of <- function(x, key) {
  text <- cell_text(x)
  switch(key,
    age = age_bands(text)[, 1],
    sex = known_sex(text),
    text
  )
}

# The place of a fault that shows only when inputs are put together. `made` is a list from make_entry().
made_fault <- function(condition, made) {
  has_table <- function(input) {
    tables <- input_tables(input$object)
    labels <- vapply(tables, attr, "", "label")
    # A table by year is checked under its label and the year.
    any(startsWith(condition[["table"]] %||% "", labels))
  }
  input <- Find(has_table, made)
  if (is.null(input)) {
    return(NULL)
  }
  place <- input$entry$place
  is_whole_row <- is.null(condition[["column"]]) && !is.null(place[["row"]])
  if (is_whole_row) {
    return(place)
  }
  entry_fault(condition, input$entry, input$values)
}
