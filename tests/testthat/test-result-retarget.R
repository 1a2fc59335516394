test_that("retargeting gives what a new run would, for either kind of target", {
  model <- toy_model()
  for (target in c("cohort", "age")) {
    for (method in c("exact", "microsim")) {
      policy <- function(...) hia_scenario("x", quitting(), hold = TRUE, lag = c(0.5, 0.5), target = target, ...)
      run <- function(scenario) short_run(model, scenario, method = method, n = 50)
      changed <- hia_retarget(run(policy(ages = c(60, 61))), "x", 0.3, c(62, 64), "male")
      again <- run(policy(success = 0.3, ages = c(62, 64), sex = "male"))
      expect_identical(hia_impact(changed, "year"), hia_impact(again, "year"))
      expect_warning(hia_retarget(changed, "x", ages = c(110, 120)), "reaches nobody", class = "hiasim_warning")
    }
  }
  expect_refused(hia_retarget(hia_retarget(again, "x", name = "y"), "x", name = "y"), "already has a scenario")
})
