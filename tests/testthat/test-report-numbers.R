test_that("a number's last digit follows the width of its interval", {
  expect_identical(estimate_text(1234567, 912000, 1630000), "1,200,000 (900,000 to 1,600,000)")
  expect_identical(estimate_text(1234567, 1190000, 1281000), "1,230,000 (1,190,000 to 1,280,000)")
  expect_identical(estimate_text(0.01234, 0.0101, 0.0159), "0.012 (0.010 to 0.016)")
  expect_identical(estimate_text(c(1234567, 12.345, 0)), c("1,230,000", "12.3", "0"))
})

test_that("rounding keeps every sign", {
  expect_identical(estimate_text(500, 3, 1000), "500 (3 to 1,000)")
  expect_identical(estimate_text(40, -3, 10000), "40 (\u22123 to 10,000)")
})

test_that("a sentence has two digits, and words for millions", {
  values <- c(1234567, 6.02e6, 999600, -2.5e9, 3e13, 87654, 0.0996, 0)
  words <- c("1.2 million", "6.0 million", "1.0 million", "\u22122.5 billion", "30 trillion", "88,000", "0.10", "0")
  expect_identical(chartr("\u00a0", " ", rounded_words(values)), words)
})

test_that("what the user gave has no added zeros, whatever the options", {
  withr::local_options(OutDec = ",", scipen = -5)
  expect_identical(given_text(c(1, 1.5, 3000, 0.000081, 10.5, 0)), c("1", "1.5", "3,000", "0.000081", "10.5", "0"))
})

test_that("only every draw is all of them", {
  expect_identical(share_words(c(0, 0.001, 0.5, 0.999, 1)), c("none", "under 1%", "50%", "over 99%", "all"))
})
