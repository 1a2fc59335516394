# HTML from R values. Text is escaped unless tag() made it, so a user's name can never become markup.

as_markup <- function(text) structure(paste(text, collapse = ""), class = "hiasim_markup")

# `x` is markup, text, NULL, or a list of those nested at will.
markup <- function(x) {
  if (inherits(x, "hiasim_markup")) {
    return(x)
  }
  as_markup(if (is.list(x)) vapply(x, markup, "") else escaped(x))
}

escaped <- function(text) {
  text <- enc2utf8(as.character(text))
  text <- iconv(text, "UTF-8", "UTF-8", sub = "?")
  entities <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (character in names(entities)) {
    text <- gsub(character, entities[[character]], text, fixed = TRUE)
  }
  gsub("[\001-\010\013-\037]", " ", text)
}

# Named arguments are attributes, and the others the content.
tag <- function(.name, ...) {
  arguments <- list(...)
  named <- nzchar(names(arguments) %||% character(length(arguments)))
  attributes <- unlist(arguments[named])
  settings <- paste0(" ", names(attributes), "=\"", escaped(attributes), "\"", recycle0 = TRUE)
  is_void <- .name %in% c("img", "meta")
  closing <- if (!is_void) c("</", .name, ">")
  line_end <- if (!.name %in% c("a", "span", "strong", "i", "th", "td")) "\n"
  as_markup(c("<", .name, settings, ">", markup(arguments[!named]), closing, line_end))
}

# One paragraph of all the sentences, or nothing if there are none.
html_paragraph <- function(..., class = NULL) {
  sentences <- c(...)
  if (length(sentences) > 0) tag("p", class = class, paste(sentences, collapse = " "))
}

html_list <- function(items, kind = "ul") {
  if (length(items) > 0) tag(kind, lapply(items, function(item) tag("li", item)))
}

# A term and its description for each field that is not NULL.
html_fields <- function(fields) {
  fields <- Filter(length, as.list(fields))
  pair <- function(term, text) list(tag("dt", term), tag("dd", text))
  tag("dl", Map(pair, names(fields), fields))
}

# A heading with its content, or nothing if there is no content.
html_part <- function(heading, ...) {
  content <- markup(list(...))
  if (nzchar(content)) list(tag("h3", heading), content)
}

# `columns` is a named list of character vectors, or of lists of markup. The first `keys` of them say what a row is.
# Those from there on are aligned as numbers, unless they are in `words`.
html_table <- function(columns, caption, keys = 1, words = NULL, note = NULL) {
  is_key <- seq_along(columns) <= keys
  classes <- ifelse(is_key | names(columns) %in% words, "words", "number")
  heading <- function(name, class) tag("th", scope = "col", class = class, name)
  cells <- Map(column_cells, columns, is_key, classes)
  rows <- do.call(paste0, c("<tr>", unname(cells), "</tr>\n"))
  table <- tag(
    "table",
    tag("caption", caption),
    tag("thead", tag("tr", Map(heading, names(columns), classes))),
    tag("tbody", as_markup(rows))
  )
  size <- if (length(rows) > 16) "long" else "short"
  tag("div", class = paste("table", size), table, html_paragraph(note, class = "note"))
}

column_cells <- function(column, is_key, class) {
  content <- if (is.list(column)) vapply(column, markup, "") else escaped(column)
  if (is_key) {
    paste0("<th scope=\"row\">", content, "</th>")
  } else {
    paste0("<td class=\"", class, "\">", content, "</td>")
  }
}

# `cells` laid out with a row for each value of `rows`, a named list of keys, and a column for each of `columns`.
# Columns that would not fit a page go on in further tables.
html_crossed <- function(cells, rows, columns, caption, note = NULL, most = 4) {
  row <- group_ids(list2DF(rows), names(rows))
  first <- unique(row)
  keys <- lapply(rows, `[`, first)
  column_of <- function(at) cells[at][match(first, row[at])]
  values <- lapply(split(seq_along(row), in_order(columns)), column_of)
  pages <- ceiling(length(values) / most)
  parts <- split(values, ceiling(pages * seq_along(values) / length(values)))
  lapply(seq_len(pages), function(page) {
    title <- if (page == 1) caption else paste(caption, "(continued)")
    html_table(c(keys, parts[[page]]), title, length(keys), note = if (page == pages) note)
  })
}

base64 <- function(bytes) {
  alphabet <- charToRaw(paste(c(LETTERS, letters, 0:9, "+", "/"), collapse = ""))
  padding <- -length(bytes) %% 3
  triples <- matrix(as.integer(c(bytes, raw(padding))), 3)
  numbers <- colSums(triples * 256^(2:0))
  sextets <- rep(numbers, each = 4) %/% 64^(3:0) %% 64
  text <- alphabet[sextets + 1]
  text[length(text) + 1 - seq_len(padding)] <- charToRaw("=")
  rawToChar(text)
}
