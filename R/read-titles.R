# What the titles and notes of an office's sheet say about its numbers.

line_texts <- function(grid, lines, columns = TRUE) {
  vapply(lines, function(line) {
    cells <- grid$text[line, columns]
    paste(cells[cells != ""], collapse = " ")
  }, "")
}

# What the titles above them say about the `data` lines. A title holds until another says something of the same kind.
line_titles <- function(grid, lines, data) {
  above <- which(lines$role == "note" | lines$role == "header")
  above <- c(above[above < max(data)], lines$sex_heads)
  above <- sort(above)
  note <- lines$role[above] == "note"
  text <- line_texts(grid, above)
  text[!note] <- line_texts(grid, above[!note], -lines$numeric)
  is_age <- label_ages(text)$kind == "band" | text == (lines$age[above] %||% "")
  said <- title_meanings(text, note, is_age)
  at <- findInterval(data, above) + 1
  lapply(said, function(x) {
    c(x[NA_integer_], carry_down(x))[at]
  })
}

# `note` tells whole lines from the parts of headers that stand above the labels.
title_meanings <- function(text, note, is_age) {
  words <- label_words(text)
  own_sex <- known_sex(words)
  is_sex <- !is.na(own_sex)
  own_sex[nchar(words) < 3] <- NA
  sex <- first_known(own_sex, mentioned_sex(words))
  measure <- stated_measures(text)
  after_shares <- cumsum(measure %in% "share") > 0
  measure[after_shares & is_term(words, "value_name")] <- "size"
  # The year of a source or a copyright is not that of the numbers.
  aside <- has_term(words, "flag_name") | grepl("\u00a9", text, fixed = TRUE)
  undated <- is.na(label_years(text))
  list(
    section = replace(text, !note | is_age | is_sex, NA),
    .title_year = replace(text, undated | aside, NA),
    .title_sex = replace(sex, is_age, NA),
    .title_measure = replace(measure, !note, NA),
    .title_multiple = label_multiples(text),
    .title_base = label_bases(text)
  )
}

# What the notes below the data say: the `multiple` and `base` of its numbers, and whether a dash is zero.
read_footnotes <- function(grid, lines) {
  last <- max(which(lines$role == "data"))
  notes <- which(lines$role == "note")
  notes <- utils::head(notes[notes > last], 500)
  text <- line_texts(grid, notes)
  # Other notes speak of thousands too, as in "rounded to thousands".
  unit_lines <- grep("^(unit|eenheid|einheit|enhet|magnitude)", fold_text(text))
  on_units <- text[seq_along(text) %in% c(unit_lines, unit_lines + 1)]
  on_dashes <- grep("^[\"'(]?[-\u2013\u2014]", text, value = TRUE)
  multiples <- setdiff(label_multiples(on_units), NA)
  bases <- setdiff(label_bases(text), NA)
  list(
    multiple = multiples[1],
    base = if (length(bases) == 1) bases else NA_real_,
    dash_is_zero = any(label_has(on_dashes, "zero"))
  )
}
