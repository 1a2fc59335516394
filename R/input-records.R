# Survey records as the distribution of a continuous risk factor. A cell is the people of one age band, sex and group.
#
# The checked table has a row for each `value` of each cell, in order, with its share of the cell as `weight`.
# It is a table of records itself, so the constructor takes it back.

# A cell keeps at most this many values.
most_values <- 200

# A cell with fewer effective records is thin: its mean has a standard error of over a fifth of its sd.
fewest_records <- 20

are_records <- function(data, label) {
  has_moments <- has_column(data, "mean", label) && has_column(data, "sd", label)
  has_column(data, "value", label) && !has_moments
}

is_records_table <- function(table) "value" %in% key_columns(table)

# A `policy`'s records may differ by year.
check_records <- function(data, label, policy = FALSE) {
  records <- read_records(data, label, policy)
  values <- distinct_values(records)
  totals <- as.vector(rowsum(values$weight, values$cell))
  # Shares stay as they are to the last digit, so that a table which is given back is the same.
  totals[abs(totals - 1) < 1e-12] <- 1
  values$weight <- values$weight / totals[values$cell]
  values <- merge_neighbours(values)
  cells <- records$cells
  cells$records <- effective_records(records, totals)
  closed <- close_age_gaps(cells)
  checked <- check_cells(closed, label)
  thin <- keeping_warnings(list(warn_of_thin_cells(checked, closed, cells)))
  table <- records_table(checked, values)
  attr(table, "warned") <- thin[["warned"]]
  table
}

# Returns `cells`, a data frame of their keys, and each record's `cell`, `value` and `weight`, sorted by the first two.
read_records <- function(data, label, policy) {
  check_data_frame(data, label)
  by <- if (policy) year_column
  if (names_groups(data, label)) {
    by <- c(group = "label", by)
  }
  optional <- c(by, weight = "nonnegative")
  found <- find_columns(data, label, c(value = "number"), optional, by = c("age", "sex"))
  check_other_columns(found, label, acts = policy)
  columns <- found$columns
  value <- record_numbers(columns$value, "value", label)
  weighted <- !is.null(columns$weight)
  weight <- rep(1, length(value))
  if (weighted) {
    weight <- record_weights(columns$weight, label)
  }
  if (is.numeric(columns[["age"]])) {
    columns$age <- floor(columns$age)
  }
  by <- by[names(by) %in% names(columns)]
  keys <- table_keys(columns, by, label)
  counted <- which(weight > 0)
  records <- sorted_records(lapply(keys, `[`, counted), value[counted], weight[counted])
  c(records, weighted = weighted)
}

sorted_records <- function(keys, value, weight) {
  cell <- rep(1L, length(value))
  if (length(keys) > 0) {
    cell <- data.table::frankv(keys, ties.method = "dense")
  }
  sorted <- order(cell, value, method = "radix")
  first <- sorted[starts_run(cell[sorted])]
  cells <- lapply(keys, `[`, first)
  list(
    cells = list2DF(cells, length(first)),
    cell = cell[sorted],
    value = value[sorted],
    weight = weight[sorted]
  )
}

# A survey has many columns, and pooling over what else respondents said is what is meant.
check_other_columns <- function(found, label, acts) {
  names <- plain_name(found$ignored)
  all_names <- c(names(found$columns), names)
  limits <- grep("(^|_)(lower|upper|se)$", all_names, value = TRUE)
  if (length(limits) > 0) {
    label_abort(label, " has survey records, which cannot have limits or `se`. Remove them.", column = limits[1])
  }
  like_weights <- found$ignored[grepl(weight_names, names)]
  if (is.null(found$columns$weight) && length(like_weights) > 0) {
    label_abort(
      label, " has no `weight`, but has the column ", quoted(like_weights[1]), ". Rename it if it says how many ",
      "people a record stands for, and otherwise remove it.",
      column = "weight"
    )
  }
  telling <- unlist(column_roles[c("unit", "time", "setting")])
  # In a policy, a column that is the same in every row may be meant to say whom it reaches.
  selects <- acts & vapply(found$unused, is_constant_column, NA)
  judged <- selects | names %in% telling | grepl("^(age|sex|level$)", names)
  remark <- names %in% column_roles$remark
  pooled <- found$ignored[!judged & !remark]
  if (length(pooled) > 0) {
    inform(label, ": not using the column ", quoted(pooled), ".")
  }
  found$unused <- found$unused[judged & !remark]
  check_unused(found, label, acts)
}

weight_names <- "weight|wgt|wght|^wt|wt$|^(w|pw|n|count|freq|frequency|share|proportion|prevalence|size)$"

is_constant_column <- function(x) {
  is.atomic(x) && all(x == x[1], na.rm = TRUE)
}

record_numbers <- function(x, column, label) {
  number <- x
  if (!is.numeric(x)) {
    number <- as_number(cell_text(x))
  }
  bad <- which(!is.finite(number))
  if (length(bad) == 0) {
    return(as.numeric(number))
  }
  label_abort(
    label, " has no number for `", column, "` in row ", listed(bad, most = 5), ": the first is ", described(x[bad[1]]),
    ". Remove those records, or fill them in.",
    column = column
  )
}

record_weights <- function(x, label) {
  weight <- record_numbers(x, "weight", label)
  refuse <- function(...) {
    label_abort(label, ": `weight` is ", ..., ". Give how many people each record stands for.", column = "weight")
  }
  negative <- which(weight < 0)
  if (length(negative) > 0) {
    refuse("negative in row ", listed(negative, most = 5))
  }
  if (all(weight == 0)) {
    refuse("0 in every row")
  }
  weight
}

# Whether each element differs from the one before it.
starts_run <- function(x) c(TRUE, x[-1] != x[-length(x)])

distinct_values <- function(records) {
  first <- starts_run(records$cell) | starts_run(records$value)
  list(
    cell = records$cell[first],
    value = records$value[first],
    weight = sum_by(records$weight, cumsum(first))
  )
}

sum_by <- function(x, id) {
  sums <- rowsum(x, id, reorder = FALSE)
  dim(sums) <- NULL
  sums
}

# In a cell with too many values, neighbours become one at their mean. The slices are even in the arcsine of the rank,
# and so narrow in the tails. A value that over 1.6% of the cell share, such as zero, always stays as it is.
merge_neighbours <- function(values) {
  cell <- values$cell
  crowded <- (tabulate(cell) > most_values)[cell]
  # Each cell's weights add up to 1.
  rank <- cumsum(values$weight) - values$weight / 2 - (cell - 1)
  rank <- clamp(rank, c(0, 1 - 1e-12))
  angle <- acos(1 - 2 * rank)
  slice <- floor(most_values * angle / pi)
  first <- !crowded | starts_run(cell) | starts_run(slice)
  id <- cumsum(first)
  lowest <- values$value[first]
  weight <- sum_by(values$weight, id)
  above <- sum_by(values$weight * (values$value - lowest[id]), id)
  list(cell = cell[first], value = lowest + above / weight, weight = weight)
}

# By cell: Kish's effective number. Whole multiples of the least weight count identical records; shares tell nothing.
effective_records <- function(records, totals) {
  whole <- if (totals[1] > 50) 100 else 1
  are_shares <- all(abs(totals / whole - 1) <= share_tolerance)
  if (records$weighted && are_shares) {
    return(rep(Inf, length(totals)))
  }
  least <- min(records$weight)
  multiples <- records$weight / least
  are_counts <- least %% 1 == 0 && all(multiples %% 1 == 0)
  if (are_counts) totals / least else totals^2 / sum_by(records$weight^2, records$cell)
}

# By single years, a survey can miss an age by chance. The age before it then stands in.
close_age_gaps <- function(cells) {
  age <- cells[["age"]]
  if (is.null(age) || any(cells$age_to != age)) {
    return(cells)
  }
  series <- group_ids(cells, c("sex", "group", "year"))
  until_next <- function(ages) c(ages[-1] - 1, max(age))
  cells$age_to <- stats::ave(age, series, FUN = until_next)
  cells
}

# The cells that the rules of all tables leave, with their number as `cell`.
check_cells <- function(cells, label) {
  cells$records <- NULL
  cells$cell <- seq_len(nrow(cells))
  check_table(cells, label, c(cell = "real"), year_column, interpolation = "step")
}

warn_of_thin_cells <- function(checked, closed, cells) {
  is_thin <- cells$records[checked$cell] < fewest_records
  thin <- checked[is_thin, , drop = FALSE]
  stretched <- which(closed[["age_to"]] > cells[["age_to"]])
  gaps <- closed[stretched, , drop = FALSE]
  found <- NULL
  if (nrow(thin) > 0) {
    found <- paste0(" There are under ", fewest_records, " effective records ", cell_words(thin), ".")
  }
  if (nrow(gaps) > 0) {
    gaps$age <- gaps$age + 1
    found <- paste0(found, " There are none ", cell_words(gaps), ", where those of the age before are used.")
  }
  if (is.null(found)) {
    return(invisible())
  }
  label <- attr(checked, "label")
  warn(
    label, " has cells that are too thin.", found, " Give `age` in wider bands, or leave out `sex`.",
    where = list(table = label, column = "value")
  )
}

# As in "at ages 18 to 19 (male) and 80+ (female)".
cell_words <- function(cells) {
  has_keys <- c("age", "sex", "group") %in% names(cells)
  if (!any(has_keys)) {
    return("in all")
  }
  spans <- row_spans(cells)
  owner <- if (is.null(cells[["group"]])) spans$sex else paste0(spans$sex, ", group ", cells$group)
  by_owner <- split(seq_along(owner), in_order(owner))
  ages <- vapply(by_owner, function(rows) {
    from <- spans$from[rows]
    to <- spans$to[rows]
    bands <- mapply(band_label, from, to)
    if (all(from == to)) number_runs(from) else listed(bands, most = 8)
  }, "")
  places <- paste0(ages, " (", names(by_owner), ")")
  paste("at age", listed(places, most = 6))
}

records_table <- function(cells, values) {
  row <- match(values$cell, cells$cell)
  kept <- !is.na(row)
  keys <- setdiff(names(cells), "cell")
  columns <- lapply(unclass(cells)[keys], `[`, row[kept])
  columns$value <- values$value[kept]
  columns$weight <- values$weight[kept]
  kinds <- attr(cells, "kinds")
  structure(
    list2DF(columns),
    label = attr(cells, "label"),
    kinds = c(kinds[names(kinds) != "cell"], value = "number", weight = "proportion"),
    interpolation = "step",
    sparse = TRUE
  )
}
