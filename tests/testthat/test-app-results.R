study <- awkward_study()
policy <- study$scenarios[[1]]

slide <- function(app, ...) {
  moves <- list(...)
  for (name in names(moves)) {
    do.call(app$set, c("results", stats::setNames(list(list(of = policy$name, value = moves[[name]])), name)))
  }
}

expect_gain <- function(app, ..., years = 5) {
  expected <- shown_gain(study$model, hia_scenario("a", policy$changes, ...), years)
  testthat::expect_match(app$text("results-headlines"), paste("Life years gained", expected, ""), fixed = TRUE)
}

test_that("sliders give what a new run does, for a cohort and for a target of current age", {
  for (target in c("cohort", "age")) {
    study$scenarios <- list(hia_scenario(policy$name, policy$changes, success = 0.125, target = target, hold = TRUE))
    app <- local_session(study)
    slide(app, youngest = "50", oldest = "55", sex = "female")
    expect_gain(app, 0.125, c(50, 55), "female", target = target, hold = TRUE)
    slide(app, success = "30", youngest = "60", sex = "both")
    expect_gain(app, 0.3, c(60, 60), target = target, hold = TRUE)
    slide(app, oldest = "105")
    app$set("results", years = 8, run = 1)
    expect_gain(app, 0.3, c(60, Inf), target = target, hold = TRUE, years = 8)
    app$set("results", reset = policy$name)
    expect_gain(app, 0.125, target = target, hold = TRUE, years = 8)
  }
})

test_that("a warning is shown while it holds, and bad settings leave the result", {
  app <- local_session(study)
  slide(app, youngest = "90")
  expect_match(app$text("results-warnings"), "^Warning:")
  slide(app, youngest = "0")
  expect_identical(app$text("results-warnings"), "")
  app$set("results", years = 500, run = 1)
  expect_match(app$text("results-run_feedback"), "`years` must be")
  expect_gain(app)
})

test_that("each view is drawn, with names as text", {
  app <- local_session(study)
  app$set("results-views", curve = "incidence", by = "age", contrast = "difference", year = "2027")
  for (figure in c("gains", "expectancy", "curves")) {
    expect_match(app$output(paste0("results-views-", figure))$src, "^data:image/png")
  }
  expect_match(app$output("results-views-pyramid")$alt, "1 January 2027")
  expect_match(app$text("results-views-expectancy_table"), "reference 50.0")
  expect_match(app$text("results-views-gains_table"), "Cases averted: <b>x</b>", fixed = TRUE)
})

test_that("groups have their gains, and keep their own success rates", {
  example <- hia_example("deprivation")
  result <- hia_run(example$model, example$scenarios[3], years = 3, follow_up = FALSE)
  app <- local_session(result)
  expect_match(app$text("results-sliders"), "differs by group")
  app$set("results", sex = list(of = "campaign", value = "male"))
  gains <- hia_impact(hia_retarget(result, "campaign", sex = "male"), by = "group")
  gains <- gains[gains$measure == "life_years_gained", ]
  expect_match(app$text("results-views-groups_table"), paste(gains$group, format_count(gains$value), collapse = " "))
})

test_that("costs and rates are those of hia_economics(), and a study's utilities stay", {
  utility <- hia_utility(0.7, awkward_names[1])
  app <- local_session(c(study, list(valuation = hia_valuation(utilities = utility, discounting = "continuous"))))
  app$set("results-views-costs", item = "1", cost = "", add = 1)
  expect_match(app$text("results-views-costs-cost_feedback"), "Fill in a number")
  app$set("results-views-costs", cost = 2000, add = 2)
  app$set("results-views-costs", item = "2", add = 3)
  app$set("results-views-costs", remove = "<b>x</b> per event")
  app$set("results-views-costs", health = "qaly", discount_costs = 4, discount_health = 1.5, currency = "", apply = 1)
  cost <- hia_cost(2000, of = awkward_names[1])
  valuation <- hia_valuation(cost, utility, "qaly", 0.04, 0.015, discounting = "continuous")
  expected <- as.data.frame(hia_economics(hia_run(study$model, policy, years = 5), valuation))
  expected <- format_count(unlist(expected[expected$scenario == policy$name, c("cost", "health")]))
  expect_match(app$text("results-views-costs-table"), paste(expected, collapse = " "), fixed = TRUE)
  expect_match(app$text("results-views-costs-table"), "No cost of the policy itself")
})
