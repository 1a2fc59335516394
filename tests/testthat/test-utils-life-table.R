with_share <- function(alive, share) cbind(ill = alive * share)

test_that("a constant risk of death gives the geometric series", {
  alive <- seq(1000, 10, length.out = 40)
  table <- period_expectancy(alive, 0.1 * alive, with_share(alive, 0.25))
  survival <- 0.9^(39:0)
  expect_equal(table[, "total"], 0.95 * (1 - survival) / 0.1 - survival / log(0.9), tolerance = 1e-13)
  expect_equal(table[, "ill"], table[, "total"] / 4, tolerance = 1e-13)
})

test_that("a year lived is weighted by the pooled prevalence of its two ages", {
  table <- period_expectancy(c(300, 100), c(60, 50), cbind(ill = c(30, 50)))
  expect_equal(table[, "ill"], c(0.9 * 0.2 + 0.8 * 0.5 / log(2), 0.5 / log(2)))
})

test_that("without deaths both tables run until follow-up ends", {
  alive <- c(5, 5, 5, 0, 0)
  expect_equal(period_expectancy(alive, 0 * alive, NULL)[, "total"], c(5.5, 4.5, 3.5, 0, 0))
  expect_equal(cohort_expectancy(matrix(5, 15), rep(1:3, 6:4))[, 1], c(5.5, 4.5, 3.5))
})

test_that("an age at which all die leaves the older ages their own expectancy", {
  table <- period_expectancy(rep(10, 4), c(0, 10, 5, 10), with_share(rep(10, 4), 0.5))
  expect_equal(table[, "total"], c(1.5, 0.5, 1, 0.5))
})

test_that("empty ages are bridged and get zeros", {
  full <- rep(100, 8)
  gaps <- replace(full, c(1, 4, 5), 0)
  risk <- 1:8 / 20
  expect_equal(
    period_expectancy(gaps, gaps * risk, with_share(gaps, 0.3)),
    period_expectancy(full, full * risk, with_share(full, 0.3)) * (gaps > 0)
  )
  nobody <- cbind(total = c(0, 0), ill = 0)
  expect_equal(period_expectancy(c(0, 0), c(0, 0), cbind(ill = c(0, 0))), nobody)
  expect_equal(cohort_expectancy(nobody, 1:2), unname(nobody))
})

test_that("one age is a table too", {
  expect_equal(period_expectancy(10, 5, cbind(ill = 1)), cbind(total = 1, ill = 0.1) / log(2))
  expect_equal(cohort_expectancy(cbind(10, 1), 1), cbind(0.5, 0.05))
})

test_that("the cohort table sums trapezoids", {
  counts <- cbind(c(100, 50, 10, 0), c(0, 20, 10, 0))
  table <- cohort_expectancy(counts[sequence(4:1, from = 1:4), ], rep(1:4, 4:1))
  expect_equal(table, cbind(c(1.1, 0.7, 0.5, 0), c(0.3, 0.4, 0.5, 0)))
})

test_that("both tables reproduce DYNAMO-HIA's from its own counts", {
  read <- function(name) utils::read.csv(shared_path("dynamo", "expected", "smoking_zero", paste0(name, ".csv.xz")))
  batch <- read("batchoutput")
  batch <- batch[batch$scenario == 0 & batch$gender == 1, ]
  by_age <- function(rows) rowsum(data.matrix(batch[rows, 6:10]), batch$age[rows])
  stocks <- c("with.disability", "with.disease", "Lung_Cancer")
  expect_matches <- function(table, wanted) {
    wanted <- wanted[wanted$scenario == "reference" & wanted$gender == "females", ]
    expect_lt(max(abs(table[wanted$age + 1, ] / as.matrix(wanted[ncol(wanted) - 3:0]) - 1)), 2e-6)
  }

  sullivan <- read("sullivan")
  for (year in c(2010, 2020)) {
    counts <- by_age(batch$year == year & batch$age < 105)
    table <- period_expectancy(counts[, "total.number"], counts[, "mortality"], counts[, stocks])
    expect_matches(table, sullivan[sullivan$year == year, ])
  }
  # Only these cohorts reach 105 within the file's twenty years.
  cohorts <- read("cohortLE")
  table <- matrix(0, 96, 4)
  for (age in 85:95) {
    counts <- by_age(batch$age - batch$year == age - 2010)
    table[age + 1, ] <- cohort_expectancy(counts[, c("total.number", stocks)], rep(age, nrow(counts)))
  }
  expect_matches(table, cohorts[cohorts$age >= 85, ])
})

test_that("tables one after the other are each as they are alone", {
  alive <- list(c(0, 10, 0, 8, 0), c(0, 0), c(5, 4, 3), 7)
  risk <- list(c(0, 0.1, 0, 0, 0), c(0, 0), c(0.2, 1, 0.5), 0.3)
  table_of <- function(alive, risk, ...) period_expectancy(alive, alive * risk, cbind(ill = alive^2 / 20), ...)
  alone <- do.call(rbind, Map(table_of, alive, risk))
  expect_equal(table_of(unlist(alive), unlist(risk), sizes = lengths(alive)), alone)
})
