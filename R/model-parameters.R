#' What was estimated
#'
#' The parameters that [hia_model()] derived from the tables. "Baseline" refers to someone whose relative risks
#' are all 1.
#'
#' | `parameter` | Meaning |
#' |---|---|
#' | `baseline_odds` | The odds of having the disease at the start |
#' | `baseline_incidence` | The rate of onset, without acutely fatal cases |
#' | `baseline_fatal_incidence` | The rate of acutely fatal events |
#' | `excess_mortality` | As given, or from the median survival |
#' | `attributable_mortality` | The excess mortality that the disease itself causes, in the uncured |
#' | `cured_share` | The share of prevalent cases that are cured |
#' | `other_mortality` | The death rate from other causes, by `level`; at a continuous factor's reference value |
#' | `baseline_disability` | The disability of someone without the diseases, likewise |
#' | `other_mortality_rr` | Its ratio per unit of a continuous factor; under a curve, at the exposure in `level` |
#' | `baseline_disability_rr` | The ratio of `-log(1 - baseline_disability)`, likewise |
#' | `lifted_restrictions` | How many restrictions had to go to fit those two over durations |
#' | `net_transition` | The yearly probability of going from `level` to `to`, where it is above zero |
#' | `net_drift` | The yearly change in a continuous factor that keeps its mean by age |
#' | `drift_sd` | The standard deviation of its yearly random change; of the logarithm, if lognormal |
#' | `prevalence`, `incidence`, `fatal_fraction` | With [groups][hia_groups]: each group's, as given or shared out |
#'
#' @param model An object from [hia_model()].
#' @param parameters A character vector of the parameters wanted, or `NULL` for all.
#' @return A data frame with the columns `parameter`, `disease`, `risk_factor`, `level`, `to`, `sex`, `age` and
#'   `value`. A column is `NA` where it does not apply. With groups, `group` comes before `sex`.
#' @examples
#' parameters <- hia_parameters(hia_example("smoking")$model, "attributable_mortality")
#' subset(parameters, age == 70)
#' @export
hia_parameters <- function(model, parameters = NULL) {
  check_required()
  model <- check_object(model, "hia_model", "hia_model()", groups = TRUE)
  known <- c(disease_parameters, other_parameters)
  if (is_grouped(model)) {
    known <- c(known, shared_parameters)
    tables <- lapply(model$groups, group_parameter_table)
    columns <- names(tables[[1]])
    table <- stack_groups(tables, after = match("to", columns))
  } else {
    table <- parameter_table(model)
  }
  if (is.null(parameters)) {
    return(table)
  }
  check_choice(parameters, known, several = TRUE)
  data.frame(table[table$parameter %in% parameters, ], row.names = NULL)
}

parameter_table <- function(model) {
  grid <- model$grid
  by_disease <- lapply(disease_parameters, function(name) {
    parameter_rows(grid, name, model$parameters[[name]], disease = names(grid$diseases))
  })
  mortality <- hazard_rows(model, "other_mortality", "death", identity)
  disability <- hazard_rows(model, "baseline_disability", "disability", function(x) -expm1(-x))
  changes <- change_rows(model)
  bind_rows(c(by_disease, mortality, disability, changes))
}

shared_parameters <- c("prevalence", "incidence", "fatal_fraction")

group_parameter_table <- function(model) {
  grid <- model$grid
  shared <- lapply(shared_parameters, function(name) {
    values <- vapply(grid$diseases, `[[`, grid$size, name)
    values <- matrix(values, length(grid$size))
    parameter_rows(grid, name, values, disease = names(grid$diseases))
  })
  shared$own <- parameter_table(model)
  bind_rows(shared)
}

disease_parameters <- c(
  "baseline_odds", "baseline_incidence", "baseline_fatal_incidence", "excess_mortality", "attributable_mortality",
  "cured_share"
)

other_parameters <- c(
  "other_mortality", "other_mortality_rr", "baseline_disability", "baseline_disability_rr", "lifted_restrictions",
  "net_transition", "net_drift", "drift_sd"
)

# The labels are by column of `values`.
parameter_rows <- function(grid, parameter, values, disease = NA, risk_factor = NA, level = NA, to = NA) {
  labels <- list(parameter = parameter, disease = disease, risk_factor = risk_factor, level = level, to = to)
  labels <- lapply(labels, function(label) {
    by_column <- rep_len(as.character(label), ncol(values))
    rep(by_column, each = nrow(values))
  })
  sex <- rep(grid$sexes, each = length(grid$ages))
  count <- length(values)
  cells <- list(
    sex = rep_len(sex, count),
    age = rep_len(grid$ages, count),
    value = as.vector(values)
  )
  list2DF(c(labels, cells))
}

# A hazard has a column for each combination of states of the discrete factors that act on `outcome`.
hazard_rows <- function(model, name, outcome, transform) {
  grid <- model$grid
  acting <- Filter(function(risk) risk$to == outcome, grid$relative_risks)
  sources <- vapply(acting, `[[`, "", "from")
  factors <- grid$risk_factors[names(grid$risk_factors) %in% sources]
  discrete <- Filter(Negate(is_continuous), factors)
  states <- starting_combinations(discrete, grid)
  values <- transform(model$parameters[[name]][, states$column, drop = FALSE])
  owner <- if (length(discrete) > 0) toString(names(discrete)) else NA
  curves <- hazard_curves(model, name, outcome)
  risks <- acting[match(names(curves), sources)]
  ratios <- Map(ratio_rows, curves, risks, paste0(name, "_rr"), list(grid))
  baselines <- parameter_rows(grid, name, values, risk_factor = owner, level = states$label)
  c(list(baselines), unname(ratios))
}

# The combinations of states that people can start in, with their `label` and their `column` among all.
starting_combinations <- function(factors, grid) {
  if (length(factors) == 0) {
    return(list(column = 1, label = NA))
  }
  states <- lapply(unname(factors), function(factor) {
    state <- state_table(factor, grid)
    with_years <- paste0(state$level, " (", state$duration, " years)")
    label <- ifelse(is.na(state$duration), state$level, with_years)
    starting <- seq_len(starting_states(factor))
    label[-starting] <- NA
    label
  })
  crossed <- expand.grid(states, stringsAsFactors = FALSE)
  column <- which(stats::complete.cases(crossed))
  label <- do.call(paste, c(crossed, sep = ", "))
  list(column = column, label = label[column])
}

# A hazard's ratio per unit, or its ratio to the reference at the risk's own knots and at round exposures.
ratio_rows <- function(curve, risk, parameter, grid) {
  if (length(curve$knots) == 1) {
    per_unit <- matrix(exp(curve$slope_above))
    return(parameter_rows(grid, parameter, per_unit, risk_factor = risk$from))
  }
  factor <- grid$risk_factors[[risk$from]]
  own <- risk_curve(risk, factor$reference)$knots
  usual <- pretty(exposure_span(factor))
  usual <- usual[usual == clamp(usual, range(curve$knots))]
  exposure <- sort(union(own, usual))
  ratios <- exp(log_risk_at(curve, exposure))
  parameter_rows(grid, parameter, ratios, risk_factor = risk$from, level = exposure)
}

change_rows <- function(model) {
  grid <- model$grid
  kinds <- vapply(grid$risk_factors, `[[`, "", "kind")
  continuous <- kinds == "continuous"
  drifts <- lapply(c("net_drift", "drift_sd"), function(name) {
    values <- model$parameters[[name]][, continuous, drop = FALSE]
    parameter_rows(grid, name, values, risk_factor = names(kinds)[continuous])
  })
  lifted <- if (any(kinds == "compound")) {
    parameter_rows(grid, "lifted_restrictions", model$parameters$lifted_restrictions)
  }
  c(list(lifted, net_transition_rows(model)), drifts)
}

net_transition_rows <- function(model) {
  levels <- lapply(model$grid$risk_factors, `[[`, "levels")
  from <- lapply(levels, function(x) rep(x, times = length(x)))
  to <- lapply(levels, function(x) rep(x, each = length(x)))
  owner <- rep(names(levels), lengths(from))
  rows <- parameter_rows(
    model$grid, "net_transition", model$parameters$net_transitions,
    risk_factor = owner, level = unlist(from), to = unlist(to)
  )
  rows[rows$value > 0, ]
}
