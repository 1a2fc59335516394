# Time and memory by the number of population groups. The groups differ in their exposure, and share the national
# disease tables out.

copies_by_group <- function(table, count) {
  data.frame(group = rep(seq_len(count), each = nrow(table)), table)
}

grouped_inputs <- function(inputs, count) {
  people <- copies_by_group(as.data.frame(inputs$population), count)
  people$size <- people$size / count
  births <- copies_by_group(as.data.frame(inputs$population, table = "births"), count)
  births$births <- births$births / count
  factor <- inputs$risk_factors[[1]]
  shares <- copies_by_group(as.data.frame(factor), count)
  # The odds of each next level are twice as high in the first group as in the last.
  tilt <- 2^(0.5 - (shares$group - 0.5) / count)
  weight <- shares$prevalence * tilt^as.integer(shares$level)
  shares$prevalence <- stats::ave(weight, shares[c("group", "age", "sex")], FUN = prop.table)
  inputs$population <- hia_population(people, births, inputs$population$sex_ratio)
  inputs$risk_factors <- list(hia_categorical(factor$name, shares))
  inputs
}

estimated_case <- function(inputs, case) {
  hia_model(inputs$population, inputs$risk_factors, inputs$diseases, inputs$relative_risks, case$model$start_year)
}

# Each step's time beside that of as many models without groups, one after the other.
group_timings <- function(case, count, repeats) {
  plain <- case$model$inputs
  grouped <- grouped_inputs(plain, count)
  estimate <- function(inputs) estimated_case(inputs, case)
  run <- function(model) hia_run(model, case$scenarios, case$settings$years, method = "exact")
  compare <- function(step, f, with_groups, without) {
    timing(
      paste0("bmi_net in ", count, " groups: ", step), median_seconds(function() f(with_groups), repeats),
      paste(count, "times one"), count * median_seconds(function() f(without), 15)
    )
  }
  model <- estimate(grouped)
  # One run finds its memory ready. Results that are kept side by side need fresh pages, and a larger heap.
  kept <- timing(
    paste0("bmi_net in ", count, " groups: hia_run(), exact"), median_seconds(function() run(model), repeats),
    paste(count, "runs, all kept"), median_seconds(function() lapply(rep(list(case$model), count), run), repeats)
  )
  rbind(
    compare("hia_model()", estimate, grouped, plain),
    compare("hia_run(), exact", run, model, case$model),
    kept,
    compare("both", function(inputs) run(estimate(inputs)), grouped, plain)
  )
}

bench_one_group <- function(bmi_net) group_timings(bmi_net, 1, 15)

bench_ten_groups <- function(bmi_net) group_timings(bmi_net, 10, 5)

bench_hundred_groups <- function(bmi_net) group_timings(bmi_net, 100, 1)
