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

plain_name <- function(x) {
  ascii <- iconv(enc2utf8(x), "UTF-8", "ASCII", sub = "")
  gsub("[^a-z0-9]", "", tolower(ascii))
}

# Papers head a column "RR (95% CI)"; read.csv() makes that "RR..95..CI.".
without_interval <- function(names) {
  sub("(?<=[a-z])[ .,_]*[(\\[]?95[ .%_]*(ci|ui|cri)[)\\].]?$", "", names, ignore.case = TRUE, perl = TRUE)
}

# The place of the column `name` among `given`, or NA. Its own name goes before a synonym.
locate_column <- function(name, given, label, synonyms = column_synonyms[[name]], plain = plain_name(given)) {
  own <- gsub("_", "", name, fixed = TRUE)
  at <- which(plain == own)
  if (length(at) == 0) {
    at <- which(plain %in% synonyms)
  }
  if (length(at) > 1) {
    label_abort(
      label, " has the columns ", quoted(given[at]), ", which all mean `", name, "`. Keep one.",
      column = name
    )
  }
  at[1]
}

# The wanted columns under their own names, and those left over: `unused`, whose names are `ignored`.
find_columns <- function(data, label, columns, optional, by, copy = TRUE) {
  kinds <- c(columns, optional)
  data <- as.list(data)
  given <- names(data)
  plain <- plain_name(without_interval(given))
  ages <- if ("age" %in% by) c("age", "age_from", "age_to")
  wanted <- c(ages, by[by == "sex"], names(kinds))
  at <- vapply(wanted, locate_column, 0L, given, label, plain = plain)
  possible <- names(kinds)[!is_key_kind(kinds)]
  values <- possible[!is.na(at[possible])]
  at <- c(at, locate_uncertainty(values, given, plain, label))
  absent <- names(which(is.na(at)))
  at <- at[!is.na(at)]
  left_over <- setdiff(seq_along(given), at)
  check_spelling(given[left_over], absent, label)
  # Where every column is optional, one value is still needed.
  needed <- if (length(columns) + length(values) == 0) possible else names(columns)
  check_present(intersect(needed, absent), given, label)
  check_plain_columns(data[at], kinds[names(at)], label)
  rows <- filled_rows(data[at])
  # Copies, so that a data.table changed in place later leaves them alone. Without `copy`, that is up to the caller.
  take <- function(x) if (copy || length(rows) < length(x)) x[rows] else x
  found <- lapply(data[at], take)
  names(found) <- names(at)
  list(
    columns = found,
    rows = rows,
    unused = lapply(data[left_over], take),
    ignored = given[left_over]
  )
}

check_present <- function(missing, given, label) {
  if (length(missing) == 0) {
    return(invisible())
  }
  choices <- paste0("`", missing, "`")
  wide <- sum(is_age_column(given)) > 2
  label_abort(
    label, " has no column ", listed(choices, "or"), ". Its columns are ", quoted(given), ". Add or rename one.",
    if (wide) " Stack a column for each age with hia_read(file, values_to = ...).",
    column = missing[1]
  )
}

# `columns` are under the user's names.
check_plain_columns <- function(columns, kinds, label) {
  given <- names(columns)
  in_percent <- grepl("%", without_interval(given), fixed = TRUE)
  percent <- given[in_percent & kinds %in% c("proportion", "rate")]
  if (length(percent) > 0) {
    label_abort(
      label, ": the column ", quoted(percent[1]), " is in percent by its name. Drop the % from the name, and ",
      "divide the values by 100 unless they are proportions already, as hia_read() makes of cells such as 12%.",
      column = percent[1]
    )
  }
  is_plain <- function(x) is.atomic(x) && NCOL(x) == 1
  nested <- given[!vapply(columns, is_plain, NA)]
  if (length(nested) > 0) {
    label_abort(
      label, ": the column ", quoted(nested), " must hold one plain value in each row.",
      column = nested[1]
    )
  }
}

# Spreadsheets leave empty rows behind. A column of numbers usually settles it at once.
filled_rows <- function(columns) {
  rows <- empty <- seq_along(columns[[1]])
  numeric <- vapply(columns, is.numeric, NA)
  for (x in columns[order(!numeric)]) {
    if (is.numeric(x) && !anyNA(x)) {
      return(rows)
    }
    cells <- x[empty]
    empty <- empty[is.na(cells) | cells %in% ""]
  }
  filled <- setdiff(rows, empty)
  if (length(filled) == 0) rows else filled
}

locate_uncertainty <- function(values, given, plain, label) {
  locate <- function(names) vapply(names, locate_column, 0L, given, label, plain = plain)
  parts <- c("lower", "upper", "se")
  bare <- locate(parts)
  has_bare <- !is.na(bare)
  if (length(values) > 1 && any(has_bare)) {
    part <- parts[has_bare][1]
    choices <- paste0("`", values, "_", part, "`")
    label_abort(
      label, " has the column ", quoted(given[bare[part]]), " beside several values. Say which it belongs to by ",
      "naming it ", listed(choices, "or"), ".",
      column = part
    )
  }
  full <- paste0(rep(values, each = 3), "_", parts, recycle0 = TRUE)
  named <- locate(full)
  if (length(values) == 1) ifelse(has_bare, bare, named) else named
}

# A misspelt optional column would otherwise leave its default in force.
check_spelling <- function(ignored, absent, label) {
  absent <- setdiff(absent[nchar(absent) > 3], c("age_from", "age_to"))
  if (length(ignored) == 0 || length(absent) == 0) {
    return(invisible())
  }
  distance <- utils::adist(plain_name(absent), plain_name(ignored))
  allowed <- ifelse(nchar(absent) > 6, 2, 1)
  close <- which(distance <= allowed & distance == min(distance), arr.ind = TRUE)
  if (nrow(close) > 0) {
    given <- ignored[close[1, 2]]
    label_abort(
      label, " has the column ", quoted(given), ". Did you mean `", absent[close[1, 1]], "`? ",
      "Rename it, or remove it if it is something else.",
      column = given
    )
  }
}
