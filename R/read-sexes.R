# The sex of each number in an office's file.

# Adds .sex, and leaves out the cells whose sex is not stated.
add_sexes <- function(cells, request) {
  sex <- coded_sexes(cells, request) %||% labelled_sexes(cells, request)
  titled <- titled_sexes(cells)
  if (is.null(sex) && all(is.na(titled))) inform("No sex is named, so the rows are for both.")
  if (is.null(sex) && any(titled %in% c("male", "female"))) inform("The sex is taken from the titles.")
  cells$.sex <- first_known(sex %||% titled, "both")
  if ("not_stated" %in% sex) inform("Left out: other or unknown sex.")
  wanted <- request$sex
  if (is.null(wanted)) return(cells)
  if (!all(wanted %in% cells$.sex)) {
    where_abort(request$label, " has the sex ", quoted(unique(cells$.sex)), " only. Choose that in `where`.")
  }
  keep_cells(cells, cells$.sex %in% wanted)
}

sex_columns <- function(cells) {
  names <- own_labels(names(cells))
  names[label_has(names, "sex_name") & nchar(names) < 30]
}

coded_sexes <- function(cells, request) {
  if (is.null(request$sex_codes)) return(NULL)
  names <- c(sex_columns(cells), grep("^column_", names(cells), value = TRUE))
  coded <- Find(function(name) any(cells[[name]] %in% request$sex_codes), names) %||% names[1]
  if (is.na(coded)) abort(request$label, " has no column for sex. Leave out `sex_codes`.")
  decode_sex(cells[[coded]], request$sex_codes, request$label)
}

# From the label that most plainly holds sexes, or NULL.
labelled_sexes <- function(cells, request) {
  names <- setdiff(own_labels(names(cells)), c("section", "sheet"))
  names <- names[!label_has(names, c("place_name", "flag_name", "cause_name"))]
  named <- names %in% setdiff(sex_columns(cells), request$age_names)
  by_age <- cells$.kind == "band"
  scores <- vapply(seq_along(names), function(i) {
    labels <- cells[[names[i]]][by_age]
    sex_score(unique(labels), named[i])
  }, 0)
  if (max(scores, 0) == 0) {
    for (name in names[named]) refuse_sexes(unique(cells[[name]]), name, request$label)
    return(NULL)
  }
  best <- which.max(scores)
  labels <- cells[[names[best]]]
  sex <- label_sexes(labels)
  odd <- is.na(sex) & !labels %in% c("", NA)
  if (!named[best]) return(sex)
  # Beside men and women there may be a third category, but not at one age only: that is a slip of the pen.
  sexes <- table(factor(sex[by_age], c("male", "female")))
  if (min(sexes) == 0 || sum(odd & by_age) < min(sexes) / 2) {
    refuse_sexes(labels[odd & by_age], names[best], request$label)
  }
  replace(sex, odd, "not_stated")
}

# A label with both sexes goes before one with one. A single letter may be any code, unless its column's name says so.
sex_score <- function(labels, named) {
  labels <- labels[!labels %in% c("", NA)]
  if (!length(labels) %in% seq_len(most_age_labels)) return(0)
  sex <- label_sexes(labels)
  sexes <- sum(c("male", "female") %in% sex)
  share <- mean(!is.na(sex))
  if (named) return((share > 0) * (2 * sexes + 1))
  spelt <- any(nchar(labels[sex %in% c("male", "female")]) > 1)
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
  if (is.null(cells[["sheet"]])) return(cells$.title_sex)
  of_sheet <- by_distinct(cells[["sheet"]], function(x) mentioned_sex(label_words(x)))
  of_title <- replace(cells$.title_sex, cells$.title_sex %in% "both", NA)
  first_known(of_title, of_sheet, cells$.title_sex)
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
