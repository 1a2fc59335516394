#' @rdname hia_counts
#' @export
hia_counts.hia_result <- function(result, by = c("year", "sex", "age"), measures = NULL, follow_up = FALSE, ...) {
  check_no_dots(...)
  result <- check_object(result, "hia_result", "hia_run()", groups = TRUE)
  by <- check_by(by, result, c(cell_keys, "level", "start_level", "combination"))
  check_flag(follow_up)
  slots <- count_slots(result, by)
  measures <- count_measures(measures, by, slots)
  sums_of <- function(member) count_sums(member, by, measures, follow_up, slots)
  counts <- pool_groups(result, by, sums_of, c("value", "people"))
  counts <- sums_to_means(counts)
  keys <- intersect(count_columns(by), names(counts))
  counts[c("scenario", keys, "measure", "disease", "value")]
}

cell_keys <- c("year", "sex", "age", "cohort")

mean_measures <- c(continuous = "mean_value", compound = "mean_duration")

# A level is told with its risk factor, and a combination of diseases with its cluster.
count_columns <- function(by) {
  owners <- c(level = "risk_factor", start_level = "risk_factor", combination = "cluster")
  columns <- rbind(owners[by], by)
  columns[!is.na(columns)]
}

# The slots of the `by_level` arrays that `by` asks for, or NULL.
count_slots <- function(result, by) {
  details <- c(start_level = "start_level", combination = "combinations")
  lacking <- setdiff(details[names(details) %in% by], result$detail)
  if (length(lacking) > 0) {
    abort("This run did not keep that. Call hia_run() again with detail = ", quoted(lacking[1]), ".")
  }
  key <- intersect(by, c("level", "start_level"))
  if (length(key) == 0) {
    return(NULL)
  }
  if (length(key) > 1) {
    abort("`by` takes \"level\" or \"start_level\", but not both.")
  }
  grid <- result$model$grid
  kinds <- vapply(grid$risk_factors, `[[`, "", "kind")
  if (length(kinds) == 0) {
    abort("The model has no risk factor, so `by` cannot hold ", quoted(key), ".")
  }
  levels <- level_table(grid)
  means <- mean_measures[kinds[levels$risk_factor]]
  names(levels) <- c("risk_factor", key)
  list(
    number = level_slots(grid, key),
    mean = unname(means),
    labels = if (length(kinds) > 1) levels else levels[key]
  )
}

count_measures <- function(measures, by, slots) {
  if ("combination" %in% by) {
    check_choice(measures, "alive", several = TRUE)
    return("state")
  }
  means <- intersect(mean_measures, slots$mean)
  usual <- c("alive", "deaths", "person_years", "prevalent", "new_cases", "any_disease", "disabled", means)
  if (length(measures) == 0) {
    return(usual)
  }
  on_request <- c("cured", flow_measures, if (!is.null(slots)) mean_measures)
  check_choice(measures, union(usual, on_request), several = TRUE)
}

# One group's counts. So that they can be pooled, a mean is still a sum, beside the number of `people` that it is over.
count_sums <- function(result, by, measures, follow_up, slots) {
  result <- for_horizon(result, follow_up)
  cells <- horizon_cells(result, follow_up)
  is_flow <- measures %in% flow_measures
  bins <- lapply(unique(is_flow), function(flow) {
    covered <- cells_covered(result, cells, follow_up, flow)
    count_bins(result, cells, covered, by, slots)
  })
  bins <- bins[match(is_flow, unique(is_flow))]
  blocks <- lapply(scenario_names(result), function(scenario) {
    view <- scenario_view(result, scenario, cells)
    Map(count_rows, list(view), measures, bins, list(slots))
  })
  blocks <- unlist(blocks, recursive = FALSE)
  data.table::setDF(data.table::rbindlist(blocks, fill = TRUE))
}

sums_to_means <- function(counts) {
  people <- counts[["people"]]
  if (is.null(people)) {
    return(counts)
  }
  people[is.na(people)] <- 1
  counts$value <- counts$value / people
  kept <- lapply(counts, `[`, people > 0)
  list2DF(kept)
}

# The `rows` of an array that a summary covers, the bin (`id`) that each is added to, and the bins' `labels`.
count_bins <- function(result, cells, covered, by, slots = NULL) {
  rows <- which(covered)
  keys <- lapply(cells[intersect(by, cell_keys)], `[`, rows)
  if (!is.null(slots)) {
    count <- length(slots$number)
    keys <- lapply(keys, rep, count)
    keys$slot <- rep(seq_len(count), each = length(rows))
    rows <- rows + length(covered) * (slots$number[keys$slot] - 1)
  }
  bins <- reused(c("bins", names(keys), length(rows)), group_by, keys, length(rows))
  slot <- bins$keys$slot
  labels <- bins$keys[names(keys) != "slot"]
  if ("sex" %in% by) {
    labels$sex <- result$model$grid$sexes[labels$sex]
  }
  list(
    rows = rows,
    id = bins$id,
    slot = slot,
    labels = c(labels, lapply(slots$labels, `[`, slot))
  )
}

# The rows of a matrix, each times its cell's `size`, added up by bin.
bin_sums <- function(values, size, bins) {
  sums <- weighted_sums(values, size, bins$rows, bins$id, max(bins$id, 0))
  dimnames(sums) <- list(NULL, colnames(values))
  sums
}

count_rows <- function(view, measure, bins, slots) {
  part <- if (is.null(slots)) "total" else "by_level"
  total <- function(measure) bin_sums(per_person(view, measure, part), view$size, bins)
  if (measure == "state") {
    rows <- measure_rows(view$scenario, bins$labels, "alive", total("state"))
    states <- cluster_states(view$result$model)
    return(c(rows, lapply(states, rep, each = max(bins$id))))
  }
  if (!measure %in% mean_measures) {
    return(measure_rows(view$scenario, bins$labels, measure, total(measure)))
  }
  has_mean <- which(slots$mean[bins$slot] == measure)
  labels <- lapply(bins$labels, `[`, has_mean)
  sums <- total("exposure_sum")[has_mean, , drop = FALSE]
  rows <- measure_rows(view$scenario, labels, measure, sums)
  rows$people <- total("alive")[has_mean]
  rows
}
