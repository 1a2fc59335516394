# From the bytes of a DYNAMO-HIA file to its checked values. A document has a `label`, and a `node` or, if
# it is a file, its `root`, its `plain` fields (NULL unless it is plain) and a `tree` that gives the node.

dynamo_file_limit <- 50e6

dynamo_abort <- function(doc, ...) {
  abort("In ", doc$label, ": ", ..., where = list(table = doc$label))
}

dynamo_warn <- function(doc, ...) {
  warn("In ", doc$label, ": ", ..., where = list(table = doc$label))
}

dynamo_trim <- function(text) {
  gsub("^[\\h\\v]+|[\\h\\v]+$", "", text, perl = TRUE)
}

dynamo_read_text <- function(path, label) {
  if (dir.exists(path) || file.access(path, 4) != 0) {
    abort(label, " is not a file that can be read.")
  }
  size <- file.size(path)
  if (size > dynamo_file_limit) {
    abort(label, " is larger than 50 MB, the limit. Check that it is the right file.")
  }
  if (size == 0) {
    abort(label, " is empty. Restore it from a copy.")
  }
  bytes <- readBin(path, "raw", size)
  text <- decode_text(bytes, dynamo_declared_encoding)
  if (is.na(text)) {
    abort(label, " is cut short, or is not text in one known encoding. Save it again as UTF-8.")
  }
  text
}

# Editors change the encoding and leave the declaration, so that counts only when the bytes do not tell.
dynamo_declared_encoding <- function(text) {
  found <- regexec("^\\s*<[?]xml[^>]*encoding\\s*=\\s*[\"']([-A-Za-z0-9_]+)", text, useBytes = TRUE)
  declared <- regmatches(text, found)[[1]][2]
  usual <- grepl("^(utf|us-ascii|iso-8859-1$)", declared, ignore.case = TRUE)
  if (!is.na(declared) && !usual) {
    return(declared)
  }
  # UTF-8 with a stray byte must fail as UTF-8: Windows-1252 would accept it and garble every accent.
  has_utf8 <- grepl("[\\xc2-\\xc5][\\xa0-\\xbf]", text, perl = TRUE, useBytes = TRUE)
  if (has_utf8) "UTF-8" else "CP1252"
}

# Reads the XML file in `place` that goes by one of `names`, given with or without ".xml".
dynamo_document <- function(place, names) {
  complete <- grep("[.]xml$", names, ignore.case = TRUE, value = TRUE)
  file <- dynamo_enter(place, c(paste0(names, ".xml"), complete))
  doc <- list(label = dynamo_label(file))
  text <- dynamo_read_text(file$path, doc$label)
  doc$text <- sub("^\\s*<[?]xml\\s[^>]*>", "", text, perl = TRUE)
  plain <- dynamo_plain_kernel(doc$text)
  # Most tables are read without ever making their tree.
  delayedAssign("node", dynamo_parse(doc))
  doc$tree <- function() node
  doc$plain <- plain$fields
  doc$root <- plain$root %||% xml2::xml_name(node)
  doc
}

dynamo_node <- function(doc) doc$node %||% doc$tree()

dynamo_parse <- function(doc) {
  if (grepl("<!DOCTYPE", doc$text, fixed = TRUE)) {
    dynamo_abort(doc, "it has a <!DOCTYPE>, and no DTD or entity is ever loaded. Remove it and write the values out.")
  }
  malformed <- function(e) {
    cause <- trimws(conditionMessage(e))
    dynamo_abort(
      doc, "the XML is truncated or not well formed (", cause, "). Repair the file, or restore it from a copy."
    )
  }
  bytes <- charToRaw(doc$text)
  node <- tryCatch(
    xml2::read_xml(bytes, encoding = "UTF-8", options = c("NOBLANKS", "NONET")),
    error = malformed
  )
  if (grepl("xmlns\\s*=", doc$text, perl = TRUE)) {
    xml2::xml_ns_strip(node)
  }
  node
}

dynamo_find <- function(doc, path) {
  xml2::xml_find_all(dynamo_node(doc), path, ns = character())
}

dynamo_count <- function(doc, path) {
  query <- paste0("count(", path, ")")
  xml2::xml_find_num(dynamo_node(doc), query, ns = character())
}

dynamo_has <- function(doc, element) {
  if (is.null(doc$plain)) dynamo_count(doc, paste0("//", element)) > 0 else element %in% names(doc$plain)
}

# The texts of the elements of this name directly under the document's own.
dynamo_texts <- function(doc, element) {
  field <- doc$plain[[element]]
  if (is.null(doc$plain) || isFALSE(field$is_leaf)) {
    nodes <- dynamo_find(doc, element)
    return(dynamo_trim(xml2::xml_text(nodes)))
  }
  as.character(field$under_root)
}

# The elements at `path`, each as a document of its own.
dynamo_parts <- function(doc, path) {
  nodes <- dynamo_find(doc, path)
  label <- paste0(doc$label, ", ", basename(path))
  lapply(seq_along(nodes), function(i) {
    list(node = nodes[[i]], label = paste(label, i))
  })
}

# The text of one element. Without a `default` it must be there.
dynamo_string <- function(doc, element, default = NULL) {
  text <- dynamo_texts(doc, element)
  count <- length(text)
  if (count > 1) {
    dynamo_abort(doc, "<", element, "> stands ", count, " times. Keep one.")
  }
  if (count == 1 && text != "") {
    return(text)
  }
  default %||% dynamo_abort(doc, "<", element, "> is missing or empty. Fill it in.")
}

# One of `choices`, whatever its letter case and spacing.
dynamo_choice <- function(doc, element, choices, default = NULL) {
  text <- dynamo_string(doc, element, default)
  if (identical(text, default)) {
    return(default)
  }
  bare <- function(x) {
    gsub("[-_[:space:]]", "", tolower(x))
  }
  at <- match(bare(text), bare(choices))
  if (is.na(at)) {
    dynamo_abort(doc, "<", element, "> is ", quoted(text), ". Write ", quoted(choices, "or"), ".")
  }
  choices[at]
}

dynamo_number <- function(doc, element, min = -Inf, max = Inf, whole = FALSE, default = NULL) {
  text <- dynamo_string(doc, element, if (!is.null(default)) "")
  if (text == "") {
    return(default)
  }
  value <- dynamo_parse_numbers(text)
  fits <- value >= min && value <= max && (!whole || value == round(value))
  if (!isTRUE(fits)) {
    wanted <- if (whole) "a whole number" else "a number"
    dynamo_abort(doc, "<", element, "> is ", quoted(text), ". Write ", wanted, range_words(min, max), ".")
  }
  value
}

# NA for all but finite decimal numbers; as.numeric() alone would take "0x1A" and "1e".
dynamo_parse_numbers <- function(text) {
  decimal <- grepl("^\\s*[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?\\s*$", text, perl = TRUE)
  text[!decimal] <- NA
  values <- as.numeric(text)
  values[!is.finite(values)] <- NA
  values
}

dynamo_tags <- function(fields) {
  listed(paste0("<", fields, ">"))
}
