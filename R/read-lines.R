# What each line of an office's sheet is: data, a header, or a title or note.

# `role` has "data", "header", "note" or "" for each line, `numeric` the columns that hold numbers, `age` each line's
# age label if ages have lines of their own, and `sex_heads` the data lines that name the sex of those below.
classify_lines <- function(grid, axis, sep) {
  lines <- if (is.null(axis$line)) lines_with_ages_down(grid, axis$column) else lines_with_ages_across(grid, axis$line)
  cells <- rowSums(grid$filled)
  over_numbers <- rowSums(grid$filled[, lines$numeric, drop = FALSE]) > 0
  role <- c("", "note")[1 + (cells > 0)]
  role[cells > 1 & over_numbers] <- "header"
  several <- which(role == "note" & cells > 1)
  role[several[names_both_sexes(grid, several)]] <- "header"
  role[lines$data] <- "data"
  lines$role <- without_stray_headers(role, grid, lines$numeric, sep)
  lines
}

names_both_sexes <- function(grid, lines) {
  sex <- known_sex(as.vector(grid$text[lines, ]))
  line <- rep_len(lines, length(sex))
  lines %in% line[sex %in% "male"] & lines %in% line[sex %in% "female"]
}

# The columns that hold more numbers than words in the lines `body`.
numeric_columns <- function(grid, body) {
  numbers <- colSums(grid$number[body, , drop = FALSE])
  words <- colSums(grid$worded[body, , drop = FALSE])
  which(numbers > words)
}

holds_numbers <- function(grid, columns) {
  numbers <- rowSums(grid$number[, columns, drop = FALSE])
  numbers > 0 & numbers >= rowSums(grid$worded[, columns, drop = FALSE])
}

# Which of `lines` have no numbers but years.
only_years <- function(grid, lines, columns) {
  pattern <- paste0("^", year_pattern)
  for (j in columns) {
    is_year <- grepl(pattern, grid$text[lines, j], perl = TRUE)
    lines <- lines[is_year | !grid$number[lines, j]]
  }
  lines
}

lines_with_ages_down <- function(grid, column) {
  labels <- grid$text[, column]
  kind <- by_distinct(labels, function(x) label_ages(x)$kind)
  band <- which(kind == "band")
  beside <- rowSums(grid$number) > grid$number[, column]
  body <- which(beside & seq_along(labels) >= band[1])
  # Some offices give each age a line of its own, above its numbers.
  alone <- rowSums(grid$filled) == 1 & grid$filled[, column]
  own_line <- mean(alone[band]) > 0.5 && any(!alone[body] & (body - 1) %in% band)
  if (!own_line) body <- body[kind[body] == "band"]
  numeric <- setdiff(numeric_columns(grid, body), column)
  data <- holds_numbers(grid, numeric)
  data[lines_without_values(grid, band[!data[band]], numeric, data)] <- TRUE
  unlabelled <- which(data & kind == "none")
  next_age <- labels[band[findInterval(unlabelled, band) + 1]]
  data[only_years(grid, unlabelled[next_age %in% labels[band[1]]], numeric)] <- FALSE
  totals <- which(data & kind == "total")
  sex_heads <- totals[is_sex_heading(labels[totals]) & !label_is(labels[totals], "total")]
  list(
    data = data,
    numeric = numeric,
    age = if (own_line) carry_down(labels, alone),
    sex_heads = sex_heads
  )
}

# Which of `lines`, with an age but no numbers, are data all the same. A cell may be missing or mistyped, but a
# numbered footnote is long or stands apart.
lines_without_values <- function(grid, lines, numeric, data) {
  count <- function(cells) rowSums(cells[lines, numeric, drop = FALSE])
  filled <- count(grid$filled)
  worded <- count(grid$worded)
  text <- grid$text[lines, numeric, drop = FALSE]
  short <- rowSums(nchar(text) > 20) == 0
  beside_data <- c(FALSE, data)[lines] | c(data, FALSE)[lines + 1]
  lines[filled > worded | (filled > 0 & short & beside_data)]
}

lines_with_ages_across <- function(grid, line) {
  ages <- which(label_ages(grid$text[line, ])$kind == "band")
  repeats <- rep(TRUE, nrow(grid$text))
  for (j in utils::head(ages, 3)) repeats <- repeats & grid$text[, j] == grid$text[line, j]
  below <- seq_along(repeats) > line
  data <- holds_numbers(grid, ages) & below & !repeats
  # A line of years repeats them, which the numbers of a population of about 2,000 a band would not.
  for (i in only_years(grid, which(data), ages)) {
    years <- unique(grid$text[i, ages])
    data[i] <- length(years) > max(length(ages) / 2, 3)
  }
  numeric <- union(ages, numeric_columns(grid, which(data)))
  list(data = data, numeric = sort(numeric), age_lines = which(repeats))
}

# A header stands together, just above its data. Lines further up are titles that happen to hold the separator, and so
# is a sentence that commas cut up, unless they name sexes or years.
without_stray_headers <- function(role, grid, numeric, sep) {
  header <- which(role == "header")
  data <- which(role == "data")
  block <- findInterval(header, data)
  lowest <- stats::ave(header, block, FUN = max)
  blanks <- cumsum(role == "")
  first <- grid$text[header, 1]
  sentence <- identical(sep, ",") & count_of(" ", first) >= 2 & first != grid$text[lowest, 1]
  sentence <- sentence & grid$filled[header, 2]
  apart <- blanks[lowest] > blanks[header] | (header < lowest & (sentence | identical(sep, " ")))
  for (line in header[apart]) {
    cells <- grid$text[line, numeric][grid$filled[line, numeric]]
    keys <- !is.na(known_sex(cells)) | grepl(paste0("^", year_pattern, "$"), cells, perl = TRUE)
    if (length(cells) < 2 || !all(keys)) role[line] <- "note"
  }
  replace(role, header[block == length(data)], "note")
}

# Each element takes the last value at or before it that is `given`.
carry_down <- function(x, given = !is.na(x)) {
  values <- c(x[NA_integer_], x[given])
  values[cumsum(given) + 1]
}

# Likewise for text, which is empty before the first.
run_on <- function(cells, given) {
  first_known(carry_down(cells, given), "")
}
