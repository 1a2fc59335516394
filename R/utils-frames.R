# Long data frames: putting them together, and finding the rows that belong together.

# Keeps the order of appearance on axes, in facets and in legends, where ggplot2 would sort text.
in_order <- function(x) if (is.factor(x)) droplevels(x) else factor(x, unique(x))

bind_rows <- function(blocks) data.table::setDF(data.table::rbindlist(blocks))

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
  for (key in keys) code <- code * (max(key) - min(key) + 1) + (key - min(key))
  codes <- sort(unique(code))
  list(id = match(code, codes), keys = lapply(keys, `[`, match(codes, code)))
}

# Long rows for a matrix of groups by diseases.
measure_rows <- function(scenario, keys, measure, values) {
  c(
    list(scenario = rep(scenario, length(values))), lapply(keys, rep, ncol(values)),
    list(
      measure = rep(measure, length(values)),
      disease = rep(as.character(colnames(values) %||% rep(NA, ncol(values))), each = nrow(values)),
      value = as.vector(values)
    )
  )
}

column_quantiles <- function(values, p) apply(values, 2, stats::quantile, p, names = FALSE)
