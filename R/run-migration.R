# Migrants join or leave a cohort at the end of the year, and are like those who are in it.

size_with_migration <- function(view) {
  model <- view$result$model
  cells <- view$cells
  size <- view$size + migrants_so_far(view)
  in_run <- cells$year <= model$start_year + view$result$years
  emptied <- which(size < 0 & in_run)[1] - 1
  if (!is.na(emptied)) {
    abort(
      "More people emigrate than there are, at age ", cells$age[emptied], " (", model$grid$sexes[cells$sex[emptied]],
      ") in ", cells$year[emptied], ". Lower the `migrants` of hia_migration() there, or shorten the run."
    )
  }
  pmax(size, 0)
}

# By cell: how many more would have had to enter the cohort, to give the migrants who are in it by now.
migrants_so_far <- function(view) {
  model <- view$result$model
  cells <- view$cells
  migration <- model$grid$migration
  joined <- numeric(length(cells$age))
  if (is.null(migration)) {
    return(joined)
  }
  age <- cells$age - model$grid$ages[1] + 1
  year <- pmin(cells$year - model$start_year + 1, dim(migration)[3])
  moving <- which(age <= nrow(migration) & !cells$last)
  migrants <- migration[cbind(age, cells$sex, year)[moving, , drop = FALSE]]
  alive <- per_person(view, "alive")[moving + 1]
  joined[moving + 1] <- ifelse(alive > 0, migrants / alive, 0)
  by_cohort <- lapply(split(joined, cells$row), cumsum)
  unlist(by_cohort, use.names = FALSE)
}
