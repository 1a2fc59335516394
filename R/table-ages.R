# Ages and age bands as people write them. A band is its first and last age; an open band's last age is Inf.

oldest_input_age <- 130

# What age_text() writes for the vocabulary's words, so that one set of forms serves every language.
age_symbols <- c(
  age_filler = " ", age_and = "&", age_to = "-", age_to_under = "-<", age_under = "<", age_up_to = "<=",
  age_over = ">", age_at_least = ">=", age_from = "@", age_infant = "0"
)

# Tried in order on a label from age_text(), with N for each number. `band` turns those into a first and last age.
age_forms <- list(
  list(pattern = "^N$", band = function(n) c(n, n)),
  list(pattern = "^@?N(-|_|[.][.])N$", band = function(n) n),
  list(pattern = "^@?N-?<+N$", band = function(n) n - 0:1),
  list(pattern = "^\\[N[,;-]N[)[]$", band = function(n) n - 0:1),
  list(pattern = "^\\[N[,;-]N\\]$", band = function(n) n),
  list(pattern = "^\\(N[,;-]N\\]$", band = function(n) n + 1:0),
  list(pattern = "^<N$", band = function(n) c(0, n - 1)),
  list(pattern = "^<=N$|^N&<$", band = function(n) c(0, n)),
  list(pattern = "^@?N[-&]?([+>]|inf)$|^(>=|@)N$|^N-$|^\\[N[,;]inf[])]$", band = function(n) c(n, Inf)),
  list(pattern = "^>N$|^\\(N[,;]inf[])]$", band = function(n) c(n + 1, Inf))
)

# Symbols by pattern. Phrases come before their words: "tot en met" includes its end, and "tot" does not.
age_swaps <- function(terms) {
  terms <- terms[terms$meaning %in% names(age_symbols), ]
  terms$length <- lengths(strsplit(terms$term, " ", fixed = TRUE))
  terms <- terms[order(-terms$length), ]
  kind <- paste(terms$length, terms$meaning)
  phrases <- split(gsub(" ", "[^\\\\p{L}0-9]+", terms$term), factor(kind, unique(kind)))
  words <- paste0("(?<!\\p{L})(", vapply(phrases, paste, "", collapse = "|"), ")(?!\\p{L})")
  meaning <- terms$meaning[!duplicated(kind)]
  # The hyphen in "5-year-olds" is not that of a band.
  filler <- meaning == "age_filler"
  words[filler] <- paste0("-", words[filler], "(?! ?[0-9])|", words[filler])
  stats::setNames(age_symbols[meaning], words)
}

age_text <- function(labels) {
  # Written as names in the code, these patterns would be translated to the session's encoding.
  signs <- c("-", "<=", ">=", " ")
  names(signs) <- c("[\u2010-\u2015\u2212]", "\u2264", "\u2265", "[\\h\\v]+")
  text <- swap_all(fold_text(labels), signs)
  worded <- grepl("\\p{L}", text, perl = TRUE)
  if (any(worded)) text[worded] <- swap_all(text[worded], vocabulary()$age_swaps)
  swap_all(text, c("(?<![0-9])_|_(?![0-9])" = " ", " +" = " ", "(?<![0-9]) | (?![0-9])" = ""))
}

# A matrix with the columns first and last age, which are NA where a label is not understood.
age_bands <- function(labels) {
  distinct <- unique(labels)
  text <- age_text(distinct)
  shape <- gsub("[0-9]+", "N", text)
  bands <- matrix(NA_real_, length(distinct), 2)
  for (form in age_forms) {
    at <- which(is.na(bands[, 1]) & grepl(form$pattern, shape))
    numbers <- strsplit(sub("^[^0-9]+", "", text[at]), "[^0-9]+")
    bands[at, ] <- t(vapply(lapply(numbers, as.numeric), form$band, c(0, 0)))
  }
  worded <- which(!grepl("N", shape, fixed = TRUE))
  total <- worded[is_term(label_words(distinct[worded]), "total") | is_term(text[worded], "total")]
  bands[total, ] <- rep(c(0, Inf), each = length(total))
  bands[match(labels, distinct), , drop = FALSE]
}

# Which of a wide table's column names are ages.
is_age_column <- function(names) age_bands(names)[, 1] %in% 0:oldest_input_age

# The longest chain of bands from the youngest age, each starting where the one before ends, among those that reach
# furthest. `end` is the age at which the next band starts. Returns their places, in order of age.
finest_chain <- function(start, end) {
  chains <- vector("list", length(start))
  for (i in order(start, end)) {
    before <- chains[end == start[i] & lengths(chains) > 0]
    if (length(before)) chains[[i]] <- c(before[[which.max(lengths(before))]], i)
    if (start[i] == min(start)) chains[[i]] <- i
  }
  reach <- max(end[lengths(chains) > 0])
  chains[[which.max(lengths(chains) * (end == reach))]]
}

# The columns `age` and `age_to` of a checked table, from labels or from a column for each end.
table_ages <- function(columns, label) {
  ends <- columns[["age_to"]]
  starts <- if (is.null(ends)) columns[["age"]] else columns[["age_from"]] %||% columns[["age"]]
  if (is.null(starts)) {
    if (is.null(ends) && is.null(columns[["age_from"]])) return(list())
    age_abort(
      label, " gives only one end of its age bands. Give both `age_from` and `age_to`, or bands such as \"0-4\"."
    )
  }
  bands <- parse_ages(starts, label)
  from <- bands[, 1]
  to <- if (is.null(ends)) bands[, 2] else parse_band_ends(ends, from, label)
  bad <- which(to < from)[1]
  if (!is.na(bad)) {
    age_abort(label, " has an age band from ", from[bad], " to ", to[bad], " in row ", bad, ". Correct it.")
  }
  # Sources close their last band with an age that nobody reaches, such as 120.
  to[to >= 110 & to > from & from == max(from)] <- Inf
  list(age = from, age_to = to)
}

age_abort <- function(label, ...) abort(label, ..., where = list(table = label, column = "age"))

parse_ages <- function(x, label) {
  whole <- is.numeric(x) && isTRUE(all(x == round(x) & x >= 0))
  bands <- if (whole) matrix(as.numeric(x), length(x), 2) else age_bands(as.character(x))
  bad <- which(is.na(bands[, 1]) | bands[, 1] > oldest_input_age)
  if (length(bad) == 0) return(bands)
  text <- trim_space(as.character(x[bad]))
  refuse_dates(text, label)
  age_abort(
    label, " has the age ", quoted(text[1]), " in row ", bad[1], ". Give whole years from 0 to ", oldest_input_age,
    ", or bands such as \"0-4\", \"5 to 9\" and \"85+\"."
  )
}

refuse_dates <- function(ages, label) {
  dates <- unique(ages[looks_like_date(ages)])
  if (length(dates) == 0) return(invisible())
  age_abort(
    label, " has the age ", quoted(dates), ": a spreadsheet has turned age bands such as 1-4, 5-9 and ",
    "10-14 into dates. Format the column as text and type them again, or write them as \"5 to 9\"."
  )
}

# 05-Sep, Oct-14, 2024-05-09, 5/9/2024, or a spreadsheet's count of days.
looks_like_date <- function(text) {
  month <- "(jan|feb|mar|mrt|apr|ma[iy]|mei|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*[.]?"
  forms <- c(
    day_first = paste0("^[0-9]+[-/. ]+", month),
    month_first = paste0("^", month, "[-/. ]+[0-9]+"),
    in_numbers = "^[0-9]{1,4}([-/.][0-9]{1,4}){2}",
    in_days = "^[2-5][0-9]{4}$"
  )
  grepl(paste(forms, collapse = "|"), fold_text(text))
}

# An empty end is open. Where every band ends at the age at which the next starts, the ends are exclusive.
parse_band_ends <- function(x, starts, label) {
  text <- tolower(trim_space(as.character(x)))
  beyond_life <- grepl("^[0-9]{3}$", text) & text > as.character(oldest_input_age)
  open <- text %in% c(NA, "", "inf", "+") | beyond_life
  ends <- parse_ages(replace(text, open, "0"), label)[, 2]
  ends[open] <- Inf
  if (!ends_are_exclusive(starts, ends)) return(ends)
  inform(label, ": each age band ends where the next starts, so `age_to` is taken as the first age after the band.")
  ends - 1
}

ends_are_exclusive <- function(starts, ends) {
  inner <- ends <= max(starts)
  any(inner) && all(ends > starts, ends[inner] %in% starts)
}
