# Numbers with no more digits than their intervals support.

# The power of ten of the last digit that is worth giving of `x`, which is a value or an end of its interval. That is
# the first digit of the standard deviation, taken as a quarter of the interval's width. There are at most `digits`, and
# at least one, so that no sign is rounded away.
last_digit <- function(x, lower, upper, digits) {
  first <- first_digit(x)
  doubtful <- first_digit((upper - lower) / 4)
  last <- pmax(first - digits + 1, doubtful, na.rm = TRUE)
  last <- pmin(last, first)
  last[!is.finite(last)] <- 0
  last
}

first_digit <- function(x) {
  magnitude <- log10(abs(x))
  floor(magnitude + 1e-12)
}

supported <- function(x, lower, upper, digits) {
  step <- 10^last_digit(x, lower, upper, digits)
  round(x / step) * step
}

# `rounded` in units of 10^`power`, with the zeros at its end that count.
padded_text <- function(rounded, lower, upper, digits, power = 0) {
  decimals <- power - last_digit(rounded, lower, upper, digits)
  text <- fixed_text(rounded / 10^power, decimals)
  text[is.na(rounded)] <- ""
  text
}

fixed_text <- function(x, decimals) {
  decimals <- pmax(decimals, 0)
  # Adding zero turns -0 into 0.
  text <- sprintf("%.*f", as.integer(decimals), x + 0)
  text <- prettyNum(text, big.mark = ",", decimal.mark = ".", preserve.width = "none")
  sub("^-", "\u2212", text)
}

# For a table: "1,230,000".
rounded_text <- function(value, lower = NA, upper = NA, digits = 3) {
  rounded <- supported(value, lower, upper, digits)
  padded_text(rounded, lower, upper, digits)
}

number_units <- data.frame(
  power = c(0, 6, 9, 12),
  word = c("", "\u00a0million", "\u00a0billion", "\u00a0trillion")
)

# For a sentence: "1.2 million".
rounded_words <- function(value, lower = NA, upper = NA, digits = 2) {
  rounded <- supported(value, lower, upper, digits)
  unit <- 1 + findInterval(abs(rounded), 10^number_units$power[-1])
  unit[is.na(unit)] <- 1
  text <- padded_text(rounded, lower, upper, digits, number_units$power[unit])
  paste0(text, number_units$word[unit])
}

# A number of people: three digits, but no decimals.
headcount_words <- function(people) {
  digits <- 1 + findInterval(people, c(10, 100))
  rounded_words(people, digits = digits)
}

# With a plus sign for a rise.
change_text <- function(value, lower = NA, upper = NA, format = rounded_text, digits = 2) {
  value <- round(value, 9)
  plus <- ifelse(value > 0, "+", "")
  paste0(plus, format(value, lower, upper, digits))
}

# For a figure that the user gave: "1.5", and not "1.50".
given_text <- function(value, digits = 6) {
  text <- rounded_text(value, digits = digits)
  sub("[.]0*$|([.][0-9]*[1-9])0+$", "\\1", text)
}

# "0.8 to 0.95", or "0.8125" if that is all.
given_span <- function(values) {
  ends <- unique(range(values, na.rm = TRUE))
  digits <- if (length(ends) == 1) 6 else 3
  text <- given_text(ends, digits)
  paste(unique(text), collapse = " to ")
}

# "900,000 to 1,600,000"; empty where there is no interval, or where it is too narrow to show.
range_text <- function(lower, upper, format = rounded_text) {
  from <- format(lower, lower, upper)
  to <- format(upper, lower, upper)
  text <- paste(from, "to", to)
  text[is.na(lower) | from == to] <- ""
  text
}

# "1,200,000 (900,000 to 1,600,000)"
estimate_text <- function(value, lower = NA, upper = NA) {
  ends <- range_text(lower, upper)
  ends[ends != ""] <- sprintf(" (%s)", ends[ends != ""])
  paste0(rounded_text(value, lower, upper), ends)
}

# A table's cells, each with its interval below it. `rows` has the columns `value`, `lower` and `upper`.
interval_cells <- function(rows, format = rounded_text) {
  values <- format(rows$value, rows$lower, rows$upper)
  ranges <- range_text(rows$lower, rows$upper, format)
  cell <- function(value, range) {
    below <- if (range != "") list(" ", tag("span", class = "range", range))
    list(value, below)
  }
  Map(cell, values, ranges, USE.NAMES = FALSE)
}

# A share of draws, with "all" and "none" kept for what they say.
share_words <- function(share) {
  percent <- round(100 * share)
  words <- paste0(percent, "%")
  words[percent == 100] <- "over 99%"
  words[percent == 0] <- "under 1%"
  words[share == 1] <- "all"
  words[share == 0] <- "none"
  words
}

whole_percent <- function(share) label_percent(round(share, 2))

counted_words <- function(count, noun) {
  plural <- if (count != 1) "s"
  paste0(format_count(count), " ", noun, plural)
}

# A user's name within a sentence.
in_quotes <- function(names) sprintf("\u201c%s\u201d", names)

names_in_quotes <- function(names, most = 5) listed(in_quotes(names), most = most)
