# Every element is within `tolerance`, relative to `scale`. The mean difference of expect_equal() would hide one cell.
expect_all_near <- function(found, expected, tolerance, scale = abs(expected), label = NULL) {
  testthat::expect_true(length(found) > 0 && length(expected) %in% c(1, length(found)), label = label)
  testthat::expect_lte(max(abs(found - expected) / pmax(scale, 1e-300)), tolerance, label = label)
}

expect_refused <- function(code, pattern) testthat::expect_error(code, pattern, class = "hiasim_error")
