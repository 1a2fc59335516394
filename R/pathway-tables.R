# The pathway tables, read with the parts of check_table(). That function itself would refuse what is usual here:
# rows that repeat, exact ages, and cells that only some rows fill.

# keys        the required columns of names
# values      the kinds of the columns that may have uncertainty columns; those in `required` must be filled
# other       optional columns, which are returned as given
# acts        see check_unused()
# covariates  whether further columns may be covariates. They go in the attribute `covariates`, as text.
# `sex` is NA where a row holds for both. With "age" in `by`, the raw age columns are in the attribute `ages`.
pathway_table <- function(data, name, keys, values = NULL, required = NULL, other = NULL, by = "sex", acts = FALSE,
                          covariates = FALSE) {
  label <- pathway_check_frame(data, name)
  kinds <- c(pathway_labels(c(keys, other)), values)
  needed <- names(kinds) %in% c(keys, required)
  optional <- kinds[!needed]
  # A covariate such as `race` must not be taken for a misspelt `rate`.
  if (covariates) optional <- pathway_present(optional, data, label)
  found <- find_columns(data, label, kinds[needed], optional, by)
  is_age <- "age" %in% by & names(found$columns) %in% c("age", "age_from", "age_to")
  table <- structure(
    list2DF(c(found$columns[!is_age], list(row = found$rows))),
    label = label,
    kinds = c(row = "whole", values[names(values) %in% names(found$columns)]),
    ages = found$columns[is_age]
  )
  if (covariates) attr(table, "covariates") <- pathway_possible_covariates(found)
  found$unused[names(attr(table, "covariates"))] <- NULL
  check_unused(found, label, acts)
  for (key in keys) table[[key]] <- pathway_names(table[[key]], key, label)
  sex <- pathway_sex(table[["sex"]], label)
  table$sex <- NULL
  for (column in value_columns(table)) table <- check_values(table, column, blank = !column %in% required)
  table$sex <- sex %||% NA_character_
  table
}

# Returns the table's label.
pathway_check_frame <- function(data, name) {
  label <- paste0("The table `", name, "`")
  where <- list(table = label, argument = name)
  if (!is.data.frame(data)) {
    abort(label, " must be a data frame, not ", described(data), ".", where = where)
  }
  if (nrow(data) == 0) {
    abort(label, " has no rows. Check how it was read or filtered.", where = where)
  }
  label
}

pathway_labels <- function(columns) stats::setNames(rep("label", length(columns)), columns)

pathway_present <- function(kinds, data, label) {
  given <- names(data)
  at <- vapply(names(kinds), locate_column, 0L, given, label, plain = plain_name(given))
  kinds[!is.na(at)]
}

# Gives columns, and their uncertainty columns, the names that `synonyms` has for them.
pathway_renamed <- function(data, name, synonyms) {
  label <- pathway_check_frame(data, name)
  given <- plain_name(names(data))
  stems <- sub("(lower|upper|se)$", "", given)
  other <- stems %in% names(synonyms)
  if (!any(other)) {
    return(data)
  }
  parts <- substring(given, nchar(stems) + 1)
  joints <- ifelse(parts == "", "", "_")
  renamed <- paste0(synonyms[stems], joints, parts)
  twice <- which(other & plain_name(renamed) %in% given)[1]
  if (!is.na(twice)) {
    abort(label, " has both `", renamed[twice], "` and ", quoted(names(data)[twice]), ". They mean the same.")
  }
  columns <- as.list(data)
  names(columns)[other] <- renamed[other]
  list2DF(columns)
}

pathway_names <- function(x, column, label) as.character(parse_key(x, column, "label", label))

pathway_text <- function(x) {
  text <- trim_space(as.character(x))
  replace(text, text %in% "", NA)
}

pathway_sex <- function(x, label) {
  if (is.null(x) || (is.character(x) && all(x %in% pathway_sexes))) {
    return(x)
  }
  if (!is.logical(x) || anyNA(x)) x <- pathway_text(x)
  if (anyNA(x)) x[is.na(x)] <- "both"
  sex <- parse_sex(x, label)
  replace(sex, sex == "both", NA)
}

pathway_refuse_rows <- function(table, bad, problem, advice, column = NULL) {
  rows <- which(bad)
  if (length(rows) == 0) {
    return(invisible())
  }
  place <- listed(table$row[rows], most = 5)
  table_abort(table, " ", problem, " in row ", place, ". ", advice, column = column, rows = rows)
}

# A column of numbers of at least 0, with `default` in its empty cells or in its absence.
pathway_numbers <- function(table, column, default = NA_real_) {
  x <- table[[column]]
  if (is.null(x)) {
    return(rep_len(default, nrow(table)))
  }
  # In a checked table, a column called `age` would be read as bands.
  name <- if (column == "age") "exact age" else column
  one <- list2DF(list(row = table$row))
  one[[name]] <- x
  one <- structure(one, label = attr(table, "label"), kinds = c(row = "whole"))
  x <- one[[name]] <- table_numbers(one, name, blank = TRUE)
  check_range(one, name, "nonnegative")
  ifelse(is.na(x), default, x)
}

# A column of words from `choices`, in any case; NA in its empty cells or in its absence.
pathway_words <- function(table, column, choices) {
  if (is.null(table[[column]])) {
    return(rep(NA_character_, nrow(table)))
  }
  words <- tolower(pathway_text(table[[column]]))
  bad <- !words %in% c(choices, NA)
  problem <- paste0("has the unknown `", column, "` ", quoted(unique(words[bad])))
  advice <- paste0("Use ", quoted(choices, "or"), ".")
  pathway_refuse_rows(table, bad, problem, advice, column)
  words
}

# The first and last age of each row. A plain number has no last age, and an empty cell has neither.
pathway_ages <- function(table) {
  columns <- attr(table, "ages")
  bands <- matrix(NA_real_, nrow(table), 2)
  if (length(columns) == 0) {
    return(bands)
  }
  text <- pathway_text(columns[[1]])
  number <- suppressWarnings(as.numeric(text))
  # Numbers outside the range of ages are left to table_ages(), which knows what they may have been.
  is_age <- !is.na(number) & number >= 0 & number <= oldest_input_age
  plain <- is_age & identical(names(columns), "age")
  bands[plain, 1] <- number[plain]
  labelled <- !is.na(text) & !plain
  if (!any(labelled)) {
    return(bands)
  }
  # The other rows borrow a label, so that a message gives the right row.
  columns <- lapply(columns, function(x) replace(x, !labelled, x[labelled][1]))
  ends <- table_ages(columns, attr(table, "label"))
  bands[labelled, ] <- do.call(cbind, ends)[labelled, ]
  bands
}

# Within each `series`, sex and category, the bands must follow each other. `series` also names them in a message.
pathway_check_bands <- function(table, bands, series) {
  series <- pathway_split_series(table, series, bands[, 1])
  for (sex in pathway_sexes) {
    rows <- which(!is.na(series) & table$sex %in% c(sex, NA))
    rows <- rows[order(series[rows], bands[rows, 1])]
    before <- rows[-length(rows)]
    after <- rows[-1]
    step <- bands[after, 1] - bands[before, 2]
    repeated <- bands[after, 1] == bands[before, 1]
    broken <- series[before] == series[after] & (repeated | !step %in% c(NA, 1))
    at <- which(broken)[1]
    if (is.na(at)) next
    fault <- if (isTRUE(step[at] > 1)) " leaves out the ages between" else " has duplicate or overlapping"
    table_abort(
      table, fault, " rows ", before[at], " and ", after[at], " (", series[after[at]], "). Give each age and sex ",
      "once; a band includes its last age.",
      rows = after[at]
    )
  }
  pathway_warn_last_band(table, bands, series)
}

pathway_warn_last_band <- function(table, bands, series) {
  last_start <- stats::ave(bands[, 1], series, FUN = max)
  closed <- which(!is.na(series) & !is.na(bands[, 2]) & bands[, 1] == last_start)
  for (row in closed[which.min(bands[closed, 2])]) {
    label <- paste0(attr(table, "label"), " (", series[row], ")")
    warn_of_early_end(label, bands[row, 2])
  }
}

pathway_check_states <- function(table, column, states, allowed = NULL) {
  bad <- !table[[column]] %in% c(states, allowed)
  if (!any(bad)) {
    return(invisible())
  }
  unknown <- unique(table[[column]][bad])
  problem <- paste0("has the unknown state ", quoted(unknown), " as `", column, "`")
  advice <- paste0("The model's states are ", quoted(states, most = 30), ".")
  pathway_refuse_rows(table, bad, problem, advice, column)
}

# Some rows of a table or of a list of columns, as a plain list.
pathway_rows <- function(table, rows) lapply(table, `[`, rows)

# Names each row's edge in a message, and tells edges apart.
pathway_edge_words <- function(table, lead = "from") {
  from <- encodeString(table$from, quote = "\"")
  to <- encodeString(table$to, quote = "\"")
  to[is.na(table$to)] <- "any state"
  paste(lead, from, "to", to, recycle0 = TRUE)
}
