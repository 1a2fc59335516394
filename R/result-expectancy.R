#' @rdname hia_expectancy
#' @param by `"group"` for each population group of a [hia_run()], or `NULL` for all of them together.
#' @export
hia_expectancy.hia_result <- function(result, type = "period", cured = FALSE, by = NULL, ...) {
  check_no_dots(...)
  result <- check_object(result, "hia_result", "hia_run()", groups = TRUE)
  check_choice(type, c("period", "cohort"))
  # A life table is always by these.
  by <- check_by(by, result, c("year", "sex", "age"))
  check_flag(cured)
  members <- group_members(result)
  last <- max(members[[1]]$model$grid$ages)
  if (!"group" %in% by) {
    return(expectancy_table(members, type, cured, last))
  }
  peopled <- Filter(has_people, members)
  tables <- lapply(peopled, function(member) expectancy_table(list(member), type, cured, last))
  beside_groups(tables, "group")
}

has_people <- function(result) any(result$model$grid$size > 0)

# The conditions with which years are lived, and the measure that counts each.
expectancy_stocks <- c(with_disease = "prevalent", with_any_disease = "any_disease", with_disability = "disabled")

expectancy_table <- function(members, type, cured, last = 0, stocks = expectancy_stocks, age = NULL) {
  tables <- life_tables(members, type, cured, last, stocks, age)
  bind_rows(Map(expectancy_rows, names(tables), tables))
}

# By scenario, the life tables of the people of all `members` together: the `keys` (year, sex and age) of the rows of a
# matrix of `years`, and the `measure` and `disease` of its columns. A period table runs at least to the age `last`.
# With an `age`, only the expectancies at that age are kept.
life_tables <- function(members, type, cured, last = 0, stocks = expectancy_stocks, age = NULL) {
  if (cured) {
    stocks <- c(stocks, with_cured = "cured")
  }
  members <- lapply(members, for_horizon, lifetime = type == "cohort")
  result <- members[[1]]
  cells <- horizon_cells(result, lifetime = type == "cohort")
  measures <- c(alive = "alive", deaths = if (type == "period") "deaths", stocks)
  table_of <- function(scenario) {
    people <- pooled_cells(members, scenario, cells, measures, read = life_table_values)
    conditions <- people$values[names(stocks)]
    people$conditions <- do.call(cbind, c(list(matrix(0, length(cells$age), 0)), unname(conditions)))
    found <- if (type == "period") period_tables(result, cells, people, last) else cohort_tables(result, cells, people)
    if (!is.null(age)) {
      kept <- cells$age[found$cells] == age
      found <- list(cells = found$cells[kept], years = found$years[kept, , drop = FALSE])
    }
    labelled_life_table(found, result$model$grid, cells, conditions)
  }
  sapply(scenario_names(result), table_of, simplify = FALSE)
}

life_table_values <- function(view, measure) {
  values <- per_person(view, measure)
  if (measure == "deaths") {
    alive <- per_person(view, "alive")[, 1]
    values[] <- at_own_age(values[, 1], alive, view$result$model, view$cells)
  }
  values
}

labelled_life_table <- function(found, grid, cells, conditions) {
  widths <- vapply(conditions, ncol, 0)
  diseases <- unlist(lapply(conditions, colnames), use.names = FALSE)
  rows <- found$cells
  list(
    keys = list(year = cells$year[rows], sex = grid$sexes[cells$sex[rows]], age = cells$age[rows]),
    measure = c("total", rep(names(conditions), widths)),
    disease = c(NA_character_, diseases),
    years = found$years
  )
}

expectancy_rows <- function(scenario, table) {
  count <- nrow(table$years)
  values <- list(
    measure = rep(table$measure, each = count),
    disease = rep(table$disease, each = count),
    value = as.vector(table$years)
  )
  keys <- lapply(table$keys, rep, length(table$measure))
  c(list(scenario = rep(scenario, length(table$years))), keys, values)
}

# Both kinds of table return the `cells` that they start from, and the `years` to be lived from each, by measure.
period_tables <- function(result, cells, people, last) {
  covered <- cells_covered(result, cells, lifetime = FALSE, flow = TRUE)
  covered <- covered & cells$age < final_age(result$model$grid)
  tables <- reused("life tables", life_table_cells, cells, covered, people$size > 0, last)
  rows <- tables$rows
  size <- rate_weights(people$size)[rows]
  alive <- people$values$alive[rows] * size
  deaths <- people$values$deaths[rows] * size
  conditions <- people$conditions[rows, , drop = FALSE] * size
  years <- period_expectancy(alive, deaths, conditions, sizes = tables$sizes)
  list(
    cells = rows[tables$reached],
    years = years[tables$reached, , drop = FALSE]
  )
}

# The cells of each year and sex in turn, by age: their `rows`, the tables' `sizes`, and which rows are `reached`.
life_table_cells <- function(cells, covered, peopled, last) {
  rows <- which(covered)
  rows <- rows[order(cells$age[rows])]
  by_year_and_sex <- split(rows, 2L * cells$year[rows] + cells$sex[rows])
  tables <- lapply(unname(by_year_and_sex), life_table_span, cells, peopled, last)
  tables <- tables[lengths(tables) > 0]
  if (length(tables) == 0) {
    abort("Everyone is of the final age, so there is no period table. Add younger ages.")
  }
  list(
    rows = unlist(tables),
    sizes = lengths(tables),
    reached = unlist(lapply(tables, is_reached, peopled))
  )
}

# The cells from the youngest age with people to the oldest, or on to the age `last`: an empty cohort has its rates.
life_table_span <- function(rows, cells, peopled, last) {
  present <- which(peopled[rows])
  if (length(present) > 0) {
    oldest <- max(present, which(cells$age[rows] <= last))
    rows[present[1]:oldest]
  }
}

# Nobody has reached the empty ages at the top of a table, so they are not reported.
is_reached <- function(rows, peopled) seq_along(rows) <= max(which(peopled[rows]))

cohort_tables <- function(result, cells, people) {
  covered <- cells_covered(result, cells, lifetime = TRUE, flow = FALSE)
  rows <- which(covered & people$size > 0)
  cohort <- cells$row[rows]
  counts <- cbind(people$values$alive[rows], people$conditions[rows, , drop = FALSE])
  list(cells = rows[!duplicated(cohort)], years = cohort_expectancy(counts, cohort))
}
