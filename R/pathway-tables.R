# The pathway tables, read with the parts of check_table(). That function itself would refuse what is usual here:
# rows that repeat, exact ages, and cells that only some rows fill.

# keys      the required columns of names
# values    the kinds of the columns that may have uncertainty columns; those in `required` must be filled
# other     optional columns, which are returned as given
# `sex` is NA where a row holds for both. With "age" in `by`, the raw age columns are in the attribute `ages`.
pathway_table <- function(data, name, keys, values = NULL, required = NULL, other = NULL, by = "sex") {
  label <- paste0("The table `", name, "`")
  if (!is.data.frame(data)) abort(label, " must be a data frame, not ", described(data), ".")
  if (nrow(data) == 0) abort(label, " has no rows. Check how it was read or filtered.")
  kinds <- c(stats::setNames(rep("label", length(c(keys, other))), c(keys, other)), values)
  needed <- names(kinds) %in% c(keys, required)
  found <- find_columns(data, label, kinds[needed], kinds[!needed], by)
  if (length(found$ignored) > 0) inform(label, ": not using the column ", quoted(found$ignored), ".")
  is_age <- "age" %in% by & names(found$columns) %in% c("age", "age_from", "age_to")
  table <- structure(
    list2DF(c(found$columns[!is_age], list(row = found$rows))),
    label = label, kinds = c(row = "whole", values[names(values) %in% names(found$columns)]),
    ages = found$columns[is_age]
  )
  for (key in keys) table[[key]] <- pathway_names(table[[key]], key, label)
  sex <- pathway_sex(table[["sex"]], label)
  table$sex <- NULL
  for (column in value_columns(table)) table <- check_values(table, column, blank = !column %in% required)
  table$sex <- sex %||% NA_character_
  table
}

# A million patients have few distinct names, so clean ones are passed as they are.
pathway_names <- function(x, column, label) {
  distinct <- if (is.character(x)) unique(x) else NA
  if (!anyNA(distinct) && identical(pathway_text(distinct), distinct)) return(x)
  as.character(parse_key(x, column, "label", label))
}

pathway_text <- function(x) {
  text <- trim_space(as.character(x))
  replace(text, text %in% "", NA)
}

pathway_sex <- function(x, label) {
  if (is.null(x) || (is.character(x) && !anyNA(data.table::chmatch(x, pathway_sexes)))) return(x)
  if (!is.logical(x) || anyNA(x)) x <- pathway_text(x)
  sex <- parse_sex(if (anyNA(x)) replace(x, is.na(x), "both") else x, label)
  replace(sex, sex == "both", NA)
}

pathway_refuse_rows <- function(table, bad, problem, advice) {
  rows <- which(bad)
  if (length(rows) > 0) table_abort(table, " ", problem, " in row ", listed(table$row[rows], most = 5), ". ", advice)
}

# A column of numbers of at least 0, with `default` in its empty cells or in its absence.
pathway_numbers <- function(table, column, default = NA_real_) {
  x <- table[[column]]
  if (is.null(x)) return(rep_len(default, nrow(table)))
  if (is.numeric(x) && !anyNA(x) && min(x) >= 0 && max(x) < Inf) return(as.numeric(x))
  one <- structure(
    list2DF(list(row = table$row, x)),
    names = c("row", sub("^age$", "exact age", column)), label = attr(table, "label"), kinds = c(row = "whole")
  )
  one[[2]] <- table_numbers(one, names(one)[2], blank = TRUE)
  check_range(one, names(one)[2], "nonnegative")
  ifelse(is.na(one[[2]]), default, one[[2]])
}

# A column of words from `choices`, in any case; NA in its empty cells or in its absence.
pathway_words <- function(table, column, choices) {
  words <- tolower(pathway_text(table[[column]] %||% rep(NA, nrow(table))))
  bad <- !words %in% c(choices, NA)
  problem <- paste0("has the unknown `", column, "` ", quoted(unique(words[bad])))
  pathway_refuse_rows(table, bad, problem, paste0("Use ", quoted(choices, "or"), "."))
  words
}

# The first and last age of each row. A plain number has no last age, and an empty cell has neither.
pathway_ages <- function(table) {
  columns <- attr(table, "ages")
  bands <- matrix(NA_real_, nrow(table), 2)
  if (length(columns) == 0) return(bands)
  given <- !is.na(pathway_text(columns[[1]]))
  number <- suppressWarnings(as.numeric(pathway_text(columns[[1]])))
  # Numbers outside the range of ages are left to table_ages(), which knows what they may have been.
  plain <- identical(names(columns), "age") & given & !is.na(number) & number >= 0 & number <= oldest_input_age
  bands[plain, 1] <- number[plain]
  labelled <- given & !plain
  if (any(labelled)) {
    columns <- lapply(columns, function(x) replace(x, !labelled, x[labelled][1]))
    bands[labelled, ] <- do.call(cbind, table_ages(columns, attr(table, "label")))[labelled, ]
  }
  bands
}

# Within each `series` and sex, the bands must follow each other. `series` also names them in a message.
pathway_check_bands <- function(table, bands, series) {
  for (sex in pathway_sexes) {
    rows <- which(!is.na(series) & table$sex %in% c(sex, NA))
    rows <- rows[order(series[rows], bands[rows, 1])]
    before <- rows[-length(rows)]
    after <- rows[-1]
    step <- bands[after, 1] - bands[before, 2]
    broken <- series[before] == series[after] & (bands[after, 1] == bands[before, 1] | !step %in% c(NA, 1))
    at <- which(broken)[1]
    if (is.na(at)) next
    table_abort(
      table, if (isTRUE(step[at] > 1)) " leaves out the ages between" else " has duplicate or overlapping",
      " rows ", before[at], " and ", after[at], " (", series[after[at]], "). Give each age and sex once; a band ",
      "includes its last age."
    )
  }
  ends <- which(!is.na(series) & !is.na(bands[, 2]) & bands[, 1] == stats::ave(bands[, 1], series, FUN = max))
  earliest <- ends[which.min(bands[ends, 2])]
  for (row in earliest) warn_of_early_end(paste0(attr(table, "label"), " (", series[row], ")"), bands[row, 2])
}

pathway_check_states <- function(table, column, states, allowed = NULL) {
  bad <- !table[[column]] %in% c(states, allowed)
  if (!any(bad)) return(invisible())
  problem <- paste0("has the unknown state ", quoted(unique(table[[column]][bad])), " as `", column, "`")
  pathway_refuse_rows(table, bad, problem, paste0("The model's states are ", quoted(states, most = 30), "."))
}
