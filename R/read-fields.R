# From lines of text to their fields.

has_odd_quotes <- function(lines) {
  count_of("\"", lines) %% 2 == 1
}

# A quoted field may hold line breaks. Its lines are joined into the first, and the others left empty, so that the
# line numbers stay true.
join_quoted_lines <- function(lines) {
  odd <- which(has_odd_quotes(lines))
  opens <- grepl("(^|[,;\t|])\"([^\"]|\"\")*$", lines[odd], perl = TRUE)
  for (i in seq_along(odd)[-1]) {
    span <- odd[i - 1]:odd[i]
    if (!opens[i - 1] || length(span) > 20) next
    joined <- paste(lines[span], collapse = " ")
    lines[span] <- ""
    lines[span[1]] <- joined
    opens[i] <- FALSE
  }
  lines
}

count_fields <- function(lines, sep) {
  bare <- gsub("\"[^\"]*\"", "x", lines, perl = TRUE)
  if (sep == " ") {
    bare <- gsub("[ \t]+", " ", trimws(bare))
  }
  count_of(sep, bare) + 1
}

count_of <- function(mark, lines) {
  without <- gsub(mark, "", lines, fixed = TRUE, useBytes = TRUE)
  nchar(lines, "bytes") - nchar(without, "bytes")
}

separators <- c(tab = "\t", semicolon = ";", bar = "|", comma = ",", space = " ")

# The separator that gives most lines the same number of fields. Commas and spaces also occur within fields, so they
# come last.
guess_separator <- function(lines) {
  lines <- grep("[^ ]", lines, value = TRUE)
  lines <- utils::head(lines, 500)
  regular <- lapply(separators, regular_lines, lines)
  score <- lengths(regular)
  enough <- max(
    0.6 * max(score[-5], 1),
    0.3 * score[["space"]],
    min(2, max(score))
  )
  best <- c(names(score)[score >= enough], "none")[1]
  if (best == "comma" && commas_are_decimal(lines, regular)) {
    best <- "space"
  }
  if (best == "none") "," else separators[[best]]
}

# The lines that `sep` splits into the most usual number of fields.
regular_lines <- function(sep, lines) {
  counts <- count_fields(lines, sep)
  split <- counts > 1
  usual <- which.max(tabulate(counts[split]))
  which(split & counts == usual)
}

# Decimal commas in columns that spaces divide: the header, just above them, has none.
commas_are_decimal <- function(lines, regular) {
  first <- regular$comma[1]
  between_digits <- grepl("[0-9],[0-9]", lines[first]) && !grepl("[[:alpha:]],", lines[first])
  between_digits && all(c(first - 1, regular$comma) %in% regular$space)
}

# A list of character vectors, one for each column, with an element for each line.
split_lines <- function(lines, sep, label) {
  if (sep == " ") {
    lines <- trimws(chartr("\t", " ", lines))
  }
  used <- grep("[^ ]", lines, perl = TRUE)
  if (length(used) == 0) refuse_empty(label)
  # fread() takes the number of columns from the first lines, so it gets a header that is as wide as any line.
  width <- max(count_fields(lines[used], sep), 2)
  header <- paste0("V", 1:width, collapse = sep)
  # Its argument `text` would translate the lines to the session's encoding.
  copy <- tempfile()
  on.exit(unlink(copy))
  writeLines(c(header, lines[used]), copy, useBytes = TRUE)
  cells <- fread_text(copy, sep, header = TRUE)
  if (NROW(cells) != length(used)) refuse_quotes(lines, label)
  lapply(unname(cells), function(x) {
    column <- character(length(lines))
    column[used] <- undouble_quotes(x)
    column
  })
}

refuse_quotes <- function(lines, label) {
  line <- match(TRUE, has_odd_quotes(lines))
  place <- if (!is.na(line)) paste(" in line", line)
  abort(label, " has a quotation mark out of place", place, ". Correct it, or save the file again as CSV.")
}

# A line whose quotes do not pair up becomes one cell. In a download it is a title or a note.
enclose_stray_quotes <- function(lines, sep) {
  mark <- if (sep == " ") " \t" else paste0("\\x{", charToRaw(sep), "}")
  field <- paste0("(?: *\"(?:[^\"]++|\"\")*+\" *?|[^\"", mark, "]*+)")
  regular <- paste0("^", field, "(?:[", mark, "]", field, ")*+$")
  opening <- paste0("(^|[", mark, "]) *\"")
  at <- grep("\"", lines, fixed = TRUE)
  stray <- at[!grepl(regular, lines[at], perl = TRUE)]
  # A quote within a field that is not quoted, as in 5" tall, hides no separator.
  opened <- stray[grepl(opening, lines[stray], perl = TRUE)]
  lines[stray] <- gsub("\"", "", lines[stray], fixed = TRUE)
  lines[opened] <- paste0("\"", lines[opened], "\"")
  lines
}
