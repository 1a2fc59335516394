# From the text of an office's numbers to persons, or to rates and probabilities per person.

# Units that a format's documentation gives and its files do not. A format is known by all of its `names`.
documented_units <- list(
  list(format = "UN World Population Prospects", names = c("^age ?grp$", "^pop ?(male|female|total)$"), multiple = 1e3),
  list(format = "the GBD Results tool", names = c("^metric( name)?$", "^measure( name)?$", "^val$"), base = 1e5)
)

counted_measures <- c("size", "deaths")
rate_measures <- c("rate", "probability")

# Adds .value. A dash is NA, like any other cell without a number.
add_values <- function(cells, request) {
  cells$.value <- NA_real_
  counts <- intersect(counted_measures, cells$.measure)
  for (measure in unique(cells$.measure)) {
    at <- cells$.measure == measure
    own <- keep_cells(cells, at)
    cells$.value[at] <- if (measure %in% counted_measures) {
      count_values(own, request, alone = length(counts) == 1)
    } else if (measure %in% rate_measures) {
      rate_values(own, request)
    } else {
      cell_numbers(own, request, whole = measure == "survivors")
    }
  }
  impossible <- cells$.value < 0 | cells$.value == Inf
  first <- match(TRUE, impossible & is_main_cell(cells))
  if (!is.na(first)) {
    cell_abort(cells, first, request, "No population has that. Check `where`, or correct it.")
  }
  cells
}

cell_abort <- function(cells, at, request, ...) {
  abort(
    request$label, " has ", quoted(cells$.text[at]), " in line ", cells$.line[at], ", at age ", cells$.age[at],
    ", sex ", cells$.sex[at], ". ", ...,
    where = list(age = cells$.from[at], sex = cells$.sex[at])
  )
}

# Persons come whole, so where nothing else shows the decimal mark, 10.430 of them are ten thousand.
cell_numbers <- function(cells, request, whole = FALSE) {
  text <- without_flags(cells$.text)
  types <- replace(cell_types(text), !is.na(cells$.stored), "plain")
  column <- list(name = cells$.measure[1], cells = text, types = types, lines = cells$.line)
  marks <- request$marks
  if (whole && length(marks) == 0) {
    points <- grepl(".", text[types == "either"], fixed = TRUE)
    marks <- unique(ifelse(points, ",", "."))
  }
  decimal <- column_decimal(column, marks, request)
  values <- parse_numbers(text, decimal)
  values[!is_number_type(types)] <- NA
  first_known(cells$.stored, values)
}

# The decimal marks that some number in these blocks can only be read with.
shown_marks <- function(blocks) {
  types <- lapply(blocks, function(block) {
    lines <- utils::head(block$rows$.line, 2000)
    text <- block$grid$text[lines, block$columns$.column]
    stored <- block$grid$stored[lines, block$columns$.column] %||% NA
    cell_types(unique(text[is.na(stored)]))
  })
  intersect(c(".", ","), unlist(types))
}

# For each cell, what the first of its labels that gives a unit says. `read` is label_multiples() or label_bases().
labelled_units <- function(cells, request, read) {
  unit <- rep(NA_real_, nrow(cells))
  for (name in describing_labels(cells, request)) {
    labels <- first_known(cells[[name]], "")
    unit <- first_known(unit, by_distinct(labels, read), read(name))
  }
  unit
}

documented_unit <- function(cells, kind) {
  headings <- cells[startsWith(names(cells), "heading")]
  names <- c(names(cells), unlist(lapply(headings, unique)))
  words <- label_words(names)
  for (known in documented_units) {
    fits <- vapply(known$names, function(name) any(grepl(name, words)), NA)
    if (!all(fits) || is.null(known[[kind]])) next
    inform("The unit is that of ", known$format, ".")
    return(known[[kind]])
  }
  NA_real_
}

# SDMX gives the multiple as a power of ten.
sdmx_multiples <- function(cells) {
  name <- meant_name("UNIT_MULT", names(cells))
  if (is.na(name)) return(NA_real_)
  10^suppressWarnings(as.numeric(sub(":.*", "", cells[[name]])))
}

count_values <- function(cells, request, alone) {
  measure <- cells$.measure[1]
  multiple <- count_multiples(cells, request, alone)
  check_one_unit(multiple, cells, request)
  unstated <- all(is.na(multiple))
  multiple <- first_known(as.numeric(multiple), 1)
  values <- cell_numbers(cells, request, whole = all(multiple == 1))
  if (measure == "size" && unstated) {
    check_whole_persons(values, cells, request)
  }
  largest <- max(multiple)
  if (largest > 1) {
    inform("The ", measure, " was multiplied by ", format_count(largest), ".")
  }
  values * multiple
}

# The user's `unit` goes before the labels, those before the titles, and those before the format. A count that is not
# `alone` stands beside another.
count_multiples <- function(cells, request, alone) {
  is_size <- cells$.measure[1] == "size"
  labelled <- labelled_units(cells, request, label_multiples)
  multiple <- first_known(labelled, sdmx_multiples(cells))
  if (!is.null(request$unit)) {
    return(if (is_size) request$unit else first_known(multiple, 1))
  }
  titled <- is.na(multiple) & !is.na(cells$.title_multiple)
  if (!alone && any(titled)) {
    unit_abort(request, " has a unit in its title, which may hold for the deaths or the population or both.")
  }
  multiple[titled] <- cells$.title_multiple[titled]
  unstated <- all(is.na(multiple))
  if (is_size && unstated) documented_unit(cells, "multiple") else multiple
}

check_one_unit <- function(units, cells, request) {
  units <- rep_len(units, nrow(cells))[is_main_cell(cells)]
  if (anyNA(units) && !all(is.na(units))) unit_abort(request, " names a unit for some of its numbers only.")
}

# Estimates of a large population may have fractions. In a small one they more likely are thousands or percentages.
check_whole_persons <- function(values, cells, request) {
  values <- values[cells$.kind == "band" & !is.na(values)]
  fractions <- mean(values != round(values)) > 0.5
  own_name <- "size" %in% tolower(cells[["heading"]])
  if (isTRUE(fractions) && sum(values) < 2e5 && !own_name) {
    unit_abort(request, " has fractions of persons and names no unit, so it may be in thousands or in percent.")
  }
}

rate_values <- function(cells, request) {
  values <- cell_numbers(cells, request)
  is_rate <- cells$.measure[1] == "rate"
  # At the very highest ages a death rate can pass 1.
  judged <- cells$.kind == "band" & (!is_rate | cells$.from < 90)
  too_high <- function(x) which(judged & x > 1 + 1e-9)
  base <- request$unit %||% labelled_units(cells, request, label_bases)
  if (is_rate && all(is.na(base))) base <- documented_unit(cells, "base")
  # A title's "per 100,000" may be that of the survivors. Old age shows whether it is that of these numbers too.
  per_person <- length(too_high(values)) == 0 && any(cells$.from >= 60, na.rm = TRUE)
  if (all(is.na(base)) && !per_person) base <- cells$.title_base
  check_one_unit(base, cells, request)
  base <- first_known(as.numeric(base), 1)
  values <- values / base
  odd <- too_high(values)[1]
  if (!is.na(odd)) {
    unit_abort(
      request, " has the ", cells$.measure[1], " ", cells$.text[odd], " at age ", cells$.age[odd],
      ", which is more than 1 per person, and names no unit that fits."
    )
  }
  if (any(base != 1)) inform("The ", cells$.measure[1], " was divided by ", format_count(max(base)), ".")
  values
}

unit_abort <- function(request, ...) {
  abort(
    request$label, ..., " Set `unit`: `unit = 1` for persons, or `unit = 1000` for a population in thousands or a ",
    "rate per 1,000.",
    where = list(argument = "unit")
  )
}
