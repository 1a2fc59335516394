test_that("a period table uses the rates of old ages that nobody has reached", {
  people <- data.frame(age = 0:100, sex = "female", size = 1000, mortality = 1e-4 * exp(0.085 * 0:100))
  expectancy <- function(people) {
    table <- hia_expectancy(hia_run(hia_model(hia_population(people)), years = 1))
    table[table$measure == "total", ]
  }
  young <- expectancy(transform(people, size = size * (age < 65)))
  expect_equal(young$age, 0:64)
  expect_equal(young$value, expectancy(people)$value[1:65])
})

test_that("there is no period table at the final age", {
  oldest <- hia_population(data.frame(age = 105, sex = "male", size = 10, mortality = 0.6))
  expect_refused(hia_expectancy(hia_run(hia_model(oldest), years = 1)), "final age")
})
