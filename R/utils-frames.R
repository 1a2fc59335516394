# Long data frames: putting them together, and finding the rows that belong together.

# Keeps the order of appearance on axes, in facets and in legends, where ggplot2 would sort text.
in_order <- function(x) if (is.factor(x)) droplevels(x) else factor(x, unique(x))

bind_rows <- function(blocks) data.table::setDF(data.table::rbindlist(blocks))

# The same, in a tenth of the time, for blocks whose columns have the same names, types and lengths.
join_blocks <- function(blocks) {
  columns <- .mapply(c, unname(blocks), list(use.names = FALSE))
  names(columns) <- names(blocks[[1]])
  list2DF(columns)
}

# A number for each row that is the same where all these columns are.
group_ids <- function(table, columns) {
  id <- rep(1, nrow(table))
  for (x in unclass(table)[intersect(columns, names(table))]) {
    id <- id * (nrow(table) + 1) + match(x, x)
    id <- match(id, id)
  }
  id
}

# Numbers the combinations of the integer vectors in `keys` in sorted order, and gives a row for each.
group_by <- function(keys, count) {
  code <- numeric(count)
  for (key in keys) {
    digit <- key - min(key)
    code <- code * (max(digit) + 1) + digit
  }
  codes <- sort(unique(code))
  first <- match(codes, code)
  list(
    id = match(code, codes),
    keys = lapply(keys, `[`, first)
  )
}

# Long rows for a matrix of groups by diseases.
measure_rows <- function(scenario, keys, measure, values) {
  count <- length(values)
  columns <- ncol(values)
  diseases <- colnames(values) %||% rep(NA_character_, columns)
  measured <- list(
    measure = rep(measure, count),
    disease = rep(diseases, each = nrow(values)),
    value = as.vector(values)
  )
  keys <- lapply(keys, rep, columns)
  c(list(scenario = rep(scenario, count)), keys, measured)
}

column_quantiles <- function(values, p) apply(values, 2, stats::quantile, p, names = FALSE)
