test_that("the initial side has the level shares and comorbidity that the odds imply", {
  population <- toy_population(ages = 60, sexes = "male")
  diseases <- lapply(c("a", "b"), toy_disease, ages = 60, sexes = "male")
  gaps <- function(initial) {
    hia_consistency(hia_model(
      population, drinking, diseases, list(drinking_risk("a", 3), drinking_risk("b", 2)), initial = initial
    ))
  }
  by_level <- function(ratio) {
    prevalence <- function(odds) stats::plogis(log(odds * c(1, ratio)))
    prevalence(stats::uniroot(function(odds) sum(c(0.7, 0.3) * prevalence(odds)) - 0.1, c(1e-6, 1), tol = 1e-14)$root)
  }
  odds <- gaps("odds")
  expect_named(odds, c("exposure", "comorbidity"))
  expect_named(odds$exposure, c("sex", "age", "disease", "risk_factor", "level", "initial", "cohort"))
  expect_named(odds$comorbidity, c("sex", "age", "disease", "other", "initial", "cohort"))
  expect_all_near(odds$exposure$initial, c(0.7, 0.3) * c(by_level(3), by_level(2)) / 0.1, 1e-9)
  expect_all_near(odds$comorbidity$initial, sum(c(0.7, 0.3) * by_level(3) * by_level(2)) / 0.01, 1e-9)
  independent <- gaps("independent")
  expect_all_near(independent$exposure$initial, c(0.7, 0.3, 0.7, 0.3), 1e-9)
  expect_all_near(independent$comorbidity$initial, 1, 1e-9)
})

test_that("the cohort side is the youngest cohort under net transitions, whatever the model's own are", {
  gaps <- hia_consistency(toy_model(sexes = "male"))
  result <- short_run(toy_model(transitions = "net", sexes = "male"), years = 2)
  cases <- hia_counts(result, c("cohort", "age", "level"), "prevalent")
  cases <- cases[cases$cohort == 60, ]
  cases$share <- cases$value / stats::ave(cases$value, cases$age, cases$disease, FUN = sum)
  both <- merge(gaps$exposure, cases, c("age", "disease", "level"))
  expect_equal(nrow(both), 3 * 2 * 3)
  expect_all_near(both$cohort.x, both$share, 1e-9)
  expect_output(print(gaps), "Comorbidity ratio")
  for (what in names(gaps)) expect_gt(nrow(ggplot2::layer_data(plot(gaps, what), 1)), 0)
})

for (case in c("bmi_net", "smoking_quit")) {
  test_that(paste("each better initial population narrows the gaps, on the Dutch data of", case), {
    inputs <- suppressMessages(read_dynamo(shared_path("dynamo", "netherlands"), case))$model$inputs
    factor <- inputs$risk_factors[[1]]
    inputs$risk_factors <- list(hia_categorical(factor$name, as.data.frame(factor), "net"))
    largest <- sapply(c("independent", "odds", "ordered", "history"), function(initial) {
      found <- summary(hia_consistency(do.call(hia_model, c(inputs, initial = initial))))
      pairs <- found$measure == "comorbidity_ratio"
      diabetes <- pairs & grepl("diabetes", paste(found$disease, found$with), ignore.case = TRUE)
      vapply(list(level = !pairs, diabetes = diabetes, pairs = pairs), function(rows) max(abs(found$gap[rows])), 0)
    })
    expect_true(all(largest[, "odds"] < largest[, "independent"]))
    expect_lt(largest["diabetes", "ordered"], largest["diabetes", "odds"])
    expect_lt(largest["level", "history"], 0.02)
    expect_lt(largest["pairs", "history"], 0.05)
  })
}

test_that("ages that cannot be shown are refused", {
  gaps <- hia_consistency(toy_model(sexes = "male"))
  expect_refused(summary(gaps, "old"), "`ages` must be a numeric vector")
  expect_refused(plot(gaps, from = 70), "nothing to draw from age 70")
})
