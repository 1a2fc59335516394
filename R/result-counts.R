#' @rdname hia_counts
#' @export
hia_counts.hia_result <- function(result, by = c("year", "sex", "age"), measures = NULL, follow_up = FALSE, ...) {
  check_no_dots(...)
  result <- check_object(result, "hia_result", "hia_run()")
  by <- check_choice(by, c(cell_keys, "level", "start_level", "combination"), several = TRUE)
  result <- for_horizon(result, check_flag(follow_up))
  slots <- count_slots(result, by)
  measures <- count_measures(measures, by, slots)
  cells <- result_cells(result)
  groups <- lapply(c(stock = FALSE, flow = TRUE), function(flow) {
    count_groups(result, cells, cells_covered(result, cells, follow_up, flow), by, slots)
  })
  blocks <- lapply(names(result$arrays), function(scenario) {
    view <- scenario_view(result, scenario, cells)
    lapply(measures, function(measure) count_rows(view, measure, groups[[1 + measure %in% flow_measures]], slots))
  })
  counts <- bind_rows(unlist(blocks, recursive = FALSE))
  counts[c("scenario", intersect(count_columns(by), names(counts)), "measure", "disease", "value")]
}

cell_keys <- c("year", "sex", "age", "cohort")

mean_measures <- c(continuous = "mean_value", compound = "mean_duration")

count_columns <- function(by) {
  unlist(lapply(by, function(key) {
    c(switch(key, level = , start_level = "risk_factor", combination = "cluster"), key)
  }))
}

# The slots of the `by_level` arrays that `by` asks for, or NULL.
count_slots <- function(result, by) {
  needed <- c(start_level = "start_level", combination = "combinations")
  for (detail in setdiff(needed[names(needed) %in% by], result$detail)) {
    abort("This run did not keep that. Call hia_run() again with detail = ", quoted(detail), ".")
  }
  key <- intersect(by, c("level", "start_level"))
  if (length(key) == 0) return(NULL)
  if (length(key) > 1) abort("`by` takes \"level\" or \"start_level\", but not both.")
  factors <- result$model$grid$risk_factors
  if (length(factors) == 0) abort("The model has no risk factor, so `by` cannot hold ", quoted(key), ".")
  levels <- level_table(result$model$grid)
  list(
    number = seq_len(nrow(levels)) + if (key == "start_level") nrow(levels) else 0,
    mean = unname(mean_measures[vapply(factors, `[[`, "", "kind")[levels$risk_factor]]),
    labels = stats::setNames(levels, c("risk_factor", key))[c(length(factors) > 1, TRUE)]
  )
}

count_measures <- function(measures, by, slots) {
  if ("combination" %in% by) {
    check_choice(measures, "alive", several = TRUE)
    return("state")
  }
  usual <- c(
    "alive", "deaths", "person_years", "prevalent", "new_cases", "any_disease", "disabled",
    intersect(mean_measures, slots$mean)
  )
  if (length(measures) == 0) return(usual)
  check_choice(measures, union(usual, c("cured", flow_measures, if (!is.null(slots)) mean_measures)), several = TRUE)
}

# The rows of an array that a summary covers, the group of each, and the groups' labels.
count_groups <- function(result, cells, covered, by, slots = NULL) {
  rows <- which(covered)
  keys <- lapply(cells[intersect(by, cell_keys)], `[`, rows)
  if (!is.null(slots)) {
    keys <- c(lapply(keys, rep, length(slots$number)), list(slot = rep(seq_along(slots$number), each = length(rows))))
    rows <- rows + length(covered) * (slots$number[keys$slot] - 1)
  }
  groups <- group_by(keys, length(rows))
  labels <- groups$keys[names(keys) != "slot"]
  if ("sex" %in% by) labels$sex <- result$model$grid$sexes[labels$sex]
  list(
    rows = rows, id = groups$id, slot = groups$keys$slot,
    labels = c(labels, lapply(slots$labels, `[`, groups$keys$slot))
  )
}

count_rows <- function(view, measure, groups, slots) {
  total <- function(measure) {
    values <- per_person(view, measure, if (is.null(slots)) "total" else "by_level") * view$size
    rowsum(values[groups$rows, , drop = FALSE], groups$id)
  }
  if (measure == "state") {
    states <- lapply(cluster_states(view$result$model), rep, each = max(groups$id))
    return(c(measure_rows(view$scenario, groups$labels, "alive", total("state")), states))
  }
  if (!measure %in% mean_measures) return(measure_rows(view$scenario, groups$labels, measure, total(measure)))
  alive <- total("alive")
  has_mean <- which(slots$mean[groups$slot] == measure & alive > 0)
  means <- (total("exposure_sum") / alive)[has_mean, , drop = FALSE]
  measure_rows(view$scenario, lapply(groups$labels, `[`, has_mean), measure, means)
}
