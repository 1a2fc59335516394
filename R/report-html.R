# HTML from R values. Text is escaped unless tag() made it, so a user's name can never become markup.

as_markup <- function(text) {
  html <- paste(text, collapse = "")
  structure(html, class = "hiasim_markup")
}

# `x` is markup, text, NULL, or a list of those nested at will.
markup <- function(x) {
  if (inherits(x, "hiasim_markup")) {
    return(x)
  }
  as_markup(each_as_html(x))
}

each_as_html <- function(x) {
  if (is.list(x)) vapply(x, markup, "") else escaped(x)
}

html_entities <- c(
  "&" = "&amp;",
  "<" = "&lt;",
  ">" = "&gt;",
  "\"" = "&quot;"
)

escaped <- function(text) {
  text <- enc2utf8(as.character(text))
  text <- iconv(text, "UTF-8", "UTF-8", sub = "?")
  for (character in names(html_entities)) {
    text <- gsub(character, html_entities[[character]], text, fixed = TRUE)
  }
  # HTML allows no control characters but tabs and line ends.
  gsub("[\001-\010\013-\037]", " ", text)
}

void_tags <- c("img", "meta")

inline_tags <- c("a", "i", "span", "strong", "td", "th")

# Named arguments are attributes, and the others the content.
tag <- function(.name, ...) {
  arguments <- list(...)
  labels <- names(arguments) %||% character(...length())
  is_attribute <- labels != ""
  values <- unlist(arguments[is_attribute])
  attributes <- sprintf(" %s=\"%s\"", names(values), escaped(values))
  content <- markup(arguments[!is_attribute])
  closing <- if (!.name %in% void_tags) c("</", .name, ">")
  line_end <- if (!.name %in% inline_tags) "\n"
  as_markup(c("<", .name, attributes, ">", content, closing, line_end))
}

# Each of these gives nothing if it has nothing to hold ----------------------------------------------------------------

html_paragraph <- function(..., class = NULL) {
  sentences <- c(...)
  if (length(sentences) > 0) {
    tag("p", class = class, paste(sentences, collapse = " "))
  }
}

html_list <- function(items) {
  if (length(items) > 0) {
    tag("ul", lapply(items, tag, .name = "li"))
  }
}

# A term and its description for each element of a named list.
html_fields <- function(fields) {
  fields <- Filter(length, fields)
  pair <- function(term, text) {
    list(tag("dt", term), tag("dd", text))
  }
  if (length(fields) > 0) {
    tag("dl", Map(pair, names(fields), fields))
  }
}

html_part <- function(heading, ...) {
  content <- markup(list(...))
  if (content != "") {
    list(tag("h3", heading), content)
  }
}

# Tables ---------------------------------------------------------------------------------------------------------------

# A table of more characters, markup included, may break over printed pages.
longest_unbroken <- 3000

# `columns` is a named list of character vectors, or of lists of markup. The first `keys` of them say what a row is.
# The others are aligned as numbers, unless they are in `words`.
html_table <- function(columns, caption, keys = 1, words = NULL, note = NULL) {
  titles <- names(columns)
  is_key <- seq_along(columns) <= keys
  classes <- ifelse(is_key | titles %in% words, "words", "number")
  headings <- heading_cells(titles, classes)
  cells <- Map(column_cells, unname(columns), is_key, classes)
  rows <- do.call(paste0, cells)
  body <- as_markup(sprintf("<tr>%s</tr>\n", rows))
  head <- tag("tr", as_markup(headings))
  table <- tag(
    "table",
    tag("caption", caption),
    tag("thead", head),
    tag("tbody", body)
  )
  class <- if (nchar(body) > longest_unbroken) "table" else "table short"
  tag("div", class = class, table, html_paragraph(note, class = "note"))
}

# Columns of numbers are equally wide, and leave the words a third of the page or more.
heading_cells <- function(titles, classes) {
  is_number <- classes == "number"
  width <- floor(66 / max(sum(is_number), 3))
  style <- ifelse(is_number, sprintf(" style=\"width: %d%%\"", width), "")
  sprintf("<th scope=\"col\" class=\"%s\"%s>%s</th>", classes, style, escaped(titles))
}

column_cells <- function(column, is_key, class) {
  content <- each_as_html(column)
  if (is_key) {
    sprintf("<th scope=\"row\">%s</th>", content)
  } else {
    sprintf("<td class=\"%s\">%s</td>", class, content)
  }
}

# `cells` laid out with a row for each value of `rows`, a named list of keys, and a column for each of `columns`.
# Columns that would not fit a page go on in further tables.
html_crossed <- function(cells, rows, columns, caption, note = NULL, most = 4) {
  row <- group_ids(list2DF(rows), names(rows))
  first <- unique(row)
  keys <- lapply(rows, `[`, first)
  column_of <- function(at) {
    cells[at][match(first, row[at])]
  }
  places <- split(seq_along(row), in_order(columns))
  values <- lapply(places, column_of)
  count <- length(values)
  pages <- ceiling(count / most)
  parts <- split(values, ceiling(pages * (1:count) / count))
  table_of <- function(page) {
    html_table(
      c(keys, parts[[page]]),
      caption = if (page == 1) caption else paste(caption, "(continued)"),
      keys = length(keys),
      note = if (page == pages) note
    )
  }
  lapply(1:pages, table_of)
}
