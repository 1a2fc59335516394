# Nobody dies, half are ill, and the scenario stops new cases: it gains 0.2 * 843.75 / 1000 QALYs a head in three years.
per_head <- 0.16875

grouped_steady <- function(...) {
  people <- data.frame(group = c("poor", "rich"), age = 100, sex = "female", size = c(1000, 3000), mortality = 0)
  disease <- small_disease(log(2), prevalence = 0.5, disability_weight = 0.2)
  model <- suppressWarnings(hia_model(hia_population(people), diseases = disease))
  stop <- list(ihd = list(incidence = 0))
  hia_run(model, list(hia_scenario("all", stop), hia_scenario("poor only", stop, groups = "poor")), years = 3, ...)
}

grouped_economics <- function(costs = hia_cost(10, "treated"), ...) {
  hia_economics(grouped_steady(), hia_valuation(costs, ..., discount_costs = 0, discount_health = 0, threshold = 100))
}

test_that("groups have their own costs and utilities, and add up to the total", {
  costs <- list(
    hia_cost(data.frame(group = c("rich", "poor"), cost = c(1, 2)), "treated"),
    hia_cost(400, "total", scenario = "all", name = "law"),
    hia_cost(data.frame(group = c("poor", "rich"), cost = c(70, 0)), "total", scenario = "poor only", name = "staff")
  )
  utility <- hia_utility(data.frame(group = c("poor", "rich"), utility = c(0.6, 0.8)), "ihd")
  economics <- grouped_economics(costs, utility)
  expect_equal(as.data.frame(economics)$cost, c(0, 5400, 2070))
  expect_equal(as.data.frame(economics)$health, c(0, 5000, 2000) * per_head)
  gains <- summary(economics, by = "group")
  for_all <- gains[gains$scenario == "all", ]
  expect_equal(for_all$group, c("poor", "rich"))
  expect_equal(for_all$cost, c(2100, 3300))
  expect_equal(for_all$health, c(2000, 3000) * per_head)
  benefit <- hia_net_benefit(economics, by = "group")
  expect_equal(as.vector(rowsum(benefit$net_benefit, benefit$scenario, FALSE)), hia_net_benefit(economics)$net_benefit)
  own <- as.data.frame(economics, by = "group")
  expect_equal(own$value[own$scenario == "poor only" & own$measure == "cost"], c(2070, 0))
})

test_that("net health benefit and the equivalent gain are as worked by hand", {
  opportunity <- c(rich = 0.4, poor = 0.6)
  baseline <- data.frame(group = c("poor", "rich"), baseline = c(60, 70))
  equity <- hia_equity(grouped_economics(), opportunity = opportunity, baseline = baseline, aversion = 2)
  net <- c(c(1000, 3000) * per_head - 400 * c(0.6, 0.4), c(1000, 0) * per_head - 100 * c(0.6, 0.4))
  expect_equal(as.data.frame(equity)$net_health_benefit, net)
  # With an aversion of 2, the equivalent level is the harmonic mean.
  level <- function(net) 4000 / sum(c(1000, 3000) / (c(60, 70) + net / c(1000, 3000)))
  expected <- function(net) {
    gain <- 4000 * (level(net) - level(0))
    c(sum(net), gain - sum(net), gain)
  }
  expect_equal(summary(equity)$value, c(expected(net[1:2]), expected(net[3:4])))
  expect_output(print(equity), "poor 60% and rich 40%")

  plane <- ggplot2::layer_data(plot(equity), 3)
  expect_equal(plane$x, c(expected(net[1:2])[2], expected(net[3:4])[2]))
  expect_equal(plane$y, c(sum(net[1:2]), sum(net[3:4])))
  expect_equal(ggplot2::layer_data(plot(equity, "groups"))$ymax, pmax(net / c(1, 3), 0))
})

test_that("by default the cost falls on everyone alike, and the baseline is the model's healthy life expectancy", {
  table <- as.data.frame(hia_equity(grouped_economics()))
  expect_equal(table$opportunity_cost, c(100, 300, 25, 75))
  indifferent <- summary(hia_equity(grouped_economics(), aversion = 0))
  expect_identical(measure_of(indifferent, "equity_impact")$value, c(0, 0))
})

test_that("groups and shares that do not fit are refused", {
  economics <- grouped_economics()
  expect_refused(grouped_economics(hia_cost(data.frame(group = "poor", cost = 1))), "no rows for group \"rich\"")
  by_group <- hia_valuation(hia_cost(data.frame(group = c("poor", "rich"), cost = 1)))
  expect_refused(hia_economics(steady_run(), by_group), "no groups")
  expect_refused(hia_equity(hia_economics(steady_run(), hia_valuation())), "without groups")
  expect_refused(summary(economics, by = "group", totals = TRUE), "for everyone")
  expect_refused(hia_equity(economics, threshold = 0), "above 0")
  expect_refused(hia_equity(economics, opportunity = c(0.5, 0.5)), "named by group")
  expect_refused(hia_equity(economics, opportunity = c(poor = 0.5, rihc = 0.5)), "rihc")
  expect_refused(hia_equity(economics, opportunity = c(poor = 0.5, rich = 0.3)), "add up to 0.8")
  expect_refused(hia_equity(economics, baseline = c(poor = 0, rich = 70)), "not above 0")
  unsure <- data.frame(group = c("poor", "rich"), baseline = 70, se = 1)
  expect_refused(hia_equity(economics, baseline = unsure), "taken as known")
  alone <- hia_economics(hia_run(grouped_steady()$model, years = 1), hia_valuation(threshold = 1))
  expect_refused(hia_equity(alone), "no scenario")
  economics$groups$size[1] <- 0
  expect_refused(hia_equity(economics), "nobody at the start")
})

test_that("with draws, each group's net health benefit has the interval of its own draws", {
  run <- grouped_steady()
  cost <- hia_cost(data.frame(cost = 67500, se = 9000), "total", scenario = "all")
  valuation <- hia_valuation(cost, discount_health = 0, threshold = 100)
  analysis <- suppressWarnings(hia_uncertainty(run$model, run$scenarios[1], 20, 1, years = 3, valuation = valuation))
  economics <- hia_economics(analysis)
  equity <- hia_equity(economics, opportunity = c(poor = 0.6, rich = 0.4), level = 0.8)
  displaced <- economics$cost[, "all"] / 100
  expect_equal(as.data.frame(equity)$lower[1], stats::quantile(1000 * per_head - 0.6 * displaced, 0.1, names = FALSE))
  expect_equal(summary(equity)$probability[1], mean(displaced < 675))
  expect_equal(ggplot2::layer_data(plot(equity), 3)$y, 675 - displaced)
  expect_equal(ggplot2::layer_data(plot(equity, "groups"), 2)$ymin, as.data.frame(equity)$lower / c(1, 3))
  expect_equal(summary(economics, by = "group")$health, c(0, 1000, 0, 3000) * per_head)
  totals <- summary(economics, totals = TRUE, level = 0.8)
  expect_equal(totals$upper[3], stats::quantile(100 * displaced, 0.9, names = FALSE))
})

test_that("a group that a scenario leaves out is not in its target group", {
  paid <- function(per) grouped_economics(hia_cost(1, per, scenario = c("all", "poor only")))$cost[1, -1]
  expect_equal(paid("target"), c(all = 4000, "poor only" = 1000))
  expect_equal(paid("target_year"), c(all = 12000, "poor only" = 3000))
})
