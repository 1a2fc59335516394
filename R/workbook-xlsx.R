# Writes sheets as an .xlsx file (ECMA-376). writexl keeps only 16 of the 17 digits that a number needs, and its
# versions before 2 cannot mark a column as text, without which a spreadsheet makes a date of the age band 5-9.

# `sheets` are as new_sheet() makes them.
write_sheets <- function(sheets, file) {
  paths <- sprintf("worksheets/sheet%d.xml", seq_along(sheets))
  worksheets <- lapply(sheets, worksheet_xml)
  names(worksheets) <- paste0("xl/", paths)
  names <- vapply(sheets, `[[`, "", "name")
  targets <- c(paths, "styles.xml")
  types <- ifelse(targets %in% paths, "worksheet", "styles")
  parts <- list(
    "[Content_Types].xml" = content_types_xml(targets, types),
    "_rels/.rels" = relations_xml("xl/workbook.xml", "officeDocument"),
    "xl/workbook.xml" = workbook_xml(names),
    "xl/_rels/workbook.xml.rels" = relations_xml(targets, types),
    "xl/styles.xml" = styles_xml()
  )
  parts <- lapply(c(parts, worksheets), xml_bytes)
  if (sum(lengths(parts)) > workbook_size_limit) {
    abort("The study's tables make a workbook of over 50 MB unzipped, the limit. Use age bands, or saveRDS().")
  }
  write_zip(parts, file)
}

xml_bytes <- function(xml) {
  text <- paste0("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n", xml)
  charToRaw(enc2utf8(text))
}

# One element around all of `content`. Its attributes are named in `...`.
xml_around <- function(tag, content, ...) {
  attributes <- c(...)
  pairs <- sprintf(" %s=\"%s\"", names(attributes), attributes)
  paste(c("<", tag, pairs, ">", content, "</", tag, ">"), collapse = "")
}

ooxml <- function(path) paste0("http://schemas.openxmlformats.org/", path)

spreadsheet_namespace <- ooxml("spreadsheetml/2006/main")

relation_namespace <- ooxml("officeDocument/2006/relationships")

content_types_xml <- function(targets, types) {
  paths <- c("workbook.xml", targets)
  types <- c("sheet.main", types)
  types <- sprintf("application/vnd.openxmlformats-officedocument.spreadsheetml.%s+xml", types)
  content <- c(
    "<Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>",
    "<Default Extension=\"xml\" ContentType=\"application/xml\"/>",
    sprintf("<Override PartName=\"/xl/%s\" ContentType=\"%s\"/>", paths, types)
  )
  xml_around("Types", content, xmlns = ooxml("package/2006/content-types"))
}

relations_xml <- function(targets, types) {
  template <- "<Relationship Id=\"rId%d\" Type=\"%s/%s\" Target=\"%s\"/>"
  relations <- sprintf(template, seq_along(targets), relation_namespace, types, targets)
  xml_around("Relationships", relations, xmlns = ooxml("package/2006/relationships"))
}

workbook_xml <- function(names) {
  template <- "<sheet name=\"%s\" sheetId=\"%2$d\" r:id=\"rId%2$d\"/>"
  escaped <- cell_xml_text(names)
  sheets <- sprintf(template, escaped, seq_along(names))
  content <- c(
    "<bookViews><workbookView/></bookViews>",
    xml_around("sheets", sheets)
  )
  xml_around("workbook", content, xmlns = spreadsheet_namespace, "xmlns:r" = relation_namespace)
}

# Number format 49 is text. Fonts and fills count from 0, in the order of styles_xml().
cell_styles <- data.frame(
  row.names = c("general", "text", "heading", "prose"),
  number = 0:3,
  format = c(0, 49, 49, 0),
  font = c(0, 0, 1, 0),
  fill = c(0, 0, 2, 0),
  wrap = c(0, 0, 0, 1)
)

styles_xml <- function() {
  cell <- paste0(
    "<xf numFmtId=\"%d\" fontId=\"%d\" fillId=\"%d\" borderId=\"0\" xfId=\"0\" ",
    "applyNumberFormat=\"1\" applyFont=\"1\" applyFill=\"1\" applyAlignment=\"1\">",
    "<alignment horizontal=\"left\" vertical=\"top\" wrapText=\"%d\"/></xf>"
  )
  cells <- sprintf(cell, cell_styles$format, cell_styles$font, cell_styles$fill, cell_styles$wrap)
  content <- c(
    "<fonts>",
    "<font><sz val=\"11\"/><name val=\"Calibri\"/></font>",
    "<font><b/><sz val=\"11\"/><name val=\"Calibri\"/></font>",
    "</fonts>",
    "<fills>",
    "<fill><patternFill patternType=\"none\"/></fill>",
    "<fill><patternFill patternType=\"gray125\"/></fill>",
    "<fill><patternFill patternType=\"solid\"><fgColor rgb=\"FFDDE8F3\"/></patternFill></fill>",
    "</fills>",
    "<borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>",
    "<cellStyleXfs><xf numFmtId=\"0\" fontId=\"0\" fillId=\"0\" borderId=\"0\"/></cellStyleXfs>",
    xml_around("cellXfs", cells),
    "<cellStyles><cellStyle name=\"Normal\" xfId=\"0\" builtinId=\"0\"/></cellStyles>"
  )
  xml_around("styleSheet", content, xmlns = spreadsheet_namespace)
}

# In characters.
prose_width <- 110

worksheet_xml <- function(sheet) {
  check_cell_lengths(sheet)
  styles <- column_styles(sheet$text[1, ])
  content <- c(
    "<sheetViews><sheetView workbookViewId=\"0\">",
    "<pane ySplit=\"1\" topLeftCell=\"A2\" activePane=\"bottomLeft\" state=\"frozen\"/>",
    "</sheetView></sheetViews>",
    columns_xml(sheet, styles),
    rows_xml(sheet, styles)
  )
  xml_around("worksheet", content, xmlns = spreadsheet_namespace)
}

check_cell_lengths <- function(sheet) {
  too_long <- nchar(sheet$text) > 32767
  if (any(too_long)) {
    at <- which(too_long, arr.ind = TRUE)
    place <- sheet_place(sheet, at[1, 1], at[1, 2])
    place_abort(place, "the text would be longer than the 32,767 characters that a cell holds. Use shorter names.")
  }
}

column_styles <- function(header) {
  is_text <- header %in% c("age", "ages", "name", "levels", table_label_columns)
  styles <- ifelse(is_text, "text", "general")
  styles[header == "meaning"] <- "prose"
  styles
}

columns_xml <- function(sheet, styles) {
  longest <- apply(nchar(sheet$text), 2, max)
  widest <- ifelse(styles == "prose", prose_width, 40)
  widths <- pmin(longest, widest) + 3
  widths[widths < 10] <- 10
  template <- "<col min=\"%1$d\" max=\"%1$d\" width=\"%2$d\" style=\"%3$d\" customWidth=\"1\"/>"
  columns <- sprintf(template, seq_along(widths), widths, cell_styles[styles, "number"])
  xml_around("cols", columns)
}

rows_xml <- function(sheet, styles) {
  cells <- cells_xml(sheet, styles)
  rows <- do.call(paste0, asplit(cells, 2))
  # Not every spreadsheet makes room for wrapped text by itself.
  prose <- sheet$text[, styles == "prose", drop = FALSE]
  characters <- rowSums(nchar(prose))
  lines <- ceiling(characters / prose_width)
  heights <- sprintf(" ht=\"%d\" customHeight=\"1\"", 15 * lines)
  heights[lines < 2] <- ""
  rows <- sprintf("<row r=\"%d\"%s>%s</row>", seq_along(rows), heights, rows)
  xml_around("sheetData", rows)
}

# A matrix, with "" for an empty cell.
cells_xml <- function(sheet, styles) {
  text <- sheet$text
  row <- row(text)
  column <- col(text)
  address <- cell_address(row, column)
  style <- cell_styles[styles, "number"][column]
  # In any other style, such text becomes a formula once its cell is edited.
  style[grepl("^[-=+@]", text)] <- cell_styles["text", "number"]
  style[row == 1 | row %in% sheet$headings] <- cell_styles["heading", "number"]
  is_number <- !is.na(sheet$number)
  is_text <- !is_number & text != ""
  number <- "<c r=\"%s\"><v>%.17g</v></c>"
  string <- "<c r=\"%s\" s=\"%d\" t=\"inlineStr\"><is><t xml:space=\"preserve\">%s</t></is></c>"
  escaped <- cell_xml_text(text[is_text])
  cells <- text
  cells[is_number] <- sprintf(number, address[is_number], sheet$number[is_number])
  cells[is_text] <- sprintf(string, address[is_text], style[is_text], escaped)
  cells
}

# XML cannot hold control characters, so spreadsheets write them as _x000D_, and protect text that looks like that.
cell_xml_text <- function(text) {
  swaps <- c(
    "&" = "&amp;",
    "<" = "&lt;",
    ">" = "&gt;",
    "\"" = "&quot;",
    "_(?=x[0-9A-Fa-f]{4}_)" = "_x005F_"
  )
  controls <- setdiff(1:31, 9:10)
  swaps[sprintf("\\x%02X", controls)] <- sprintf("_x%04X_", controls)
  by_distinct(text, swap_all, swaps)
}
