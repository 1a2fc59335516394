# What each number in an office's file measures, and which measures give what was asked for.

# The measures that give each, the best first. A life table's own deaths and population are not the real ones, and
# the ratio of the real ones is less rounded than a crude rate.
measure_recipes <- function(what, present) {
  if (what == "size") return(list("size", c("deaths", "rate")))
  life_table <- list("rate", "probability", "survivors")
  ratio <- list(c("deaths", "size"))
  if (any(c("probability", "survivors") %in% present)) c(life_table, ratio) else c(ratio, life_table)
}

# Returns the cells that are needed, with .measure.
choose_measures <- function(cells, request) {
  own <- own_measures(cells, request)
  if (!is.null(request$measure)) return(stated_measure(cells, own, request$measure))
  readings <- measure_readings(cells, own, request)
  for (source in names(readings)) {
    cells$.measure <- readings[[source]]
    present <- unique(cells$.measure)
    recipe <- Find(function(x) all(x %in% present), measure_recipes(request$what, present))
    if (is.null(recipe)) next
    if (source == "file") inform("Only the file's name says what its numbers are.")
    return(keep_measures(cells, recipe))
  }
  refuse_measures(present, request)
}

# Each cell's measure by ever more distant evidence. Numbers that nothing describes may be persons, but which kind of
# mortality they are cannot be told.
measure_readings <- function(cells, own, request) {
  vague <- c(NA, "life_table")
  titled <- first_known(cells$.title_measure, by_sheet_name(cells), own)
  titled <- ifelse(own %in% vague, titled, own)
  # Deaths per 1,000 are a rate, unless the title's unit can be meant for another column.
  if (!any(c("rate", "size") %in% titled)) titled[titled %in% "deaths" & !is.na(cells$.title_base)] <- "rate"
  named <- file_name_measure(request$file)
  if (request$what == "mortality") {
    return(list(own = own, titles = titled, file = replace(titled, titled %in% vague, named)))
  }
  list(titles = first_known(titled, named, "size"))
}

# Life expectancy closes a table of probabilities.
keep_measures <- function(cells, recipe) {
  closing <- if (recipe[1] %in% c("probability", "survivors")) "expectancy"
  needed <- cells$.measure %in% c(recipe, closing)
  if (!all(needed)) inform("Left out: other measures.")
  keep_cells(cells, needed)
}

stated_measure <- function(cells, own, measure) {
  unnamed <- own %in% c(NA, "life_table")
  if (!measure %in% own) own[if (any(unnamed)) unnamed else TRUE] <- measure
  cells$.measure <- own
  keep_measures(cells, measure)
}

by_sheet_name <- function(cells) {
  by_distinct(cells[["sheet"]] %||% "", stated_measures)
}

file_name_measure <- function(file) {
  name <- tools::file_path_sans_ext(basename(file))
  measure <- stated_measures(name)
  of_deaths <- measure %in% c("rate", "probability", "survivors", "deaths")
  if (of_deaths && !label_has(name, "size")) measure else NA_character_
}

# The labels that may say what is measured, or in which unit.
describing_labels <- function(cells, request) {
  keys <- c(request$age_names, sex_columns(cells))
  names <- setdiff(telling_labels(cells), keys)
  counts <- vapply(names, count_distinct, 0, cells = cells)
  names[counts <= most_age_labels]
}

# By a number's own labels, or NA. A label that varies says more than one that describes the whole file, and a life
# table's symbol says most.
own_measures <- function(cells, request) {
  varying <- constant <- symbol <- rep(NA_character_, nrow(cells))
  for (name in describing_labels(cells, request)) {
    labels <- first_known(cells[[name]], "")
    in_header <- startsWith(name, "heading")
    found <- by_distinct(labels, worded_measures, in_header)
    symbol <- first_known(symbol, by_distinct(labels, label_symbols))
    if (all(labels == labels[1])) {
      constant <- prevailing_measure(constant, found)
    } else {
      varying <- prevailing_measure(varying, found)
    }
  }
  varying[constant %in% "other"] <- "other"
  measure <- first_known(symbol, varying, constant)
  measure[in_shares(cells)] <- "share"
  measure
}

prevailing_measure <- function(x, y) {
  x <- match(x, measure_order)
  y <- match(y, measure_order)
  measure_order[pmin(x, y, na.rm = TRUE)]
}

worded_measures <- function(labels, heading) {
  measure <- label_measures(labels)
  measure[measure %in% "deaths" & !is.na(label_bases(labels))] <- "rate"
  replace(measure, heading & label_has(labels, "limit"), "other")
}

# Cells such as 12%, and the rows below a total that says that they are percentages.
in_shares <- function(cells) {
  is_total <- cells$.kind == "total"
  says_shares <- is_total
  says_shares[is_total] <- label_has(cells$.age[is_total], "share")
  at_top <- !duplicated(cells$.column)
  below <- carry_down(says_shares, is_total | at_top)
  below | endsWith(cells$.text, "%")
}

measure_words <- c(
  size = "a population", deaths = "deaths", rate = "rates", probability = "probabilities of dying",
  survivors = "survivors", expectancy = "life expectancies", share = "percentages", other = "other measures"
)

refuse_measures <- function(present, request) {
  found <- measure_words[intersect(names(measure_words), present)]
  holds <- if (length(found)) paste(" seems to hold", listed(found)) else " does not say what its numbers are"
  advice <- if (request$what == "size") {
    "That gives no population. If they are persons after all, set `measure = \"size\"`."
  } else {
    paste(
      "Mortality needs death rates, probabilities of dying, survivors, or deaths with their population.",
      "If the numbers are one of these, set `measure = \"rate\"`, `measure = \"probability\"` or",
      "`measure = \"survivors\"`."
    )
  }
  abort(request$label, holds, ". ", advice, where = list(argument = "measure"))
}
