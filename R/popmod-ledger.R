# What a PopMod result has to be valued; see result_ledger(). A row is a state at an age in a year.

#' @export
result_ledger.popmod_result <- function(result, lifetime) {
  result <- open_object(result)
  model <- result$model
  years <- if (lifetime) popmod_lifetime(result) else result$years
  cells <- popmod_cells_of(result, years)
  cells$time <- cells$year - model$start_year
  covered <- popmod_covered_rows(result, cells, lifetime)
  state <- popmod_states[cells$state[covered]]
  rows <- lapply(cells[c("time", "age", "sex")], `[`, covered)
  rows$keys <- list(state = state)
  # The result with one scenario's flows discounted, and a function that reads a measure of them.
  reader <- function(scenario, force) {
    if (force > 0) {
      result$runs[[scenario]] <- popmod_discounted(result, scenario, force)
    }
    function(measure) popmod_values(result, scenario, measure, years)[covered, , drop = FALSE]
  }

  lived <- function(scenario, of, asked) {
    rows$amount <- reader(scenario, asked$force)("person_years")[, 1]
    rows$with <- lapply(of, function(name) {
      rows$amount * state %in% popmod_states_with(model, name)
    })
    if (asked$disability) {
      rows$disabled <- rows$amount * popmod_weights_besides(result, scenario, of, years)[covered]
    }
    rows
  }
  counted <- function(scenario, per, of, asked) {
    read <- reader(scenario, asked$force)
    reach <- if (per %in% target_units) popmod_reach(result, scenario, per, rows)
    rows$amount <- switch(per,
      event = read("new_cases")[, of],
      death = read("deaths")[, 1],
      target_year = read("person_years")[, 1] * reach,
      read("alive")[, 1] * reach
    )
    rows
  }
  list(
    scenarios = names(result$runs),
    start_year = model$start_year,
    years = years,
    starts = unlist(lapply(result$scenarios, `[[`, "start")),
    sexes = model$grid$sexes,
    per = list(
      year = union(model$diseases, popmod_states_of(model)), event = model$diseases, death = NULL,
      target = NULL, treated = NULL, target_year = NULL
    ),
    keys = "state",
    disabling = function(of) popmod_disabling(model, of),
    lived = lived,
    counted = counted
  )
}

# The states that make up a disease, or the state of that name.
popmod_states_with <- function(model, name) {
  role <- popmod_roles(model)[name]
  if (is.na(role)) return(name)
  grep(role, popmod_states_of(model), value = TRUE)
}

# The diseases with a disability weight that `of` names neither themselves nor by all their states.
popmod_disabling <- function(model, of) {
  roles <- popmod_roles(model)
  disabling <- vapply(model$diseases, function(disease) {
    weights <- paste0(roles[[disease]], ".disability_weight", c("_with", "_without"))
    covered <- disease %in% of || all(popmod_states_with(model, disease) %in% of)
    !covered && any(model$parameters[, , weights] > 0)
  }, NA)
  model$diseases[disabling]
}

# The disability weight by state, age, year and sex, without that of the diseases and states `of`.
popmod_weights_besides <- function(result, scenario, of, years) {
  run <- result$runs[[scenario]]
  roles <- popmod_roles(result$model)
  ability <- popmod_ability(run, years, except = roles[names(roles) %in% of])
  own <- popmod_states %in% setdiff(of, names(roles))
  if (any(own)) {
    ability[own] <- popmod_ability(run, years, except = roles)[own]
  }
  1 - ability
}

# Discounting at a continuous rate is one more hazard of death. This projects a run again with it, and takes each cell
# back to its own 1 January, so that only the discount within the year is left.
popmod_discounted <- function(result, scenario, force) {
  plan <- result$runs[[scenario]]
  plan$parameters <- lapply(plan$parameters, function(parameters) {
    parameters[, , "background.mortality"] <- parameters[, , "background.mortality"] + force
    parameters
  })
  run <- popmod_project(plan, result$model, result$years, result$solver, result$steps %||% 3)
  since_entry <- outer(seq_along(result$ages), seq_along(run$in_force), pmin) - 1
  growth <- rep(exp(force * since_entry), each = length(popmod_states))
  deaths <- match("background.deaths", popmod_tallies)
  years <- match("person_years", popmod_tallies)
  run$counts <- lapply(run$counts, function(counts) {
    counts[, deaths] <- counts[, deaths] - force * counts[, years]
    counts * growth
  })
  run
}

# By row, the share that is paid for.
popmod_reach <- function(result, name, per, rows) {
  scenario <- result$scenarios[[name]]
  if (is.null(scenario)) {
    if (per == "treated") return(0)
    abort("The reference has no target group. Take it out of the cost's `scenario`.")
  }
  frame <- popmod_frame(result$model, result$years, result$follow_up)
  share <- if (per == "target") popmod_targeted(scenario, frame) else popmod_coverage(scenario, result$model, frame)
  if (per != "target_year") {
    share <- popmod_newly_reached(share)
  }
  share[cbind(rows$age - frame$ages[1] + 1, rows$sex, rows$time + 1)]
}

# From shares [age, sex, year], how far each passes the highest that its cohort has had.
popmod_newly_reached <- function(share) {
  shape <- dim(share)
  highest <- matrix(0, shape[1], shape[2])
  for (year in seq_len(shape[3])) {
    now <- pmax(highest, share[, , year])
    share[, , year] <- now - highest
    highest[-1, ] <- now[-shape[1], ]
  }
  share
}
