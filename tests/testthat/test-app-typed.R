test_that("a number is read with either decimal mark, and an empty field is none", {
  typed <- c("0,9", "0.9", " 0,900 ", "\u22121.5", "1,250,000", "1,250.5", "20 000", "1e6")
  numbers <- vapply(typed, app_typed, 0, "a", USE.NAMES = FALSE)
  expect_identical(numbers, c(0.9, 0.9, 0.9, -1.5, 1250000, 1250.5, 2e4, 1e6))
  expect_null(app_typed(" ", "a"))
  expect_identical(app_lag("0,5; 0,3; 0,2"), app_lag("0.5, 0.3 0.2"))
  expect_identical(app_typed(app_digits(2^53 - 1), "seed"), 2^53 - 1)
})

test_that("what is ambiguous or no number is refused, beside its field", {
  for (text in c("1,250", "10%", "1.2.3", "ten", "Inf", "")) {
    error <- expect_error(app_required(text, "cost"), class = "hiasim_error")
    expect_identical(error$argument, "cost")
  }
})
