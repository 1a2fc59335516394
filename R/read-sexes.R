# The sex of each number in an office's file.

# Adds .sex, and leaves out the cells whose sex is not stated.
add_sexes <- function(cells, request) {
  sex <- coded_sexes(cells, request) %||% labelled_sexes(cells, request) %||% titled_sexes(cells)
  cells$.sex <- first_known(sex, "both")
  if ("not_stated" %in% sex) inform("Left out: other or unknown sex.")
  wanted <- request$sex %||% cells$.sex
  if (!all(wanted %in% cells$.sex)) {
    present <- unique(cells$.sex)
    where_abort(request$label, " has the sex ", quoted(present), " only. Choose that in `where`.")
  }
  keep_cells(cells, cells$.sex %in% wanted)
}

sex_columns <- function(cells) {
  names <- labels_named(cells, "sex_name")
  names[nchar(names) < 30]
}

coded_sexes <- function(cells, request) {
  codes <- request$sex_codes
  if (is.null(codes)) return(NULL)
  unnamed <- grep("^column_", names(cells), value = TRUE)
  names <- c(sex_columns(cells), unnamed)
  if (length(names) == 0) {
    abort(request$label, " has no column for sex. Leave out `sex_codes`.")
  }
  has_codes <- vapply(cells[names], function(x) any(x %in% codes), NA)
  name <- names[which.max(has_codes)]
  decode_sex(cells[[name]], codes, request$label)
}

# From the label that most plainly holds sexes, or NULL.
labelled_sexes <- function(cells, request) {
  names <- telling_labels(cells)
  named <- setdiff(sex_columns(cells), request$age_names)
  by_age <- cells$.kind == "band"
  scores <- vapply(names, function(name) {
    labels <- unique(cells[[name]][by_age])
    sex_score(labels, name %in% named)
  }, 0)
  if (!any(scores > 0)) {
    for (name in intersect(named, names)) {
      refuse_sexes(cells[[name]], name, request$label)
    }
    return(NULL)
  }
  best <- names[which.max(scores)]
  sex <- label_sexes(cells[[best]])
  if (best %in% named) {
    return(with_other_sexes(sex, cells[[best]], by_age, best, request))
  }
  # Beside the sexes' columns there may be others, such as one for the towns. They are no total.
  other <- is.na(sex) & !cells[[best]] %in% c("", NA)
  if (any(other)) {
    labels <- unique(cells[[best]][other])
    inform("Left out: ", quoted(labels, most = 3), ", where no sex is named.")
  }
  replace(sex, other, "none")
}

# Beside men and women there may be a third category, but not at one age only: that is a slip of the pen.
with_other_sexes <- function(sex, labels, by_age, name, request) {
  odd <- is.na(sex) & !labels %in% c("", NA)
  men <- sum(by_age & sex %in% "male")
  women <- sum(by_age & sex %in% "female")
  others <- sum(by_age & odd)
  fewest <- min(men, women)
  if (fewest == 0 || others < fewest / 2) {
    refuse_sexes(labels[odd & by_age], name, request$label)
  }
  sex[odd] <- "not_stated"
  sex
}

# A label with both sexes goes before one with one. A single letter may be any code, unless its column's name says so.
sex_score <- function(labels, named) {
  labels <- labels[!labels %in% c("", NA)]
  count <- length(labels)
  if (count == 0 || count > most_age_labels) return(0)
  sex <- label_sexes(labels)
  single <- sex %in% c("male", "female")
  sexes <- length(unique(sex[single]))
  share <- mean(!is.na(sex))
  if (named) {
    return((share > 0) * (2 * sexes + 1))
  }
  spelt <- any(nchar(labels[single]) > 1)
  if (sexes == 2 && (spelt || share >= 0.5)) 3.5 + share else spelt * share
}

refuse_sexes <- function(labels, name, label) {
  labels <- setdiff(labels, c("", NA))
  labels <- labels[!label_has(labels, "not_stated")]
  if (length(labels) == 0) return(invisible())
  if (all(grepl("^[0-9]+$", labels))) refuse_sex_codes(labels, label)
  abort(
    label, " has ", quoted(labels), " in its column ", quoted(name), ". Say which sex that is with `sex_codes`, as in ",
    "c(male = \"...\", female = \"...\"), or add the words to the vocabulary: see ?hia_read.",
    where = list(argument = "sex_codes", column = name)
  )
}

# A title goes before the name of its sheet, unless it speaks of both sexes.
titled_sexes <- function(cells) {
  sex <- cells$.title_sex
  if (!is.null(cells[["sheet"]])) {
    words <- by_distinct(cells[["sheet"]], label_words)
    of_sheet <- by_distinct(words, mentioned_sex)
    of_title <- replace(sex, sex %in% "both", NA)
    sex <- first_known(of_title, of_sheet, sex)
  }
  single <- any(c("male", "female") %in% sex)
  inform(if (single) "The sex is taken from the titles." else "No single sex is named, so the rows are for both.")
  sex
}

check_sex_codes <- function(sex_codes) {
  meaning <- known_sex(names(sex_codes) %||% "")
  if (!is.atomic(sex_codes) || anyNA(meaning) || anyDuplicated(sex_codes)) {
    refuse_argument("sex_codes", "a named vector such as c(male = 1, female = 2)", sex_codes)
  }
  stats::setNames(sex_codes, meaning)
}

decode_sex <- function(codes, sex_codes, label) {
  sex <- names(sex_codes)[match(codes, sex_codes)]
  if (anyNA(sex)) {
    abort(
      label, " has the sex code ", listed(unique(codes[is.na(sex)])), ". Add it to `sex_codes`.",
      where = list(argument = "sex_codes")
    )
  }
  sex
}
