illness_model <- function() {
  pathway_model(data.frame(
    from = c("well", "ill", "ill"), to = c("ill", "well", "dead"), family = "exponential", rate = c(0.5, 0.3, 0.2)
  ))
}

halving_drug <- function(...) {
  pathway_treatment("drug", 1, data.frame(from = "ill", to = "dead", hazard_ratio = 0.5), ...)
}

mixed_patients <- data.frame(
  age = c(58.3, 61), sex = c("female", "male"), state = c("well", "ill"), time = c(0.4, 0), n = 15,
  case_weight = 2:3, diabetes = c("no", "yes")
)

illness_run <- function(scenarios = list(treated = list(halving_drug(duration = 1.5))), patients = mixed_patients,
                        years = 8, seed = 1, ...) {
  suppressMessages(pathway_run(illness_model(), patients, scenarios, years = years, seed = seed, ...))
}

# By patient, the integral of f(visit, time in state, time, age) over their visits, by the midpoint rule.
integrated <- function(result, scenario, f) {
  visits <- as.data.frame(result)
  visits <- visits[visits$scenario == scenario, ]
  patient <- mixed_patients[1 + (visits$id > 15), ]
  sums <- vapply(seq_len(nrow(visits)), function(i) {
    length <- visits$stop[i] - visits$start[i]
    stay <- (1:20000 - 0.5) / 20000 * length
    time <- visits$start[i] + stay
    visit <- c(visits[i, ], diabetes = patient$diabetes[i])
    length * mean(f(visit, stay, time, patient$age[i] + time - patient$time[i]))
  }, 0)
  as.vector(rowsum(sums * patient$case_weight, visits$id))
}

test_that("utilities by age, time in state, treatment and covariate combine over each stay", {
  result <- illness_run()
  ill <- data.frame(diabetes = c("no", "yes", "yes"), time = c(0, 0, 0.25), utility = c(0.8, 0.4, 0.7))
  utilities <- list(
    hia_utility(data.frame(age = c("0-61", "62+"), utility = c(0.9, 0.8))), hia_utility(ill, "ill"),
    hia_utility(0.95, "drug")
  )
  rules <- list(
    add = function(b, u, v) b * (u + v - 1), subtract = function(b, u, v) b + u + v - 2,
    multiply = function(b, u, v) b * u * v
  )
  for (combine in names(rules)) {
    expected <- integrated(result, "treated", function(visit, stay, time, age) {
      is_ill <- visit$from == "ill"
      state <- if (!is_ill) 1 else if (visit$diabetes == "no") 0.8 else ifelse(stay < 0.25, 0.4, 0.7)
      rules[[combine]](ifelse(age < 62, 0.9, 0.8), state, ifelse(is_ill & stay < 1.5, 0.95, 1)) * exp(-0.03 * time)
    })
    found <- health_of(
      result, utilities = utilities, combine = combine, discounting = "continuous", scenario = "treated"
    )
    expect_all_near(found, sum(expected), 1e-5)
  }
})

test_that("costs by state and year are discounted either way, in total and in each year", {
  result <- illness_run()
  table <- data.frame(state = rep(c("well", "ill"), each = 3), year = 1:3, cost = c(1, 2, 0, 10, 20, 0))
  price <- function(visit, time) c(0, 1, 2, rep(0, 5))[floor(time) + 1] * if (visit$from == "ill") 10 else 1
  factors <- list(yearly = function(time) 1.1^-floor(time), continuous = function(time) exp(-0.1 * time))
  for (discounting in names(factors)) {
    valuation <- hia_valuation(
      hia_cost(table), health = "life_years", discount_costs = 0.1, discount_health = 0.1, discounting = discounting
    )
    yearly <- as.data.frame(hia_economics(result, valuation), by = "year")
    yearly <- yearly[yearly$scenario == "reference", ]
    total <- function(f) sum(integrated(result, "reference", function(visit, stay, time, age) f(visit, time)))
    cost <- total(function(visit, time) price(visit, time) * factors[[discounting]](time))
    expect_all_near(sum(yearly$value[yearly$measure == "cost"]), cost, 1e-4)
    fifth <- yearly[yearly$measure == "health" & yearly$year == 4, ]
    expect_all_near(fifth$value, total(function(visit, time) (floor(time) == 4) * factors[[discounting]](time)), 1e-4)
    expect_all_near(fifth$undiscounted, total(function(visit, time) floor(time) == 4), 1e-4)
  }
})

# One value as a number, which the tallies serve, or in two age bands, which takes the histories.
as_number <- function(...) data.frame(...)
in_bands <- function(...) data.frame(age = c("0-62", "63+"), ...)

test_that("the histories and the tallies give the same values", {
  drug <- pathway_treatment("drug", 0.6, data.frame(from = "ill", to = "dead", hazard_ratio = 0.5), 2, start = 1)
  items <- function(result, table) {
    one <- table(cost = 1)
    costs <- list(
      hia_cost(one, of = "ill"), hia_cost(one, of = "drug"), hia_cost(one, "event", "ill"),
      hia_cost(one, "event", "drug"), hia_cost(one, "death"), hia_cost(one, "target", scenario = "treated")
    )
    utilities <- list(hia_utility(table(utility = 0.6), "ill"), hia_utility(0.9, "drug"))
    as.data.frame(hia_economics(result, hia_valuation(costs, utilities)), by = c("item", "year"))
  }
  for (uptake in c("drawn", "expected")) {
    result <- illness_run(list(treated = list(drug)), years = Inf, uptake = uptake)
    expect_equal(items(result, in_bands), items(result, as_number), tolerance = 1e-10)
  }
})

test_that("the lives that a prevention spares are valued from the histories too", {
  projection <- hia_run(small_model(people = small_people(0.2)), smoking_at(0), years = 3)
  patients <- pathway_patients(projection, "ihd", "ill", n = 200, seed = 1)
  result <- illness_run(list(ban = pathway_prevention(projection, "ihd", "ban")), patients, years = 3)
  items <- function(table) {
    costs <- list(hia_cost(table(cost = 1), "death"), hia_cost(table(cost = 1)))
    valuation <- hia_valuation(costs, hia_utility(table(utility = 0.6), "ill"))
    as.data.frame(hia_economics(result, valuation), by = "item")
  }
  expect_equal(items(in_bands), items(as_number), tolerance = 1e-10)
  expect_refused(hia_economics(result, hia_valuation(hia_cost(1, "treated"), health = "life_years")), "prevention")
})

test_that("each patient who is ever treated is paid for once", {
  valuation <- hia_valuation(hia_cost(1, "treated"), health = "life_years", discount_costs = 0)
  paid <- function(result) hia_economics(result, valuation)$cost[[2]]
  stays_ill <- function(result) {
    visits <- as.data.frame(result)
    tabulate(visits$id[visits$scenario == "treated" & visits$from == "ill"], 30)
  }
  weights <- rep(2:3, each = 15)
  result <- illness_run()
  expect_equal(paid(result), sum(weights * (stays_ill(result) > 0)))
  half <- pathway_treatment("drug", 0.5, data.frame(from = "ill", to = "dead", hazard_ratio = 0.5))
  result <- illness_run(list(treated = list(half)), uptake = "expected")
  expect_equal(paid(result), sum(weights * (1 - 0.5^stays_ill(result))))
})

test_that("Monte Carlo errors are those of the patients' own values", {
  result <- illness_run()
  years <- hia_valuation(hia_cost(2), health = "life_years", discount_costs = 0, discount_health = 0)
  table <- summary(hia_economics(result, years))
  se <- measure_of(hia_impact(result), "life_years_gained")$se
  expect_equal(unlist(table[table$scenario == "treated", c("cost_se", "health_se")], use.names = FALSE), c(2 * se, se))
  expect_output(print(hia_economics(result, years)), "Monte Carlo standard errors")

  # A discounted exponential life has the mean 1 / (m + r) and the second moment 2 / ((m + r) (m + 2 r)).
  model <- pathway_model(data.frame(from = "ill", to = "dead", family = "exponential", rate = 0.2))
  many <- pathway_run(model, data.frame(age = 60, sex = "male", state = "ill", n = 40000), seed = 1)
  arms <- summary(hia_economics(many, hia_valuation(health = "life_years", discounting = "continuous")), totals = TRUE)
  expect_all_near(arms$se, sqrt(40000 * (2 / (0.23 * 0.26) - 1 / 0.23^2)), 0.02)
  expect_lt(abs(arms$value - 40000 / 0.23), 3 * arms$se)
})

test_that("a state without a utility is named if it follows one with a utility for good", {
  edges <- data.frame(from = c("well", "mild", "mild", "severe"), to = c("mild", "well", "severe", "dead"))
  model <- pathway_model(data.frame(edges, family = "exponential", rate = 0.3))
  result <- pathway_run(model, data.frame(age = 60, sex = "male", state = "well", n = 10), seed = 1)
  mild <- hia_utility(0.8, "mild")
  expect_warning(health_of(result, utilities = mild), "no utility for \"severe\",", class = "hiasim_warning")
  expect_no_warning(health_of(result, utilities = list(mild, hia_utility(0.5, "severe"))))
})

test_that("what a pathway run cannot value is refused", {
  valued <- function(..., result = illness_run(), horizon = "run") {
    hia_economics(result, hia_valuation(..., health = "life_years"), horizon)
  }
  expect_refused(valued(hia_cost(data.frame(diabetes = c("no", "type 2"), cost = 1))), "no row for diabetes \"yes\"")
  expect_refused(valued(hia_cost(data.frame(stage = 1:2, cost = 1))), "\"stage\"")
  expect_refused(valued(hia_cost(1, "target_year", scenario = "treated")), "does not count")
  expect_refused(valued(discounting = "continuous", result = illness_run(summary_only = TRUE)), "summary_only = FALSE")
  expect_refused(valued(horizon = "lifetime"), "years = Inf")
  namesake <- pathway_treatment("ill", 1, data.frame(from = "ill", to = "dead", hazard_ratio = 0.5))
  expect_refused(valued(hia_cost(1, of = "ill"), result = illness_run(list(a = list(namesake)))), "both a state and")
})

test_that("a result saved by the first release is valued by its treatments too", {
  saved <- readRDS(test_path("saved", "format-1", "objects.rds"))$objects$pathway_result
  treatment <- saved$scenarios$drug[[1]]$name
  valuation <- hia_valuation(hia_cost(1, of = treatment), health = "life_years", discount_costs = 0)
  tallied <- hia_economics(saved, valuation)$cost[[2]]
  expect_gt(tallied, 0)
  valuation$costs[[1]] <- hia_cost(in_bands(cost = 1), of = treatment)
  expect_equal(hia_economics(saved, valuation)$cost[[2]], tallied)
})
