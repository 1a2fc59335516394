form_study <- function() {
  people <- expand.grid(age = 40:60, sex = c("male", "female"), group = c("a", "b"), size = 100, mortality = 0.03)
  shares <- data.frame(level = c("never", "current", "former"), prevalence = c(0.5, 0.3, 0.2))
  smoking <- hia_categorical("smoking", shares, data.frame(from = "current", to = "former", probability = 0.05))
  bmi <- hia_continuous("bmi", data.frame(mean = 27, sd = 4), reference = 22)
  ihd <- hia_disease("ihd", data.frame(prevalence = 0.1, incidence = 0.01, excess_mortality = 0.1))
  risks <- list(
    hia_rr("smoking", "ihd", data.frame(level = c("current", "former"), rr = c(2, 1.3))),
    hia_rr("bmi", "ihd", data.frame(rr = 1.05))
  )
  model <- hia_model(hia_population(people), list(smoking, bmi), list(ihd), risks)
  list(model = model, settings = list(years = 5, n = 10))
}

study <- form_study()

# Chooses what the form's row changes, and fills it in.
set_change <- function(app, row, subject, kind, ...) {
  possible <- app_possible_changes(study$model)
  place <- which(possible$subject == subject & possible$kind == kind)
  values <- list(...)
  names(values) <- paste0(names(values), "_", place)
  do.call(app$set, c(paste0("policies-form-change_", row), what = as.character(place), values))
}

saved_scenarios <- function(app) run_script(readLines(app$output("files-script")))$scenarios

test_that("the form makes the policy that hia_scenario() does", {
  app <- local_session(study)
  app$set("policies", new = 1)
  for (i in 1:6) app$set("policies-form", add = i)
  set_change(app, 1, "smoking", "move", from = "current", to = "former", value = 20, lower = 10, upper = 30)
  set_change(app, 2, "smoking", "move", from = "former", to = "never", value = 5)
  set_change(app, 3, "smoking", "transition_ratio", from = "current", to = "former", value = 2)
  set_change(app, 4, "bmi", "shift", value = -2)
  set_change(app, 5, "bmi", "above", value = 30)
  set_change(app, 6, "ihd", "incidence", value = 0.9)
  set_change(app, 7, "death", "mortality", value = 0.5)
  app$set("policies-form", remove = "change_7")
  app$set(
    "policies-form",
    name_1 = " mine ", success_1 = 12.5, youngest_1 = 45, oldest_1 = "", sex_1 = "female",
    target_1 = "age", groups_1 = "b",
    start_1 = 2026, end_1 = 2028, after_1 = "keep", phase_in_1 = 2, lag_1 = "0.5, 0.5", hold_1 = "held", cost_1 = 80
  )
  moves <- data.frame(
    from = c("current", "former"), to = c("former", "never"), share = c(0.2, 0.05),
    lower = c(0.1, NA), upper = c(0.3, NA)
  )
  changes <- list(
    smoking = list(move = moves, transition_ratio = data.frame(from = "current", to = "former", ratio = 2)),
    bmi = list(shift = -2, above = 30),
    ihd = list(incidence = 0.9)
  )
  expected <- hia_scenario(
    "mine", changes, 0.125, c(45, Inf), "female", 2026, 2, 2028, "keep", c(0.5, 0.5),
    hold = TRUE, target = "age", groups = "b"
  )
  expect_match(app$text("policies-form-words"), format(expected)[["Reaches"]], fixed = TRUE)
  app$set("policies-form", save = 1)
  expect_false(app$output("policies-is_editing"))
  expect_equal(saved_scenarios(app), list(expected))
  expect_match(app$text("policies-cards"), shown_gain(study$model, expected, n = 10), fixed = TRUE)
  expect_match(app$text("policies-cards"), "It costs 80 once for each person reached")
})

test_that("a policy that came with the study loses nothing in the form", {
  rich <- rich_study()
  by_group <- hia_scenario("by group", list(bmi = list(trend = 0.1)), c(a = 0.2, b = 0.4), lag = c(1, 1, 1) / 3)
  cases <- c(
    lapply(rich$scenarios, function(scenario) list(rich$model, scenario)),
    list(list(study$model, by_group))
  )
  for (case in cases) {
    scenario <- case[[2]]
    opened <- list(model = case[[1]], result = list(scenarios = stats::setNames(list(scenario), scenario$name)))
    draft <- app_draft(opened, scenario$name)
    values <- replace(draft$values, "sex", "male")
    scenario$sex <- "male"
    expect_equal(suppressWarnings(app_form_scenario(draft, values, draft$rows, case[[1]])), scenario)
  }
})

test_that("an error stands beside its field, and the form and the study stay", {
  given <- hia_scenario("given", list(ihd = list(incidence = data.frame(age = c("0-49", "50+"), ratio = c(1, 0.8)))))
  faults <- list(
    name = list(name_1 = "given"), name = list(name_1 = "reference"), success = list(success_1 = 150),
    ages = list(youngest_1 = 60, oldest_1 = 50), start = list(start_1 = 2000), lag = list(lag_1 = "0,5"),
    after = list(after_1 = "keep"), groups = list(target_1 = "cohort", groups_1 = NULL)
  )
  for (i in seq_along(faults)) {
    app <- local_session(c(study, list(scenarios = list(given))))
    app$set("policies", copy = "given")
    do.call(app$set, c("policies-form", faults[[i]], save = 1))
    expect_match(app$text(paste0("policies-form-", names(faults)[i], "_feedback")), "^Error:")
    expect_true(app$output("policies-is_editing"))
  }
  expect_equal(saved_scenarios(app), list(given))
})

test_that("a change that is unfinished or given twice is refused", {
  row <- list(subject = "smoking", kind = "move", from = "current", to = "former", value = 10)
  shift <- list(subject = "bmi", kind = "shift", value = 1)
  refused <- function(rows, words) expect_error(app_row_changes(rows), words, class = "hiasim_error")
  refused(list(replace(row, "value", "")), "needs a number")
  refused(list(replace(row, "value", 120)), "from 0 to 100%")
  refused(list(c(row, lower = 5)), "only one of its limits")
  refused(list(shift, shift), "twice")
  refused(list(row, list(subject = "smoking", kind = "move", given = data.frame(share = 0.1))), "twice")
})

test_that("costs follow a policy that is renamed, copied or removed", {
  fewer <- list(ihd = list(incidence = 0.9))
  costs <- list(
    hia_cost(50, "treated", scenario = "one"),
    hia_cost(data.frame(year = 2025:2026, cost = 1000), "total", scenario = c("one", "two")),
    hia_cost(data.frame(scenario = c("reference", "one", "two"), cost = c(5, 7, 9)), of = "ihd")
  )
  scenarios <- list(hia_scenario("one", fewer), hia_scenario("two", fewer))
  app <- local_session(c(study, list(scenarios = scenarios, valuation = hia_valuation(costs))))
  added_costs <- function() {
    table <- summary(run_script(readLines(app$output("files-script")))$economics)
    stats::setNames(table$cost, table$scenario)
  }
  before <- added_costs()
  app$set("policies", edit = "one")
  app$set("policies-form", name_1 = "first", save = 1)
  app$set("policies", copy = "first")
  app$set("policies-form", save = 2)
  expect_equal(added_costs()[c("first", "Copy of first", "two")], before[c("one", "one", "two")], ignore_attr = TRUE)
  app$set("policies", remove = "first")
  after <- added_costs()
  expect_setequal(names(after), c("reference", "Copy of first", "two"))
  expect_equal(after[c("Copy of first", "two")], before[c("one", "two")], ignore_attr = TRUE)
})
