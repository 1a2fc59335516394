# Which of a user's columns is which.

# Other names for a column, as plain_name() writes them.
column_synonyms <- list(
  age = c(
    "agegroup", "agegrp", "ageband", "ageclass", "agecat", "agecategory", "agerange", "agename", "ages", "ageyears"
  ),
  age_from = c("agestart", "startage", "agemin", "minage", "agelower", "agelow", "fromage", "agebegin"),
  age_to = c("ageend", "endage", "agemax", "maxage", "ageupper", "agehigh", "toage"),
  sex = c("gender", "sexname", "sexes"),
  level = c("category", "class", "cat"),
  size = c("population", "pop", "populationsize", "popsize", "persons", "count", "n"),
  mortality = c("mx", "mortalityrate", "deathrate", "allcausemortality", "totalmortality"),
  prevalence = c("prev", "proportion", "share"),
  incidence = c("inc", "incidencerate"),
  remission = "remissionrate",
  excess_mortality = "excessmortalityrate",
  disability_weight = "dw",
  probability = "prob",
  sd = c("standarddeviation", "stdev", "stddev"),
  skewness = "skew",
  rr = c("relativerisk", "rrmean", "meanrr", "riskratio"),
  hazard_ratio = "hr",
  lower = c("lci", "lcl", "cilower", "lowerci", "cilow", "lower95", "conflow"),
  upper = c("uci", "ucl", "ciupper", "upperci", "cihigh", "upper95", "confhigh"),
  se = c("standarderror", "stderror", "stderr")
)

plain_name <- function(x) gsub("[^a-z0-9]", "", tolower(iconv(enc2utf8(x), "UTF-8", "ASCII", sub = "")))

# The place of the column `name` among `given`, or NA. Its own name goes before a synonym.
locate_column <- function(name, given, label, synonyms = column_synonyms[[name]], plain = plain_name(given)) {
  at <- which(plain == gsub("_", "", name, fixed = TRUE))
  if (length(at) == 0) at <- which(plain %in% synonyms)
  if (length(at) > 1) abort(label, " has the columns ", quoted(given[at]), ", which all mean `", name, "`. Keep one.")
  at[1]
}

# The wanted columns under their own names, and those left over: `unused`, whose names are `ignored`.
find_columns <- function(data, label, columns, optional, by) {
  kinds <- c(columns, optional)
  data <- as.list(data)
  given <- names(data)
  plain <- plain_name(given)
  wanted <- c(if ("age" %in% by) c("age", "age_from", "age_to"), intersect("sex", by), names(kinds))
  at <- vapply(wanted, locate_column, 0L, given, label, plain = plain)
  values <- intersect(names(kinds)[!is_key_kind(kinds)], wanted[!is.na(at)])
  at <- c(at, locate_uncertainty(values, given, plain, label))
  ignored <- given[setdiff(seq_along(given), at)]
  check_spelling(ignored, names(at)[is.na(at)], label)
  missing <- names(columns)[is.na(at[names(columns)])]
  if (length(c(columns, values)) == 0) missing <- names(kinds)[!is_key_kind(kinds)]
  if (length(missing)) {
    abort(
      label, " has no column ", listed(paste0("`", missing, "`"), "or"), ". Its columns are ", quoted(given),
      ". Add or rename one.",
      if (sum(is_age_column(given)) > 2) " Stack a column for each age with hia_read(file, values_to = ...)."
    )
  }
  at <- at[!is.na(at)]
  percent <- at[grepl("%", given[at], fixed = TRUE) & kinds[names(at)] %in% c("proportion", "rate")]
  if (length(percent)) {
    abort(
      label, ": the column ", quoted(given[percent[1]]), " is in percent by its name. Drop the % from the name, and ",
      "divide the values by 100 unless they are proportions already, as hia_read() makes of cells such as 12%."
    )
  }
  nested <- at[!vapply(data[at], function(x) is.atomic(x) && NCOL(x) == 1, TRUE)]
  if (length(nested)) abort(label, ": the column ", quoted(given[nested]), " must hold one plain value in each row.")
  rows <- filled_rows(data[at])
  # Always copies, so that a data.table changed in place later leaves them alone.
  columns <- lapply(at, function(i) data[[i]][rows])
  unused <- lapply(data[-at], `[`, rows)
  list(columns = columns, rows = rows, unused = unused, ignored = ignored)
}

# Spreadsheets leave empty rows behind. A column of numbers usually settles it at once.
filled_rows <- function(columns) {
  rows <- empty <- seq_along(columns[[1]])
  for (x in columns[order(!vapply(columns, is.numeric, NA))]) {
    if (is.numeric(x) && !anyNA(x)) return(rows)
    empty <- empty[is.na(x[empty]) | x[empty] %in% ""]
  }
  if (length(empty) %in% c(0, length(rows))) rows else rows[-empty]
}

locate_uncertainty <- function(values, given, plain, label) {
  parts <- c("lower", "upper", "se")
  bare <- vapply(parts, locate_column, 0L, given, label, plain = plain)
  if (length(values) > 1 && !all(is.na(bare))) {
    part <- parts[!is.na(bare)][1]
    abort(
      label, " has the column ", quoted(given[bare[part]]), " beside several values. Say which it belongs to by ",
      "naming it ", listed(paste0("`", values, "_", part, "`"), "or"), "."
    )
  }
  full <- paste0(rep(values, each = 3), "_", parts, recycle0 = TRUE)
  named <- vapply(full, locate_column, 0L, given, label, plain = plain)
  if (length(values) == 1) ifelse(is.na(bare), named, bare) else named
}

# A misspelt optional column would otherwise leave its default in force.
check_spelling <- function(ignored, absent, label) {
  absent <- absent[nchar(absent) > 3 & !absent %in% c("age_from", "age_to")]
  if (length(ignored) == 0 || length(absent) == 0) return(invisible())
  distance <- utils::adist(plain_name(absent), plain_name(ignored))
  close <- which(distance <= ifelse(nchar(absent) > 6, 2, 1) & distance == min(distance), arr.ind = TRUE)
  if (nrow(close) == 0) return(invisible())
  abort(
    label, " has the column ", quoted(ignored[close[1, 2]]), ". Did you mean `", absent[close[1, 1]], "`? ",
    "Rename it, or remove it if it is something else."
  )
}

sex_labels <- list(
  male = c("m", "male", "males", "man", "men", "boy", "boys", "mannen", "hommes", "masculino"),
  female = c(
    "f", "female", "females", "woman", "women", "girl", "girls", "v", "vrouw", "vrouwen", "femmes", "feminino"
  ),
  both = c(
    "both", "bothsexes", "b", "t", "total", "all", "allsexes", "persons", "allpersons", "people", "totaal",
    "totaalmannenenvrouwen", "mannenenvrouwen"
  )
)

known_sex <- function(text) {
  distinct <- unique(text)
  rep(names(sex_labels), lengths(sex_labels))[match(plain_name(distinct), unlist(sex_labels))][match(text, distinct)]
}

parse_sex <- function(x, label) {
  # read.csv() takes a column that holds nothing but F for FALSE.
  text <- if (is.logical(x) && isFALSE(any(x))) rep("F", length(x)) else trim_space(as.character(x))
  sex <- known_sex(text)
  bad <- which(is.na(sex))
  if (length(bad) == 0) return(sex)
  if (grepl("^[0-9]+$", text[bad[1]])) {
    abort(
      label, " has the numeric sex codes ", listed(sort(unique(text[bad]))), ", which are ambiguous. Say which is ",
      "which, as in factor(sex, c(1, 2), c(\"male\", \"female\")) or ",
      "hia_read(file, sex_codes = c(male = 1, female = 2))."
    )
  }
  abort(label, " has `sex` ", quoted(text[bad[1]]), " in row ", bad[1], ". Write \"male\", \"female\" or \"both\".")
}
