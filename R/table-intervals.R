# Cells that hold a value and its limits, as papers print them: "1.18 (1.10 to 1.26)".

interval_pattern <- local({
  number <- "([-+]?[0-9]*[.]?[0-9]+(?:e[-+]?[0-9]+)?)"
  opening <- "(?: ?[(\\[] ?|[,;] (?=[0-9.]+ ?%))"
  heading <- "(?:([0-9.]+) ?% ?)?(?:(?:ci|ui|cri|confidence interval)[ :,=]*)?"
  paste0(
    "^", number, opening, heading,
    number, " ?(?:to|-|,|;) ?", number,
    " ?[)\\]]?[*\u2020\u2021]*$"
  )
})

# The reference level of a ratio: "1.00 (reference)", or "Ref".
reference_pattern <- "^(1([.]0*)? ?)?[(\\[]?ref(erence|erent)?[.]?[)\\]]?$"

# Moves the limits in `column`'s cells to columns of their own. Other cells are left for table_numbers() to judge.
split_intervals <- function(table, column, kind) {
  if (is.numeric(table[[column]])) {
    return(table)
  }
  given <- cell_text(table[[column]])
  text <- interval_text(given)
  if (kind == "ratio") {
    given[grepl(reference_pattern, text, perl = TRUE)] <- "1"
  }
  rows <- grep(interval_pattern, text, perl = TRUE)
  part <- function(number) sub(interval_pattern, number, text[rows], perl = TRUE)
  if (length(rows) > 0) {
    check_interval_cells(table, column, rows, coverage = part("\\2"))
    limits <- uncertainty_names(table, column)
    table[limits[c("lower", "upper")]] <- NA_real_
    table[[limits[["lower"]]]][rows] <- as.numeric(part("\\3"))
    table[[limits[["upper"]]]][rows] <- as.numeric(part("\\4"))
    given[rows] <- part("\\1")
  }
  table[[column]] <- given
  table
}

# In lower case, with plain dashes and decimal points.
interval_text <- function(text) {
  text <- tolower(text)
  text <- gsub("[\u2010-\u2015\u2212]", "-", text, perl = TRUE)
  text <- gsub("\u00b7", ".", text, fixed = TRUE)
  # A comma before three digits may mark thousands, and is left for the user to settle.
  decimal_comma <- grepl("^-?[0-9]+,[0-9]+ ?[(\\[][^.]*$", text, perl = TRUE)
  thousands <- grepl("(?<![0-9,])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])", text, perl = TRUE)
  swap <- decimal_comma & !thousands
  text[swap] <- gsub("([0-9]),([0-9])", "\\1.\\2", text[swap])
  text
}

check_interval_cells <- function(table, column, rows, coverage) {
  spread <- uncertainty_columns(table, column)
  if (length(spread) > 0) {
    table_abort(
      table, " has limits within the cells of `", column, "`, and also the column `", spread[1], "`. Keep one.",
      column = column, rows = rows
    )
  }
  other <- which(!coverage %in% c("", "95"))
  if (length(other) > 0) {
    table_abort(
      table, " has a ", coverage[other[1]], "% interval in `", column, "`", table_place(table, rows[other]),
      ". Give 95% limits, or `se`.",
      column = column, rows = rows[other]
    )
  }
}
