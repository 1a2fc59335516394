#' Read a table as people save it
#'
#' Reads a text file or a workbook into a data frame for [hia_population()] and the other constructors. It finds the
#' encoding (UTF-8 or UTF-16, with or without a byte-order mark, else `encoding`), the separator, the decimal mark,
#' thousands separators, the header below any titles and the last row above any notes. Empty rows and columns are left
#' out, and a message says which other lines were. What is ambiguous is an error that names the line and the remedy.
#'
#' A column is numeric if all its cells are numbers or marks of a missing value (such as `NA`, `.`, `..`, `:` and `-`).
#' `12%` is read as 0.12, and Eurostat's flags after a number are dropped. Other columns are text.
#'
#' @param file A string: the path of a CSV or other delimited text file, or of an Excel workbook, which needs the
#'   package readxl.
#' @param sheet The name or number of a workbook's sheet. `NULL` will do if only one sheet holds a table.
#' @param values_to `NULL`, or a string for a wide table that has a column for each age or for each sex. Those columns
#'   are stacked into `age` or `sex` and a column of this name.
#' @param sex_codes `NULL`, or a named vector that says what numeric sex codes mean, as in `c(male = 1, female = 2)`.
#'   It may also name `both`.
#' @param decimal The decimal mark, `"."` or `","`; `NULL` finds it.
#' @param sep The character between fields; `NULL` finds it among tab, `;`, `|`, `,` and runs of spaces.
#' @param encoding A string: the encoding of a file that is not Unicode, as [iconv()] names it. `NULL` takes
#'   Windows-1252, and says so.
#' @return A data frame with the file's column names.
#' @seealso [hia_tables] for what the constructors accept; [read_gbd()] and [read_hmd()].
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(
#'   c("Smokers in 2024", "", "Sex;15-44;45-64;65+", "1;0,27;0,22;0,11", "2;0,19;0,17;0,09"), file
#' )
#' hia_read(file, values_to = "prevalence", sex_codes = c(male = 1, female = 2))
#' @export
hia_read <- function(file, sheet = NULL, values_to = NULL, sex_codes = NULL, decimal = NULL, sep = NULL,
                     encoding = NULL) {
  check_required()
  file <- check_file(file)
  if (!is.null(decimal)) check_choice(decimal, c(".", ","))
  if (!is.null(sep) && nchar(check_string(sep), "bytes") != 1) refuse_argument("sep", "one character", sep)
  if (!is.null(encoding)) check_string(encoding)
  contents <- if (is_workbook(file)) workbook_sheet(file, sheet) else text_sheet(file, sep, encoding)
  label <- file_label(file)
  table <- sheet_table(contents, label, decimal)
  if (!is.null(values_to)) table <- stack_columns(table, check_string(values_to), label)
  if (!is.null(sex_codes)) table <- decode_sex(table, sex_codes, label)
  table
}

sheet_table <- function(sheet, label, decimal = NULL) {
  cells <- do.call(cbind, lapply(sheet$cells, function(x) trim_space(replace(x, is.na(x), ""))))
  types <- matrix(apply(cells, 2, cell_types), nrow(cells))
  types[!is.na(unlist(sheet$numbers))] <- "plain"
  layout <- find_table(cells, types, label)
  names <- header_names(cells, layout, sheet$sep, label)
  rows <- layout$rows
  columns <- Map(function(name, j) {
    list(name = name, cells = cells[rows, j], types = types[rows, j], lines = rows, numbers = sheet$numbers[[j]][rows])
  }, names, layout$columns)
  table <- list2DF(convert_columns(columns, list(label = label, decimal = decimal, sep = sheet$sep)))
  skipped <- setdiff(which(rowSums(cells != "") > 0), c(layout$header, rows))
  if (length(skipped)) inform(label, ": left out line ", number_runs(skipped), " as titles or notes.")
  table
}

stack_columns <- function(table, values_to, label) {
  key <- "age"
  wide <- is_age_column(names(table))
  if (sum(wide) < 2) {
    key <- "sex"
    wide <- !is.na(known_sex(names(table)))
  }
  if (sum(wide) < 2) {
    abort(label, " has no columns named after ages or sexes, only ", quoted(names(table)), ". Leave out `values_to`.")
  }
  taken <- intersect(c(key, values_to), c(names(table)[!wide], values_to[values_to == key]))
  if (length(taken)) abort(label, " would get two columns ", quoted(taken[1]), ". Rename it, or change `values_to`.")
  long <- table[rep(seq_len(nrow(table)), each = sum(wide)), !wide, drop = FALSE]
  long[[key]] <- rep(names(table)[wide], nrow(table))
  long[[values_to]] <- as.vector(do.call(rbind, unname(table[wide])))
  rownames(long) <- NULL
  long
}

decode_sex <- function(table, sex_codes, label) {
  meaning <- known_sex(names(sex_codes) %||% "")
  if (!is.atomic(sex_codes) || anyNA(meaning) || anyDuplicated(sex_codes)) {
    refuse_argument("sex_codes", "a named vector such as c(male = 1, female = 2)", sex_codes)
  }
  at <- locate_column("sex", names(table), label)
  if (is.na(at)) abort(label, " has no column `sex`, only ", quoted(names(table)), ". Leave out `sex_codes`.")
  code <- match(table[[at]], sex_codes)
  if (anyNA(code)) {
    abort(label, " has the sex code ", listed(unique(table[[at]][is.na(code)])), ". Add it to `sex_codes`.")
  }
  table[[at]] <- meaning[code]
  table
}
