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
