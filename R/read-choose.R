# From all the numbers of an office's file to one for each group, sex, age and measure. Numbers are never added up: a
# breakdown is read at its total, or the user chooses.

cell_key <- c(".group", ".sex", ".from", ".to", ".measure")

keep_cells <- function(cells, keep) list2DF(lapply(cells, `[`, which(keep)))

count_distinct <- function(cells, columns) {
  data.table::uniqueN(data.table::setDT(unclass(cells)[unique(columns)]))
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
    totals <- Filter(length, sapply(splitting, total_values, cells = main, request = request, simplify = FALSE))
    if (length(totals) == 0) break
    labels <- cells[[names(totals)[1]]]
    at_total <- labels %in% totals[[1]]
    inform(names(totals)[1], " is read at ", quoted(totals[[1]]), ".")
    cells <- keep_cells(cells, at_total | !cells$.measure %in% cells$.measure[at_total])
  }
  mixed <- c(splitting, mixed_labels(main, splitting, request))
  if (length(mixed) > 0) refuse_choices(main, mixed, request)
  check_twice(main, request)
  check_all_causes(main, request)
  cells
}

# The fewest labels that tell apart the numbers for one age and sex. Where several would do, as a code and a name do,
# the one that people know is kept.
splitting_labels <- function(cells, request) {
  names <- union(own_labels(names(cells)), stats::na.omit(request$year))
  names <- Filter(function(name) any(cells[[name]] != cells[[name]][1] | is.na(cells[[name]])), names)
  all_apart <- count_distinct(cells, c(cell_key, names))
  if (count_distinct(cells, cell_key) == all_apart) return(character())
  for (name in names[order(label_merit(cells, names, request))]) {
    others <- setdiff(names, name)
    if (count_distinct(cells, c(cell_key, others)) == all_apart) names <- others
  }
  names
}

label_merit <- function(cells, names, request) {
  values <- lapply(unclass(cells)[names], unique)
  length <- vapply(values, function(x) mean(nchar(x), na.rm = TRUE), 0)
  aside <- label_has(names, c("flag_name", "code_name")) | names == "section"
  most <- most_age_labels^2
  most * (names %in% request$year - aside) + (names == "sheet") - lengths(values) + pmin(length, 99) / 100
}

# The values of a label that stand for all its others, if each number has exactly one. Among places only a bare
# "Total" does.
total_values <- function(name, cells, request) {
  if (name %in% c(request$year, "sheet", names(request$chosen))) return(NULL)
  values <- unique(cells[[name]])
  total <- values[label_is(values, c("total", "both"))]
  if (length(total) == 0 && !label_has(name, "place_name")) total <- values[label_has(values, "total")]
  at_total <- keep_cells(cells, cells[[name]] %in% total)
  if (nrow(at_total) == 0) return(NULL)
  one_each <- count_distinct(at_total, cell_key) == count_distinct(at_total, c(cell_key, name))
  if (one_each && all(cells$.sex %in% at_total$.sex)) total
}

# Years, places and causes must not change from one age or sex to another either.
mixed_labels <- function(cells, splitting, request) {
  names <- own_labels(names(cells))
  names <- names[label_has(names, c("place_name", "cause_name")) & !label_has(names, "flag_name")]
  if (!is.na(request$year)) {
    cells[[request$year]] <- label_years(cells[[request$year]])
    names <- c(request$year, names)
  }
  mixed <- character()
  for (name in setdiff(names, splitting)) {
    known <- keep_cells(cells, !is.na(cells[[name]]))
    settled <- c(".group", splitting, mixed)
    if (count_distinct(known, c(settled, name)) > count_distinct(known, settled)) mixed <- c(mixed, name)
  }
  mixed
}

refuse_choices <- function(cells, names, request) {
  if ("sheet" %in% names) refuse_sheets(unique(cells[["sheet"]]), request$label)
  labels <- unclass(cells)[names]
  dated <- names %in% request$year & !names %in% names(request$chosen)
  example <- 1
  if (any(dated)) {
    years <- label_years(labels[[which(dated)]])
    example <- match(max(years, "", na.rm = TRUE), years, nomatch = 1)
    if (!anyNA(years)) labels[[which(dated)]] <- years
    names(labels)[dated] <- "year"
  }
  names(labels)[names(labels) == ".title_year"] <- "year"
  choices <- vapply(labels, function(x) quoted(unique(x), "or"), "")
  kept <- request$where[is.na(vapply(names(request$where), meant_name, "", names(labels)))]
  where <- c(kept, lapply(labels, `[`, example))
  where_abort(
    request$label, " has more than one table by age and sex. Choose one value of each of these:\n",
    paste0("* ", names(labels), ": ", choices, "\n", collapse = ""),
    "For example: ", where_code(where),
    if (!all(dated)) "\nTo keep the values of one of them as groups, name it in `group`."
  )
}

# Some files give each number twice.
check_twice <- function(cells, request) {
  cells <- keep_cells(cells, cells$.text != "")
  cells <- keep_cells(cells, !duplicated(group_ids(cells, c(cell_key, ".text"))))
  twice <- anyDuplicated(group_ids(cells, cell_key))
  if (twice == 0) return(invisible())
  cell_abort(
    cells, twice, request, "It has another number for them too, and no label that tells the two apart. Keep one table ",
    "in the file."
  )
}

check_all_causes <- function(cells, request) {
  if (request$what != "mortality") return(invisible())
  names <- own_labels(names(cells))
  names <- names[label_has(names, "cause_name") & !label_has(names, "code_name")]
  if (length(names) == 0 || any(names %in% c(names(request$chosen), request$group))) return(invisible())
  causes <- vapply(unclass(cells)[names], function(x) x[!is.na(x)][1], "")
  if (any(label_has(causes, "total"))) return(invisible())
  where_abort(
    request$label, " has deaths from ", quoted(causes[1]), " only, and a population needs those from all causes. ",
    "Download those or, if this is meant, add ", where_code(as.list(causes[1])), "."
  )
}
