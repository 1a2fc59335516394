#' @export
result_ledger.hia_result <- function(result, lifetime) {
  result <- check_object(result, "hia_result", "hia_run()")
  result <- for_horizon(result, lifetime)
  model <- result$model
  cells <- result_cells(result)
  rows <- which(cells_covered(result, cells, lifetime, flow = TRUE))
  keys <- list(time = cells$year[rows] - model$start_year, age = cells$age[rows], sex = cells$sex[rows])
  views <- lapply(stats::setNames(nm = names(result$arrays)), scenario_view, result = result, cells = cells)
  diseases <- as.character(names(model$grid$diseases))
  levels <- do.call(paste, c(level_table(model$grid), sep = ": "))
  count <- function(scenario, per, of, by_age) {
    view <- views[[scenario]]
    amount <- if (per %in% intervention_units) {
      targeted(view, per)
    } else if (is.null(of) || of %in% diseases) {
      values <- per_person(view, ledger_measure(per, of))
      values[, if (is.null(of)) 1 else match(of, diseases)]
    } else {
      matrix(per_person(view, "person_years", "by_level"), length(view$size))[, match(of, levels)]
    }
    c(keys, list(amount = (amount * view$size)[rows]))
  }
  list(
    scenarios = names(views), start_year = model$start_year, sexes = model$grid$sexes, years = max(keys$time) + 1,
    per = list(
      year = c(diseases, levels), event = diseases, death = NULL, target = NULL, target_year = NULL,
      disabled_year = NULL
    ),
    count = count
  )
}
