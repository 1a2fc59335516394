# In the reference of steady_run(), 500, 750, 875 and 937.5 have the disease on each 1 January.
new_cases <- c(250, 125, 62.5)
ill_years <- c(625, 812.5, 906.25)
at_10 <- c(1, 1 / 1.1, 1 / 1.21)

test_that("costs and health are discounted as worked by hand", {
  costs <- list(
    hia_cost(100, of = "ihd"), hia_cost(40, "event", "ihd"),
    hia_cost(data.frame(age = c("0-100", "101+"), cost = c(1, 2))),
    hia_cost(data.frame(year = c(2025, 2027), cost = c(1000, 1210)), "total", scenario = "stop", name = "campaign"),
    hia_cost(7, "total", scenario = "stop", name = "law")
  )
  valuation <- hia_valuation(costs, health = "daly", discount_costs = 0.1, discount_health = 0.25)
  economics <- hia_economics(steady_run(), valuation)
  expect_equal(item_totals(economics), c(
    "ihd per year" = 100 * sum(ill_years * at_10), "ihd per event" = 40 * sum(new_cases * at_10),
    "background per year" = 1000 + 2000 / 1.1 + 2000 / 1.21, campaign = 0, law = 0,
    daly = sum((1000 - 0.2 * ill_years) * c(1, 0.8, 0.64))
  ))
  gain <- as.data.frame(economics)[2, ]
  expect_equal(gain$health, 0.2 * (125 + 312.5 * 0.8 + 406.25 * 0.64))
  expect_equal(gain$cost, 2007 - 100 * sum((ill_years - 500) * at_10) - 40 * sum(new_cases * at_10))
  expect_equal(summary(economics)$status, c("dominated", "efficient"))
  expect_equal(hia_net_benefit(economics, 50)$net_benefit, c(0, 50 * gain$health - gain$cost))
  yearly <- as.data.frame(economics, by = c("item", "year"))
  expect_equal(yearly$undiscounted[yearly$scenario == "stop" & yearly$item == "campaign"], c(1000, 0, 1210))
})

test_that("QALYs weigh years by the background and the diseases' utilities", {
  health <- function(...) item_totals(hia_economics(steady_run(), hia_valuation(..., discount_health = 0.1)))[[1]]
  utilities <- list(hia_utility(data.frame(age = c("0-101", "102+"), utility = c(0.9, 0.8))), hia_utility(0.7, "ihd"))
  expect_equal(health(utilities = utilities), sum(c(0.9, 0.9, 0.8) * (1000 - 0.3 * ill_years) * at_10))
  expect_equal(health(), sum((1000 - 0.2 * ill_years) * at_10))
  expect_equal(health(health = "life_years"), sum(1000 * at_10))
})

test_that("the target group is paid for as the policy reaches it, whatever its success", {
  costs <- list(hia_cost(1, "target", scenario = "stop"), hia_cost(1, "target_year", scenario = "stop"))
  paid <- function(...) {
    unname(item_totals(hia_economics(steady_run(...), hia_valuation(costs, discount_costs = 0.1)), "stop")[1:2])
  }
  expect_equal(paid(success = 0.1), c(1000, 1000 * sum(at_10)))
  expect_equal(paid(start = 2026, phase_in = 2), c(500 / 1.1 + 500 / 1.21, 500 / 1.1 + 1000 / 1.21))
  expect_equal(paid(end = 2025), c(1000, 1000))
  expect_equal(suppressWarnings(paid(ages = c(0, 50))), c(0, 0))
})

test_that("undiscounted values are the counts and impacts of a full model", {
  example <- hia_example("smoking")
  result <- hia_run(example$model, example$scenarios[2], years = 4)
  costs <- list(hia_cost(1, "death"), hia_cost(1, "event", "stroke"), hia_cost(1, of = "smoking: current"))
  for (horizon in c("run", "lifetime")) {
    economics <- hia_economics(
      result, hia_valuation(costs, health = "daly", discount_costs = 0, discount_health = 0), horizon
    )
    counts <- hia_counts(result, "level", follow_up = horizon == "lifetime")
    total <- function(rows) sum(counts$value[counts$scenario == "quit support" & rows])
    expect_equal(unname(item_totals(economics, "quit support")[1:3]), with(counts, c(
      total(measure == "deaths"), total(measure == "new_cases" & disease == "stroke"),
      total(measure == "person_years" & level == "current")
    )))
    expect_equal(
      economics$health[[2]], measure_of(hia_impact(result, horizon = horizon), "disability_free_years_gained")$value
    )
  }
})

test_that("ICERs and dominance match a case worked by hand", {
  cost <- c(reference = 0, a = 100, b = 300, c = 250, d = 400, e = 1000, twin = 400, harm = 50)
  health <- c(reference = 0, a = 10, b = 12, c = 14, d = 25, e = 30, twin = 25, harm = -1)
  table <- icer_table(cost, health)
  expect_equal(table$scenario, c("harm", "reference", "a", "b", "c", "d", "twin", "e"))
  expect_equal(
    table$status,
    c("dominated", "efficient", "efficient", "dominated", "extendedly dominated", "efficient", "equal", "efficient")
  )
  expect_equal(table$icer, c(NA, NA, 10, NA, NA, 20, NA, 120))
  expect_equal(table$comparator, c(NA, NA, "reference", NA, NA, "a", NA, "d"))
  expect_equal(table$icer_reference, c(NA, NA, 10, 25, 250 / 14, 16, 16, 100 / 3))
})

test_that("the efficient scenarios are those with the highest net benefit at some threshold", {
  withr::local_seed(1)
  for (case in 1:30) {
    cost <- stats::setNames(c(0, stats::rnorm(7, 1)), letters[1:8])
    health <- stats::setNames(c(0, stats::rnorm(7, 1)), letters[1:8])
    ratios <- outer(cost, cost, `-`) / outer(health, health, `-`)
    best <- vapply(c(0, ratios[which(ratios > 0)]) + 1e-9, function(worth) names(which.max(worth * health - cost)), "")
    table <- icer_table(cost, health)
    expect_setequal(table$scenario[table$status == "efficient"], best)
  }
})

test_that("uncertain costs give the net benefit and acceptability of their draws", {
  costs <- list(hia_cost(data.frame(cost = 2000, se = 500), "total", scenario = "stop"))
  valuation <- hia_valuation(costs, discount_health = 0, threshold = 12)
  run <- steady_run()
  analysis <- hia_uncertainty(run$model, run$scenarios, 40, 1, years = 3, valuation = valuation)
  cost <- stats::qgamma(vapply(1:40, function(draw) keyed_uniforms(1, draw, "cost in total for stop"), 0), 16, 1 / 125)
  qalys <- 0.2 * sum(ill_years - 500)
  expect_equal(measure_of(as.data.frame(analysis), "net_benefit")$value, 12 * qalys - cost)
  economics <- hia_economics(analysis)
  expect_equal(summary(economics)$icer[2], mean(cost) / qalys)
  benefit <- hia_net_benefit(economics)
  expect_equal(benefit$probability, c(mean(cost > 12 * qalys), mean(cost < 12 * qalys)))
  expect_equal(benefit$lower[2], stats::quantile(12 * qalys - cost, 0.025, names = FALSE))
  expect_output(print(economics), "the means of 40")

  expect_equal(ggplot2::layer_data(plot(economics), 4)$y, cost)
  curve <- ggplot2::layer_data(plot(economics, "acceptability", c(0, 12, 100)))
  expect_equal(curve$y[curve$group == 2], c(0, benefit$probability[2], 1))
  frontier <- ggplot2::layer_data(plot(economics, "frontier", c(0, 1, 99, 100)))
  expect_equal(frontier[c("x", "y")], data.frame(x = c(0, 1, 99, 100), y = 1))
  expect_length(unique(frontier$colour), 2)
  expect_refused(plot(economics, "frontier", 12), "Give several")
  expect_refused(as.data.frame(economics, by = "item"), "Draws keep no costs")
  expect_refused(hia_net_benefit(economics, -1), "at least 0")
  expect_error(hia_economics(analysis, valuation), "to hia_uncertainty")
  expect_error(plot(hia_economics(run, valuation), "acceptability"), "needs draws")
})

test_that("PopMod is valued by the same mechanism", {
  ihd <- data.frame(prevalence = 0.5, incidence = log(2), case_fatality = 0, disability_weight = 0.2)
  stop <- popmod_scenario("stop", list(ihd = list(incidence = 0)), coverage = 0.4, ages = c(101, Inf), end = 2026)
  result <- popmod_run(popmod_model(small_people(), list(ihd = ihd)), stop, years = 3)
  costs <- list(
    hia_cost(1, of = "ihd"), hia_cost(1, of = "S"), hia_cost(1, "event", "ihd"),
    hia_cost(1, "target_year", scenario = "stop")
  )
  economics <- hia_economics(result, hia_valuation(costs, discount_costs = 0.1, discount_health = 0))
  well <- new_cases / log(2)
  expect_equal(
    unname(item_totals(economics)),
    c(sum((1000 - well) * at_10), sum(well * at_10), sum(new_cases * at_10), 0, sum(800 + 0.2 * well))
  )
  expect_equal(item_totals(economics, "stop")[[4]], 400 / 1.1)
})

test_that("pathways are valued by the same mechanism, by age from their histories", {
  model <- pathway_model(
    data.frame(from = c("well", "ill"), to = c("ill", "dead"), family = "exponential", rate = c(0.3, 0.2))
  )
  drug <- pathway_treatment("drug", 1, data.frame(from = "ill", to = "dead", hazard_ratio = 0.5))
  patients <- data.frame(
    age = c(58.3, 61), sex = "female", state = c("well", "ill"), time = c(0.4, 0), n = 40, case_weight = 2
  )
  result <- pathway_run(model, patients, list(treated = list(drug)), years = 8, seed = 1)
  by_age <- data.frame(age = c("0-61", "62+"), cost = c(1, 3))
  costs <- list(
    hia_cost(1, of = "ill"), hia_cost(1, of = "drug"), hia_cost(1, "event", "ill"), hia_cost(1, "death"),
    hia_cost(1, "target", scenario = "treated"), hia_cost(by_age), hia_cost(by_age, "event", "ill", name = "onset"),
    hia_cost(by_age, "death", name = "dying")
  )
  economics <- hia_economics(
    result, hia_valuation(costs, hia_utility(0.6, "ill"), discount_costs = 0.1, discount_health = 0)
  )

  visits <- as.data.frame(result)
  visits <- visits[visits$scenario == "treated", ]
  turns_62 <- ifelse(visits$id <= 40, 4.1, 1)
  ill <- visits$from == "ill"
  dies <- visits$to %in% "dead"
  # The integral of the discount factor from time 0.
  clock <- function(t) (1 - 1.1^-floor(t)) / (1 - 1 / 1.1) + t %% 1 * 1.1^-floor(t)
  years <- clock(visits$stop) - clock(visits$start)
  older <- clock(pmax(visits$stop, turns_62)) - clock(pmax(visits$start, turns_62))
  event <- function(rows, time, price = 1) sum((1.1^-floor(time) * ifelse(time >= turns_62, price, 1))[rows])
  expect_equal(unname(item_totals(economics, "treated")), 2 * c(
    sum(years[ill]), sum(years[ill]), event(ill, visits$start), event(dies, visits$stop), 80, sum(years + 2 * older),
    event(ill, visits$start, 3), event(dies, visits$stop, 3), sum((visits$stop - visits$start) * ifelse(ill, 0.6, 1))
  ))
  expect_equal(item_totals(economics)[["drug per year"]], 0)
  expect_error(hia_economics(result, hia_valuation()), "no disability weights")
})

test_that("a valuation and its items can be looked at", {
  campaign <- hia_cost(data.frame(year = 2025:2027, cost = c(5, 3, 1)), "total", scenario = "stop")
  expect_equal(ggplot2::layer_data(plot(campaign))[c("x", "y")], data.frame(x = 2025:2027, y = c(5, 3, 1)))
  valuation <- hia_valuation(campaign, hia_utility(0.8, "ihd"), discount_health = 0.015)
  expect_equal(summary(valuation)$max, c(5, 0.8))
  expect_output(print(valuation), "costs 3% and health 1.5% a year")
})

test_that("costs that cannot be meant are refused", {
  refused <- function(code, words) expect_error(code, words, class = "hiasim_error")
  valued <- function(...) hia_economics(steady_run(), hia_valuation(hia_cost(...)))
  refused(valued(1, of = "idh"), "Use \"ihd\"")
  refused(valued(1, "total", scenario = "stpo"), "not run")
  refused(valued(data.frame(year = 1:3, cost = 1), "total", scenario = "stop"), "2025 to 2027")
  expect_warning(valued(data.frame(year = 2025:2030, cost = 1), "total", scenario = "stop"), "not counted")
  expect_warning(hia_cost(data.frame(age = "40-69", cost = 1)), "everyone older")
  refused(hia_cost(1, "total"), "Give its `scenario`")
  refused(hia_cost(1, "event"), "needs `of`")
  refused(hia_cost("1"), "number or a data frame")
  refused(hia_utility(80), "proportion")
  refused(hia_valuation(discount_costs = 3), "0 to 0.5")
  refused(hia_valuation(list(hia_cost(1), hia_cost(2))), "twice")
  refused(hia_valuation(utilities = hia_utility(0.9), health = "daly"), "weigh QALYs")
  refused(hia_economics(steady_run()), "`valuation`")
  refused(hia_economics(1, hia_valuation()), "the result of")
  refused(hia_economics(small_analysis(1)), "no costs")
})

test_that("longer lives for the ill add no years without disease", {
  model <- hia_model(small_people(0.6), diseases = small_disease(0, prevalence = 0.25, excess_mortality = 2))
  impact <- hia_impact(hia_run(model, hia_scenario("care", list(ihd = list(fatality = 0.5))), years = 4))
  expect_gt(measure_of(impact, "life_years_gained")$value, 100)
  expect_lt(abs(measure_of(impact, "disease_free_years_gained")$value), 1e-9)
})

test_that("a rounding error in health does not make a scenario efficient", {
  model <- popmod_model(
    hia_population(data.frame(age = 60:62, sex = "male", size = 1000, mortality = 0.1)),
    list(a = data.frame(prevalence = 0, incidence = 0.05, case_fatality = 0))
  )
  result <- popmod_run(model, popmod_scenario("A", list(a = list(incidence = 0.7))), years = 1)
  table <- summary(hia_economics(result, hia_valuation(hia_cost(100, "total", scenario = "A"))))
  expect_identical(table$status[table$scenario == "A"], "dominated")
})

test_that("utilities that can add up to less than nothing get a warning", {
  valuation <- hia_valuation(utilities = list(hia_utility(0.4, "a"), hia_utility(0.5, "b")), disability = FALSE)
  expect_warning(hia_economics(short_run(toy_model()), valuation), "less than none", class = "hiasim_warning")
  expect_equal(ggplot2::layer_data(plot(valuation), 2)$x, c(0.4, 0.5))
})
