# One sex's numbers by age, made into sizes or death rates in the finest bands that cover each age once.

# `cells` are those of one group and sex. Returns a data frame of `from`, `to` and `value`.
age_series <- function(cells, request) {
  cells <- keep_cells(cells, !duplicated(group_ids(cells, c(".age", ".measure", ".text"))))
  cells <- place_open_band(cells)
  of <- function(measure) measure_bands(cells, measure, request)
  measures <- setdiff(cells$.measure, "expectancy")
  if (length(measures) == 1) {
    bands <- covering_bands(of(measures), cells, request)
  } else {
    bands <- covering_bands(ratio_bands(of("deaths"), of(setdiff(measures, "deaths"))), cells, request)
    inform(if (request$what == "size") "Sizes are deaths / death rates." else "Rates are deaths / population.")
  }
  if (identical(measures, "size")) check_total(bands, cells, request)
  if (identical(measures, "survivors")) bands <- survivors_to_probabilities(bands, request)
  if (measures[1] %in% c("survivors", "probability")) bands <- probabilities_to_rates(bands, of("expectancy"), request)
  list2DF(list(from = bands$.from, to = bands$.to, value = bands$.value))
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
measure_bands <- function(cells, measure, request) {
  cells <- keep_cells(cells, cells$.measure == measure)
  bands <- keep_cells(cells, cells$.kind == "band")
  dash <- is_dash(bands$.text)
  if (!any(dash) || !measure %in% c("size", "deaths", "rate")) return(bands)
  zeroed <- bands
  zeroed$.value[dash] <- 0
  valued <- keep_cells(zeroed, !is.na(zeroed$.value))
  chain <- finest_chain(valued$.from, valued$.to + 1)
  adds_up <- measure != "rate" && identical(total_missed(valued$.value[chain], cells), 0)
  if (!adds_up && !all(bands$.dash_is_zero)) return(bands)
  inform("A dash is read as zero, ", if (adds_up) "as the total confirms." else "as the legend says.")
  zeroed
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
  youngest <- min(bands$.from, cells$.from, oldest_input_age, na.rm = TRUE)
  if (!youngest %in% valued$.from) refuse_age_gap(bands, youngest, cells, request)
  chain <- valued[finest_chain(valued$.from, valued$.to + 1), ]
  reach <- max(chain$.to)
  thinning <- request$what == "mortality" && reach >= sparse_age
  if (reach < max(valued$.to) && !thinning) refuse_age_gap(bands, reach + 1, cells, request)
  if (reach < max(bands$.to)) note_empty_ages(bands, reach + 1, thinning, cells, request)
  if (min(chain$.from) > 0 || is.finite(reach)) refuse_unread_ages(cells, request)
  if (nrow(chain) < count_distinct(keep_cells(valued, valued$.to <= reach), c(".from", ".to"))) {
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

# By how much the file's total exceeds the sum, with or without those of unknown age. NA without a total.
total_missed <- function(values, cells) {
  totals <- cells$.value[cells$.kind == "total" & !is.na(cells$.value)]
  if (length(totals) == 0) return(NA)
  unknown <- sum(cells$.value[cells$.kind == "not_stated"], na.rm = TRUE)
  missed <- c(totals, totals - unknown) - sum(values)
  round(missed[which.min(abs(missed))], 6)
}

# Offices round each number on its own, to 5, 10, 100 or 1,000 persons.
rounding_slack <- function(values) {
  steps <- c(1, 5, 10, 50, 100, 1000)
  fits <- vapply(steps, function(step) all(abs(values / step - round(values / step)) < 1e-6), NA)
  2 * max(1, steps[fits]) * sqrt(length(values)) + 1e-4 * sum(values)
}

check_total <- function(bands, cells, request) {
  missed <- total_missed(bands$.value, cells)
  if (is.na(missed)) return(invisible())
  if (abs(missed) <= rounding_slack(bands$.value)) return(inform("The sum over ages agrees with the file's total."))
  sum <- sum(bands$.value)
  warn(
    request$label, ": the ages of sex ", cells$.sex[1], " add up to ", format_count(sum), ", but its total is ",
    format_count(sum + missed), ". Check that every age was downloaded.",
    where = list(sex = cells$.sex[1])
  )
}

# Over the ages that have a number for men, for women and for both.
check_both_sexes <- function(cells, request) {
  cells <- keep_cells(cells, cells$.measure == "size" & cells$.kind == "band" & !is.na(cells$.value))
  band <- group_ids(cells, c(".group", ".from", ".to"))
  of_sex <- function(sex) cells$.value[match(paste(unique(band), sex), paste(band, cells$.sex))]
  values <- stats::na.omit(cbind(of_sex("male"), of_sex("female"), of_sex("both")))
  if (nrow(values) == 0) return(invisible())
  sums <- colSums(values)
  missed <- sums[3] - sums[1] - sums[2]
  if (abs(missed) <= rounding_slack(values)) return(inform("Men and women add up to the file's total."))
  if (missed > 0 && "not_stated" %in% cells$.sex) return(invisible())
  warn(
    request$label, ": men and women add up to ", format_count(sums[1] + sums[2]), ", but both sexes to ",
    format_count(sums[3]), ". Check the file", if (!is.null(request$sex_codes)) " and `sex_codes`", "."
  )
}

# Survivors are counted at the start of each band, so a last band that is closed has no probability.
survivors_to_probabilities <- function(bands, request) {
  bands <- bands[bands$.value > 0 | seq_len(nrow(bands)) == 1, ]
  alive <- bands$.value
  rising <- which(diff(alive) > 0 | alive[1] == 0)
  if (length(rising)) cell_abort(bands, rising[1] + 1, request, "Survivors cannot rise with age. Set `measure`.")
  bands$.value <- 1 - c(alive[-1], 0) / alive
  inform("Survivors were turned into probabilities of dying.")
  if (is.finite(max(bands$.to))) bands[-nrow(bands), ] else bands
}

# A constant rate m over n years gives q = 1 - exp(-m n). Where all die, q says nothing, and m is 1 / life expectancy.
probabilities_to_rates <- function(bands, expectancy, request) {
  last <- match(TRUE, bands$.value >= 1, nomatch = nrow(bands))
  if (last < 3) abort(request$label, " has too few ages with a probability of dying below 1. Download every age.")
  bands <- bands[seq_len(last), ]
  width <- bands$.to - bands$.from + 1
  all_die <- bands$.value[last] >= 1
  yearly <- !all_die && width[last - 1] == 1
  if (is.infinite(width[last]) && yearly) width[last] <- 1
  bands$.value <- -log1p(-pmin(bands$.value, 1)) / width
  inform("Probabilities of dying q were turned into rates, -log(1 - q) / the band's width.")
  if (!all_die && is.finite(width[last])) return(bands)
  bands$.to[last] <- Inf
  bands$.value[last] <- open_band_rate(bands, expectancy)
  bands
}

open_band_rate <- function(bands, expectancy) {
  last <- nrow(bands)
  years_left <- unique(expectancy$.value[expectancy$.from == bands$.from[last]])
  if (length(years_left) == 1 && isTRUE(years_left > 0)) {
    inform("The open band's rate is 1 / its life expectancy.")
    return(1 / years_left)
  }
  inform("The open band's rate continues the rise of the bands before it.")
  before <- bands$.value[last - 2:1]
  rise <- if (before[1] > 0) before[2] / before[1] else 1
  before[2] * min(max(rise, 1), 2)
}
