# The oracle's projection: the mass of every exposure and disease state, year by year, by ?hia_scenario and ?hia_trend.
#
# Each group of people has four exposures: what they have under the policy, what they would have had without it,
# what their risks follow under a lag, and what they started with. One uniform draw moves them all.

oracle_tracks <- c("policy", "reference", "lagged", "start")

# The mass after a year, and its integral over the year.
year_by_expm <- function(q, mass) {
  n <- length(mass)
  both <- as.matrix(Matrix::expm(rbind(cbind(q, diag(n)), matrix(0, n, 2 * n))))
  matrix(mass %*% both[seq_len(n), , drop = FALSE], n)
}

year_by_ode <- function(q, mass) {
  own <- seq_along(mass)
  slope <- function(time, y, parameters) list(c(y[own] %*% q, y[own]))
  matrix(deSolve::lsoda(c(mass, 0 * mass), 0:1, slope, NULL, rtol = 1e-13, atol = 1e-15)[2, -1], length(mass))
}

# The least movement from one distribution over ordered levels to another.
oracle_coupling <- function(from, to) {
  overlap <- outer(cumsum(from), cumsum(to), pmin) - outer(cumsum(from) - from, cumsum(to) - to, pmax)
  prop.table(overlap * (overlap > 1e-14) + diag(as.numeric(from == 0), length(from)), 1)
}

# A transition matrix, or the drift of a continuous factor without spread.
oracle_rule <- function(stratum, name, given) {
  levels <- stratum$factors[[name]]$levels
  if (is.null(levels)) return(if (is.numeric(given)) given else 0)
  if (is.numeric(given)) return(matrix(given, length(levels)))
  if (given == "zero") return(diag(length(levels)))
  net <- stratum$rows[stratum$rows$parameter == "net_transition" & stratum$rows$risk_factor %in% name, ]
  replace(0 * diag(length(levels)), cbind(match(net$level, levels), match(net$to, levels)), net$value)
}

# `branch(states)` gives, for one group's tracks of one factor, rows of a probability and the new tracks.
oracle_regroup <- function(people, name, branch) {
  branches <- lapply(seq_len(nrow(people$mass)), function(i) branch(vapply(people$tracks, function(x) x[i, name], 0)))
  from <- rep(seq_along(branches), vapply(branches, nrow, 0))
  branches <- do.call(rbind, branches)
  tracks <- lapply(stats::setNames(nm = oracle_tracks), function(track) {
    states <- people$tracks[[track]][from, , drop = FALSE]
    states[, name] <- branches[, track]
    states
  })
  key <- apply(do.call(cbind, tracks), 1, toString)
  list(
    tracks = lapply(tracks, function(states) states[!duplicated(key), , drop = FALSE]),
    mass = rowsum(people$mass[from, , drop = FALSE] * branches[, 1], key, reorder = FALSE)
  )
}

oracle_move <- function(people, name, factor, change) {
  if (is.null(change$prevalence) && is.null(change$shift)) return(people)
  oracle_regroup(people, name, function(states) {
    moved <- function(p, state) {
      cbind(p, policy = state, lagged = state, reference = states[["reference"]], start = states[["start"]])
    }
    if (!is.null(change$shift)) return(moved(1, states[["policy"]] + change$shift))
    level <- oracle_level(states[["policy"]])
    p <- oracle_coupling(factor$prevalence, change$prevalence)[level, ]
    moved(p, replace(seq_along(p), level, states[["policy"]]))[p > 0, , drop = FALSE]
  })
}

# `rules` is by track.
oracle_step <- function(people, name, factor, rules) {
  oracle_regroup(people, name, function(states) {
    if (factor$kind == "continuous") return(t(c(1, states + c(unlist(rules), 0))))
    limits <- Map(function(rule, state) cumsum(rule[oracle_level(state), ]), rules, states[names(rules)])
    cuts <- sort(unique(round(c(0, unlist(limits)), 14)))
    draws <- cuts[-1] - diff(cuts) / 2
    later <- Map(function(limit, state) {
      level <- findInterval(draws, limit) + 1
      ifelse(level == oracle_level(state) & factor$levels[level] %in% factor$duration_level, state + 1000, level)
    }, limits, states[names(rules)])
    cbind(diff(cuts), do.call(cbind, later), start = states[["start"]])
  })
}

oracle_change_rate <- function(baseline, rate, disease, value) {
  times <- function(names) {
    for (name in names) baseline[[name]][disease] <- baseline[[name]][disease] * value
    baseline
  }
  if (rate == "other_mortality") baseline$other <- value
  if (rate == "added_remission") baseline$remission[disease] <- baseline$remission[disease] + value
  if (rate == "acute_fatality") {
    baseline$onset[disease] <- baseline$onset[disease] + baseline$fatal[disease] * (1 - value)
  }
  times(
    list(
      incidence = c("onset", "fatal"), fatality = "fatality", remission = "remission", acute_fatality = "fatal"
    )[[rate]]
  )
}

oracle_rates_in <- function(stratum, year, trends, changes) {
  baseline <- oracle_baseline(stratum)
  rates <- c("incidence", "fatality", "acute_fatality", "remission", "added_remission")
  for (trend in trends) {
    ratios <- stratum$at(trend$values)
    baseline <- oracle_change_rate(baseline, trend$rate, trend$disease, ratios[min(year + 1, length(ratios))])
  }
  for (disease in intersect(names(changes), colnames(stratum$states))) {
    for (rate in intersect(rates, names(changes[[disease]]))) {
      baseline <- oracle_change_rate(baseline, rate, disease, changes[[disease]][[rate]])
    }
  }
  baseline
}

# A year of disease and death. `values` has a row for each group, and its columns are "measure disease".
oracle_live <- function(people, stratum, felt, baseline, solver) {
  states <- stratum$states
  each <- function(measure, x) stats::setNames(colSums(x), sprintf("%s %s", measure, colnames(states)))
  years <- lapply(seq_len(nrow(people$mass)), function(i) {
    rates <- oracle_rates(stratum, oracle_row(people$tracks[[felt]], i), baseline)
    mass <- people$mass[i, ]
    year <- solver(rates$q, mass)
    list(mass = year[, 1], values = c(
      `alive NA` = sum(mass), `deaths NA` = sum(year[, 2] * rates$death), `person_years NA` = sum(year[, 2]),
      `any_disease NA` = sum(mass[rowSums(states) > 0]), `disabled NA` = sum(mass * rates$disability),
      each("prevalent", mass * (states > 0)), each("cured", mass * (states == 2)),
      each("new_cases", year[, 2] * (rates$onset + rates$fatal) * (states == 0)),
      each("new_cured", year[, 2] * rates$onset %*% diag(stratum$given$cured_fraction, ncol(states)))
    ))
  })
  lapply(c(mass = "mass", values = "values"), function(name) do.call(rbind, lapply(years, `[[`, name)))
}

# What a policy does in a year, counted from the starting year, to someone whom it reaches in `policy$start`.
oracle_timing <- function(policy, year) {
  acts <- function(lag) year >= policy$start + lag && year <= policy$end + lag
  returned <- function(lag) policy$returns && year > policy$end + lag
  list(
    acts = acts(0), acts_on_risks = acts(policy$lag), shown = if (returned(0)) "reference" else "policy",
    felt = if (year < policy$start + policy$lag || returned(policy$lag)) "reference" else "lagged"
  )
}

oracle_begin_policy <- function(people, stratum, changes, felt, newborn) {
  for (name in names(stratum$factors)) people <- oracle_move(people, name, stratum$factors[[name]], changes[[name]])
  for (i in seq_len(nrow(people$mass) * newborn)) {
    people$mass[i, ] <- sum(people$mass[i, ]) * oracle_start(stratum, oracle_row(people$tracks[[felt]], i))
  }
  people
}

oracle_year_older <- function(people, stratum, changes, timing) {
  for (name in names(stratum$factors)) {
    factor <- stratum$factors[[name]]
    usual <- factor$transitions %||% factor$drift
    changed <- changes[[name]]$transitions %||% changes[[name]]$drift %||% usual
    given <- list(
      policy = if (timing$acts) changed else usual, reference = usual,
      lagged = if (timing$acts_on_risks) changed else usual
    )
    people <- oracle_step(people, name, factor, lapply(given, oracle_rule, stratum = stratum, name = name))
  }
  people
}

# For each year of a cohort: the groups' values and states, and their exposures now and at the start.
oracle_life <- function(setting, cohort, policy) {
  people <- oracle_people(setting$stratum(cohort$age, cohort$sex))
  people <- list(
    tracks = lapply(stats::setNames(nm = oracle_tracks), function(track) people$exposure), mass = people$mass
  )
  lapply(cohort$year:setting$years, function(year) {
    age <- cohort$age + year - cohort$year
    stratum <- setting$stratum(age, cohort$sex)
    timing <- oracle_timing(policy, year)
    changes <- stratum$at(policy$changes)
    if (timing$acts && year == max(policy$start, cohort$year)) {
      people <<- oracle_begin_policy(people, stratum, changes, timing$felt, age == 0)
    }
    baseline <- oracle_rates_in(stratum, year, setting$trends, if (timing$acts_on_risks) changes)
    lived <- oracle_live(people, stratum, timing$felt, baseline, setting$solver)
    seen <- list(
      values = lived$values, mass = people$mass, level = people$tracks[[timing$shown]],
      start_level = people$tracks$start
    )
    people <<- oracle_year_older(list(tracks = people$tracks, mass = lived$mass), stratum, changes, timing)
    seen
  })
}

# The policies that parts of a cohort live under, with their shares.
oracle_policies <- function(model, scenario, cohort) {
  none <- list(share = 1, start = Inf, end = Inf, lag = 0, returns = FALSE, changes = list())
  if (is.null(scenario)) return(list(none))
  start <- (scenario$start %||% model$start_year) - model$start_year
  age <- max(0, cohort$age + start - cohort$year)
  ages <- scenario$ages %||% c(0, Inf)
  reach <- scenario$success * (age >= ages[1] && age <= ages[2] && cohort$sex %in% (scenario$sex %||% cohort$sex))
  moves <- any(c("prevalence", "shift") %in% unlist(lapply(scenario$changes, names)))
  policy <- list(
    share = reach / scenario$phase_in,
    end = if (scenario$one_year) start else (scenario$end %||% Inf) - model$start_year,
    lag = scenario$lag,
    returns = scenario$one_year || (scenario$after %||% if (moves) "return" else "keep") == "return",
    changes = scenario_grid(scenario, model)
  )
  none$share <- 1 - reach
  phases <- lapply(start + seq_len(scenario$phase_in) - 1, function(year) c(policy, start = year))
  Filter(function(policy) policy$share > 0, c(list(none), phases))
}

# A list with the groups of each year, in numbers of people.
oracle_cohort <- function(setting, cohort, policies) {
  lives <- lapply(policies, oracle_life, setting = setting, cohort = cohort)
  size <- cohort$size
  lapply(seq_along(lives[[1]]), function(i) {
    part <- function(name, weighted = FALSE) {
      do.call(rbind, Map(function(life, policy) life[[i]][[name]] * if (weighted) policy$share else 1, lives, policies))
    }
    year <- cohort$year + i - 1
    if (i > 1) size <<- size + setting$migrants(cohort$age + i - 2, cohort$sex, year - 1) / sum(part("mass", TRUE))
    keys <- data.frame(
      year = setting$start_year + year, sex = cohort$sex, age = cohort$age + i - 1, cohort = cohort$age - cohort$year
    )
    list(
      keys = keys[rep(1, nrow(part("mass"))), ], values = size * part("values", TRUE), mass = size * part("mass", TRUE),
      level = part("level"), start_level = part("start_level")
    )
  })
}

oracle_cohorts <- function(model, years) {
  grid <- model$grid
  cohorts <- data.frame(
    expand.grid(age = grid$ages, sex = grid$sexes, stringsAsFactors = FALSE), year = 0, size = c(grid$size)
  )
  if (is.null(grid$births)) return(cohorts)
  born <- expand.grid(age = 0, sex = grid$sexes, year = seq_len(years), stringsAsFactors = FALSE)
  births <- grid$births$births[match(pmin(model$start_year + born$year - 1, max(grid$births$year)), grid$births$year)]
  rbind(cohorts, data.frame(born, size = births * ifelse(born$sex == "male", grid$sex_ratio, 1) / (1 + grid$sex_ratio)))
}

# Matrices with a row for each cohort, year and exposure.
oracle_run <- function(model, scenario = NULL, years = 4, solver = year_by_expm) {
  grid <- model$grid
  parameters <- hia_parameters(model)
  strata <- lapply(
    stats::setNames(nm = grid$sexes), function(sex) lapply(grid$ages, oracle_stratum, model = model, sex, parameters)
  )
  stratum <- function(age, sex) strata[[sex]][[match(min(age, max(grid$ages)), grid$ages)]]
  migrants <- function(age, sex, year) {
    if (is.null(grid$migration) || age > max(grid$ages)) {
      0
    } else {
      stratum(age, sex)$at(grid$migration)[min(year + 1, dim(grid$migration)[3])]
    }
  }
  setting <- list(
    years = years, start_year = model$start_year, trends = grid$trends, solver = solver, stratum = stratum,
    migrants = migrants
  )
  cohorts <- oracle_cohorts(model, years)
  rows <- unlist(recursive = FALSE, lapply(seq_len(nrow(cohorts)), function(i) {
    oracle_cohort(setting, cohorts[i, ], oracle_policies(model, scenario, cohorts[i, ]))
  }))
  lapply(stats::setNames(nm = names(rows[[1]])), function(name) do.call(rbind, lapply(rows, `[[`, name)))
}

# The oracle's value for each row of `counts`, which is from hia_counts(result, by).
oracle_values <- function(oracle, model, counts, by) {
  factors <- model$grid$risk_factors
  key <- intersect(by, c("level", "start_level"))
  cell <- do.call(paste, oracle$keys[setdiff(by, key)])
  wanted <- do.call(paste, counts[setdiff(by, key)])
  values <- oracle$values
  if (length(key) > 0) {
    levels <- lapply(
      names(factors), function(name) paste(name, factors[[name]]$levels[oracle_level(oracle[[key]][, name])])
    )
    cell <- paste(cell, unlist(levels))
    wanted <- paste(wanted, counts$risk_factor %||% names(factors), counts[[key]])
    values <- cbind(
      values[rep(seq_len(nrow(values)), length(factors)), ],
      `mean_duration NA` = c(oracle_duration(oracle$level)) * values[, "alive NA"]
    )
  }
  sums <- rbind(rowsum(values, cell), 0)
  row <- match(wanted, rownames(sums), nomatch = nrow(sums))
  found <- sums[cbind(row, match(paste(counts$measure, counts$disease), colnames(sums)))]
  found / ifelse(counts$measure == "mean_duration", sums[row, "alive NA"], 1)
}

# Each count is within `tolerance` of the oracle's, relative to itself or to a thousandth of a cohort.
expect_as_oracle <- function(result, oracle, scenario = "reference", by = c("year", "sex", "age"), tolerance = 1e-10) {
  counts <- rbind(hia_counts(result, by), hia_counts(result, by, c("cured", "new_cured")))
  counts <- counts[counts$scenario == scenario, ]
  expected <- oracle_values(oracle, result$model, counts, by)
  expect_all_near(
    counts$value, expected, tolerance, pmax(expected, 1), paste("The", result$method, "error in", scenario)
  )
}
