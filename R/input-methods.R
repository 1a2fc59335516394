#' Look at an input
#'
#' Methods for the objects that [hia_population()], [hia_disease()], [hia_categorical()], [hia_compound()],
#' [hia_continuous()] and [hia_rr()] return.
#'
#' @param x,object An input.
#' @param table A string: which of the input's tables, by the name of its argument, such as `"transitions"` or
#'   `"births"`. `NULL` is the first.
#' @param single_years `TRUE` for the values by single year of age, as a model would use them; `FALSE` for the rows as
#'   they were given.
#' @param population `NULL`, or a [hia_population()] that gives the single years and weights the ages within a band.
#'   Without one, the ages are the table's own and count equally.
#' @param row.names,optional,... Not used.
#' @return `as.data.frame()` returns the table, in which `age` and `age_to` are the first and last age of a row; a
#'   constructor takes it back. `summary()` returns a data frame with the range of each column of each table. `plot()`
#'   returns a ggplot of the values by single year of age. That of a population includes its fertility, if it has any.
#' @examples
#' copd <- hia_disease("copd", data.frame(
#'   age = c("0-39", "40-64", "65+"), prevalence = c(0.002, 0.03, 0.1),
#'   incidence = c(1e-4, 0.002, 0.008), excess_mortality = c(0.001, 0.01, 0.05)
#' ))
#' summary(copd)
#' head(as.data.frame(copd, single_years = TRUE))
#' @name hia_inputs
NULL

input_tables <- function(x) Filter(is.data.frame, unclass(x))

input_table_name <- function(x, table) {
  names <- names(input_tables(x))
  if (is.null(table)) names[1] else check_choice(table, names)
}

input_title <- function(x) {
  kinds <- c(
    hia_disease = "Disease", hia_event = "Short event",
    hia_categorical = "Categorical risk factor", hia_compound = "Compound risk factor",
    hia_continuous = "Continuous risk factor", hia_cost = "Cost", hia_utility = "Utility"
  )
  if (!is.null(x[["name"]])) {
    kind <- kinds[[class(x)[1]]]
    paste(kind, quoted(x$name))
  } else if (inherits(x, "hia_population")) {
    people <- population_total(x)
    paste("A population of", format_count(people))
  } else {
    attr(x$data, "label")
  }
}

# As in "level, prevalence; ages 0+ in bands; male and female; 24 rows".
table_words <- function(table) {
  spans <- row_spans(table)
  ages <- if (!is.null(table[["age"]])) {
    covered <- range(spans$from, spans$to)
    banded <- any(spans$to > spans$from)
    paste0("ages ", band_label(covered[1], covered[2]), if (banded) " in bands")
  }
  sexes <- if (any(spans$sex != "both")) listed(own_grid(table)$sexes)
  columns <- names(attr(table, "kinds"))
  limits <- setdiff(names(table), c("age", "age_to", "sex", columns))
  count <- nrow(table)
  rows <- paste(count, if (count == 1) "row" else "rows")
  columns <- toString(c(columns, limits))
  parts <- c(columns, ages, sexes, rows)
  paste(parts, collapse = "; ")
}

#' @export
print.hia_input <- function(x, ...) {
  x <- open_object(x)
  hidden <- c("format", "name", "from", "to", "weights")
  shown <- setdiff(names(x), hidden)
  fields <- Filter(length, unclass(x)[shown])
  fields <- lapply(fields, function(field) {
    if (is.data.frame(field)) table_words(field) else toString(field)
  })
  print_fields(input_title(x), fields)
  invisible(x)
}

#' @rdname hia_inputs
#' @export
summary.hia_input <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  tables <- input_tables(object)
  ranges <- Map(column_ranges, tables, names(tables))
  bind_rows(ranges)
}

column_ranges <- function(table, name) {
  kinds <- attr(table, "kinds")
  numeric <- kinds == "number" | !is_key_kind(kinds)
  columns <- names(kinds)[numeric]
  ranges <- vapply(table[columns], range, c(0, 0))
  data.frame(table = name, column = columns, min = ranges[1, ], max = ranges[2, ])
}

#' @rdname hia_inputs
#' @export
as.data.frame.hia_input <- function(x, row.names = NULL, optional = FALSE, ..., # nolint: object_name_linter.
                                    table = NULL, single_years = !is.null(population), population = NULL) {
  x <- open_object(x)
  name <- input_table_name(x, table)
  if (check_flag(single_years)) {
    return(input_years(x, name, population))
  }
  table <- unclass(x[[name]])
  if (all(table[["age"]] == table[["age_to"]])) {
    table$age_to <- NULL
  }
  list2DF(table[names(table)])
}

# The grid on which a table is shown: the population's, or else its own with equal weights.
input_grid <- function(table, population) {
  if (!is.null(population)) {
    population <- check_object(population, "hia_population", "hia_population()")
    return(population_grid(population))
  }
  grid <- own_grid(table)
  last <- max(row_spans(table)$to)
  if (is.infinite(last)) {
    last <- max(grid$ages, open_band_end)
  }
  grid$ages <- grid$ages[1]:last
  grid
}

input_years <- function(x, name, population) {
  if (inherits(x, "hia_population")) {
    population <- x
  }
  if (!is.null(population)) {
    population <- check_object(population, "hia_population", "hia_population()")
  }
  groups <- table_groups(population$data) %||% table_groups(x[[name]])
  if (is.null(groups)) {
    return(one_group_years(x, name, population))
  }
  check_groups(x[[name]], groups)
  tables <- across_groups(groups, function(group) {
    own <- for_group(x, group)
    one_group_years(own, name, for_group(population, group))
  })
  stack_groups(tables, after = 2)
}

# Those that go by year, or are not for the population's every age and sex.
is_shown_as_given <- function(x, name) {
  !is.null(x[[name]][["year"]]) || inherits(x, "hia_trend") || name %in% c("fertility", "entrants")
}

one_group_years <- function(x, name, population) {
  table <- x[[name]]
  if (is_shown_as_given(x, name)) {
    table_abort(table, " is only shown as it was given. Leave out `single_years`.")
  }
  grid <- input_grid(table, population)
  if (is_records_table(table)) {
    return(records_by_age(table, grid))
  }
  if (is_curve_table(table)) {
    return(curve_by_age(table, grid))
  }
  key_values <- function(key) x[["levels"]] %||% levels(key)
  keys <- lapply(table[key_columns(table)], key_values)
  if (name == "durations") {
    keys$duration <- 0:max(table$duration)
  }
  columns <- stats::setNames(nm = value_columns(table))
  none <- if (inherits(x, "hia_rr")) 1 else if (name == "durations") 0
  kind <- if (name == "data") class(x)[1] else name
  values <- switch(kind,
    hia_population = grid[union(columns, "mortality")],
    mortality = grid["mortality"],
    hia_disease = disease_grid(x, grid)[columns],
    prevalence = list(prevalence = fill_prevalence(table, x$levels, grid)),
    transitions = list(probability = fill_transitions(table, x$levels, grid)),
    lapply(columns, fill_table, table = table, grid = grid, keys = keys, absent = none, below = none)
  )
  rows <- grid_table(grid, keys)
  data.frame(rows, lapply(values, as.vector))
}
