test_that("the six ways to state the overlap satisfy table 4 and eq. 31", {
  for (seed in 1:3) {
    inputs <- popmod_random_inputs(seed)
    x <- inputs$diseases$a$prevalence
    y <- inputs$diseases$b$prevalence
    joint <- function(overlap) {
      value <- popmod_reader(popmod_model(inputs$population, inputs$diseases, overlap))
      expect_each_near(value("share_X") + value("share_XC"), x, 1e-12)
      expect_each_near(value("share_C") + value("share_XC"), y, 1e-12)
      expect_each_near(value("share_S") + value("share_X") + value("share_C"), 1 - value("share_XC"), 1e-12)
      value("share_XC")
    }
    ratio <- withr::with_seed(seed, popmod_random(value = c(0.3, 3)))
    share <- withr::with_seed(seed, popmod_random(value = c(0.01, 0.15)))
    expect_each_near(joint(NULL), x * y, 1e-12)
    expect_each_near(joint(list(c_given_x = share)) / x, share$value, 1e-12)
    expect_each_near(joint(list(x_given_c = share)) / y, share$value, 1e-12)
    expect_each_near(joint(list(multiplier = ratio)), ratio$value * x * y, 1e-12)
    both <- joint(list(rr_x_given_c = ratio))
    expect_each_near(both, x * y / (y + (1 - y) / ratio$value), 1e-12)
    expect_each_near((both / y) / ((x - both) / (1 - y)), ratio$value, 1e-12)
    both <- joint(list(rr_c_given_x = ratio))
    expect_each_near(both, x * y / (x + (1 - x) / ratio$value), 1e-12)
    expect_each_near((both / x) / ((y - both) / (1 - x)), ratio$value, 1e-12)
  }
})

test_that("conditional hazards satisfy their ratios and eqs. 38 and 40 to 45", {
  quantities <- c("incidence", "remission", "case_fatality")
  limits <- list(with_vs_without = c(0.2, 5), without_vs_total = c(0.8, 1.02), with_vs_total = c(0.3, 2))
  for (seed in 1:6) {
    inputs <- popmod_random_inputs(seed)
    withr::local_seed(seed)
    # Over the seeds, each hazard meets each kind of ratio.
    ratios <- lapply(c(a = 0, b = 1), function(shift) {
      forms <- names(limits)[(1:3 + seed + shift) %% 3 + 1]
      lapply(stats::setNames(forms, quantities), function(form) do.call(popmod_random, limits[form]))
    })
    model <- popmod_model(inputs$population, inputs$diseases, list(multiplier = 1.4), ratios)
    value <- popmod_reader(model)
    only <- list(a = value("share_X"), b = value("share_C"))
    for (disease in c("a", "b")) {
      given <- inputs$diseases[[disease]]
      for (quantity in quantities) {
        total <- given[[quantity]]
        without <- value(paste0(quantity, "_without"), disease)
        with <- value(paste0(quantity, "_with"), disease)
        stated <- ratios[[disease]][[quantity]][3]
        found <- stats::setNames(list(with / without, without / total, with / total), names(limits))
        expect_each_near(found[[names(stated)]], stated[[1]], 1e-12)
        if (quantity == "incidence") {
          other <- only[[setdiff(names(only), disease)]]
          expect_each_near(without * value("share_S") + with * other, total * (1 - given$prevalence), 1e-12)
        } else {
          expect_each_near(without * only[[disease]] + with * value("share_XC"), total * given$prevalence, 1e-12)
        }
      }
    }
    caused <- lapply(inputs$diseases, function(disease) disease$case_fatality * disease$prevalence)
    background <- inputs$people$mortality - caused$a - caused$b
    hazards <- popmod_hazards(model)
    dying <- split(hazards$hazard[hazards$to == "D"], hazards$from[hazards$to == "D"])
    expect_each_near(dying$S, background, 1e-12)
    expect_each_near(dying$XC, background + value("case_fatality_with", "a") + value("case_fatality_with", "b"), 1e-12)
    deaths <- Reduce(`+`, Map(function(hazard, state) hazard * value(paste0("share_", state)), dying, names(dying)))
    expect_each_near(deaths, inputs$people$mortality, 1e-12)
  }
})

plain_people <- function(...) hia_population(data.frame(age = 60:61, sex = "female", size = 100, mortality = 0.3, ...))
plain_disease <- function(prevalence = 0.2, ...) {
  data.frame(utils::modifyList(list(prevalence = prevalence, incidence = 0.1, case_fatality = 0.05), list(...)))
}
plain_model <- function(..., a = plain_disease(), b = plain_disease(0.5)) {
  popmod_model(plain_people(), list(a = a, b = b), ...)
}

test_that("hazards given directly land on their own transitions", {
  pair <- function(without, with) list(without = without, with = with)
  model <- plain_model(
    a = data.frame(prevalence = 0.2), b = data.frame(prevalence = 0.5),
    ratios = list(
      a = list(incidence = pair(1, 2), remission = pair(3, 4), case_fatality = pair(0.1, 0.2)),
      b = list(incidence = pair(5, 6), remission = pair(7, 8), case_fatality = data.frame(without = 0.3, with = 0.4))
    )
  )
  hazards <- popmod_hazards(model)
  expect_named(hazards, c("sex", "age", "from", "to", "hazard"))
  m <- 0.3 - (0.1 * 0.1 + 0.4 * 0.3 + 0.1 * 0.6)
  expect_equal(stats::setNames(hazards$hazard, paste(hazards$from, hazards$to))[1:12], c(
    "S X" = 1, "S C" = 5, "S D" = m, "X S" = 3, "X XC" = 6, "X D" = m + 0.1, "C S" = 7, "C XC" = 2, "C D" = m + 0.3,
    "XC X" = 8, "XC C" = 4, "XC D" = m + 0.6
  ))
})

test_that("one conditional hazard fixes the other, and two that miss the total give a warning", {
  value <- popmod_reader(plain_model(ratios = list(a = list(incidence = list(with = 0.15)))))
  expect_equal(value("incidence_without", "a"), c(0.05, 0.05))
  value <- popmod_reader(plain_model(ratios = list(a = list(incidence = c(without = 0.08)))))
  expect_equal(value("incidence_with", "a"), c(0.12, 0.12))
  expect_silent(plain_model(ratios = list(a = list(incidence = c(without = 0.08, with = 0.12)))))
  expect_warning(
    plain_model(ratios = list(a = list(incidence = c(without = 0.1, with = 0.3)))),
    "total 0.2 at age 60, sex female", class = "hiasim_warning"
  )
})

test_that("cause mortality and hia_disease() describe the same disease as case fatality", {
  expected <- popmod_hazards(plain_model())
  expect_equal(popmod_hazards(plain_model(a = plain_disease(case_fatality = NULL, cause_mortality = 0.01))), expected)
  chronic <- plain_disease(case_fatality = NULL, excess_mortality = 0.05)
  model <- popmod_model(plain_people(), list(hia_disease("a", chronic), b = plain_disease(0.5)))
  expect_equal(popmod_hazards(model), expected)
  expect_equal(model$diseases, c("a", "b"))
  acute <- hia_disease("a", cbind(chronic, fatal_fraction = 0.1))
  expect_error(popmod_model(plain_people(), acute), "fatal_fraction", class = "hiasim_error")
})

test_that("prevalences of 0 and 1 leave every hazard finite", {
  edges <- expand.grid(a = c(0, 0.3, 1), b = c(0, 0.3, 1))
  for (form in c("rr_x_given_c", "rr_c_given_x")) {
    for (i in seq_len(nrow(edges))) {
      overlap <- stats::setNames(list(if (max(edges[i, ]) == 1) 1 else 2), form)
      ratios <- list(a = list(incidence = 2, case_fatality = 3), b = list(incidence = 0.5))
      model <- plain_model(overlap, ratios, a = plain_disease(edges$a[i]), b = plain_disease(edges$b[i]))
      expect_true(all(is.finite(as.data.frame(model)$value) & as.data.frame(model)$value >= 0))
    }
  }
})

test_that("impossible figures are refused with the age, the sex and the feasible range", {
  refused <- function(code, range) {
    expect_error(code, paste0("at age 60, sex female.*feasible range is from ", range), class = "hiasim_error")
  }
  refused(plain_model(list(multiplier = 2.1)), "0 to 2\\.")
  refused(plain_model(list(multiplier = 0.5), a = plain_disease(0.8)), "0.75 to 1.25")
  refused(plain_model(list(x_given_c = 0.5)), "0 to 0.4\\.")
  refused(plain_model(list(c_given_x = 0.2), a = plain_disease(0.8)), "0.375 to 0.625")
  refused(plain_model(list(rr_c_given_x = 3)), "0 to 2.66667")
  refused(plain_model(list(rr_x_given_c = 3), a = plain_disease(0.8)), "0.6 to 1.66667")
  refused(plain_model(ratios = list(a = list(incidence = list(with_vs_total = 2.5)))), "0 to 2\\.")
  refused(plain_model(ratios = list(b = list(incidence = list(without_vs_total = 1.3)))), "0 to 1.25")
  refused(plain_model(ratios = list(a = list(incidence = list(with = 0.3)))), "0 to 0.2\\.")
  heavy <- plain_disease(disability_weight = 0.8)
  refused(plain_model(a = heavy, ratios = list(a = list(disability_weight = 2))), "0.6 to 1.66667")
  refused(plain_model(a = plain_disease(case_fatality = 1.5)), "0 to 0.3,")
  expect_s3_class(plain_model(list(multiplier = 2)), "popmod_model")
  orphan <- plain_disease(0, case_fatality = NULL, cause_mortality = 0.01)
  expect_error(plain_model(a = orphan), "age 60, sex female, where a prevalence of 0", class = "hiasim_error")
})

test_that("malformed arguments are refused by name", {
  refused <- function(code, pattern) expect_error(code, pattern, class = "hiasim_error")
  refused(popmod_model(data.frame(), list(a = plain_disease())), "hia_population")
  refused(popmod_model(plain_people(), plain_disease()), "named list of one or two")
  refused(popmod_model(plain_people(), list(plain_disease())), "name of its own")
  refused(popmod_model(plain_people(), list(a = plain_disease()), list(multiplier = 2)), "has one")
  refused(plain_model(a = plain_disease(cause_mortality = 0.01)), "Keep one")
  refused(plain_model(a = plain_disease(case_fatality = NULL)), "needs the column `case_fatality`")
  refused(plain_model(a = plain_disease(incidence = NULL)), "no column `incidence`")
  refused(plain_model(a = plain_disease(20)), "divide percentages")
  refused(plain_model(data.frame(rr = 2)), "no column `multiplier`")
  refused(plain_model(list(k = 2)), "unknown name \"k\"")
  refused(plain_model(list(multiplier = 1, c_given_x = 0.5)), "in one way")
  refused(plain_model(list(multiplier = c(1, 2))), "a number or a data frame")
  refused(plain_model(list(multiplier = -1)), "negative")
  refused(plain_model(ratios = list(ihd = list(incidence = 2))), "Use \"a\" or \"b\"")
  refused(plain_model(ratios = list(a = list(incidense = 2))), "unknown name \"incidense\"")
  refused(plain_model(ratios = list(a = 2)), "ratios\\$a")
  refused(popmod_model(popmod_random_inputs(1)$population, list(a = plain_disease()), start_year = 2020), "in 2025")
})

test_that("tables may have bands, synonyms and limits, and a model can be rebuilt from redrawn inputs", {
  population <- hia_population(data.frame(age = 0:79, sex = "male", size = 100, mortality = 0.1))
  disease <- data.frame(AgeGroup = c("0-39", "40+"), Prev = c(0.02, 0.1), inc = 0.01, `Case fatality` = 0.1)
  overlap <- data.frame(age = "40+", multiplier = 1.5, lower = 1.2, upper = 1.9)
  expect_message(model <- popmod_model(population, list(a = disease, b = disease), overlap), "1 below")
  value <- popmod_reader(model)
  prevalence <- value("share_X") + value("share_XC")
  expect_equal(c(mean(prevalence[1:40]), mean(prevalence[41:80])), c(0.02, 0.1))
  expect_equal(value("share_XC") / prevalence^2, rep(c(1, 1.5), each = 40))

  expect_identical(popmod_build(model$inputs, 2025L), model)
  inputs <- model$inputs
  inputs$overlap$multiplier$multiplier <- inputs$overlap$multiplier$upper
  expect_equal(popmod_reader(popmod_build(inputs, 2025L))("share_XC")[80], 1.9 * prevalence[80]^2)
})

test_that("background disability reproduces the population's, or is zero with a warning", {
  inputs <- popmod_random_inputs(1)
  counts <- popmod_counts(popmod_run(popmod_interacting(1), years = 1), measures = "disabled")
  expect_each_near(counts$value[counts$year == 2025 & counts$age < 10], with(inputs$people, size * disability), 1e-12)
  heavy <- list(a = plain_disease(disability_weight = 0.5))
  expect_warning(model <- popmod_model(plain_people(disability = 0.05), heavy), "age 60", class = "hiasim_warning")
  expect_equal(popmod_reader(model)("background_disability"), c(0, 0))
})
