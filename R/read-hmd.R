#' Read Human Mortality Database files
#'
#' Reads period death rates (`Mx_1x1.txt`), life tables (`fltper_1x1.txt`, `mltper_1x1.txt`), populations
#' (`Population.txt`), deaths and exposures, by single year or by five-year band. Several files are joined: a population
#' with its death rates, or with the life tables of both sexes, is ready for [hia_population()].
#'
#' The column `Total` is left out. In a year in which the territory changed, the population is that after the change.
#'
#' @param file A character vector: the paths of one or more files with the same age groups, each with its title line.
#' @param year `NULL` for all years, or the years to keep. A year selects the period that holds it in files such as
#'   `Mx_1x5.txt`.
#' @param open_age `NULL`, or an age from which on the rows are pooled into one open band. Death rates above 100 rest on
#'   few people and may be zero or missing. Pooled rates are weighted by the exposure or size if a file gives it, and
#'   otherwise by the person-years that the rates themselves imply. Other life-table columns are then left out.
#' @return A data frame with the columns `year`, `sex`, `age` and `age_to` (the first and last age of the row, `Inf` if
#'   it is open), and whichever the files give of `size`, `mortality`, `deaths`, `exposure`, and a life table's `qx`,
#'   `ax`, `lx`, `dx`, `Lx`, `Tx` and `ex`.
#' @examples
#' file <- tempfile(fileext = ".txt")
#' writeLines(c(
#'   "Illustria, Death rates (period 5x1)", "",
#'   "Year   Age  Female    Male   Total",
#'   "2020     0  0.0030  0.0040  0.0035",
#'   "2020   1-4  0.0002  0.0002  0.0002",
#'   "2020    5+  0.0100  0.0110  0.0105"
#' ), file)
#' read_hmd(file, year = 2020)
#' @export
read_hmd <- function(file, year = NULL, open_age = NULL) {
  check_required()
  file <- check_files(file)
  are_years <- is.numeric(year) && length(year) > 0 && !anyNA(year)
  if (!is.null(year) && !are_years) {
    refuse_argument("year", "years", year)
  }
  tables <- lapply(file, hmd_table, year)
  table <- hmd_join(tables)
  if (!is.null(open_age)) {
    check_number(open_age, 1, 110, whole = TRUE)
    table <- hmd_pool(table, open_age)
  }
  table <- table[order(table$year, table$sex == "female", table$age), ]
  rownames(table) <- NULL
  hmd_note_missing(table)
  table
}

hmd_note_missing <- function(table) {
  ages <- table$age[is.na(table[["mortality"]])]
  if (length(ages) > 0) {
    ages <- sort(unique(ages))
    inform("The death rate is missing at age ", number_runs(ages), ". Pool the oldest ages with `open_age`.")
  }
}

hmd_keys <- c("year", "sex", "age", "age_to")

# The table has the attribute `place`.
hmd_table <- function(file, year) {
  label <- file_label(file)
  contents <- hmd_contents(file, label)
  data <- hmd_years(contents$data, year, label)
  keys <- hmd_row_keys(data, label)
  arrange <- if ("mx" %in% names(data)) hmd_life_table else hmd_by_sex
  table <- arrange(keys, data, contents$title, file)
  place <- sub(",.*", "", contents$title)
  attr(table, "place") <- gsub("\"", "", place)
  table
}

# The file's `title` and `data`.
hmd_contents <- function(file, label) {
  lines <- read_lines(file)
  header <- grep("^\\W*year\\W+age\\W", lines, ignore.case = TRUE)[1]
  if (is.na(header)) {
    abort(
      label, " has no header with Year and Age, so it is not a Human Mortality Database table by age. Try hia_read()."
    )
  }
  if (any(grepl("cohort|lexis", lines[1:header], ignore.case = TRUE))) {
    abort(label, " holds data by cohort. Download the period data instead.")
  }
  above <- seq_len(header - 1)
  title <- paste(lines[above], collapse = " ")
  lines[above] <- ""
  characters <- strsplit(lines[header], "")[[1]]
  sep <- c(intersect(c(";", ",", "\t"), characters), " ")[1]
  # A year in which the territory changed is there twice: "1959-" before the change and "1959+" after it.
  lines[grepl("^\\W*[0-9]{4}-\\D", lines)] <- ""
  lines <- sub("^(\\W*[0-9]{4})[+]", "\\1", lines)
  sheet <- list(cells = split_lines(lines, sep, label), sep = sep)
  list(
    title = trim_space(title),
    data = sheet_table(sheet, label)
  )
}

hmd_row_keys <- function(data, label) {
  bands <- parse_ages(data[[2]], label)
  keys <- data.frame(year = data[[1]], sex = NA, age = bands[, 1], age_to = bands[, 2])
  # A life table's last row is open, however it is labelled.
  all_die <- (data[["qx"]] %||% 0) %in% 1
  keys$age_to[all_die & keys$age == max(keys$age)] <- Inf
  keys
}

hmd_years <- function(data, year, label) {
  if (is.null(year)) return(data)
  year <- unique(year)
  period <- period_ends(label_years(data[[1]]))
  rows <- lapply(year, function(y) {
    which(period$first <= y & y <= period$last)
  })
  absent <- year[lengths(rows) == 0]
  if (length(absent) > 0) {
    abort(
      label, " has no year ", absent[1], ". Choose from ", min(period$first), " to ", max(period$last), ".",
      where = list(argument = "year")
    )
  }
  data <- data[unlist(rows), ]
  data[[1]] <- rep(year, lengths(rows))
  data
}

# What a file holds is only in its title or, failing that, its name. `clues` holds a pattern for each answer.
hmd_clue <- function(clues, title, file, question) {
  after_place <- sub("^[^,]*,", "", title)
  for (text in c(after_place, basename(file))) {
    found <- vapply(clues, grepl, TRUE, text, ignore.case = TRUE)
    if (any(found)) {
      return(names(clues)[found][1])
    }
  }
  abort(file_label(file), " does not say ", question, ". Keep the title line that it had when you downloaded it.")
}

hmd_life_table <- function(keys, data, title, file) {
  clues <- c(female = "females|^fltper", male = "males|^mltper", both = "total|both|^bltper")
  keys$sex <- hmd_clue(clues, title, file, "which sex it is for")
  columns <- c("qx", "ax", "lx", "dx", "Lx", "Tx", "ex")
  hmd_check_columns(data, c("mx", columns), file)
  others <- setdiff(names(data)[-1:-2], "mx")
  cbind(keys, mortality = data$mx, data[others])
}

hmd_by_sex <- function(keys, data, title, file) {
  clues <- c(mortality = "death rates|^mx_", exposure = "exposure", deaths = "deaths", size = "population")
  measure <- hmd_clue(clues, title, file, "whether it holds death rates, deaths, exposures or a population")
  sexes <- c("male", "female")
  column_sexes <- known_sex(names(data))
  columns <- match(sexes, column_sexes)
  if (anyNA(columns)) {
    abort(file_label(file), " has neither the column mx nor Female and Male. Try hia_read().")
  }
  hmd_check_columns(data, names(data)[!is.na(column_sexes)], file)
  table <- rbind(keys, keys)
  table$sex <- rep(sexes, each = nrow(keys))
  table[[measure]] <- unlist(data[columns], use.names = FALSE)
  table
}

# Another column, such as a cause or a region, may change what the rows mean.
hmd_check_columns <- function(data, known, file) {
  label <- file_label(file)
  other <- setdiff(names(data)[-1:-2], known)
  keys <- names(data)[1:2]
  for (name in other) {
    values <- unique(data[[name]])
    splits <- differs_within(data, name, keys)
    one_cause <- label_has(name, "cause_name") && !any(label_has(values, "total"))
    if (splits || one_cause) {
      abort(
        label, " has the column ", quoted(name), " (", quoted(values, most = 3), "), so its rows are not those of a ",
        "whole population. Choose the rows with hia_read(file, what =, where =).",
        where = list(table = label, column = name)
      )
    }
  }
  found <- list(unused = data[other], columns = c(age = NA, sex = NA))
  check_unused(found, label)
}
