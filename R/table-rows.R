# Whether a table's rows cover each age once. A series is the rows of one sex and one combination of keys.

check_rows <- function(table) {
  table <- drop_rows(table, total_labels(table), "of all levels")
  table <- drop_rows(table, total_ages(table), "of several age bands")
  table <- drop_rows(table, total_sexes(table), "of both sexes")
  rows <- rows_by_sex(table)
  check_overlaps(table, rows)
  check_gaps(table, rows)
  table
}

# The first age, last age and sex of each row, also where the table leaves them out.
row_spans <- function(table) {
  table <- unclass(table)
  n <- length(table[[1]])
  list(
    from = table[["age"]] %||% rep(0, n), to = table[["age_to"]] %||% rep(Inf, n),
    sex = table[["sex"]] %||% rep("both", n)
  )
}

# Each row once for each sex that it covers, in order of series and age.
rows_by_sex <- function(table) {
  spans <- row_spans(table)
  men <- which(spans$sex != "female")
  row <- c(men, which(spans$sex != "male"))
  sex <- 1 + (seq_along(row) > length(men))
  series <- 2 * group_ids(table, key_columns(table))[row] + sex
  rows <- list(row = row, sex = sex, series = series, from = spans$from[row], to = spans$to[row])
  lapply(rows, `[`, order(series, rows$from, rows$to))
}

# `unused` holds the columns that the table does not take, one of which may tell the rows apart.
check_duplicates <- function(table, unused) {
  id <- group_ids(table, c("age", "age_to", "sex", key_columns(table)))
  twice <- which(duplicated(id))
  if (length(twice) == 0) return(invisible())
  telling <- telling_columns(unused, id)
  advice <- if (length(telling) == 0) {
    "Keep one row for each."
  } else {
    values <- vapply(telling, function(x) quoted(unique(x), most = 4), "")
    columns <- paste0(encodeString(names(telling), quote = "\""), " (", values, ")")
    paste0("They differ by ", listed(columns), ", which the table cannot use. Select the rows of one, or combine them.")
  }
  table_abort(
    table, " has duplicate rows", table_place(table, twice), ". ", advice,
    column = utils::head(names(telling), 1), rows = twice
  )
}

# The columns that differ among rows with the same `id`. Counts and rates differ too, so labels go first.
telling_columns <- function(columns, id) {
  first <- match(id, id)
  telling <- Filter(function(x) is.atomic(x) && !identical(x, x[first]), columns)
  distinct <- lengths(lapply(telling, unique))
  is_label <- distinct <= max(tabulate(first)) | !vapply(telling, is.numeric, NA)
  if (any(is_label)) telling[is_label] else telling
}

drop_rows <- function(table, drop, what) {
  if (!any(drop)) return(table)
  inform(
    attr(table, "label"), ": dropped the total ", what, table_place(table, which(drop)),
    ", because its parts are there too."
  )
  gone <- setdiff(table[["level"]][drop], table[["level"]][!drop])
  table <- table[!drop, , drop = FALSE]
  if (length(gone)) table$level <- factor(table$level, setdiff(levels(table$level), gone))
  rownames(table) <- NULL
  table
}

total_labels <- function(table) {
  level <- table[["level"]]
  if (!is.factor(level)) return(FALSE)
  total <- (plain_name(levels(level)) %in% c("total", "totaal", "all"))[level]
  total & length(unique(level[!total])) > 1
}

# Bands that narrower bands of their series cover exactly.
total_ages <- function(table) {
  total <- logical(nrow(table))
  if (is.null(table[["age"]]) || all(table$age == table$age_to)) return(total)
  for (rows in split(seq_along(total), group_ids(table, c("sex", key_columns(table))))) {
    total[rows] <- covered_bands(table$age[rows], table$age_to[rows])
  }
  total
}

covered_bands <- function(from, to) {
  # An open band is also the total of parts that stop at a great age, and "all ages" of parts that start late.
  end <- pmin(to, max(from, to[is.finite(to)], 84) + if (sum(is.infinite(to)) > 1) 1 else 0)
  vapply(seq_along(from), function(i) {
    parts <- setdiff(which(from >= from[i] & to <= to[i]), i)
    if (length(parts) < 2) return(FALSE)
    if (from[i] == 0 && is.infinite(to[i])) return(TRUE)
    all(from[i]:end[i] %in% sequence(end[parts] - from[parts] + 1, from[parts]))
  }, TRUE)
}

# Rows for both sexes where each sex has rows of its own.
total_sexes <- function(table) {
  spans <- row_spans(table)
  total <- spans$sex == "both"
  if (all(total)) return(FALSE)
  id <- group_ids(table, key_columns(table))
  has_part <- function(i, sex) {
    any(id == id[i] & spans$sex == sex & spans$from <= spans$to[i] & spans$to >= spans$from[i])
  }
  total[total] <- vapply(which(total), function(i) has_part(i, "male") && has_part(i, "female"), TRUE)
  total
}

check_overlaps <- function(table, rows) {
  n <- length(rows$row)
  clash <- which(rows$series[-1] == rows$series[-n] & rows$from[-1] <= rows$to[-n])
  if (length(clash) == 0) return(invisible())
  table_abort(
    table, " has rows that overlap: one", table_place(table, rows$row[clash[1]]), " and one",
    table_place(table, rows$row[clash[1] + 1]), ". Give each age and sex once; a band includes its last age."
  )
}

# Every series must be unbroken, start with the others of its sex and reach the table's oldest band.
check_gaps <- function(table, rows) {
  if (is.null(table[["age"]])) return(invisible())
  sparse <- attr(table, "sparse")
  for (at in split(seq_along(rows$row), if (sparse) rows$sex else rows$series)) {
    sex <- rows$sex[at[1]]
    youngest <- min(rows$from[rows$sex == sex])
    oldest <- max(rows$from)
    from <- rows$from[at]
    missing <- setdiff(youngest:oldest, sequence(pmin(rows$to[at], oldest) - from + 1, from))
    if (length(missing) == 0) next
    starts_only <- all(from == rows$to[at]) && length(missing) > length(unique(from))
    series <- table[rows$row[at[1]], , drop = FALSE]
    series[c("age", "age_to")] <- NULL
    if (sparse) attr(series, "kinds") <- NULL
    table_abort(
      table, " is missing age ", number_runs(missing), sub("^ at", " for", table_place(series, 1)),
      ". Add the missing rows",
      if (starts_only) {
        ", or, if each age starts a band, write the bands as \"0-4\" or give `age_from` and `age_to`"
      },
      "."
    )
  }
}
