# Rows by category. A further column of the hazards or of a treatment's tables is a covariate if the patients have it
# too, and its empty cells hold for everyone. Whether they have it is known only when the model is run.

# A category as text that can be compared between tables.
pathway_category <- function(x) {
  distinct <- unique(x)
  text <- if (is.numeric(x)) sprintf("%.15g", distinct) else pathway_text(distinct)
  text[is.na(distinct)] <- NA
  text[match(x, distinct)]
}

# The left-over columns that patients might have, as text; NULL if there are none.
pathway_possible_covariates <- function(found) {
  columns <- Filter(is.atomic, found$unused)
  columns <- Filter(says_something, columns)
  names <- names(columns)
  plain <- plain_name(as.character(names))
  used <- names(found$columns)
  roles <- mapply(column_role, columns, plain, MoreArgs = list(used = used))
  is_remark <- roles %in% "remark" & !names %in% c("x", "study")
  is_setting <- roles %in% c("unit", "age_sex", "setting") & plain != "cohort"
  is_reserved <- plain %in% c("year", "time", "state", "from", "to", "n", "caseweight")
  columns <- columns[!(is_remark | is_setting | is_reserved)]
  if (length(columns) == 0) {
    return(NULL)
  }
  lapply(columns, function(x) {
    text <- pathway_category(x)
    replace(text, text %in% c("all", "All"), NA)
  })
}

pathway_with_covariates <- function(table, columns) {
  columns <- unclass(table)[intersect(columns, names(table))]
  list2DF(c(columns, attr(table, "covariates")))
}

pathway_is_numbers <- function(text) {
  filled <- text[!is.na(text)]
  numbers <- suppressWarnings(as.numeric(filled))
  !anyNA(numbers)
}

# Adds to `series` the categories that tell apart its rows with one start. Text is tried before numbers, which may be
# counts that came along with the rates.
pathway_split_series <- function(table, series, starts) {
  covariates <- attr(table, "covariates")
  clashes <- function(series) {
    place <- paste(series, starts)[!is.na(series)]
    sex <- table$sex[!is.na(series)]
    men <- place[!sex %in% "female"]
    women <- place[!sex %in% "male"]
    sum(duplicated(men), duplicated(women))
  }
  numeric <- vapply(covariates, pathway_is_numbers, NA)
  for (name in names(covariates)[order(numeric)]) {
    category <- covariates[[name]]
    named <- !is.na(series) & !is.na(category)
    split <- series
    split[named] <- paste0(series, ", ", name, " ", category)[named]
    if (clashes(split) < clashes(series)) series <- split
  }
  series
}

# The patients' column for each of `names`, or NA. Case and punctuation may differ.
pathway_find_covariates <- function(names, given) {
  given <- as.character(given)
  names <- as.character(names)
  loose <- match(plain_name(names), plain_name(given), incomparables = "")
  ifelse(names %in% given, names, given[loose])
}

# Every table of a run that may go by category. `place` is the same for the rows that would act together.
pathway_category_tables <- function(model, scenarios) {
  hazards <- pathway_add_disease_free(model, scenarios)$hazards
  tables <- list(list(
    label = "The table `hazards`", acts = FALSE, columns = unclass(hazards)[pathway_hazard_covariates(hazards)],
    place = group_ids(hazards, pathway_hazard_keys)
  ))
  treatments <- unlist(lapply(unname(scenarios), pathway_treatments), recursive = FALSE)
  for (treatment in treatments) {
    for (table in treatment$inputs[c("uptake", "effects")]) {
      if (is.null(attr(table, "covariates"))) next
      tables[[length(tables) + 1]] <- list(
        label = paste(attr(table, "label"), "of", quoted(treatment$name)), acts = TRUE,
        columns = attr(table, "covariates"), place = group_ids(table, c("from", "to", "state", "sex", "age", "time"))
      )
    }
  }
  unique(tables)
}

# The patients' column for each covariate that the tables go by, named as in the tables.
pathway_matched_covariates <- function(tables, given) {
  by_table <- lapply(tables, function(table) names(table$columns))
  names <- unique(unlist(by_table))
  matched <- stats::setNames(pathway_find_covariates(names, given), names)
  matched[!is.na(matched)]
}

# Columns that name the parts of a mixture, whose rows are meant to add up.
pathway_part_columns <- c("component", "part", "phase", "piece", "term", "mixture", "cause")

pathway_without_parts <- function(columns) {
  names <- plain_name(as.character(names(columns)))
  columns[!names %in% pathway_part_columns]
}

# Whether a column has several values among the rows of one `place`.
pathway_tells_apart <- function(x, place) {
  pairs <- unique(data.frame(place, x))
  anyDuplicated(pairs$place) > 0
}

# Rows that differ by a column that cannot be a covariate of this table would be added up or averaged. Numbers with many
# values, such as a study's size, may merely have come along.
pathway_check_alike <- function(data, table, keys) {
  covariates <- attr(table, "covariates")
  taken <- c(names(table), names(covariates))
  passed_over <- c(plain_name(taken), column_roles$remark, "n")
  given <- plain_name(names(data))
  others <- as.list(data)[!given %in% passed_over]
  others <- pathway_without_parts(Filter(is.atomic, others))
  place <- group_ids(table, keys)
  for (name in names(others)) {
    x <- others[[name]][table$row]
    role <- column_role(x, plain_name(name), c("age", "sex"))
    if (role %in% c("remark", "unit", "effect", "value") || (role == "number" && !all(x %in% 0:2))) next
    if (!pathway_tells_apart(x, place)) next
    table_abort(
      table, " has rows that differ by ", quoted(name), ", which it cannot go by. Keep the rows of one value. For ",
      "categories of patients, fit each apart and give pathway_model() all their hazards; for calendar time, use the ",
      "clock \"model\".",
      column = name
    )
  }
}

# A column that the patients lack must not tell rows apart, or pick people out.
pathway_check_unmatched <- function(table, matched) {
  is_matched <- names(table$columns) %in% names(matched)
  lacking <- table$columns[!is_matched]
  if (!table$acts) lacking <- pathway_without_parts(lacking)
  if (length(lacking) == 0) {
    return(invisible())
  }
  check_spelling(names(lacking), if (table$acts) c("state", "time") else c("cure", "time_unit"), table$label)
  together <- table$columns[is_matched]
  together$.place <- table$place
  together <- list2DF(together)
  place <- group_ids(together, names(together))
  for (name in names(lacking)) {
    if (!pathway_tells_apart(lacking[[name]], place)) next
    abort(
      table$label, " has rows that differ by ", quoted(name), ", but `patients` has no such column. Add it to the ",
      "patients; or remove it from the table, if those rows are all meant for everyone.",
      where = list(table = table$label, column = name)
    )
  }
  unused <- lapply(lacking, utils::type.convert, as.is = TRUE)
  check_unused(list(unused = unused, columns = list()), table$label, table$acts)
}

# A column's distinct `values`, as they were given, and each row's place among them. NULL if there are more than
# `most`. The first rows usually hold them all, which saves a search through a million.
pathway_categories <- function(x, most = Inf) {
  if (is.factor(x) && !anyNA(x)) {
    values <- factor(levels(x), levels(x))
    categories <- list(codes = as.integer(x), values = values)
    return(if (length(values) <= most) categories)
  }
  find <- if (is.character(x)) data.table::chmatch else match
  first_rows <- utils::head(x, 1000)
  values <- unique(first_rows)
  if (length(values) > most) {
    return(NULL)
  }
  codes <- find(x, values)
  if (anyNA(codes)) {
    values <- unique(x)
    codes <- find(x, values)
  }
  if (length(values) <= most) list(codes = codes, values = values)
}

pathway_most_categories <- 1000

# Likewise for a covariate of the cohort, with the values as `text` too. Every patient must have one.
pathway_covariate_categories <- function(x, name) {
  categories <- pathway_categories(x, pathway_most_categories)
  if (is.null(categories)) {
    pathway_refuse_covariate(
      name, "has more than ", pathway_most_categories, " values of ", quoted(name), ", which is used as a category. ",
      "Cut it into classes, or give the model a coefficient for it."
    )
  }
  categories$text <- pathway_category(categories$values)
  if (anyNA(categories$text)) {
    pathway_refuse_missing(name, is.na(categories$text)[categories$codes])
  }
  categories
}

pathway_refuse_covariate <- function(name, ...) {
  abort("The table `patients` ", ..., where = list(table = "The table `patients`", column = name))
}

pathway_refuse_missing <- function(name, missing) {
  if (!any(missing)) {
    return(invisible())
  }
  rows <- listed(which(missing), most = 5)
  pathway_refuse_covariate(name, "has no usable ", quoted(name), " in row ", rows, ". Fill it in, or remove the row.")
}

# A value that the tables spell otherwise would fit only the rows for everyone.
pathway_check_spelt_alike <- function(values, named, name) {
  named <- unique(named[!is.na(named)])
  plain <- function(text) {
    text <- gsub("[[:space:]_]", "", tolower(text))
    text[text %in% c("true", "y", "1")] <- "yes"
    replace(text, text %in% c("false", "n", "0"), "no")
  }
  unknown <- setdiff(values, named)
  is_twin <- plain(unknown) %in% plain(named)
  if (!any(is_twin)) {
    return(invisible())
  }
  pathway_refuse_covariate(
    name, "has ", quoted(name), " ", quoted(unknown[is_twin]), ", where the model or a treatment has ",
    quoted(named, "or"), ". Spell each category in one way."
  )
}

# Whether each row of a table holds for a stratum: a list of `sex` and the category of each matched covariate.
pathway_fits_stratum <- function(table, stratum) {
  fits <- rep(TRUE, length(table$sex))
  for (name in intersect(names(stratum), names(table))) {
    fits <- fits & table[[name]] %in% c(stratum[[name]], NA)
  }
  fits
}

# As in: male patients with diabetes "yes"
pathway_stratum_words <- function(stratum) {
  patients <- paste(stratum$sex, "patients")
  if (length(stratum) == 1) {
    return(patients)
  }
  categories <- vapply(stratum[-1], quoted, "")
  words <- paste(names(categories), categories)
  paste(patients, "with", listed(words))
}
