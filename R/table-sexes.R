# Sexes as people write them.

# "male", "female" or "both", and NA for any other label.
known_sex <- function(text) {
  distinct <- unique(text)
  words <- label_words(distinct)
  sex <- rep(NA_character_, length(words))
  sex[is_term(words, c("both", "total"))] <- "both"
  sex[is_term(words, "male")] <- "male"
  sex[is_term(words, "female")] <- "female"
  # Beside H for hombres, M stands for mujeres.
  if ("h" %in% words && !"female" %in% sex) sex[words == "m"] <- "female"
  sex[match(text, distinct)]
}

parse_sex <- function(x, label) {
  if (is.character(x) && all(x %in% c("male", "female", "both"))) return(as.vector(x))
  # read.csv() takes a column that holds nothing but F for FALSE.
  all_false <- is.logical(x) && isFALSE(any(x))
  text <- if (all_false) rep("F", length(x)) else trim_space(as.character(x))
  sex <- known_sex(text)
  bad <- which(is.na(sex))
  if (length(bad) == 0) return(sex)
  if (grepl("^[0-9]+$", text[bad[1]])) refuse_sex_codes(text[bad], label)
  abort(
    label, " has `sex` ", quoted(text[bad[1]]), " in row ", bad[1], ". Write \"male\", \"female\" or \"both\".",
    where = list(table = label, column = "sex")
  )
}

refuse_sex_codes <- function(codes, label) {
  codes <- sort(unique(codes))
  both <- if (length(codes) == 3 && all(1:2 %in% codes)) paste0(", both = ", setdiff(codes, 1:2))
  abort(
    label, " has the numeric sex codes ", listed(codes), ", which are ambiguous. Say which is which, as in ",
    "factor(sex, c(1, 2), c(\"male\", \"female\")) or hia_read(file, sex_codes = c(male = 1, female = 2", both, ")).",
    where = list(table = label, column = "sex", argument = "sex_codes")
  )
}
