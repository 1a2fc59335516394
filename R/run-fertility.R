# Gives the cohorts born during a run their sizes, from the fertility of the reference's women. Every scenario has
# these births, so that a policy's gain never counts the lives of additional children.
with_births_from_fertility <- function(result) {
  rates <- fertility_rates(result$model)
  if (is.null(rates)) {
    return(result)
  }
  grid <- result$model$grid
  cells <- result_cells(result)
  view <- cohort_view(result, "reference", cells)
  mothers <- which(grid$sexes[cells$sex] == "female" & cells$age < nrow(rates))
  time <- cells$year[mothers] - result$model$start_year + 1
  rate <- rates[cbind(cells$age[mothers] + 1, pmin(time, ncol(rates)))]
  births_each <- rate * per_person(view, "person_years")[mothers]
  migrants <- migrants_so_far(view)[mothers]
  for (year in seq_len(result$years)) {
    now <- time == year
    size <- result$cohorts$size[cells$row[mothers[now]]] + migrants[now]
    births <- sum(pmax(size, 0) * births_each[now])
    result$cohorts$size[result$cohorts$year == year] <- births * birth_shares(grid)
  }
  result
}
