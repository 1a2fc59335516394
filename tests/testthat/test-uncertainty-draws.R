test_that("the inputs of each draw give its outcome", {
  model <- small_model(disease = small_disease(incidence_se = 0.01))
  names <- c("disease ihd: incidence", "relative risk from smoking to ihd")
  correlation <- matrix(c(1, 0.7, 0.7, 1), 2, dimnames = list(names, names))
  for (links in list(list(), list(together = names), list(covariance = correlation))) {
    analysis <- do.call(small_analysis, c(list(4, model), links))
    draws <- hia_draws(analysis)
    expect_named(draws, c("draw", names))
    expect_equal(measure_of(as.data.frame(analysis))$value, ban_averts(draws[[3]], incidence = draws[[2]]))
  }
  apart <- hia_draws(small_analysis(1, independent = "level"))
  expect_named(apart, c("draw", "relative risk from smoking to ihd: yes"))
})

test_that("a sampler's own inputs stand in for those that it replaces, and failed draws have no row", {
  sampler <- function(draw) {
    if (draw == 2) stop("no such draw")
    list(model = small_model(data.frame(rr = draw)), inputs = c(rr = draw))
  }
  expect_warning(analysis <- small_analysis(3, sampler = sampler), "1 of 3")
  expect_equal(hia_draws(analysis), data.frame(draw = c(1, 3), rr = c(1, 3)))
  expect_refused(small_analysis(1, sampler = function(draw) list(inputs = 1)), "names of their own")
  expect_refused(small_analysis(1, sampler = function(draw) list(model = 1)), "same kind")
  expect_refused(small_analysis(1, sampler = function(draw) list(valuation = hia_valuation())), "stated one")
  released <- readRDS(test_path("saved", "format-1", "objects.rds"))$objects
  expect_refused(hia_draws(released$uncertainty), "kept no inputs")
})
