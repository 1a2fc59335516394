# What the print methods share.

# A title, then a line for each field that is not NULL.
print_fields <- function(title, fields) {
  fields <- Filter(Negate(is.null), fields)
  labels <- format(paste0("  ", names(fields), ": "))
  lines <- Map(function(label, text) {
    strwrap(text, getOption("width") - nchar(label), initial = label, prefix = strrep(" ", nchar(label)))
  }, labels, fields)
  writeLines(c(title, unlist(lines)))
}

# Whole numbers with thousands marks; small ones keep three digits, and rounding errors none.
format_count <- function(x) {
  x <- round(x, 8)
  trimws(formatC(ifelse(abs(x) < 100, signif(x, 3), round(x)) + 0, format = "fg", digits = 15, big.mark = ","))
}

# Axis labels such as 0.25, 1,500 and 2.5M, never 2e+06.
label_number <- function(x) {
  largest <- max(abs(x[is.finite(x)]), 0)
  unit <- findInterval(largest, c(1e6, 1e9)) + 1
  scaled <- zapsmall(x / c(1, 1e6, 1e9)[unit])
  digits <- format(scaled, big.mark = ",", scientific = FALSE, trim = TRUE, drop0trailing = TRUE)
  ifelse(is.na(x), NA_character_, paste0(digits, ifelse(digits == "0", "", c("", "M", "bn")[unit])))
}

label_percent <- function(x) ifelse(is.na(x), NA_character_, paste0(label_number(100 * x), "%"))

print_crossed <- function(text, rows, columns, sort = FALSE) {
  table <- tapply(text, list(factor(rows, unique(rows)), factor(columns, unique(columns))), identity)
  print(table[if (sort) order(rownames(table)) else TRUE, , drop = FALSE], quote = FALSE, right = TRUE)
}

print_impact <- function(impact) {
  noisy <- any(impact$se > 0)
  cat("\nAgainst the reference, over the run", if (noisy) " (Monte Carlo standard error)", ":\n", sep = "")
  rows <- paste0(gsub("_", " ", impact$measure), ifelse(is.na(impact$disease), "", paste0(": ", impact$disease)))
  print_crossed(
    paste0(format_count(impact$value), if (noisy) paste0(" (", format_count(impact$se), ")")), rows, impact$scenario
  )
}

band_label <- function(from, to) {
  ifelse(is.infinite(to), paste0(from, "+"), ifelse(from == to, as.character(from), paste0(from, "-", to)))
}

# 3, 7-9 and 12
number_runs <- function(ages) {
  first <- c(TRUE, diff(ages) != 1)
  listed(band_label(ages[first], ages[c(first[-1], TRUE)]), most = 6)
}

capitalised <- function(text) paste0(toupper(substr(text, 1, 1)), substring(text, 2))

horizon_words <- function(horizon) {
  if (horizon == "lifetime") "the remaining lives of those alive at the start" else "the run"
}
