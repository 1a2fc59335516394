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
  if (!is.null(year) && (!is.numeric(year) || length(year) == 0 || anyNA(year))) refuse_argument("year", "years", year)
  tables <- lapply(check_files(file), hmd_table, year)
  places <- unique(vapply(tables, attr, "", "place"))
  if (length(places) > 1) abort("The files are of different populations, ", quoted(places), ". Read each on its own.")
  if (!is.null(open_age)) check_number(open_age, 1, 110, whole = TRUE)
  table <- hmd_join(tables)
  if (!is.null(open_age)) table <- hmd_pool(table, open_age)
  table <- table[order(table$year, table$sex == "female", table$age), ]
  rownames(table) <- NULL
  unknown <- is.na(table[["mortality"]])
  if (any(unknown)) {
    inform(
      "The death rate is missing at age ", number_runs(sort(unique(table$age[unknown]))),
      ". Pool the oldest ages with `open_age`."
    )
  }
  table
}

hmd_keys <- c("year", "sex", "age", "age_to")

hmd_table <- function(file, year) {
  label <- file_label(file)
  lines <- read_lines(file)
  header <- grep("^\\W*year\\W+age\\W", lines, ignore.case = TRUE)[1]
  if (is.na(header)) {
    abort(
      label, " has no header with Year and Age, so it is not a Human Mortality Database table by age. Try hia_read()."
    )
  }
  title <- trim_space(paste(lines[seq_len(header - 1)], collapse = " "))
  if (grepl("cohort|lexis", paste(title, lines[header]), ignore.case = TRUE)) {
    abort(label, " holds data by cohort. Download the period data instead.")
  }
  lines[seq_len(header - 1)] <- ""
  sep <- c(intersect(c(";", ",", "\t"), strsplit(lines[header], "")[[1]]), " ")[1]
  # A year in which the territory changed is there twice: "1959-" before the change and "1959+" after it.
  lines[grepl("^\\W*[0-9]{4}-\\D", lines)] <- ""
  cells <- split_lines(sub("^(\\W*[0-9]{4})[+]", "\\1", lines), sep, label)
  data <- sheet_table(list(cells = cells, sep = sep), label)
  data <- hmd_years(data, year, label)
  bands <- parse_ages(data[[2]], label)
  # A life table's last row is open, however it is labelled.
  bands[bands[, 1] == max(bands[, 1]) & (data[["qx"]] %||% 0) %in% 1, 2] <- Inf
  keys <- data.frame(year = data[[1]], sex = NA, age = bands[, 1], age_to = bands[, 2])
  table <- if ("mx" %in% names(data)) hmd_life_table(keys, data, title, file) else hmd_by_sex(keys, data, title, file)
  structure(table, place = sub(",.*", "", gsub("\"", "", title)))
}

hmd_years <- function(data, year, label) {
  if (is.null(year)) return(data)
  period <- as.character(data[[1]])
  first <- suppressWarnings(as.numeric(sub("-.*", "", period)))
  last <- suppressWarnings(as.numeric(sub(".*-", "", period)))
  rows <- lapply(unique(year), function(y) which(first <= y & last >= y))
  if (any(lengths(rows) == 0)) {
    abort(
      label, " has no year ", unique(year)[lengths(rows) == 0][1], ". Choose from ", min(first), " to ", max(last), "."
    )
  }
  data <- data[unlist(rows), ]
  data[[1]] <- rep(unique(year), lengths(rows))
  data
}

# What a file holds is only in its title or, failing that, its name. `clues` holds a pattern for each answer.
hmd_clue <- function(clues, title, file, question) {
  for (text in tolower(c(sub("^[^,]*,", "", title), basename(file)))) {
    found <- names(clues)[vapply(clues, grepl, TRUE, text)]
    if (length(found)) return(found[1])
  }
  abort(file_label(file), " does not say ", question, ". Keep the title line that it had when you downloaded it.")
}

hmd_life_table <- function(keys, data, title, file) {
  clues <- c(female = "females|^fltper", male = "males|^mltper", both = "total|both|^bltper")
  keys$sex <- hmd_clue(clues, title, file, "which sex it is for")
  cbind(keys, mortality = data$mx, data[setdiff(names(data)[-(1:2)], "mx")])
}

hmd_by_sex <- function(keys, data, title, file) {
  clues <- c(mortality = "death rates|^mx_", exposure = "exposure", deaths = "deaths", size = "population")
  measure <- hmd_clue(clues, title, file, "whether it holds death rates, deaths, exposures or a population")
  columns <- match(c("male", "female"), known_sex(names(data)))
  if (anyNA(columns)) abort(file_label(file), " has neither the column mx nor Female and Male. Try hia_read().")
  table <- rbind(keys, keys)
  table$sex <- rep(c("male", "female"), each = nrow(keys))
  table[[measure]] <- unlist(data[columns], use.names = FALSE)
  table
}

# Files with the same columns are stacked; the stacks are then put side by side.
hmd_join <- function(tables) {
  stacks <- lapply(split(tables, vapply(tables, function(x) toString(names(x)), "")), function(x) do.call(rbind, x))
  measures <- unlist(lapply(stacks, function(x) setdiff(names(x), hmd_keys)))
  if (anyDuplicated(measures) || any(vapply(stacks, function(x) anyDuplicated(x[hmd_keys]) > 0, TRUE))) {
    abort("The files give the same thing twice for one year, sex and age. Keep one file for each.")
  }
  for (key in c("sex", "age")) {
    if (!all(vapply(stacks, function(x) setequal(x[[key]], stacks[[1]][[key]]), TRUE))) {
      abort("The files differ in their ", key, " groups. Give files with the same ages, and a life table for each sex.")
    }
  }
  table <- Reduce(function(x, y) merge(x, y, by = hmd_keys), stacks)
  if (nrow(table) == 0) abort("The files have no year in common. Choose one with `year`, or download matching files.")
  if (is.null(table[["mortality"]]) && all(c("deaths", "exposure") %in% names(table))) {
    table$mortality <- ifelse(table$exposure > 0, table$deaths / table$exposure, NA)
  }
  attr(table, "place") <- NULL
  table
}

hmd_pool <- function(table, open_age) {
  if (!open_age %in% table$age) refuse_argument("open_age", "the first age of one of the file's age groups", open_age)
  counts <- intersect(c("exposure", "size", "deaths"), names(table))
  table <- table[order(table$age), intersect(names(table), c(hmd_keys, counts, "mortality"))]
  old <- table$age >= open_age
  pooled <- lapply(split(table[old, ], table[old, c("year", "sex")], drop = TRUE), function(rows) {
    band <- rows[1, ]
    band$age_to <- Inf
    band[counts] <- lapply(rows[counts], sum)
    if (is.null(rows[["mortality"]])) return(band)
    rows <- rows[!is.na(rows$mortality), ]
    weight <- rows[["exposure"]] %||% rows[["size"]] %||% years_lived(rows$mortality, rows$age_to - rows$age + 1)
    band$mortality <- if (sum(weight) > 0) sum(weight * rows$mortality) / sum(weight) else NA
    band
  })
  do.call(rbind, c(list(table[!old, ]), pooled))
}
