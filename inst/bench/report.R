# Writing the report on the smoking example, with costs. The first one in a session also loads ggplot2.

bench_report <- function() {
  example <- hia_example("smoking")
  costs <- list(hia_cost(3000, per = "year", of = "copd"), hia_cost(4e9, per = "total", scenario = "tax"))
  valuation <- hia_valuation(costs, threshold = 20000)
  file <- tempfile(fileext = ".html")
  result <- hia_run(example$model, example$scenarios)
  uncertainty <- hia_uncertainty(example$model, example$scenarios, draws = 100, seed = 1, valuation = valuation)
  seconds <- c(
    "of a run, the session's first" = system.time(hia_report(result, file, valuation))[["elapsed"]],
    "of a run" = median_seconds(function() hia_report(result, file, valuation)),
    "of 100 draws" = median_seconds(function() hia_report(uncertainty, file))
  )
  timing(paste("Report on the smoking example,", names(seconds)), unname(seconds))
}
