# By stratum and group.
group_figures <- function(model, parameter, disease) {
  table <- hia_parameters(model, parameter)
  matrix(table$value[table$disease == disease], ncol = 3)
}

group_sizes <- matrix(toy_group_table("people")$size, ncol = 3)

test_that("shared-out cases add up to the national ones", {
  model <- national_toy_model(list(toy_gradient("b")))
  for (name in c("a", "b")) {
    national <- model$inputs$diseases[[match(name, c("a", "b"))]]$data
    fatal_fraction <- national$fatal_fraction %||% 0
    prevalence <- group_figures(model, "prevalence", name)
    incidence <- group_figures(model, "incidence", name)
    fatal <- incidence * group_figures(model, "fatal_fraction", name)
    mean_over <- function(values, people) rowSums(values * people) / rowSums(people)
    expect_equal(mean_over(prevalence, group_sizes), national$prevalence)
    at_risk <- group_sizes * (1 - prevalence)
    expect_equal(mean_over(incidence - fatal, at_risk), national$incidence * (1 - fatal_fraction))
    expect_equal(mean_over(fatal, group_sizes), national$incidence * fatal_fraction)
    expect_true(all(prevalence[, 1] > prevalence[, 2] & prevalence[, 2] > prevalence[, 3]))
  }
})

test_that("the groups' baselines differ by the gradient alone", {
  model <- national_toy_model(list(toy_gradient("b")))
  for (parameter in c("baseline_odds", "baseline_incidence")) {
    plain <- group_figures(model, parameter, "a")
    expect_all_near(plain, plain[, c(3, 3, 3)], 1e-7)
    graded <- group_figures(model, parameter, "b")
    expect_all_near(graded, outer(graded[, 3], c(2, 1.3, 1)), 1e-7)
  }
})

test_that("groups are shared out over as the levels of a risk factor are", {
  people <- toy_group_table("people")
  strata <- toy_table(size = rowSums(group_sizes), mortality = 0.1)
  shares <- data.frame(people[c("age", "sex")], level = people$group, prevalence = people$size / strata$size)
  disease <- toy_disease("a", "fatal")
  for (initial in c("odds", "independent")) {
    as_levels <- suppressMessages(hia_model(
      hia_population(strata), hia_categorical("class", shares, "zero"), disease,
      hia_rr("class", "a", data.frame(level = toy_groups, rr = c(2, 1.3, 1))), initial = initial
    ))
    as_groups <- suppressMessages(hia_model(hia_population(people), NULL, disease, toy_gradient(), initial = initial))
    for (parameter in c("baseline_odds", "baseline_incidence", "baseline_fatal_incidence")) {
      expect_all_near(group_figures(as_groups, parameter, "a")[, 3], estimated(as_levels, parameter), 1e-7)
    }
  }
})

test_that("a continuous factor shares incidence out by its mean relative risk", {
  people <- hia_population(toy_group_table("people"))
  bmi <- hia_continuous("bmi", data.frame(group = toy_groups, mean = c(29, 27, 25), sd = c(5, 4, 3)), 22)
  disease <- toy_disease("a", values = list(prevalence = 0))
  model <- suppressMessages(hia_model(people, bmi, disease, hia_rr("bmi", "a", data.frame(rr = 1.1))))
  mean_risk <- exp(log(1.1) * c(7, 5, 3) + (log(1.1) * c(5, 4, 3))^2 / 2)
  expected <- outer(disease$data$incidence * rowSums(group_sizes) / drop(group_sizes %*% mean_risk), mean_risk)
  # The estimation grid leaves out the far tails.
  expect_all_near(group_figures(model, "incidence", "a"), expected, 1e-4)
})

test_that("a group may have no risk, and an age no people", {
  people <- transform(toy_group_table("people"), size = size * (age != 61))
  model <- suppressMessages(hia_model(hia_population(people), NULL, toy_disease("a"), toy_gradient(rr = c(1, 1, 0))))
  prevalence <- group_figures(model, "prevalence", "a")
  expect_equal(prevalence[, 3], rep(0, 6))
  expect_equal(prevalence[2, 1], 1.5 * toy_disease("a")$data$prevalence[2])
})

test_that("a gradient that cannot be used is refused", {
  refused <- function(pattern, ...) expect_refused(national_toy_model(list(...)), pattern)
  refused("no column `group`", hia_rr("group", "a", data.frame(rr = 2)))
  refused("population table gives each group's mortality", toy_gradient("death"))
  refused("unknown disease", toy_gradient("gout"))
  refused("given twice", toy_gradient(), toy_gradient())
  refused("cannot be shared out", toy_gradient(rr = 0))
  refused("no rows for group \"rich\"", hia_rr("group", "a", data.frame(group = toy_groups[1:2], rr = 2)))
  grouped <- hia_disease("a", toy_group_table("a"))
  people <- hia_population(toy_group_table("people"))
  expect_refused(suppressMessages(hia_model(people, NULL, grouped, toy_gradient())), "has groups already")
})

test_that("correlated factors and short events are shared out at one baseline too", {
  factors <- list(hia_categorical("smoking", toy_group_table("smoking")), drinking)
  injury <- hia_event("injury", toy_table(incidence = 0.05 * tilt, fatal_fraction = 0.1, disability_years = 0.2))
  model <- suppressMessages(hia_model(
    hia_population(toy_group_table("people")), factors, injury,
    list(toy_risk("injury", 3), drinking_risk("injury", 4)),
    correlation = data.frame(first = "smoking", second = "drinking", correlation = 0.7)
  ))
  baseline <- group_figures(model, "baseline_incidence", "injury")
  expect_all_near(baseline, baseline[, c(3, 3, 3)], 1e-7)
  events <- rowSums(group_figures(model, "incidence", "injury") * group_sizes)
  expect_equal(events, injury$data$incidence * rowSums(group_sizes))
})

test_that("a gradient takes nothing that belongs to a continuous factor", {
  people <- hia_population(expand.grid(age = 60:61, sex = "male", group = c("a", "b"), size = 1, mortality = 0.1))
  fall <- hia_event("fall", data.frame(rate = 0.1))
  gradient <- hia_rr("group", "fall", data.frame(group = c("a", "b"), rr = 2:1), per = 5)
  expect_refused(hia_model(people, diseases = fall, relative_risks = gradient), "compares groups")
})

test_that("linked diseases keep one baseline, whether a cause is national or the groups' own", {
  people <- hia_population(toy_group_table("people"))
  smoking <- hia_categorical("smoking", toy_group_table("smoking"))
  risks <- list(toy_risk("a", 3), toy_risk("b", 2), hia_rr("a", "b", data.frame(rr = 4)))
  for (cause in list(toy_disease("a"), hia_disease("a", toy_group_table("a")))) {
    diseases <- list(cause, toy_disease("b"))
    model <- suppressMessages(hia_model(people, smoking, diseases, risks, initial = "ordered"))
    for (parameter in c("baseline_odds", "baseline_incidence")) {
      baseline <- group_figures(model, parameter, "b")
      expect_all_near(baseline, baseline[, c(3, 3, 3)], 1e-9)
    }
    cases <- rowSums(group_figures(model, "prevalence", "b") * group_sizes)
    expect_equal(cases, diseases[[2]]$data$prevalence * rowSums(group_sizes))
  }
})

test_that("a disease that everyone has keeps its incidence", {
  people <- hia_population(toy_group_table("people"))
  disease <- hia_disease("a", toy_table(prevalence = 1, incidence = 0.05, excess_mortality = 0))
  model <- suppressMessages(hia_model(people, diseases = disease))
  expect_equal(group_figures(model, "prevalence", "a"), matrix(1, 6, 3))
  expect_equal(group_figures(model, "incidence", "a"), matrix(disease$data$incidence, 6, 3))
})
