#' Read a table as people save it
#'
#' Reads a text file or a workbook into a data frame for [hia_population()] and the other constructors. With `what`, it
#' takes a statistics office's download as it is, and returns the population or its mortality by age and sex.
#'
#' It finds the encoding (UTF-8 or UTF-16, with or without a byte-order mark, else `encoding`), the separator, the
#' decimal mark, thousands separators, the header below any titles and the last row above any notes. What is ambiguous
#' is an error that names the argument that settles it.
#'
#' @section A plain table:
#' Without `what`, the file's columns are returned as they are. Empty rows and columns are left out, and a message says
#' which other lines were. A column is numeric if all its cells are numbers or marks of a missing value (such as `NA`,
#' `.`, `..`, `:` and `-`). `12%` is read as 0.12, and Eurostat's flags after a number are dropped.
#'
#' @section A download:
#' With `what`, one message says what was found, converted and left out. Read it.
#'
#' * **Layout.** Age, sex and year may stand in columns, in one or more header lines, in a line above their rows, or in
#'   a title. A label given once holds for its block. All sheets are searched.
#' * **Choosing.** Numbers are never added up. A breakdown that `where` does not name is read at its total. If it has
#'   none, as years and areas usually do not, the error lists the values and gives a `where` to paste.
#' * **Ages.** Of overlapping bands, the finest that cover every age are kept. Totals, months and "not stated" are left
#'   out. Sizes are checked against the file's total, with a warning if they miss it by more than rounding explains.
#'   Ages given as 0, 1, 5, 10 and so on are the starts of bands, of which the last is open.
#' * **Units.** Thousands and rates per 1,000 are converted if a label, title or note says so. UN World Population
#'   Prospects files are in thousands and GBD's rates per 100,000, as their documentation says. Otherwise set `unit`.
#' * **Mortality** is a life table's mx, or deaths divided by population, or a published rate. Failing those, a
#'   probability of dying q over n years gives -log(1 - q) / n, and survivors give q. Where q is 1, the band is open.
#'   Its rate is 1 / its life expectancy or, without that, continues the rise of the two bands before it.
#' * **Missing numbers** are an error, and never zero. A dash is zero only if the file's legend or total says so. The
#'   oldest ages have no row if they have no population.
#'
#' @section Other languages:
#' Labels are understood in SDMX codes and the main European languages. The words are in
#' `system.file("vocabulary.csv", package = "hiasim")`. To add some, write a CSV file in UTF-8 with the same columns and
#' set `options(hiasim.vocabulary = "my-words.csv")`. `match` says whether a term is the whole `label`, a `word` in it
#' or any `part` of it. Case and accents do not matter. The constructors use the words for ages and sexes too.
#'
#' @param file A string: the path of a CSV or other delimited text file, or of an Excel workbook, which needs the
#'   package readxl.
#' @param sheet The name or number of a workbook's sheet. `NULL` will do unless several sheets could be meant.
#' @param values_to `NULL`, or a string for a wide table that has a column for each age or for each sex. Those columns
#'   are stacked into `age` or `sex` and a column of this name. It is not needed with `what`.
#' @param sex_codes `NULL`, or a named vector that says what numeric sex codes mean, as in `c(male = 1, female = 2)`.
#'   It may also name `both`.
#' @param decimal The decimal mark, `"."` or `","`; `NULL` finds it.
#' @param sep The character between fields; `NULL` finds it among tab, `;`, `|`, `,` and runs of spaces.
#' @param encoding A string: the encoding of a file that is not Unicode, as [iconv()] names it. `NULL` takes
#'   Windows-1252, and says so.
#' @param where `NULL`, or a named list of the values to keep, as in `list(year = 2019, geo = "NL")`. The names are
#'   the file's columns. With `what`, `year` and `sex` work wherever and however the file gives them.
#' @param what `NULL` for the file's own columns, `"size"` for the population, or `"mortality"` for death rates.
#' @param measure `NULL`, or a string that says what the numbers are, for a file that does not: `"size"`, `"rate"`,
#'   `"probability"` (of dying within the age band) or `"survivors"`.
#' @param unit `NULL`, or a number for a file that names no unit: 1000 for a population in thousands, or for rates or
#'   probabilities per 1,000.
#' @param group `NULL`, or a string: the column whose values are population groups, such as regions or fifths of
#'   deprivation. It is returned as `group`. A column that has that name already need not be named.
#' @return A data frame. With `what`, its columns are `age` (text such as `"0"`, `"1-4"` and `"85+"`), `sex`, `group` if
#'   there are groups, and `size` in persons or `mortality` per person-year. Otherwise they are the file's.
#' @seealso [hia_tables] for what the constructors accept; [read_gbd()] and [read_hmd()].
#' @examples
#' # Illustrative files in the layouts of downloads
#' people <- system.file("extdata", "office_population.csv", package = "hiasim")
#' life_table <- system.file("extdata", "office_life_table.csv", package = "hiasim")
#' hia_population(
#'   size = hia_read(people, what = "size", where = list(year = 2025, Region = "Illustria")),
#'   mortality = hia_read(life_table, what = "mortality")
#' )
#'
#' file <- tempfile(fileext = ".csv")
#' writeLines(
#'   c("Smokers in 2024", "", "Sex;15-44;45-64;65+", "1;0,27;0,22;0,11", "2;0,19;0,17;0,09"), file
#' )
#' hia_read(file, values_to = "prevalence", sex_codes = c(male = 1, female = 2))
#' @export
hia_read <- function(file, sheet = NULL, values_to = NULL, sex_codes = NULL, decimal = NULL, sep = NULL,
                     encoding = NULL, where = NULL, what = NULL, measure = NULL, unit = NULL, group = NULL) {
  check_required()
  file <- check_file(file)
  label <- file_label(file)
  if (!is.null(decimal)) check_choice(decimal, c(".", ","))
  if (!is.null(sep) && nchar(check_string(sep), "bytes") != 1) refuse_argument("sep", "one character", sep)
  if (!is.null(encoding)) check_string(encoding)
  if (!is.null(values_to)) check_string(values_to)
  if (!is.null(group)) check_string(group)
  if (!is.null(sex_codes)) sex_codes <- check_sex_codes(sex_codes)
  check_what(what, measure, unit, values_to)
  request <- list(
    file = file, label = label, what = what, where = check_where(where), measure = measure, unit = unit, group = group,
    values_to = values_to, sex_codes = sex_codes, decimal = decimal, sex = NULL
  )
  read_sheets <- function() {
    if (is_workbook(file)) return(workbook_sheets(file, sheet))
    list(text_sheet(file, sep, encoding, lenient = !is.null(what)))
  }
  if (is.null(what)) return(plain_table(only_sheet(read_sheets(), label), request))
  in_one_message(label, read_office(read_sheets(), request))
}

check_what <- function(what, measure, unit, values_to) {
  if (is.null(what)) {
    if (!is.null(measure) || !is.null(unit)) abort("`measure` and `unit` need `what`. Set it, or leave them out.")
    return(invisible())
  }
  check_choice(what, c("size", "mortality"))
  if (!is.null(values_to)) abort("With `what`, the columns are stacked and named for you. Leave out `values_to`.")
  if (!is.null(unit)) check_number(unit, 1, 1e6)
  if (!is.null(measure)) check_choice(measure, if (what == "size") "size" else c(rate_measures, "survivors"))
}

plain_table <- function(sheet, request) {
  label <- request$label
  table <- sheet_table(sheet, label, request$decimal)
  if (!is.null(request$values_to)) {
    table <- stack_columns(table, request$values_to, label)
  }
  names <- names(table)
  if (!is.null(request$sex_codes)) {
    at <- locate_column("sex", names, label)
    if (is.na(at)) {
      abort(label, " has no column `sex`, only ", quoted(names), ". Leave out `sex_codes`.")
    }
    table[[at]] <- decode_sex(table[[at]], request$sex_codes, label)
  }
  table <- select_rows(table, request$where, label)
  if (!is.null(request$group)) {
    column <- column_meant(request$group, names, label, "group")
    names(table)[names == column] <- "group"
  }
  table
}

sheet_table <- function(sheet, label, decimal = NULL) {
  columns <- lapply(sheet$cells, by_distinct, trim_cells)
  cells <- do.call(cbind, columns)
  types <- do.call(cbind, lapply(columns, cell_types))
  stored <- !is.na(unlist(sheet$numbers))
  types[stored] <- "plain"
  layout <- find_table(cells, types, label)
  names <- header_names(cells, layout, sheet$sep, label)
  rows <- layout$rows
  columns <- Map(function(name, j) {
    list(
      name = name,
      cells = cells[rows, j],
      types = types[rows, j],
      lines = rows,
      numbers = sheet$numbers[[j]][rows]
    )
  }, names, layout$columns)
  source <- list(label = label, decimal = decimal, sep = sheet$sep)
  columns <- convert_columns(columns, source)
  if (length(layout$skipped) > 0) {
    inform(label, ": left out line ", number_runs(layout$skipped), " as titles or notes.")
  }
  list2DF(columns)
}

stack_columns <- function(table, values_to, label) {
  names <- names(table)
  key <- "age"
  wide <- is_age_column(names)
  if (sum(wide) < 2) {
    key <- "sex"
    wide <- !is.na(known_sex(names))
  }
  if (sum(wide) < 2) {
    abort(label, " has no columns named after ages or sexes, only ", quoted(names), ". Leave out `values_to`.")
  }
  result <- c(names[!wide], key, values_to)
  taken <- result[duplicated(result)]
  if (length(taken)) abort(label, " would get two columns ", quoted(taken[1]), ". Rename it, or change `values_to`.")
  row <- rep(seq_len(nrow(table)), each = sum(wide))
  long <- table[row, !wide, drop = FALSE]
  long[[key]] <- rep(names[wide], nrow(table))
  by_row <- do.call(rbind, unname(table[wide]))
  long[[values_to]] <- as.vector(by_row)
  rownames(long) <- NULL
  long
}
