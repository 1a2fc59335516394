# Writes sheets as an .xlsx file (ECMA-376). writexl keeps only 16 of the 17 digits that a number needs, and its
# versions before 2 cannot mark a column as text, without which a spreadsheet makes a date of the age band 5-9.

# `sheets` are as new_sheet() makes them.
write_sheets <- function(sheets, file) {
  paths <- sprintf("worksheets/sheet%d.xml", seq_along(sheets))
  worksheets <- lapply(sheets, worksheet_xml)
  names(worksheets) <- paste0("xl/", paths)
  parts <- list(
    "[Content_Types].xml" = content_types_xml(paths),
    "_rels/.rels" = relations_xml("officeDocument", "xl/workbook.xml"),
    "xl/workbook.xml" = workbook_xml(vapply(sheets, `[[`, "", "name")),
    "xl/_rels/workbook.xml.rels" = relations_xml(c(rep("worksheet", length(paths)), "styles"), c(paths, "styles.xml")),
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

content_types_xml <- function(worksheets) {
  kinds <- c("sheet.main", "styles", rep("worksheet", length(worksheets)))
  types <- sprintf("application/vnd.openxmlformats-officedocument.spreadsheetml.%s+xml", kinds)
  paths <- c("workbook.xml", "styles.xml", worksheets)
  content <- c(
    "<Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>",
    "<Default Extension=\"xml\" ContentType=\"application/xml\"/>",
    sprintf("<Override PartName=\"/xl/%s\" ContentType=\"%s\"/>", paths, types)
  )
  xml_around("Types", content, xmlns = ooxml("package/2006/content-types"))
}

relations_xml <- function(types, targets) {
  template <- "<Relationship Id=\"rId%d\" Type=\"%s/%s\" Target=\"%s\"/>"
  relations <- sprintf(template, seq_along(targets), relation_namespace, types, targets)
  xml_around("Relationships", relations, xmlns = ooxml("package/2006/relationships"))
}

workbook_xml <- function(names) {
  sheets <- sprintf("<sheet name=\"%s\" sheetId=\"%2$d\" r:id=\"rId%2$d\"/>", cell_xml_text(names), seq_along(names))
  content <- c("<bookViews><workbookView/></bookViews>", xml_around("sheets", sheets))
  xml_around("workbook", content, xmlns = spreadsheet_namespace, "xmlns:r" = relation_namespace)
}

# Their numbers in styles_xml(). Number format 49 is text.
cell_styles <- c(general = 0L, text = 1L, heading = 2L, prose = 3L)

styles_xml <- function() {
  font <- "<font>%s<sz val=\"11\"/><name val=\"Calibri\"/></font>"
  fill <- "<fill><patternFill patternType=\"%s\">%s</patternFill></fill>"
  cell <- paste0(
    "<xf numFmtId=\"%d\" fontId=\"%d\" fillId=\"%d\" borderId=\"0\" xfId=\"0\" applyNumberFormat=\"1\" ",
    "applyAlignment=\"1\"><alignment horizontal=\"left\" vertical=\"top\" wrapText=\"%d\"/></xf>"
  )
  styles <- rbind(general = c(0, 0, 0, 0), text = c(49, 0, 0, 0), heading = c(49, 1, 2, 0), prose = c(0, 0, 0, 1))
  shade <- "<fgColor rgb=\"FFDDE8F3\"/>"
  content <- c(
    xml_around("fonts", sprintf(font, c("", "<b/>"))),
    xml_around("fills", sprintf(fill, c("none", "gray125", "solid"), c("", "", shade))),
    "<borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>",
    "<cellStyleXfs><xf numFmtId=\"0\" fontId=\"0\" fillId=\"0\" borderId=\"0\"/></cellStyleXfs>",
    xml_around("cellXfs", sprintf(cell, styles[, 1], styles[, 2], styles[, 3], styles[, 4]))
  )
  xml_around("styleSheet", content, xmlns = spreadsheet_namespace)
}

# In characters.
prose_width <- 110

worksheet_xml <- function(sheet) {
  longest <- which.max(nchar(sheet$text))
  if (nchar(sheet$text[longest]) > 32767) {
    place <- sheet_place(sheet, row(sheet$text)[longest], col(sheet$text)[longest])
    place_abort(place, "the text would be longer than the 32,767 characters that a cell holds. Use shorter names.")
  }
  widths <- apply(nchar(sheet$text), 2, max)
  styles <- column_styles(sheet)
  widths <- pmin(widths, ifelse(styles == "prose", prose_width, 40)) + 3
  column <- "<col min=\"%1$d\" max=\"%1$d\" width=\"%2$d\" style=\"%3$d\" customWidth=\"1\"/>"
  frozen_header <- "<pane ySplit=\"1\" topLeftCell=\"A2\" activePane=\"bottomLeft\" state=\"frozen\"/>"
  content <- c(
    xml_around("sheetViews", xml_around("sheetView", frozen_header, workbookViewId = 0)),
    xml_around("cols", sprintf(column, seq_along(widths), pmax(widths, 10), cell_styles[styles])),
    xml_around("sheetData", rows_xml(sheet, styles))
  )
  xml_around("worksheet", content, xmlns = spreadsheet_namespace)
}

column_styles <- function(sheet) {
  header <- sheet$text[1, ]
  styles <- rep("general", length(header))
  styles[header %in% c("age", "ages", "name", "levels", table_label_columns)] <- "text"
  styles[header == "meaning"] <- "prose"
  styles
}

rows_xml <- function(sheet, column_styles) {
  text <- sheet$text
  address <- cell_address(row(text), col(text))
  style <- cell_styles[column_styles][col(text)]
  style[row(text) %in% c(1, sheet$headings)] <- cell_styles[["heading"]]
  is_number <- !is.na(sheet$number)
  is_text <- !is_number & text != ""
  string <- "<c r=\"%s\" s=\"%d\" t=\"inlineStr\"><is><t xml:space=\"preserve\">%s</t></is></c>"
  cells <- array("", dim(text))
  cells[is_number] <- sprintf("<c r=\"%s\"><v>%.17g</v></c>", address[is_number], sheet$number[is_number])
  cells[is_text] <- sprintf(string, address[is_text], style[is_text], cell_xml_text(text[is_text]))
  rows <- do.call(paste0, asplit(cells, 2))
  # Not every spreadsheet makes room for wrapped text by itself.
  characters <- rowSums(nchar(text[, column_styles == "prose", drop = FALSE]))
  lines <- ceiling(characters / prose_width)
  heights <- ifelse(lines > 1, sprintf(" ht=\"%d\" customHeight=\"1\"", 15 * lines), "")
  sprintf("<row r=\"%d\"%s>%s</row>", seq_along(rows), heights, rows)
}

# XML cannot hold control characters, so spreadsheets write them as _x000D_, and protect text that looks like that.
cell_xml_text <- function(text) {
  swaps <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;", "_(?=x[0-9A-Fa-f]{4}_)" = "_x005F_")
  controls <- setdiff(1:31, 9:10)
  swaps[sprintf("\\x%02X", controls)] <- sprintf("_x%04X_", controls)
  by_distinct(text, swap_all, swaps)
}
