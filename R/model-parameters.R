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
#' | `other_mortality_rr` | Its ratio per unit of a continuous factor |
#' | `baseline_disability_rr` | The ratio of `-log(1 - baseline_disability)` per unit |
#' | `lifted_restrictions` | How many restrictions had to go to fit those two over durations |
#' | `net_transition` | The yearly probability of going from `level` to `to`, where it is above zero |
#' | `net_drift` | The yearly change in a continuous factor that keeps its mean by age |
#' | `drift_sd` | The standard deviation of its yearly random change; of the logarithm, if lognormal |
#'
#' @param model An object from [hia_model()].
#' @param parameters A character vector of the parameters wanted, or `NULL` for all.
#' @return A data frame with the columns `parameter`, `disease`, `risk_factor`, `level`, `to`, `sex`, `age` and
#'   `value`. A column is `NA` where it does not apply.
#' @examples
#' parameters <- hia_parameters(hia_example("smoking")$model, "attributable_mortality")
#' subset(parameters, age == 70)
#' @export
hia_parameters <- function(model, parameters = NULL) {
  check_required()
  model <- check_object(model, "hia_model", "hia_model()")
  grid <- model$grid
  blocks <- c(
    lapply(disease_parameters, function(name) {
      parameter_rows(grid, name, model$parameters[[name]], disease = names(grid$diseases))
    }),
    hazard_rows(model, "other_mortality", "death", identity),
    hazard_rows(model, "baseline_disability", "disability", function(x) -expm1(-x)),
    change_rows(model)
  )
  table <- data.table::setDF(data.table::rbindlist(blocks))
  if (is.null(parameters)) return(table)
  check_choice(parameters, c(disease_parameters, other_parameters), several = TRUE)
  data.frame(table[table$parameter %in% parameters, ], row.names = NULL)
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
  labels <- lapply(labels, function(label) rep(rep_len(as.character(label), ncol(values)), each = nrow(values)))
  list2DF(c(labels, list(
    sex = rep_len(rep(grid$sexes, each = length(grid$ages)), length(values)),
    age = rep_len(grid$ages, length(values)), value = as.vector(values)
  )))
}

# A hazard has a column for each combination of states of the discrete factors that act on `outcome`.
hazard_rows <- function(model, name, outcome, transform) {
  grid <- model$grid
  acting <- unlist(lapply(grid$relative_risks, function(risk) if (risk$to == outcome) risk$from))
  factors <- grid$risk_factors[names(grid$risk_factors) %in% acting]
  continuous <- vapply(factors, is_continuous, NA)
  states <- lapply(factors[!continuous], function(factor) {
    state <- state_table(factor, grid)
    label <- ifelse(is.na(state$duration), state$level, paste0(state$level, " (", state$duration, " years)"))
    replace(label, seq_along(label) > starting_states(factor), NA)
  })
  crossed <- unname(expand.grid(states, stringsAsFactors = FALSE))
  shown <- if (length(states) > 0) which(stats::complete.cases(crossed)) else 1
  labels <- if (length(states) > 0) {
    list(toString(names(states)), do.call(paste, c(crossed, sep = ", ")))
  } else {
    list(NA, NA)
  }
  values <- transform(model$parameters[[name]][, shown, drop = FALSE])
  ratios <- exp(model$parameters[[paste0(name, "_slope")]])
  list(
    parameter_rows(grid, name, values, risk_factor = labels[[1]], level = labels[[2]][shown]),
    parameter_rows(grid, paste0(name, "_rr"), ratios, risk_factor = names(factors)[continuous])
  )
}

change_rows <- function(model) {
  grid <- model$grid
  kinds <- vapply(grid$risk_factors, `[[`, "", "kind")
  levels <- lapply(grid$risk_factors, `[[`, "levels")
  transitions <- parameter_rows(
    grid, "net_transition", model$parameters$net_transitions,
    risk_factor = rep(names(levels), lengths(levels)^2),
    level = unlist(lapply(levels, function(x) rep(x, length(x)))),
    to = unlist(lapply(levels, function(x) rep(x, each = length(x))))
  )
  drifts <- lapply(c("net_drift", "drift_sd"), function(name) {
    values <- model$parameters[[name]][, kinds == "continuous", drop = FALSE]
    parameter_rows(grid, name, values, risk_factor = names(kinds)[kinds == "continuous"])
  })
  lifted <- if (any(kinds == "compound")) {
    parameter_rows(grid, "lifted_restrictions", model$parameters$lifted_restrictions)
  }
  c(list(lifted, transitions[transitions$value > 0, ]), drifts)
}
