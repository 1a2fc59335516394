test_that("the examples build without a warning and their policies save lives", {
  for (name in c("smoking", "tobacco", "bmi")) {
    example <- expect_silent(hia_example(name))
    impact <- hia_impact(hia_run(example$model, example$scenarios, years = 3, n = 20, seed = 1, follow_up = FALSE))
    expect_equal(impact$value[impact$measure == "life_years_gained"] > 0, c(TRUE, TRUE))
    for (risk in example$model$inputs$relative_risks) {
      expect_true(all(risk$data$lower <= risk$data$rr & risk$data$rr <= risk$data$upper))
    }
  }
  expect_error(hia_example("alcohol"), "\"smoking\" or \"bmi\"", class = "hiasim_error")
})

test_that("each example disease's prevalence solves the illness-death equations", {
  skip_if_not_installed("deSolve")
  for (disease in hia_example("smoking")$model$grid$diseases) {
    men <- lapply(Filter(is.matrix, disease), function(x) x[, 1])
    # The shares of the living who are cured and ill.
    slope <- function(time, share, age) {
      onset <- men$incidence[age] * (1 - men$fatal_fraction[age]) * (1 - sum(share))
      cured <- men$cured_fraction[age]
      list(onset * c(cured, 1 - cured) + men$excess_mortality[age] * share[2] * (share - c(0, 1)))
    }
    older <- function(share, age) deSolve::ode(share, 0:1, slope, age, atol = 1e-10)[2, -1]
    shares <- Reduce(older, 1:95, c(0, 0), accumulate = TRUE)
    # The files hold five digits.
    expect_equal(unname(men$prevalence), vapply(shares, sum, 0), tolerance = 1e-4)
  }
})
