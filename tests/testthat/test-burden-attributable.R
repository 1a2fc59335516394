shares <- c(0.5, 0.2, 0.3)
smoking <- hia_categorical("smoking", data.frame(level = smoking_levels, prevalence = shares))
by_level <- function(to, rr) hia_rr("smoking", to, data.frame(level = smoking_levels, rr))
bmi <- hia_continuous("bmi", data.frame(mean = 27, sd = 4), 25)
common <- hia_disease(
  "a", data.frame(prevalence = 0.2, incidence = 0.02, excess_mortality = 0.05, disability_weight = 0.3)
)
rare <- hia_disease("a", data.frame(prevalence = 0, incidence = 1e-7, excess_mortality = 0))

fraction <- function(model, minimum, measure = "new_cases", disease = "a", ...) {
  burden <- hia_attributable(model, minimum, seed = 1, ...)
  burden$fraction[burden$measure == measure & burden$disease %in% c(disease, NA)]
}

levin <- function(rr) 1 - 1 / sum(shares * rr)

test_that("the attributable fraction is Levin's, and the avoidable one is so for a rare disease", {
  rr <- c(1, 1.5, 4)
  model <- hia_model(toy_population(), smoking, common, list(by_level("a", rr), by_level("death", c(1, 1.2, 2))))
  never <- list(smoking = "never")
  burden <- hia_attributable(model, never, by = "sex", type = "attributable")
  expect_named(burden, c("sex", "measure", "disease", "total", "attributable", "fraction"))
  expect_equal(burden$fraction[1:6], rep(c(levin(c(1, 1.2, 2)), levin(rr), levin(rr)), each = 2))
  expect_equal(burden$total, hia_attributable(model, never, by = "sex")$total)
  expect_lt(fraction(model, never), levin(rr) - 0.02)
  expect_all_near(fraction(hia_model(toy_population(), smoking, rare, by_level("a", rr)), never), levin(rr), 1e-6)
})

for (type in c("avoidable", "attributable")) {
  test_that(paste("those who are better off than the minimum are left alone:", type), {
    levels <- hia_model(toy_population(), smoking, rare, by_level("a", c(1, 1.5, 4)))
    expected <- 1 - sum(shares * c(1, 1.5, 1.5)) / sum(shares * c(1, 1.5, 4))
    expect_all_near(fraction(levels, list(smoking = "former"), type = type), expected, 1e-6)
    expect_equal(fraction(levels, list(smoking = "current"), type = type), 0)

    risks <- list(
      harmful = list(table = data.frame(rr = 1.1), at = function(x) 1.1^x),
      protective = list(table = data.frame(rr = 0.9), at = function(x) 0.9^x),
      j_shaped = list(
        table = data.frame(exposure = c(10, 22, 44), rr = c(6, 1, 5)),
        at = function(x) exp(stats::approx(c(10, 22, 44), log(c(6, 1, 5)), x, rule = 2)$y)
      )
    )
    for (risk in risks) {
      mean_of <- function(f) stats::integrate(function(x) f(x) * stats::dnorm(x, 27, 4), 0, 60)$value
      expected <- 1 - mean_of(function(x) pmin(risk$at(x), risk$at(26))) / mean_of(risk$at)
      model <- hia_model(toy_population(), bmi, rare, hia_rr("bmi", "a", risk$table))
      expect_all_near(fraction(model, c(bmi = 26), type = type), expected, 0.003)
    }
  })
}

test_that("without risks of their own, deaths and disability are attributed through the diseases", {
  people <- hia_population(toy_table(size = 1, mortality = 0.1, disability = 0.3))
  model <- hia_model(people, smoking, common, by_level("a", c(1, 1.5, 4)))
  found <- function(measure) fraction(model, list(smoking = "never"), measure, type = "attributable")
  averted <- 0.2 * levin(c(1, 1.5, 4))
  expect_equal(found("deaths"), averted * 0.05 / 0.1)
  ability <- 0.7 / (1 - 0.2 * 0.3) * (1 - (0.2 - averted) * 0.3)
  expect_equal(found("disabled_years"), 1 - (1 - ability) / 0.3)
})

test_that("odds ratios for disability, and risks through another disease, are followed", {
  people <- hia_population(toy_table(size = 1, mortality = 0.1, disability = 0.3))
  other <- hia_disease("b", data.frame(prevalence = 0.01, incidence = 0.001, excess_mortality = 0))
  risks <- list(by_level("a", c(1, 2, 2)), hia_rr("a", "b", data.frame(rr = 3)), by_level("disability", c(1, 3, 3)))
  model <- hia_model(people, smoking, list(common, other), risks)
  found <- function(...) fraction(model, list(smoking = "never"), ..., type = "attributable")
  expect_equal(found("new_cases", "b"), 1 - (1 + 2 * 0.2 / 1.5) / (1 + 2 * 0.2))
  gap <- function(odds) 0.5 * odds / (1 + odds) + 0.5 * 3 * odds / (1 + 3 * odds) - 0.3
  odds <- stats::uniroot(gap, 0:1, tol = 1e-12)$root
  expect_equal(found("disabled_years"), 1 - odds / (1 + odds) / 0.3)
})

test_that("the burden comes by group, and its total pools them", {
  people <- merge(toy_table(size = 1000, mortality = 0.1), data.frame(group = c("poor", "rich")))
  habits <- expand.grid(level = smoking_levels, group = c("poor", "rich"))
  habits$prevalence <- c(shares, 1, 0, 0)
  model <- hia_model(hia_population(people), hia_categorical("smoking", habits), rare, by_level("a", c(1, 1.5, 4)))
  for (type in c("avoidable", "attributable")) {
    expect_all_near(fraction(model, c(smoking = "never"), by = "group", type = type), c(0.5, 0), 1e-6, scale = 1)
    expect_all_near(fraction(model, c(smoking = "never"), type = type), 1 / 3, 1e-6)
  }
})

test_that("a minimum that the model cannot have is refused, and fractions that go stale are warned of", {
  model <- toy_model()
  never <- list(smoking = "never")
  expect_refused(hia_attributable(model, list(smoking = "none")), "\"never\"")
  expect_refused(hia_attributable(model, list(a = 1)), "\"smoking\"")
  expect_refused(hia_attributable(model, list()), "minimum")
  expect_refused(hia_attributable(model, never, by = "group"), "`by`")
  expect_refused(hia_attributable(model, never, 1, NULL, "exact"), "`...`")
  expect_refused(hia_attributable(toy_model("normal"), list(smoking = "low")), "minimum\\$smoking")
  expect_warning(hia_attributable(model, never, years = 2, type = "attributable"), "those of the starting year")
})

test_that("trends that change the diseases' share of deaths are warned of", {
  people <- hia_population(data.frame(age = 60:62, sex = "male", size = 1000, mortality = 0.02))
  drinking <- hia_categorical("drinking", data.frame(level = c("no", "yes"), prevalence = 0.5))
  crash <- hia_event("crash", data.frame(rate = 0.005, fatal_fraction = 1))
  risk <- hia_rr("drinking", "crash", data.frame(level = "yes", rr = 2))
  burden <- function(trend, years = 2, ...) {
    model <- hia_model(people, drinking, crash, risk, trends = trend, ...)
    hia_attributable(model, list(drinking = "no"), years, type = "attributable")
  }
  fewer_crashes <- hia_trend("incidence", -0.3, "crash")
  fewer_deaths <- hia_trend("mortality", -0.1)
  expect_warning(burden(fewer_crashes), "diseases' share", class = "hiasim_warning")
  expect_warning(burden(fewer_deaths, calibrate = "yearly"), "diseases' share", class = "hiasim_warning")
  expect_no_warning(burden(fewer_crashes, years = 1))
  expect_no_warning(burden(fewer_deaths))
})
