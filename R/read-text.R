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

read_lines <- function(file, encoding = NULL) {
  size <- file.size(file)
  if (size == 0) abort(file_label(file), " is empty. Save or download it again.")
  check_memory(20 * size, paste("Reading", quoted(basename(file))), "Save only the rows that you need")
  text <- decode_text(readBin(file, "raw", size), function(text) encoding %||% assume_encoding(text, file))
  if (is.na(text)) abort(file_label(file), " is not text in a known encoding. Unpack it, or save it as CSV in UTF-8.")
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
  if (length(used) == 0) abort(label, " is empty. Save or download it again.")
  # fread() takes the number of columns from the first lines, so it gets a header that is as wide as any line.
  header <- paste0("V", seq_len(max(count_fields(lines[used], sep), 2)), collapse = sep)
  # Its argument `text` would translate the lines to the session's encoding.
  copy <- tempfile()
  on.exit(unlink(copy))
  writeLines(c(header, lines[used]), copy, useBytes = TRUE)
  cells <- tryCatch(
    data.table::fread(
      file = copy, sep = sep, header = TRUE, fill = TRUE, colClasses = "character", na.strings = NULL,
      encoding = "UTF-8", showProgress = FALSE, nThread = 1, data.table = FALSE
    ),
    error = function(e) NULL, warning = function(w) NULL
  )
  if (NROW(cells) != length(used)) {
    odd <- which(count_of("\"", lines) %% 2 == 1)
    place <- if (length(odd)) paste(" in line", odd[1])
    abort(label, " has a quotation mark out of place", place, ". Correct it, or save the file again as CSV.")
  }
  lapply(unname(cells), function(x) replace(character(length(lines)), used, gsub("\"\"", "\"", x, fixed = TRUE)))
}

# A sheet: `cells`, a list of character vectors, and `sep`.
text_sheet <- function(file, sep, encoding) {
  lines <- join_quoted_lines(read_lines(file, encoding))
  if (grepl("^\"?sep=.\"?$", lines[1])) {
    sep <- sep %||% sub("^\"?sep=(.).*", "\\1", lines[1])
    lines[1] <- ""
  }
  lines[startsWith(lines, "# ")] <- ""
  sep <- sep %||% guess_separator(lines)
  cells <- split_lines(lines, sep, file_label(file))
  # Eurostat's tab-separated files pack their dimensions into the first column: "unit,sex,age,geo\TIME_PERIOD".
  if (sep == "\t" && grepl(",.*\\\\", cells[[1]][1])) {
    cells <- c(split_lines(sub("\\\\.*", "", cells[[1]]), ",", file_label(file)), cells[-1])
  }
  list(cells = cells, sep = sep)
}

is_workbook <- function(file) paste(readBin(file, "raw", 4), collapse = "") %in% c("504b0304", "d0cf11e0")

# A workbook's sheet also has `numbers`: the cells that are stored as numbers, and NA for the others.
workbook_sheet <- function(file, sheet) {
  check_installed("readxl", "to read workbooks")
  unreadable <- function(e) {
    abort(file_label(file), " is not a workbook that can be read. Unpack it, or save it as .xlsx or CSV.")
  }
  # The contents decide the format, since downloads often have the wrong extension.
  copy <- tempfile(fileext = if (readBin(file, "raw", 1) == 0x50) ".xlsx" else ".xls")
  on.exit(unlink(copy))
  file.copy(file, copy)
  sheets <- tryCatch(readxl::excel_sheets(copy), error = unreadable)
  read <- function(sheet) {
    range <- readxl::cell_limits(c(1, 1), c(NA, NA))
    tryCatch(
      readxl::read_excel(copy, sheet, range, FALSE, "list", .name_repair = "minimal", progress = FALSE),
      error = unreadable
    )
  }
  if (is.numeric(sheet)) sheet <- sheets[check_number(sheet, 1, length(sheets), whole = TRUE)]
  contents <- lapply(stats::setNames(nm = if (is.null(sheet)) sheets else check_choice(sheet, sheets)), read)
  contents <- Filter(function(x) nrow(x) > 0, contents)
  if (length(contents) == 0) abort(file_label(file), " has nothing on the sheet. Choose another with `sheet`.")
  # A sheet of notes has one column.
  if (any(lengths(contents) > 1)) contents <- contents[lengths(contents) > 1]
  if (length(contents) > 1) {
    abort(file_label(file), " has the sheets ", quoted(names(contents)), ". Choose one with `sheet`.")
  }
  columns <- unname(as.list(contents[[1]]))
  list(
    cells = lapply(columns, vapply, function(x) if (is.na(x)) "" else as.character(x), ""),
    numbers = lapply(columns, vapply, function(x) if (is.numeric(x)) x else NA_real_, 0)
  )
}
