# What each kind of result has to be valued, in one form. A ledger has:
#   scenarios, start_year, sexes; years, how many of them the horizon holds
#   per      for each unit that the model has, the names that `of` may take
#   count    function(scenario, per, of, by_age): a list of `time` (whole years from the start), `age`, `sex` (a place
#            in `sexes`) and `amount`. `age` need only be right with `by_age`. `per` may also be "disabled_year".
result_ledger <- function(result, lifetime) UseMethod("result_ledger")

#' @export
result_ledger.default <- function(result, lifetime) {
  refuse_argument("x", "the result of hia_run(), popmod_run(), pathway_run() or hia_uncertainty()", result)
}

#' @export
result_ledger.hia_result <- function(result, lifetime) {
  model <- check_object(result, "hia_result", "hia_run()")$model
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

# The measure of hia_counts() and popmod_counts() for a unit.
ledger_measure <- function(per, of) {
  if (per == "year") return(if (is.null(of)) "person_years" else "disease_years")
  c(event = "new_cases", death = "deaths", disabled_year = "disabled_years")[[per]]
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

#' @export
result_ledger.popmod_result <- function(result, lifetime) {
  model <- check_object(result, "popmod_result", "popmod_run()")$model
  groups <- popmod_groups(result, c("year", "age", "sex", "state"), lifetime, flow = TRUE)
  labels <- groups$labels
  keys <- list(time = labels$year - model$start_year, age = labels$age, sex = match(labels$sex, model$grid$sexes))
  total <- function(scenario, measure) popmod_sums(popmod_values(result, scenario, measure, groups$years), groups)
  count <- function(scenario, per, of, by_age) {
    amount <- if (per == "target_year") {
      total(scenario, "person_years") * popmod_covered(result, scenario, labels, keys)
    } else if (is.null(of) || of %in% model$diseases) {
      total(scenario, ledger_measure(per, of))[, if (is.null(of)) 1 else match(of, model$diseases)]
    } else {
      total(scenario, "person_years") * (labels$state == of)
    }
    c(keys, list(amount = as.vector(amount)))
  }
  list(
    scenarios = names(result$runs), start_year = model$start_year, sexes = model$grid$sexes, years = groups$years,
    per = list(
      year = union(model$diseases, popmod_states_of(model)), event = model$diseases, death = NULL, target_year = NULL,
      disabled_year = NULL
    ),
    count = count
  )
}

popmod_covered <- function(result, name, labels, keys) {
  scenario <- result$scenarios[[name]]
  if (is.null(scenario)) abort("The reference has no target group. Take it out of the cost's `scenario`.")
  grid <- result$model$grid
  coverage <- fill_table(scenario$coverage, "coverage", grid, below = 0)
  reached <- labels$age >= scenario$ages[1] & labels$age <= scenario$ages[2] & labels$sex %in% scenario$sex
  in_force <- result$runs[[name]]$in_force[keys$time + 1] == 2
  reached * in_force * coverage[cbind(pmin(labels$age, max(grid$ages)) - grid$ages[1] + 1, keys$sex)]
}

#' @export
result_ledger.pathway_result <- function(result, lifetime) {
  pathway_check_result(result)
  if (lifetime && is.finite(result$years)) {
    abort("This run stopped after ", result$years, " years. Run it with years = Inf for whole lives.")
  }
  states <- result$states
  treatments <- lapply(result$scenarios, function(scenario) vapply(pathway_treatments(scenario), `[[`, "", "name"))
  given <- unique(unlist(treatments, use.names = FALSE))
  count <- function(scenario, per, of, by_age) {
    if (any(of %in% states$state & of %in% given)) abort(quoted(of), " is both a state and a treatment. Rename one.")
    # The tallies' rows are the states, all living states together, and then the treatments.
    rows <- which(if (per == "death") states$dead else c(states$state, NA, treatments[[scenario]]) %in% (of %||% NA))
    if (by_age) return(pathway_counts_by_age(result, scenario, per, of, rows))
    measure <- if (per == "year") "person_years" else "entries"
    sums <- result$outcomes[[scenario]]$occupancy$year[measure, , rows, , drop = FALSE]
    amount <- rowSums(aperm(sums, c(2, 4, 1, 3)), dims = 2)
    sexes <- which(result$sample[, "n"] > 0)
    amount <- amount[, sexes, drop = FALSE]
    list(time = as.vector(row(amount)) - 1, age = 0, sex = as.vector(col(amount)), amount = as.vector(amount))
  }
  list(
    scenarios = names(result$outcomes), start_year = 0, sexes = pathway_sexes[result$sample[, "n"] > 0],
    years = min(ceiling(result$years), 201),
    per = list(
      year = c(states$state[!states$dead], given), event = c(states$state, given), death = NULL, target = NULL
    ),
    count = count
  )
}

# The tallies are by year or by age, so the two together come from the histories.
pathway_counts_by_age <- function(result, scenario, per, of, rows) {
  pathway_check_histories(result)
  if (!all(of %in% result$states$state) || length(result$case_ratios[[scenario]]) > 0) {
    abort(
      "Costs and utilities by age cannot be of a treatment, or in a scenario with prevention. ",
      "Give one value for all ages."
    )
  }
  history <- result$outcomes[[scenario]]$histories
  patients <- lapply(result$patients, `[`, pathway_patient_rows(result)[history$patient])
  first <- !duplicated(history$patient)
  if (per == "year") {
    visit <- which(is.null(of) | history$from %in% rows)
    pieces <- yearly_pieces(history$start[visit], history$stop[visit], (patients$age - patients$time)[visit])
    visit <- visit[pieces$visit]
  } else {
    entered <- which(first & (per == "target" | history$from %in% rows))
    moved <- which(history$to %in% rows & !result$states$dead[history$from])
    visit <- c(entered, moved)
    time <- c(history$start[entered], history$stop[moved])
    pieces <- list(time = floor(time), age = floor(patients$age[visit] + (time - patients$time[visit])), amount = 1)
  }
  list(
    time = pmin(pieces$time, 200), age = pieces$age, sex = match(patients$sex[visit], which(result$sample[, "n"] > 0)),
    amount = pieces$amount * patients$weight[visit]
  )
}

# Cuts visits at each new year and each birthday. `age` is the patient's at time 0.
yearly_pieces <- function(start, stop, age) {
  years <- pmin(floor(stop), 200) - pmin(floor(start), 200) + 1
  visit <- rep(seq_along(start), years)
  time <- sequence(years, pmin(floor(start), 200))
  from <- pmax(start[visit], time)
  to <- ifelse(time == 200, stop[visit], pmin(stop[visit], time + 1))
  younger <- floor(age[visit] + from)
  birthday <- pmin(younger + 1 - age[visit], to)
  list(
    visit = c(visit, visit), time = c(time, time), age = c(younger, younger + 1),
    amount = c(birthday - from, to - birthday)
  )
}
