# What the print methods share.

# A title, then a line for each field that is not NULL.
print_fields <- function(title, fields) {
  fields <- Filter(Negate(is.null), fields)
  labels <- format(paste0("  ", names(fields), ": "))
  indent <- max(nchar(labels), 0)
  width <- getOption("width") - indent
  lines <- Map(strwrap, fields, width, initial = labels, prefix = strrep(" ", indent))
  writeLines(c(title, unlist(lines)))
}

# Whole numbers with thousands marks; small ones keep three digits, and rounding errors none.
format_count <- function(x) {
  x <- round(x, 8)
  is_small <- abs(x) < 100
  # Adding zero turns -0 into 0.
  rounded <- ifelse(is_small, signif(x, 3), round(x)) + 0
  text <- formatC(rounded, format = "fg", digits = 15, big.mark = ",", decimal.mark = ".")
  trimws(text)
}

# Axis labels such as 0.25, 1,500 and 2.5M, never 2e+06.
label_number <- function(x) {
  units <- c(1, 1e6, 1e9)
  suffixes <- c("", "M", "bn")
  finite <- x[is.finite(x)]
  unit <- findInterval(max(abs(finite), 1), units)
  scaled <- zapsmall(x / units[unit])
  digits <- format(scaled, big.mark = ",", decimal.mark = ".", scientific = FALSE, trim = TRUE, drop0trailing = TRUE)
  suffix <- ifelse(digits == "0", "", suffixes[unit])
  replace(paste0(digits, suffix), is.na(x), NA)
}

label_percent <- function(x) {
  text <- sprintf("%s%%", label_number(100 * x))
  replace(text, is.na(x), NA)
}

print_crossed <- function(text, rows, columns, sort = FALSE) {
  sides <- list(rows, columns)
  sides <- lapply(sides, function(side) factor(side, unique(side)))
  table <- tapply(text, sides, identity)
  if (sort) {
    table <- table[order(rownames(table)), , drop = FALSE]
  }
  print(table, quote = FALSE, right = TRUE)
}

print_impact <- function(impact) {
  noisy <- any(impact$se > 0)
  cat("\nAgainst the reference, over the run", if (noisy) " (Monte Carlo standard error)", ":\n", sep = "")
  measure <- gsub("_", " ", impact$measure)
  rows <- ifelse(is.na(impact$disease), measure, paste0(measure, ": ", impact$disease))
  text <- format_count(impact$value)
  if (noisy) {
    text <- paste0(text, " (", format_count(impact$se), ")")
  }
  print_crossed(text, rows, impact$scenario)
}

band_label <- function(from, to) {
  end <- ifelse(to == Inf, "+", paste0("-", to))
  end[from == to] <- ""
  paste0(from, end)
}

# 3, 7-9 and 12
number_runs <- function(ages) {
  breaks <- diff(ages) != 1
  first <- ages[c(TRUE, breaks)]
  last <- ages[c(breaks, TRUE)]
  listed(band_label(first, last), most = 6)
}

capitalised <- function(text) paste0(toupper(substr(text, 1, 1)), substring(text, 2))

horizon_words <- function(horizon) {
  if (horizon == "lifetime") "the remaining lives of those alive at the start" else "the run"
}
