#' PopMod: a population with two interacting diseases
#'
#' Builds the WHO-CHOICE model of Lauer and others (2003). People have neither disease (state `"S"`), only the first
#' (`"X"`), only the second (`"C"`) or both (`"XC"`), until they die (`"D"`). From figures on each disease as a whole,
#' and on how the two interact, this derives the prevalence of each state and the twelve hazards between them.
#' See `vignette("popmod")` for a worked example.
#'
#' Every figure in `overlap` and `ratios` is a number, or a data frame by age and sex (see [hia_tables]) whose value
#' column is called `value` or has the figure's own name. A ratio is 1 below its table's youngest age.
#'
#' @section The overlap:
#' `overlap` is a list with one of these, where X is the first disease and C the second:
#'
#' | Name | Meaning | Case in the paper's table 4 |
#' |---|---|---|
#' | (`overlap = NULL`) | the diseases are independent | 1 |
#' | `c_given_x` | the prevalence of C among those with X | 2 |
#' | `x_given_c` | the prevalence of X among those with C | 3 |
#' | `rr_x_given_c` | the prevalence of X among those with C, over that among those without C | 4 |
#' | `rr_c_given_x` | the prevalence of C among those with X, over that among those without X | 5 |
#' | `multiplier` | the joint prevalence over the product of the two prevalences; a bare number means this | 6 |
#'
#' It sets the starting population and the newborns. After that the overlap follows from the hazards.
#'
#' @section Conditional hazards:
#' `ratios` is a list by disease and then by quantity: `incidence`, `remission`, `case_fatality` or
#' `disability_weight`. Each says how that quantity depends on having the *other* disease, by a list with one of:
#'
#' | Name | Meaning |
#' |---|---|
#' | `with_vs_without` | the value with the other disease over that without; a bare number or table means this |
#' | `without_vs_total` | the value without the other disease over the total in the disease's table |
#' | `with_vs_total` | the value with the other disease over that total |
#' | `with`, `without` | the conditional value itself |
#'
#' So `list(stroke = list(incidence = 2))` makes stroke twice as likely in those with the other disease. The two
#' conditional values are set so that, in the starting population, they average to the total. If both `with` and
#' `without` are given they replace the total, whose column can be left out. At an age where nobody is at risk, the
#' values are those that a very small number at risk would have.
#'
#' @section Mortality and disability:
#' Background mortality is the population's mortality less that from the diseases, and is the same in every state. Those
#' with both diseases have the sum of two case fatalities.
#'
#' Abilities (one minus a disability weight) multiply. If the population has a `disability` column, everyone also has
#' the background disability that reproduces it; otherwise those in state S are in full health.
#'
#' A figure that needs an impossible overlap, a negative hazard or one above 1,000 a year is an error that gives the
#' age, the sex and the feasible range.
#'
#' @param population An object from [hia_population()].
#' @param diseases A named list of one or two data frames (see [hia_tables]) with the columns `age`, `sex` and:
#'   * `prevalence`: the proportion with the disease, with or without the other one;
#'   * `incidence`: new cases per person-year among those without it;
#'   * either `case_fatality`, the deaths from it per person-year with it, or `cause_mortality`, the deaths from it per
#'     person-year of the whole population. `excess_mortality`, the main model's word, is taken for `case_fatality`;
#'   * optionally `remission` (recoveries per person-year with it) and `disability_weight`, both zero if left out.
#'
#'   A [hia_disease()] without a fatal or cured fraction also serves; its excess mortality is the case fatality.
#' @param overlap `NULL` or a list: how many have both diseases.
#' @param ratios `NULL` or a list: how each disease's hazards depend on the other disease.
#' @param start_year A whole number: the year on whose 1 January the population is counted.
#' @inheritParams hia_population
#' @return `popmod_model()` returns an object of class `popmod_model`, with the methods in [popmod_methods].
#'
#'   `popmod_hazards()` returns a data frame with the columns `sex`, `age`, `from`, `to` and `hazard`, per person-year.
#'   A hazard to `"D"` includes background mortality. A model of one disease has only the states S, X and D.
#' @references Lauer JA, Roehrich K, Wirth H, Charette C, Gribble S, Murray CJL (2003). PopMod: a longitudinal
#'   population model with two interacting disease states. \doi{10.1186/1478-7547-1-6}
#' @seealso [popmod_scenario()], [popmod_run()]
#' @examples
#' # Illustrative figures
#' age <- c("0-44", "45-64", "65-84", "85+")
#' population <- hia_population(data.frame(
#'   age,
#'   sex = "female", size = c(4500, 2400, 1600, 250), mortality = c(0.0005, 0.004, 0.02, 0.15)
#' ))
#' ihd <- data.frame(
#'   age, prevalence = c(0, 2, 10, 20) / 100, incidence = c(0, 2, 10, 20) / 1000, case_fatality = 0.02
#' )
#' stroke <- data.frame(
#'   age, prevalence = c(0, 1, 5, 9) / 100, incidence = c(0, 1, 6, 15) / 1000, case_fatality = 0.04
#' )
#' model <- popmod_model(
#'   population, list(ihd = ihd, stroke = stroke),
#'   overlap = list(multiplier = 1.5),
#'   ratios = list(stroke = list(incidence = 2, case_fatality = list(with_vs_total = 1.2)))
#' )
#' model
#' subset(popmod_hazards(model), age == 70)
#' @export
popmod_model <- function(population, diseases, overlap = NULL, ratios = NULL, start_year = 2025,
                         interpolation = "smooth") {
  check_required()
  start_year <- check_number(start_year, 0, 9999, whole = TRUE)
  inputs <- popmod_inputs(population, diseases, overlap, ratios, interpolation)
  keeping_warnings(popmod_build(inputs, as.integer(start_year)))
}

# The model of checked inputs. Their tables' value columns may have been redrawn since.
popmod_build <- function(inputs, start_year) {
  grid <- population_grid(inputs$population)
  newborns(grid, start_year, 1) # refuses births that start too late
  derived <- popmod_presimulate(inputs, grid)
  fields <- list(
    inputs = inputs,
    start_year = start_year,
    grid = grid,
    diseases = names(inputs$diseases),
    shares = derived$shares,
    parameters = derived$parameters
  )
  new_object(fields, "popmod_model")
}

#' @export
from_format_1.popmod_model <- function(x) {
  for (name in x$diseases) {
    label <- attr(x$inputs$diseases[[name]], "label")
    own <- sub("^The table of disease \"(.*)\"$", "\\1", label)
    if (label != paste("The table of disease", quoted(name))) {
      attr(x$inputs$diseases[[name]], "disease") <- own
    }
  }
  x
}

popmod_states_of <- function(model) {
  count <- 2 * length(model$diseases)
  popmod_states[seq_len(count)]
}

popmod_parameters_of <- function(model) {
  names <- dimnames(model$parameters)[[3]]
  if (length(model$diseases) == 2) return(names)
  needs_two <- startsWith(names, "C.") | endsWith(names, "_with")
  names[!needs_two]
}

# The parameters that add up to each hazard of table 3, besides background mortality on the way to D.
popmod_transitions <- list(
  S = list(X = "X.incidence_without", C = "C.incidence_without", D = NULL),
  X = list(S = "X.remission_without", XC = "C.incidence_with", D = "X.case_fatality_without"),
  C = list(S = "C.remission_without", XC = "X.incidence_with", D = "C.case_fatality_without"),
  XC = list(X = "C.remission_with", C = "X.remission_with", D = c("X.case_fatality_with", "C.case_fatality_with"))
)

# The transitions among `states`: their `from` and `to`, and `hazards` with a row for each age within sex.
popmod_transition_hazards <- function(parameters, states) {
  from <- rep(names(popmod_transitions), lengths(popmod_transitions))
  to <- lapply(popmod_transitions, names)
  to <- unlist(to, use.names = FALSE)
  kept <- from %in% states & to %in% c(states, "D")
  hazard <- function(from, to) {
    background <- if (to == "D") "background.mortality"
    parts <- c(popmod_transitions[[from]][[to]], background)
    sums <- rowSums(parameters[, , parts, drop = FALSE], dims = 2)
    as.vector(sums)
  }
  columns <- Map(hazard, from[kept], to[kept])
  list(
    from = from[kept],
    to = to[kept],
    hazards = do.call(cbind, columns)
  )
}

#' @rdname popmod_model
#' @param model An object from `popmod_model()`.
#' @export
popmod_hazards <- function(model) {
  check_required()
  model <- check_object(model, "popmod_model", "popmod_model()")
  states <- popmod_states_of(model)
  transitions <- popmod_transition_hazards(model$parameters, states)
  keys <- list(sex = model$grid$sexes, age = model$grid$ages, from = transitions$from)
  rows <- popmod_key_rows(keys)
  rows$to <- transitions$to
  rows$hazard <- as.vector(t(transitions$hazards))
  rows
}

# Every combination of the values in the list `keys`, sorted by them, so the last varies fastest.
popmod_key_rows <- function(keys) {
  sizes <- lengths(keys)
  total <- prod(sizes)
  runs <- total / cumprod(sizes)
  column <- function(key, run) {
    once <- rep.int(key, rep.int(run, length(key)))
    rep_len(once, total)
  }
  columns <- Map(column, keys, runs)
  list2DF(columns, total)
}
