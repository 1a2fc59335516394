#' Read a Global Burden of Disease export
#'
#' Makes a population and diseases from a download of IHME's GBD Results tool. Download the estimate "Cause of death or
#' injury" with the measures Deaths, Prevalence, Incidence and YLDs; the metrics Number and Rate; All causes and your
#' diseases; the sexes Male and Female; and the five-year age groups. Names, ids or both will do; with translated labels
#' the ids are needed. Of overlapping age groups, the finest that cover each age once are used.
#'
#' @section What is derived, and what that assumes:
#' * **Size** is Number / Rate * 100,000. That is the mid-year population, which stands in for the one on 1 January.
#' * **Mortality** is the death rate from all causes, and **disability** the YLDs from all causes per head, which is the
#'   mean disability weight.
#' * **Prevalence** is the Rate / 100,000. The metric Percent is a share of all causes, and is not used.
#' * **Incidence** is the rate per head / (1 - prevalence), the rate among those without the disease. This takes every
#'   new case for a first one. It is too high for a cause whose incidence counts repeated events, such as
#'   myocardial infarctions.
#' * **Excess mortality** is deaths / prevalent cases. This assumes that all who die of the cause had it, and that those
#'   who have it die of other causes as often as anyone. It is too low where the disease is seldom certified as the
#'   underlying cause (diabetes), and too high where many die at onset (infarction, stroke).
#' * The **disability weight** is YLDs / prevalent cases, at most 1. GBD has already corrected YLDs for comorbidity, so
#'   it is a little lower than the weight of the disease alone. Without YLDs there is no disability.
#' * **Remission** is not in an export and is zero. Where GBD's own model has remission or cure, as for cancers, the
#'   projected prevalence will rise. [hia_check()] shows by how much, and [hia_reconcile()] corrects it.
#' * GBD omits rows for ages and sexes at which a cause does not occur. They are zero.
#'
#' The limits of prevalence and incidence are kept as `_lower` and `_upper` columns. Causes must not overlap: do not
#' take both diabetes and its type 2.
#'
#' @param file A character vector: the path of a CSV or zip file, or of the several parts of one download.
#' @param location The name or id of a location. `NULL` will do if there is only one.
#' @param year A number. `NULL` will do if there is only one year.
#' @param causes The names or ids of the causes to take, or `NULL` for all. Name the elements to rename the diseases, as
#'   in `c(ihd = "Ischemic heart disease")`.
#' @param population `NULL`, or a [hia_population()] to use instead of deriving one. The export then needs neither All
#'   causes nor the metric Number.
#' @inheritParams hia_population
#' @return A list of `population`, a [hia_population()], and `diseases`, a named list of [hia_disease()] objects.
#' @examples
#' # An illustrative file in the format of an export
#' export <- system.file("extdata", "gbd_format.csv", package = "hiasim")
#' gbd <- read_gbd(export, causes = c(diabetes = "Diabetes mellitus"))
#' gbd$population
#' gbd$diseases$diabetes
#' @export
read_gbd <- function(file, location = NULL, year = NULL, causes = NULL, population = NULL, births = NULL,
                     interpolation = "smooth") {
  check_required()
  file <- check_files(file)
  if (!is.null(population)) population <- check_object(population, "hia_population", "hia_population()")
  if (!is.null(population) && !is.null(births)) abort("With `population`, give `births` to hia_population() instead.")
  label <- paste("The GBD export", quoted(basename(file)))
  rows <- do.call(rbind, lapply(unlist(lapply(file, gbd_parts), recursive = FALSE), gbd_rows, label))
  gbd_check_contents(rows, label, !is.null(population))
  rows <- gbd_select(gbd_select(rows, "location", location, label), "year", year, label)
  gbd_check_contents(rows, label, !is.null(population))
  rows <- unique(rows[!is.na(rows$measure) & !is.na(rows$metric) & rows$sex %in% c("male", "female"), ])
  export <- gbd_export(rows, label)
  causes <- gbd_causes(rows, causes, label)
  list(
    population = population %||% hia_population(gbd_population(export), births, interpolation = interpolation),
    diseases = Map(function(name, cause) {
      hia_disease(name, gbd_disease(export, cause), interpolation, weights = "at_risk")
    }, names(causes), causes)
  )
}

# The rows in the finest age groups, each with its `cell`: a row of `cells`, which has sex, start, end and size.
gbd_export <- function(rows, label) {
  total <- rows$all_causes & rows$measure == "Deaths"
  groups <- gbd_partition(rows$age[total | !any(total)], label)
  sexes <- intersect(c("male", "female"), rows$sex)
  cells <- data.frame(groups, sex = rep(sexes, each = nrow(groups)), row.names = NULL)
  rows$cell <- match(paste(rows$age, rows$sex), paste(cells$label, cells$sex))
  used <- rows[!is.na(rows$cell), ]
  bad <- which(duplicated(used[c("measure", "metric", "cause", "cell")]) | !is.finite(used$val) | used$val < 0)[1]
  if (!is.na(bad)) {
    abort(
      label, " has a value that is missing, negative or given twice: the ", used$measure[bad], " of ",
      quoted(used$cause[bad]), " at age ", used$age[bad], ", sex ", used$sex[bad],
      ". Download it again, for one population."
    )
  }
  cells$size <- gbd_sizes(used, nrow(cells))
  list(rows = used, others = rows[is.na(rows$cell) & rows$val > 0, ], cells = cells, label = label)
}

# Every pair of a number and a rate gives the size. The largest number has lost least to rounding.
gbd_sizes <- function(rows, n_cells) {
  key <- paste(rows$measure, rows$cause, rows$cell)
  is_rate <- rows$metric == "Rate"
  size <- 1e5 * rows$val / rows$val[is_rate][match(key, key[is_rate])]
  usable <- which(!is_rate & is.finite(size) & size > 0)
  usable <- usable[order(-rows$val[usable])]
  size[usable][match(seq_len(n_cells), rows$cell[usable])]
}

gbd_causes <- function(rows, causes, label) {
  present <- unique(rows[!rows$all_causes, c("cause", "cause_id")])
  causes <- causes %||% unique(present$cause)
  if (!is.character(causes) && !is.numeric(causes)) refuse_argument("causes", "the names or ids of causes", causes)
  at <- match(tolower(trimws(causes)), tolower(present$cause))
  at[is.na(at)] <- match(causes[is.na(at)], present$cause_id, incomparables = NA)
  if (anyNA(at)) {
    abort(label, " has no disease ", quoted(causes[is.na(at)]), ". Choose from ", quoted(present$cause), ".")
  }
  if (anyDuplicated(at)) abort("`causes` has ", quoted(present$cause[at[duplicated(at)]]), " twice. Keep one.")
  chosen <- present$cause[at]
  within <- which(outer(chosen, paste0(chosen, " "), startsWith), arr.ind = TRUE)
  if (nrow(within)) {
    warn(
      label, ": ", quoted(chosen[within[1, 1]]), " is part of ", quoted(chosen[within[1, 2]]),
      ", so its cases count twice. Choose one with `causes`."
    )
  }
  names <- names(causes) %||% chosen
  stats::setNames(chosen, ifelse(names == "", chosen, names))
}

# A matrix of the age groups in whole years by val, lower and upper, per head; NULL if the export has no such rows.
gbd_rates <- function(export, cause, measure) {
  cells <- export$cells
  rows <- export$rows[export$rows$cause == cause & export$rows$measure == measure, ]
  if (nrow(rows) == 0) return(NULL)
  # A number stands in for a missing rate.
  rows <- rows[order(rows$metric == "Rate"), ]
  per <- ifelse(rows$metric == "Rate", 1e5, cells$size[rows$cell])
  rates <- matrix(0, nrow(cells), 3, dimnames = list(NULL, c("val", "lower", "upper")))
  rates[rows$cell, ] <- as.matrix(rows[colnames(rates)]) / per
  gbd_check_ages(
    export, seq_len(nrow(cells)) %in% rows$cell, paste("the", measure, "of", quoted(cause)), rows$all_causes[1]
  )
  gbd_check_others(export, rows)
  infant <- cells$end <= 1 & cells$end - cells$start < 1
  weight <- ifelse(infant, ifelse(is.na(cells$size), cells$end - cells$start, cells$size), 1)
  band <- paste(cells$sex, floor(cells$start))
  rowsum(weight * rates, band, reorder = FALSE) / drop(rowsum(weight, band, reorder = FALSE))
}

# The columns age, age_to and sex of gbd_rates()'s rows.
gbd_bands <- function(cells) {
  band <- paste(cells$sex, floor(cells$start))
  last <- !duplicated(band, fromLast = TRUE)
  data.frame(age = floor(cells$start[last]), age_to = ceiling(cells$end[last]) - 1, sex = cells$sex[last])
}

gbd_population <- function(export) {
  cells <- export$cells
  total <- export$rows$cause[export$rows$all_causes][1]
  table <- gbd_bands(cells)
  table$size <- drop(rowsum(cells$size, paste(cells$sex, floor(cells$start)), reorder = FALSE))
  table$mortality <- gbd_rates(export, total, "Deaths")[, "val"]
  table$disability <- gbd_rates(export, total, "YLDs")[, "val"]
  if (anyNA(table$size)) abort(export$label, " lacks a Number or a Rate in some age groups. Download both metrics.")
  table
}

gbd_disease <- function(export, cause) {
  rates <- lapply(stats::setNames(nm = names(gbd_measures)), gbd_rates, export = export, cause = cause)
  absent <- names(rates)[lengths(rates) == 0]
  needed <- intersect(c("Prevalence", "Incidence"), absent)
  if (length(needed)) {
    abort(
      export$label, " lacks the ", listed(needed), " of ", quoted(cause),
      ". Download that too, or leave the cause out of `causes`."
    )
  }
  if ("Deaths" %in% absent) {
    warn(export$label, " has no Deaths from ", quoted(cause), ", so it gets no excess mortality.")
  }
  if ("YLDs" %in% absent) inform(export$label, " has no YLDs of ", quoted(cause), ", so it gets no disability weight.")
  prevalence <- rates$Prevalence[, "val"]
  gbd_check_sexes(export, cause)
  gbd_check_deaths(export, cause, rates$Deaths[, "val"] > 0 & prevalence == 0)
  per_case <- function(rate) if (is.null(rate)) 0 else ifelse(prevalence > 0, rate[, "val"] / prevalence, 0)
  incidence <- rates$Incidence / ifelse(prevalence < 1, 1 - prevalence, Inf)
  table <- data.frame(
    gbd_bands(export$cells),
    prevalence = prevalence, incidence = incidence[, "val"], excess_mortality = per_case(rates$Deaths),
    disability_weight = pmin(per_case(rates$YLDs), 1), row.names = NULL
  )
  cbind(table, gbd_limits(pmin(rates$Prevalence, 1), "prevalence"), gbd_limits(incidence, "incidence"))
}

# GBD's value is the mean of its draws, which can lie outside their percentiles.
gbd_limits <- function(rates, name) {
  limits <- data.frame(
    pmax(pmin(rates[, "lower"], rates[, "val"]), 0), pmax(rates[, "upper"], rates[, "val"]), row.names = NULL
  )
  stats::setNames(limits, paste0(name, c("_lower", "_upper")))[!anyNA(limits)]
}
