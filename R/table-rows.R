# Whether a table's rows cover each age once. A series is the rows of one sex and one combination of keys.

check_rows <- function(table) {
  table <- drop_total_label(table, "group", "of all groups")
  table <- drop_total_label(table, "level", "of all levels")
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
  count <- length(table[[1]])
  list(
    from = table[["age"]] %||% rep(0, count),
    to = table[["age_to"]] %||% rep(Inf, count),
    sex = table[["sex"]] %||% rep("both", count)
  )
}

# Each row once for each sex that it covers, in order of series and age.
rows_by_sex <- function(table) {
  spans <- row_spans(table)
  men <- which(spans$sex != "female")
  women <- which(spans$sex != "male")
  row <- c(men, women)
  sex <- 1 + (seq_along(row) > length(men))
  keys <- group_ids(table, key_columns(table))
  rows <- list(
    row = row,
    sex = sex,
    series = 2 * keys[row] + sex,
    from = spans$from[row],
    to = spans$to[row]
  )
  sorted <- order(rows$series, rows$from, rows$to)
  lapply(rows, `[`, sorted)
}

# `unused` holds the columns that the table does not take, one of which may tell the rows apart.
check_duplicates <- function(table, unused) {
  keys <- c("age", "age_to", "sex", key_columns(table))
  id <- group_ids(table, keys)
  twice <- which(duplicated(id))
  if (length(twice) == 0) {
    return(invisible())
  }
  telling <- telling_columns(unused, id)
  advice <- "Keep one row for each."
  if (length(telling) > 0) {
    values <- vapply(telling, some_values, "")
    columns <- paste0(encodeString(names(telling), quote = "\""), " (", values, ")")
    advice <- paste0(
      "They differ by ", listed(columns), ", which the table cannot use. Select the rows of one, or combine them.",
      if (is.null(table[["group"]])) " In the main model, population groups go in a column called `group`."
    )
  }
  table_abort(
    table, " has duplicate rows", table_place(table, twice), ". ", advice,
    column = utils::head(names(telling), 1), rows = twice
  )
}

some_values <- function(x) quoted(unique(x), most = 4)

# The columns that differ among rows with the same `id`. Counts and rates differ too, so labels go first.
telling_columns <- function(columns, id) {
  first <- match(id, id)
  differs <- function(x) is.atomic(x) && !identical(x, x[first])
  telling <- Filter(differs, columns)
  repeats <- max(tabulate(first))
  is_label <- function(x) !is.numeric(x) || data.table::uniqueN(x) <= repeats
  labels <- Filter(is_label, telling)
  if (length(labels) > 0) labels else telling
}

drop_rows <- function(table, drop, what) {
  if (!any(drop)) {
    return(table)
  }
  place <- table_place(table, which(drop))
  inform(attr(table, "label"), ": dropped the total ", what, place, ", because its parts are there too.")
  table <- table[!drop, , drop = FALSE]
  rownames(table) <- NULL
  table
}

drop_total_label <- function(table, key, what) {
  labels <- table[[key]]
  if (!is.factor(labels)) {
    return(table)
  }
  choices <- levels(labels)
  is_total <- plain_name(choices) %in% c("total", "totaal", "all")
  total <- is_total[labels]
  parts <- unique(labels[!total])
  if (!any(total) || length(parts) < 2) {
    return(table)
  }
  table <- drop_rows(table, total, what)
  table[[key]] <- factor(table[[key]], choices[!is_total])
  table
}

# Bands that narrower bands of their series cover exactly.
total_ages <- function(table) {
  total <- logical(nrow(table))
  if (all(table[["age"]] == table[["age_to"]])) {
    return(total)
  }
  series <- group_ids(table, c("sex", key_columns(table)))
  for (rows in split(seq_along(total), series)) {
    total[rows] <- covered_bands(table$age[rows], table$age_to[rows])
  }
  total
}

covered_bands <- function(from, to) {
  open <- to == Inf
  # An open band is also the total of parts that stop at a great age, and "all ages" of parts that start late.
  oldest <- max(from, to[!open], 84) + (sum(open) > 1)
  end <- pmin(to, oldest)
  is_covered <- function(band) {
    parts <- from >= from[band] & to <= to[band]
    parts[band] <- FALSE
    if (sum(parts) < 2) {
      return(FALSE)
    }
    all_ages <- from[band] == 0 && open[band]
    covered <- sequence(end[parts] - from[parts] + 1, from[parts])
    all_ages || all(from[band]:end[band] %in% covered)
  }
  vapply(seq_along(from), is_covered, NA)
}

# Rows for both sexes where each sex has rows of its own.
total_sexes <- function(table) {
  spans <- row_spans(table)
  total <- spans$sex == "both"
  if (all(total) || !any(total)) {
    return(FALSE)
  }
  keys <- group_ids(table, key_columns(table))
  has_parts <- function(row) {
    overlap <- spans$from <= spans$to[row] & spans$to >= spans$from[row]
    sexes <- spans$sex[overlap & keys == keys[row]]
    "male" %in% sexes && "female" %in% sexes
  }
  total[total] <- vapply(which(total), has_parts, NA)
  total
}

check_overlaps <- function(table, rows) {
  last <- length(rows$row)
  same_series <- rows$series[-1] == rows$series[-last]
  starts_early <- rows$from[-1] <= rows$to[-last]
  clash <- match(TRUE, same_series & starts_early)
  if (is.na(clash)) {
    return(invisible())
  }
  pair <- rows$row[clash + 0:1]
  table_abort(
    table, " has rows that overlap: one", table_place(table, pair[1]),
    " and one", table_place(table, pair[2]),
    ". Give each age and sex once; a band includes its last age.",
    column = "age", rows = pair[2]
  )
}

# Within a group, every series must be unbroken, start with the others of its sex and reach the oldest band.
check_gaps <- function(table, rows) {
  if (is.null(table[["age"]])) {
    return(invisible())
  }
  group <- group_ids(table, "group")[rows$row]
  stratum <- 2 * group + rows$sex
  by_age <- order(rows$from)
  # The age of the first row, in the given order, that has the same key.
  first_age <- function(key, sorted) rows$from[sorted][match(key, key[sorted])]
  youngest <- first_age(stratum, by_age)
  oldest <- first_age(group, rev(by_age))
  to <- pmin(rows$to, oldest)
  series <- if (attr(table, "sparse")) stratum else rows$series
  for (at in split(seq_along(series), as.integer(series))) {
    first <- at[1]
    from <- rows$from[at]
    covered <- sequence(to[at] - from + 1, from)
    missing <- setdiff(youngest[first]:oldest[first], covered)
    if (length(missing) > 0) {
      starts_only <- all(from == rows$to[at]) && length(missing) > length(unique(from))
      refuse_gap(table, rows$row[first], missing, starts_only)
    }
  }
}

refuse_gap <- function(table, row, missing, starts_only) {
  series <- table[row, , drop = FALSE]
  series$age <- series$age_to <- NULL
  if (attr(table, "sparse")) {
    attr(series, "kinds") <- if (has_groups(table)) c(group = "label")
  }
  place <- sub("^ at", " for", table_place(series, 1))
  series$age <- missing[1]
  table_abort(
    series, " is missing age ", number_runs(missing), place, ". Add the missing rows",
    if (starts_only) ", or, if each age starts a band, write the bands as \"0-4\" or give `age_from` and `age_to`",
    ".",
    column = "age", rows = 1
  )
}
