# With constant rates and no excess mortality, every plotted number has a closed form.
plot_people <- function(sex = c("male", "female"), ...) {
  hia_population(expand.grid(age = 40:60, sex = sex, size = 1000, mortality = 0.02, ...))
}

plot_flat_run <- function(years = 4, ...) {
  gout <- hia_disease("gout", data.frame(prevalence = 0.1, incidence = 0.03, excess_mortality = 0))
  habit <- hia_categorical("habit", data.frame(level = c("no", "yes"), prevalence = c(0.7, 0.3)), "zero")
  model <- hia_model(plot_people(), list(habit), list(gout), ...)
  hia_run(model, hia_scenario("half", list(gout = list(incidence = 0.5))), years = years)
}

plotted <- function(plot, scenario = NULL, panel = NULL) {
  data <- plot$data
  if (!is.null(scenario)) data <- data[data$scenario == scenario, ]
  if (!is.null(panel)) data <- data[data$panel == panel, ]
  data$value
}

expect_draws <- function(plot) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  testthat::expect_silent(ggplot2::ggplot_build(plot))
  testthat::expect_true(nrow(plot$data) > 0 && all(is.finite(plot$data$value)))
}

flat <- plot_flat_run()

test_that("rates and shares equal their closed forms", {
  expect_equal(plotted(plot(flat, "prevalence"), "reference"), 100 * (1 - 0.9 * exp(-0.03 * 0:4)))
  expect_equal(plotted(plot(flat, "prevalence", difference = TRUE)), 90 * (exp(-0.03 * 0:4) - exp(-0.015 * 0:4)))
  by_age <- plot(flat, "prevalence", by = "age", year = 2027, ages = c(45, 50), sex = "male", scenarios = "half")
  expect_equal(by_age$data$age, rep(45:50, 2))
  expect_equal(plotted(by_age, "half"), rep(100 * (1 - 0.9 * exp(-0.03)), 6))
  expect_equal(plotted(plot(flat, "exposure"), "half", "habit: yes"), rep(30, 5))
  # Years lived come from the trapezoid rule, whose relative error is about rate^2 / 12.
  expect_equal(plotted(plot(flat, "mortality"), "reference"), rep(20, 4), tolerance = 0.02^2)
  expect_equal(plotted(plot(flat, "incidence"), "half"), rep(15, 4), tolerance = 0.035^2)
})

test_that("survival follows those alive at the start, without migrants", {
  survival <- plot(flat, "survival", by = "age", ages = 50)
  expect_equal(unique(survival$data$age), 50:105)
  expect_equal(plotted(survival, "reference"), 100 * exp(-0.02 * 0:55))
  migrants <- expand.grid(age = 40:60, sex = c("male", "female"), migrants = 100)
  moving <- plot_flat_run(trends = hia_migration(migrants))
  expect_equal(plotted(plot(moving, "survival"), "half")[1:10], 100 * exp(-0.02 * 0:9))
})

test_that("expectancy free of disease is the total less the years with it", {
  total <- plotted(plot(flat, "expectancy", by = "age", year = 2025), "reference", "Female, in all")
  expect_equal(total, rep(50, 21), tolerance = 0.02^2)
  free <- plotted(plot(flat, "expectancy", by = "age", year = 2025), "reference", "Female, free of disease")
  expect_equal(free, 0.9 * total)
  expect_equal(unique(plot(flat, "expectancy", ages = 50)$data$year), 2025:2028)
})

test_that("the pyramid holds everyone, men on the left, and the scenario's difference", {
  pyramid <- plot(flat, "pyramid", year = 2027)
  bars <- tapply(pyramid$data$value, pyramid$data$part, sum)
  alive <- sum(flat$model$grid$size) * exp(-0.04)
  expect_equal(bars[["Without disease"]], alive * 0.9 * exp(-0.06))
  expect_equal(bars[["With disease"]] + bars[["Without disease"]], alive)
  expect_equal(bars[["Fewer with disease"]], alive * 0.9 * (exp(-0.03) - exp(-0.06)))
  expect_equal(bars[["More with disease"]] + bars[["More alive"]], 0)
  expect_true(all(ggplot2::layer_data(plot(flat, "pyramid", sex = "male"))$xmax <= 0))
})

test_that("the impact adds up to its total, with ribbons only for the microsimulation", {
  total <- subset(hia_impact(flat), measure == "cases_averted")$value
  for (by in c("year", "age", "cohort")) {
    expect_equal(sum(plotted(plot(flat, by = by, measures = "cases_averted"))), total)
  }
  expect_equal(sum(plotted(plot(flat, sex = "female"), panel = "Cases averted: gout")), total / 2)
  expect_null(plot(flat)$data$lower)

  example <- hia_example("smoking")
  simulated <- hia_run(example$model, example$scenarios[1], 3, "microsim", n = 20, seed = 1, follow_up = FALSE)
  impact <- subset(hia_impact(simulated, by = "year"), measure == "deaths_averted")
  ribbon <- ggplot2::layer_data(plot(simulated, measures = "deaths_averted"), 2)
  expect_gt(max(impact$se), 0)
  expect_equal(stats::pnorm(ribbon$ymax, impact$value, impact$se)[impact$se > 0], rep(0.975, sum(impact$se > 0)))
  expect_equal(ribbon$ymin + ribbon$ymax, 2 * impact$value)
})

test_that("every figure draws for each kind of factor together, one sex, one year and no diseases", {
  shares <- data.frame(level = c("never", "{quit}", "daily"), prevalence = c(0.5, 0.2, 0.3))
  factors <- list(
    hia_compound("smoking", shares, "{quit}", data.frame(duration = 0:7, prevalence = 1 / 8)),
    hia_continuous("bmi", data.frame(mean = 27, sd = 3), reference = 22),
    hia_categorical("diet", data.frame(level = c("poor", "good"), prevalence = 0.5))
  )
  risk <- hia_rr("smoking", "death", data.frame(level = shares$level, rr = c(1, 1.5, 2)))
  model <- hia_model(plot_people(sex = "female", disability = 0.1), factors, relative_risks = risk)
  policy <- hia_scenario("less", list(bmi = list(shift = -1), smoking = list(transitions = "zero")))
  result <- hia_run(model, policy, years = 1, n = 60, seed = 1, follow_up = FALSE)
  types <- c("impact", "pyramid", "mortality", "exposure", "survival", "expectancy")
  for (type in types) expect_draws(plot(result, type))
  for (type in c("mortality", "disability", "transitions")) expect_draws(plot(model, type))
  expect_draws(plot(policy, model))
  expect_draws(plot(hia_scenario("nothing")))
  exposure <- plot(result, "exposure", by = "age", year = 2025, difference = TRUE)
  expect_equal(plotted(exposure, panel = "bmi: mean"), rep(-1, 21))
  expect_false("bmi: all" %in% exposure$data$panel)
  series <- levels(plot(model, "mortality")$data$series)
  expect_equal(series, c("input", paste("other causes:", c("lowest", "highest"))))
  expect_error(plot(result, "prevalence"), "no diseases", class = "hiasim_error")
})

test_that("a model's plots put each estimate beside its input", {
  gout <- hia_disease("gout", data.frame(prevalence = 0, incidence = 0.03, excess_mortality = 0))
  habit <- hia_categorical("habit", data.frame(level = c("no", "yes"), prevalence = c(0.75, 0.25)))
  risk <- hia_rr("habit", "gout", data.frame(level = c("no", "yes"), rr = c(1, 3)))
  model <- hia_model(plot_people(), habit, gout, risk)
  incidence <- plot(model, "incidence")$data
  expect_equal(c(tapply(incidence$value, incidence$series, mean)), c(input = 0.03, baseline = 0.03 / 1.5))
  for (type in c("prevalence", "excess_mortality")) expect_draws(plot(model, type))
  drawn <- unlist(lapply(ggplot2::ggplot_build(plot(model))$data, `[[`, "label"))
  expect_setequal(drawn, c("habit", "gout"))
  expect_silent(ggplot2::ggplot_build(plot(flat$model)))
})

test_that("a scenario's plot shows its tables, the reference and whom it reaches", {
  fewer <- data.frame(level = c("no", "yes"), prevalence = c(0.9, 0.1))
  policy <- hia_scenario("ban", list(habit = list(prevalence = fewer)), success = 0.4, ages = c(45, 49))
  figure <- plot(policy, flat$model)
  expect_equal(plotted(figure, "reference", "habit prevalence: yes"), rep(0.3, 21))
  expect_equal(plotted(figure, "ban", "habit prevalence: yes"), rep(0.1, 21))
  expect_equal(plotted(figure, "ban", "Reached, by age at the start"), 0.4 * (40:60 %in% 45:49))
})

test_that("a choice that cannot be honoured is refused, not ignored", {
  refused <- function(message, ...) expect_error(plot(...), message, class = "hiasim_error")
  refused("does not take `ages`", flat, ages = c(40, 50))
  refused("by = \"age\"", flat, "prevalence", year = 2026)
  refused("from 2025 to 2028", flat, "mortality", by = "age", year = 2029)
  refused("nothing to plot", flat, "prevalence", ages = c(0, 10))
  refused("\"gout\"", flat, "incidence", diseases = "goat")
  refused("no scenario", flat, scenarios = "reference")
  refused("Unknown argument", flat, colour = "red")
  refused("no column `disability`", flat$model, "disability")
})

test_that("the reference is grey, and every series has its own colour", {
  for (n in c(2, 12)) {
    series <- c(paste("policy", seq_len(n)), "reference")
    colours <- scale_series(series)$palette(n + 1)
    expect_equal(colours[["reference"]], reference_colour)
    expect_equal(anyDuplicated(colours), 0)
  }
  expect_equal(label_number(c(0, 0.25, 1500, NA)), c("0", "0.25", "1,500", NA))
  expect_equal(label_number(c(0, 5e5, -2.5e6)), c("0", "0.5M", "-2.5M"))
})
