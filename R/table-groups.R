# Population groups. Any checked table may have the key `group`. for_group() cuts the tables within an object down to
# one group, so that all other code knows one group only.

most_groups <- 500

# A column `group` that is empty, or says "all" throughout, names none.
names_groups <- function(data, label) {
  at <- locate_column("group", names(data), label)
  !is.na(at) && says_something(data[[at]])
}

has_groups <- function(x) {
  is.data.frame(x) && !is.null(.subset2(x, "group")) && "group" %in% key_columns(x)
}

# The groups that a table has rows for, in order; NULL for a table without the column.
table_groups <- function(table) {
  group <- table[["group"]]
  if (!is.null(group)) {
    rows <- tabulate(group, nlevels(group))
    levels(group)[rows > 0]
  }
}

# The checked tables within `x` that have groups.
grouped_tables <- function(x) {
  if (has_groups(x)) list(x) else lapply(grouped_paths(x), function(path) x[[path]])
}

# Where they are: a vector of indices for each.
grouped_paths <- function(x, path = integer()) {
  if (is.data.frame(x)) {
    return(if (has_groups(x)) list(path))
  }
  paths <- list()
  for (i in seq_along(x)) {
    part <- .subset2(x, i)
    if (is.list(part)) {
      paths <- c(paths, grouped_paths(part, c(path, i)))
    }
  }
  paths
}

# Replaces each of them by what `f` makes of it. The `paths` may be passed, to find them once for many groups.
map_grouped_tables <- function(x, f, ..., paths = grouped_paths(x)) {
  if (has_groups(x)) {
    return(f(x, ...))
  }
  for (path in paths) {
    x[[path]] <- f(x[[path]], ...)
  }
  x
}

for_group <- function(x, group, ...) map_grouped_tables(x, group_rows, group, ...)

# A table as if it had been given for this group alone.
group_rows <- function(table, group) {
  code <- match(group, levels(table$group))
  rows <- which(unclass(table$group) == code)
  kept <- attributes(table)
  kept$names <- setdiff(kept$names, "group")
  kept$row.names <- .set_row_names(length(rows))
  kept$kinds <- kept$kinds[names(kept$kinds) != "group"]
  own <- lapply(unclass(table)[kept$names], `[`, rows)
  attributes(own) <- kept
  own
}

# The tables within `x` may name only `groups`, and must have rows for all of `needed`.
check_groups <- function(x, groups, needed = groups) {
  for (table in grouped_tables(x)) {
    label <- attr(table, "label")
    own <- table_groups(table)
    if (length(groups) == 0) {
      label_abort(
        label, " has the column `group` (", quoted(own, most = 5), "), but the population has no groups. ",
        "Give the population table a column `group`, or keep the rows that hold for everyone and remove the column.",
        column = "group"
      )
    }
    unknown <- setdiff(own, groups)
    if (length(unknown) > 0) {
      label_abort(
        label, " has the unknown group ", quoted(unknown), ". The population's groups are ", quoted(groups), ".",
        column = "group", group = unknown[1]
      )
    }
    missing <- setdiff(needed, own)
    if (length(missing) > 0) {
      label_abort(
        label, " has no rows for group ", quoted(missing), ". Add them.",
        column = "group", group = missing[1]
      )
    }
  }
}

# Calls `f` on each group's part of a table, or on the table itself if it has no groups. Returns a list.
each_group <- function(table, f, ...) {
  if (!has_groups(table)) {
    return(list(f(table, ...)))
  }
  across_groups(table_groups(table), function(group) {
    f(group_rows(table, group), ...)
  })
}

# Calls `f` on each group's name, and returns a named list. An error says which group it is in. A warning or message
# that several groups give is given once.
across_groups <- function(groups, f) {
  said <- list()
  results <- lapply(groups, function(group) {
    keep <- function(condition, restart) {
      condition$group <- group
      said[[length(said) + 1]] <<- condition
      invokeRestart(restart)
    }
    withCallingHandlers(
      f(group),
      hiasim_error = function(error) stop(in_groups(error, group)),
      hiasim_warning = function(warning) keep(warning, "muffleWarning"),
      hiasim_message = function(message) keep(message, "muffleMessage")
    )
  })
  say_once(said, groups)
  names(results) <- groups
  results
}

in_groups <- function(condition, groups) {
  others <- groups[-1]
  alike <- if (length(others) > 0) paste0(" (and likewise in ", quoted(others, most = 4), ")")
  condition$message <- paste0("In group ", quoted(groups[1]), alike, ": ", condition$message)
  condition$group <- groups[1]
  condition
}

say_once <- function(conditions, groups) {
  texts <- vapply(conditions, conditionMessage, "")
  # Conditions are alike if they differ only in the figures and sexes outside their quoted names.
  wording <- gsub("\"[^\"]*\"(*SKIP)(*FAIL)|[0-9.,()-]| |\\b(ages?|to|and|male|female)\\b", "", texts, perl = TRUE)
  for (alike in split(seq_along(texts), in_order(wording))) {
    condition <- conditions[[alike[1]]]
    where <- unique(vapply(conditions[alike], `[[`, "", "group"))
    same_in_all <- length(where) == length(groups) && all(texts[alike] == texts[alike[1]])
    condition$group <- NULL
    if (!same_in_all) {
      condition <- in_groups(condition, where)
    }
    signal <- if (inherits(condition, "warning")) warning else message
    signal(condition)
  }
}

# Stacks each group's data frame, with a column `group` after the first `after` columns.
stack_groups <- function(tables, after = 0) {
  stacked <- data.table::rbindlist(tables, idcol = "group")
  columns <- names(stacked)[-1]
  data.table::setcolorder(stacked, append(columns, "group", after))
  data.table::setDF(stacked)
}
