# A model and its scenarios as DYNAMO-HIA wants them: on its ages, in whole persons, and with its meaning of a
# scenario's files. The result is a "study":
#
#   the `settings`; start_year; ages, the youngest and oldest with people
#   size, mortality, disability, births, sex_ratio, diseases, risk_factors, relative_risks   as in a grid
#   scenarios   each with `own`, the fields of the risk factor that it needs files of its own for

dynamo_study <- function(model, scenarios, settings) {
  grid <- model$grid
  study <- grid[c("size", "mortality", "sex_ratio", "diseases", "risk_factors", "relative_risks")]
  study$disability <- grid$disability %||% (0 * grid$size)
  study$scenarios <- lapply(scenarios, function(scenario) {
    scenario$own <- dynamo_own_fields(scenario, model)
    scenario
  })
  study <- dynamo_on_all_ages(study, grid$ages)
  study$size <- round(study$size) * (dynamo_ages %in% grid$ages)
  study$births <- dynamo_fitted_births(grid$births, model$start_year, settings$years)
  study$ages <- dynamo_age_range(study)
  study$start_year <- model$start_year
  c(study, settings)
}

# Gives every array in `x` the ages 0 to 95. As in a run, the oldest age's values hold for everyone older.
dynamo_on_all_ages <- function(x, ages) {
  nearest <- pmax(findInterval(dynamo_ages, ages), 1)
  stretch <- function(values) {
    by_age <- matrix(values, length(ages))
    shape <- c(length(nearest), dim(values)[-1])
    array(by_age[nearest, ], shape)
  }
  rapply(x, stretch, classes = c("matrix", "array"), how = "replace")
}

dynamo_age_range <- function(study) {
  peopled <- dynamo_ages[rowSums(study$size) > 0]
  has_newborns <- !is.null(study$births)
  youngest <- if (has_newborns) 0 else min(peopled, dynamo_oldest)
  c(youngest, max(peopled, youngest))
}

# The table as it is, if DYNAMO-HIA takes that. If not, only the years that matter: it repeats the last one too.
dynamo_fitted_births <- function(births, start_year, years) {
  if (is.null(births)) {
    return(NULL)
  }
  births$births <- round(births$births)
  fits <- nrow(births) <= dynamo_limits$birth_years && start_year %in% births$year
  if (fits || births$year[1] > start_year) {
    return(births)
  }
  year <- start_year + seq_len(max(years, dynamo_limits$birth_years)) - 1
  number <- births$births[findInterval(year, births$year)]
  last_change <- max(0, which(diff(number) != 0)) + 1
  kept <- seq_len(last_change)
  data.frame(year = year[kept], births = number[kept])
}

dynamo_own_fields <- function(scenario, model) {
  factors <- model$grid$risk_factors
  if (length(factors) != 1) {
    return(list())
  }
  reference <- factors[[1]]
  change <- scenario_grid(scenario, model)[[names(factors)]]
  changed <- reference
  changed[names(change)] <- change
  if (reference$kind == "continuous") {
    dynamo_own_distribution(changed, reference)
  } else {
    dynamo_own_levels(changed, reference, model$parameters$net_transitions)
  }
}

dynamo_own_distribution <- function(changed, reference) {
  changed$mean <- changed$mean + (changed[["shift"]] %||% 0)
  start <- dynamo_if_different(changed, reference, c("mean", "sd", "skewness"))
  dynamics <- if (identical(changed$drift, "net")) c("drift", "trend") else "drift"
  c(start, dynamo_if_different(changed, reference, dynamics))
}

# In DYNAMO-HIA, a scenario's own file of net transitions keeps the scenario's prevalence up. Net transitions from the
# reference's prevalence must therefore be the reference's own, or be written out as a table.
dynamo_own_levels <- function(changed, reference, net_transitions) {
  own <- dynamo_if_different(changed, reference, "prevalence")
  moves_people <- length(own) > 0
  if (identical(changed$transitions, "keep_prevalence")) {
    changed$transitions <- "net"
    if (moves_people) {
      return(changed[c("prevalence", "transitions")])
    }
  }
  own <- c(own, dynamo_if_different(changed, reference, "transitions"))
  if (moves_people && identical(own$transitions, "net")) {
    shape <- dim(reference$prevalence)
    own$transitions <- array(net_transitions, shape[c(1, 2, 3, 3)])
  }
  own
}

dynamo_if_different <- function(changed, reference, fields) {
  if (identical(changed[fields], reference[fields])) list() else changed[fields]
}
