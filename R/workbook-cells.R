# The cells of an .xlsx file. A sheet has a `name` and three matrices that start at A1:
#   text     what each cell says; "" if it is empty
#   number   its number, if it is stored as one
#   fault    why its value cannot be used, or NA

# Of all sheets together, counting the empty cells above and to the left of a filled one.
most_cells <- 5e6

most_sheets <- 2000

# `columns` is a named list. Each is a vector, or a list of single numbers, strings and NULLs.
new_sheet <- function(name, columns) {
  with_header <- function(header, column) c(list(header), as.list(column))
  cells <- Map(with_header, names(columns), columns)
  sheet_of_cells(name, unlist(cells, recursive = FALSE, use.names = FALSE), length(columns))
}

# `cells` is a list, column after column.
sheet_of_cells <- function(name, cells, width) {
  cells[lengths(cells) == 0] <- NA
  number <- stored_numbers(cells)
  text <- trim_cell(enc2utf8(cell_texts(cells, number)))
  fault <- rep(NA_character_, length(cells))
  fault[vapply(cells, is.object, NA)] <- cell_faults[["date"]]
  as_matrix <- function(x) matrix(x, ncol = width)
  list(name = name, text = as_matrix(text), number = as_matrix(number), fault = as_matrix(fault))
}

cell_faults <- c(
  date = "the spreadsheet has made a date of what was typed. Format the cell as text, and type it again.",
  error = "the cell shows an error of the spreadsheet's. Correct its formula, or type the value.",
  formula = "the formula has no saved result. Open the workbook in a spreadsheet and save it, or type the value.",
  merged = "the cell is merged with others. Unmerge them, and give each its own value."
)

# The sheets, named by their loose_name().
read_sheets <- function(file) {
  label <- file_label(file)
  unreadable <- function(condition) {
    if (inherits(condition, "hiasim_error")) stop(condition)
    abort(label, " is not a workbook that can be read. Open it in a spreadsheet, and save it as .xlsx.")
  }
  sheets <- tryCatch(xlsx_sheets(normalizePath(file), label), error = unreadable)
  names <- vapply(sheets, `[[`, "", "name")
  names(sheets) <- loose_name(names)
  twice <- anyDuplicated(names(sheets))
  if (twice > 0) {
    abort(label, " has two sheets called ", quoted(names[twice]), ", but for spaces. Rename one.")
  }
  sheets
}

xlsx_sheets <- function(file, label) {
  check_workbook_size(file.size(file), label)
  sizes <- zip_sizes(file)
  check_workbook_size(sum(sizes), label)
  workbook <- zip_xml(file, "xl/workbook.xml", sizes)
  paths <- sheet_paths(workbook, zip_xml(file, "xl/_rels/workbook.xml.rels", sizes))
  check_workbook_size(sum(sizes[paths]), label)
  if (length(paths) > most_sheets) {
    abort(label, " has ", length(paths), " sheets, and the limit is ", most_sheets, ". Delete some.")
  }
  # Programs that write formulas without working them out ask for that to be done on opening.
  uncalculated <- xml2::xml_attr(find_elements(workbook, "calcPr"), "fullCalcOnLoad") %in% c("1", "true")
  names <- readxl::excel_sheets(file)
  sheets <- list()
  room <- most_cells
  for (i in grep("worksheets/", paths, fixed = TRUE)) {
    survey <- survey_sheet(zip_xml(file, paths[i], sizes), any(uncalculated))
    room <- room - survey$area
    if (room < 0) {
      refuse_extent(names[i], survey$extent)
    }
    sheets[[length(sheets) + 1]] <- read_cells(file, names[i], survey)
  }
  sheets
}

check_workbook_size <- function(bytes, label) {
  if (bytes > workbook_size_limit) {
    abort(label, " is larger than 50 MB, zipped or unzipped, which is the limit. Check that it is the right file.")
  }
}

refuse_extent <- function(name, extent) {
  corner <- list(sheet = name, address = cell_address(extent[1], extent[2]))
  place_abort(corner, "the sheets reach too far: the limit is 5 million cells. Delete what lies far from the tables.")
}

# Whatever their namespace.
find_elements <- function(xml, name, condition = "true()") {
  xml2::xml_find_all(xml, sprintf("//*[local-name() = '%s'][%s]", name, condition), ns = character())
}

sheet_paths <- function(workbook, relations) {
  ids <- xml2::xml_attr(find_elements(workbook, "sheet"), "id")
  relations <- find_elements(relations, "Relationship")
  targets <- xml2::xml_attr(relations, "Target")[match(ids, xml2::xml_attr(relations, "Id"))]
  sub("^(/?xl/)?", "xl/", targets)
}

# What readxl does not tell: how far a sheet reaches, and which cells only seem to be empty.
survey_sheet <- function(xml, uncalculated) {
  places <- function(condition) {
    cells <- find_elements(xml, "c", condition)
    cell_places(xml2::xml_attr(cells, "r"))
  }
  filled <- places("*")
  extent <- c(max(filled[, 1], 1), max(filled[, 2], 1))
  no_result <- if (uncalculated) "true()" else "not(@t = 'str') and not(*[local-name() != 'f'][. != ''])"
  merges <- xml2::xml_attr(find_elements(xml, "mergeCell"), "ref")
  first <- cell_places(sub(":.*", "", merges))
  last <- cell_places(sub(".*:", "", merges))
  last[] <- pmin(last, extent[col(last)])
  spans <- pmax(last - first + 1, 0)
  list(
    extent = extent,
    area = max(prod(extent), sum(spans[, 1] * spans[, 2])),
    error = places("@t = 'e'"),
    formula = places(paste("*[local-name() = 'f'] and", no_result)),
    merges = cbind(first, spans)
  )
}

read_cells <- function(file, name, survey) {
  range <- readxl::cell_limits(c(1, 1), survey$extent)
  table <- readxl::read_xlsx(file, name, range, FALSE, "list", .name_repair = "minimal", progress = FALSE)
  cells <- array(list(NA), survey$extent)
  cells[seq_len(nrow(table)), seq_along(table)] <- unlist(table, recursive = FALSE, use.names = FALSE)
  sheet <- sheet_of_cells(name, c(cells), ncol(cells))
  for (i in seq_len(nrow(survey$merges))) {
    merge <- survey$merges[i, ]
    sheet$fault[merge[1] - 1 + seq_len(merge[3]), merge[2] - 1 + seq_len(merge[4])] <- cell_faults[["merged"]]
  }
  for (fault in c("error", "formula")) {
    sheet$fault[survey[[fault]]] <- cell_faults[[fault]]
    sheet$text[survey[[fault]]] <- "?"
  }
  sheet
}

# "B3" for row 3 of column 2.
cell_address <- function(row, column) {
  letters <- character(length(column))
  while (any(column > 0)) {
    more <- column > 0
    letters[more] <- paste0(LETTERS[(column[more] - 1) %% 26 + 1], letters[more])
    column <- (column - 1) %/% 26
  }
  paste0(letters, as.integer(row))
}

# The reverse, as a matrix of rows and columns.
cell_places <- function(addresses) {
  stopifnot(grepl("^[A-Z]{1,3}[1-9][0-9]{0,6}$", addresses))
  column_number <- function(letters) {
    digits <- match(strsplit(letters, "")[[1]], LETTERS)
    sum(digits * 26^(rev(seq_along(digits)) - 1))
  }
  letters <- sub("[0-9]+", "", addresses)
  distinct <- unique(letters)
  columns <- vapply(distinct, column_number, 0, USE.NAMES = FALSE)
  rows <- as.numeric(sub("[A-Z]+", "", addresses))
  cbind(rows, columns[match(letters, distinct)], deparse.level = 0)
}
