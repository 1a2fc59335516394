# The main model's workloads.

run_seconds <- function(case, ..., repeats = 7) {
  median_seconds(function() hia_run(case$model, case$scenarios, years = case$settings$years, seed = 1, ...), repeats)
}

bench_exact <- function(bmi_net) {
  inputs <- bmi_net$model$inputs
  estimate <- function() {
    hia_model(inputs$population, inputs$risk_factors, inputs$diseases, inputs$relative_risks, bmi_net$model$start_year)
  }
  rbind(
    timing("bmi_net: hia_model()", median_seconds(estimate, 15)),
    timing("bmi_net: hia_run(), exact", run_seconds(bmi_net, method = "exact", repeats = 15))
  )
}

bench_microsim <- function(bmi_net) {
  timing(
    "bmi_net: hia_run(), microsim, n = 1000", run_seconds(bmi_net, method = "microsim"),
    "one thread", run_seconds(bmi_net, method = "microsim", threads = 1)
  )
}

bench_tenfold <- function(bmi_net) {
  timing("bmi_net: hia_run(), microsim, n = 10000", run_seconds(bmi_net, method = "microsim", n = 1e4))
}

bench_plain_r <- function(bmi_net) {
  years <- bmi_net$settings$years
  tables <- baseline_tables(bmi_net$model)
  set.seed(1)
  plain <- system.time(gained <- baseline_run(bmi_net$model, bmi_net$scenarios[[1]], tables, years, 1000))
  exact <- hia_impact(hia_run(bmi_net$model, bmi_net$scenarios, years, method = "exact"))
  stopifnot(abs(gained / exact$value[exact$measure == "life_years_gained"] - 1) < 0.02)
  timing("bmi_net: the same in plain R", run_seconds(bmi_net, method = "microsim"), "plain R", plain[["elapsed"]])
}

bench_continuous <- function(bmi_continuous) {
  timing("bmi_continuous: hia_run(), n = 1000", run_seconds(bmi_continuous, repeats = 3))
}

# Estimation is included.
large_seconds <- function(diseases, factors) {
  run <- function() hia_run(large_model(diseases, factors), large_scenario(factors), 50, "microsim", seed = 1)
  median_seconds(run)
}

bench_fifteen <- function() timing("15 diseases, compound smoking, n = 1000, 50 years", large_seconds(15, "smoking"))

bench_three_factors <- function() {
  timing("3 risk factors, 10 diseases, n = 1000, 50 years", large_seconds(10, c("smoking", "alcohol", "bmi")))
}

# Its time is that of the whole process, which the driver takes.
bench_process <- function(workdir) {
  run_dynamo(workdir, "bmi_net", tempfile())
  timing("bmi_net: run_dynamo(), whole process", NA)
}
