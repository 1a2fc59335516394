# A scenario that changes nothing but has these normal costs, so that its net benefit is normal too.
normal_costs <- function(draws, means = c(-30, -20, -10, -5), sds = c(100, 60, 40, 30)) {
  costs <- Map(function(mean, sd, name) {
    hia_cost(data.frame(cost = mean, se = sd), "total", scenario = "ban", name = name)
  }, means, sds, letters[seq_along(means)])
  analysis <- hia_uncertainty(
    small_model(data.frame(rr = 1)), smoking_at(0), 3, 1, years = 1, valuation = hia_valuation(costs)
  )
  # The costs add up, so further draws need no run.
  first <- analysis$values[, analysis$stated$measure == "added_cost"]
  analysis$succeeded <- seq_len(draws)
  analysis$values <- analysis$values[rep(1, draws), ]
  added <- rowSums(hia_draws(analysis)[-1])
  testthat::expect_equal(added[1:3], first)
  analysis$values[, analysis$stated$measure == "added_cost"] <- added
  analysis
}

normal_loss <- function(mean, sd) sd * stats::dnorm(mean / sd) - abs(mean) * stats::pnorm(-abs(mean) / sd)

test_that("EVPI and EVPPI match the normal case's closed form", {
  skip_if_not_installed("mgcv")
  analysis <- normal_costs(10000)
  sds <- c(100, 60, 40, 30)
  voi <- hia_voi(analysis, 0)
  expect_named(voi, c("input", "value"))
  expect_equal(voi$input, c("all", paste("cost", letters[1:4])))
  # Three standard errors of the mean loss.
  expect_all_near(voi$value, normal_loss(65, c(sqrt(sum(sds^2)), sds)), 1.5, scale = 1)
  sets <- hia_voi(analysis, 0, list(two = c("cost b", "cost c"), paste("cost", letters[1:4])))
  expect_equal(sets$input, c("all", "two", "cost a & cost b & cost c & cost d"))
  expect_all_near(sets$value[2], normal_loss(65, sqrt(60^2 + 40^2)), 1, scale = 1)
  expect_equal(sets$value[3], sets$value[1], tolerance = 1e-6)
})

test_that("each threshold has its rows, and EVPI follows from the net benefits", {
  cost <- hia_cost(1000, "total", scenario = "ban")
  analysis <- small_analysis(8, valuation = hia_valuation(list(cost, hia_cost(30, "event", "ihd")), threshold = 1))
  voi <- hia_voi(analysis, c(1, 2), character())
  benefit <- measure_of(as.data.frame(analysis), "net_benefit")$value
  expect_named(voi, c("threshold", "input", "value"))
  expect_gt(voi$value[1], 0)
  expect_equal(voi$value[1], mean(pmax(benefit, 0)) - max(mean(benefit), 0))
  released <- replace(analysis, "drawn", NULL)
  expect_message(expect_equal(hia_voi(released)$value, voi$value[1]), "release 1")
  skip_if_not_installed("mgcv")
  expect_refused(hia_voi(analysis), "at least 10 draws")
  expect_refused(hia_voi(analysis, inputs = "rr"), "relative risk from smoking to ihd")
  expect_refused(hia_voi(analysis, -1), "`threshold`")
  expect_refused(hia_voi(small_analysis(1), 1), "no costs")
})

test_that("a sampler's inputs have a value too, even with two values only", {
  skip_if_not_installed("mgcv")
  priced <- function(cost) hia_valuation(hia_cost(cost, "total", scenario = "ban"))
  sampler <- function(draw) {
    cost <- c(-10, 30)[draw %% 2 + 1]
    list(valuation = priced(cost), inputs = c(price = cost, fixed = 1, seldom = if (draw == 1) 1))
  }
  analysis <- small_analysis(10, small_model(data.frame(rr = 1)), valuation = priced(10), sampler = sampler)
  expect_equal(hia_voi(analysis, 0, c("price", "fixed"))$value, c(5, 5, 0))
  expect_refused(hia_voi(analysis, 0), "every draw")
})

test_that("Monte Carlo error that would pass for uncertainty gets a warning", {
  arguments <- checkpointed_analyses()$pathway
  arguments$patients$n <- 5
  arguments$valuation <- hia_valuation(health = "life_years")
  analysis <- do.call(hia_uncertainty, c(arguments, draws = 8, seed = 1))
  expect_warning(hia_voi(analysis, 1, character()), "Monte Carlo error")
})
