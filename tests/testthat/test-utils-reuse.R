counting <- function(f) {
  calls <- 0
  list(
    f = function(...) {
      calls <<- calls + 1
      f(...)
    },
    calls = function() calls
  )
}

test_that("a step is done again only when its arguments change, and nothing is kept afterwards", {
  root <- counting(sqrt)
  roots <- function(x) vapply(x, function(one) reused("root", root$f, one), 0)
  expect_equal(reusing(c(roots(c(4, 4, 9)), reusing(roots(9)), roots(c(9, 4)))), c(2, 2, 3, 3, 3, 2))
  expect_equal(root$calls(), 3)
  expect_error(reusing(c(roots(4), stop("halt"))), "halt")
  expect_null(reuse$kept)
  roots(c(4, 4))
  expect_equal(root$calls(), 6)
})

test_that("two functions in one slot keep their own values, and a warning comes every time", {
  expect_equal(reusing(c(reused("slot", sqrt, 4), reused("slot", exp, 4))), c(2, exp(4)))
  doubt <- function(x) warn("Doubtful.")
  heard <- testthat::capture_warnings(reusing(for (i in 1:2) reused("doubt", doubt, 1)))
  expect_length(heard, 2)
})
