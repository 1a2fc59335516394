# Selecting by `where`.

check_where <- function(where) {
  if (is.null(where)) return(list())
  if (is.atomic(where)) where <- as.list(where)
  check_names(where, "`where`", "columns, as in list(year = 2019)")
  for (name in names(where)) {
    wanted <- where[[name]]
    fits <- is.atomic(wanted) && length(wanted) > 0 && !anyNA(wanted)
    if (!fits) refuse_argument(paste0("where$", name), "one or more values", wanted)
  }
  where
}

where_abort <- function(...) abort(..., where = list(argument = "where"))

# The name among `names` that the user means, or NA. Some files have both STATE and State.
meant_name <- function(name, names) {
  if (name %in% names) return(name)
  plain <- without_spaces(label_words(c(name, names)))
  names[match(plain[1], plain[-1])]
}

# The distinct `labels` that are `wanted`.
matching_labels <- function(labels, wanted, name, label) {
  labels <- labels[!is.na(labels)]
  found <- lapply(wanted, find_label, labels = labels)
  absent <- wanted[lengths(found) == 0]
  if (length(absent) > 0) {
    choices <- quoted(labels, "or", most = 40)
    where_abort(label, " has no ", name, " ", quoted(absent[1]), ". In `where`, choose from ", choices, ".")
  }
  unlist(found, use.names = FALSE)
}

# The closest kind of match decides: the same text or number; either part of "02 Albacete"; a date in that year; a
# period that holds it.
find_label <- function(labels, value) {
  text <- as_label(value)
  if (text %in% labels) return(text)
  text <- fold_text(trim_space(text))
  folded <- fold_text(without_footnotes(labels))
  number <- number_or_na(text)
  coded <- grepl("^([0-9]+ |[^ ]+ ?:)", folded)
  code <- sub("[ :].*", "", folded)
  name <- sub("^[^ :]+[ :-]+", "", folded)
  years <- label_years(labels)
  period <- period_ends(years)
  matches <- list(
    folded == text | number_or_na(folded) == number,
    coded & (code == text | name == text),
    years == text,
    period$first <= number & number <= period$last
  )
  places <- lapply(matches, which)
  labels[Find(length, places)]
}

as_label <- function(x) {
  if (is.numeric(x)) sprintf("%.15g", x) else as.character(x)
}

number_or_na <- function(text) {
  suppressWarnings(as.numeric(text))
}

# For a table as hia_read() gives it without `what`.
select_rows <- function(table, where, label) {
  for (name in names(where)) {
    column <- column_meant(name, names(table), label, "where")
    labels <- as_label(table[[column]])
    wanted <- matching_labels(unique(labels), where[[name]], name, label)
    table <- table[labels %in% wanted, , drop = FALSE]
  }
  rownames(table) <- NULL
  table
}

refuse_label_name <- function(name, names, label, argument) {
  choices <- quoted(names, "or", most = 30)
  abort(
    label, " has no column ", quoted(name), ". In `", argument, "`, use ", choices, ".",
    where = list(argument = argument)
  )
}

column_meant <- function(name, names, label, argument) {
  column <- meant_name(name, names)
  if (is.na(column)) refuse_label_name(name, names, label, argument)
  column
}

# The distinct values of each label, over all blocks.
label_values <- function(blocks) {
  values <- list()
  for (block in blocks) {
    labels <- c(block$rows, block$columns)
    for (name in c(own_labels(labels), ".title_year")) {
      own <- distinct_index(labels[[name]])$values
      values[[name]] <- union(values[[name]], own[!is.na(own)])
    }
  }
  values
}

# Labels that the file gives no name.
is_unnamed_label <- function(names) grepl("^(heading(_[0-9]+)?|column_[0-9]+|section|sheet)$", names)

# The name of the label that gives the year, or NA. Its values must be dates, but a year of birth or of an update is
# not it. Titles come last.
year_label <- function(values) {
  values$section <- NULL
  names <- names(values)
  dated <- vapply(values, function(x) {
    mean(grepl(year_pattern, x[x != ""], perl = TRUE))
  }, 0)
  words <- label_words(names)
  last_resort <- names %in% c(".title_year", "sheet")
  named <- has_term(words, "year_name") & !last_resort
  coded <- has_term(words, "code_name") & !named
  other <- has_term(words, c("birth_name", "flag_name", "place_name"))
  varies <- lengths(values) > 1
  in_header <- varies & is_unnamed_label(names)
  rank <- 8 * named + 4 * in_header + 2 * varies + !last_resort
  fits <- which(dated >= 0.5 & !other & !coded)
  best <- fits[which.max(rank[fits])]
  names[best][1]
}

# The label that a name in `where` stands for.
where_label <- function(name, wanted, values, label) {
  names <- own_labels(values)
  dated <- !name %in% names && label_is(name, "year_name")
  found <- if (dated) year_label(values) else meant_name(name, names)
  if (is.na(found) && !dated) {
    # Any name will do for a label that has none.
    unnamed <- names[is_unnamed_label(names)]
    matches <- lapply(values[unnamed], find_label, wanted[1])
    found <- unnamed[lengths(matches) > 0][1]
  }
  if (is.na(found)) refuse_label_name(name, names, label, "where")
  found
}

# `values` is from label_values(). Returns the `blocks` cut down, and the values `chosen` for each label.
select_blocks <- function(blocks, values, where, label) {
  chosen <- list()
  for (name in names(where)) {
    found <- where_label(name, where[[name]], values, label)
    chosen[[found]] <- matching_labels(values[[found]], where[[name]], name, label)
    blocks <- Filter(length, lapply(blocks, cut_block, found, chosen[[found]]))
    values <- label_values(blocks)
  }
  list(blocks = blocks, chosen = chosen)
}

cut_block <- function(block, name, values) {
  side <- if (name %in% names(block$rows)) "rows" else "columns"
  keep <- which(block[[side]][[name]] %in% values)
  if (length(keep) == 0) return(NULL)
  block[[side]] <- lapply(block[[side]], `[`, keep)
  block
}

# `where = list(...)` as R code.
where_code <- function(where) {
  names <- names(where)
  odd <- make.names(names) != names
  names[odd] <- encodeString(names[odd], quote = "`")
  values <- vapply(where, values_code, "")
  arguments <- paste(names, "=", values, collapse = ", ")
  paste0("where = list(", arguments, ")")
}

values_code <- function(values) {
  code <- as_label(values)
  is_text <- !grepl("^(0|[1-9][0-9]{0,8})$", code)
  code[is_text] <- encodeString(code[is_text], quote = "\"")
  if (length(code) == 1) code else paste0("c(", toString(code), ")")
}
