# Ten times the work should take at most about ten times as long, and more draws or persons no more memory.

# `work` takes the size. The baseline is ten times the time at the `smaller` one. Memory is the process's peak so far.
growth <- function(what, smaller, work, repeats = 3) {
  work(smaller)
  before <- median_seconds(function() work(smaller), repeats)
  megabytes <- peak_megabytes()
  after <- median_seconds(function() work(10 * smaller), repeats)
  words <- sprintf("%s %g to %g (%.0f to %.0f MB)", what, smaller, 10 * smaller, megabytes, peak_megabytes())
  timing(words, after, "10 times the smaller", 10 * before)
}

# An analysis and its summary, in this session.
summarised_draws <- function(model, scenarios, draws = 10, years = 25) {
  summary(hia_uncertainty(model, scenarios, draws = draws, seed = 1, years = years, threads = 1))
}

bench_growth_draws <- function(bmi_net) {
  model <- uncertain_bmi_model(bmi_net)
  growth("Uncertainty, draws from", 40, function(draws) summarised_draws(model, bmi_net$scenarios, draws), repeats = 1)
}

bench_growth_scenarios <- function(bmi_net) {
  model <- uncertain_bmi_model(bmi_net)
  factor <- model$inputs$risk_factors[[1]]
  scenario <- function(share) {
    move <- data.frame(from = factor$levels[3], to = factor$levels[2], share = share)
    hia_scenario(paste("share", share), stats::setNames(list(list(move = move)), factor$name))
  }
  growth("Uncertainty, scenarios from", 2, function(count) summarised_draws(model, lapply(1:count / 40, scenario)))
}

bench_growth_groups <- function(bmi_net) {
  inputs <- uncertain_bmi_model(bmi_net)$inputs
  growth("Uncertainty, groups from", 2, repeats = 1, function(count) {
    model <- estimated_case(grouped_inputs(inputs, count), bmi_net)
    summarised_draws(model, bmi_net$scenarios, draws = 5)
  })
}

bench_growth_years <- function(bmi_net) {
  model <- uncertain_bmi_model(bmi_net)
  growth("Uncertainty, years from", 20, function(years) summarised_draws(model, bmi_net$scenarios, years = years))
}

bench_growth_persons <- function(bmi_net) {
  run <- function(n) hia_run(bmi_net$model, bmi_net$scenarios, method = "microsim", n = n, seed = 1, follow_up = FALSE)
  growth("Microsimulation, n from", 4000, run, repeats = 1)
}
