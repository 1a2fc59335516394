# Each case costs 100 and a quarter of a year's quality, and the ban costs 5,000.
ban_valuation <- function(...) {
  ban <- hia_cost(data.frame(cost = 5000, lower = 4000, upper = 6000), "total", scenario = "ban", name = "ban")
  hia_valuation(list(ban, hia_cost(100, "event", "ihd")), hia_utility(0.5, "ihd"), ...)
}

test_that("each scenario has its own totals, whose difference is the gain", {
  analysis <- small_analysis(4, valuation = ban_valuation())
  totals <- as.data.frame(analysis, totals = TRUE)
  cost <- unstack(measure_of(totals, "total_cost"), value ~ scenario)
  expect_equal(cost$ban - cost$reference, measure_of(as.data.frame(analysis), "added_cost")$value)
  base <- 0.1 / (1 + 0.3 * (hia_draws(analysis)[[2]] - 1))
  expect_equal(cost$ban, hia_draws(analysis)$`cost ban` + 100 * 1000 * (1 - exp(-base)))
  health <- measure_of(summary(analysis, totals = TRUE), "total_qalys")
  expect_equal(health$estimate[2], 1000 - 0.25 * 1000 * (1 - exp(-0.1 / 1.6)))
  expect_refused(summary(small_analysis(1), totals = TRUE), "`valuation`")
  expect_refused(summary(analysis, by = "year", totals = TRUE), "by year")
  expect_refused(summary(analysis, cumulative = TRUE), "adds up years")
})

test_that("tornados of the net benefit and the ICER follow from cost and health", {
  swings <- hia_sensitivity(small_model(), smoking_at(0), years = 1, valuation = ban_valuation(currency = "EUR"))
  averted <- ban_averts(c(2, 3))
  icer <- summary(swings, "icer")
  expect_equal(icer$input, c("relative risk from smoking to ihd", "cost ban"))
  expect_equal(icer$low, (c(5000, 4000) - 100 * averted) / (0.25 * averted), tolerance = 1e-6)
  benefit <- summary(swings, threshold = 800)
  expect_equal(benefit$low, 300 * averted - c(5000, 4000), tolerance = 1e-6)
  expect_equal(ggplot2::layer_data(plot(swings, "icer"))$xend, c(icer$low, icer$high))
  expect_equal(ggplot2::layer_data(plot(swings, threshold = 800))$xend, c(benefit$low, benefit$high))
  expect_refused(summary(swings, "net_benefit"), "`threshold` must be")
  expect_refused(summary(swings, "icer", 1), "Leave it out")
  expect_refused(plot(hia_sensitivity(small_model(), smoking_at(0), years = 1), "icer"), "no costs")
  expect_refused(plot(swings, disease = "ihd"), "not by disease")
})

test_that("an ICER has no value where the health gain reverses or is nil", {
  model <- small_model(data.frame(rr = 1.2, lower = 0.8, upper = 1.8))
  icer <- summary(hia_sensitivity(model, smoking_at(0), years = 1, valuation = ban_valuation()), "icer")
  expect_equal(is.na(c(icer$low, icer$high)), c(TRUE, FALSE, FALSE, FALSE))
  nothing <- hia_sensitivity(small_model(), smoking_at(0.3), years = 1, valuation = ban_valuation())
  expect_refused(plot(nothing, "icer"), "no ICER")
})

test_that("a pathway's draws may be discounted continuously, and have their Monte Carlo errors", {
  arguments <- checkpointed_analyses()$pathway
  run <- pathway_run(arguments[[1]], arguments$patients, arguments[[2]], years = 5, seed = 1)
  for (discounting in c("yearly", "continuous")) {
    valuation <- hia_valuation(hia_cost(10, of = "drug"), health = "life_years", discounting = discounting)
    analysis <- do.call(hia_uncertainty, c(arguments, list(draws = 2, seed = 1, valuation = valuation)))
    alone <- hia_economics(run, valuation)
    cost <- measure_of(summary(analysis), "added_cost")
    expect_equal(cost$estimate, alone$cost[[2]])
    expect_identical(cost$se, subset(alone$errors, scenario == "drug" & measure == "cost")$se)
  }
})

test_that("what the stated run warns of is said once", {
  valuation <- hia_valuation(utilities = hia_utility(0.9))
  model <- small_model(disease = small_disease(disability_weight = 0.2))
  expect_length(capture_warnings(small_analysis(2, model, valuation = valuation)), 1)
})
