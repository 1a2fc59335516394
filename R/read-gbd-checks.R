# What makes a GBD export, or a cause in it, unfit for a model.

gbd_check_kind <- function(columns, label) {
  if ("yearstart" %in% columns) {
    abort(
      label, " is a change export: its values are relative changes from year_start to year_end, not rates. ",
      "Download the values of one year, with the option for the rate of change switched off."
    )
  }
  if (any(c("rei", "reiid", "reiname") %in% columns)) {
    abort(
      label, " is split by risk factor, aetiology or impairment. Download the estimate \"Cause of death or injury\"."
    )
  }
}

# Refuses, with every reason at once, an export from which no model can be made. It needs more if the population is
# to be derived from it.
gbd_check_contents <- function(rows, label, derive) {
  if (all(is.na(rows$metric) & is.na(rows$sex))) {
    abort(label, " has translated labels and no ids. Download it in English, or with both ids and names.")
  }
  measures <- setdiff(c("Deaths", "Prevalence", "Incidence"), rows$measure)
  metrics <- setdiff(c(if (derive) "Number", "Rate"), rows$metric)
  spans <- gbd_age_spans(unique(rows$age))
  lacking <- c(
    !any(c("male", "female") %in% rows$sex),
    all(is.na(spans)),
    length(measures) > 0,
    length(metrics) > 0,
    derive && !"Deaths" %in% rows$measure[rows$all_causes]
  )
  if (!any(lacking)) return(invisible())
  faults <- c(
    "has both sexes together only",
    "has all ages together, or age-standardized, only",
    paste("lacks the measure", listed(measures)),
    paste("lacks the metric", listed(metrics)),
    "lacks the Deaths from All causes, needed unless you give `population`"
  )
  remedies <- c(
    "the sexes Male and Female",
    "the five-year age groups",
    "Deaths, Prevalence, Incidence and YLDs",
    "the metrics Number and Rate",
    "All causes"
  )
  abort(
    label, " cannot serve: it ", paste(faults[lacking], collapse = "; it "), ". Download it again with ",
    paste(remedies[lacking], collapse = "; "), "."
  )
}

gbd_row_key <- c("measure", "metric", "cause", "cell")

# Another column, such as a population group or a scenario, must not tell rows apart, and should not vary at all.
gbd_check_columns <- function(rows, label) {
  columns <- grep("^other:", names(rows), value = TRUE)
  varies <- vapply(rows[columns], data.table::uniqueN, 0) > 1
  other <- rows[columns[varies]]
  names(other) <- sub("^other:", "", names(other))
  splits <- vapply(columns[varies], differs_within, NA, cells = rows, keys = gbd_row_key)
  if (any(splits)) {
    name <- utils::tail(names(other)[splits], 1)
    values <- unique(other[[name]])
    abort(
      label, " has rows for more than one ", quoted(name), ": ", quoted(values, most = 5), ". Download one of them.",
      where = list(table = label, column = name)
    )
  }
  found <- list(unused = other, columns = rows[c("age", "sex")])
  check_unused(found, label)
}

gbd_check_values <- function(rows, label) {
  twice <- duplicated(group_ids(rows, gbd_row_key))
  faulty <- twice | !is.finite(rows$val) | rows$val < 0
  if (any(faulty)) {
    row <- rows[match(TRUE, faulty), ]
    abort(
      label, " has a value that is missing, negative or given twice: the ", row$measure, " of ", quoted(row$cause),
      " at age ", row$age, ", sex ", row$sex, ". Download it again, for one population.",
      where = list(table = label, column = "val", sex = row$sex)
    )
  }
}

gbd_check_nesting <- function(causes, label) {
  nested <- outer(causes, paste0(causes, " "), startsWith)
  if (any(nested)) {
    pair <- causes[which(nested, arr.ind = TRUE)[1, ]]
    warn(
      label, ": ", quoted(pair[1]), " is part of ", quoted(pair[2]),
      ", so its cases count twice. Choose one with `causes`."
    )
  }
}

gbd_series_words <- function(rows) {
  paste("the", rows$measure[1], "of", quoted(rows$cause[1]))
}

# A cause may be absent in one sex, in the young or in the old, but not at ages in between.
gbd_check_ages <- function(export, rows) {
  cells <- export$cells
  present <- seq_along(cells$sex) %in% rows$cell
  so_far <- stats::ave(as.numeric(present), cells$sex, FUN = cumsum)
  in_all <- stats::ave(so_far, cells$sex, FUN = max)
  lacks <- function(absent) {
    cell <- cells[match(TRUE, absent), ]
    paste0(" lacks ", gbd_series_words(rows), " at age ", cell$label, ", sex ", cell$sex)
  }
  late <- !present & so_far > 0
  gap <- (!present & rows$all_causes[1]) | (late & so_far < in_all)
  if (any(gap)) {
    abort(export$label, lacks(gap), ". Download every age group for every measure.")
  }
  if (any(late)) {
    warn(export$label, lacks(late), " and above. It is taken as zero; check the download.")
  }
}

# Absent rows are not zero where the export has a value for a wider group, and for none of its parts.
gbd_check_others <- function(export, rows) {
  others <- export$others
  others <- others[others$cause %in% rows$cause[1] & others$measure %in% rows$measure[1], ]
  spans <- gbd_age_spans(others$age)
  present <- export$cells[rows$cell, ]
  for (i in which(!is.na(spans[, 1]))) {
    parts <- present$sex == others$sex[i] & present$start < spans[i, 2] & present$end > spans[i, 1]
    if (any(parts)) next
    abort(
      export$label, " has ", gbd_series_words(rows), " at age ", others$age[i],
      ", but not for the age groups of the other rows. Download the same age groups for every cause and measure."
    )
  }
}

gbd_check_measures <- function(export, cause, rates) {
  absent <- names(rates)[lengths(rates) == 0]
  needed <- intersect(c("Prevalence", "Incidence"), absent)
  name <- quoted(cause)
  if (length(needed) > 0) {
    abort(
      export$label, " lacks the ", listed(needed), " of ", name,
      ". Download that too, or leave the cause out of `causes`."
    )
  }
  if ("Deaths" %in% absent) {
    warn(export$label, " has no Deaths from ", name, ", so it gets no excess mortality.")
  }
  if ("YLDs" %in% absent) {
    inform(export$label, " has no YLDs of ", name, ", so it gets no disability weight.")
  }
}

gbd_check_sexes <- function(export, cause) {
  rows <- export$rows[export$rows$cause == cause, ]
  name <- quoted(cause)
  for (sex in unique(export$cells$sex)) {
    absent <- setdiff(c("Prevalence", "Incidence"), rows$measure[rows$sex == sex])
    if (!sex %in% rows$sex) {
      inform(export$label, " has no rows of ", name, " for sex ", sex, ", so it does not occur in that sex.")
    } else if (length(absent) > 0) {
      abort(export$label, " lacks the ", listed(absent), " of ", name, " for sex ", sex, ". Download that too.")
    }
  }
}

gbd_check_deaths <- function(export, cause, without_cases) {
  if (any(without_cases)) {
    bands <- gbd_bands(export$cells)[without_cases, ]
    ages <- unique(band_label(bands$age, bands$age_to))
    inform(
      export$label, " has deaths from ", quoted(cause), " but no prevalent cases at age ", listed(ages),
      ". Those deaths count as deaths from other causes."
    )
  }
}
