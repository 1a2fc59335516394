test_that("births are split by sex, and the last year carries on", {
  grid <- list(
    ages = 0:9, sexes = c("male", "female"), sex_ratio = 1.5, births = data.frame(year = 2019:2021, births = 1:3 * 100)
  )
  expect_equal(newborns(grid, 2020, 3), cbind(c(120, 180, 180), c(80, 120, 120)))
  expect_equal(newborns(replace(grid, "sexes", "female"), 2030, 1), cbind(120))
  expect_equal(newborns(replace(grid, "births", list(NULL)), 2020, 3), matrix(0, 3, 2))
  expect_error(newborns(grid, 2018, 3), "starts in 2019", class = "hiasim_error")
  expect_error(newborns(replace(grid, "ages", list(20:29)), 2020, 3), "starts at age 20", class = "hiasim_error")
})
