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

# Release 1 has no `precision`, and runs at its default n.
with_precision <- function() if ("precision" %in% names(formals(hia_run))) list(precision = 0.002)

bench_continuous <- function(bmi_continuous) {
  precise <- do.call(run_seconds, c(list(bmi_continuous, repeats = 5), with_precision()))
  rbind(
    timing("bmi_continuous: hia_run(), n = 1000", run_seconds(bmi_continuous, repeats = 3)),
    timing("bmi_continuous: hia_run(), precision = 0.002", precise)
  )
}

# Estimation is included.
large_seconds <- function(diseases, factors, more = list()) {
  median_seconds(function() {
    model <- large_model(diseases, factors)
    do.call(hia_run, c(list(model, large_scenario(factors), 50, "microsim", seed = 1), more))
  })
}

bench_fifteen <- function() timing("15 diseases, compound smoking, n = 1000, 50 years", large_seconds(15, "smoking"))

bench_three_factors <- function() {
  seconds <- function(...) large_seconds(10, c("smoking", "alcohol", "bmi"), ...)
  rbind(
    timing("3 risk factors, 10 diseases, 50 years, n = 1000", seconds()),
    timing("3 risk factors, 10 diseases, 50 years, precision = 0.002", seconds(with_precision()))
  )
}

bench_chain <- function() {
  case <- chain_case()
  timing("12 diseases in a chain, levels kept", run_seconds(case, repeats = 1))
}

bench_chain_changing <- function() {
  seconds <- vapply(list(chain_case(0.02), chain_case()), run_seconds, 0, repeats = 1)
  timing("12 diseases in a chain, 2% change level", seconds[1], "levels kept", seconds[2])
}

# The core looks for AVX2 once, so this needs a process of its own.
bench_without_avx2 <- function(bmi_net) {
  Sys.setenv(HIASIM_NO_AVX2 = "1")
  worker <- parallel::makePSOCKcluster(1)
  on.exit(parallel::stopCluster(worker))
  Sys.unsetenv("HIASIM_NO_AVX2")
  seconds <- function(case) {
    run <- function() hiasim::hia_run(case$model, case$scenarios, case$settings$years, "exact")
    stats::median(replicate(15, system.time(run())[["elapsed"]]))
  }
  environment(seconds) <- baseenv()
  without <- parallel::clusterCall(worker, seconds, bmi_net)[[1]]
  timing("bmi_net: hia_run(), exact, without AVX2", without, "with AVX2", seconds(bmi_net))
}

# Its time is that of the whole process, which the driver takes.
bench_process <- function(workdir) {
  run_dynamo(workdir, "bmi_net", tempfile())
  timing("bmi_net: run_dynamo(), whole process", NA)
}
