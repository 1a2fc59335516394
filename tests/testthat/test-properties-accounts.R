# People and effects add up.

test_that("an ordinary analysis gives no warning, and conserves people", {
  for_random_studies(6, function(study, method) {
    policies <- list(random_policy(study, "p"))
    # Over whole lives, the exact engine is slow to pair a lagged duration with the present one.
    if (method == "exact") policies[[1]]$lag <- NULL
    expect_no_warning({
      result <- random_run(random_model(study), policies, method, follow_up = TRUE, n = 4)
      hia_impact(result, horizon = "lifetime")
      hia_expectancy(result)
    })
    births <- if (is.null(study$births)) 0 else study$births$births[c(1:3, 3)]
    for (scenario in c("reference", "p")) {
      alive <- counted(result, "alive", "year", scenario)
      deaths <- counted(result, "deaths", "year", scenario)
      expect_all_near(alive[1], sum(study$population$size), 1e-10, label = study$label)
      expect_all_near(alive[-1], alive[-5] - deaths + births, 1e-10, label = study$label)
      lifetime_deaths <- counted(result, "deaths", "sex", scenario, follow_up = TRUE)
      expect_all_near(sum(lifetime_deaths), alive[1], 1e-10, label = study$label)
    }
    by_level <- hia_counts(result, c("year", "level"), "alive")
    in_levels <- sum(by_level$value) / length(study$factors)
    expect_all_near(in_levels, sum(hia_counts(result, "year", "alive")$value), 1e-10, label = study$label)
  })
})

test_that("effects are linear in `success`", {
  for_random_studies(7, function(study, method) {
    policy <- random_policy(study, "some")
    policies <- list(
      policy,
      utils::modifyList(policy, list(name = "all", success = 1))
    )
    impact <- hia_impact(random_run(random_model(study), policies, method), by = "year")
    full <- impact$value[impact$scenario == "all"]
    expect_gt(max(abs(full)), 1)
    expect_all_near(impact$value[impact$scenario == "some"], policy$success * full, 1e-8, 1, study$label)
  })
})
