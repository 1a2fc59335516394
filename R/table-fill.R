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
  ages <- grid$ages
  n <- length(ages)
  kind <- attr(table, "kinds")[[column]]
  if (kind == "count") above <- above %||% 0
  rows$value <- .subset2(table, column)[rows$row]
  filled <- matrix(NA_real_, n, length(grid$sexes) * prod(lengths(keys)))
  cells <- if (is.null(above)) rows$cells else row_cells(rows, rows$to, ages)
  filled[cells$at] <- rep.int(rows$value, cells$width)
  if (rows$banded) {
    filled <- fill_bands(filled, rows, grid, kind, attr(table, "interpolation"))
  }
  if (anyNA(filled)) filled <- fill_uncovered(filled, table, rows, grid, keys, list(absent, below, above))
  dim(filled) <- c(n, length(grid$sexes), lengths(keys, use.names = FALSE))
  filled
}

# A table of changes, whose value is `none` below its ages.
fill_change <- function(table, grid, none, keys = list()) {
  filled <- fill_table(table, value_columns(table), grid, keys, below = none)
  last <- max(row_spans(table)$to)
  at_oldest <- matrix(filled, nrow(filled))[nrow(filled), ]
  if (last < max(grid$ages) && any(at_oldest != none)) warn_of_early_end(attr(table, "label"), last)
  filled
}

# Changes, costs and treatments carry their oldest values on like every table, though one for ages 50 to 74 is more
# likely meant to stop.
warn_of_early_end <- function(label, last) {
  if (last >= 90) return(invisible())
  warn(
    label, " ends at age ", last, ", and its value there applies to everyone older. Add a band \"", last + 1,
    "+\" to say what holds there."
  )
}

# The table's rows, each once for every series (a column of the filled matrix) that it applies to. `reach` is the last
# age to which a row's value is carried on.
grid_rows <- function(table, grid, keys, advice) {
  if (!is.null(attr(table, "unused"))) check_unused_names(table, c(names(grid$risk_factors), names(grid$diseases)))
  spans <- row_spans(table)
  of_sex <- lapply(grid$sexes, function(sex) which(spans$sex == sex | spans$sex == "both"))
  if (any(lengths(of_sex) == 0)) {
    table_abort(
      table, " has no rows for sex ", grid$sexes[lengths(of_sex) == 0][1], ", which the population has. ", advice
    )
  }
  row <- unlist(of_sex)
  series <- rep.int(seq_along(of_sex), lengths(of_sex))
  stride <- length(of_sex)
  for (key in names(keys)) {
    if (is.null(.subset2(table, key))) {
      index <- rep(seq_along(keys[[key]]), each = length(row))
      row <- rep_len(row, length(index))
    } else {
      index <- match_key(table, key, keys[[key]])[row]
    }
    series <- series + stride * (index - 1)
    stride <- stride * length(keys[[key]])
  }
  to <- spans$to[row]
  # In a sparse table, a row that ends before others of its sex do has ended.
  oldest <- if (attr(table, "sparse")) stats::ave(to, series %% length(of_sex), FUN = max) else max(spans$from)
  rows <- list(row = row, series = series, from = spans$from[row], to = to, reach = replace(to, to >= oldest, Inf))
  rows$banded <- any(spans$to > spans$from) && "age" %in% names(table)
  rows$cells <- row_cells(rows, rows$reach, grid$ages)
  rows
}

# The elements of the filled matrix that the rows cover, up to their `last` ages, and how many each row does.
row_cells <- function(rows, last, ages) {
  first <- pmax.int(rows$from, ages[1])
  width <- pmax.int(pmin.int(last, ages[length(ages)]) - first + 1, 0)
  list(at = sequence(width, first - ages[1] + 1 + length(ages) * (rows$series - 1)), width = width)
}

match_key <- function(table, key, allowed) {
  x <- .subset2(table, key)
  index <- if (is.factor(x)) match(levels(x), allowed)[x] else match(x, allowed)
  if (anyNA(index)) {
    table_abort(
      table, " has the unknown ", if (is.factor(x)) "level " else paste0(key, " "), quoted(unique(x[is.na(index)])),
      " in its column `", key, "`. Use ", quoted(allowed, "or"), "."
    )
  }
  index
}

# `defaults` holds fill_table()'s absent, below and above.
fill_uncovered <- function(filled, table, rows, grid, keys, defaults) {
  n_sexes <- length(grid$sexes)
  sex <- (rows$series - 1) %% n_sexes + 1
  for (series in which(is.na(colSums(filled)))) {
    own <- sex == (series - 1) %% n_sexes + 1
    open <- which(is.na(filled[, series]))
    ages <- grid$ages[open]
    case <- 1 + (ages < min(rows$from[own])) + 2 * (ages > max(rows$to[own]) & !is.null(defaults[[3]]))
    filled[open, series] <- vapply(defaults, function(x) x %||% NA_real_, 0)[case]
    if (!anyNA(filled[, series])) next
    at <- arrayInd(series, c(n_sexes, lengths(keys)))
    place <- vapply(seq_along(keys), function(k) key_words(names(keys)[k], keys[[k]][at[k + 1]]), "")
    table_abort(
      table, " is missing age ", number_runs(grid$ages[is.na(filled[, series])]), " for ",
      toString(c(paste("sex", grid$sexes[at[1]]), place)), ". Add rows so that it covers the population's ages."
    )
  }
  filled
}

# The ages and sexes of the table itself, on which it can be checked before there is a population.
own_grid <- function(table) {
  spans <- row_spans(table)
  sexes <- c("male", "female")
  list(ages = min(spans$from):max(spans$from), sexes = sexes[sexes %in% spans$sex | "both" %in% spans$sex])
}

# Where an array [age, sex, ...] is first TRUE, as in "at age 40, sex male".
grid_place <- function(bad, grid) {
  at <- arrayInd(which(bad)[1], dim(bad))
  paste0("at age ", grid$ages[at[1]], ", sex ", grid$sexes[at[2]])
}

# The keys of an array [age, sex, keys...], one row for each element.
grid_table <- function(grid, keys = list()) {
  expand.grid(c(list(age = grid$ages, sex = grid$sexes), keys), KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
}
