test_that("counts in the main model's words have their closed forms", {
  n <- 5e4
  model <- constant_pathway(c("well", "well", "ill"), c("ill", "other", "fatal"), c(0.2, 0.1, 0.1))
  result <- pathway_run(model, pathway_cohort(n), years = 3, seed = 1, summary_only = TRUE)
  counts <- hia_counts(result)
  expect_named(counts, c("scenario", "year", "sex", "measure", "disease", "value"))
  values <- function(name, state = NA) counts$value[counts$measure == name & counts$disease %in% state]
  alive <- exp(-0.1 * 0:3)
  well <- exp(-0.3 * 0:3)
  expect_shares(values("alive"), alive, n)
  expect_shares(values("prevalent", "ill"), alive - well, n)
  expect_equal(values("deaths"), -diff(values("alive")))
  expect_shares(values("person_years"), -10 * diff(alive), n)
  expect_shares(values("new_cases", "ill"), -2 / 3 * diff(well), n)
  expect_equal(hia_counts(result, "age", "alive")$value[1:4], values("alive"))
  expect_equal(sum(hia_counts(result, NULL, "disease_years")$value), summary(result)$life_years)
  expect_refused(hia_counts(result, measures = "disabled"), "`measures` must be")
  expect_refused(hia_counts(result, follow_up = TRUE), "years = Inf")
})
