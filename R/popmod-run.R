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
  years <- check_number(years, 1, 200, whole = TRUE)
  years <- as.integer(years)
  solver <- check_choice(solver, c("exact", "rk4", "rk45"))
  steps <- check_number(steps, 3, 30000, whole = TRUE)
  if (steps %% 3 != 0) {
    refuse_argument("steps", "a multiple of 3", steps)
  }
  follow_up <- check_flag(follow_up)
  keeping_warnings(popmod_run_checked(model, scenarios, years, solver, steps, follow_up))
}

popmod_run_checked <- function(model, scenarios, years, solver, steps, follow_up) {
  frame <- popmod_frame(model, years, follow_up)
  popmod_check_memory(frame, length(scenarios) + 1)

  project <- function(plan) {
    if (solver != "exact") popmod_check_steps(plan, steps, frame)
    popmod_project(plan, model, years, solver, steps)
  }
  reference <- project(popmod_reference_plan(model, frame))
  present <- popmod_by_cell(reference, "persons", years) > 0
  plans <- lapply(scenarios, popmod_scenario_plan, model, frame, present)
  runs <- c(list(reference = reference), lapply(plans, project))
  errors <- vapply(runs, `[[`, 0, "error_estimate")
  fields <- list(
    model = model,
    scenarios = scenarios,
    years = years,
    solver = solver,
    steps = if (solver != "exact") steps,
    error_estimate = if (solver == "rk45") max(errors),
    follow_up = follow_up,
    ages = frame$ages,
    runs = runs
  )
  new_object(fields, "popmod_result")
}

# What the kernel takes and what it counts, in its order.
popmod_hazard_columns <- c(
  "X.incidence_without", "X.incidence_with", "X.remission_without", "X.remission_with",
  "X.case_fatality_without", "X.case_fatality_with",
  "C.incidence_without", "C.incidence_with", "C.remission_without", "C.remission_with",
  "C.case_fatality_without", "C.case_fatality_with",
  "background.mortality"
)
popmod_tallies <- c("persons", "person_years", "background.deaths", "X.deaths", "C.deaths", "X.cases", "C.cases")

popmod_check_memory <- function(frame, runs) {
  cells <- prod(lengths(frame))
  per_cell <- length(popmod_states) * length(popmod_tallies)
  check_memory(8 * cells * per_cell * runs, "This run", "Run fewer scenarios or years")
}

# A longer step than 1 / rate can give negative counts, and one much longer explodes.
popmod_check_steps <- function(plan, steps, frame) {
  by_set <- lapply(plan$parameters, popmod_fastest_exit)
  fastest <- Reduce(pmax, by_set)
  rate <- max(fastest)
  if (rate > steps) {
    abort(
      "A state is left at the rate ", format(rate, digits = 4), " a year ", grid_place(fastest == rate, frame),
      ", too fast for ", steps, " Runge-Kutta steps. ",
      "Use solver = \"exact\", or steps = ", 3 * ceiling(rate / 3), "."
    )
  }
}

# By age and sex, the highest rate at which any state is left.
popmod_fastest_exit <- function(parameters) {
  transitions <- popmod_transition_hazards(parameters, popmod_states)
  exits <- rowsum(t(transitions$hazards), transitions$from)
  fastest <- apply(exits, 2, max)
  matrix(fastest, nrow(parameters))
}

# Adds `counts` to a plan: for each sex, a matrix with a row for each state, age and year, and a column for each tally.
popmod_project <- function(plan, model, years, solver, steps) {
  grid <- model$grid
  n_ages <- nrow(plan$parameters[[1]])
  births <- newborns(grid, model$start_year, years)
  births <- popmod_padded(births, length(plan$in_force))
  project_sex <- function(sex) {
    shares <- matrix(model$shares[, sex, ], length(grid$ages))
    hazards <- lapply(plan$parameters, function(parameters) {
      matrix(parameters[, sex, popmod_hazard_columns], n_ages)
    })
    persons <- popmod_padded(grid$size[, sex] * shares, n_ages)
    born <- outer(births[, sex], shares[1, ])
    popmod_project_sex(hazards, plan$in_force, persons, born, solver, steps)
  }
  by_sex <- lapply(seq_along(grid$sexes), project_sex)
  errors <- vapply(by_sex, `[[`, 0, "error_estimate")
  plan$counts <- lapply(by_sex, `[[`, "counts")
  plan$error_estimate <- max(errors)
  plan
}

popmod_padded <- function(x, rows) {
  zeros <- matrix(0, rows - nrow(x), ncol(x))
  rbind(x, zeros)
}
