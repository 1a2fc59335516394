# The table of a cost or utility: which columns it goes by, and its value for each row of a ledger.
#
# Besides age and sex, its keys are a cost's `year`, the `time` in a state, and labels: `group`, `scenario`, `state` and
# covariates. Labels and times are kept as factors, under the names that plain_name() gives them.

item_table <- function(x, label, column, per, of) {
  by <- if (per != "total") c("age", "sex")
  is_cost <- names(column) == "cost"
  keys <- if (is_cost) c(year = "whole")
  dated <- NULL
  if (is.data.frame(x) && nrow(x) > 0) {
    x <- as.data.frame(x)
    describing <- describing_columns(x, of, is_cost)
    dated <- unlist(x[1, describing & plain_names(x) == "year"])
    x <- x[!describing]
    labels <- item_labels(x, label, column, keys, by)
    keys[labels] <- "label"
  }
  stated <- list(per = per)
  # A table that names a disease, but is not of one, would be applied to everyone.
  if (per == "year" && is.null(of)) {
    stated[c("disease", "cause")] <- list(NULL)
  }
  table <- number_or_table(x, label, column, keys, by = by, stated = stated)
  attr(table, "dated") <- if (is.numeric(dated)) dated[[1]]
  spans <- row_spans(table)
  warn_of_early_end(label, max(spans$to))
  check_item_times(table)
  table
}

# The columns that only repeat `of`, or say where the figures are from or, for a utility, when.
describing_columns <- function(data, of, is_cost) {
  distinct <- lapply(data, unique)
  constant <- lengths(distinct) == 1
  names <- plain_names(data)
  first <- vapply(distinct, toString, "")
  repeats <- names %in% c("state", "treatment", "level") & first %in% of
  origin <- names %in% c("region", "area", "district", "municipality", if (!is_cost) "year")
  constant & (repeats | origin)
}

plain_names <- function(x) {
  given <- names(x) %||% character()
  plain_name(given)
}

# The keys that are labels. Which covariates the patients have is not known yet, so any column that tells rows apart is
# taken for one, unless its name says otherwise.
item_labels <- function(data, label, column, keys, by) {
  found <- find_columns(data, label, column, keys, by)
  others <- Filter(says_something, found$unused)
  names(others) <- plain_names(others)
  known <- intersect(item_label_keys, names(others))
  columns <- list2DF(c(found$columns, others[known]))
  strata <- c("age", "age_from", "age_to", "sex", "year", known)
  id <- group_ids(columns, strata)
  telling <- names(telling_columns(others, id))
  roles <- vapply(telling, role_by_name, "", values = "")
  is_covariate <- is.na(roles) | roles == "people"
  c(known, telling[is_covariate])
}

item_label_keys <- c("group", "scenario", "state", "time")

check_item_times <- function(table) {
  if (is.null(table[["time"]])) return(invisible())
  times <- suppressWarnings(item_times(table))
  distinct <- is.finite(times) & !duplicated(times)
  if (!all(distinct) || min(times) != 0) {
    given <- levels(table$time)
    table_abort(
      table, " has `time` ", quoted(given, most = 4), ". Give the years in the state from which each row holds, ",
      "as numbers that start at 0.",
      column = "time"
    )
  }
}

item_times <- function(table) {
  labels <- as.character(table[["time"]])
  as.numeric(unique(labels))
}

# The keys that a ledger's rows must supply.
item_keys <- function(item) {
  setdiff(key_columns(item$data), c("year", "scenario", "group"))
}

item_ages <- function(item) {
  starts <- row_spans(item$data)$from
  starts[starts > 0]
}

# Whether a ledger's rows must be finer than totals by year and sex, for which a pathway needs its event histories.
needs_histories <- function(valuation) {
  if (is.null(valuation)) return(FALSE)
  items <- valuation_items(valuation)
  fine <- vapply(items, needs_fine_rows, NA)
  any(fine) || valuation$discounting == "continuous" || valuation$combine == "multiply"
}

needs_fine_rows <- function(item) {
  goes_by <- c(item_ages(item), item_keys(item))
  length(goes_by) > 0 || identical(item[["per"]], "treated")
}

# The `breaks` and `keys` that these items ask of a ledger.
items_detail <- function(items, ledger) {
  gather <- function(f) {
    found <- unlist(lapply(items, f))
    if (length(found) > 1) sort(unique(found)) else found
  }
  years <- gather(function(item) {
    first <- item$data[["year"]] - ledger$start_year
    c(first, first + 1)
  })
  breaks <- list(
    age = gather(item_ages),
    year = years,
    time = gather(function(item) item_times(item$data))
  )
  known <- ledger$keys %||% character()
  wanted <- if (length(known) > 0) plain_name(known) %in% gather(item_keys)
  list(breaks = breaks, keys = known[wanted])
}

# Adds the item's `values` [age from 0, sex, each of its `keys`]. They are `none` below its ages and outside its years,
# and Inf where it has no row.
fill_item <- function(item, ledger, none) {
  table <- item$data
  oldest <- max(item_ages(item), 0)
  grid <- list(ages = 0:oldest, sexes = ledger$sexes)
  keys <- key_values(table)
  only_years <- identical(names(keys), "year")
  absent <- if (only_years) none else Inf
  column <- value_columns(table)
  values <- fill_table(table, column, grid, keys, absent = absent, below = none)
  item$values <- if (is.null(keys[["time"]])) values else carry_times_on(values)
  item$keys <- keys
  item$none <- none
  item
}

# The values of each key, with the times last and in order.
key_values <- function(table) {
  columns <- table[key_columns(table)]
  keys <- lapply(lapply(columns, unique), as.vector)
  times <- keys[["time"]]
  keys$time <- NULL
  keys$time <- times[order(as.numeric(times))]
  keys
}

# States or covariates may change value at different times. The last dimension is time.
carry_times_on <- function(values) {
  shape <- dim(values)
  times <- shape[length(shape)]
  dim(values) <- c(length(values) / times, times)
  for (time in seq_len(times)[-1]) {
    unchanged <- is.infinite(values[, time])
    values[unchanged, time] <- values[unchanged, time - 1]
  }
  array(values, shape)
}

# The value of a filled item in each of a ledger's `rows`. Only rows with some `amount` need have one.
item_values <- function(item, rows, amount, scenario, ledger) {
  values <- item$values
  if (length(item$keys) == 0 && all(values == values[1])) return(values[1])
  keys <- as.list(rows[["keys"]])
  names(keys) <- plain_names(keys)
  keys$scenario <- scenario
  keys$year <- ledger$start_year + rows$time
  shape <- dim(values)
  at <- pmin(rows$age, shape[1] - 1) + 1 + shape[1] * (rows$sex - 1)
  strides <- cumprod(shape)[-1]
  for (i in seq_along(item$keys)) {
    name <- names(item$keys)[i]
    places <- key_places(keys[[name]], item$keys[[i]], name)
    at <- at + strides[i] * (places - 1)
  }
  found <- values[at]
  if (!is.null(item$keys[["year"]])) {
    found[!keys$year %in% item$keys$year] <- item$none
  }
  unfit <- !is.finite(found)
  needed <- which(unfit & amount != 0)
  if (length(needed) > 0) {
    refuse_unfit_row(item, keys, needed[1])
  }
  replace(found, unfit, item$none)
}

key_places <- function(values, allowed, name) {
  if (name == "time") {
    return(findInterval(values, as.numeric(allowed)))
  }
  distinct <- unique(values)
  labels <- trim_space(as.character(distinct))
  places <- match(labels, allowed)
  places[match(values, distinct)]
}

refuse_unfit_row <- function(item, keys, row) {
  columns <- names(item$keys)
  words <- vapply(columns, function(name) {
    values <- keys[[name]]
    key_words(name, values[min(row, length(values))])
  }, "")
  table_abort(item$data, " has no row for ", listed(words), ". Add one.", column = columns[1])
}
