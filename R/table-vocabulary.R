# The words by which labels are understood. They are in inst/vocabulary.csv, and in the user's own file of the same
# form, if the option hiasim.vocabulary names one. `match` says whether a term must be the whole "label", a "word" in
# it, or may be any "part" of it.

vocabulary_cache <- new.env(parent = emptyenv())

# `labels` and `patterns`, each by meaning, and `age_swaps`.
vocabulary <- function() {
  own <- getOption("hiasim.vocabulary")
  version <- list(own, if (is.character(own)) file.info(own)[c("size", "mtime")])
  if (!identical(version, vocabulary_cache$version)) {
    terms <- read_terms(system.file("vocabulary.csv", package = "hiasim"))
    if (!is.null(own)) terms <- rbind(terms, read_own_terms(own, unique(terms$meaning)))
    vocabulary_cache$words <- compile_terms(terms)
    vocabulary_cache$version <- version
  }
  vocabulary_cache$words
}

# A row for each term.
read_terms <- function(file) {
  lines <- readLines(file, encoding = "UTF-8", warn = FALSE)
  rows <- utils::read.csv(text = sub("^\ufeff", "", lines), colClasses = "character", strip.white = TRUE)
  terms <- strsplit(rows$terms, ";", fixed = TRUE)
  row <- rep(seq_along(terms), lengths(terms))
  terms <- data.frame(meaning = rows$meaning[row], match = rows$match[row], term = label_words(unlist(terms)))
  terms[terms$term != "", ]
}

read_own_terms <- function(file, meanings) {
  refuse <- function(...) {
    abort(
      "The option hiasim.vocabulary must name a CSV file in UTF-8 with the columns meaning, match and terms. Its ",
      "meanings must be those of system.file(\"vocabulary.csv\", package = \"hiasim\"), and `match` must be label, ",
      "word or part."
    )
  }
  terms <- tryCatch(read_terms(file), error = refuse, warning = refuse)
  if (!all(terms$meaning %in% meanings, terms$match %in% c("label", "word", "part"))) refuse()
  terms
}

compile_terms <- function(terms) {
  before <- c(label = "^", word = "\\b", part = "")[terms$match]
  after <- c(label = "$", word = "\\b", part = "")[terms$match]
  patterns <- split(paste0(before, terms$term, after), terms$meaning)
  list(
    labels = split(without_spaces(terms$term), terms$meaning),
    patterns = lapply(patterns, function(x) paste0("(*UCP)", paste(x, collapse = "|"))),
    age_swaps = age_swaps(terms)
  )
}

# Latin letters from U+00C0 to U+017F, and each without its accent.
accented_letters <- intToUtf8(0xC0:0x17F)
bare_letters <- paste0(
  "aaaaaaaceeeeiiiidnoooooxouuuuytsaaaaaaaceeeeiiiidnooooo/ouuuuyty",
  "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiiiiijjkkkllllllllll",
  "nnnnnnnnnoooooooorrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs"
)

# In lower case and without accents.
fold_text <- function(text) {
  text <- enc2utf8(as.character(text))
  text[!validUTF8(text)] <- ""
  foreign <- grepl("[^ -~]", text, perl = TRUE)
  bare <- gsub("\\p{Mn}|[\ufffe\uffff]", "", text[foreign], perl = TRUE)
  text[foreign] <- chartr(accented_letters, bare_letters, bare)
  tolower(text)
}

# The words and numbers of a label, with a space between each two: "PopMale2019 (%)" is "pop male 2019 percent".
label_words <- function(text) {
  text <- enc2utf8(as.character(text))
  text[is.na(text) | !validUTF8(text)] <- ""
  text <- fold_text(gsub("(?<=[a-z]{2})(?=[A-Z][a-z]|ID)", " ", text, perl = TRUE))
  text <- gsub("\u2030", " per mille ", text, fixed = TRUE)
  swaps <- c(
    "(?<![0-9])%" = " percent ",
    "(?<=[0-9])[,.'\\h](?=000)" = "",
    "(?<=[0-9])(?=\\p{L})|(?<=\\p{L})(?=[0-9])|[^\\p{L}0-9]+" = " ",
    "^ +| +$|(?<= ) +" = ""
  )
  swap_all(text, swaps)
}

swap_all <- function(text, swaps) {
  for (i in seq_along(swaps)) text <- gsub(names(swaps)[i], swaps[[i]], text, perl = TRUE)
  text
}

without_spaces <- function(words) gsub(" ", "", words, fixed = TRUE)

# Whether `words`, from label_words(), hold a term with one of these meanings.
has_term <- function(words, meanings) {
  found <- logical(length(words))
  for (pattern in vocabulary()$patterns[meanings]) found <- found | grepl(pattern, words, perl = TRUE)
  found
}

# Whether they are such a term and nothing else.
is_term <- function(words, meanings) without_spaces(words) %in% unlist(vocabulary()$labels[meanings])
