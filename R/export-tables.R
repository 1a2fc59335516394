#' Export results to CSV or a workbook
#'
#' Writes a result, or any tables made from it, to one file. A file of that name is replaced, but only once the new one
#' is complete.
#'
#' A workbook gets a sheet for each table. A CSV file (UTF-8, with commas) gets the tables one below the other, with
#' their names in a first column `table` if there are several.
#'
#' Text never becomes a formula. In a workbook it is stored as text. In a CSV file, text that starts with `=`, `+`, `-`
#' or `@` gets an apostrophe in front.
#'
#' @param x A data frame, a list of them, or a result. From a result of [hia_run()] come the tables `impact`, `counts`
#'   (by year, sex and age), `period_expectancy` and `cohort_expectancy`; from other results, their `as.data.frame()`.
#' @param file A string: a path that ends in `.csv` or `.xlsx`. A workbook needs the writexl package.
#' @param sheets `NULL`, or the name of a column, such as `"year"` or `"cohort"`. Each of its values then gets a sheet
#'   of its own. For a workbook of one table.
#' @return `file`, invisibly.
#' @examples
#' example <- hia_example("smoking")
#' result <- hia_run(example$model, example$scenarios, years = 5)
#' file <- hia_export(hia_impact(result), tempfile(fileext = ".csv"))
#' head(read.csv(file))
#'
#' if (requireNamespace("writexl", quietly = TRUE)) {
#'   by_level <- hia_counts(result, by = c("year", "level"))
#'   hia_export(by_level, tempfile(fileext = ".xlsx"), sheets = "year")
#' }
#' @export
hia_export <- function(x, file, sheets = NULL) {
  check_required()
  extension <- tolower(tools::file_ext(check_string(file)))
  if (!extension %in% c("csv", "xlsx")) refuse_argument("file", "a path that ends in .csv or .xlsx", file)
  if (extension == "xlsx") check_installed("writexl", "to write a workbook")
  tables <- export_tables(x)
  if (!is.null(sheets)) {
    if (extension == "csv" || length(tables) > 1) abort("`sheets` splits one table over a workbook (.xlsx) only.")
    tables <- export_split(tables[[1]], check_choice(sheets, names(tables[[1]])))
  }
  if (extension == "csv") write_csv_files(list(export_stack(tables)), file) else export_workbook(tables, file)
  invisible(file)
}

# A named list of plain data frames.
export_tables <- function(x) {
  tables <- if (inherits(x, "hia_result")) {
    list(
      impact = hia_impact(x), counts = hia_counts(x, by = c("year", "sex", "age")),
      period_expectancy = hia_expectancy(x, type = "period"), cohort_expectancy = hia_expectancy(x, type = "cohort")
    )
  } else if (is.object(x) && is.list(x)) {
    list(table = tryCatch(as.data.frame(x), error = function(e) x))
  } else {
    x
  }
  if (!is.list(tables) || length(tables) == 0 || !all(vapply(tables, is.data.frame, NA))) {
    refuse_argument("x", "a result, a data frame or a list of data frames", x)
  }
  given <- names(tables) %||% character(length(tables))
  names(tables) <- ifelse(is.na(given) | given == "", paste0("table_", seq_along(tables)), given)
  lapply(tables, export_check_table)
}

export_check_table <- function(table) {
  if (ncol(table) == 0) abort("A table in `x` has no columns. Leave it out.")
  nested <- !vapply(table, function(column) is.atomic(column) && is.null(dim(column)), NA)
  if (any(nested)) abort("The column ", quoted(names(table)[nested]), " holds a list or matrix. Give one value a cell.")
  as.data.frame(table)
}

export_split <- function(table, column) {
  if (nrow(table) == 0) return(list(table = table))
  parts <- split(table, addNA(as.factor(table[[column]]), ifany = TRUE), drop = TRUE)
  stats::setNames(parts, paste(column, names(parts)))
}

export_stack <- function(tables) {
  if (length(tables) == 1) return(tables[[1]])
  taken <- unique(unlist(lapply(tables, names)))
  data.table::rbindlist(tables, fill = TRUE, idcol = utils::tail(make.unique(c(taken, "table")), 1))
}

export_workbook <- function(tables, file) {
  long <- vapply(tables, nrow, 0) >= 2^20
  if (any(long)) {
    abort(
      "The table ", quoted(names(tables)[long]), " has more rows than the 1,048,575 that fit on a sheet. ",
      "Export it to CSV, or split it with `sheets`."
    )
  }
  names(tables) <- export_sheet_names(names(tables))
  write_atomically(file, function(draft) writexl::write_xlsx(tables, draft))
}

# Excel wants at most 31 characters, none of \ / ? * [ ] :, no apostrophe at either end, and no two alike in any case.
export_sheet_names <- function(names) {
  shorten <- function(x, most) gsub("[][\\\\/?*:[:cntrl:]]|^'|'$", "_", substr(x, 1, most))
  names <- shorten(enc2utf8(names), 31)
  if (!anyDuplicated(tolower(names))) return(names)
  shorten(paste(seq_along(names), names), 31)
}
