test_that("risks, risk factors and diseases that cannot be used are refused", {
  levels <- data.frame(level = smoking_levels, rr = 1:3)
  shares <- data.frame(level = smoking_levels, prevalence = c(0.5, 0.2, 0.3))
  bmi <- data.frame(mean = 25, sd = 4)
  decay <- data.frame(level = smoking_levels, begin = 2, end = 1, alpha = 0.1)
  ill <- data.frame(prevalence = 0.1, incidence = 0.01)
  build <- function(risk, factor = hia_categorical("x", shares)) {
    hia_model(toy_population(), factor, relative_risks = risk)
  }
  on_death <- function(data, ...) hia_rr("x", "death", data, ...)
  lasting <- function(durations) hia_compound("x", shares, "former", durations)
  late <- data.frame(age = "61+", duration = 0, prevalence = 1)
  sinking <- hia_continuous("x", data.frame(bmi, skewness = 2), 22, trend = -20)
  cases <- alist(
    "to itself" = hia_rr("x", "x", levels),
    "`from` must be" = hia_rr("death", "x", levels),
    "other than 0" = on_death(levels, per = 0),
    "`per` is 5" = on_death(data.frame(rr = 2, per = 10), per = 5),
    "or all of `begin`" = on_death(decay[1:3]),
    "no column `level`" = build(on_death(data.frame(rr = 2))),
    "has a column `level`" = build(on_death(levels), hia_continuous("x", bmi, 22)),
    "hia_compound" = build(on_death(decay)),
    "has a `per`" = build(on_death(levels, per = 5)),
    "Only the reference level" = build(on_death(levels[3, ])),
    "adds up to 0.7" = hia_categorical("x", shares[1:2, ]),
    "`transitions` must be" = hia_categorical("x", shares, "none"),
    "from level \"never\" add up to 1.2" = hia_categorical(
      "x", shares, data.frame(from = "never", to = c("former", "current"), probability = 0.6)
    ),
    "duration of 200" = lasting(data.frame(duration = 200, prevalence = 1)),
    "no durations at age 60" = build(list(), lasting(late)),
    "skewed to the left" = hia_continuous("x", data.frame(bmi, skewness = -1), 22),
    "increasing order" = hia_continuous("x", bmi, 22, cutoffs = c(30, 25)),
    "needs drift" = hia_continuous("x", bmi, 22, drift = "zero", trend = 1),
    "below the lowest value" = short_run(build(list(), sinking)),
    "reserved" = hia_continuous("Death", bmi, 22),
    "but has neither" = hia_disease("a", ill),
    "but has both" = hia_disease("a", data.frame(ill, excess_mortality = 0.1, median_survival = 3)),
    "`median_survival` is 0" = hia_disease("a", data.frame(ill, median_survival = 0)),
    "only shown as it was given" = as.data.frame(hia_trend("mortality", -0.01), single_years = TRUE),
    "no risk factor or disease to draw" = plot(hia_model(toy_population())),
    "no column `disability`" = plot(hia_model(toy_population(disability = NULL)), "disability"),
    "nothing to plot" = plot(hia_model(toy_population()), "transitions"),
    "diseases" = plot(toy_model(), "mortality", diseases = "a")
  )
  for (pattern in names(cases)) expect_refusal(eval(cases[[pattern]]), pattern)
})

test_that("a level that is left out beside one that looks like the reference is named", {
  shares <- data.frame(level = smoking_levels, prevalence = c(0.5, 0.2, 0.3))
  risk <- hia_rr("x", "death", data.frame(level = c("never", "current"), rr = c(1, 2)))
  expect_warning(
    hia_model(toy_population(), hia_categorical("x", shares), relative_risks = risk), "no rows for level \"former\"",
    class = "hiasim_warning"
  )
})
