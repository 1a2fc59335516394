life_table <- data.frame(age = c("0-54", "55-59", "60+"), mortality = c(0.02, 0.1, 0.3))

general_rate <- function(t) c(0.02, 0.1, 0.3)[findInterval(50 + t, c(0, 55, 60))]

# The share alive after 1 to 15 years under a hazard, by the midpoint rule.
surviving <- function(hazard) exp(-cumsum(hazard(1:15000 / 1000 - 5e-4)) / 1000)[1000 * 1:15]

test_that("background mortality is a floor under all deaths, or adds to them, and treatments leave it alone", {
  n <- 5e4
  trial <- pathway_model(data.frame(
    from = "well", to = c("dead", "other"), family = c("weibull", "exponential"), clock = "state",
    shape = c(0.6, NA), scale = c(8, NA), rate = c(NA, 0.01)
  ))
  own <- function(t, ratio) ratio * 0.6 / 8 * (t / 8)^-0.4 + 0.01
  for (as in c("floor", "addition")) {
    combine <- if (as == "floor") pmax else `+`
    model <- pathway_background(trial, life_table, as, to = "general")
    result <- pathway_run(model, pathway_cohort(n), list(drug = halving()), years = 15, seed = 1)
    alive <- subset(hia_counts(result, "year", "alive"), year > 0)$value
    expected <- lapply(c(1, 0.5), function(ratio) surviving(function(t) combine(own(t, ratio), general_rate(t))))
    expect_shares(alive, unlist(expected), n)
    hazards <- subset(pathway_hazards(model, 57, c(0.1, 7)), sex == "male")
    expect_equal(as.vector(rowsum(hazards$hazard, hazards$time)), combine(own(c(0.1, 7), 1), 0.1))
    expect_equal(pathway_model(as.data.frame(model))$hazards, model$hazards)
  }
})

test_that("the cured die at the general rate, in every living state", {
  cure <- pathway_model(
    data.frame(from = "well", to = c("dead", "cured"), family = "exponential", clock = "state", rate = 1:0, cure = 0.4),
    deaths = "dead"
  )
  model <- pathway_background(cure, life_table, "addition")
  result <- pathway_run(model, pathway_cohort(5e4, c("well", "cured")), seed = 1)
  general <- surviving(general_rate)
  counts <- subset(hia_counts(result, "year", "prevalent"), year %in% 1:15)
  expect_shares(counts$value, c(rbind(general * (0.4 + 0.6 * exp(-1:-15)), general)), 5e4)
  expect_output(print(model), "Background mortality: addition")
})

test_that("a floor that is never reached changes nobody's path", {
  model <- constant_pathway("well", "dead", 0.5)
  stops <- function(model) as.data.frame(pathway_run(model, pathway_cohort(500), seed = 1))$stop
  expect_equal(stops(pathway_background(model, life_table)), stops(model))
})

test_that("a life table that does not fit the model is refused", {
  model <- constant_pathway("well", "dead", 0.5)
  run <- function(table, ...) pathway_run(pathway_background(model, table), pathway_cohort(1), ..., seed = 1)
  typed <- function(...) pathway_model(data.frame(from = "well", age = 0, rate = 1, background = "floor", ...))
  expect_refused(pathway_background(pathway_background(model, life_table), life_table), "already")
  expect_refused(pathway_background(looping_pathway(), life_table), "Say in `to`")
  expect_refused(pathway_background(model, life_table, to = "well"), "a death state or a new state")
  expect_refused(run(cbind(life_table, sex = "female")), "no rows for male")
  expect_refused(run(life_table[3, ]), "starts at age 60")
  expect_refused(typed(to = "well", family = "piecewise"), "lead to a death state")
  expect_refused(typed(to = c("a", "b"), family = "piecewise"), "one `background` floor")
  expect_warning(pathway_background(model, life_table[1:2, ]), "ends at age 59")
})

test_that("a life table may go by group", {
  table <- data.frame(group = c("poor", "rich"), mortality = c(0.3, 0.05))
  model <- pathway_background(constant_pathway("well", "dead", 0.1), table)
  result <- pathway_run(model, pathway_cohort(1e4, group = table$group), years = 2, seed = 1)
  expect_shares(pathway_deaths(result, "group")$deaths, 1 - exp(-c(0.6, 0.2)), 1e4)
})
