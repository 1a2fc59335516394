# From the bytes of a delimited text file to its cells.

check_file <- function(file) {
  check_string(file)
  readable <- !dir.exists(file) && file.access(file, 4) == 0
  if (!readable) {
    folder <- getwd()
    abort(
      "Cannot read the file ", quoted(file), ". Check its name, and the working directory, ", quoted(folder), ".",
      where = list(argument = "file")
    )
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
  start <- paste(bytes[1:2], collapse = "")
  text <- if (start == "fffe" || grepl("^..00", start)) {
    to_utf8(bytes, "UTF-16LE")
  } else if (start == "feff" || startsWith(start, "00")) {
    to_utf8(bytes, "UTF-16BE")
  } else {
    text_or_na(rawToChar(bytes))
  }
  if (!validUTF8(text)) {
    encoding <- legacy(text)
    text <- to_utf8(bytes, encoding)
  }
  Encoding(text) <- "UTF-8"
  marked <- isTRUE(startsWith(text, "\ufeff"))
  if (marked) substr(text, 2, nchar(text)) else text
}

to_utf8 <- function(bytes, encoding) {
  text_or_na(iconv(list(bytes), encoding, "UTF-8"))
}

text_or_na <- function(code) {
  tryCatch(code, error = function(e) NA_character_)
}

check_file_memory <- function(file, bytes = file.size(file)) {
  task <- paste("Reading", quoted(basename(file)))
  check_memory(20 * bytes, task, "Save only the rows that you need")
}

read_lines <- function(file, encoding = NULL) {
  label <- file_label(file)
  size <- file.size(file)
  if (size == 0) refuse_empty(label)
  check_file_memory(file)
  bytes <- readBin(file, "raw", size)
  text <- decode_text(bytes, function(text) encoding %||% assume_encoding(text, label))
  if (is.na(text)) {
    abort(label, " is not text in a known encoding. Unpack it, set `encoding`, or save it as CSV in UTF-8.")
  }
  start <- substr(text, 1, 200)
  if (grepl("^\\s*<(!doctype|html|[?]xml)", start, ignore.case = TRUE)) {
    abort(label, " is a web page or XML, not a table. Download the data again as CSV.")
  }
  text <- gsub("\r\n?|\032$", "\n", text, perl = TRUE, useBytes = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  Encoding(lines) <- "UTF-8"
  lines
}

assume_encoding <- function(text, label) {
  lines <- strsplit(text, "\r\n|[\r\n]", useBytes = TRUE)[[1]]
  line <- match(FALSE, validUTF8(lines))
  inform(label, " is not UTF-8 in line ", line, ", and is read as Windows-1252. Set `encoding` if it is not.")
  "CP1252"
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
  bytes <- readBin(file, "raw", 1000)
  lines <- readLines(file, 500, encoding = "UTF-8", warn = FALSE)
  if (any(bytes == 0, !validUTF8(lines))) {
    return(NULL)
  }
  lines[1] <- sub("^\ufeff", "", lines[1])
  special <- grepl("^(# |\"?sep=| *<)", lines) | has_odd_quotes(lines)
  blank <- trimws(lines) == ""
  if (!any(special) && !all(blank)) lines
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
