# One sex's numbers by age, made into sizes or death rates in the finest bands that cover each age once.

# `cells` are those of one group and sex. Returns one for each band, whose .value is what was asked for.
age_series <- function(cells, request) {
  cells <- without_repeats(cells, c(".age", ".measure", ".text"))
  cells <- place_open_band(cells)
  of <- function(measure) measure_bands(cells, measure)
  measure <- setdiff(cells$.measure, "expectancy")
  if (length(measure) > 1) {
    denominators <- of(measure[measure != "deaths"])
    bands <- ratio_bands(of("deaths"), denominators)
    inform(if (request$what == "size") "Sizes are deaths / death rates." else "Rates are deaths / population.")
    return(covering_bands(bands, cells, request))
  }
  # Without its partner, a count is no rate and a rate no size.
  recipes <- measure_recipes(request$what, measure)
  if (!list(measure) %in% recipes) refuse_measures(measure, request)
  bands <- covering_bands(of(measure), cells, request)
  if (measure == "size") check_total(bands, cells, request)
  if (measure == "survivors") {
    bands <- survivors_to_probabilities(bands, request)
  }
  if (measure %in% c("survivors", "probability")) {
    bands <- probabilities_to_rates(bands, of("expectancy"), request)
  }
  bands
}

# Eurostat's open band starts where the ages with a value end. "Over 90" starts at 90 if nothing else covers that age.
place_open_band <- function(cells) {
  closed <- cells$.kind == "band" & is.finite(cells$.to) & !is.na(cells$.value)
  next_age <- max(cells$.to[closed], -1) + 1
  over <- cells$.to %in% Inf & cells$.from %in% (next_age + 1) & grepl(next_age, cells$.age, fixed = TRUE)
  open <- cells$.kind == "open" | over
  cells$.from[open] <- next_age
  cells$.to[open] <- Inf
  cells$.kind[open] <- "band"
  cells
}

is_dash <- function(text) text %in% c("-", "\u2013", "\u2014")

# A dash is zero to some offices and unknown to others. It is zero if the legend says so, or if the total then fits.
measure_bands <- function(cells, measure) {
  cells <- keep_cells(cells, cells$.measure == measure)
  bands <- keep_cells(cells, cells$.kind == "band")
  dash <- is_dash(bands$.text) & measure %in% c("size", "deaths", "rate")
  if (!any(dash)) return(bands)
  zeroed <- bands
  zeroed$.value[dash] <- 0
  values <- finest_bands(zeroed)$.value
  adds_up <- measure != "rate" && total_missed(values, cells) %in% 0
  if (!adds_up && !all(bands$.dash_is_zero)) {
    return(bands)
  }
  inform("A dash is read as zero, ", if (adds_up) "as the total confirms." else "as the legend says.")
  zeroed
}

finest_bands <- function(bands) {
  bands <- keep_cells(bands, !is.na(bands$.value))
  bands[finest_chain(bands$.from, bands$.to + 1), ]
}

# Where the denominator is lacking, its cell is the one to blame.
ratio_bands <- function(deaths, denominators) {
  at <- match(paste(denominators$.from, denominators$.to), paste(deaths$.from, deaths$.to))
  bands <- denominators
  bands$.value <- ifelse(denominators$.value > 0, deaths$.value[at] / denominators$.value, NA)
  blamed <- which(denominators$.value > 0 & !is.na(at))
  bands$.text[blamed] <- deaths$.text[at[blamed]]
  bands$.line[blamed] <- deaths$.line[at[blamed]]
  bands
}

# Death rates above this age rest on so few people that some are missing.
sparse_age <- 95

covering_bands <- function(bands, cells, request) {
  valued <- keep_cells(bands, !is.na(bands$.value))
  youngest <- min(cells$.from, oldest_input_age, na.rm = TRUE)
  if (!youngest %in% valued$.from) {
    refuse_age_gap(bands, youngest, cells, request)
  }
  chain <- finest_bands(valued)
  reach <- max(chain$.to)
  thinning <- request$what == "mortality" && reach >= sparse_age
  if (reach < max(valued$.to) && !thinning) {
    refuse_age_gap(bands, reach + 1, cells, request)
  }
  if (reach < max(bands$.to)) {
    note_empty_ages(bands, reach + 1, thinning, cells, request)
  }
  if (youngest > 0 || reach < Inf) refuse_unread_ages(cells, request)
  used <- paste(valued$.from, valued$.to) %in% paste(chain$.from, chain$.to)
  if (any(!used & valued$.to <= reach)) {
    inform("Left out: bands that overlap finer ones.")
  }
  chain
}

refuse_age_gap <- function(bands, age, cells, request) {
  at <- which(bands$.from == age & is.na(bands$.value))[1]
  if (!is.na(at)) {
    cell_abort(
      bands, at, request, "That gives no ", request$what, ", and a missing or suppressed number is not zero. Choose ",
      "another year or area with `where`, download wider age bands, or fill the cell in."
    )
  }
  refuse_unread_ages(cells, request)
  abort(
    request$label, " has no age band that starts at ", age, ", for sex ", cells$.sex[1], ". Download every age.",
    where = list(age = age, sex = cells$.sex[1])
  )
}

# The oldest ages may have no population. A number that is suppressed or mistyped there does exist.
note_empty_ages <- function(bands, age, thinning, cells, request) {
  text <- bands$.text[bands$.from == age & is.na(bands$.value)]
  hidden <- any(label_has(text, "suppressed") | flagged_types(text) == "text")
  if (hidden && !thinning) refuse_age_gap(bands, age, cells, request)
  if (request$what == "mortality") return(inform("Left out: ages from ", age, ", which have no rate."))
  warn(
    request$label, " has no numbers from age ", age, " on for sex ", cells$.sex[1], ", so those people are left out.",
    where = list(age = age, sex = cells$.sex[1])
  )
}

# A label with a number in it that was not understood may be the band that is missing.
refuse_unread_ages <- function(cells, request) {
  labels <- unique(cells$.age[cells$.kind == "none" & !is.na(cells$.value)])
  refuse_dates(labels, request$label)
  unread <- labels[grepl("(?<![0-9])(1[0-2][0-9]|[0-9]{1,2})(?![0-9])", labels, perl = TRUE)]
  if (length(unread) == 0) return(invisible())
  age_abort(
    request$label, " has the age ", quoted(unread), ", which is no band of whole years that is known here. Write it ",
    "as \"0\", \"1-4\" or \"85+\", or add its words to the vocabulary: see ?hia_read."
  )
}
