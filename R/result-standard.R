# Standard populations: a list of each age band's `from`, `to` and `weight`, in order of age.

# The weights of the ages 0-4, 5-9, and so on. Eurostat (2013), Revision of the European Standard Population, and
# Ahmad and others (2001), Age standardization of rates: a new WHO standard.
standard_populations <- list(
  esp2013 = c(
    5000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000, 7000, 6500, 6000, 5500, 5000, 4000, 2500, 1500, 1000
  ),
  who = c(
    8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59, 6.04, 5.37, 4.55, 3.72, 2.96, 2.21, 1.52, 0.91, 0.44, 0.15,
    0.04, 0.005
  )
)

check_standard <- function(standard) {
  if (is.data.frame(standard)) {
    return(standard_from_table(standard))
  }
  check_choice(standard, names(standard_populations))
  weight <- standard_populations[[standard]]
  from <- 5 * (seq_along(weight) - 1)
  list(from = from, to = band_ends(from), weight = weight)
}

# The last ages of bands that start at `from`, the last of which is open.
band_ends <- function(from) c(from[-1] - 1, Inf)

standard_from_table <- function(data) {
  label <- "The standard population"
  check_data_frame(data, label)
  data <- as.data.frame(data)
  synonyms <- c("size", "standard", column_synonyms$size)
  weight <- locate_column("weight", names(data), label, synonyms)
  if (!is.na(weight)) {
    names(data)[weight] <- "weight"
  }
  data <- with_band_ends(data, label)
  table <- check_table(data, label, c(weight = "count"), by = "age")
  if (is.null(table[["age"]])) {
    table_abort(table, " has no column `age`. Give a weight for each age band.", column = "age")
  }
  table <- table[order(table$age), ]
  list(from = table$age, to = table$age_to, weight = table$weight)
}

# A standard is often listed by the first ages of its bands.
with_band_ends <- function(table, label) {
  locate <- function(name) locate_column(name, names(table), label)
  at <- c(locate("age"), locate("age_from"))
  at <- at[!is.na(at)]
  has_ends <- !is.na(locate("age_to"))
  if (length(at) == 1 && !has_ends && is.numeric(table[[at]])) {
    ages <- table[[at]]
    starts <- sort(unique(ages))
    table$age_to <- band_ends(starts)[match(ages, starts)]
  }
  table
}

# A band that is cut keeps that share of its weight; an open one keeps all.
cut_standard <- function(bands, ages, grid) {
  from <- pmax(bands$from, ceiling(ages[1]), grid$ages[1])
  to <- pmin(bands$to, floor(ages[2]))
  share <- (to - from + 1) / (bands$to - bands$from + 1)
  share[bands$to == Inf] <- 1
  weight <- bands$weight * share
  kept <- from <= to
  if (sum(weight[kept]) == 0) {
    abort("The standard population has nobody of these ages. Choose other `ages`, or another `standard`.")
  }
  list(from = from[kept], to = to[kept], weight = weight[kept])
}
