#' @rdname hia_expectancy
#' @export
hia_expectancy.hia_result <- function(result, type = "period", cured = FALSE, ...) {
  check_no_dots(...)
  result <- check_object(result, "hia_result", "hia_run()")
  check_choice(type, c("period", "cohort"))
  stocks <- c(with_disease = "prevalent", with_any_disease = "any_disease", with_disability = "disabled")
  if (check_flag(cured)) stocks <- c(stocks, with_cured = "cured")
  cells <- result_cells(result)
  bind_rows(lapply(names(result$arrays), function(scenario) {
    view <- scenario_view(result, scenario, cells)
    conditions <- lapply(stocks, per_person, view = view)
    tables <- if (type == "period") period_tables else cohort_tables
    found <- tables(view, per_person(view, "alive")[, 1], do.call(cbind, unname(conditions)))
    each <- function(label) rep(label, each = length(found$cells))
    list(
      scenario = scenario, year = rep(cells$year[found$cells], ncol(found$years)),
      sex = rep(result$model$grid$sexes[cells$sex[found$cells]], ncol(found$years)),
      age = rep(cells$age[found$cells], ncol(found$years)),
      measure = each(c("total", rep(names(stocks), vapply(conditions, ncol, 0)))),
      disease = each(c(NA_character_, unlist(lapply(conditions, colnames), use.names = FALSE))),
      value = as.vector(found$years)
    )
  }))
}

period_tables <- function(view, alive, conditions) {
  cells <- view$cells
  rows <- which(cells_covered(view$result, cells, FALSE, TRUE) & cells$age < final_age(view$result$model$grid))
  rows <- rows[order(cells$year[rows], cells$sex[rows], cells$age[rows])]
  tables <- lapply(split(rows, 2L * cells$year[rows] + cells$sex[rows]), function(ages) {
    present <- which(view$size[ages] > 0)
    if (length(present) > 0) ages[min(present):max(present)]
  })
  if (all(lengths(tables) == 0)) abort("Everyone is of the final age, so there is no period table. Add younger ages.")
  # An empty cohort between others still has its rates.
  size <- pmax(view$size, 1e-12 * max(view$size))
  deaths <- at_own_age(per_person(view, "deaths")[, 1], alive, view$result$model, cells) * size
  years <- lapply(tables[lengths(tables) > 0], function(ages) {
    period_expectancy(alive[ages] * size[ages], deaths[ages], conditions[ages, , drop = FALSE] * size[ages])
  })
  list(cells = unlist(tables, use.names = FALSE), years = do.call(rbind, years))
}

cohort_tables <- function(view, alive, conditions) {
  cells <- view$cells
  rows <- which(cells_covered(view$result, cells, TRUE, FALSE) & view$result$cohorts$size[cells$row] > 0)
  lives <- split(rows, cells$row[rows])
  years <- lapply(lives, function(life) cohort_expectancy(alive[life], conditions[life, , drop = FALSE])[1, ])
  list(cells = vapply(lives, min, 0L), years = do.call(rbind, years))
}
