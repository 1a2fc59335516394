#' Project a PopMod model
#'
#' Follows every cohort, year by year, without and with each scenario.
#'
#' People are counted on 1 January, and a cohort keeps the hazards of its age for the whole year. Those aged 0 are the
#' births of the year before, and have the prevalences of age 0. The oldest age's hazards hold for everyone older.
#' Follow-up ends at age 105, or at the population's oldest age if that is higher: all who are alive at that age count
#' as deaths of that year, from background causes unless a disease kills them first.
#'
#' @section Solvers:
#' * `"exact"` computes each year's matrix exponential and its integral, the person-years, to rounding error.
#' * `"rk4"` is the paper's default: the classical fourth-order Runge-Kutta method, with person-years by Simpson's 3/8
#'   rule.
#' * `"rk45"` takes the same steps by Fehlberg's fifth-order method. The result's `error_estimate` is the difference
#'   from its fourth-order companion, summed over a year's steps and over the states, as a share of those who start the
#'   year in one state; the largest over all ages, sexes, starting states and scenarios.
#'
#' All three integrate deaths and new cases along with the states, so nobody is lost.
#'
#' @param model An object from [popmod_model()].
#' @param scenarios A list of objects from [popmod_scenario()]. The reference is always run.
#' @param years A whole number from 1 to 200.
#' @param solver A string: `"exact"`, `"rk4"` or `"rk45"`.
#' @param steps A multiple of 3: the Runge-Kutta steps in a year. It must be at least the fastest rate at which a state
#'   is left.
#' @param follow_up `TRUE` or `FALSE`: whether to follow those alive at the start until they die, which cohort
#'   expectancies and lifetime impacts need.
#' @return An object of class `popmod_result`, with the fields `model`, `scenarios`, `years`, `solver` and, for
#'   `"rk45"`, `error_estimate`. Read it with [popmod_counts()], [hia_expectancy()][popmod_impact],
#'   [hia_impact()][popmod_impact] and the methods in [popmod_methods].
#' @examples
#' model <- popmod_model(
#'   hia_population(
#'     data.frame(age = 40:90, sex = "male", size = 1000, mortality = 0.002 * 1.09^(0:50))
#'   ),
#'   diseases = list(ihd = data.frame(prevalence = 0.03, incidence = 0.005, case_fatality = 0.03))
#' )
#' treatment <- popmod_scenario(
#'   "treatment", list(ihd = list(case_fatality = 0.7)), coverage = 0.8, end = 2034
#' )
#' result <- popmod_run(model, list(treatment), years = 50)
#' result
#' head(as.data.frame(result))
#' popmod_run(model, years = 50, solver = "rk45")$error_estimate
#' @export
popmod_run <- function(model, scenarios = list(), years = 100, solver = "exact", steps = 12, follow_up = TRUE) {
  check_required()
  model <- check_object(model, "popmod_model", "popmod_model()")
  scenarios <- named_scenarios(scenarios, "popmod_scenario")
  years <- as.integer(check_number(years, 1, 200, whole = TRUE))
  solver <- check_choice(solver, c("exact", "rk4", "rk45"))
  if (check_number(steps, 3, 30000, whole = TRUE) %% 3 != 0) refuse_argument("steps", "a multiple of 3", steps)
  follow_up <- check_flag(follow_up)

  ages <- model$grid$ages[1]:final_age(model$grid)
  calendar <- model$start_year + seq_len(max(years + 1L, if (follow_up) length(ages))) - 1L
  cells <- length(popmod_states) * length(ages) * length(calendar) * length(model$grid$sexes)
  check_memory(8 * cells * length(popmod_tallies) * (length(scenarios) + 1), "This run", "Run fewer scenarios or years")

  reference <- model$parameters[pmin(seq_along(ages), length(model$grid$ages)), , , drop = FALSE]
  plans <- c(
    list(reference = list(parameters = list(reference), in_force = rep(1L, length(calendar)))),
    lapply(scenarios, function(scenario) {
      parameters <- list(reference, popmod_scenario_parameters(scenario, model, ages))
      list(parameters = parameters, in_force = 1L + popmod_in_force(scenario, calendar, years))
    })
  )
  if (solver != "exact") popmod_check_steps(plans, steps, list(ages = ages, sexes = model$grid$sexes))
  runs <- lapply(plans, popmod_project, model, years, solver, steps)
  new_object(list(
    model = model, scenarios = scenarios, years = years, solver = solver, steps = if (solver != "exact") steps,
    error_estimate = if (solver == "rk45") max(vapply(runs, `[[`, 0, "error_estimate")),
    follow_up = follow_up, ages = ages, runs = runs
  ), "popmod_result")
}

# What the kernel takes and what it counts, in its order.
popmod_hazard_columns <- c(
  paste0(
    rep(c("X.", "C."), each = 6), rep(c("incidence", "remission", "case_fatality"), each = 2), c("_without", "_with")
  ),
  "background.mortality"
)
popmod_tallies <- c("persons", "person_years", "background.deaths", "X.deaths", "C.deaths", "X.cases", "C.cases")

# A longer step than 1 / rate can give negative counts, and one much longer explodes.
popmod_check_steps <- function(plans, steps, grid) {
  exits <- lapply(unlist(lapply(plans, `[[`, "parameters"), recursive = FALSE), function(parameters) {
    hazards <- popmod_transition_hazards(parameters, popmod_states)
    matrix(apply(rowsum(t(hazards), attr(hazards, "from")), 2, max), length(grid$ages))
  })
  fastest <- Reduce(pmax, exits)
  rate <- max(fastest)
  if (rate <= steps) return(invisible())
  abort(
    "A state is left at the rate ", format(rate, digits = 4), " a year ", grid_place(fastest == rate, grid),
    ", too fast for ", steps, " Runge-Kutta steps. Use solver = \"exact\", or steps = ", 3 * ceiling(rate / 3), "."
  )
}

# A plan has sets of `parameters`, and says which is `in_force` in each year. This adds `counts`: for each sex, a matrix
# with a row for each state, age and year, and a column for each tally.
popmod_project <- function(plan, model, years, solver, steps) {
  grid <- model$grid
  n_ages <- nrow(plan$parameters[[1]])
  n_years <- length(plan$in_force)
  padded <- function(x, rows) rbind(x, matrix(0, rows - nrow(x), ncol(x)))
  births <- padded(newborns(grid, model$start_year, years), n_years)
  by_sex <- lapply(seq_along(grid$sexes), function(s) {
    shares <- matrix(model$shares[, s, ], length(grid$ages))
    hazards <- lapply(plan$parameters, function(parameters) matrix(parameters[, s, popmod_hazard_columns], n_ages))
    persons <- padded(grid$size[, s] * shares, n_ages)
    popmod_project_sex(hazards, plan$in_force, persons, outer(births[, s], shares[1, ]), solver, steps)
  })
  errors <- vapply(by_sex, `[[`, 0, "error_estimate")
  c(plan, list(counts = lapply(by_sex, `[[`, "counts"), error_estimate = max(errors)))
}
