# What the estimates show to be wrong with the inputs. Parameters are matrices with a row for each age and sex.

# "age 80 (male)", or "ages 80 to 95 (male) and age 95 (female)", for row numbers of such a matrix.
strata_words <- function(grid, strata) {
  place <- arrayInd(strata, dim(grid$size))
  by_sex <- vapply(unique(place[, 2]), function(sex) {
    ages <- grid$ages[place[place[, 2] == sex, 1]]
    first <- ages[c(TRUE, diff(ages) != 1)]
    last <- ages[c(diff(ages) != 1, TRUE)]
    runs <- ifelse(first == last, first, paste(first, "to", last))
    paste0(if (length(ages) == 1) "age " else "ages ", listed(runs, most = 4), " (", grid$sexes[sex], ")")
  }, "")
  paste(by_sex, collapse = " and ")
}

check_estimates <- function(model) {
  for (d in seq_along(model$grid$diseases)) check_disease_estimates(model, d)
  check_mortality_estimates(model)
  warn_of_strain(model)
}

check_disease_estimates <- function(model, d) {
  estimate <- function(name) model$parameters[[name]][, d]
  refuse <- function(wrong, ...) {
    if (!any(wrong)) return()
    abort("Disease ", quoted(names(model$grid$diseases)[d]), ", ", strata_words(model$grid, which(wrong)), ": ", ...)
  }
  refuse(
    estimate("excess_mortality") < 0,
    "no excess mortality gives this `median_survival`, because it is so much longer than at the next ages. ",
    "Smooth it over age, or give `excess_mortality`."
  )
  refuse(
    abs(estimate("fitted_prevalence") - model$grid$diseases[[d]]$prevalence) > 1e-8 |
      !is.finite(estimate("baseline_incidence") + estimate("baseline_fatal_incidence")),
    "its `prevalence` and `incidence` cannot be reached under its relative risks, which are zero or extreme for ",
    "too many people. Check those, and their `per`."
  )
}

check_mortality_estimates <- function(model) {
  grid <- model$grid
  broken <- !is.finite(Reduce(`+`, lapply(model$parameters, rowSums)))
  if (any(broken)) {
    abort(
      "Mortality or disability cannot be estimated at ", strata_words(grid, which(broken)),
      ". Check that the relative risks on them are neither zero for everyone nor extreme."
    )
  }
  from_diseases <- model$parameters$disease_mortality
  above <- which(from_diseases > as.vector(grid$mortality) * (1 + 1e-9))
  if (length(above) == 0) return()
  worst <- above[which.max(from_diseases[above] / grid$mortality[above])]
  shares <- disease_death_rates(model)[worst, ]
  abort(
    "The diseases cause more deaths than the population's `mortality` holds, at ", strata_words(grid, above), ". At ",
    strata_words(grid, worst), " they give a rate of ", signif(from_diseases[worst], 3), " out of ",
    signif(grid$mortality[worst], 3), ", most of it from ", quoted(names(grid$diseases)[which.max(shares)]),
    ". Lower its `excess_mortality`, `prevalence` or `fatal_fraction`, and check that all rates are per person-year."
  )
}

# The death rate from each disease in the whole population, by stratum and disease.
disease_death_rates <- function(model) {
  given <- function(name) vapply(model$grid$diseases, function(d) as.vector(d[[name]]), as.vector(model$grid$size))
  model$parameters$attributable_mortality * (1 - model$parameters$cured_share) * given("prevalence") +
    given("incidence") * given("fatal_fraction")
}

warn_of_strain <- function(model) {
  parameters <- model$parameters
  tell <- function(how, found, before, ...) {
    if (any(found)) how(before, " at ", strata_words(model$grid, which(found)), ". ", ...)
  }
  tell(
    warn, parameters$negative_mortality_share > 0.3,
    "For over 30% of people, the diseases cause more deaths than their relative risk on death allows,",
    "Their other-cause mortality is set to zero, and that of the others lowered to keep the total."
  )
  tell(
    warn, parameters$disease_disability > as.vector(model$grid$disability %||% 1) + 1e-9,
    "The diseases' `disability_weight` gives more disability than the population's `disability` holds,",
    "People without the diseases are taken to have none, so the model's disability is above the input there."
  )
}
