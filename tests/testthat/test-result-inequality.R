ill_in_groups <- hia_disease("a", data.frame(
  group = toy_groups, prevalence = c(0.3, 0.2, 0.1), incidence = 0.02, excess_mortality = 0.01, disability_weight = 0.5
))
unequal <- hia_run(
  flat_group_model(diseases = ill_in_groups), years = 2,
  hia_scenario("p", list(a = list(fatality = 0.5)), groups = c("poor", "middle"))
)
group_shares <- c(500, 1500, 1000) / 3000

first_indices <- function(..., scenario = "reference", year = 2025) {
  table <- hia_inequality(unequal, ...)
  table <- table[table$scenario == scenario & table$year == year, ]
  stats::setNames(table$value, table$index)
}

# From a weighted regression and the textbook definitions.
expected_indices <- function(value, aversion = 1) {
  points <- data.frame(value, rank = c(250, 1250, 2500) / 3000)
  line <- unname(stats::coef(stats::lm(value ~ rank, points, weights = group_shares)))
  mean <- sum(group_shares * value)
  # One minus twice the area under the concentration curve.
  curve <- cumsum(c(0, group_shares * value / mean))
  power <- 1 - aversion
  equivalent <- if (power == 0) exp(sum(group_shares * log(value))) else sum(group_shares * value^power)^(1 / power)
  c(
    gap = value[3] - value[1], ratio = value[3] / value[1], sii = line[2], rii = sum(line) / line[1],
    concentration = 1 - sum(group_shares * (curve[-1] + curve[-4])), atkinson = 1 - equivalent / mean
  )
}

expectancies <- function(what, at = 0) {
  table <- hia_expectancy(unequal, by = "group")
  table$value[table$scenario == "reference" & table$year == 2025 & table$age == at & table$measure == what]
}

test_that("the indices of life expectancy match a weighted regression and their definitions", {
  expect_named(hia_inequality(unequal), c("scenario", "year", "sex", "index", "value"))
  expect_all_near(expectancies("total"), 1 / c(0.1, 0.08, 0.05), 0.002)
  expect_equal(first_indices(), expected_indices(expectancies("total")))
  for (aversion in c(0.5, 11)) {
    expect_equal(first_indices(age = 65, aversion = aversion), expected_indices(expectancies("total", 65), aversion))
  }
  only_the_worst <- 1 - 10 / sum(group_shares / c(0.1, 0.08, 0.05))
  expect_equal(first_indices(aversion = 1e4)[["atkinson"]], only_the_worst, tolerance = 0.005)
})

test_that("healthy years, rates and gains are compared likewise", {
  healthy <- expectancies("total") - expectancies("with_disability")
  expect_equal(first_indices("healthy_life_expectancy"), expected_indices(healthy))
  expect_equal(first_indices("prevalence", disease = "a"), expected_indices(c(0.3, 0.2, 0.1)))
  for (horizon in c("run", "lifetime")) {
    gains <- subset(hia_impact(unequal, "group", horizon), measure == "life_years_gained")$value
    found <- first_indices("life_years_gained", horizon = horizon, scenario = "p", year = 2025 + (horizon == "run"))
    expect_equal(found, expected_indices(gains / (101 * c(500, 1500, 1000))))
  }
  losses <- first_indices("cases_averted", disease = "a", scenario = "p")
  expect_equal(names(losses)[is.na(losses)], c("ratio", "rii", "concentration", "atkinson"))
})

test_that("a policy for the deprived narrows the slope", {
  change <- first_indices(difference = TRUE, scenario = "p", year = 2026)
  expect_equal(change, first_indices(scenario = "p", year = 2026) - first_indices(year = 2026))
  expect_lt(change[["sii"]], 0)
})

test_that("what has no meaning is refused", {
  expect_refused(hia_inequality(short_run(toy_model())), "two or more groups")
  expect_refused(hia_inequality(1), "made by hia_run")
  expect_refused(hia_inequality(unequal, standard = "who"), "does not take `standard`")
  expect_refused(hia_inequality(unequal, "incidence"), "`disease` must be")
  expect_refused(hia_inequality(unequal, "life_years_gained", difference = TRUE), "difference from the reference")
  expect_refused(hia_inequality(unequal, "deaths_averted", horizon = "lifetime"), "has no \"deaths_averted\"")
  people <- transform(toy_group_table("people"), size = size * (age > 60 | group != "rich"))
  late <- short_run(hia_model(hia_population(people)), years = 2)
  expect_refused(suppressMessages(hia_inequality(late)), "No year has this measure for every group")
  expect_message(hia_inequality(short_run(separate_toy_model())), "Nobody is 60 years old in 2026-2028")
})

test_that("the figures show the groups' gains, the slope index's line and the gap", {
  gains <- subset(hia_impact(unequal, "group"), measure == "life_years_gained")$value
  expect_equal(plot(unequal, "groups")$data$value, 1000 * gains / (101 * c(500, 1500, 1000)))
  slope <- plot(unequal, "slope", year = 2025, scenarios = "reference")
  expect_equal(slope$data$rank, c(250, 1250, 2500) / 3000)
  expect_equal(slope$data$value, expectancies("total"))
  expect_equal(diff(ggplot2::layer_data(slope, 1)$y), first_indices()[["sii"]])
  change <- plot(unequal, "slope", year = 2025, difference = TRUE)
  expect_equal(diff(ggplot2::layer_data(change, 1)$y), first_indices(difference = TRUE, scenario = "p")[["sii"]])
  gap <- plot(unequal, "gap", measures = "mortality", difference = TRUE)$data
  changes <- hia_inequality(unequal, "mortality", difference = TRUE)
  expect_equal(gap$value, 1e5 * changes$value[changes$index %in% c("gap", "sii")])
  for (type in setdiff(names(figure_options), "exposure")) {
    expect_silent(ggplot2::ggplot_build(plot(unequal, type, scenarios = "p")))
  }
})
