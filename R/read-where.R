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
  same <- without_spaces(label_words(names)) == without_spaces(label_words(name))
  names[same][1]
}

# The distinct `labels` that are `wanted`.
matching_labels <- function(labels, wanted, name, label) {
  labels <- labels[!is.na(labels)]
  unlist(lapply(wanted, function(value) {
    found <- find_label(labels, value)
    if (length(found) > 0) return(found)
    where_abort(
      label, " has no ", name, " ", quoted(value), ". In `where`, choose from ", quoted(labels, "or", most = 40), "."
    )
  }))
}

# The closest kind of match decides: the same text or number; either part of "02 Albacete"; a date in that year; a
# period that holds it.
find_label <- function(labels, value) {
  text <- if (is.numeric(value)) format(value, scientific = FALSE, digits = 15) else as.character(value)
  if (text %in% labels) return(text)
  text <- fold_text(trim_space(text))
  folded <- fold_text(without_footnotes(labels))
  number <- suppressWarnings(as.numeric(text))
  coded <- grepl("^([0-9]+ |[^ ]+ ?:)", folded)
  years <- label_years(labels)
  period <- period_ends(years)
  matches <- list(
    folded == text | suppressWarnings(as.numeric(folded)) == number,
    coded & (sub("[ :].*", "", folded) == text | sub("^[^ :]+[ :-]+", "", folded) == text),
    years == text,
    period$first <= number & number <= period$last
  )
  labels[Find(length, lapply(matches, which))]
}

# For a table as hia_read() gives it without `what`.
select_rows <- function(table, where, label) {
  for (name in names(where)) {
    column <- meant_name(name, names(table))
    if (is.na(column)) refuse_label_name(name, names(table), label)
    values <- table[[column]]
    labels <- if (is.numeric(values)) sprintf("%.15g", values) else values
    keep <- labels %in% matching_labels(unique(labels), where[[name]], name, label)
    table <- table[keep, , drop = FALSE]
  }
  rownames(table) <- NULL
  table
}

refuse_label_name <- function(name, names, label, argument = "where") {
  abort(
    label, " has no column ", quoted(name), ". In `", argument, "`, use ", quoted(names, "or", most = 30), ".",
    where = list(argument = argument)
  )
}

# The distinct values of each label, over all blocks.
label_values <- function(blocks) {
  labels <- unlist(lapply(blocks, block_labels), recursive = FALSE)
  from_file <- c(own_labels(names(labels)), ".title_year")
  labels <- labels[names(labels) %in% from_file]
  by_name <- split(lapply(labels, function(x) distinct_index(x)$values), in_order(names(labels)))
  lapply(by_name, function(x) {
    values <- unlist(x, use.names = FALSE)
    setdiff(values, NA)
  })
}

# Labels that the file gives no name.
is_unnamed_label <- function(names) grepl("^(heading(_[0-9]+)?|column_[0-9]+|section|sheet)$", names)

# The name of the label that gives the year, or NA. Its values must be dates, but a year of birth or of an update is
# not it. Titles come last.
year_label <- function(values) {
  names <- setdiff(names(values), "section")
  dated <- vapply(values[names], function(x) mean(grepl(year_pattern, x[x != ""], perl = TRUE)), 0)
  words <- label_words(names)
  named <- has_term(words, "year_name") & !startsWith(names, ".")
  other <- has_term(words, c("birth_name", "flag_name", "place_name")) | (has_term(words, "code_name") & !named)
  fits <- which(dated >= 0.5 & !other)
  varies <- lengths(values[names]) > 1
  rank <- 8 * named + 4 * (varies & is_unnamed_label(names)) + 2 * varies + !names %in% c(".title_year", "sheet")
  names[fits][which.max(rank[fits])][1]
}

# The label that a name in `where` stands for.
where_label <- function(name, wanted, values, label) {
  names <- own_labels(names(values))
  found <- meant_name(name, names)
  dated <- is_term(label_words(name), "year_name")
  if (dated && !name %in% names) found <- year_label(values)
  if (!is.na(found)) return(found)
  holds_value <- vapply(values, function(x) length(find_label(x, wanted[1])) > 0, NA)
  unnamed <- names(values)[holds_value & is_unnamed_label(names(values))]
  if (length(unnamed) > 0 && !dated) return(unnamed[1])
  refuse_label_name(name, names, label)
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
  names <- ifelse(make.names(names) == names, names, encodeString(names, quote = "`"))
  values <- vapply(where, function(value) {
    text <- as.character(value)
    code <- ifelse(grepl("^(0|[1-9][0-9]{0,8})$", text), text, encodeString(text, quote = "\""))
    if (length(code) == 1) code else paste0("c(", toString(code), ")")
  }, "")
  paste0("where = list(", toString(paste(names, "=", values)), ")")
}
