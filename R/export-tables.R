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
#'   (by year, sex and age), `period_expectancy` and, if the run has its `follow_up`, `cohort_expectancy`. With groups,
#'   each comes by group as well. Other results give their `as.data.frame()`.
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
  check_string(file)
  extension <- tolower(tools::file_ext(file))
  if (!extension %in% c("csv", "xlsx")) {
    refuse_argument("file", "a path that ends in .csv or .xlsx", file)
  }
  tables <- export_tables(x)
  if (!is.null(sheets)) {
    if (extension == "csv" || length(tables) > 1) {
      abort("`sheets` splits one table over a workbook (.xlsx) only.")
    }
    check_choice(sheets, names(tables[[1]]))
    tables <- export_split(tables[[1]], sheets)
  }
  if (extension == "csv") {
    stacked <- export_stack(tables)
    write_csv_files(list(stacked), file)
  } else {
    export_workbook(tables, file)
  }
  invisible(file)
}

# A named list of plain data frames.
export_tables <- function(x) {
  tables <- x
  if (inherits(x, "hia_result")) {
    tables <- export_summaries(open_object(x))
  } else if (is.object(x) && is.list(x)) {
    table <- tryCatch(as.data.frame(x), error = function(e) x)
    tables <- list(table = table)
  }
  is_table <- if (is.list(tables)) vapply(tables, is.data.frame, NA)
  if (length(is_table) == 0 || !all(is_table)) {
    refuse_argument("x", "a result, a data frame or a list of data frames", x)
  }
  titles <- paste0("table_", seq_along(tables))
  named <- which(names(tables) != "")
  titles[named] <- names(tables)[named]
  names(tables) <- titles
  lapply(tables, export_check_table)
}

export_summaries <- function(result) {
  tables <- summary_tables(result, by = NULL)
  if (is_grouped(result)) {
    by_group <- summary_tables(result, by = "group")
    names(by_group) <- paste0(names(by_group), "_by_group")
    tables <- c(tables, by_group)
  }
  tables
}

summary_tables <- function(result, by) {
  tables <- list(
    impact = hia_impact(result, by = by),
    counts = hia_counts(result, by = c(by, "year", "sex", "age")),
    period_expectancy = hia_expectancy(result, type = "period", by = by)
  )
  if (result$follow_up) {
    tables$cohort_expectancy <- hia_expectancy(result, type = "cohort", by = by)
  }
  tables
}

export_check_table <- function(table) {
  if (ncol(table) == 0) {
    abort("A table in `x` has no columns. Leave it out.")
  }
  for (i in seq_along(table)) {
    column <- table[[i]]
    if (!is.atomic(column) || is.array(column)) {
      name <- names(table)[i]
      abort("The column ", quoted(name), " holds a list or matrix. Give one value a cell.")
    }
  }
  as.data.frame(table)
}

export_split <- function(table, column) {
  if (nrow(table) == 0) {
    return(list(table = table))
  }
  values <- as.factor(table[[column]])
  parts <- split(table, addNA(values, ifany = TRUE), drop = TRUE)
  names(parts) <- paste(column, names(parts))
  parts
}

export_stack <- function(tables) {
  if (length(tables) == 1) {
    return(tables[[1]])
  }
  columns <- unlist(lapply(tables, names))
  distinct <- make.unique(c(unique(columns), "table"))
  id_column <- distinct[length(distinct)]
  data.table::rbindlist(tables, fill = TRUE, idcol = id_column)
}

export_workbook <- function(tables, file) {
  check_installed("writexl", "to write a workbook")
  rows <- vapply(tables, nrow, 0)
  too_long <- names(tables)[rows >= 2^20]
  if (length(too_long) > 0) {
    abort(
      "The table ", quoted(too_long), " has more rows than the 1,048,575 that fit on a sheet. ",
      "Export it to CSV, or split it with `sheets`."
    )
  }
  names(tables) <- export_sheet_names(names(tables))
  write_atomically(file, function(draft) {
    writexl::write_xlsx(tables, draft)
  })
}

# Excel wants at most 31 characters, none of \ / ? * [ ] :, no apostrophe at either end, and no two alike in any case.
# It keeps the name History for itself.
export_sheet_names <- function(names) {
  fit <- function(names) {
    short <- substr(names, 1, 31)
    gsub("[][\\\\/?*:[:cntrl:]]|^'|'$", "_", short)
  }
  names <- fit(enc2utf8(names))
  names <- sub("^(history)$", "\\1_", names, ignore.case = TRUE)
  if (anyDuplicated(tolower(names))) {
    numbered <- paste(seq_along(names), names)
    names <- fit(numbered)
  }
  names
}
