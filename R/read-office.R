# From a statistics office's download to sizes or mortality by age and sex:
#
#   sheets -> blocks of numbers -> those that `where` selects -> a cell for each number, with its age, sex and measure
#          -> one cell for each age and sex -> values -> the finest bands
#
# `request` holds hia_read()'s arguments, the file's `label`, and what is learnt of the file on the way.

read_office <- function(sheets, request) {
  names <- if (length(sheets) > 1) names(sheets) else list(NULL)
  blocks <- unlist(unname(Map(sheet_blocks, sheets, names)), recursive = FALSE)
  if (length(blocks) == 0) refuse_without_ages(request$label)
  request$sep <- blocks[[1]]$sep
  request$marks <- shown_marks(blocks)
  values <- label_values(blocks)
  request$year <- year_label(values)
  request$age_names <- unlist(lapply(blocks, `[[`, "age_name"))
  request <- set_sex_aside(request)
  selected <- select_blocks(blocks, values, request$filter, request$label)
  request$chosen <- selected$chosen
  cells <- office_cells(selected$blocks, request)
  sexes <- intersect(c("male", "female"), cells$.sex)
  cells <- choose_series(choose_measures(cells, request), request)
  table <- office_table(add_values(cells, request), request)
  lost <- setdiff(sexes, table$sex)
  if (length(lost)) where_abort(request$label, " has no ", request$what, " for sex ", lost[1], ". Check `where`.")
  table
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
  cells <- data.table::setDF(data.table::rbindlist(lapply(blocks, block_cells), fill = TRUE))
  labels <- unique(cells$.age)
  # Nordic offices write "-4" for the first band. Only here is it known not to be a negative number.
  ages <- settle_band_ends(label_ages(sub("^[-\u2013] ?(?=[0-9])", "0-", labels, perl = TRUE)))
  at <- match(cells$.age, labels)
  cells[c(".kind", ".from", ".to")] <- lapply(ages, `[`, at)
  if (!"band" %in% ages$kind) refuse_without_ages(request$label)
  add_groups(add_sexes(cells, request), request)
}

# A column called `group` is one without being named. The total of all groups is not.
add_groups <- function(cells, request) {
  names <- setdiff(own_labels(names(cells)), request$age_names)
  name <- meant_name(request$group %||% "group", names)
  cells$.group <- ""
  if (is.null(request$group) && (is.na(name) || length(request$chosen[[name]]) == 1)) return(cells)
  if (is.na(name)) refuse_label_name(request$group, names, request$label, "group")
  groups <- request$chosen[[name]] %||% setdiff(cells[[name]], c(NA, ""))
  total <- label_is(groups, "total") & length(groups) > 1
  if (any(total)) inform("Left out: the total of all groups.")
  cells$.group <- factor(cells[[name]], unique(groups[!total]))
  keep_cells(cells, !is.na(cells$.group))
}

office_table <- function(cells, request) {
  main <- is_main_cell(cells)
  if (!any(main)) refuse_without_ages(request$label)
  sex <- factor(cells$.sex, intersect(c("male", "female", "both"), cells$.sex[main]))
  parts <- split(cells, list(sex, cells$.group), drop = TRUE)
  table <- bind_rows(lapply(parts, function(part) {
    bands <- age_series(part, request)
    list(age = band_label(bands$from, bands$to), sex = part$.sex[1], group = part$.group[1], value = bands$value)
  }))
  table$group <- if (is.factor(cells$.group)) as.character(table$group)
  names(table)[ncol(table)] <- request$what
  if (request$what == "size") check_both_sexes(cells, request)
  note_left_out(cells, sex)
  inform(found_words(table, keep_cells(cells, main), request))
  table
}

note_left_out <- function(cells, sex) {
  unread <- unique(cells$.age[cells$.kind == "none" & cells$.age != ""])
  if (anyNA(sex) || "total" %in% cells$.kind) inform("Left out: totals.")
  if ("not_stated" %in% cells$.kind) inform("Left out: age not stated.")
  if (length(unread)) inform("Left out: ", quoted(unread, most = 3), ", which are no ages.")
}

found_words <- function(table, cells, request) {
  year <- if (!is.na(request$year)) stats::na.omit(label_years(cells[[request$year]]))
  paste0(
    "Found: ", if (request$what == "size") paste(format_count(sum(table$size)), "persons") else "death rates",
    if (length(year)) paste(" in", year[1]), ", ages ", table$age[1], " to ", table$age[nrow(table)],
    ", sex ", listed(unique(table$sex)),
    if (!is.null(table[["group"]])) paste0(", groups ", quoted(unique(table$group), most = 5)),
    if (!is.null(cells[["sheet"]])) paste0(", on the sheet ", quoted(unique(cells[["sheet"]]))), "."
  )
}

# Runs `code`, and makes one message of all that it says: what was found, what was converted and what was left out.
in_one_message <- function(label, code) {
  said <- character()
  result <- withCallingHandlers(code, hiasim_message = function(message) {
    said <<- union(said, trimws(conditionMessage(message)))
    invokeRestart("muffleMessage")
  })
  found <- startsWith(said, "Found: ")
  left_out <- startsWith(said, "Left out: ")
  omissions <- sub("^Left out: (.*)[.]$", "\\1", said[left_out])
  lines <- c(said[!found & !left_out], if (any(left_out)) paste0("Left out: ", paste(omissions, collapse = "; "), "."))
  inform(label, " gives ", sub("^Found: ", "", said[found]), paste0("\n* ", lines, collapse = "", recycle0 = TRUE))
  result
}
