# Weight lost and regained by obese adults in England, as PRIMEtime-CE Obesity finds it. That is a proportional
# multistate life table: it does not follow BMI in persons, and its diseases are unrelated to BMI at the start.

primetime_table <- function(name) utils::read.csv(shared_path("studies", "primetime_weight", paste0(name, ".csv")))

primetime_run <- function(scenario) {
  bmi <- primetime_table("bmi")
  risks <- split(primetime_table("rr"), ~outcome)
  rates <- split(primetime_table("diseases"), ~disease)
  # A lognormal without an offset has this skewness.
  shape <- transform(bmi, skewness = (sd / mean)^3 + 3 * sd / mean, height = NULL)
  risk <- function(table, to) hia_rr("bmi", to, data.frame(table[2:4], rr = table$rr_per_5), 5, range = c(21, Inf))
  # A few of the smoothed case fatalities are just below zero.
  disease <- function(table, name) {
    hia_disease(name, data.frame(table[c(2:5, 7)], excess_mortality = pmax(table$case_fatality, 0)))
  }
  trend <- function(table, name, on, column) {
    hia_trend(on, data.frame(table[2:3], change = expm1(table[[column]])), name, until = 2045)
  }
  direct <- scenario == "direct_mortality"
  model <- hia_model(
    hia_population(primetime_table("population")),
    list(hia_continuous("bmi", shape, reference = 21, tracking = 0)),
    diseases = if (!direct) Map(disease, rates, names(rates)),
    relative_risks = if (direct) risk(risks$mortality, "death") else Map(risk, risks[names(rates)], names(rates)),
    trends = if (scenario == "with_trends") {
      c(
        Map(trend, rates, names(rates), "incidence", "incidence_trend"),
        Map(trend, rates, names(rates), "excess_mortality", "case_fatality_trend")
      )
    },
    initial = "independent", calibrate = "yearly"
  )
  loss <- merge(bmi, data.frame(year = 2025:2030, kept = c(0, 1, 0.75, 0.5, 0.25, 0)))
  loss <- data.frame(loss[c("sex", "age_from", "age_to", "year")], shift = -10.3 * loss$kept / loss$height^2)
  policy <- hia_scenario("diet", list(bmi = list(shift = loss, above = 30)), ages = c(20, 79))
  hia_run(model, policy, years = 25, n = 100, seed = 1, follow_up = FALSE)
}

# An outcome is named as in "ihd_cases_averted_5y" or "life_years_gained_25y_male".
primetime_outcome <- function(outcome, impact) {
  years <- as.numeric(sub(".*_([0-9]+)y.*", "\\1", outcome))
  what <- sub("_[0-9]+y.*", "", outcome)
  sex <- switch(sub(".*_", "", outcome), male = "male", female = "female", c("male", "female"))
  measure <- sub("NA_", "", paste(impact$disease, impact$measure, sep = "_"))
  wanted <- if (what == "halys_gained") "disability_free_years_gained" else what
  rows <- impact[measure == wanted & impact$sex %in% sex & impact$year < 2025 + years, ]
  rate <- if (endsWith(outcome, "discounted")) 0.035 else 0
  sum(rows$value / (1 + rate)^(rows$year - 2025))
}

test_that("PRIMEtime's gains from weight that is lost and regained are reproduced", {
  for (expected in split(primetime_table("expected"), ~scenario)) {
    impact <- hia_impact(suppressMessages(primetime_run(expected$scenario[1])), c("year", "sex"))
    found <- vapply(expected$outcome, primetime_outcome, 0, impact)
    expect_all_near(found, expected$value, 1, scale = expected$tolerance * expected$value, label = expected$scenario[1])
  }
})
