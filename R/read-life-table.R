# From a life table's survivors or probabilities of dying to death rates.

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
