# A run of a model with population groups is one ordinary run for each group.

# `settings` are hia_run()'s, checked.
run_groups <- function(model, scenarios, settings, threads) {
  groups <- names(model$groups)
  seeds <- group_seeds(settings$seed, groups)
  shared <- settings
  run_one <- function(group) {
    shared$seed <- seeds[[group]]
    result <- run_group(model$groups[[group]], scenarios, shared, threads)
    if (group == groups[1]) {
      shared$method <<- result$method
      make_room_for_groups(result, length(groups))
    }
    result
  }
  results <- reusing(across_groups(groups, run_one))
  settings$method <- shared$method
  fields <- list(model = model, scenarios = scenarios, groups = results)
  new_object(c(fields, settings), c("hia_grouped_result", "hia_result"))
}

# The groups' Monte Carlo errors are independent, and a group's stream does not depend on which others there are.
group_seeds <- function(seed, groups) {
  seeds <- seed
  if (length(groups) > 1) {
    keys <- enc2utf8(paste("population group", groups))
    seeds <- floor(2^52 * keyed_uniforms(seed, 0L, keys))
  }
  stats::setNames(seeds, groups)
}

# A scenario that does not reach the group is not projected: it is the reference there.
run_group <- function(model, scenarios, settings, threads) {
  reached <- vapply(scenarios, reaches_group, NA, model$group)
  own <- lapply(scenarios, group_scenario, model$group)
  result <- keeping_warnings(run_population(model, own[reached], settings, threads))
  result$arrays[names(own)[!reached]] <- result$arrays["reference"]
  result$scenarios <- own
  result$arrays <- result$arrays[c("reference", names(own))]
  result
}

# The `first` of `count` results shows how large the others will be.
make_room_for_groups <- function(first, count) {
  bytes <- bytes_of$number * sum(rapply(first$arrays, length)) * count
  check_memory(
    bytes, paste("The result of this run, with", count, "groups,"),
    "Use fewer groups, years, scenarios or `detail`, or follow_up = FALSE"
  )
  if (bytes > usual_heap_bytes) {
    make_room(bytes)
  }
}

# What R starts with for its vectors.
usual_heap_bytes <- 2^26

#' @export
rebuild_scenarios.hia_grouped_model <- function(model, scenarios, stated) {
  lapply(scenarios, function(scenario) {
    groups <- scenario[["groups"]] %||% names(model$groups)
    scenario$in_groups <- across_groups(groups, function(group) {
      own <- list(group_scenario(scenario, group))
      rebuild_scenarios(model$groups[[group]], own, stated$groups[[group]])[[1]]
    })
    scenario
  })
}

#' @export
result_groups.hia_grouped_result <- function(result) names(result$groups)
