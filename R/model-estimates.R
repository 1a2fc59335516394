# What the estimates show to be wrong with the inputs. Parameters are matrices with a row for each age and sex.

# "age 80 (male)", or "ages 80 to 95 (male) and age 95 (female)", for row numbers of such a matrix.
strata_words <- function(grid, strata) {
  place <- arrayInd(strata, dim(grid$size))
  age <- grid$ages[place[, 1]]
  sex <- grid$sexes[place[, 2]]
  by_sex <- split(age, in_order(sex))
  ages <- vapply(by_sex, age_run_words, "")
  paste0(ages, " (", names(by_sex), ")", collapse = " and ")
}

age_run_words <- function(ages) {
  breaks <- diff(ages) != 1
  first <- ages[c(TRUE, breaks)]
  last <- ages[c(breaks, TRUE)]
  runs <- ifelse(first == last, first, paste(first, "to", last))
  noun <- if (length(ages) == 1) "age" else "ages"
  paste(noun, listed(runs, most = 4))
}

check_estimates <- function(model) {
  check_disease_estimates(model)
  check_finite_estimates(model)
  check_disease_mortality(model)
  warn_of_strain(model)
}

check_disease_estimates <- function(model) {
  parameters <- model$parameters
  diseases <- model$grid$diseases
  # `wrong` is by stratum and disease.
  refuse <- function(wrong, ...) {
    if (any(wrong)) {
      d <- which(colSums(wrong, na.rm = TRUE) > 0)[1]
      place <- strata_words(model$grid, which(wrong[, d]))
      abort("Disease ", quoted(names(diseases)[d]), ", ", place, ": ", ...)
    }
  }
  refuse(
    parameters$excess_mortality < 0,
    "no excess mortality gives this `median_survival`, because it is so much longer than at the next ages. ",
    "Smooth it over age, or give `excess_mortality`."
  )
  given <- unlist(lapply(diseases, `[[`, "prevalence"), use.names = FALSE)
  miss <- parameters$fitted_prevalence - as.numeric(given)
  baseline <- parameters$baseline_incidence + parameters$baseline_fatal_incidence
  refuse(
    abs(miss) > 1e-8 | !is.finite(baseline),
    "its `prevalence` and `incidence` cannot be reached under its relative risks, which are zero or extreme for ",
    "too many people. Check those, and their `per`."
  )
}

check_finite_estimates <- function(model) {
  if (!is.finite(do.call(sum, model$parameters))) {
    total <- rowSums(do.call(cbind, model$parameters))
    broken <- which(!is.finite(total))
    abort(
      "Mortality or disability cannot be estimated at ", strata_words(model$grid, broken),
      ". Check that the relative risks on them are neither zero for everyone nor extreme."
    )
  }
}

check_disease_mortality <- function(model) {
  grid <- model$grid
  from_diseases <- model$parameters$disease_mortality
  mortality <- as.vector(grid$mortality)
  above <- which(from_diseases > mortality * (1 + 1e-9))
  if (length(above) > 0) {
    worst <- above[which.max(from_diseases[above] / mortality[above])]
    rates <- disease_death_rates(model)[worst, ]
    deadliest <- names(grid$diseases)[which.max(rates)]
    abort(
      "The diseases cause more deaths than the population's `mortality` holds, at ", strata_words(grid, above),
      ". At ", strata_words(grid, worst), " they give a rate of ", signif(from_diseases[worst], 3),
      " out of ", signif(mortality[worst], 3), ", most of it from ", quoted(deadliest),
      ". Lower its `excess_mortality`, `prevalence` or `fatal_fraction`, and check that all rates are per person-year."
    )
  }
}

# The death rate from each disease in the whole population, by stratum and disease.
disease_death_rates <- function(model) {
  shape <- as.vector(model$grid$size)
  given <- function(column) {
    vapply(model$grid$diseases, function(disease) as.vector(disease[[column]]), shape)
  }
  parameters <- model$parameters
  chronic <- parameters$attributable_mortality * (1 - parameters$cured_share) * given("prevalence")
  acute <- given("incidence") * given("fatal_fraction")
  chronic + acute
}

warn_of_strain <- function(model) {
  parameters <- model$parameters
  tell <- function(found, problem, remedy) {
    if (any(found)) {
      place <- strata_words(model$grid, which(found))
      warn(problem, " at ", place, ". ", remedy)
    }
  }
  tell(
    parameters$negative_mortality_share > 0.3,
    "For over 30% of people, the diseases cause more deaths than their relative risk on death allows,",
    "Their other-cause mortality is set to zero, and that of the others lowered to keep the total."
  )
  disability <- as.vector(model$grid$disability %||% 1)
  tell(
    parameters$disease_disability > disability + 1e-9,
    "The diseases' `disability_weight` gives more disability than the population's `disability` holds,",
    "People without the diseases are taken to have none, so the model's disability is above the input there."
  )
}
