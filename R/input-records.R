# Survey records as the distribution of a continuous risk factor. A cell is the people of one age band, sex and group.
#
# The checked table has a row for each `value` of each cell, in order, with its share of the cell as `weight`.
# It is a table of records itself, so the constructor takes it back.

# A cell keeps at most this many values.
most_values <- 200

# A cell with fewer effective records is thin: its mean has a standard error of over a fifth of its sd.
fewest_records <- 20

are_records <- function(data, label) {
  if (!is.data.frame(data)) return(FALSE)
  has <- function(column) !is.na(locate_column(column, names(data), label))
  has("value") && !(has("mean") && has("sd"))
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
  warn_of_thin_cells(checked, closed, cells)
  records_table(checked, values)
}

# Returns `cells`, a data frame of their keys, and each record's `cell`, `value` and `weight`, sorted by the first two.
read_records <- function(data, label, policy) {
  check_data_frame(data, label)
  kinds <- c(if (names_groups(data, label)) c(group = "label"), if (policy) year_column)
  found <- find_columns(data, label, c(value = "number"), c(kinds, weight = "nonnegative"), c("age", "sex"))
  check_other_columns(found, label, acts = policy)
  columns <- found$columns
  value <- record_numbers(columns$value, "value", label)
  weight <- record_numbers(columns$weight %||% rep(1, length(value)), "weight", label)
  check_weights(weight, label)
  if (is.numeric(columns[["age"]])) columns$age <- floor(columns$age)
  counted <- which(weight > 0)
  keys <- lapply(table_keys(columns, kinds[names(kinds) %in% names(columns)], label), `[`, counted)
  cell <- if (length(keys) > 0) data.table::frankv(keys, ties.method = "dense") else rep(1L, length(counted))
  first <- match(seq_len(max(cell)), cell)
  sorted <- order(cell, value[counted], method = "radix")
  list(
    cells = list2DF(lapply(keys, `[`, first), length(first)),
    cell = cell[sorted],
    value = value[counted[sorted]],
    weight = weight[counted[sorted]],
    weighted = !is.null(columns$weight)
  )
}

# A survey has many columns, and pooling over what else respondents said is what is meant.
check_other_columns <- function(found, label, acts) {
  limits <- grep("(^|_)(lower|upper|se)$", c(names(found$columns), plain_name(found$ignored)), value = TRUE)
  if (length(limits) > 0) {
    label_abort(label, " has survey records, which cannot have limits or `se`. Remove them.", column = limits[1])
  }
  names <- plain_name(found$ignored)
  weighs <- grepl("weight|wgt|wght|^wt|wt$|^(w|pw|n|count|freq|frequency|share|proportion|prevalence|size)$", names)
  if (is.null(found$columns$weight) && any(weighs)) {
    label_abort(
      label, " has no `weight`, but has the column ", quoted(found$ignored[weighs][1]), ". Rename it if it says how ",
      "many people a record stands for, and otherwise remove it.",
      column = "weight"
    )
  }
  telling <- c(unlist(column_roles[c("unit", "time", "setting")]), "level")
  # In a policy, a column that is the same in every row may be meant to say whom it reaches.
  selects <- acts & vapply(found$unused, function(x) all(x == x[1], na.rm = TRUE), NA)
  judged <- selects | names %in% telling | grepl("^(age|sex)", names)
  pooled <- found$ignored[!judged & !names %in% column_roles$remark]
  if (length(pooled) > 0) inform(label, ": not using the column ", quoted(pooled), ".")
  found$unused <- found$unused[judged & !names %in% column_roles$remark]
  check_unused(found, label, acts)
}

record_numbers <- function(x, column, label) {
  number <- if (is.numeric(x)) as.numeric(x) else as_number(cell_text(x))
  bad <- which(!is.finite(number))
  if (length(bad) == 0) return(number)
  label_abort(
    label, " has no number for `", column, "` in row ", listed(bad, most = 5), ": the first is ", described(x[bad[1]]),
    ". Remove those records, or fill them in.",
    column = column
  )
}

check_weights <- function(weight, label) {
  negative <- which(weight < 0)
  if (length(negative) == 0 && any(weight > 0)) return(invisible())
  found <- if (length(negative) > 0) paste("is negative in row", listed(negative, most = 5)) else "is 0 in every row"
  label_abort(label, ": `weight` ", found, ". Give how many people each record stands for.", column = "weight")
}

# Whether each element differs from the one before it.
starts_run <- function(x) c(TRUE, x[-1] != x[-length(x)])

distinct_values <- function(records) {
  first <- starts_run(records$cell) | starts_run(records$value)
  weight <- if (all(first)) records$weight else sum_by(records$weight, cumsum(first))
  list(cell = records$cell[first], value = records$value[first], weight = weight)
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
  angle <- acos(1 - 2 * clamp(rank, c(0, 1 - 1e-12)))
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
  are_shares <- all(abs(totals - 1) <= share_tolerance) || all(abs(totals / 100 - 1) <= share_tolerance)
  if (records$weighted && are_shares) return(rep(Inf, length(totals)))
  least <- min(records$weight)
  multiples <- records$weight / least
  are_counts <- least == round(least) && all(multiples == round(multiples))
  if (are_counts) totals / least else totals^2 / sum_by(records$weight^2, records$cell)
}

# By single years, a survey can miss an age by chance. The age before it then stands in.
close_age_gaps <- function(cells) {
  age <- cells[["age"]]
  if (is.null(age) || any(cells$age_to != age)) return(cells)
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
  thin <- cells$records[checked$cell] < fewest_records
  stretched <- which(closed[["age_to"]] > cells[["age_to"]])
  if (!any(thin) && length(stretched) == 0) return(invisible())
  gaps <- closed[stretched, , drop = FALSE]
  gaps$age <- gaps$age + 1
  label <- attr(checked, "label")
  warn(
    label, " has cells that are too thin.",
    if (any(thin)) paste0(" There are under ", fewest_records, " effective records ", cell_words(checked[thin, ]), "."),
    if (nrow(gaps) > 0) paste0(" There are none ", cell_words(gaps), ", where those of the age before are used."),
    " Give `age` in wider bands, or leave out `sex`.",
    where = list(table = label, column = "value")
  )
}

# As in "at ages 18 to 19 (male) and 80+ (female)".
cell_words <- function(cells) {
  if (!is.data.frame(cells) || !any(c("age", "sex", "group") %in% names(cells))) return("in all")
  spans <- row_spans(cells)
  owner <- if (is.null(cells[["group"]])) spans$sex else paste0(spans$sex, ", group ", cells$group)
  by_owner <- split(seq_along(owner), in_order(owner))
  ages <- vapply(by_owner, function(rows) {
    from <- spans$from[rows]
    to <- spans$to[rows]
    if (all(from == to)) number_runs(from) else listed(mapply(band_label, from, to), most = 8)
  }, "")
  paste("at age", listed(paste0(ages, " (", names(by_owner), ")"), most = 6))
}

records_table <- function(cells, values) {
  row <- match(values$cell, cells$cell)
  kept <- !is.na(row)
  keys <- lapply(unclass(cells)[names(cells) != "cell"], `[`, row[kept])
  kinds <- attr(cells, "kinds")
  structure(
    list2DF(c(keys, list(value = values$value[kept], weight = values$weight[kept]))),
    label = attr(cells, "label"),
    kinds = c(kinds[names(kinds) != "cell"], value = "number", weight = "proportion"),
    interpolation = "step",
    sparse = TRUE
  )
}
