# Draws of the DYNAMO-HIA case bmi_net over 25 years. `bmi_net` is the list that read_dynamo() returns.

# The case has no intervals, so each relative risk gets limits 20% either side of its logarithm.
uncertain_bmi_model <- function(bmi_net) {
  inputs <- bmi_net$model$inputs
  risks <- lapply(inputs$relative_risks, function(risk) {
    table <- as.data.frame(risk)
    table$lower <- pmin(table$rr^0.8, table$rr^1.2)
    table$upper <- pmax(table$rr^0.8, table$rr^1.2)
    hia_rr(risk$from, risk$to, table, risk$per)
  })
  hia_model(inputs$population, inputs$risk_factors, inputs$diseases, risks, bmi_net$model$start_year)
}

# On two workers. The time is wall-clock, and includes starting them.
bench_uncertainty <- function(bmi_net, draws = 1000) {
  model <- uncertain_bmi_model(bmi_net)
  started <- Sys.time()
  cluster <- parallel::makePSOCKcluster(2)
  before <- future::plan(future::cluster, workers = cluster)
  on.exit({
    future::plan(before)
    parallel::stopCluster(cluster)
  })
  uncertainty <- hia_uncertainty(model, bmi_net$scenarios, draws = draws, seed = 1, years = 25)
  seconds <- as.numeric(Sys.time() - started, units = "secs")
  stopifnot(nrow(uncertainty$failures) == 0, all(summary(uncertainty)$sd > 0))

  workers <- unlist(parallel::clusterCall(cluster, Sys.getpid))
  megabytes <- sum(sapply(c(Sys.getpid(), workers), peak_megabytes))
  timing(sprintf("Uncertainty, %d draws on two workers (%.0f MB in all three processes)", draws, megabytes), seconds)
}
