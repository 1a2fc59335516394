three_shares <- data.frame(level = c("never", "current", "former"), prevalence = c(0.5, 0.2, 0.3))
smoking <- hia_categorical("smoking", three_shares)
bmi <- hia_continuous("bmi", data.frame(mean = 26, sd = 4), 22)
two_diseases <- lapply(c("a", "b"), hia_disease, disease_table())

people <- flat_population()

filled_risk <- function(risk, factor = smoking) {
  model_grid(people, factor, two_diseases, risk)$relative_risks[[1]]
}

filled_factor <- function(factor) model_grid(flat_population(), factor)$risk_factors[[1]]

test_that("shares are rescaled if they miss 1 by rounding, and levels keep their order", {
  shares <- function(x) filled_factor(hia_categorical("f", replace(three_shares, "prevalence", x)))$prevalence[1, 1, ]
  expect_equal(shares(c(0.5, 0.2, 0.28)), c(0.5, 0.2, 0.28) / 0.98)
  expect_equal(shares(c(0.5, 0, 0.5)), c(0.5, 0, 0.5))
  expect_refusal(shares(c(0.5, 0.2, 0.27)), "adds up to 0.97")
  expect_refusal(shares(c(50, 20, 30)), "divide percentages by 100")
  three_shares$level <- factor(three_shares$level, c("former", "none", "current", "never"))
  expect_equal(filled_factor(hia_categorical("f", three_shares))$prevalence[3, 2, ], c(0.3, 0, 0.2, 0.5))
})

test_that("a stay that is left out is the remainder, and a move holds at its own ages only", {
  moves <- data.frame(
    age = c("0-3", "0-9"), from = c("never", "current"), to = c("current", "former"), probability = 1:2 / 10
  )
  filled <- filled_factor(hia_categorical("f", three_shares, moves))$transitions
  expect_equal(filled[4, 2, , ], rbind(c(0.9, 0.1, 0), c(0, 0.8, 0.2), c(0, 0, 1)))
  expect_equal(filled[5, 2, 1, ], c(1, 0, 0))
  from_never <- function(to, probability) {
    hia_categorical("f", three_shares, data.frame(from = "never", to, probability))
  }
  expect_refusal(from_never(c("current", "former"), 0.6), "from level \"never\" add up to 1.2")
  expect_refusal(from_never(c("never", "current"), 0.4), "add up to 0.8")
  expect_refusal(from_never("heavy", 0.4), "unknown level \"heavy\"")
  expect_refusal(hia_categorical("f", three_shares, "netto"), "\"net\", \"zero\" or a data frame")
})

test_that("a relative risk is per unit, net of mediation, and 1 where it is left out", {
  expect_equal(filled_risk(hia_rr("bmi", "a", data.frame(rr = 3), 5, 0.5), bmi)$rr, matrix(2^0.2, 10, 2))
  expect_message(
    risk <- hia_rr("smoking", "a", data.frame(age = "5+", level = c("former", "current"), rr = 2:3)), "1 below"
  )
  expect_equal(filled_risk(risk)$rr[5:6, 2, ], rbind(1, c(1, 3, 2)))
  by_sex <- hia_rr("a", "b", data.frame(age = c("0-4", "0-4", "5+"), sex = c("M", "F", "both"), rr = 2:4))
  expect_equal(filled_risk(by_sex)$rr[5:6, ], rbind(2:3, 4))
})

test_that("a compound factor's risk has a curve in the duration level only", {
  quit <- hia_compound("smoking", three_shares, "former", data.frame(duration = c(0, 2), prevalence = 0.5))
  expect_equal(filled_factor(quit)$durations[1, 1, ], c(0.5, 0, 0.5))
  table <- data.frame(
    level = c("current", "former"), rr = c(4, NA), begin = c(NA, 3), end = c(NA, 1.5), alpha = c(NA, 0.2)
  )
  risk <- filled_risk(hia_rr("smoking", "a", table), quit)
  expect_equal(
    rbind(risk$rr[1, 1, ], risk$end[1, 1, ], risk$alpha[1, 1, ]), rbind(c(1, 4, 3), c(1, 4, 1.5), c(0, 0, 0.2))
  )
  expect_refusal(filled_risk(hia_rr("smoking", "a", table)), "hia_compound")
  expect_refusal(
    filled_factor(hia_compound("f", three_shares, "former", data.frame(duration = 0, prevalence = 0))), "no durations"
  )
})

test_that("relative risks that do not fit the model are refused", {
  two <- data.frame(rr = 2)
  expect_refusal(filled_risk(hia_rr("smoking", "a", data.frame(level = "heavy", rr = 2))), "unknown level \"heavy\"")
  expect_refusal(filled_risk(hia_rr("smoking", "a", data.frame(level = "current", rr = 2))), "Only the reference")
  expect_refusal(filled_risk(hia_rr("smoking", "a", two)), "no column `level`")
  expect_refusal(filled_risk(hia_rr("a", "c", two)), "unknown disease")
  expect_refusal(filled_risk(hia_rr("c", "a", two)), "unknown risk factor or disease")
  expect_refusal(filled_risk(hia_rr("a", "death", two)), "`excess_mortality`")
  expect_refusal(filled_risk(hia_rr("a", "disability", two)), "`disability_weight`")
  expect_refusal(filled_risk(hia_rr("a", "b", two, per = 5)), "`per`")
  expect_refusal(filled_risk(list(hia_rr("a", "b", two), hia_rr("a", "b", two))), "given twice")
  expect_refusal(filled_risk(hia_rr("bmi", "a", data.frame(rr = 0)), bmi), "Give 1 for no effect")
  expect_refusal(hia_rr("a", "a", two), "itself")
})

test_that("a level left out beside a reference level draws a warning", {
  risk <- hia_rr("smoking", "a", data.frame(level = c("never", "current"), rr = c(1, 3)))
  expect_warning(filled_risk(risk), "\"former\"", class = "hiasim_warning")
})

test_that("a table for one sex serves that sex's population, and otherwise says what to add", {
  women <- hia_disease("d", disease_table()[11:20, ])
  expect_equal(model_grid(flat_population(sexes = "F"), diseases = women)$diseases$d$prevalence, matrix(0.1, 10))
  expect_refusal(model_grid(flat_population(), diseases = women), "no rows for sex male.*zeros")
  mended <- hia_disease("d", rbind(disease_table()[11:20, ], list("0+", "male", 0, 0, 0)))
  expect_equal(model_grid(flat_population(), diseases = mended)$diseases$d$prevalence, cbind(rep(0, 10), 0.1))
  expect_refusal(filled_risk(hia_rr("a", "b", data.frame(sex = "F", rr = 2))), "relative risk of 1")
})

test_that("names, limits and impossible parameters are refused", {
  expect_refusal(hia_disease("death", disease_table()), "reserved")
  expect_refusal(hia_categorical("Disability", three_shares), "reserved")
  expect_refusal(model_grid(flat_population(), bmi, hia_disease("bmi", disease_table())), "\"bmi\" is used twice")
  expect_refusal(model_grid(flat_population(), diseases = rep(two_diseases, 51)), "limit is 100")
  expect_refusal(hia_continuous("f", data.frame(mean = 1, sd = 1, skewness = -1), 0), "skewed to the left")
  expect_refusal(hia_continuous("f", data.frame(mean = 1, sd = 1), 0, cutoffs = 2:1), "increasing")
  expect_refusal(hia_disease("d", disease_table(median_survival = 2)), "has both")
  no_time <- disease_table(excess_mortality = NULL, median_survival = 0)
  expect_refusal(hia_disease("d", no_time), "`median_survival` is 0 at age 0")
  expect_s3_class(hia_disease("d", replace(no_time, c("prevalence", "incidence"), 0)), "hia_disease")
  expect_refusal(hia_population(flat_population()$data, data.frame(year = c(1, 3), births = 1)), "missing the year 2")
})

test_that("every input prints, summarises, plots and gives its table back", {
  quit <- hia_compound("quit", three_shares, "former", data.frame(duration = 0:1, prevalence = 0.5))
  risk <- hia_rr("smoking", "a", data.frame(level = "current", rr = 2))
  for (input in list(flat_population(), two_diseases[[1]], smoking, bmi, quit, risk)) {
    expect_output(print(input), "rows?")
    expect_named(summary(input), c("table", "column", "min", "max"))
    expect_s3_class(ggplot2::ggplot_build(plot(input))$data[[1]], "data.frame")
  }
  expect_equal(as.data.frame(two_diseases[[1]]), disease_table())
  banded <- hia_disease("d", disease_table(age = c("0-4", "5+")))
  expect_equal(hia_disease("d", as.data.frame(banded)), banded)
  expect_equal(as.data.frame(quit, table = "durations", population = flat_population())$prevalence, rep(0.5, 40))
})

test_that("migrants neither come before their year nor double without a word", {
  late <- hia_migration(data.frame(year = 2030, age = 60, sex = "male", migrants = 10))
  expect_refused(hia_model(toy_population(), trends = late), "starts in 2030")
  expect_message(hia_migration(data.frame(age = 60, migrants = 10)), "each sex gets the full `migrants`")
})
