# How an argument is written in a cell, and read from one. A cell has `text`, a `number` or NA, and its `sheet` and
# `address`. A form has:
#   write   function(value): one number or string
#   read    function(cell): the value; see cell_value()

cell_forms <- function() {
  form <- function(write, read) list(write = write, read = read)
  list(
    text = form(padded_in_quotes, cell_string),
    name = form(padded_in_quotes, cell_string),
    labels = form(join_items, cell_items),
    names = form(join_items, cell_items),
    word = form(identity, cell_word),
    words = form(join_items, cell_word_list),
    number = form(as.numeric, cell_number),
    numbers = form(join_numbers, cell_vector),
    ages = form(ages_text, cell_ages),
    flag = form(flag_text, cell_flag),
    # A sheet's name, a number or a rule. As an amount, a table of one number is written as that number.
    table = form(identity, cell_table),
    amount = form(identity, cell_table)
  )
}

# `book` is from open_book(). Text and labels declare names, to which the forms `name` and `names` refer.
cell_value <- function(cell, book) {
  read <- cell_forms()[[cell$form]]$read
  switch(cell$form,
    name = ,
    names = as_declared(read(cell), book$names),
    table = ,
    amount = read(cell, book),
    read(cell)
  )
}

cell_items <- function(cell) split_items(cell$text)

cell_word <- function(cell) as_word(cell$text)

cell_word_list <- function(cell) as_word(cell_items(cell))

# Spaces around a cell's text do not count, unless they are within quotes.
padded_in_quotes <- function(text) {
  if (text == trim_cell(text)) text else paste0("\"", text, "\"")
}

trim_cell <- function(text) trimws(text, whitespace = "[\\h\\v]")

cell_string <- function(cell) {
  inner <- sub("(?s)^\"(.*)\"$", "\\1", cell$text, perl = TRUE)
  if (inner == trim_cell(inner)) cell$text else inner
}

as_word <- function(text) gsub("[ -]+", "_", loose_name(text))

# A name in another letter case stands for the one that was declared, if only one fits.
as_declared <- function(text, declared) {
  declared <- unique(declared)
  loose <- loose_name(declared)
  loose[loose %in% loose[duplicated(loose)]] <- NA
  at <- match(loose_name(text), loose)
  known <- !is.na(at)
  text[known] <- declared[at[known]]
  text
}

# Items are separated by semicolons, and quoted as in a CSV file where they need it.
join_items <- function(items) {
  awkward <- grepl("[;\"]", items) | items != trim_cell(items)
  doubled <- gsub("\"", "\"\"", items[awkward], fixed = TRUE)
  items[awkward] <- paste0("\"", doubled, "\"")
  paste(items, collapse = "; ")
}

split_items <- function(text) {
  found <- gregexpr("\\h*\"([^\"]|\"\")*\"\\h*(?=;|$)|[^;]+", text, perl = TRUE)
  items <- trim_cell(regmatches(text, found)[[1]])
  in_quotes <- grepl("(?s)^\".*\"$", items, perl = TRUE)
  inner <- substr(items, 2, nchar(items) - 1)
  items[in_quotes] <- gsub("\"\"", "\"", inner[in_quotes], fixed = TRUE)
  items[items != ""]
}

# The shortest text that gives the same number back.
exact_text <- function(x) {
  short <- sprintf("%.15g", x)
  ifelse(as_number(short) == x, short, sprintf("%.17g", x))
}

join_numbers <- function(x) {
  if (length(x) == 1) x else paste(exact_text(x), collapse = "; ")
}

# Numbers that were typed as text, with either decimal mark. NA for other text, and for what is a different number with
# each mark: 1,234 always, and 1.234 among decimal commas.
typed_numbers <- function(text) {
  types <- cell_types(text)
  pointed <- types == "either" & !grepl(",", text, fixed = TRUE) & !"," %in% types
  by_point <- types %in% c("plain", ".") | pointed
  by_comma <- types == ","
  numbers <- rep(NA_real_, length(text))
  numbers[by_point] <- parse_numbers(text[by_point], ".")
  numbers[by_comma] <- parse_numbers(text[by_comma], ",")
  numbers
}

is_number_text <- function(text) {
  types <- cell_types(as.vector(text))
  is_number_type(types)
}

refuse_number <- function(place, text) {
  if (cell_types(text) == "either") {
    place_abort(place, quoted(text), " may have a decimal mark or a thousands separator. Type it again as a number.")
  }
  place_abort(place, quoted(text), " is not a number. Type a number, or empty the cell.")
}

cell_number <- function(cell) {
  number <- first_known(cell$number, typed_numbers(cell$text))
  if (is.na(number)) {
    refuse_number(cell, cell$text)
  }
  number
}

cell_vector <- function(cell) {
  if (!is.na(cell$number)) {
    return(cell$number)
  }
  separated <- gsub(" to |, ", ";", cell$text, ignore.case = TRUE)
  items <- sub("^([-+]?)inf$", "\\1Inf", split_items(separated), ignore.case = TRUE)
  numbers <- typed_numbers(items)
  if (anyNA(numbers) || length(numbers) == 0) {
    place_abort(cell, quoted(cell$text), " is not a list of numbers. Put semicolons between them, as in 25; 30.")
  }
  numbers
}

# "40-69" would become a date in some spreadsheets.
ages_text <- function(ages) paste(exact_text(ages), collapse = " to ")

cell_ages <- function(cell) {
  band <- age_bands(cell$text)[1, ]
  if (anyNA(band)) cell_vector(cell) else band
}

flag_text <- function(flag) if (flag) "yes" else "no"

cell_flag <- function(cell) {
  flags <- c(yes = TRUE, true = TRUE, "1" = TRUE, no = FALSE, false = FALSE, "0" = FALSE)
  word <- as_word(cell$text)
  if (!word %in% names(flags)) {
    place_abort(cell, quoted(cell$text), " is neither yes nor no. Type one of them.")
  }
  flags[[word]]
}

table_rules <- c("net", "zero", "keep_prevalence", "steady")

cell_table <- function(cell, book) {
  word <- as_word(cell$text)
  if (word %in% table_rules) {
    return(word)
  }
  if (is_number_text(cell$text)) {
    return(cell_number(cell))
  }
  sheet <- book$sheets[[loose_name(cell$text)]]
  if (is.null(sheet) || sheet$name %in% book$fixed) {
    place_abort(
      cell, quoted(cell$text), " is neither a number nor the name of a sheet with a table. Correct it, or add the ",
      "sheet."
    )
  }
  sheet_data(sheet, book$names)
}
