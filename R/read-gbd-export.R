# An export of the GBD Results tool, in either column style, as one plain table.

gbd_measures <- c(Deaths = 1, YLDs = 3, Prevalence = 5, Incidence = 6)
gbd_metrics <- c(Number = 1, Rate = 3)
gbd_all_causes <- 294
gbd_sexes <- c(male = 1, female = 2, both = 3)
gbd_dimensions <- c("measure", "metric", "location", "sex", "age", "cause", "year")

gbd_read_rows <- function(files, label) {
  parts <- lapply(files, gbd_parts)
  parts <- unlist(parts, recursive = FALSE)
  rows <- lapply(parts, gbd_rows, label)
  rows <- data.table::rbindlist(rows, fill = TRUE)
  # A spreadsheet's row of totals has no age, sex or year.
  keep_cells(rows, !is.na(rows$age) | !is.na(rows$sex) | !is.na(rows$year))
}

# Downloads come as zip files, and large ones in several parts.
gbd_parts <- function(file) {
  if (!grepl("[.]zip$", file, ignore.case = TRUE)) {
    return(list(gbd_file(file)))
  }
  entries <- tryCatch(utils::unzip(file, list = TRUE), error = function(e) NULL)
  is_csv <- grepl("(^|/)[^./][^/]*[.]csv$", entries$Name, ignore.case = TRUE)
  if (!any(is_csv)) {
    abort(file_label(file), " is not a zip file with a CSV file in it. Download it again.")
  }
  check_file_memory(file, sum(entries$Length[is_csv]))
  folder <- tempfile()
  on.exit(unlink(folder, recursive = TRUE))
  files <- utils::unzip(file, entries$Name[is_csv], exdir = folder, junkpaths = TRUE)
  lapply(files, gbd_file)
}

gbd_file <- function(file) {
  as_downloaded <- if (file.size(file) > large_file_bytes) gbd_untouched_file(file)
  as_downloaded %||% hia_read(file)
}

# The tool writes plain CSV, whose numbers fread() can read without first making text of them. NULL for any other.
gbd_untouched_file <- function(file) {
  header <- plain_start(file)[1]
  header <- gsub("\"", "", header, fixed = TRUE)
  if (!isTRUE(grepl("^([a-z_]+,){7,}val(,[a-z_]+)*$", header))) return(NULL)
  data <- fread_text(file, ",", header = TRUE, classes = NULL)
  is_text <- vapply(data, is.character, NA)
  data[is_text] <- lapply(data[is_text], by_distinct, function(x) {
    if (all(validUTF8(x))) trim_cells(undouble_quotes(x)) else NA
  })
  numeric <- !any(gbd_estimates %in% names(data)[is_text])
  if (numeric && !anyNA(data)) data
}

# A dimension's ids and names, from "x_id" and "x_name" or from "x", which may hold either.
gbd_dimension <- function(data, name, label) {
  column <- function(suffix) {
    names <- paste0(name, c("", "group"), suffix)
    at <- match(TRUE, names(data) %in% names)
    if (!is.na(at)) data[[at]]
  }
  bare <- column("")
  id <- column("id") %||% if (is.numeric(bare)) bare
  text <- column("name") %||% bare %||% id
  if (is.null(text)) {
    abort(label, " has no column `", name, "`, so it is not an export of the GBD Results tool. Try hia_read().")
  }
  list(
    id = id %||% rep(NA_real_, nrow(data)),
    name = by_distinct(text, function(x) replace(paste(x), is.na(x), NA)),
    named = !identical(text, id)
  )
}

# The name in `ids` that goes with each id or, where there is none, that the label starts with. NA for any other.
gbd_decode <- function(dimension, ids) {
  known <- tolower(names(ids))
  by_name <- by_distinct(dimension$name, function(name) {
    first_word <- sub("[ (].*", "", name)
    match(tolower(first_word), known)
  })
  at <- match(dimension$id, ids)
  without_id <- is.na(dimension$id)
  at[without_id] <- by_name[without_id]
  names(ids)[at]
}

# Columns that the tool's own exports do not have are kept, under their names with "other:" before them.
gbd_rows <- function(data, label) {
  given <- data
  names(data) <- plain_name(names(data))
  gbd_check_kind(names(data), label)
  get <- sapply(gbd_dimensions, gbd_dimension, data = data, label = label, simplify = FALSE)
  if (!is.numeric(data[["val"]])) {
    abort(label, " has no column `val` that holds numbers. Download it again.")
  }
  cause_names <- by_distinct(get$cause$name, tolower)
  rows <- data.frame(
    measure = gbd_decode(get$measure, gbd_measures),
    metric = gbd_decode(get$metric, gbd_metrics),
    location = get$location$name,
    location_id = get$location$id,
    year = get$year$name,
    sex = gbd_decode(get$sex, gbd_sexes),
    age = gbd_age_labels(get$age),
    cause = get$cause$name,
    cause_id = get$cause$id,
    all_causes = get$cause$id %in% gbd_all_causes | cause_names %in% "all causes",
    val = data[["val"]],
    lower = data[["lower"]] %||% NA_real_,
    upper = data[["upper"]] %||% NA_real_
  )
  stems <- sub("(group)?(id|name)?$", "", names(data))
  other <- !stems %in% c(gbd_dimensions, gbd_estimates)
  rows[paste0("other:", names(given)[other], recycle0 = TRUE)] <- given[other]
  rows
}
