#' Life and health expectancy
#'
#' The years that someone of a given age can expect to live, in all and with each condition. Subtract the years
#' with a condition from the total to get those free of it.
#'
#' A **period** table (Sullivan's method) uses one year's deaths over each age's count on 1 January. It weighs each
#' year lived by the pooled prevalence of its two ages, and closes at the oldest age present, below the final age, with
#' `1 / -log(1 - q)` years. It is given for every year of the run but the last. A **cohort** expectancy adds up the
#' years that those alive at the start go on to live, by the trapezoid rule up to the final age, without migration.
#' The final age is 105, or the population's oldest age if that is higher.
#'
#' @param result An object from [hia_run()] or [popmod_run()].
#' @param type A string: `"period"` or `"cohort"`.
#' @param cured `TRUE` to add the measure `with_cured`, the cured part of `with_disease`.
#' @param ... Passed to the method; none takes more than is named.
#' @return A data frame with the columns `scenario`, `year`, `sex`, `age`, `measure` (`total`, `with_disease`,
#'   `with_any_disease` or `with_disability`), `disease` (`NA` where none applies) and `value`, in years.
#' @examples
#' example <- hia_example("smoking")
#' result <- hia_run(example$model, example$scenarios[1], years = 5)
#' subset(hia_expectancy(result, "cohort"), age == 40 & measure == "total")
#' @export
hia_expectancy <- function(result, ...) UseMethod("hia_expectancy")

#' @export
hia_expectancy.default <- function(result, ...) refuse_argument("result", "from hia_run() or popmod_run()", result)

#' @rdname hia_expectancy
#' @export
hia_expectancy.hia_result <- function(result, type = "period", cured = FALSE, ...) {
  check_no_dots(...)
  check_object(result, "hia_result", "hia_run()")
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
  deaths <- per_person(view, "deaths")[, 1] * size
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
