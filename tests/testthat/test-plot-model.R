test_that("the causal diagram has a gradient between groups as an arrow too", {
  boxes <- function(model) {
    layers <- ggplot2::ggplot_build(plot(model))$data
    layers[[length(layers)]]$label
  }
  expect_false("group" %in% boxes(national_toy_model()))
  expect_true("group" %in% boxes(national_toy_model(list(toy_gradient()))))
})
