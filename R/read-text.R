# From the bytes of a delimited text file to its cells.

check_file <- function(file) {
  check_string(file)
  if (dir.exists(file) || file.access(file, 4) != 0) {
    abort("Cannot read the file ", quoted(file), ". Check its name, and the working directory, ", quoted(getwd()), ".")
  }
  path.expand(file)
}

check_files <- function(file) {
  if (!is.character(file) || length(file) == 0) refuse_argument("file", "the paths of one or more files", file)
  vapply(file, check_file, "", USE.NAMES = FALSE)
}

file_label <- function(file) paste("The file", quoted(basename(file)))

refuse_empty <- function(label) abort(label, " is empty. Save or download it again.")

# UTF-8 text, or NA. `legacy` gives the encoding, from the undecoded text, when the bytes are not Unicode.
decode_text <- function(bytes, legacy) {
  convert <- function(from) tryCatch(iconv(list(bytes), from, "UTF-8"), error = function(e) NA_character_)
  start <- paste(bytes[1:2], collapse = "")
  text <- if (start == "fffe" || grepl("^..00", start)) {
    convert("UTF-16LE")
  } else if (start == "feff" || startsWith(start, "00")) {
    convert("UTF-16BE")
  } else {
    tryCatch(rawToChar(bytes), error = function(e) NA_character_)
  }
  if (!validUTF8(text)) text <- convert(legacy(text))
  Encoding(text) <- "UTF-8"
  if (isTRUE(startsWith(text, "\ufeff"))) substr(text, 2, nchar(text)) else text
}

check_file_memory <- function(file, bytes = file.size(file)) {
  task <- paste("Reading", quoted(basename(file)))
  check_memory(20 * bytes, task, "Save only the rows that you need")
}

read_lines <- function(file, encoding = NULL) {
  size <- file.size(file)
  if (size == 0) refuse_empty(file_label(file))
  check_file_memory(file)
  text <- decode_text(readBin(file, "raw", size), function(text) encoding %||% assume_encoding(text, file))
  if (is.na(text)) {
    abort(file_label(file), " is not text in a known encoding. Unpack it, set `encoding`, or save it as CSV in UTF-8.")
  }
  if (grepl("^\\s*<(!doctype|html|[?]xml)", substr(text, 1, 200), ignore.case = TRUE)) {
    abort(file_label(file), " is a web page or XML, not a table. Download the data again as CSV.")
  }
  text <- gsub("\r\n?|\032$", "\n", text, perl = TRUE, useBytes = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  Encoding(lines) <- "UTF-8"
  lines
}

assume_encoding <- function(text, file) {
  line <- match(FALSE, validUTF8(strsplit(text, "\r\n|[\r\n]", useBytes = TRUE)[[1]]))
  inform(
    file_label(file), " is not UTF-8 in line ", line, ", and is read as Windows-1252. Set `encoding` if it is not."
  )
  "CP1252"
}

# A quoted field may hold line breaks. Its lines are joined into the first, and the others left empty, so that the
# line numbers stay true.
join_quoted_lines <- function(lines) {
  odd <- which(count_of("\"", lines) %% 2 == 1)
  opens <- grepl("(^|[,;\t|])\"([^\"]|\"\")*$", lines[odd], perl = TRUE)
  for (i in seq_along(odd)[-1]) {
    span <- odd[i - 1]:odd[i]
    if (!opens[i - 1] || length(span) > 20) next
    lines[span] <- c(paste(lines[span], collapse = " "), character(length(span) - 1))
    opens[i] <- FALSE
  }
  lines
}

count_fields <- function(lines, sep) {
  bare <- gsub("\"[^\"]*\"", "x", lines, perl = TRUE)
  if (sep == " ") return(count_of(" ", gsub("[ \t]+", " ", trimws(bare))) + 1)
  count_of(sep, bare) + 1
}

count_of <- function(mark, lines) {
  nchar(lines, "bytes") - nchar(gsub(mark, "", lines, fixed = TRUE, useBytes = TRUE), "bytes")
}

# The separator that gives most lines the same number of fields. Commas and spaces also occur within fields, so they
# come last.
guess_separator <- function(lines) {
  lines <- utils::head(lines[grepl("[^ ]", lines)], 500)
  regular <- lapply(c(tab = "\t", semicolon = ";", bar = "|", comma = ",", space = " "), function(sep) {
    counts <- count_fields(lines, sep)
    which(counts > 1 & counts == which.max(tabulate(counts[counts > 1], max(counts, 1))))
  })
  score <- lengths(regular)
  best <- which(score >= 0.6 * max(score[-5], 1) & score >= 0.3 * score[5] & score >= min(2, max(score)))[1]
  if (identical(names(best), "comma") && commas_are_decimal(lines, regular)) return(" ")
  c("\t", ";", "|", ",", " ")[if (is.na(best)) 4 else best]
}

# Decimal commas in columns that spaces divide: the header, just above them, has none.
commas_are_decimal <- function(lines, regular) {
  first <- regular$comma[1]
  between_digits <- grepl("[0-9],[0-9]", lines[first]) && !grepl("[[:alpha:]],", lines[first])
  between_digits && all(c(first - 1, regular$comma) %in% regular$space)
}

# A list of character vectors, one for each column, with an element for each line.
split_lines <- function(lines, sep, label) {
  if (sep == " ") lines <- trimws(chartr("\t", " ", lines))
  used <- which(grepl("[^ ]", lines, perl = TRUE))
  if (length(used) == 0) refuse_empty(label)
  # fread() takes the number of columns from the first lines, so it gets a header that is as wide as any line.
  header <- paste0("V", seq_len(max(count_fields(lines[used], sep), 2)), collapse = sep)
  # Its argument `text` would translate the lines to the session's encoding.
  copy <- tempfile()
  on.exit(unlink(copy))
  writeLines(c(header, lines[used]), copy, useBytes = TRUE)
  cells <- fread_text(copy, sep, header = TRUE)
  if (NROW(cells) != length(used)) {
    odd <- which(count_of("\"", lines) %% 2 == 1)
    place <- if (length(odd)) paste(" in line", odd[1])
    abort(label, " has a quotation mark out of place", place, ". Correct it, or save the file again as CSV.")
  }
  empty <- character(length(lines))
  lapply(unname(cells), function(x) replace(empty, used, undouble_quotes(x)))
}

# A line whose quotes do not pair up becomes one cell. In a download it is a title or a note.
enclose_stray_quotes <- function(lines, sep) {
  at <- which(grepl("\"", lines, fixed = TRUE))
  mark <- if (sep == " ") " \t" else paste0("\\x{", as.character(charToRaw(sep)), "}")
  field <- paste0("(?: *\"(?:[^\"]++|\"\")*+\" *?|[^\"", mark, "]*+)")
  regular <- grepl(paste0("^", field, "(?:[", mark, "]", field, ")*+$"), lines[at], perl = TRUE)
  stray <- at[!regular]
  bare <- gsub("\"", "", lines[stray], fixed = TRUE)
  # A quote within a field that is not quoted, as in 5" tall, hides no separator.
  within <- !grepl(paste0("(^|[", mark, "]) *\""), lines[stray], perl = TRUE)
  lines[stray] <- ifelse(within, bare, paste0("\"", bare, "\""))
  lines
}

# A sheet: `cells`, a list of character vectors, and `sep`. A `lenient` reading passes over stray quotes.
text_sheet <- function(file, sep, encoding, lenient = FALSE) {
  label <- file_label(file)
  sheet <- if (file.size(file) > large_file_bytes) regular_sheet(file, sep)
  sheet <- sheet %||% any_sheet(file, sep, encoding, lenient)
  # Eurostat's tab-separated files pack their dimensions into the first column: "unit,sex,age,geo\TIME_PERIOD".
  first <- sheet$cells[[1]]
  if (sheet$sep == "\t" && grepl(",.*\\\\", first[1])) {
    first[1] <- sub("\\\\.*", "", first[1])
    sheet$cells <- c(split_lines(first, ",", label), sheet$cells[-1])
  }
  sheet
}

any_sheet <- function(file, sep, encoding, lenient) {
  lines <- join_quoted_lines(read_lines(file, encoding))
  if (grepl("^\"?sep=[ -~\t]\"?$", lines[1])) {
    sep <- sep %||% sub("^\"?sep=(.).*", "\\1", lines[1])
    lines[1] <- ""
  }
  comment <- startsWith(lines, "# ")
  comments <- gsub("\"", "", lines[comment], fixed = TRUE)
  lines[comment] <- ""
  sep <- sep %||% guess_separator(lines)
  if (lenient) {
    lines <- enclose_stray_quotes(lines, sep)
    lines[comment] <- paste0("\"", comments, "\"")
  }
  list(cells = split_lines(lines, sep, file_label(file)), sep = sep)
}

large_file_bytes <- 2e6

# Large downloads are nearly always regular, and fread() splits them several times faster without our going through
# their lines first. NULL if the file is not in UTF-8 or holds anything that any_sheet() would treat differently.
regular_sheet <- function(file, sep) {
  start <- plain_start(file)
  if (is.null(start)) return(NULL)
  sep <- sep %||% guess_separator(start)
  if (sep == " ") return(NULL)
  counts <- count_fields(start, sep)
  # fread() takes the number of columns from its first line, so the titles are split apart.
  header <- which.max(counts)
  titles <- split_lines(start[1:header], sep, file_label(file))
  body <- fread_text(file, sep, header = FALSE, skip = header - 1)
  body <- lapply(unname(body), undouble_quotes)
  complete <- length(body) == length(titles) && all(lengths(body) > 0)
  if (!complete || any(startsWith(body[[1]], "# "))) return(NULL)
  cells <- if (header == 1) body else Map(c, lapply(titles, `[`, -header), body)
  list(cells = cells, sep = sep)
}

# The first lines of a file, if they are plain UTF-8 with nothing that needs our attention.
plain_start <- function(file) {
  check_file_memory(file)
  if (any(readBin(file, "raw", 1000) == 0)) return(NULL)
  lines <- readLines(file, 500, encoding = "UTF-8", warn = FALSE)
  if (!all(validUTF8(lines))) return(NULL)
  lines[1] <- sub("^\ufeff", "", lines[1])
  special <- grepl("^(# |\"?sep=| *<)", lines) | count_of("\"", lines) %% 2 == 1
  if (any(special) || all(trimws(lines) == "")) NULL else lines
}

undouble_quotes <- function(cells) {
  if (!all(validUTF8(cells))) return(NULL)
  doubled <- grep("\"\"", cells, fixed = TRUE, useBytes = TRUE)
  cells[doubled] <- gsub("\"\"", "\"", cells[doubled], fixed = TRUE)
  cells
}

# NULL if fread() has any doubt. Its warnings are muffled, because leaving it halfway disturbs its next call.
fread_text <- function(file, sep, ..., classes = "character") {
  sure <- TRUE
  doubt <- function(warning) {
    sure <<- FALSE
    invokeRestart("muffleWarning")
  }
  read <- function() {
    data.table::fread(
      file = file, sep = sep, ..., fill = TRUE, colClasses = classes, na.strings = NULL,
      encoding = "UTF-8", showProgress = FALSE, nThread = 1, data.table = FALSE
    )
  }
  cells <- tryCatch(withCallingHandlers(read(), warning = doubt), error = function(e) NULL)
  if (sure) cells
}

# Without the spaces around them. Few cells have any but plain ones within.
trim_cells <- function(cells) {
  cells[is.na(cells)] <- ""
  untidy <- grep("^ | $|[^ -~]", cells, perl = TRUE, useBytes = TRUE)
  cells[untidy] <- half_width(trim_space(cells[untidy]))
  cells
}

# East Asian keyboards type numbers and Latin words in full-width characters.
half_width <- function(cells) {
  wide <- grepl("^[\uff01-\uff5e]+$", cells, perl = TRUE)
  cells[wide] <- chartr("\uff01-\uff5e", "!-~", cells[wide])
  cells
}
