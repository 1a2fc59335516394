# What makes a GBD export, or a cause in it, unfit for a model.

# Refuses, with every reason at once, an export from which no model can be made.
gbd_check_contents <- function(rows, label, has_population) {
  if (all(is.na(rows$metric)) && all(is.na(rows$sex))) {
    abort(label, " has translated labels and no ids. Download it in English, or with both ids and names.")
  }
  measures <- setdiff(c("Deaths", "Prevalence", "Incidence"), rows$measure)
  metrics <- setdiff(if (has_population) "Rate" else names(gbd_metrics), rows$metric)
  by_age <- !all(is.na(gbd_age_spans(unique(rows$age))))
  has_mortality <- has_population || any(rows$all_causes & rows$measure %in% "Deaths")
  lacks <- rbind(
    if (!any(rows$sex %in% c("male", "female"))) c("has both sexes together only", "the sexes Male and Female"),
    if (!by_age) c("has all ages together, or age-standardized, only", "the five-year age groups"),
    if (length(measures)) c(paste("lacks the measure", listed(measures)), "Deaths, Prevalence, Incidence and YLDs"),
    if (length(metrics)) c(paste("lacks the metric", listed(metrics)), "the metrics Number and Rate"),
    if (!has_mortality) c("lacks the Deaths from All causes, needed unless you give `population`", "All causes")
  )
  if (is.null(lacks)) return(invisible())
  abort(
    label, " cannot serve: it ", paste(lacks[, 1], collapse = "; it "), ". Download it again with ",
    paste(lacks[, 2], collapse = "; "), "."
  )
}

# A cause may be absent in one sex, in the young or in the old, but not at ages in between.
gbd_check_ages <- function(export, present, what, complete) {
  cells <- export$cells
  younger <- stats::ave(present, cells$sex, FUN = cummax) > 0
  older <- stats::ave(present, cells$sex, FUN = function(x) rev(cummax(rev(x)))) > 0
  place <- function(at) paste0(" at age ", cells$label[at][1], ", sex ", cells$sex[at][1])
  gap <- !present & (complete | younger & older)
  if (any(gap)) abort(export$label, " lacks ", what, place(gap), ". Download every age group for every measure.")
  late <- !present & younger
  if (any(late)) {
    warn(export$label, " lacks ", what, place(late), " and above. It is taken as zero; check the download.")
  }
}

# Absent rows are not zero where the export has a value for a wider group, and for none of its parts.
gbd_check_others <- function(export, rows) {
  others <- export$others[which(export$others$cause == rows$cause[1] & export$others$measure == rows$measure[1]), ]
  spans <- gbd_age_spans(others$age)
  present <- export$cells[rows$cell, ]
  for (i in which(!is.na(spans[, 1]))) {
    if (any(present$sex == others$sex[i] & present$start < spans[i, 2] & present$end > spans[i, 1])) next
    abort(
      export$label, " has the ", rows$measure[1], " of ", quoted(rows$cause[1]), " at age ", others$age[i],
      ", but not for the age groups of the other rows. Download the same age groups for every cause and measure."
    )
  }
}

gbd_check_sexes <- function(export, cause) {
  rows <- export$rows[export$rows$cause == cause, ]
  for (sex in unique(export$cells$sex)) {
    absent <- setdiff(c("Prevalence", "Incidence"), rows$measure[rows$sex == sex])
    if (!sex %in% rows$sex) {
      inform(export$label, " has no rows of ", quoted(cause), " for sex ", sex, ", so it does not occur in that sex.")
    } else if (length(absent)) {
      abort(
        export$label, " lacks the ", listed(absent), " of ", quoted(cause), " for sex ", sex, ". Download that too."
      )
    }
  }
}

gbd_check_deaths <- function(export, cause, without_cases) {
  if (!any(without_cases)) return(invisible())
  bands <- gbd_bands(export$cells)[without_cases, ]
  inform(
    export$label, " has deaths from ", quoted(cause), " but no prevalent cases at age ",
    listed(unique(band_label(bands$age, bands$age_to))), ". Those deaths count as deaths from other causes."
  )
}
