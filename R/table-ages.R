# Ages and age bands as people write them. A band is its first and last age; an open band's last age is Inf.

oldest_input_age <- 130

# Tried in order on a label that age_text() has cleaned. `band` turns the label's numbers into a first and last age.
age_forms <- list(
  list(pattern = "^N$", band = function(n) c(n, n)),
  list(pattern = "^N ?(-|t|to|through|t/m|tot en met|a|bis|_|[.][.]) ?N$", band = function(n) n),
  list(pattern = "^N ?(tot|to under|to less than|to ?<|- ?<|bis unter) ?N$", band = function(n) n - 0:1),
  list(pattern = "^\\[N ?[,;-] ?N[)[]$", band = function(n) n - 0:1),
  list(pattern = "^\\[N ?[,;-] ?N\\]$", band = function(n) n),
  list(pattern = "^\\(N ?[,;-] ?N\\]$", band = function(n) n + 1:0),
  list(pattern = "^(<|under|less than|below|younger than|jonger dan|lt) ?N$", band = function(n) c(0, n - 1)),
  list(pattern = "^(<=|le) ?N$|^N (and|or) (under|younger|less)$", band = function(n) c(0, n)),
  list(
    pattern = "^N ?([+]|plus|(and|or|&) (over|older|above|more|up)|(of|en) (ouder|meer))$|^(>=|ge) ?N$",
    band = function(n) c(n, Inf)
  ),
  list(pattern = "^\\[N ?[,;] ?inf[])]$|^N ?- ?inf$", band = function(n) c(n, Inf)),
  list(pattern = "^(>|over|older than|gt) ?N$|^\\(N ?[,;] ?inf[])]$", band = function(n) c(n + 1, Inf)),
  list(pattern = "^(all|total|totaal|alle leeftijden|totaal leeftijd)$", band = function(n) c(0, Inf))
)

age_text <- function(labels) {
  text <- gsub("[\u2010-\u2015\u2212]", "-", tolower(enc2utf8(labels)), perl = TRUE)
  text <- gsub("\u2264", "<=", gsub("\u2265", ">=", text, fixed = TRUE), fixed = TRUE)
  swaps <- c(
    "^y_?(?=[0-9]|[lg][te])" = "",
    "(?<![a-z])(years? old|years? of age|years?|yrs?|y|jaar|anos|ans|jahre|aged|ages?|from)(?![a-z])" = " ",
    "[\\h\\v]+" = " ", "^[ _]+| $" = ""
  )
  for (i in seq_along(swaps)) text <- gsub(names(swaps)[i], swaps[[i]], text, perl = TRUE)
  text
}

# A matrix with the columns first and last age, which are NA where a label is not understood.
age_bands <- function(labels) {
  distinct <- unique(labels)
  text <- age_text(distinct)
  shape <- gsub("[0-9]+", "N", text)
  numbers <- lapply(regmatches(text, gregexpr("[0-9]+", text)), as.numeric)
  bands <- matrix(NA_real_, length(distinct), 2)
  for (form in age_forms) {
    for (i in which(is.na(bands[, 1]) & grepl(form$pattern, shape))) bands[i, ] <- form$band(numbers[[i]])
  }
  bands[match(labels, distinct), , drop = FALSE]
}

# Which of a wide table's column names are ages.
is_age_column <- function(names) age_bands(names)[, 1] %in% 0:oldest_input_age

# The columns `age` and `age_to` of a checked table, from labels or from a column for each end.
table_ages <- function(columns, label) {
  ends <- columns[["age_to"]]
  starts <- if (is.null(ends)) columns[["age"]] else columns[["age_from"]] %||% columns[["age"]]
  if (is.null(starts)) {
    if (is.null(ends) && is.null(columns[["age_from"]])) return(list())
    abort(label, " gives only one end of its age bands. Give both `age_from` and `age_to`, or bands such as \"0-4\".")
  }
  bands <- parse_ages(starts, label)
  if (!is.null(ends)) bands[, 2] <- parse_band_ends(ends, bands[, 1], label)
  bad <- which(bands[, 2] < bands[, 1])
  if (length(bad)) {
    abort(
      label, " has an age band from ", bands[bad[1], 1], " to ", bands[bad[1], 2], " in row ", bad[1], ". Correct it."
    )
  }
  # Sources close their last band with an age that nobody reaches, such as 120.
  open <- bands[, 2] >= 110 & bands[, 2] > bands[, 1] & bands[, 1] == max(bands[, 1])
  list(age = bands[, 1], age_to = replace(bands[, 2], open, Inf))
}

parse_ages <- function(x, label) {
  whole <- is.numeric(x) && isTRUE(all(x == round(x) & x >= 0))
  bands <- if (whole) matrix(as.numeric(x), length(x), 2) else age_bands(as.character(x))
  bad <- which(is.na(bands[, 1]) | bands[, 1] > oldest_input_age)
  if (length(bad) == 0) return(bands)
  text <- trim_space(as.character(x))
  dates <- bad[looks_like_date(text[bad])]
  if (length(dates)) {
    abort(
      label, " has the age ", quoted(unique(text[dates])), ": a spreadsheet has turned age bands such as 1-4, 5-9 and ",
      "10-14 into dates. Format the column as text and type them again, or write them as \"5 to 9\"."
    )
  }
  abort(
    label, " has the age ", quoted(text[bad[1]]), " in row ", bad[1], ". Give whole years from 0 to ", oldest_input_age,
    ", or bands such as \"0-4\", \"5 to 9\" and \"85+\"."
  )
}

# 05-Sep, Oct-14, 2024-05-09, 5/9/2024, or a spreadsheet's count of days.
looks_like_date <- function(text) {
  month <- "(jan|feb|m[a\u00e4]r|mrt|apr|ma[iy]|mei|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*[.]?"
  forms <- c(
    paste0("^[0-9]+[-/. ]+", month), paste0("^", month, "[-/. ]+[0-9]+"), "^[0-9]{1,4}([-/.][0-9]{1,4}){2}",
    "^[2-5][0-9]{4}$"
  )
  grepl(paste(forms, collapse = "|"), tolower(text))
}

# An empty end is open. Where every band ends at the age at which the next starts, the ends are exclusive.
parse_band_ends <- function(x, starts, label) {
  text <- tolower(trim_space(as.character(x)))
  open <- text %in% c(NA, "", "inf", "+") | grepl("^[0-9]{3}$", text) & text > as.character(oldest_input_age)
  ends <- rep(Inf, length(x))
  if (!all(open)) ends[!open] <- parse_ages(replace(text, open, "0"), label)[!open, 2]
  inner <- ends <= max(starts)
  if (any(inner) && all(ends > starts, ends[inner] %in% starts)) {
    inform(label, ": each age band ends where the next starts, so `age_to` is taken as the first age after the band.")
    ends <- ends - 1
  }
  ends
}
