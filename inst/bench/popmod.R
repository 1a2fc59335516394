# PopMod over 100 years, both sexes and all ages, against the same equations solved cohort by cohort with deSolve.
# Both start from the model's hazards and end with persons, person-years and deaths by year, sex, age and state.

bench_popmod <- function(years = 100) {
  example <- function(file) utils::read.csv(system.file("extdata", file, package = "hiasim"))
  disease <- function(file) {
    table <- example(file)
    cbind(table[c("age", "sex", "prevalence", "incidence")], case_fatality = table$excess_mortality, remission = 0.01)
  }
  model <- popmod_model(
    hia_population(example("population.csv"), example("births.csv")),
    list(ihd = disease("ihd.csv"), stroke = disease("stroke.csv")),
    overlap = list(multiplier = 1.5), ratios = list(ihd = list(incidence = 1.6), stroke = list(incidence = 2))
  )
  cpu <- function(work) sum(system.time(work)[c("user.self", "sys.self")])
  run <- function() as.data.frame(popmod_run(model, years = years))
  table <- run()
  seconds <- cpu(for (i in 1:50) run()) / 50

  loadNamespace("deSolve")
  entrants <- table[table$year < max(table$year) & (table$year == min(table$year) | table$age == 0), ]
  solved <- NULL
  baseline_seconds <- cpu(solved <- desolve_cohorts(popmod_hazards(model), entrants, max(table$year)))

  ours <- table[table$year < max(table$year), ]
  ours <- ours[order(ours$sex, ours$year, ours$age), ]
  ours <- as.matrix(ours[ours$age - ours$year <= 95 - min(table$year), c("persons", "person_years", "deaths")])
  stopifnot(identical(dim(ours), dim(solved)), abs(ours - solved) <= 1e-8 * max(ours))
  timing(paste("PopMod,", years, "years"), seconds, "deSolve, cohort by cohort", baseline_seconds)
}

# A matrix of persons, person-years and deaths, sorted by sex, year, age and state.
desolve_cohorts <- function(hazards, entrants, end_year) {
  states <- c("S", "X", "C", "XC")
  # By sex and age, the linear system of the four states and their person-years, and the states' death hazards.
  systems <- lapply(split(hazards, hazards$sex), function(of_sex) {
    lapply(split(of_sex, of_sex$age), function(at) {
      flow <- matrix(0, 5, 4)
      flow[cbind(match(at$to, c(states, "D")), match(at$from, states))] <- at$hazard
      list(slope = cbind(rbind(flow[1:4, ] - diag(colSums(flow)), diag(4)), matrix(0, 8, 4)), death = flow[5, ])
    })
  })
  entrants <- entrants[entrants$age <= max(hazards$age), ]
  rows <- lapply(split(seq_len(nrow(entrants)), (seq_len(nrow(entrants)) - 1) %/% 4), function(rows) {
    first <- lapply(entrants, `[`, rows[1])
    ages <- first$age:min(105, first$age + end_year - first$year - 1)
    path <- desolve_cohort(entrants$persons[rows], systems[[first$sex]][pmin(ages, max(hazards$age)) + 1])
    if (max(ages) == 105) path$deaths[, length(ages)] <- path$deaths[, length(ages)] + path$survivors
    age <- rep(ages, each = 4)
    cbind(first$sex == "male", first$year + age - first$age, age, c(path$persons), c(path$years), c(path$deaths))
  })
  rows <- do.call(rbind, rows)
  rows[order(rows[, 1], rows[, 2], rows[, 3]), 4:6]
}

# One call of the solver for a whole life. An event at each birthday changes the hazards and restarts it.
desolve_cohort <- function(persons, systems) {
  n <- length(systems)
  size <- sum(persons)
  now <- new.env()
  birthday <- function(time, y, parameters) {
    now$slope <- systems[[min(round(time) + 1, n)]]$slope
    y
  }
  path <- deSolve::lsoda(
    birthday(0, c(persons / size, numeric(4))), 0:n, function(time, y, parameters) list(now$slope %*% y), NULL,
    rtol = 1e-10, atol = 1e-10, events = list(func = birthday, time = 0:n)
  )
  path <- size * t(path[, -1])
  years <- path[5:8, -1, drop = FALSE] - path[5:8, -(n + 1), drop = FALSE]
  list(
    persons = path[1:4, -(n + 1)], survivors = path[1:4, n + 1], years = years,
    deaths = years * vapply(systems, `[[`, numeric(4), "death")
  )
}
