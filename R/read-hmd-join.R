# Several files of the Human Mortality Database as one table, and its oldest ages as one band.

# Files with the same columns are stacked; the stacks are then put side by side.
hmd_join <- function(tables) {
  places <- unique(vapply(tables, attr, "", "place"))
  if (length(places) > 1) {
    abort("The files are of different populations, ", quoted(places), ". Read each on its own.")
  }
  columns <- lapply(tables, names)
  alike <- split(tables, vapply(columns, toString, ""))
  stacks <- lapply(alike, do.call, what = rbind)
  hmd_check_stacks(stacks)
  table <- Reduce(function(x, y) merge(x, y, by = hmd_keys), stacks)
  if (nrow(table) == 0) {
    abort("The files have no year in common. Choose one with `year`, or download matching files.")
  }
  has_counts <- all(c("deaths", "exposure") %in% names(table))
  if (has_counts && is.null(table[["mortality"]])) {
    table$mortality <- ifelse(table$exposure > 0, table$deaths / table$exposure, NA)
  }
  attr(table, "place") <- NULL
  table
}

hmd_check_stacks <- function(stacks) {
  columns <- unlist(lapply(stacks, names))
  measures <- columns[!columns %in% hmd_keys]
  for (stack in stacks) {
    if (anyDuplicated(measures) || anyDuplicated(stack[hmd_keys])) {
      abort("The files give the same thing twice for one year, sex and age. Keep one file for each.")
    }
    for (key in c("sex", "age")) {
      if (setequal(stack[[key]], stacks[[1]][[key]])) next
      abort("The files differ in their ", key, " groups. Give files with the same ages, and a life table for each sex.")
    }
  }
}

hmd_counts <- c("exposure", "size", "deaths")

hmd_pool <- function(table, open_age) {
  if (!open_age %in% table$age) {
    refuse_argument("open_age", "the first age of one of the file's age groups", open_age)
  }
  kept <- names(table) %in% c(hmd_keys, hmd_counts, "mortality")
  table <- table[order(table$age), kept]
  young <- table[table$age < open_age, ]
  old <- table[table$age >= open_age, ]
  series <- split(old, old[c("year", "sex")], drop = TRUE)
  pooled <- lapply(series, hmd_open_band)
  do.call(rbind, c(list(young), pooled))
}

hmd_open_band <- function(rows) {
  band <- rows[1, ]
  band$age_to <- Inf
  counts <- intersect(hmd_counts, names(rows))
  band[counts] <- lapply(rows[counts], sum)
  if (!is.null(rows[["mortality"]])) {
    rows <- rows[!is.na(rows$mortality), ]
    width <- rows$age_to - rows$age + 1
    weight <- rows[["exposure"]] %||% rows[["size"]] %||% years_lived(rows$mortality, width)
    total <- sum(weight)
    band$mortality <- if (isTRUE(total > 0)) sum(weight * rows$mortality) / total else NA
  }
  band
}
