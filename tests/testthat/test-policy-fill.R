test_that("a change's rows above the population's oldest age are not dropped in silence", {
  until_62 <- function(later) list(death = list(mortality = data.frame(age = c("60-62", "63+"), ratio = c(0.5, later))))
  expect_warning(survival_under(plain_model(), until_62(1)), "changes at age 63, but the population's tables end at 60")
  expect_no_warning(survival_under(plain_model(), until_62(0.5)))
})

test_that("the column of a scale may be called ratio, like that of any multiplier", {
  scaled <- function(...) list(changes = list(bmi = list(scale = data.frame(...))))
  expect_same_gains(plain_weights(), scaled(ratio = 0.9), scaled(scale = 0.9), n = 20)
})
