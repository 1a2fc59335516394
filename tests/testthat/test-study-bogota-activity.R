# Deaths averted in a year by more physical activity in Bogota, as ITHIM finds them from survey records and a curve.

test_that("ITHIM's deaths averted in Bogota are reproduced", {
  read <- function(name) utils::read.csv(shared_path("studies", "bogota_activity", paste0(name, ".csv")))
  records <- subset(read("records"), age >= 20)
  records <- with(records, data.frame(sex, age = cut(age, seq(20, 65, 5), right = FALSE), value = mmet, weight))
  curve <- with(read("curve"), data.frame(age = "20+", exposure = mmet, rr))
  model <- suppressMessages(hia_model(
    hia_population(transform(read("population"), age_to = replace(age_to, age_from == 95, NA)), interpolation = "step"),
    list(hia_continuous("activity", records, reference = 0)),
    relative_risks = list(hia_rr("activity", "death", curve))
  ))
  changes <- list(
    plus_2 = list(shift = 2),
    guideline = list(floor = 8.75),
    inactive_plus_4 = list(shift = 4, below = 4.375),
    halved = list(scale = 0.5)
  )
  scenarios <- Map(function(name, change) hia_scenario(name, list(activity = change)), names(changes), changes)
  result <- hia_run(model, scenarios, years = 1, n = 20, seed = 1, follow_up = FALSE)
  counts <- subset(hia_counts(result, c("sex", "age"), "deaths"), age %in% 20:64)
  deaths <- function(scenario, sex) sum(counts$value[counts$scenario == scenario & counts$sex %in% sex])

  expected <- read("expected")
  found <- mapply(function(scenario, outcome) {
    sex <- switch(sub(".*_", "", outcome), male = "male", female = "female", c("male", "female"))
    deaths("reference", sex) - if (scenario == "reference") 0 else deaths(scenario, sex)
  }, expected$scenario, expected$outcome)
  expect_all_near(found, expected$value, 1, scale = expected$tolerance * abs(expected$value))
})
