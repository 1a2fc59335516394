# From a checked table to an array by single year of age.

# Returns an array [age, sex, keys...], without dimnames.
# grid    anything with `ages`, `sexes` and, to weight the ages within a band, `size` [age, sex]
# keys    the values that each key column may take, in order, as in list(level = c("never", "current")). The array
#         repeats along a key that the table does not have.
# absent  the value for a combination of keys without rows; NULL makes that an error
# below   the value at ages below the table's youngest; NULL makes that an error
# above   the value at ages above the table's oldest; NULL carries the oldest age's value on (for a count: zero)
# advice  what to do when a whole sex is missing
# rows    may be passed, to find them once for several columns
fill_table <- function(table, column, grid, keys = list(), absent = NULL, below = NULL, above = NULL,
                       advice = "Add them, or leave out the column `sex` if the values hold for both.",
                       rows = grid_rows(table, grid, keys, advice)) {
  kind <- attr(table, "kinds")[[column]]
  if (kind == "count") {
    above <- above %||% 0
  }
  shape <- lengths(c(grid[c("ages", "sexes")], keys), use.names = FALSE)
  rows$value <- .subset2(table, column)[rows$row]
  cells <- if (is.null(above)) rows$cells else row_cells(rows, rows$to, grid$ages)
  filled <- matrix(NA_real_, shape[1], prod(shape[-1]))
  filled[cells$at] <- rep.int(rows$value, cells$width)
  if (rows$banded) {
    filled <- fill_bands(filled, rows, grid, kind, attr(table, "interpolation"))
  }
  if (anyNA(filled)) {
    filled <- fill_uncovered(filled, rows, grid, absent, below, above)
    check_covered(filled, table, grid, keys)
  }
  dim(filled) <- shape
  filled
}

# A table of changes, whose value is `none` below its ages.
fill_change <- function(table, grid, none, keys = list(), absent = NULL) {
  filled <- fill_table(table, value_columns(table), grid, keys, absent = absent, below = none)
  last <- max(row_spans(table)$to)
  ages <- nrow(filled)
  at_oldest <- matrix(filled, ages)[ages, ]
  if (last < max(grid$ages) && any(at_oldest != none)) {
    warn_of_early_end(attr(table, "label"), last)
  }
  filled
}

# Changes, costs and treatments carry their oldest values on like every table, though one for ages 50 to 74 is more
# likely meant to stop.
warn_of_early_end <- function(label, last) {
  if (last < 90) {
    warn(
      label, " ends at age ", last, ", and its value there applies to everyone older. Add a band \"", last + 1,
      "+\" to say what holds there.",
      where = list(table = label, column = "age", age = last)
    )
  }
}

# The table's rows, each once for every series (a column of the filled matrix) that it applies to. `reach` is the last
# age to which a row's value is carried on.
grid_rows <- function(table, grid, keys, advice) {
  check_fillable(table, grid, keys)
  reused(c("rows", attr(table, "label")), placed_rows, without_values(table), grid[c("ages", "sexes")], keys, advice)
}

# The part of a table that is the same in every draw.
without_values <- function(table) {
  columns <- unclass(table)
  columns[value_columns(table)] <- list(logical(length(columns[[1]])))
  class(columns) <- class(table)
  columns
}

placed_rows <- function(table, grid, keys, advice) {
  spans <- row_spans(table)
  rows <- series_rows(table, spans$sex, grid$sexes, keys, advice)
  rows$from <- spans$from[rows$row]
  rows$to <- spans$to[rows$row]
  oldest <- max(spans$from)
  if (attr(table, "sparse")) {
    # A row that ends before others of its sex do has ended.
    sex <- rows$series %% length(grid$sexes)
    oldest <- stats::ave(rows$to, sex, FUN = max)
  }
  rows$reach <- replace(rows$to, rows$to >= oldest, Inf)
  rows$banded <- any(spans$to > spans$from) && "age" %in% names(table)
  rows$cells <- row_cells(rows, rows$reach, grid$ages)
  rows
}

# Rows of different groups would otherwise overwrite each other.
check_fillable <- function(table, grid, keys) {
  if (!is.null(.subset2(table, "group")) && is.null(keys[["group"]])) {
    table_abort(
      table, " has the column `group`, which cannot be used here. Select the rows of one group, and remove the column.",
      column = "group"
    )
  }
  if (!is.null(attr(table, "unused"))) {
    parts <- c(grid$risk_factors, grid$diseases)
    check_unused_names(table, names(parts))
  }
}

series_rows <- function(table, row_sexes, sexes, keys, advice) {
  of_sex <- lapply(sexes, function(sex) which(row_sexes == sex | row_sexes == "both"))
  counts <- lengths(of_sex)
  if (any(counts == 0)) {
    sex <- sexes[counts == 0][1]
    label_abort(
      attr(table, "label"), " has no rows for sex ", sex, ", which the population has. ", advice,
      column = "sex", sex = sex
    )
  }
  row <- unlist(of_sex)
  series <- rep.int(seq_along(sexes), counts)
  stride <- length(sexes)
  for (key in names(keys)) {
    values <- keys[[key]]
    if (key %in% names(table)) {
      index <- match_key(table, key, values)[row]
    } else {
      index <- rep(seq_along(values), each = length(row))
      row <- rep_len(row, length(index))
    }
    series <- series + stride * (index - 1)
    stride <- stride * length(values)
  }
  list(row = row, series = series)
}

# The elements of the filled matrix that the rows cover, up to their `last` ages, and how many each row does.
row_cells <- function(rows, last, ages) {
  count <- length(ages)
  first <- pmax.int(rows$from, ages[1])
  last <- pmin.int(last, ages[count])
  width <- pmax.int(last - first + 1, 0)
  start <- first - ages[1] + 1 + count * (rows$series - 1)
  list(at = sequence(width, start), width = width)
}

match_key <- function(table, key, allowed) {
  x <- .subset2(table, key)
  labelled <- is.factor(x)
  index <- if (labelled) match(levels(x), allowed)[x] else match(x, allowed)
  if (anyNA(index)) {
    rows <- which(is.na(index))
    unknown <- unique(x[rows])
    table_abort(
      table, " has the unknown ", if (labelled) "level" else key, " ", quoted(unknown),
      " in its column `", key, "`. Use ", quoted(allowed, "or"), ".",
      column = key, rows = rows
    )
  }
  index
}

# Gives the cells that no row covers their defaults, as fill_table() describes them.
fill_uncovered <- function(filled, rows, grid, absent, below, above) {
  sexes <- length(grid$sexes)
  gaps <- is.na(filled)
  for (series in which(colSums(gaps) > 0)) {
    same_sex <- (rows$series - series) %% sexes == 0
    values <- rep(absent %||% NA_real_, nrow(filled))
    values[grid$ages < min(rows$from[same_sex])] <- below %||% NA_real_
    if (!is.null(above)) {
      values[grid$ages > max(rows$to[same_sex])] <- above
    }
    open <- gaps[, series]
    filled[open, series] <- values[open]
  }
  filled
}

check_covered <- function(filled, table, grid, keys) {
  if (!anyNA(filled)) {
    return(invisible())
  }
  gaps <- is.na(filled)
  series <- match(TRUE, colSums(gaps) > 0)
  ages <- grid$ages[gaps[, series]]
  by <- c(list(sex = grid$sexes), keys)
  at <- arrayInd(series, lengths(by))
  values <- Map(`[`, by, at)
  place <- c(paste("sex", values$sex), Map(key_words, names(keys), values[-1]))
  label_abort(
    attr(table, "label"), " is missing age ", number_runs(ages), " for ", toString(place),
    ". Add rows so that it covers the population's ages.",
    column = "age", age = ages[1], sex = values$sex
  )
}

# The ages and sexes of the table itself, on which it can be checked before there is a population.
own_grid <- function(table) {
  spans <- row_spans(table)
  sexes <- c("male", "female")
  covered <- sexes %in% spans$sex | "both" %in% spans$sex
  list(
    ages = min(spans$from):max(spans$from),
    sexes = sexes[covered]
  )
}

# Where an array [age, sex, ...] is first TRUE, as in "at age 40, sex male".
grid_place <- function(bad, grid) {
  first <- which(bad)[1]
  at <- arrayInd(first, dim(bad))
  paste0("at age ", grid$ages[at[1]], ", sex ", grid$sexes[at[2]])
}

# The keys of an array [age, sex, keys...], one row for each element.
grid_table <- function(grid, keys = list()) {
  strata <- list(age = grid$ages, sex = grid$sexes)
  expand.grid(c(strata, keys), KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
}
