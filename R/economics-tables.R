# The table of a cost or utility: which columns it goes by, and its value for each row of a ledger.
#
# Besides age and sex, its keys are a cost's `year`, the `time` in a state, and labels: `group`, `scenario`, `state` and
# covariates. Labels and times are kept as factors, under the names that plain_name() gives them.

item_table <- function(x, label, column, per, of) {
  by <- if (per != "total") c("age", "sex")
  is_cost <- names(column) == "cost"
  keys <- if (is_cost) c(year = "whole")
  if (is.data.frame(x) && nrow(x) > 0) {
    x <- without_own_state(x, of)
    keys <- c(keys, item_labels(x, label, column, keys, by))
  }
  # A table that names a disease, but is not of one, would be applied to everyone.
  for_everyone <- per == "year" && is.null(of)
  stated <- c(list(per = per), if (for_everyone) list(disease = NULL, cause = NULL, treatment = NULL))
  table <- number_or_table(x, label, column, keys, by = by, acts = is_cost, stated = stated)
  warn_of_early_end(label, max(row_spans(table)$to))
  check_item_times(table)
  table
}

# A column `state` that only repeats `of` is no key.
without_own_state <- function(data, of) {
  data <- as.data.frame(data)
  at <- which(plain_name(names(data)) == "state")
  repeats <- length(at) == 1 && all(data[[at]] %in% of)
  if (repeats) data[-at] else data
}

# The kinds of the keys that are labels. Which covariates the patients have is not known yet, so any column that tells
# rows apart is taken for one, unless its name says otherwise.
item_labels <- function(data, label, column, keys, by) {
  found <- find_columns(data, label, column, keys, by)
  others <- Filter(says_something, found$unused)
  names(others) <- plain_name(names(others) %||% character())
  known <- intersect(c("group", "scenario", "state", "time"), names(others))
  columns <- c(found$columns, others[known])
  strata <- c("age", "age_from", "age_to", "sex", "year", known)
  id <- group_ids(list2DF(columns), strata)
  telling <- names(telling_columns(others, id))
  roles <- vapply(telling, role_by_name, "", values = "")
  labels <- c(known, telling[roles %in% c(NA, "people")])
  stats::setNames(rep("label", length(labels)), labels)
}

check_item_times <- function(table) {
  if (is.null(table[["time"]])) return(invisible())
  times <- suppressWarnings(item_times(table))
  if (!all(is.finite(times)) || min(times) != 0 || anyDuplicated(times) > 0) {
    table_abort(
      table, " has `time` ", quoted(levels(table$time), most = 4), ". Give the years in the state from which each ",
      "row holds, as numbers that start at 0.",
      column = "time"
    )
  }
}

item_times <- function(table) {
  as.numeric(levels(droplevels(table$time)))
}

# The keys that a ledger's rows must supply.
item_keys <- function(item) {
  setdiff(key_columns(item$data), c("year", "scenario", "group"))
}

item_ages <- function(item) {
  starts <- row_spans(item$data)$from
  starts[starts > 0]
}

# Whether a pathway's yearly tallies are too coarse for this valuation.
needs_histories <- function(valuation) {
  if (is.null(valuation)) return(FALSE)
  fine <- vapply(valuation_items(valuation), varies_by_age, NA)
  any(fine) || valuation$discounting == "continuous" || valuation$combine == "multiply"
}

# The `breaks` and `keys` that these items ask of a ledger.
items_detail <- function(items, ledger) {
  gather <- function(f) sort(unique(unlist(lapply(items, f))))
  years <- gather(function(item) item$data[["year"]]) - ledger$start_year
  wanted <- gather(item_keys)
  known <- ledger$keys %||% character()
  list(
    breaks = list(
      age = gather(item_ages),
      year = sort(union(years, years + 1)),
      time = gather(function(item) if ("time" %in% item_keys(item)) item_times(item$data))
    ),
    keys = known[plain_name(known) %in% wanted]
  )
}

# Adds the item's `values` [age from 0, sex, each of its `keys`]. They are `none` below its ages and outside its years,
# and Inf where it has no row.
fill_item <- function(item, ledger, none) {
  table <- item$data
  grid <- list(ages = 0:max(item_ages(item), 0), sexes = ledger$sexes)
  keys <- lapply(table[key_columns(table)], function(key) as.vector(unique(key)))
  timed <- !is.null(keys[["time"]])
  if (timed) {
    times <- keys$time[order(as.numeric(keys$time))]
    keys <- c(keys[names(keys) != "time"], list(time = times))
  }
  absent <- if (identical(names(keys), "year")) none else Inf
  values <- fill_table(table, value_columns(table), grid, keys, absent = absent, below = none)
  item$values <- if (timed) carry_times_on(values) else values
  item$keys <- keys
  item$none <- none
  item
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
  names(keys) <- plain_name(names(keys) %||% character())
  keys$scenario <- scenario
  keys$year <- ledger$start_year + rows$time
  shape <- dim(values)
  at <- pmin(rows$age, shape[1] - 1) + 1 + shape[1] * (rows$sex - 1)
  strides <- cumprod(shape)[-1]
  for (i in seq_along(item$keys)) {
    name <- names(item$keys)[i]
    at <- at + strides[i] * (key_places(keys[[name]], item$keys[[i]], name) - 1)
  }
  found <- values[at]
  if (!is.null(item$keys[["year"]])) {
    found[!keys$year %in% item$keys$year] <- item$none
  }
  unfit <- !is.finite(found)
  if (any(unfit & amount != 0)) {
    refuse_unfit_row(item, keys, which(unfit & amount != 0)[1])
  }
  replace(found, unfit, item$none)
}

key_places <- function(values, allowed, name) {
  if (name == "time") return(findInterval(values, as.numeric(allowed)))
  distinct <- unique(values)
  places <- match(trim_space(as.character(distinct)), allowed)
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

varies_by_age <- function(item) {
  length(item_ages(item)) + length(item_keys(item)) > 0 || identical(item[["per"]], "treated")
}
