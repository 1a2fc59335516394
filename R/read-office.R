# From a statistics office's download to sizes or mortality by age and sex:
#
#   sheets -> blocks of numbers -> those that `where` selects -> a cell for each number, with its age, sex and measure
#          -> one cell for each age and sex -> values -> the finest bands
#
# `request` holds hia_read()'s arguments, the file's `label`, and what is learnt of the file on the way.

read_office <- function(sheets, request) {
  blocks <- office_blocks(sheets, request$label)
  values <- label_values(blocks)
  request$sep <- blocks[[1]]$sep
  request$marks <- shown_marks(blocks)
  request$year <- year_label(values)
  request$age_names <- unlist(lapply(blocks, `[[`, "age_name"))
  request <- set_sex_aside(request)
  selected <- select_blocks(blocks, values, request$filter, request$label)
  request$chosen <- selected$chosen
  cells <- office_cells(selected$blocks, request)
  sexes <- intersect(c("male", "female"), cells$.sex)
  cells <- choose_measures(cells, request)
  cells <- choose_series(cells, request)
  cells <- add_values(cells, request)
  table <- office_table(cells, request)
  for (sex in setdiff(sexes, table$sex)) {
    where_abort(request$label, " has no ", request$what, " for sex ", sex, ". Check `where`.")
  }
  table
}

office_blocks <- function(sheets, label) {
  blocks <- list()
  for (i in seq_along(sheets)) {
    name <- if (length(sheets) > 1) names(sheets)[i]
    blocks <- c(blocks, sheet_blocks(sheets[[i]], name))
  }
  if (length(blocks) == 0) refuse_without_ages(label)
  blocks
}

refuse_without_ages <- function(label) {
  abort(
    label, " has no table of numbers by age that could be found. It needs ages such as \"0\", \"1-4\" and \"85+\" in ",
    "a column or in its header. If it has them, set `sep`, or add their words to the vocabulary: see ?hia_read."
  )
}

# `where = list(sex = "male")` holds however the file writes that.
set_sex_aside <- function(request) {
  request$filter <- request$where
  sex <- known_sex(as.character(request$where[["sex"]]))
  if (length(sex) == 0 || anyNA(sex)) return(request)
  request$sex <- sex
  request$filter$sex <- NULL
  request
}

# A row for each number, with .kind, .from and .to (see label_ages()), .sex and .group.
office_cells <- function(blocks, request) {
  cells <- lapply(blocks, block_cells)
  cells <- data.table::rbindlist(cells, fill = TRUE)
  data.table::setDF(cells)
  index <- distinct_index(cells$.age)
  # Nordic offices write "-4" for the first band. Only here is it known not to be a negative number.
  labels <- sub("^[-\u2013] ?(?=[0-9])", "0-", index$values, perl = TRUE)
  ages <- settle_band_ends(label_ages(labels))
  if (!"band" %in% ages$kind) refuse_without_ages(request$label)
  cells$.kind <- ages$kind[index$at]
  cells$.from <- ages$from[index$at]
  cells$.to <- ages$to[index$at]
  cells <- add_sexes(cells, request)
  add_groups(cells, request)
}

# A column called `group` is one without being named. The total of all groups is not.
add_groups <- function(cells, request) {
  name <- group_label(cells, request)
  cells$.group <- ""
  if (is.na(name)) return(cells)
  groups <- request$chosen[[name]] %||% cells[[name]]
  groups <- setdiff(groups, c(NA, ""))
  total <- label_is(groups, "total") & length(groups) > 1
  if (any(total)) inform("Left out: the total of all groups.")
  cells$.group <- factor(cells[[name]], groups[!total])
  keep_cells(cells, !is.na(cells$.group))
}

group_label <- function(cells, request) {
  names <- setdiff(own_labels(cells), request$age_names)
  if (!is.null(request$group)) {
    return(column_meant(request$group, names, request$label, "group"))
  }
  name <- meant_name("group", names)
  one_chosen <- length(request$chosen[[name]]) == 1
  if (one_chosen) NA else name
}

office_table <- function(cells, request) {
  main <- is_main_cell(cells)
  if (!any(main)) refuse_without_ages(request$label)
  sexes <- intersect(c("male", "female", "both"), cells$.sex[main])
  sex <- factor(cells$.sex, sexes)
  parts <- split(cells, list(sex, cells$.group), drop = TRUE)
  table <- bind_rows(lapply(parts, office_rows, request))
  if (!is.factor(cells$.group)) table$group <- NULL
  if (request$what == "size") check_both_sexes(cells, request)
  note_left_out(cells, sex)
  note_found(table, keep_cells(cells, main), request)
  table
}

office_rows <- function(cells, request) {
  bands <- age_series(cells, request)
  rows <- list(
    age = band_label(bands$.from, bands$.to),
    sex = cells$.sex[1],
    group = as.character(cells$.group[1])
  )
  rows[[request$what]] <- bands$.value
  rows
}

note_left_out <- function(cells, sex) {
  unread <- unique(cells$.age[cells$.kind == "none" & cells$.age != ""])
  if (anyNA(sex) || "total" %in% cells$.kind) inform("Left out: totals.")
  if ("not_stated" %in% cells$.kind) inform("Left out: age not stated.")
  if (length(unread)) inform("Left out: ", quoted(unread, most = 3), ", which are no ages.")
}

note_found <- function(table, cells, request) {
  dates <- if (!is.na(request$year)) cells[[request$year]]
  year <- setdiff(label_years(dates), NA)
  persons <- format_count(sum(table[["size"]]))
  sexes <- unique(table$sex)
  groups <- unique(table[["group"]])
  sheets <- unique(cells[["sheet"]])
  inform(
    "Found: ", if (request$what == "size") paste(persons, "persons") else "death rates",
    if (length(year) > 0) paste(" in", year[1]),
    ", ages ", table$age[1], " to ", table$age[nrow(table)],
    ", sex ", listed(sexes),
    if (!is.null(groups)) paste0(", groups ", quoted(groups, most = 5)),
    if (!is.null(sheets)) paste0(", on the sheet ", quoted(sheets)),
    "."
  )
}

# Runs `code`, and makes one message of all that it says: what was found, what was converted and what was left out.
in_one_message <- function(label, code) {
  said <- character()
  keep <- function(message) {
    said <<- union(said, trimws(message$message))
    invokeRestart("muffleMessage")
  }
  result <- withCallingHandlers(code, hiasim_message = keep)
  found <- captured("^Found: ((?s).*)$", said)
  left_out <- captured("^Left out: (.*)[.]$", said)
  lines <- said[is.na(found) & is.na(left_out)]
  left_out <- paste(setdiff(left_out, NA), collapse = "; ")
  if (left_out != "") {
    lines <- c(lines, paste0("Left out: ", left_out, "."))
  }
  bullets <- paste0("\n* ", lines, collapse = "", recycle0 = TRUE)
  inform(label, " gives ", setdiff(found, NA), bullets)
  result
}
