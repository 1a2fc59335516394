fertile <- function(fertility) {
  hia_population(data.frame(age = 0:60, sex = "female", size = 100, mortality = 0.01), fertility)
}

test_that("a population's plot has its fertility, in the first year given", {
  rates <- data.frame(age = c("15-29", "30+"), year = rep(c(2030, 2025), each = 2), fertility = c(0.2, 0.2, 0.1, 0.03))
  figure <- plot(fertile(rates))
  bands <- ggplot2::layer_data(figure, 2)
  expect_equal(bands[c("x", "xend", "y")], data.frame(x = c(15, 30), xend = c(30, 55), y = c(0.1, 0.03)))
  expect_match(levels(figure$data$panel)[3], "^Fertility.*2025$")
  expect_setequal(plot(fertile(rates), "fertility")$data$series, c("2025", "2030"))
  expect_equal(plot(fertile(rates[3:4, -2]), "fertility")$data$value, c(0.1, 0.03))
})

test_that("sexes with the same figures share a line", {
  expect_identical(levels(plot(hia_cost(10))$data$series), "each sex")
  by_sex <- hia_cost(data.frame(sex = c("male", "female"), cost = 1:2))
  expect_identical(levels(plot(by_sex)$data$series), c("male", "female"))
})

test_that("groups are the series, and levels then get panels", {
  shares <- data.frame(group = rep(c("poor", "rich"), each = 2), level = c("no", "yes"))
  shares$prevalence <- c(0.6, 0.4, 0.8, 0.2)
  drawn <- plot(hia_categorical("smoking", shares))$data
  expect_identical(levels(drawn$series), c("poor", "rich"))
  expect_equal(unique(drawn$value[drawn$series == "rich" & grepl(", yes", drawn$panel)]), 0.2)
})

test_that("a trend without ages spans them all, and entrants join at the youngest", {
  trend <- ggplot2::layer_data(plot(hia_trend("mortality", -0.01)))
  expect_equal(unlist(trend[c("x", "xend", "y")]), c(x = 0, xend = 101, y = -0.01))
  people <- data.frame(age = 20:60, sex = "male", size = 100, mortality = 0.01)
  adults <- hia_population(people, entrants = data.frame(sex = "male", entrants = 90))
  expect_equal(plot(adults, "entrants")$data$x, 20)
})
