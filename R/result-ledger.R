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

# By cell and per person of the cohort: those whom the scenario newly targets, or the years that the targeted live.
targeted <- function(view, per) {
  scenario <- view$result$scenarios[[view$scenario]]
  if (is.null(scenario)) abort("The reference has no target group. Take it out of the cost's `scenario`.")
  start <- scenario$start %||% view$result$model$start_year
  end <- if (scenario$one_year) start else scenario$end %||% Inf
  year <- view$cells$year
  phased <- function(year) pmin(pmax((year - start + 1) / scenario$phase_in, 0), 1)
  scenario$success <- 1
  group <- scenario_reach(scenario, view$result)[view$cells$row] * (year <= end)
  if (per == "target_year") return(group * phased(year) * per_person(view, "person_years")[, 1])
  group * (phased(year) - (view$cells$time > 0) * phased(year - 1)) * per_person(view, "alive")[, 1]
}
