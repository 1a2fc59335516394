# From the bytes of a DYNAMO-HIA file to its checked values. A document is list(node, text, label).

dynamo_file_limit <- 50e6

dynamo_abort <- function(doc, ...) abort("In ", doc$label, ": ", ...)
dynamo_warn <- function(doc, ...) warn("In ", doc$label, ": ", ...)

dynamo_read_text <- function(path, label) {
  if (dir.exists(path) || file.access(path, 4) != 0) abort(label, " is not a file that can be read.")
  size <- file.size(path)
  if (size > dynamo_file_limit) abort(label, " is larger than 50 MB, the limit. Check that it is the right file.")
  if (size == 0) abort(label, " is empty. Restore it from a copy.")
  text <- decode_text(readBin(path, "raw", size), dynamo_declared_encoding)
  if (is.na(text)) abort(label, " is cut short, or is not text in one known encoding. Save it again as UTF-8.")
  text
}

# Editors change the encoding and leave the declaration, so that counts only when the bytes do not tell.
dynamo_declared_encoding <- function(text) {
  found <- regexec("^\\s*<[?]xml[^>]*encoding\\s*=\\s*[\"']([-A-Za-z0-9_]+)", text, useBytes = TRUE)
  declared <- regmatches(text, found)[[1]][2]
  if (!is.na(declared) && !grepl("^(utf|us-ascii|iso-8859-1$)", tolower(declared))) return(declared)
  # UTF-8 with a stray byte must fail as UTF-8: Windows-1252 would accept it and garble every accent.
  if (grepl("[\\xc2-\\xc5][\\xa0-\\xbf]", text, perl = TRUE, useBytes = TRUE)) "UTF-8" else "CP1252"
}

# Reads the XML file in `place` that goes by one of `names`, given with or without ".xml".
dynamo_document <- function(place, names) {
  file <- dynamo_enter(place, c(paste0(names, ".xml"), names[grepl("[.]xml$", names, ignore.case = TRUE)]))
  doc <- list(label = dynamo_label(file))
  doc$text <- sub("^\\s*<[?]xml\\s[^>]*>", "", dynamo_read_text(file$path, doc$label), perl = TRUE)
  if (grepl("<!DOCTYPE", doc$text, fixed = TRUE)) {
    dynamo_abort(doc, "it has a <!DOCTYPE>, and no DTD or entity is ever loaded. Remove it and write the values out.")
  }
  malformed <- function(e) {
    dynamo_abort(
      doc, "the XML is truncated or not well formed (", trimws(conditionMessage(e)), "). ",
      "Repair the file, or restore it from a copy."
    )
  }
  doc$node <- tryCatch(
    xml2::read_xml(charToRaw(doc$text), encoding = "UTF-8", options = c("NOBLANKS", "NONET")),
    error = malformed
  )
  if (grepl("xmlns\\s*=", doc$text, perl = TRUE)) xml2::xml_ns_strip(doc$node)
  doc$root <- xml2::xml_name(doc$node)
  doc
}

dynamo_find <- function(doc, path) xml2::xml_find_all(doc$node, path, ns = character())
dynamo_count <- function(doc, path) xml2::xml_find_num(doc$node, paste0("count(", path, ")"), ns = character())

# The elements at `path`, each as a document of its own.
dynamo_parts <- function(doc, path) {
  nodes <- dynamo_find(doc, path)
  lapply(seq_along(nodes), function(i) list(node = nodes[[i]], label = paste0(doc$label, ", ", basename(path), " ", i)))
}

# The text of one element. Without a `default` it must be there.
dynamo_string <- function(doc, element, default = NULL) {
  text <- trimws(xml2::xml_text(dynamo_find(doc, element)), whitespace = "[\\h\\v]")
  if (length(text) > 1) dynamo_abort(doc, "<", element, "> stands ", length(text), " times. Keep one.")
  if (length(text) == 1 && nzchar(text)) return(text)
  default %||% dynamo_abort(doc, "<", element, "> is missing or empty. Fill it in.")
}

# One of `choices`, whatever its letter case and spacing.
dynamo_choice <- function(doc, element, choices, default = NULL) {
  text <- dynamo_string(doc, element, default)
  if (identical(text, default)) return(default)
  bare <- function(x) gsub("[-_[:space:]]", "", tolower(x))
  at <- match(bare(text), bare(choices))
  if (is.na(at)) dynamo_abort(doc, "<", element, "> is ", quoted(text), ". Write ", quoted(choices, "or"), ".")
  choices[at]
}

dynamo_number <- function(doc, element, min = -Inf, max = Inf, whole = FALSE, default = NULL) {
  text <- dynamo_string(doc, element, if (!is.null(default)) "")
  if (!nzchar(text)) return(default)
  value <- dynamo_parse_numbers(text)
  if (is.na(value) || any(value < min, value > max, whole & value != round(value))) {
    dynamo_abort(
      doc, "<", element, "> is ", quoted(text), ". Write ", if (whole) "a whole number" else "a number",
      range_words(min, max), "."
    )
  }
  value
}

# NA for all but finite decimal numbers; as.numeric() alone would take "0x1A" and "1e".
dynamo_parse_numbers <- function(text) {
  text[!grepl("^\\s*[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?\\s*$", text, perl = TRUE)] <- NA
  values <- as.numeric(text)
  replace(values, !is.finite(values), NA)
}

# The numbers in `fields` of all rows, as a list of columns. A row is an element that holds any of the fields.
dynamo_columns <- function(doc, fields) {
  columns <- dynamo_plain_columns(doc$text, fields)
  if (!is.null(columns)) return(columns)
  rows <- paste0("//*[", paste(fields, collapse = " or "), "]")
  if (dynamo_count(doc, rows) == 0) {
    dynamo_abort(doc, "no row holds ", dynamo_tags(fields), ". Check that it is the right file.")
  }
  odd <- dynamo_find(doc, paste0(rows, "[", paste0("count(", fields, ") != 1", collapse = " or "), "]"))
  if (length(odd) > 0) dynamo_refuse_row(doc, odd[[1]], fields)
  sapply(fields, dynamo_column, doc = doc, rows = rows, simplify = FALSE)
}

# xml2 makes an R object of every node, which takes ten times as long as cutting well-formed text at its tags. This does
# the latter for the usual file: no comments or attributes, and in each row just the fields, as plain numbers in the
# same order. It gives NULL for any other.
dynamo_plain_columns <- function(text, fields) {
  if (grepl("<[!?]|=", text, perl = TRUE)) return(NULL)
  pieces <- strsplit(text, "<", fixed = TRUE)[[1]]
  at <- sapply(fields, function(field) which(startsWith(pieces, paste0(field, ">"))), simplify = FALSE)
  if (length(at[[1]]) == 0 || any(lengths(at) != length(at[[1]]))) return(NULL)
  at <- at[order(vapply(at, `[`, 0L, 1))]
  first <- at[[1]]
  closes <- startsWith(pieces, "/")
  cells <- unlist(at, use.names = FALSE)
  side_by_side <- all(cells == outer(first, 2 * seq_along(at) - 2, `+`), closes[cells + 1])
  if (!side_by_side || any(closes[first - 1], !closes[first + 2 * length(at)], na.rm = TRUE)) return(NULL)
  columns <- Map(function(field, i) dynamo_parse_numbers(substring(pieces[i], nchar(field) + 2)), fields, at[fields])
  if (!anyNA(columns, recursive = TRUE)) columns
}

dynamo_column <- function(doc, rows, field) {
  nodes <- dynamo_find(doc, paste0(rows, "/", field))
  text <- trimws(xml2::xml_text(nodes), whitespace = "[\\h\\v]")
  values <- dynamo_parse_numbers(text)
  bad <- which(is.na(values))[1]
  if (is.na(bad)) return(values)
  dynamo_abort(
    doc, "<", field, "> is ", quoted(strtrim(text[bad], 40)), " in the row with ",
    dynamo_row_words(xml2::xml_parent(nodes[[bad]])),
    ". Write a number, with a point for decimals and nothing between thousands."
  )
}

dynamo_refuse_row <- function(doc, row, fields) {
  dynamo_abort(
    doc, "each row needs ", dynamo_tags(fields), " once, but one has ", dynamo_row_words(row),
    ". Correct the row, or check that this file (root element <", doc$root, ">) is of the right kind."
  )
}

dynamo_tags <- function(fields) listed(paste0("<", fields, ">"))

dynamo_row_words <- function(row) {
  cells <- xml2::xml_children(row)
  listed(paste(xml2::xml_name(cells), strtrim(trimws(xml2::xml_text(cells)), 40)))
}
