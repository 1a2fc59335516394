# What the labels in an office's file say about a number: its age, sex, year, measure and unit.

# Applies `f` once to each distinct value.
by_distinct <- function(x, f, ...) {
  index <- distinct_index(x)
  f(index$values, ...)[index$at]
}

# The distinct `values`, and where each element is `at` among them. For a million strings chmatch() is several times
# faster than unique().
distinct_index <- function(x) {
  first <- if (is.character(x)) data.table::chmatch(x, x) else match(x, x)
  is_first <- first == seq_along(x)
  list(values = x[is_first], at = cumsum(is_first)[first])
}

# Element by element, the first that is not NA.
first_known <- function(...) data.table::fcoalesce(...)

label_has <- function(labels, meanings) by_distinct(labels, function(x) has_term(label_words(x), meanings))

label_is <- function(labels, meanings) by_distinct(labels, function(x) is_term(label_words(x), meanings))

without_footnotes <- function(labels) {
  marks <- "\\h*(\\[[a-z ]+[0-9]*\\]|(?<=.)\\([0-9a-z]\\)|(?<= )[0-9]\\)|[*\u00b9\u00b2\u00b3]+)$"
  sub(marks, "", labels, perl = TRUE)
}

year_pattern <- "(?<![0-9])(1[7-9]|2[01])[0-9]{2}(?![0-9])"

# "2019" or, for a period, "2017-2019". NA without a year.
label_years <- function(labels) {
  by_distinct(as.character(labels), function(x) {
    dated <- grepl(year_pattern, x, perl = TRUE)
    places <- gregexpr(year_pattern, x[dated], perl = TRUE)
    found <- regmatches(x[dated], places)
    first <- vapply(found, min, "")
    last <- vapply(found, max, "")
    x[dated] <- ifelse(first == last, first, paste0(first, "-", last))
    x[!dated] <- NA
    x
  })
}

# The `first` and `last` year of each of label_years().
period_ends <- function(years) {
  first <- substr(years, 1, 4)
  last <- sub(".*-", "", years)
  list(first = as.numeric(first), last = as.numeric(last))
}

# A data frame of `kind`, `from` and `to`. The kinds are "band", "total", "not_stated", "open" (the band above all
# others, whose first age is not given) and "none".
label_ages <- function(labels) {
  index <- distinct_index(labels)
  text <- without_footnotes(index$values)
  # Dots indent a label or lead on to its numbers, and SDMX may put a code before it.
  text <- gsub("^[.]+|[ .\u2026]*[.\u2026]$|^[A-Z][-A-Z0-9_]*: ?(?=.)", "", text, perl = TRUE)
  bands <- labelled_bands(text)
  kind <- age_kinds(text, bands)
  bands[kind != "band", ] <- NA
  at <- index$at
  data.frame(kind = kind[at], from = bands[at, 1], to = bands[at, 2])
}

labelled_bands <- function(text) {
  bands <- age_bands(text)
  numbered <- grepl("[0-9]", text)
  compound <- is.na(bands[, 1]) & numbered & grepl("[[:alpha:]]", text)
  bands[compound, ] <- age_bands(age_within(text[compound]))
  # A code or a row's number may come first, as in "F05-09 5-9 years" and "02. 5-9".
  code <- "^([A-Z]+[0-9][-+A-Z0-9_]*|[0-9]+[.)]) +"
  coded <- is.na(bands[, 1]) & grepl(code, text)
  bands[coded, ] <- age_bands(sub(code, "", text[coded]))
  bands
}

age_kinds <- function(text, bands) {
  words <- label_words(text)
  first_word <- sub(" .*", "", words)
  kind <- rep("none", length(text))
  kind[has_term(first_word, "total") | is_sex_heading(text)] <- "total"
  kind[has_term(words, "not_stated")] <- "not_stated"
  kind[is_term(words, "age_open")] <- "open"
  kind[which(bands[, 1] <= oldest_input_age & bands[, 2] >= bands[, 1])] <- "band"
  all_ages <- bands[, 1] %in% 0 & bands[, 2] %in% Inf
  kind[all_ages | text %in% "999"] <- "total"
  kind
}

# A sex among the ages heads the rows below it, and its own numbers are their total.
is_sex_heading <- function(text) {
  !is.na(known_sex(text)) & nchar(text) > 2
}

# What is left of "Population ages 00-04, female" or "m_0_4" without its sex, measure and year.
age_within <- function(labels) {
  meanings <- c("male", "female", "total", "size", "deaths")
  terms <- unlist(vocabulary()$labels[meanings])
  terms <- c(terms[nchar(terms) > 2], "m", "f")
  words <- paste0("(?<!\\p{L})(", paste(terms, collapse = "|"), ")(?!\\p{L})")
  text <- gsub("(?<=[a-z])(?=[A-Z])", " ", labels, perl = TRUE)
  text <- fold_text(text)
  for (pattern in c(words, year_pattern, "[,:]|\\( *\\)", "^[-_. ]+|[_. ]+$")) {
    text <- gsub(pattern, " ", text, perl = TRUE)
  }
  text
}

# The sex that a title or a longer label speaks of.
mentioned_sex <- function(words) {
  male <- has_term(words, "male")
  female <- has_term(words, "female")
  sex <- c(NA, "male", "female", "both")[1 + male + 2 * female]
  replace(sex, is.na(sex) & has_term(words, "both"), "both")
}

# For the labels of one column or header line. A lone m or f within a label counts only if both occur.
label_sexes <- function(labels) {
  by_distinct(labels, function(x) {
    words <- label_words(without_footnotes(x))
    uncoded <- sub("^[0-9] ", "", words)
    sex <- first_known(known_sex(uncoded), mentioned_sex(words))
    open <- is.na(sex)
    male <- open & grepl("\\bm\\b", words)
    female <- open & grepl("\\bf\\b", words)
    sex[open & has_term(words, "total")] <- "both"
    if (any(male) && any(female)) {
      sex[male & !female] <- "male"
      sex[female & !male] <- "female"
    }
    sex
  })
}

# Where labels name several measures, the first of these holds: a "death rate per 1,000 population" is a rate.
measure_order <- c("other", "share", "expectancy", "probability", "rate", "survivors", "deaths", "life_table", "size")

# A life table's columns by their letter. It has lx and Lx.
life_table_symbols <- c(
  m = "rate", M = "rate", q = "probability", Q = "probability", l = "survivors", e = "expectancy",
  D = "deaths", N = "size", L = "other", T = "other", d = "other", p = "other", a = "other", S = "other"
)

# The symbol in "qx", "n q x", "q(x)" or "nMx - death rate", as a measure.
label_symbols <- function(labels) {
  short <- nchar(labels) <= 9
  text <- replace(labels, short, without_spaces(labels[short]))
  pattern <- "^(?:.*?[^\\p{L}])??n?([mMqQleDNLTdpaS])[_(]?x(?![\\p{Ll}]|-\\p{L}).*$"
  letter <- captured(pattern, text)
  measure <- unname(life_table_symbols[letter])
  measure[!is.na(measure) & label_has(labels, "error")] <- "other"
  measure
}

# The first group of a pattern that spans the whole text, or NA.
captured <- function(pattern, text) {
  found <- sub(pattern, "\\1", text, perl = TRUE)
  found[!grepl(pattern, text, perl = TRUE)] <- NA
  found
}

label_measures <- function(labels) {
  words <- label_words(labels)
  measure <- rep(NA_character_, length(labels))
  for (meaning in rev(measure_order)) {
    measure[has_term(words, meaning)] <- meaning
  }
  measure[has_term(words, "error")] <- "other"
  measure
}

# By a life table's symbol, or else in words.
stated_measures <- function(labels) {
  symbols <- label_symbols(labels)
  first_known(symbols, label_measures(labels))
}

# The persons that 1 stands for in a count, or NA.
label_multiples <- function(labels) {
  words <- label_words(labels)
  in_brackets <- "\\((['\u2019]?(1[,. ]?)?000( persons)?|thousand)\\)|(^| )['\u2019]000"
  thousands <- has_term(words, "thousands") | grepl(in_brackets, labels, ignore.case = TRUE)
  multiple <- c(NA, 1e3)[1 + thousands]
  multiple[has_term(words, "millions")] <- 1e6
  multiple[!is.na(label_bases(labels))] <- NA
  multiple
}

# The persons that a rate is given per, or NA.
label_bases <- function(labels) {
  words <- label_words(labels)
  per <- paste(vocabulary()$labels$per, collapse = "|")
  pattern <- paste0("^.*\\b(?:", per, ") (10{2,6})\\b.*$")
  base <- as.numeric(captured(pattern, words))
  base[is.na(base) & has_term(words, "per_thousand")] <- 1e3
  base
}
