mixed_patients <- data.frame(
  age = c(40.3, 60, 71.8), sex = c("male", "female", "male"), state = c("well", "ill", "ill"), time = c(0, 0.7, 3),
  n = 400, case_weight = c(1, 2.5, 0.3)
)
mixed_result <- pathway_run(
  looping_pathway(), mixed_patients, list(drug = halving(uptake = 0.7, from = "ill", to = "fatal", duration = 1)),
  years = 8, seed = 1
)

test_that("the tables equal sums over the event histories", {
  events <- subset(as.data.frame(mixed_result), scenario == "drug")
  row <- (events$id - 1) %/% 400 + 1
  for (by in c("year", "age")) {
    shift <- if (by == "age") (mixed_patients$age - mixed_patients$time)[row] else 0
    start <- events$start + shift
    stop <- events$stop + shift
    table <- subset(pathway_occupancy(mixed_result, c(by, "sex")), scenario == "drug" & state == "ill" & sex == "male")
    weight <- events$case_weight * (events$from == "ill" & row != 2)
    over_bins <- function(f, bins = table[[by]]) vapply(bins, f, 0)
    expect_equal(table$person_years, over_bins(function(t) sum(weight * pmax(pmin(stop, t + 1) - pmax(start, t), 0))))
    expect_equal(table$entries, over_bins(function(t) sum(weight[floor(start) == t])))
    expect_equal(
      table$persons, over_bins(function(t) sum(weight[start <= t & (stop > t | stop == t & is.na(events$to))]))
    )

    people <- function(kept) sum(events$case_weight[kept][!duplicated(events$id[kept])])
    share <- function(t) people(start < t + 1 & stop > t & events$from == "ill") / people(start < t + 1 & stop > t)
    prevalence <- subset(pathway_prevalence(mixed_result, by), scenario == "drug" & state == "ill")
    expect_equal(prevalence$prevalence, over_bins(share, prevalence[[by]]))
  }
  ill <- events[events$from == "ill", ]
  visits <- subset(pathway_visits(mixed_result), scenario == "drug" & state == "ill")
  expect_equal(c(visits$visits, visits$patients), c(sum(ill$case_weight), sum(ill$case_weight[!duplicated(ill$id)])))
  deaths <- subset(pathway_deaths(mixed_result), scenario == "drug")
  expect_equal(deaths$deaths, as.vector(tapply(events$case_weight, events$to, sum)[deaths$cause]))
  expect_equal(pathway_life_years(mixed_result)$life_years[2], with(events, sum(case_weight * (stop - start))))
  treated <- pathway_treated(mixed_result)
  expect_equal(treated$person_years, 0.7 * with(ill, sum(case_weight * pmin(stop - start, 1))), tolerance = 0.05)
  expect_equal(sum(pathway_treated(mixed_result, c("year", "sex"))$starts), treated$starts)
})

test_that("lengths of stay are Kaplan-Meier quantiles", {
  result <- pathway_run(constant_pathway("well", "dead", 0.1), pathway_cohort(1e5), years = 10, seed = 1)
  stays <- pathway_stays(result)
  expect_equal(c(stays$q25, stays$median, stays$q75), c(stats::qexp(c(0.25, 0.5), 0.1), NA), tolerance = 0.015)
  expect_equal(stays$mean, 10 * (1 - exp(-1)), tolerance = 0.01)
})

test_that("the impact and its standard error come from each patient's own difference", {
  events <- as.data.frame(mixed_result)
  weight <- rep(mixed_patients$case_weight, each = 400)
  expect_paired <- function(row, values, kept = TRUE) {
    totals <- tapply(values, events[c("id", "scenario")], sum)
    gain <- (totals[, "drug"] - totals[, "reference"])[kept]
    w <- weight[kept]
    residuals <- w * (gain - stats::weighted.mean(gain, w))
    expect_equal(c(row$value, row$se), c(sum(w * gain), sqrt(length(w)) * stats::sd(residuals)))
  }
  total <- hia_impact(mixed_result)
  expect_named(total, c("scenario", "measure", "disease", "value", "se"))
  expect_paired(subset(total, measure == "life_years_gained"), events$stop - events$start)
  expect_paired(subset(total, measure == "deaths_averted"), -(events$to %in% c("other", "fatal")))
  expect_paired(subset(total, disease == "fatal"), -(events$to %in% "fatal"))
  expect_paired(subset(total, disease == "ill"), -(events$from == "ill"))
  expect_paired(
    subset(hia_impact(mixed_result, c("year", "sex")), measure == "life_years_gained" & year == 4 & sex == "female"),
    pmax(pmin(events$stop, 5) - pmax(events$start, 4), 0), 401:800
  )
  expect_equal(sum(subset(hia_impact(mixed_result, "age"), measure == "life_years_gained")$value), total$value[1])
  expect_refused(hia_impact(mixed_result, horizon = "lifetime"), "years = Inf")
  expect_refused(hia_impact(mixed_result, c("year", "age")), "not both")
})

test_that("a run without scenarios or treatments gives empty tables", {
  result <- pathway_run(looping_pathway(), pathway_cohort(1), seed = 1)
  expect_equal(dim(hia_impact(result, "sex")), c(0, 6))
  expect_equal(dim(pathway_treated(result, "year")), c(0, 5))
  skip_if_not_installed("survival")
  expect_equal(dim(pathway_cox(result)), c(0, 7))
})

test_that("Cox regression recovers a known hazard ratio, with errors that respect the pairing", {
  skip_if_not_installed("survival")
  model <- pathway_model(data.frame(
    from = "well", to = c("dead", "other"), family = "weibull", clock = "state", shape = c(1.5, 1), scale = c(8, 20)
  ))
  fit <- function(n, seed, ...) {
    pathway_cox(pathway_run(model, pathway_cohort(n, time = 1), list(drug = halving(), ...), 11, seed), "dead")
  }
  cox <- fit(10000, 1, none = list())
  expect_lt(abs(cox$hazard_ratio[1] - 0.5), 3 * cox$se[1])
  expect_lt(cox$se[1], 0.007)
  expect_equal(unlist(cox[2, c("reduction", "se", "p_value")], use.names = FALSE), c(0, 0, 1))
  repeats <- do.call(rbind, lapply(1:40, fit, n = 300))
  expect_equal(mean(repeats$se) / stats::sd(repeats$reduction), 1, tolerance = 0.3)

  result <- pathway_run(
    looping_pathway(), pathway_cohort(4000), list(drug = halving(from = "ill", to = "fatal")), seed = 1
  )
  edge <- pathway_cox(result, "fatal", from = "ill")
  expect_lt(abs(edge$hazard_ratio - 0.5), 3 * edge$se)
  expect_refused(pathway_cox(result, "fatal", from = "well"), "No patient")
  expect_refused(pathway_cox(result, "Fatal"), "`event` must be")
})

test_that("the Mant-Hicks combination gives the paper's figure", {
  expect_equal(round(pathway_mant_hicks(c(0.101, 0.016, 0.137, 0.115)), 3), 0.324)
  expect_refused(pathway_mant_hicks(c(10, 20)), "proportions")
})

test_that("objects print", {
  expect_output(print(mixed_result), "1,200 simulated patients, followed for 8 years")
  expect_output(print(mixed_result$model), "Death states: other and fatal")
  drug <- mixed_result$scenarios$drug[[1]]
  expect_output(print(drug), "at most 1 years")
  expect_equal(summary(drug)$uptake, c(0.7, 0.7))
})

test_that("a graph's layers follow its edges, and no two nodes share a place", {
  at <- graph_layout(5, from = c(1, 2, 3, 3, 1, 2), to = c(2, 3, 1, 4, 5, 2))
  expect_equal(at[, "x"], c(1, 2, 3, 4, 4))
  expect_equal(anyDuplicated(at), 0)
})
