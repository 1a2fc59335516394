headings_of <- function(page) texts_at(page, "//h2")

always <- c("Inputs", "Warnings and assumptions", "Method", "About this report")

test_that("a report is one file that loads nothing, and its numbers are those of hia_impact()", {
  result <- short_run(toy_model(), list(hia_scenario("fewer", fewer_smokers), hia_scenario("quit", more_quitting)))
  folder <- withr::local_tempdir()
  file <- file.path(folder, "new", "report.html")
  expect_silent(expect_identical(hia_report(result, file), file))
  expect_identical(dir(folder, recursive = TRUE, all.files = TRUE), "new/report.html")
  page <- xml2::read_html(file, options = "HUGE")
  expect_identical(headings_of(page), c("Summary", "The policies", "Effects on health", "Without a policy", always))
  expect_match(texts_at(page, "//@src"), "^data:image/png;base64,iVBORw0KGgo")
  expect_true(all(texts_at(page, "//@href") %in% paste0("#", texts_at(page, "//@id"))))
  expect_length(texts_at(page, "//script | //link | //iframe | //img[not(@alt) or string-length(@alt) < 30]"), 0)
  expect_false(grepl("url\\(|@import", texts_at(page, "//style")))

  impact <- hia_impact(result)
  expect_equal(row_numbers(page, "Years of life gained"), signif(measure_of(impact, "life_years_gained")$value, 3))
  expect_equal(row_numbers(page, "New cases averted: b"), signif(impact$value[impact$disease %in% "b"], 3))
  first_year <- measure_of(hia_impact(result, by = "year"), "deaths_averted")$value[1]
  expect_match(texts_at(page, "//@alt"), paste0("Deaths averted, fewer: ", signif(first_year, 2)), all = FALSE)
  expect_match(section_text(page, "method"), "doi:10.1007/s13524-012-0122-z", fixed = TRUE)
  expect_match(section_text(page, "about-this-report"), format(packageVersion("hiasim")), fixed = TRUE)
})

test_that("an uncertainty analysis gives its intervals, its costs and its seed", {
  costs <- list(hia_cost(data.frame(cost = 100, se = 20), "event", "ihd"), hia_cost(4000, "total", scenario = "ban"))
  valuation <- hia_valuation(costs, hia_utility(0.8, "ihd"), threshold = 100)
  own <- function(result) data.frame(scenario = "reference", measure = "beds", value = 7)
  draws <- small_analysis(20, seed = 123456789012, valuation = valuation, outcomes = own)
  page <- report_of(draws, valuation, level = 0.8)
  expect_true(all(c("The policies", "Costs") %in% headings_of(page)))
  intervals <- summary(draws, level = 0.8)
  expect_shown <- function(heading, measure, centre) {
    exact <- unlist(measure_of(intervals, measure)[c(centre, "lower", "upper")])
    expect_lt(max(abs(row_numbers(page, heading) - exact)), (exact[3] - exact[2]) / 8)
  }
  expect_shown("New cases averted: ihd", "cases_averted", "estimate")
  expect_shown("Added cost", "added_cost", "mean")
  expect_shown("Net benefit", "net_benefit", "mean")
  expect_identical(row_numbers(page, "Beds"), 7)
  expect_match(section_text(page, "effects-on-health"), "80% range")
  expect_match(section_text(page, "about-this-report"), "123456789012")
  expect_refused(report_of(draws, hia_valuation()), "another `valuation`")
  expect_refused(report_of(draws, horizon = "lifetime"), "another `horizon`")
})

test_that("whole lives can be reported", {
  result <- hia_run(mortal_model(), mortality_times(0.5), years = 1)
  page <- report_of(result, hia_valuation(health = "life_years", discount_health = 0), "lifetime")
  gained <- measure_of(hia_impact(result, horizon = "lifetime"), "life_years_gained")$value
  expect_equal(row_numbers(page, "Years of life gained"), signif(gained, 3))
  expect_equal(row_numbers(page, "Life years gained"), signif(gained, 3))
  expect_match(section_text(page, "summary"), "remaining lives")
})

test_that("groups get their gains, their inequality and their costs", {
  result <- short_run(flat_group_model(), mortality_times(0.5), years = 1)
  page <- report_of(result, hia_valuation(hia_cost(10)))
  gains <- measure_of(hia_impact(result, by = "group"), "life_years_gained")$value
  people <- hia_counts(result, c("year", "group"), "alive")$value[1]
  expect_equal(row_numbers(page, toy_groups[1], "per 1,000 people"), signif(1000 * gains[1] / people, 3))
  gaps <- hia_inequality(result)
  expect_equal(row_numbers(page, "Gap")[1], round(gaps$value[gaps$index == "gap"][1], 1))
  expect_equal(row_numbers(page, toy_groups[2], "Added cost, discounted"), signif(10 * gains[2], 2))
})

test_that("sections that do not apply are left out", {
  withr::local_options(OutDec = ",")
  page <- expect_silent(report_of(hia_run(hia_model(small_people(0.2)), years = 2)))
  expect_identical(headings_of(page), c("Summary", "Without a policy", always))
  expect_false(grepl("disease|relative risk", section_text(page, "inputs")))
})

test_that("a population may die out within the run", {
  page <- report_of(hia_run(mortal_model(), mortality_times(0.5), years = 10))
  expect_match(section_text(page, "without-a-policy"), "to 0 at the start of 2035, with about 1,000 deaths")
  expect_identical(row_numbers(page, "Deaths averted"), 0)
})

test_that("the warnings of estimation, of the run and of the valuation are repeated", {
  people <- toy_population(disability = 0.001)
  disease <- toy_disease("a", values = list(incidence = 0.2))
  expect_warning(model <- hia_model(people, diseases = disease), "disability")
  late <- hia_scenario("late", list(death = list(mortality = 0.5)), start = 2090)
  expect_warning(result <- short_run(model, late, years = 1), "2090")
  expect_warning(page <- report_of(result, hia_valuation(utilities = hia_utility(0.9))), "utility")
  shown <- texts_at(page, "//div[@class='warnings']//li")
  expect_identical(shown[1:2], unname(c(model$warned, result$warned)))
  expect_match(shown[3], "utility")
  expect_match(section_text(page, "summary"), "gave 3 warnings")
  expect_match(section_text(page, "inputs"), "The figures of a do not agree")
})

test_that("the warnings of a table are repeated too, and each once", {
  table <- data.frame(age = 0:60, sex = "male", size = 100, mortality = 1e-4 * exp(0.085 * 0:60))
  expect_warning(people <- hia_population(table), "60")
  figures <- data.frame(prevalence = 0, incidence = 0.001, excess_mortality = 0, unit = "per 1,000")
  expect_warning(disease <- hia_disease("a", figures), "unit")
  result <- short_run(hia_model(people, diseases = disease), years = 1)
  said <- expect_silent(study_warnings(report_study(result), NULL))$warnings
  expect_length(said, 2)
  result$model$warned <- paste("On sheet 2:", said)
  expect_identical(study_warnings(report_study(result), NULL)$warnings, result$model$warned)
})

test_that("names stay text", {
  odd <- function(what) paste0("<b>", what, "</b> \"); {x} %s &amp; \u00e9")
  people <- data.frame(age = 100, sex = "female", group = odd(c("poor", "rich")), size = 1000, mortality = c(0.3, 0.2))
  levels <- odd(c("no", "yes"))
  model <- hia_model(
    hia_population(people), hia_categorical(odd("factor"), data.frame(level = levels, prevalence = 0.5), "zero"),
    hia_disease(odd("disease"), data.frame(prevalence = 0.1, incidence = 0.1, excess_mortality = 0.1)),
    hia_rr(odd("factor"), odd("disease"), data.frame(level = levels, rr = 1:2))
  )
  change <- list(list(move = data.frame(from = levels[2], to = levels[1], share = 0.5)))
  result <- short_run(model, hia_scenario(odd("policy"), stats::setNames(change, odd("factor"))), years = 2)
  valuation <- hia_valuation(hia_cost(5, name = odd("cost")), threshold = 10, currency = odd("money"))
  page <- report_of(result, valuation, title = odd("title"), notes = "</p><script>alert(1)</script>")
  expect_length(texts_at(page, "//b | //script"), 0)
  expect_identical(texts_at(page, "//h1 | //title"), rep(odd("title"), 2))
  for (what in c("policy", "disease", "factor", "poor", "cost", "money")) {
    expect_match(texts_at(page, "//main"), odd(what), fixed = TRUE)
  }
  expect_match(texts_at(page, "//@alt"), odd("policy"), fixed = TRUE, all = FALSE)
})

test_that("what release 1 saved gets a report that says what it lacks", {
  saved <- readRDS(test_path("saved", "format-1", "objects.rds"))$objects
  for (name in c("simulated", "uncertainty", "popmod_result", "pathway_result")) {
    page <- report_of(saved[[name]])
    expect_match(section_text(page, "warnings-and-assumptions"), "saved by hiasim 0.1.0", label = name)
    impact <- if (name == "uncertainty") summary(saved[[name]]) else hia_impact(saved[[name]])
    cases <- measure_of(impact)[1, ]
    shown <- row_numbers(page, paste("New cases averted:", cases$disease))[1]
    expect_equal(shown, cases[["value"]] %||% cases$estimate, tolerance = 0.2, label = name)
  }
})

test_that("PopMod's policies are put in words", {
  changes <- list(a = list(incidence_with = 0.5), background = list(mortality = 0.9), death = list(mortality = 0.8))
  scenario <- popmod_scenario("care", changes, coverage = 0.8, ages = c(1, 2), sex = "male", end = 2030)
  page <- report_of(popmod_run(popmod_interacting(ages = 0:2), scenario, 1, follow_up = FALSE))
  expect_identical(texts_at(page, "//section[@id='the-policies']//dd"), c(
    paste(
      "It multiplies the incidence of a among those with the other disease by 0.5.",
      "It multiplies mortality from other causes by 0.9. It multiplies mortality from all causes by 0.8."
    ),
    "It reaches 80% of males while they are aged 1-2.", "It starts in 2025, and ends after 2030."
  ))
  expect_match(section_text(page, "method"), "Lauer")
})

test_that("a pathway's treatments are put in words", {
  drug <- list(drug = list(halving(uptake = 0.6, to = "ill", end = 3)))
  page <- report_of(pathway_run(looping_pathway(), pathway_cohort(200), drug, years = 1, seed = 7))
  expect_match(section_text(page, "summary"), "200 patients over 1 year")
  expect_match(section_text(page, "the-policies"), "60% of patients in well.* rate of ill by 0.5.* until year 3")
})

test_that("bad arguments are refused, and an earlier report is kept", {
  file <- withr::local_tempfile(fileext = ".html", lines = "earlier")
  result <- short_run(small_model(), years = 1)
  expect_refused(hia_report(small_model(), file), "`x` must be the result of hia_run")
  expect_refused(hia_report(result, "report.pdf"), "ends in .html")
  expect_refused(hia_report(result, file, valuation = 1), "hia_valuation")
  expect_refused(hia_report(result, file, level = 95), "`level`")
  expect_refused(hia_report(result, file, title = 1), "`title`")
  expect_refused(hia_report(result, file, notes = NA), "`notes`")
  expect_refused(hia_report(result, file, horizon = "ever"), "`horizon`")
  expect_identical(readLines(file), "earlier")
})
