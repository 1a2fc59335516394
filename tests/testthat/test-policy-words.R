test_that("a scenario says what it changes, for whom, when, and whether it lasts", {
  says <- function(part, text, ...) expect_match(format(hia_scenario("x", ...))[[part]], text, fixed = TRUE)
  says("Changes", "from \"current\" to \"former\", a share of 40%.", quitting())
  says("Changes", "10% to 20% from age 18, by age.", quitting(c(0.1, 0.2), age = c("18-39", "40+")))
  regained <- list(bmi = list(above = 30, shift = data.frame(year = c(2030, 2025), shift = c(0, -3))))
  says("Changes", "It shifts bmi by -3 in 2025 and 0 in 2030. It does so only in those whose bmi would", regained)
  says("Changes", "It multiplies the all-cause rate of death by 0.95.", list(death = list(mortality = 0.95)))
  says("Changes", "55% never, 35% former and 10% current", fewer_smokers)
  says("Reaches", "100% of people aged 60 to 69, while they are of those ages", ages = 60:69, target = "age")
  says("Reaches", "25% of males aged 60 to 69 when it starts, and follows them", list(), 0.25, 60:69, "male")
  says("When", "It starts in 2025, and has no end.", regained)
  says("When", "the model's first year, and lasts one year", one_year = TRUE)
  says("Lasts", "moved once. Their exposure then develops as in the reference, so the effect can fade.", quitting())
  says("Lasts", "is held", regained)
  says("Lasts", "After its end, exposure is the reference's again.", quitting(), end = 2030)
  says("Lasts", "people keep their exposure", more_quitting, end = 2030)
  says("Lag", "30% of the effect arrives in its own year, 55% by year 3 and all by year 20", lag = c(
    0.3, rep(0.5 / 4, 4), rep(0.2 / 15, 15)
  ))
})

test_that("with a model, a scenario lists the moves that its prevalence implies", {
  swapped <- data.frame(level = smoking_levels, prevalence = c(0.65, 0.2, 0.15))
  scenario <- hia_scenario("x", list(smoking = list(prevalence = swapped)))
  expect_match(
    format(scenario, plain_smokers())[["Moves"]], "75% of \"former\" to \"never\" and 50% of \"current\" to \"former\""
  )
  expect_output(print(scenario, plain_smokers()), "Moves: +Among those reached")
  expect_false("Moves" %in% names(format(scenario)))
})
