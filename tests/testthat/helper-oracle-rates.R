# An independent statement of the model, after Boshuizen (2010) and the help pages: one rate matrix over all
# combinations of all diseases, with no clusters. It reads a model's filled tables and hia_parameters().
#
# A disease is 0 (absent), 1 (present) or 2 (cured). An exposure is a value for each factor: the value of a continuous
# one, else the level's number plus 1000 times the duration.

oracle_level <- function(state) state %% 1000
oracle_duration <- function(state) state %/% 1000

oracle_states <- function(grid) {
  if (length(grid$diseases) == 0) return(matrix(0, 1, 0))
  as.matrix(expand.grid(lapply(grid$diseases, function(disease) 0:(1 + any(disease$cured_fraction > 0)))))
}

# Everything that holds at one age and sex.
oracle_stratum <- function(model, age, sex, parameters = hia_parameters(model)) {
  grid <- model$grid
  age <- min(age, max(grid$ages))
  place <- c(match(age, grid$ages), match(sex, grid$sexes))
  at <- function(x) {
    if (is.list(x)) return(lapply(x, at))
    if (is.null(dim(x))) return(x)
    array(x[slice.index(x, 1) == place[1] & slice.index(x, 2) == place[2]], c(dim(x)[-(1:2)], 1))[TRUE]
  }
  own <- parameters[parameters$age == age & parameters$sex == sex, ]
  by_disease <- function(name) vapply(grid$diseases, function(disease) at(disease[[name]]), 0)
  columns <- c("prevalence", "incidence", "fatal_fraction", "cured_fraction", "remission", "disability_weight")
  list(
    at = at, states = oracle_states(grid), factors = at(grid$risk_factors), risks = at(grid$relative_risks),
    given = lapply(stats::setNames(nm = columns), by_disease), rows = own, value = split(own$value, own$parameter),
    initial = model$initial, order = unlist(model$clusters)
  )
}

oracle_exposure_risk <- function(stratum, to, exposure) {
  prod(vapply(stratum$risks, function(risk) {
    factor <- stratum$factors[[risk$from]]
    if (risk$to != to || is.null(factor)) return(1)
    x <- exposure[[risk$from]]
    if (factor$kind == "continuous") return(risk$rr^(x - factor$reference))
    level <- oracle_level(x)
    risk$end[level] + (risk$rr[level] - risk$end[level]) * exp(-risk$alpha[level] * oracle_duration(x))
  }, 0))
}

# Causes by effects.
oracle_links <- function(stratum) {
  names <- colnames(stratum$states)
  links <- matrix(1, length(names), length(names), dimnames = list(names, names))
  for (risk in stratum$risks) if (risk$from %in% names) links[risk$from, risk$to] <- risk$rr
  links
}

# The parameters list the starting durations only. Beyond those, the steps of an exponential decay shrink evenly.
oracle_by_state <- function(values, factors, exposure) {
  if (length(factors) == 0) return(unname(values))
  label <- function(exposure) {
    toString(vapply(names(factors), function(name) {
      level <- factors[[name]]$levels[oracle_level(exposure[[name]])]
      timed <- level %in% factors[[name]]$duration_level
      if (timed) paste0(level, " (", oracle_duration(exposure[[name]]), " years)") else level
    }, ""))
  }
  if (label(exposure) %in% names(values)) return(values[[label(exposure)]])
  timed <- names(factors)[which.max(exposure[names(factors)])]
  first <- vapply(
    0:2, function(d) values[[label(replace(exposure, timed, oracle_level(exposure[[timed]]) + 1000 * d))]], 0
  )
  steps <- diff(first)
  if (steps[1] == 0) return(first[1])
  first[1] + steps[1] * sum((steps[2] / steps[1])^(seq_len(oracle_duration(exposure[[timed]])) - 1))
}

oracle_hazard <- function(stratum, name, outcome, exposure, transform = identity) {
  acting <- unlist(lapply(stratum$risks, function(risk) if (risk$to == outcome) risk$from))
  factors <- stratum$factors[names(stratum$factors) %in% acting]
  continuous <- vapply(factors, function(factor) factor$kind == "continuous", NA)
  values <- stats::setNames(transform(stratum$value[[name]]), stratum$rows$level[stratum$rows$parameter == name])
  distance <- exposure[names(factors)[continuous]] - vapply(factors[continuous], `[[`, 0, "reference")
  oracle_by_state(values, factors[!continuous], exposure) * prod(stratum$value[[paste0(name, "_rr")]]^distance)
}

# The rates of someone whose relative risks are all 1. Trends and policies change these.
oracle_baseline <- function(stratum) {
  named <- function(name) stats::setNames(as.numeric(stratum$value[[name]]), colnames(stratum$states))
  list(
    onset = named("baseline_incidence"), fatal = named("baseline_fatal_incidence"),
    fatality = named("attributable_mortality"), remission = stratum$given$remission, other = 1
  )
}

# By state: `onset` and `fatal` for each disease, `death`, `disability`, and the matrix `q` of rates from row to column.
oracle_rates <- function(stratum, exposure, baseline = oracle_baseline(stratum)) {
  states <- stratum$states
  by_state <- function(x) matrix(x, nrow(states), ncol(states), byrow = TRUE)
  risk <- by_state(vapply(colnames(states), oracle_exposure_risk, 0, stratum = stratum, exposure = exposure)) *
    exp((states > 0) %*% log(oracle_links(stratum)))
  onset <- risk * by_state(baseline$onset) * (states == 0)
  fatal <- risk * by_state(baseline$fatal)
  death <- baseline$other * oracle_hazard(stratum, "other_mortality", "death", exposure) +
    rowSums(fatal + (states == 1) * by_state(baseline$fatality))
  code <- as.vector(states %*% 3^seq_len(ncol(states)))
  q <- matrix(0, nrow(states), nrow(states))
  for (d in seq_len(ncol(states))) {
    free <- which(states[, d] == 0)
    shares <- c(1 - stratum$given$cured_fraction[d], stratum$given$cured_fraction[d])
    for (form in seq_len(max(states[, d]))) {
      ill <- match(code[free] + form * 3^d, code)
      q[cbind(free, ill)] <- onset[free, d] * shares[form]
      q[cbind(ill, free)] <- baseline$remission[d]
    }
  }
  diag(q) <- -rowSums(q) - death
  ability <- exp((states > 0) %*% log1p(-stratum$given$disability_weight) -
                   oracle_hazard(stratum, "baseline_disability", "disability", exposure, function(x) -log1p(-x)))
  list(onset = onset, fatal = fatal, death = death, disability = 1 - as.vector(ability), q = q)
}

oracle_odds_ratios <- function(stratum) {
  links <- oracle_links(stratum)
  incidence <- stratum$given$incidence
  came_first <- incidence / outer(incidence, incidence, `+`)
  switch(stratum$initial,
    independent = links^0,
    odds = (links * t(links))^ifelse(links != 1 & t(links) != 1, 0.5, 1),
    ordered = came_first * links + t(came_first * links)
  )
}

# The probability of each state at the start: each disease is logistic in exposure and the diseases before it.
oracle_start <- function(stratum, exposure) {
  states <- stratum$states
  ratios <- oracle_odds_ratios(stratum)
  probability <- rep(1, nrow(states))
  for (i in seq_along(stratum$order)) {
    d <- stratum$order[i]
    earlier <- stratum$order[seq_len(i - 1)]
    risk <- if (stratum$initial == "independent") 1 else oracle_exposure_risk(stratum, colnames(states)[d], exposure)
    odds <- stratum$value$baseline_odds[d] * risk * exp(
      (states[, earlier, drop = FALSE] > 0) %*% log(ratios[earlier, d])
    )
    cured <- stratum$value$cured_share[d]
    probability <- probability * ifelse(
      states[, d] == 0, 1, odds * ifelse(states[, d] == 2, cured, 1 - cured)
    ) / (1 + odds)
  }
  as.vector(probability)
}

# A shifted lognormal's skewness is (w + 2) sqrt(w - 1), with w = exp(sdlog^2).
oracle_quantile <- function(score, mean, sd, skewness) {
  if (skewness == 0) return(mean + sd * score)
  w <- stats::uniroot(function(w) (w + 2) * sqrt(w - 1) - skewness, c(1, 10), tol = 1e-14)$root
  mean + sd * (exp(sqrt(log(w)) * score) / sqrt(w) - 1) / sqrt(w - 1)
}

# Scores beyond 4 count as 4.
oracle_points <- function(factor) {
  if (factor$kind == "continuous") {
    score <- if (factor$sd > 0) seq(-4, 4, 0.125) else 0
    weight <- if (factor$sd > 0) {
      stats::dnorm(score) * c(1, rep(c(4, 2), 31), 4, 1) / 24 + stats::pnorm(-4) * (abs(score) == 4)
    } else {
      1
    }
    return(list(state = oracle_quantile(score, factor$mean, factor$sd, factor$skewness), weight = prop.table(weight)))
  }
  spread <- lapply(factor$levels, function(level) if (level %in% factor$duration_level) factor$durations else 1)
  level <- rep(seq_along(spread), lengths(spread))
  list(state = level + 1000 * (sequence(lengths(spread)) - 1), weight = factor$prevalence[level] * unlist(spread))
}

# The initial population: `exposure` and `mass`, with a row for each combination of the factors' points.
oracle_people <- function(stratum) {
  points <- lapply(stratum$factors, oracle_points)
  crossed <- function(what) as.matrix(expand.grid(c(lapply(points, `[[`, what), list(1))))
  exposure <- crossed("state")[, names(points), drop = FALSE]
  mass <- lapply(seq_len(nrow(exposure)), function(i) oracle_start(stratum, oracle_row(exposure, i)))
  list(exposure = exposure, mass = do.call(rbind, mass) * apply(crossed("weight"), 1, prod))
}

oracle_row <- function(x, i) stats::setNames(x[i, ], colnames(x))

# What a survey and a registry would measure in the initial population, at the first instant.
oracle_marginals <- function(model, age, sex) {
  stratum <- oracle_stratum(model, age, sex)
  people <- oracle_people(stratum)
  rates <- lapply(seq_len(nrow(people$mass)), function(i) oracle_rates(stratum, oracle_row(people$exposure, i)))
  stacked <- function(name) do.call(rbind, lapply(rates, function(rate) as.matrix(rate[[name]])))
  weight <- as.vector(t(people$mass))
  states <- stratum$states[rep(seq_len(nrow(stratum$states)), length(rates)), , drop = FALSE]
  mean_in <- function(x, who) colSums(weight * who * x) / colSums(weight * who)
  death <- as.vector(stacked("death"))
  by_exposure <- function(x) rowSums(people$mass * matrix(x, nrow(people$mass), byrow = TRUE)) / rowSums(people$mass)
  list(
    prevalence = colSums(weight * (states > 0)),
    incidence = mean_in(stacked("onset"), states == 0) + colSums(weight * stacked("fatal")),
    fatal_incidence = colSums(weight * stacked("fatal")),
    excess_mortality = mean_in(death, states == 1) - mean_in(death, states != 1),
    mortality = sum(weight * death), disability = sum(weight * stacked("disability")),
    exposure = people$exposure, share = rowSums(people$mass),
    mortality_by_exposure = by_exposure(death), disability_by_exposure = by_exposure(stacked("disability"))
  )
}
