# The cells of an .xlsx file. A sheet has a `name` and three matrices that start at A1:
#   text     what each cell says; "" if it is empty
#   number   its number, if it is stored as one
#   fault    why its value cannot be used, or NA

# Of all sheets together, counting the empty cells above and to the left of a filled one.
most_cells <- 5e6

most_sheets <- 2000

# `columns` is a named list. Each is a vector, or a list of single numbers, strings and NULLs.
new_sheet <- function(name, columns) {
  cells <- list()
  for (i in seq_along(columns)) {
    heading <- names(columns)[i]
    cells <- c(cells, heading, columns[[i]])
  }
  sheet_of_cells(name, unname(cells), length(columns))
}

# `cells` is a list, column after column.
sheet_of_cells <- function(name, cells, width) {
  cells[lengths(cells) == 0] <- NA
  number <- stored_numbers(cells)
  text <- cell_texts(cells, number)
  text <- trim_cell(enc2utf8(text))
  is_date <- vapply(cells, is.object, NA)
  fault <- ifelse(is_date, cell_faults[["date"]], NA_character_)
  list(
    name = name,
    text = matrix(text, ncol = width),
    number = matrix(number, ncol = width),
    fault = matrix(fault, ncol = width)
  )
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
  contents <- xlsx_contents(file, label)
  names <- readxl::excel_sheets(file)
  sheets <- list()
  room <- most_cells
  # The others are charts.
  worksheets <- grep("worksheets/", contents$paths, fixed = TRUE)
  for (i in worksheets) {
    xml <- zip_xml(file, contents$paths[i], contents$sizes)
    survey <- survey_sheet(xml, contents$uncalculated)
    room <- room - survey$area
    if (room < 0) {
      refuse_extent(names[i], survey$extent)
    }
    sheets[[i]] <- read_cells(file, names[i], survey)
  }
  sheets[worksheets]
}

# The `paths` of the sheets, and the `sizes` of all parts, once those are known to be within the limits.
xlsx_contents <- function(file, label) {
  check_workbook_size(file.size(file), label)
  sizes <- zip_sizes(file)
  check_workbook_size(sizes, label)
  workbook <- zip_xml(file, "xl/workbook.xml", sizes)
  relations <- zip_xml(file, "xl/_rels/workbook.xml.rels", sizes)
  paths <- sheet_paths(workbook, relations)
  # Several sheets can share one part.
  check_workbook_size(sizes[paths], label)
  count <- length(paths)
  if (count > most_sheets) {
    abort(label, " has ", count, " sheets, and the limit is ", most_sheets, ". Delete some.")
  }
  # Programs that write formulas without working them out ask for that to be done on opening.
  asking <- find_elements(workbook, "calcPr", "@fullCalcOnLoad = '1' or @fullCalcOnLoad = 'true'")
  list(
    paths = paths,
    sizes = sizes,
    uncalculated = length(asking) > 0
  )
}

check_workbook_size <- function(bytes, label) {
  if (sum(bytes) > workbook_size_limit) {
    abort(label, " is larger than 50 MB, zipped or unzipped, which is the limit. Check that it is the right file.")
  }
}

refuse_extent <- function(name, extent) {
  corner <- list(sheet = name, address = cell_address(extent[1], extent[2]))
  place_abort(corner, "the sheets reach too far: the limit is 5 million cells. Delete what lies far from the tables.")
}

# Whatever their namespace.
find_elements <- function(xml, name, condition = "true()") {
  path <- sprintf("//*[local-name() = '%s'][%s]", name, condition)
  xml2::xml_find_all(xml, path, ns = character())
}

element_attributes <- function(xml, name, attribute, ...) {
  elements <- find_elements(xml, name, ...)
  xml2::xml_attr(elements, attribute)
}

sheet_paths <- function(workbook, relations) {
  wanted <- element_attributes(workbook, "sheet", "id")
  ids <- element_attributes(relations, "Relationship", "Id")
  targets <- element_attributes(relations, "Relationship", "Target")
  targets <- targets[match(wanted, ids)]
  sub("^(/?xl/)?", "xl/", targets)
}

# What readxl does not tell: how far a sheet reaches, and which cells only seem to be empty.
survey_sheet <- function(xml, uncalculated) {
  places <- function(condition) {
    addresses <- element_attributes(xml, "c", "r", condition)
    cell_places(addresses)
  }
  filled <- rbind(places("*"), 1)
  extent <- apply(filled, 2, max)
  formula <- "*[local-name() = 'f']"
  if (!uncalculated) {
    formula <- paste(formula, "and not(@t = 'str') and not(*[local-name() != 'f'][. != ''])")
  }
  merges <- merged_ranges(xml, extent)
  merged_area <- sum(merges$height * merges$width)
  list(
    extent = extent,
    area = max(prod(extent), merged_area),
    error = places("@t = 'e'"),
    formula = places(formula),
    merges = merges
  )
}

# As far as they lie within `extent`.
merged_ranges <- function(xml, extent) {
  ranges <- element_attributes(xml, "mergeCell", "ref")
  first <- cell_places(sub(":.*", "", ranges))
  last <- cell_places(sub(".*:", "", ranges))
  bottom <- pmin(last[, 1], extent[1])
  right <- pmin(last[, 2], extent[2])
  list(
    row = first[, 1],
    column = first[, 2],
    height = pmax(bottom - first[, 1] + 1, 0),
    width = pmax(right - first[, 2] + 1, 0)
  )
}

read_cells <- function(file, name, survey) {
  extent <- survey$extent
  range <- readxl::cell_limits(c(1, 1), extent)
  table <- readxl::read_xlsx(file, name, range, FALSE, "list", .name_repair = "minimal", progress = FALSE)
  cells <- unlist(table, recursive = FALSE, use.names = FALSE)
  # An empty sheet comes without cells.
  if (is.null(cells)) {
    cells <- vector("list", prod(extent))
  }
  sheet <- sheet_of_cells(name, cells, extent[2])
  with_faults(sheet, survey)
}

with_faults <- function(sheet, survey) {
  merges <- survey$merges
  for (i in seq_along(merges$row)) {
    rows <- seq(merges$row[i], length.out = merges$height[i])
    columns <- seq(merges$column[i], length.out = merges$width[i])
    sheet$fault[rows, columns] <- cell_faults[["merged"]]
  }
  for (fault in c("error", "formula")) {
    places <- survey[[fault]]
    sheet$fault[places] <- cell_faults[[fault]]
    sheet$text[places] <- "?"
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
    powers <- (nchar(letters) - 1):0
    sum(digits * 26^powers)
  }
  letters <- sub("[0-9]+", "", addresses)
  distinct <- unique(letters)
  columns <- vapply(distinct, column_number, 0, USE.NAMES = FALSE)
  rows <- as.numeric(sub("[A-Z]+", "", addresses))
  cbind(rows, columns[match(letters, distinct)], deparse.level = 0)
}
