# From the rows of a GBD export for one location and year to the tables of a population and its diseases.

# `rows` are those in the finest age groups, each with its `cell`: a row of `cells`, which has sex, start, end, size and
# the `band` of whole years that it is part of. `others` are the rows in other age groups.
gbd_export <- function(rows, label, derive) {
  gbd_check_contents(rows, label, derive)
  known <- !is.na(rows$measure) & !is.na(rows$metric)
  rows <- unique(rows[known & rows$sex %in% c("male", "female"), ])
  cells <- gbd_cells(rows, label)
  row_keys <- paste(rows$age, rows$sex)
  cell_keys <- paste(cells$label, cells$sex)
  rows$cell <- match(row_keys, cell_keys)
  finest <- !is.na(rows$cell)
  used <- rows[finest, ]
  gbd_check_columns(used, label)
  gbd_check_values(used, label)
  cells$size <- gbd_sizes(used, nrow(cells))
  list(
    rows = used,
    others = rows[which(!finest & rows$val > 0), ],
    causes = unique(rows[!rows$all_causes, c("cause", "cause_id")]),
    cells = cells,
    label = label
  )
}

gbd_cells <- function(rows, label) {
  all_deaths <- rows$all_causes & rows$measure == "Deaths"
  ages <- if (any(all_deaths)) rows$age[all_deaths] else rows$age
  groups <- gbd_partition(ages, label)
  sexes <- intersect(c("male", "female"), rows$sex)
  sex <- rep(sexes, each = nrow(groups))
  cells <- data.frame(groups, sex, row.names = NULL)
  cells$band <- paste(sex, floor(cells$start))
  cells
}

# Every pair of a number and a rate gives the size. The largest number has lost least to rounding.
gbd_sizes <- function(rows, n_cells) {
  rows$key <- paste(rows$measure, rows$cause, rows$cell)
  rates <- rows[rows$metric == "Rate", ]
  numbers <- rows[rows$metric != "Rate", ]
  numbers <- numbers[order(-numbers$val), ]
  rate <- rates$val[match(numbers$key, rates$key)]
  size <- 1e5 * numbers$val / rate
  usable <- is.finite(size) & size > 0
  first <- match(seq_len(n_cells), numbers$cell[usable])
  size[usable][first]
}

gbd_estimates <- c("val", "lower", "upper")

# A matrix of the age groups in whole years by val, lower and upper, per head; NULL if the export has no such rows.
gbd_rates <- function(export, cause, measure) {
  cells <- export$cells
  wanted <- export$rows$cause == cause & export$rows$measure == measure
  if (!any(wanted)) return(NULL)
  rows <- export$rows[wanted, ]
  # A number stands in for a missing rate.
  rows <- rows[order(rows$metric == "Rate"), ]
  per <- ifelse(rows$metric == "Rate", 1e5, cells$size[rows$cell])
  rates <- matrix(0, nrow(cells), 3)
  colnames(rates) <- gbd_estimates
  rates[rows$cell, ] <- as.matrix(rows[gbd_estimates]) / per
  gbd_check_ages(export, rows)
  gbd_check_others(export, rows)
  gbd_pool_infants(rates, cells)
}

# The groups within the first year are weighted by their sizes or, without those, by their lengths.
gbd_pool_infants <- function(rates, cells) {
  length <- cells$end - cells$start
  infant <- cells$end <= 1 & length < 1
  weight <- ifelse(infant, first_known(cells$size, length), 1)
  gbd_band_sums(weight * rates, cells) / drop(gbd_band_sums(weight, cells))
}

gbd_band_sums <- function(x, cells) {
  rowsum(x, cells$band, reorder = FALSE)
}

# The columns age, age_to and sex of gbd_rates()'s rows.
gbd_bands <- function(cells) {
  last <- cells[!duplicated(cells$band, fromLast = TRUE), ]
  data.frame(
    age = floor(last$start),
    age_to = ceiling(last$end) - 1,
    sex = last$sex
  )
}

gbd_population <- function(export) {
  cells <- export$cells
  total <- export$rows$cause[export$rows$all_causes][1]
  table <- gbd_bands(cells)
  table$size <- gbd_band_sums(cells$size, cells)[, 1]
  table$mortality <- gbd_rates(export, total, "Deaths")[, "val"]
  table$disability <- gbd_rates(export, total, "YLDs")[, "val"]
  if (anyNA(table$size)) {
    abort(export$label, " lacks a Number or a Rate in some age groups. Download both metrics.")
  }
  table
}

gbd_disease <- function(export, cause) {
  rates <- sapply(names(gbd_measures), gbd_rates, export = export, cause = cause, simplify = FALSE)
  gbd_check_measures(export, cause, rates)
  gbd_check_sexes(export, cause)
  prevalence <- rates$Prevalence[, "val"]
  gbd_check_deaths(export, cause, rates$Deaths[, "val"] > 0 & prevalence == 0)
  cases <- ifelse(prevalence > 0, prevalence, Inf)
  at_risk <- ifelse(prevalence < 1, 1 - prevalence, Inf)
  incidence <- rates$Incidence / at_risk
  deaths <- rates$Deaths[, "val"] %||% 0
  disability <- rates$YLDs[, "val"] %||% 0
  data.frame(
    gbd_bands(export$cells),
    prevalence = prevalence,
    incidence = incidence[, "val"],
    excess_mortality = deaths / cases,
    disability_weight = pmin(disability / cases, 1),
    gbd_limits(pmin(rates$Prevalence, 1), "prevalence"),
    gbd_limits(incidence, "incidence"),
    row.names = NULL
  )
}

# GBD's value is the mean of its draws, which can lie outside their percentiles.
gbd_limits <- function(rates, name) {
  lower <- pmin(rates[, "lower"], rates[, "val"])
  upper <- pmax(rates[, "upper"], rates[, "val"])
  limits <- data.frame(pmax(lower, 0), upper, row.names = NULL)
  names(limits) <- paste0(name, c("_lower", "_upper"))
  limits[!anyNA(limits)]
}
