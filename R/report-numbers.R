# Numbers with no more digits than their intervals support.

# The power of ten of the last digit that is worth giving of `x`, which is a value or an end of its interval. That is
# the first digit of the standard deviation, taken as a quarter of the interval's width. There are at most `digits`, and
# at least one, so that no sign is rounded away.
last_digit <- function(x, lower, upper, digits) {
  first <- floor(log10(abs(x)) + 1e-12)
  doubtful <- floor(log10((upper - lower) / 4))
  last <- pmin(first, pmax(first - digits + 1, doubtful, na.rm = TRUE))
  replace(last, !is.finite(last), 0)
}

supported <- function(x, lower = NA, upper = NA, digits = 3) {
  step <- 10^last_digit(x, lower, upper, digits)
  round(x / step) * step
}

# `rounded` in units of 10^`power`, with the zeros at its end that count.
padded_text <- function(rounded, lower, upper, digits, power = 0) {
  decimals <- pmax(power - last_digit(rounded, lower, upper, digits), 0)
  # Adding zero turns -0 into 0.
  text <- sprintf("%.*f", as.integer(decimals), rounded / 10^power + 0)
  text <- prettyNum(text, big.mark = ",", decimal.mark = ".", preserve.width = "none")
  replace(sub("^-", "\u2212", text), is.na(rounded), "")
}

# For a table: "1,230,000".
rounded_text <- function(value, lower = NA, upper = NA, digits = 3) {
  padded_text(supported(value, lower, upper, digits), lower, upper, digits)
}

# For a sentence: "1.2 million".
rounded_words <- function(value, lower = NA, upper = NA, digits = 2) {
  rounded <- supported(value, lower, upper, digits)
  powers <- c(0, 6, 9, 12)
  unit <- findInterval(abs(rounded), c(0, 10^powers[-1]))
  unit[is.na(unit)] <- 1
  text <- padded_text(rounded, lower, upper, digits, powers[unit])
  paste0(text, c("", "\u00a0million", "\u00a0billion", "\u00a0trillion")[unit])
}

# For a figure that the user gave: "1.5", and not "1.50".
given_text <- function(value) {
  text <- rounded_text(value, digits = 4)
  sub("[.]0*$|([.][0-9]*[1-9])0+$", "\\1", text)
}

# "0.8 to 0.95", or "0.8" if that is all.
given_span <- function(values) span_words(values[!is.na(values)], given_text)

# "900,000 to 1,600,000"; empty where there is no interval.
range_text <- function(lower, upper, format = rounded_text) {
  text <- paste(format(lower, lower, upper), "to", format(upper, lower, upper))
  replace(text, is.na(lower), "")
}

# "1,200,000 (900,000 to 1,600,000)"
estimate_text <- function(value, lower = NA, upper = NA) {
  ends <- ifelse(is.na(lower), "", paste0(" (", range_text(lower, upper), ")"))
  paste0(rounded_text(value, lower, upper), ends)
}

# A table's cells, each with its interval below it. `rows` has the columns `value`, `lower` and `upper`.
interval_cells <- function(rows, format = rounded_text) {
  values <- format(rows$value, rows$lower, rows$upper)
  ranges <- range_text(rows$lower, rows$upper, format)
  cell <- function(value, range) {
    list(value, if (nzchar(range)) list(" ", tag("span", class = "range", range)))
  }
  unname(Map(cell, values, ranges))
}

# A share of draws, with "all" and "none" kept for what they say.
share_words <- function(share) {
  percent <- round(100 * share)
  words <- paste0(percent, "%")
  words[percent == 100] <- "over 99%"
  words[percent == 0] <- "under 1%"
  words[share == 1] <- "all"
  replace(words, share == 0, "none")
}

# For a reader who does not know what a draw is.
reruns_clause <- function(share) paste0(" (in ", share_words(share), " of the reruns)")

counted_words <- function(count, one, several = paste0(one, "s")) {
  paste(format_count(count), if (count == 1) one else several)
}

# A user's name within a sentence.
in_quotes <- function(names) paste0("\u201c", names, "\u201d", recycle0 = TRUE)
