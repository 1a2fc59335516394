# From all the numbers of an office's file to one for each group, sex, age and measure. Numbers are never added up: a
# breakdown is read at its total, or the user chooses.

cell_key <- c(".group", ".sex", ".from", ".to", ".measure")

keep_cells <- function(cells, keep) {
  rows <- which(keep)
  list2DF(lapply(cells, `[`, rows))
}

count_distinct <- function(cells, columns) {
  keys <- unclass(cells)[unique(columns)]
  data.table::uniqueN(data.table::setDT(keys))
}

# Whether the label `name` differs between cells that are alike in `keys`.
differs_within <- function(cells, name, keys) {
  count_distinct(cells, c(keys, name)) > count_distinct(cells, keys)
}

without_repeats <- function(cells, columns) {
  id <- group_ids(cells, columns)
  keep_cells(cells, !duplicated(id))
}

# The cells that the result is made of. The others are totals, which only serve as a check.
is_main_cell <- function(cells) {
  by_sex <- any(cells$.sex %in% c("male", "female"))
  sexes <- if (by_sex) c("male", "female") else "both"
  cells$.kind %in% c("band", "open") & cells$.sex %in% sexes & cells$.measure != "expectancy"
}

choose_series <- function(cells, request) {
  repeat {
    main <- keep_cells(cells, is_main_cell(cells))
    splitting <- splitting_labels(main, request)
    totals <- lapply(splitting, total_values, main, request)
    first <- match(TRUE, lengths(totals) > 0)
    if (is.na(first)) break
    cells <- read_at_total(cells, splitting[first], totals[[first]])
  }
  if (request$what == "mortality") check_all_causes(main, request)
  open <- c(splitting, mixed_labels(main, splitting, request))
  if (length(open) > 0) refuse_choices(main, open, request)
  check_twice(main, request)
  cells
}

# A measure that is not broken down this way keeps its cells.
read_at_total <- function(cells, name, total) {
  at_total <- cells[[name]] %in% total
  broken_down <- cells$.measure %in% cells$.measure[at_total]
  inform(name, " is read at ", quoted(total), ".")
  keep_cells(cells, at_total | !broken_down)
}

# The fewest labels that tell apart the numbers for one age and sex. Where several would do, as a code and a name do,
# the one that people know is kept.
splitting_labels <- function(cells, request) {
  names <- union(own_labels(cells), request$year)
  names <- names[!is.na(names)]
  counts <- vapply(names, count_distinct, 0, cells = cells)
  names <- names[counts > 1]
  count_apart <- function(names) count_distinct(cells, c(cell_key, names))
  all_apart <- count_apart(names)
  if (count_apart(NULL) == all_apart) {
    return(character())
  }
  merit <- vapply(names, label_merit, 0, cells, request)
  for (name in names[order(merit)]) {
    others <- names[names != name]
    if (count_apart(others) == all_apart) names <- others
  }
  names
}

label_merit <- function(name, cells, request) {
  values <- unique(cells[[name]])
  is_year <- name %in% request$year
  aside <- name == "section" || label_has(name, c("flag_name", "code_name"))
  # Few values are easier to choose from than many, and words than codes.
  wordiness <- mean(nchar(values), na.rm = TRUE)
  1e9 * (is_year - aside) + (name == "sheet") - length(values) + min(wordiness, 99) / 100
}

# The values of a label that stand for all its others, if each number has exactly one. Among places only a bare
# "Total" does.
total_values <- function(name, cells, request) {
  settled <- c(request$year, "sheet", names(request$chosen))
  if (name %in% settled) return(NULL)
  values <- unique(cells[[name]])
  is_total <- label_is(values, c("total", "both"))
  if (!any(is_total) && !label_has(name, "place_name")) {
    is_total <- label_has(values, "total")
  }
  total <- values[is_total]
  at_total <- keep_cells(cells, cells[[name]] %in% total)
  for_each_sex <- all(cells$.sex %in% at_total$.sex)
  if (for_each_sex && !differs_within(at_total, name, cell_key)) total
}

# Years, places and causes must not change from one age or sex to another either.
mixed_labels <- function(cells, splitting, request) {
  names <- labels_named(cells, c("place_name", "cause_name"), but = "flag_name")
  year <- request$year
  if (!is.na(year) && !is.null(cells[[year]])) {
    cells[[year]] <- label_years(cells[[year]])
    names <- c(year, names)
  }
  mixed <- NULL
  for (name in setdiff(names, splitting)) {
    known <- keep_cells(cells, !is.na(cells[[name]]))
    settled <- c(".group", splitting, mixed)
    if (differs_within(known, name, settled)) {
      mixed <- c(mixed, name)
    }
  }
  mixed
}

refuse_choices <- function(cells, names, request) {
  if ("sheet" %in% names) {
    refuse_sheets(unique(cells[["sheet"]]), request$label)
  }
  labels <- unclass(cells)[names]
  # Once a year is chosen, what is left to choose is a date within it.
  by_year <- names %in% setdiff(request$year, names(request$chosen))
  example <- 1
  if (any(by_year)) {
    years <- label_years(labels[[request$year]])
    example <- order(years, decreasing = TRUE)[1]
    labels[[request$year]] <- first_known(years, labels[[request$year]])
  }
  names(labels)[by_year | names == ".title_year"] <- "year"
  values <- lapply(labels, unique)
  choices <- vapply(values, quoted, "", "or")
  lines <- paste0("* ", names(labels), ": ", choices, "\n", collapse = "")
  where <- amend_where(request$where, lapply(labels, `[`, example))
  abort(
    request$label, " has more than one table by age and sex. Choose one value of each of these:\n", lines,
    "For example: ", where_code(where),
    if (!all(by_year)) "\nTo keep the values of one of them as groups, name it in `group`.",
    where = list(argument = "where", choices = values)
  )
}

amend_where <- function(where, choices) {
  replaced <- vapply(names(where), meant_name, "", names(choices))
  c(where[is.na(replaced)], choices)
}

# Some files give each number twice.
check_twice <- function(cells, request) {
  cells <- keep_cells(cells, cells$.text != "")
  cells <- without_repeats(cells, c(cell_key, ".text"))
  twice <- anyDuplicated(group_ids(cells, cell_key))
  if (twice > 0) {
    advice <- "It has another number for them too, and no label that tells the two apart. Keep one table in the file."
    cell_abort(cells, twice, request, advice)
  }
}

check_all_causes <- function(cells, request) {
  names <- labels_named(cells, "cause_name", but = "code_name")
  meant <- names %in% c(names(request$chosen), request$group)
  causes <- unlist(lapply(cells[names], unique))
  of_all <- label_has(causes, "total")
  if (length(names) == 0 || any(meant, of_all)) {
    return(invisible())
  }
  where <- stats::setNames(list(causes[[1]]), names[1])
  where_abort(
    request$label, " has deaths from ", quoted(causes, most = 3), " only, and a population needs those from all ",
    "causes. Download those or, if this is meant, add ", where_code(where), "."
  )
}
