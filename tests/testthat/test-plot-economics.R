test_that("a value by time in state is drawn in steps, a series for each covariate", {
  table <- data.frame(diabetes = c("no", "yes", "yes"), time = c(0, 0, 1), cost = c(1, 5, 3))
  steps <- ggplot2::layer_data(plot(hia_cost(table, of = "ill")))
  expect_equal(unname(split(steps$y, steps$group)), list(c(1, 1), c(5, 3, 3)))
  expect_equal(unname(split(steps$x, steps$group)), list(c(0, 2), c(0, 1, 2)))
  alone <- plot(hia_utility(data.frame(time = c(0, 0.5), utility = c(0.4, 0.7)), "ill"))
  expect_equal(ggplot2::layer_data(alone)$y, c(0.4, 0.7, 0.7))
})
