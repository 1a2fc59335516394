# Checking sizes against the totals that a file gives.

# By how much the file's total exceeds the sum, with or without those of unknown age. NA without a total.
total_missed <- function(values, cells) {
  cells <- keep_cells(cells, !is.na(cells$.value))
  totals <- cells$.value[cells$.kind == "total"]
  unknown <- sum(cells$.value[cells$.kind == "not_stated"])
  missed <- c(totals, totals - unknown) - sum(values)
  closest <- order(abs(missed))[1]
  round(missed[closest], 6)
}

# Offices round each number on its own, to 5, 10, 100 or 1,000 persons.
rounding_slack <- function(values) {
  step <- 1
  for (coarser in c(5, 10, 50, 100, 1000)) {
    off <- values / coarser - round(values / coarser)
    if (all(abs(off) < 1e-6)) step <- coarser
  }
  # Rounding errors grow as the root of their number. Offices also blur their counts a little.
  rounding <- 2 * step * sqrt(length(values))
  rounding + 1e-4 * sum(values)
}

check_total <- function(bands, cells, request) {
  values <- bands$.value
  missed <- total_missed(values, cells)
  if (is.na(missed)) {
    return(invisible())
  }
  if (abs(missed) <= rounding_slack(values)) {
    return(inform("The sum over ages agrees with the file's total."))
  }
  sex <- cells$.sex[1]
  sums <- format_count(sum(values) + c(0, missed))
  warn(
    request$label, ": the ages of sex ", sex, " add up to ", sums[1], ", but its total is ", sums[2],
    ". Check that every age was downloaded.",
    where = list(sex = sex)
  )
}

# Over the ages that have a number for men, for women and for both.
check_both_sexes <- function(cells, request) {
  values <- sizes_by_sex(cells)
  if (nrow(values) == 0) {
    return(invisible())
  }
  parts <- sum(values[, 1:2])
  total <- sum(values[, 3])
  explained <- total > parts && "not_stated" %in% cells$.sex
  if (abs(total - parts) <= rounding_slack(values)) {
    inform("Men and women add up to the file's total.")
  } else if (!explained) {
    codes <- if (!is.null(request$sex_codes)) " and `sex_codes`"
    warn(
      request$label, ": men and women add up to ", format_count(parts), ", but both sexes to ", format_count(total),
      ". Check the file", codes, "."
    )
  }
}

sizes_by_sex <- function(cells) {
  sexes <- c("male", "female", "both")
  sizes <- cells$.measure == "size" & cells$.kind == "band"
  cells <- keep_cells(cells, sizes & cells$.sex %in% sexes)
  band <- group_ids(cells, c(".group", ".from", ".to"))
  sex <- match(cells$.sex, sexes)
  values <- matrix(NA_real_, nrow(cells), 3)
  values[cbind(band, sex)] <- cells$.value
  values[stats::complete.cases(values), , drop = FALSE]
}
