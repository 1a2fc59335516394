# 1,000 draws of the DYNAMO-HIA case bmi_net over 25 years on two workers, against the target of 60 s and 500 MB.
# The time is wall-clock, and includes starting the workers. The case has no intervals, so each relative risk gets
# limits 20% either side of its logarithm.

# `bmi_net` is the list that read_dynamo() returns.
bench_uncertainty <- function(bmi_net, draws = 1000) {
  inputs <- bmi_net$model$inputs
  risks <- lapply(inputs$relative_risks, function(risk) {
    table <- as.data.frame(risk)
    table$lower <- pmin(table$rr^0.8, table$rr^1.2)
    table$upper <- pmax(table$rr^0.8, table$rr^1.2)
    hiasim::hia_rr(risk$from, risk$to, table, risk$per)
  })
  model <- hiasim::hia_model(inputs$population, inputs$risk_factors, inputs$diseases, risks, bmi_net$model$start_year)

  started <- Sys.time()
  cluster <- parallel::makePSOCKcluster(2)
  before <- future::plan(future::cluster, workers = cluster)
  on.exit({
    future::plan(before)
    parallel::stopCluster(cluster)
  })
  uncertainty <- hiasim::hia_uncertainty(model, bmi_net$scenarios, draws = draws, seed = 1, years = 25)
  seconds <- as.numeric(Sys.time() - started, units = "secs")
  stopifnot(nrow(uncertainty$failures) == 0, all(summary(uncertainty)$sd > 0))

  # This session's peak may be that of earlier work, so it counts with what it holds now.
  megabytes <- resident_mb(Sys.getpid(), "VmRSS") + sum(sapply(parallel::clusterCall(cluster, Sys.getpid), resident_mb))
  data.frame(
    work = sprintf("Uncertainty, %s draws on two workers (%.0f MB in all)", format(draws, big.mark = ","), megabytes),
    seconds = seconds, baseline = "target for 1,000 draws, with 500 MB", baseline_seconds = 60
  )
}

# A process's peak memory, or another field of its status; NA outside Linux.
resident_mb <- function(pid, field = "VmHWM") {
  status <- file.path("/proc", pid, "status")
  if (!file.exists(status)) return(NA_real_)
  as.numeric(gsub("[^0-9]", "", grep(paste0("^", field), readLines(status), value = TRUE))) * 1024 / 1e6
}
