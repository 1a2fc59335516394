# Attributable fractions by Levin's formula, from the input tables. Matrices have a row for each stratum, and hold
# the share of an outcome that would remain.

# The fraction for each row of `counts`, which are by sex and age.
levin_fractions <- function(model, moves, counts) {
  model <- with_yearly_rates(model)
  grid <- model$grid
  remaining <- direct_remaining(model, moves)
  diseases <- with_mediation(remaining, grid)
  outcomes <- cbind(
    diseases,
    remaining[, "death"] * deaths_remaining(model, without_risk_on("death", moves, grid)),
    remaining[, "disability"] * disability_remaining(model, without_risk_on("disability", moves, grid))
  )
  column <- match(counts$disease, names(grid$diseases))
  column[counts$measure == "deaths"] <- ncol(outcomes) - 1
  column[counts$measure == "disabled_years"] <- ncol(outcomes)
  cells <- list(age = counts$age, sex = match(counts$sex, grid$sexes))
  1 - outcomes[cbind(cell_strata(cells, grid), column)]
}

# By the factors' own relative risks.
direct_remaining <- function(model, moves) {
  grid <- model$grid
  factors <- grid$risk_factors
  minimums <- Map(kernel_minimum, moves[names(factors)], factors, list(grid))
  remaining <- remaining_shares(kernel_inputs(model), model$parameters, minimums)
  colnames(remaining) <- c(names(grid$diseases), outcome_names)
  remaining
}

# A relative risk on death or disability includes the factor's diseases. The other factors act through those alone.
without_risk_on <- function(outcome, moves, grid) {
  acts_directly <- function(name) outcome %in% vapply(risks_from(grid, name), `[[`, "", "to")
  moves[!vapply(names(moves), acts_directly, NA)]
}

# A disease that would be rarer would also cause less of others. Diseases may cause each other, so this is repeated.
with_mediation <- function(remaining, grid) {
  diseases <- names(grid$diseases)
  direct <- remaining[, as.character(diseases), drop = FALSE]
  links <- Filter(function(risk) risk$from %in% diseases, grid$relative_risks)
  shares <- direct
  for (round in 1:100) {
    before <- shares
    shares <- direct
    for (link in links) {
      excess <- as.vector(grid$diseases[[link$from]]$prevalence * (link$rr - 1))
      shares[, link$to] <- shares[, link$to] * (1 + before[, link$from] * excess) / (1 + excess)
    }
    if (all(abs(shares - before) < 1e-12)) break
  }
  shares
}

diseases_averted <- function(model, moves) 1 - with_mediation(direct_remaining(model, moves), model$grid)

deaths_remaining <- function(model, moves) {
  mortality <- as.vector(model$grid$mortality)
  averted <- rowSums(diseases_averted(model, moves) * disease_death_rates(model))
  ifelse(mortality > 0, 1 - averted / mortality, 1)
}

# Abilities multiply, and the years with short events add to the disability that is left.
disability_remaining <- function(model, moves) {
  grid <- model$grid
  averted <- diseases_averted(model, moves)
  ability <- 1
  ability_instead <- 1
  events <- 0
  events_instead <- 0
  for (d in seq_along(grid$diseases)) {
    disease <- grid$diseases[[d]]
    loss <- as.vector(disease$prevalence * disease$disability_weight)
    ability <- ability * (1 - loss)
    ability_instead <- ability_instead * (1 - loss * (1 - averted[, d]))
    events <- events + event_disability(disease)
    events_instead <- events_instead + event_disability(disease) * (1 - averted[, d])
  }
  # The population's figure counts only where the diseases leave room for it.
  overall <- pmin(1 + events - as.vector(grid$disability %||% 0), ability)
  baseline <- ifelse(ability > 0, overall / ability, 1)
  disability <- 1 - overall + events
  instead <- 1 - baseline * ability_instead + events_instead
  ifelse(disability > 0, instead / disability, 1)
}

# Levin's fractions come from the tables, which later years need not follow.
warn_of_changing_exposure <- function(model, names, years) {
  keeps_table <- function(factor) identical(factor$transitions %||% factor$drift, "net") && !any(factor$trend != 0)
  changing <- names[!vapply(model$grid$risk_factors[names], keeps_table, NA) | names %in% trending_factors(model)]
  if (years > 1 && length(changing) > 0) {
    warn(
      "Attributable fractions are those of the starting year, but exposure to ", quoted(changing), " changes during ",
      "the run. Use years = 1, or type = \"avoidable\"."
    )
  }
}

# Nor need the diseases keep their share of deaths and disability.
warn_of_changing_causes <- function(model, moves, years) {
  grid <- model$grid
  trends <- vapply(model$inputs$trends, `[[`, "", "on")
  in_diseases <- any(trends %in% c("incidence", "excess_mortality", "remission"))
  # Unless the model is calibrated yearly, a trend in mortality acts on every cause alike.
  in_other_causes <- any(trends %in% c("other_mortality", if (calibrates_yearly(model)) "mortality"))
  through_diseases <- length(without_risk_on("death", moves, grid)) > 0
  if (years > 1 && (in_diseases || in_other_causes && through_diseases)) {
    warn(
      "The attributable fractions of deaths and disability are those of the starting year, but trends change the ",
      "diseases' share of them during the run. Use years = 1, or type = \"avoidable\"."
    )
  }
}
