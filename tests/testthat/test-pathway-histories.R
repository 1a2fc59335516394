test_that("a large run, whose tallies wait until they are read, gives the tables of one that tallies at once", {
  patients <- pathway_cohort(
    c(1e5, 2e4, 50, 1.4e5), c("well", "ill", "fatal", "ill"), sex = c("male", "female"), time = c(0.5, 4, 1, 0),
    case_weight = 1:4
  )
  run <- function(...) suppressMessages(pathway_run(looping_pathway(), patients, years = 3, seed = 1, ...))
  waiting <- run()
  expect_named(waiting$outcomes$reference, "histories")
  valuation <- hia_valuation(hia_cost(1, of = "ill"), health = "life_years")
  tables <- function(result) {
    list(
      summary(result), pathway_occupancy(result, c("age", "sex")), pathway_prevalence(result, "year"),
      pathway_stays(result), pathway_treated(result), hia_counts(result, "sex"), hia_impact(result),
      hia_economics(result, valuation)$valued$value
    )
  }
  expect_identical(tables(waiting), tables(run(summary_only = TRUE)))
})

test_that("courses read off the histories add up to those that the run tallied", {
  drug <- halving(uptake = 0.4, from = "ill", to = "fatal", duration = 1, start = 0.5)
  result <- pathway_run(looping_pathway(), pathway_cohort(2e4), list(treated = list(drug)), seed = 1)
  courses <- pathway_with_courses(result)$outcomes$treated$courses
  treated <- pathway_treated(result)
  expect_equal(c(length(courses$start), sum(courses$stop - courses$start)), c(treated$starts, treated$person_years))
})

test_that("histories that are not those of the patients are never read as if they were", {
  result <- pathway_run(looping_pathway(), pathway_cohort(10), seed = 1)
  for (n in c(9, 11)) {
    result$patients$n <- n
    expect_error(as.data.frame(result), "not those of these patients")
  }
})

test_that("a patient's path does not depend on who else is simulated, however long the paths are", {
  busy <- constant_pathway(c("well", "ill"), c("ill", "well"), 1000)
  first_path <- function(n) {
    visits <- as.data.frame(pathway_run(busy, pathway_cohort(n), years = 9, seed = 1))
    visits[visits$id == 1, ]
  }
  expect_identical(first_path(64), first_path(1))
})
