# One value as a number, which the tallies serve, or in two age bands, which takes the histories.
priced_both_ways <- function(result, valuation_of) {
  tables <- list(data.frame, function(...) data.frame(age = c("0-62", "63+"), ...))
  lapply(tables, function(table) hia_economics(result, valuation_of(table))[c("cost", "health", "errors")])
}

test_that("each patient's part of the tallies' value is the value of their history", {
  drug <- halving(uptake = 0.6, from = "ill", to = "fatal", duration = 2, start = 1)
  patients <- pathway_cohort(
    c(40, 3, 5, 40), c("well", "fatal", "well", "ill"), 60, c("male", "female"), time = c(0.4, 2, 30, 0),
    case_weight = 1:4
  )
  valuation_of <- function(table) {
    costs <- list(
      hia_cost(table(cost = 1), of = "ill"), hia_cost(table(cost = 2), of = "drug"),
      hia_cost(table(cost = 3), "event", "ill"), hia_cost(table(cost = 4), "event", "drug"),
      hia_cost(table(cost = 5), "death"), hia_cost(table(cost = 6), "target", scenario = "treated"),
      hia_cost(table(sex = "female", cost = 7) |> rbind(table(sex = "male", cost = 8)))
    )
    utilities <- list(hia_utility(table(utility = 0.6), "ill"), hia_utility(0.9, "drug"))
    hia_valuation(costs, utilities, threshold = 20)
  }
  for (uptake in c("drawn", "expected")) {
    run <- function() pathway_run(looping_pathway(), patients, list(treated = list(drug)), 20, 1, uptake = uptake)
    values <- priced_both_ways(suppressMessages(run()), valuation_of)
    expect_equal(values[[1]], values[[2]], tolerance = 1e-10)
  }
})

test_that("so is the part of those whom a prevention spares", {
  projection <- hia_run(small_model(people = small_people(0.2)), smoking_at(0), years = 3)
  patients <- pathway_patients(projection, "ihd", "ill", n = 200, seed = 1)
  scenarios <- list(ban = pathway_prevention(projection, "ihd", "ban"))
  result <- pathway_run(looping_pathway(), patients, scenarios, years = 3, seed = 1)
  values <- priced_both_ways(result, function(table) {
    costs <- list(hia_cost(table(cost = 1), "death"), hia_cost(table(cost = 2)))
    costs$reach <- hia_cost(table(cost = 3), "target", scenario = "ban")
    hia_valuation(costs, hia_utility(table(utility = 0.6), "ill"))
  })
  expect_equal(values[[1]], values[[2]], tolerance = 1e-10)
})

test_that("nobody is in two states at once, so their utilities are never multiplied", {
  result <- pathway_run(looping_pathway(), pathway_cohort(100), seed = 1)
  utilities <- list(hia_utility(0.8, "well"), hia_utility(0.5, "ill"))
  valuation <- hia_valuation(utilities = utilities, combine = "multiply", discount_health = 0)
  totals <- summary(hia_economics(result, valuation), totals = TRUE)
  years <- pathway_occupancy(result, by = NULL)
  years <- stats::setNames(years$person_years, years$state)
  expect_equal(totals$value[totals$measure == "health"], 0.8 * years[["well"]] + 0.5 * years[["ill"]])
})
