#' Draw new patients from a population
#'
#' Draws the new cases of a disease, by year, sex and age, as the `patients` of [pathway_run()]. The sample is
#' systematic, so it follows those numbers closely. Each patient has a `case_weight`, and results are therefore at the
#' scale of the population. Acutely fatal cases are included: give them a share in `state`.
#'
#' @param source A result from [hia_run()], whose reference gives the cases; or a population from [hia_population()],
#'   which is then projected with `disease`.
#' @param disease For a result, the name of one of its diseases. For a population, a disease from [hia_disease()], or
#'   a data frame of `incidence` by `age` and `sex`, with or without `prevalence` and `excess_mortality`.
#' @param state The name of the state in which patients enter, or a named numeric vector of shares by state.
#' @param n A whole number: how many patients to draw. `NULL` draws one for each case, but at least 1,000 and at most
#'   100,000.
#' @param years A whole number: how many years of new cases. `NULL` is the whole run of a result, and one year for a
#'   population.
#' @param follow_up `TRUE` takes the cases over the whole lives of those alive at the start instead.
#' @inheritParams pathway_run
#' @return A data frame of `age`, `sex`, `state`, `time` (years from the start) and `case_weight`. Where the
#'   population has groups it has `group` too, a covariate like any other.
#' @seealso [pathway_prevention()] for the cases that a policy averts.
#' @examples
#' population <- hia_population(
#'   data.frame(age = 50:89, sex = "male", size = 1000, mortality = 0.005 * 1.1^(0:39))
#' )
#' incidence <- data.frame(age = 50:89, incidence = 0.004 * 1.05^(0:39))
#' head(pathway_patients(population, incidence, c(CA = 0.6, AMI = 0.4), years = 5, seed = 1))
#' @export
pathway_patients <- function(source, disease, state, n = NULL, years = NULL, follow_up = FALSE, seed = NULL) {
  check_required()
  shares <- pathway_entry_shares(state)
  if (!is.null(n)) n <- check_number(n, 1, 1e7, whole = TRUE)
  if (!is.null(years)) years <- check_number(years, 1, 200, whole = TRUE)
  if (check_flag(follow_up) && !is.null(years)) {
    abort("Give `years` or follow_up = TRUE, but not both.")
  }
  seed <- resolve_seed(seed)
  if (inherits(source, "hia_population")) {
    source <- pathway_project_cases(source, disease, years %||% 1)
    disease <- names(source$model$grid$diseases)
  }
  source <- check_object(source, "hia_result", "hia_run() or hia_population()", groups = TRUE)
  check_number(years %||% 1, 1, source$years, name = "years")
  cases <- pathway_new_cases(source, disease, "reference", follow_up)
  cases <- cases[cases$year < (years %||% Inf) & cases$value > 0, ]
  if (nrow(cases) == 0) {
    abort("There are no new cases of ", quoted(disease), " to draw. Check its incidence.")
  }
  one_for_each <- round(sum(cases$value))
  n <- n %||% min(max(one_for_each, 1e3), 1e5)
  pathway_draw_patients(cases, shares, n, seed)
}

pathway_entry_shares <- function(state) {
  if (is.character(state)) {
    return(stats::setNames(1, check_string(state)))
  }
  states <- names(state) %||% ""
  named <- is.numeric(state) && all(nzchar(states)) && !anyDuplicated(states)
  if (!named || !isTRUE(all(state >= 0))) {
    refuse_argument("state", "a state's name, or shares by state as in c(angina = 0.6, infarct = 0.4)", state)
  }
  if (abs(sum(state) - 1) > 0.02 + 1e-9) {
    abort("The shares in `state` add up to ", format(sum(state)), ". Give proportions that add up to 1.")
  }
  state / sum(state)
}

pathway_project_cases <- function(population, disease, years) {
  if (is.data.frame(disease)) {
    disease <- as.data.frame(disease)
    has <- function(column) !is.na(locate_column(column, names(disease), "The table `disease`"))
    none <- numeric(nrow(disease))
    if (!has("prevalence")) disease$prevalence <- none
    if (!has("excess_mortality") && !has("median_survival")) disease$excess_mortality <- none
    disease <- hia_disease("disease", disease)
  }
  disease <- check_object(disease, "hia_disease", "hia_disease(), or be a data frame")
  model <- hia_model(population, diseases = list(disease))
  hia_run(model, years = years, seed = 1, threads = 1)
}

# Any group, year (from 0), sex, age and value, for one scenario.
pathway_new_cases <- function(result, disease, scenario, follow_up) {
  check_choice(disease, names(result$model$grid$diseases))
  keys <- c(if (is_grouped(result)) "group", "year", "sex", "age")
  cases <- hia_counts(result, keys, "new_cases", follow_up)
  cases <- cases[cases$scenario == scenario & cases$disease == disease, c(keys, "value")]
  if (is_grouped(result)) cases$group <- in_order(cases$group)
  cases$year <- cases$year - result$model$start_year
  cases
}

# The main model has everyone's birthday on 1 January, so age and time share their fraction of the year.
pathway_draw_patients <- function(cases, shares, n, seed) {
  group <- cases[["group"]] %||% numeric(nrow(cases))
  cases <- cases[order(group, cases$sex, cases$year, cases$age), ]
  sizes <- outer(cases$value, shares)
  offset <- pathway_uniforms(1, seed, 0)
  points <- (seq_len(n) - offset) / n * sum(sizes)
  cell <- findInterval(points, c(0, cumsum(sizes)), all.inside = TRUE)
  drawn <- arrayInd(cell, dim(sizes))
  cases <- pathway_rows(cases, drawn[, 1])
  fraction <- pathway_uniforms(n, seed, 1)
  patients <- data.frame(
    age = cases$age + fraction,
    sex = cases$sex,
    state = names(shares)[drawn[, 2]],
    time = cases$year + fraction,
    case_weight = sum(sizes) / n
  )
  patients$group <- cases[["group"]]
  patients
}
