# The rows of one cohort in the reference, as matrices of state by year.
cohort_of <- function(table, sex, age, years, scenario = "reference") {
  rows <- table[table$scenario == scenario & table$sex == sex & table$age - table$year == age - 2025, ]
  lapply(rows[c("persons", "person_years", "deaths")], function(x) matrix(x, 4)[, seq_len(years), drop = FALSE])
}

test_that("the exact solver matches Matrix::expm, person-years and deaths included", {
  skip_if_not_installed("Matrix")
  model <- popmod_interacting()
  hazards <- popmod_hazards(model)
  table <- as.data.frame(popmod_run(model, years = 15))
  for (sex in c("male", "female")) {
    got <- cohort_of(table, sex, 2, 15)
    persons <- got$persons[, 1]
    for (year in 1:15) {
      q <- popmod_generator(hazards, sex, 1 + year)
      # The exponential of [Q I; 0 0] holds exp(Q) beside its integral.
      both <- drop(persons %*% as.matrix(Matrix::expm(rbind(cbind(q[1:4, 1:4], diag(4)), matrix(0, 4, 8))))[1:4, ])
      expect_each_near(sapply(got, function(x) x[, year]), c(persons, both[5:8], both[5:8] * q[1:4, "D"]), 1e-11)
      persons <- both[1:4]
    }
  }
})

test_that("all solvers match deSolve on eq. 46, with new cases and deaths by cause", {
  skip_if_not_installed("deSolve")
  model <- popmod_interacting(2, ages = 50:51)
  q <- popmod_generator(popmod_hazards(model), "male", 50)
  value <- function(...) popmod_reader(model)(...)[1]
  fatality <- rbind(
    a = c(0, value("case_fatality_without", "a"), 0, value("case_fatality_with", "a")),
    b = c(0, 0, value("case_fatality_without", "b"), value("case_fatality_with", "b"))
  )
  incidence <- rbind(a = c(q["S", "X"], 0, q["C", "XC"], 0), b = c(q["S", "C"], q["X", "XC"], 0, 0))
  slope <- rbind(t(q[1:4, 1:4]), diag(4), incidence, fatality, q["S", "D"])
  for (solver in c("exact", "rk4", "rk45")) {
    result <- popmod_run(model, years = 2, solver = solver, steps = 120)
    got <- cohort_of(as.data.frame(result), "male", 50, 2)
    flows <- popmod_counts(result, measures = c("new_cases", "cause_deaths", "background_deaths"))
    flows <- flows$value[flows$year == 2025 & flows$sex == "male" & flows$age == 50]
    path <- deSolve::lsoda(
      c(got$persons[, 1], numeric(9)), 0:1, function(t, y, p) list(slope %*% y[1:4]), NULL,
      rtol = 1e-12, atol = 1e-12
    )
    expect_each_near(c(got$persons[, 2], got$person_years[, 1], flows), path[2, -1], 1e-8)
  }
})

test_that("very fast and equal hazards are solved exactly", {
  population <- hia_population(data.frame(age = 0, sex = "male", size = 1, mortality = 0))
  model <- popmod_model(population, list(a = data.frame(prevalence = 0, incidence = 40, case_fatality = 40)))
  table <- as.data.frame(popmod_run(model, years = 1))
  expect_each_near(table$persons[table$year == 2026 & table$age == 1], exp(-40) * c(1, 40), 1e-11)
  expect_each_near(table$person_years[1:2], c(1 - exp(-40), 1 - 41 * exp(-40)) / 40, 1e-12)
  expect_error(popmod_run(model, solver = "rk4"), "age 0, sex male.*steps = 42", class = "hiasim_error")
})

test_that("the error falls with the fourth power of the step for rk4, and the fifth for rk45", {
  model <- popmod_interacting()
  run <- function(...) as.data.frame(popmod_run(model, years = 1, follow_up = FALSE, ...))
  exact <- run()
  order <- function(solver, column) {
    error <- function(steps) max(abs(run(solver = solver, steps = steps)[[column]] - exact[[column]]))
    -diff(log2(vapply(c(12, 24, 48), error, 0)))
  }
  expect_each_near(c(order("rk4", "persons"), order("rk4", "person_years")), rep(4, 4), 0.03)
  expect_each_near(order("rk45", "persons"), c(5, 5), 0.03)
})

test_that("rk4 is the classical method with the 3/8 rule, and rk45 estimates Fehlberg's fourth-order error", {
  population <- hia_population(data.frame(age = 0, sex = "male", size = 1, mortality = 0.9))
  model <- popmod_model(population, list(a = data.frame(prevalence = 0, incidence = 0, case_fatality = 0)))
  z <- -0.9 / 12
  taylor <- sum(z^(0:4) / factorial(0:4))
  table <- as.data.frame(popmod_run(model, years = 1, solver = "rk4"))
  expect_each_near(sum(table$persons[table$year == 2026]), taylor^12, 1e-14)
  expect_each_near(table$person_years[1], sum(c(1, rep(c(3, 3, 2), 3), 3, 3, 1) * taylor^(0:12)) / 32, 1e-14)

  result <- popmod_run(model, years = 1, solver = "rk45")
  local_error <- abs(taylor + z^5 / 104 - exp(z))
  expect_each_near(result$error_estimate, local_error * sum(exp(z * 0:11)), 0.1)
  expect_lt(abs(sum(popmod_counts(result, "year", "alive")$value[2]) - exp(-0.9)), result$error_estimate)
  expect_output(print(result), "estimated error")
  expect_null(popmod_run(model, years = 1)$error_estimate)
})

test_that("people are conserved by every solver, through births and the end of follow-up", {
  model <- popmod_interacting(ages = 0:100)
  scenario <- popmod_scenario("s", list(a = list(case_fatality = 0.5)), start = 2027, end = 2029)
  for (solver in c("exact", "rk4", "rk45")) {
    result <- popmod_run(model, scenario, years = 8, solver = solver, steps = 3)
    counts <- popmod_counts(result, "year", c("alive", "deaths"))
    for (of in split(counts, counts$scenario)) {
      alive <- of$value[of$measure == "alive"]
      expect_each_near(alive[-1] + of$value[of$measure == "deaths"], alive[-9] + c(1000, 1200, rep(1400, 6)), 1e-12)
    }
    expect_each_near(popmod_counts(result, NULL, "deaths", follow_up = TRUE)$value, rep(alive[1], 2), 1e-12)
  }
  table <- as.data.frame(result)
  expect_named(table, c("scenario", "year", "sex", "age", "state", "persons", "person_years", "deaths"))
  expect_equal(c(range(table$year), range(table$age)), c(2025, 2033, 0, 105))
  born <- table[table$scenario == "reference" & table$age == 0 & table$sex == "male", ]
  by_year <- matrix(born$persons, 4)
  expect_equal(by_year[, 3], by_year[, 1] / sum(by_year[, 1]) * 1200 * 1.05 / 2.05)
  expect_true(all(table[table$year == 2033, c("person_years", "deaths")] == 0))
})

test_that("independent diseases are the product of two one-disease models", {
  inputs <- popmod_random_inputs(3)
  caused <- lapply(inputs$diseases, function(disease) disease$prevalence * disease$case_fatality)
  cohort <- function(diseases, mortality) {
    people <- inputs$people[c("age", "sex")]
    model <- popmod_model(hia_population(cbind(people, size = 1, mortality = mortality)), inputs$diseases[diseases])
    table <- as.data.frame(popmod_run(model, years = 20))
    matrix(table$persons[table$sex == "female" & table$age == table$year - 2025], ncol = 21)
  }
  # Background mortality must act only once, so the second model has none.
  a <- cohort("a", inputs$people$mortality - caused$b)
  b <- cohort("b", caused$b)
  expect_each_near(cohort(c("a", "b"), inputs$people$mortality), a[c(1, 2, 1, 2), ] * b[c(1, 1, 2, 2), ], 1e-12)
})

test_that("independent diseases equal hia_run() on the same rates", {
  inputs <- popmod_random_inputs(4, ages = 0:100)
  diseases <- Map(function(name, table) {
    hia_disease(name, stats::setNames(table, sub("case_fatality", "excess_mortality", names(table))))
  }, names(inputs$diseases), inputs$diseases)
  ours <- popmod_run(
    popmod_model(inputs$population, inputs$diseases),
    popmod_scenario("s", list(a = list(incidence = 0.7), b = list(case_fatality = 0.5)), start = 2026, end = 2029),
    years = 8
  )
  main <- hia_run(
    hia_model(inputs$population, diseases = diseases, start_year = 2025),
    hia_scenario("s", list(a = list(incidence = 0.7), b = list(fatality = 0.5)), start = 2026, end = 2029),
    years = 8, method = "exact"
  )
  expect_same <- function(ours, main) {
    both <- merge(ours, main, by = setdiff(names(main), c("value", "se")))
    expect_equal(nrow(both), nrow(main))
    expect_each_near(both$value.x, both$value.y, 1e-8)
  }
  expect_same(popmod_counts(ours), hia_counts(main))
  expect_same(popmod_counts(ours, "cohort", follow_up = TRUE), hia_counts(main, "cohort", follow_up = TRUE))
  for (type in c("period", "cohort")) expect_same(hia_expectancy(ours, type), hia_expectancy(main, type))
  # The main model takes years with a condition from the counts at the ends of each year, so those differ.
  impact <- hia_impact(main, "sex")
  expect_same(hia_impact(ours, "sex"), impact[!grepl("_free_", impact$measure), ])
})

test_that("a scenario scales the chosen hazards at the chosen ages, sexes and years", {
  skip_if_not_installed("Matrix")
  model <- popmod_interacting()
  changes <- list(
    a = list(incidence = 0.5, incidence_with = 0.4, case_fatality_without = 2),
    b = list(remission = data.frame(age = c("0-3", "4+"), multiplier = c(3, 2))), background = c(mortality = 0.9)
  )
  scenario <- popmod_scenario("s", changes, coverage = 0.6, ages = c(3, 11), sex = "women", start = 2027, end = 2034)
  table <- as.data.frame(popmod_run(model, scenario, years = 14))
  expect_identical(cohort_of(table, "male", 2, 14, "s"), cohort_of(table, "male", 2, 14))
  covered <- function(multiplier) 0.4 + 0.6 * multiplier
  for (first_age in c(0, 4)) {
    got <- cohort_of(table, "female", first_age, 14, "s")$persons
    for (year in 1:13) {
      age <- first_age + year - 1
      q <- popmod_generator(popmod_hazards(model), "female", age)
      if (age %in% 3:11 && year %in% 3:10) {
        fatality <- q[1:4, "D"] - q["S", "D"]
        q[1:4, "D"] <- q["S", "D"] * covered(0.9) + fatality * covered(c(1, 2, 1, 1))
        at <- cbind(c("S", "C", "C", "XC"), c("X", "XC", "S", "X"))
        q[at] <- q[at] * covered(c(0.5, 0.2, rep(if (age < 4) 3 else 2, 2)))
        diag(q) <- diag(q) - rowSums(q)
      }
      expect_each_near(got[, year + 1], drop(got[, year] %*% as.matrix(Matrix::expm(q))[1:4, 1:4]), 1e-11)
    }
  }
})

test_that("bad scenarios and runs are refused, and idle scenarios are pointed out", {
  refused <- function(code, pattern) expect_error(code, pattern, class = "hiasim_error")
  model <- popmod_interacting()
  halve <- list(a = list(incidence = 0.5))
  refused(popmod_scenario("reference", halve), "Choose another")
  refused(popmod_scenario("s", list(a = list(mortality = 0.5))), "unknown name \"mortality\"")
  refused(popmod_scenario("s", list(incidence = 0.5)), "changes\\$incidence")
  refused(popmod_scenario("s", halve, coverage = 80), "from 0 to 1")
  refused(popmod_scenario("s", halve, ages = c(69, 40)), "youngest and the oldest")
  refused(popmod_scenario("s", halve, sex = 1), "`sex`")
  refused(popmod_scenario("s", halve, start = 2030, end = 2029), "`end`")
  refused(popmod_run(model, popmod_scenario("s", list(ihd = list(incidence = 0.5)))), "\"ihd\", which the model lacks")
  refused(popmod_run(model, popmod_scenario("s", list(a = list(remission = 1e4)))), "limit is 1000")
  refused(popmod_run(model, rep(list(popmod_scenario("s", halve)), 2)), "Two scenarios")
  refused(popmod_run(model, years = 201), "`years`")
  refused(popmod_run(model, solver = "rk4", steps = 10), "multiple of 3")
  withr::with_options(list(hiasim.max_memory = 1e6), refused(popmod_run(model), "memory"))
  idle <- function(pattern, ...) {
    expect_warning(popmod_run(model, popmod_scenario("s", ...), years = 5), pattern, class = "hiasim_warning")
  }
  idle("calendar years", halve, end = 10)
  idle("nobody", halve, ages = c(110, 120))
  model <- popmod_model(model$inputs$population, list(a = data.frame(prevalence = 0, incidence = 1, case_fatality = 0)))
  idle("changes nothing", list(a = list(remission = 2)))
  idle("changes nothing", list(a = list(incidence_with = 2)))
})
