# From a scenario to the parameters in force in each year.
#
# A `frame` is the `ages`, `sexes` and calendar `years` of a projection. A plan has sets of `parameters`, each
# [age, sex, parameter], and says which is `in_force` in each year. The first set is the model's own.

popmod_frame <- function(model, years, follow_up) {
  ages <- model$grid$ages[1]:final_age(model$grid)
  lifetime <- if (follow_up) length(ages)
  projected <- max(years + 1L, lifetime)
  list(
    ages = ages,
    sexes = model$grid$sexes,
    years = model$start_year + seq_len(projected) - 1L
  )
}

popmod_reference_plan <- function(model, frame) {
  oldest <- length(model$grid$ages)
  rows <- pmin(seq_along(frame$ages), oldest)
  parameters <- model$parameters[rows, , , drop = FALSE]
  in_force <- rep(1L, length(frame$years))
  list(parameters = list(parameters), in_force = in_force)
}

# `present` [age, sex, year] says where the reference has people, in the years that the run reports.
popmod_scenario_plan <- function(scenario, model, frame, present) {
  stages <- popmod_stages(scenario, frame$years)
  staged <- frame
  staged$years <- stages$years
  coverage <- popmod_coverage(scenario, model, staged)
  changes <- lapply(popmod_changes(scenario), function(change) {
    change$parameters <- popmod_changed_parameters(change, scenario, model)
    change$values <- popmod_fill_change(change$table, 1, scenario, model, staged)
    change
  })
  popmod_warn_of_no_reach(scenario, changes, coverage, stages$index, frame, present)

  plan <- popmod_reference_plan(model, frame)
  reference <- plan$parameters[[1]]
  for (stage in seq_along(stages$years)) {
    multiplier <- popmod_stage_multipliers(changes, stage, reference)
    share <- as.vector(coverage[, , stage])
    parameters <- reference * (1 + share * (multiplier - 1))
    plan$parameters[[1 + stage]] <- popmod_limit_parameters(parameters, scenario, frame)
  }
  plan$in_force <- 1L + stages$index
  plan
}

popmod_in_force <- function(scenario, years) {
  start <- scenario$start %||% -Inf
  end <- scenario$end %||% Inf
  years >= start & years <= end
}

# Years in which the scenario does the same make one stage, which the kernel solves once. Returns one of the `years` of
# each stage, and each calendar year's `index` among them, which is 0 when the scenario is not in force.
popmod_stages <- function(scenario, years) {
  given <- popmod_table_years(scenario) %||% 0
  alike <- pmax(years, min(given) - 1)
  alike <- pmin(alike, max(given))
  alike[!popmod_in_force(scenario, years)] <- NA
  first <- !duplicated(alike) & !is.na(alike)
  index <- match(alike, alike[first], nomatch = 0L)
  list(years = years[first], index = index)
}

# Whom the scenario is meant for: [age, sex, year], whatever its coverage.
popmod_targeted <- function(scenario, frame) {
  of_age <- frame$ages >= scenario$ages[1] & frame$ages <= scenario$ages[2]
  of_sex <- frame$sexes %in% scenario$sex
  of_age %o% of_sex %o% popmod_in_force(scenario, frame$years)
}

# The share that the scenario reaches: [age, sex, year].
popmod_coverage <- function(scenario, model, frame) {
  coverage <- popmod_fill_change(scenario$coverage, 0, scenario, model, frame)
  coverage * popmod_targeted(scenario, frame)
}

# A scenario's table as [age, sex, year]. It is `none` below its ages, before its years and in a sex left alone.
popmod_fill_change <- function(table, none, scenario, model, frame) {
  filled <- array(none, lengths(frame, use.names = FALSE))
  reached <- frame$sexes %in% scenario$sex
  if (!any(reached)) return(filled)
  # Cohorts outgrow the population's oldest age, and meet the table's rows for those ages.
  oldest <- max(model$grid$ages, table[["age"]])
  grid <- list(
    ages = frame$ages[frame$ages <= oldest],
    sexes = frame$sexes[reached]
  )
  given <- sort(unique(table[["year"]] %||% 0L))
  values <- fill_change(table, grid, none, list(year = given))
  rows <- pmin(seq_along(frame$ages), length(grid$ages))
  departure <- matrix(values[rows, , ] - none, ncol = length(given))
  filled[, reached, ] <- none + tcrossprod(departure, year_weights(given, frame$years))
  filled
}

# An array like `parameters`, at full coverage.
popmod_stage_multipliers <- function(changes, stage, parameters) {
  multiplier <- parameters
  multiplier[] <- 1
  for (change in changes) {
    values <- as.vector(change$values[, , stage])
    multiplier[, , change$parameters] <- multiplier[, , change$parameters] * values
  }
  multiplier
}

# The names of the model's parameters that one multiplier acts on.
popmod_changed_parameters <- function(change, scenario, model) {
  known <- popmod_parameters_of(model)
  if (change$target == "death" && change$quantity == "mortality") {
    return(grep("mortality|fatality", known, value = TRUE))
  }
  targets <- c("background", model$diseases)
  role <- c("background", "X", "C")[match(change$target, targets)]
  if (is.na(role)) {
    abort(
      popmod_scenario_words(scenario), " changes ", quoted(change$target),
      ", which the model lacks. Use ", quoted(rev(targets), "or"), "."
    )
  }
  meant <- paste0(role, ".", change$quantity, c("", "_with", "_without"))
  changed <- intersect(meant, known)
  if (all(model$parameters[, , changed] == 0)) {
    warn(
      popmod_scenario_words(scenario), " multiplies the `", change$quantity, "` of ", quoted(change$target),
      ", but the model has none, so that changes nothing. Give the model a value above zero."
    )
  }
  changed
}

popmod_limit_parameters <- function(parameters, scenario, grid) {
  labels <- dimnames(parameters)[[3]]
  weights <- grepl("disability", labels, fixed = TRUE)
  parameters[, , weights] <- pmin(parameters[, , weights], 1)
  bad <- parameters > popmod_most_hazard
  if (any(bad)) {
    abort(
      popmod_scenario_words(scenario), " raises a hazard to ", popmod_first(parameters, bad), " a year ",
      grid_place(bad, grid), ", and the limit is ", popmod_most_hazard, ". Use a smaller multiplier."
    )
  }
  parameters
}

popmod_warn_of_no_reach <- function(scenario, changes, coverage, stage_of_year, frame, present) {
  reported <- seq_len(dim(present)[3])
  frame$years <- frame$years[reported]
  stage <- stage_of_year[reported]
  on <- stage > 0
  subject <- popmod_scenario_words(scenario)
  run <- paste0("the run, ", frame$years[1], " to ", max(frame$years))
  if (!any(on)) {
    period <- paste("from", scenario$start %||% "the start", "to", scenario$end %||% "the end")
    return(warn(
      subject, ", ", period, ", is not in force in any year of ", run, ". Give `start` and `end` as calendar years."
    ))
  }
  if (!any(present & popmod_targeted(scenario, frame))) {
    return(warn(
      subject, ", for ", listed(scenario$sex), " aged ", band_label(scenario$ages[1], scenario$ages[2]),
      ", reaches nobody during ", run, ". Check its `ages`, `sex` and `start`."
    ))
  }
  reached <- present[, , on] & coverage[, , stage[on]] > 0
  popmod_warn_of_idle_tables(scenario, changes, reached, stage[on], run)
}

# `reached` is by age, sex and each of the `stages`. A coverage of 0 or a multiplier of 1 throughout is taken as meant.
popmod_warn_of_idle_tables <- function(scenario, changes, reached, stages, run) {
  subject <- popmod_scenario_words(scenario)
  idle <- function(table, what) {
    years <- table[["year"]]
    first <- if (!is.null(years)) paste0(", which starts in the year ", min(years), ",")
    warn(subject, ": ", what, first, " reaches nobody during ", run, ". Check the ages and years of its table.")
  }
  if (!any(reached)) {
    if (any(scenario$coverage$coverage > 0)) idle(scenario$coverage, "its coverage")
    return(invisible())
  }
  for (change in changes) {
    felt <- change$values[, , stages][reached] != 1
    if (any(change$table$multiplier != 1) && !any(felt)) {
      idle(change$table, paste0("the change in `", change$quantity, "` of ", quoted(change$target)))
    }
  }
}
