# The layout of the arrays that the core fills. Each scenario has three, all per person who entered a cohort:
#
#   total     [cell, measure]: all levels together
#   by_level  [cell, slot, measure]: by level of exposure; no slots in a draw that reads none
#   noise     [cell, measure]: half the difference between a microsimulation's two halves; no cells if exact
#
# A cell is one cohort in one year: see result_cells(). A slot is a level of a risk factor, now or at the start. A
# measure that is kept by disease has a column for each.

# The measures, in the core's order.
stored_measures <- function(result) {
  grid <- result$model$grid
  diseases <- as.character(names(grid$diseases))
  curable <- vapply(grid$diseases, is_curable, NA)
  blocks <- list(
    alive = NA, any_disease = NA, disabled = NA, exposure_sum = NA, deaths = NA, person_years = NA,
    new_cases = diseases,
    prevalent = diseases,
    cured = diseases[curable]
  )
  if ("pairs" %in% result$detail) {
    blocks$pair <- rep(diseases, seq_along(diseases) - 1)
  }
  if ("combinations" %in% result$detail) {
    blocks$state <- rep(NA, sum(cluster_sizes(result$model)))
  }
  list(
    measure = rep(names(blocks), lengths(blocks)),
    disease = as.character(unlist(blocks, use.names = FALSE))
  )
}

# The slots of the levels that people are in ("level"), or that they started in ("start_level").
level_slots <- function(grid, key) {
  levels <- nrow(level_table(grid))
  seq_len(levels) + if (key == "start_level") levels else 0
}

# Without a risk factor, one slot holds everyone.
slot_names <- function(result) {
  table <- level_table(result$model$grid)
  levels <- sprintf("%s: %s", table$risk_factor, table$level)
  if ("start_level" %in% result$detail) {
    levels <- c(levels, sprintf("%s, at the start", levels))
  }
  if (length(levels) > 0) levels else "all"
}

# The core returns plain matrices. They are named in place, because a copy would add a quarter to an exact run.
with_named_arrays <- function(result) {
  stored <- stored_measures(result)
  measure <- ifelse(is.na(stored$disease), stored$measure, paste0(stored$measure, ": ", stored$disease))
  slot <- if (length(result$arrays$reference$by_level) > 0) slot_names(result)
  for (arrays in result$arrays) {
    name_dimensions(arrays$total, list(cell = NULL, measure = measure))
    name_dimensions(arrays$noise, list(cell = NULL, measure = measure))
    data.table::setattr(arrays$by_level, "dim", c(nrow(arrays$total), length(slot), length(measure)))
    name_dimensions(arrays$by_level, list(cell = NULL, slot = slot, measure = measure))
  }
  result
}

name_dimensions <- function(array, names) data.table::setattr(array, "dimnames", names)

#' @export
from_format_1.hia_result <- function(x) {
  # The user's own object stays as it was.
  x$arrays <- data.table::copy(x$arrays)
  with_named_arrays(x)
}

# A matrix with a column for each disease of `measure`, or one column. The rows are the cells; in `by_level`, once for
# each slot. `stored` is from stored_measures(). By cell, the share `reach` of people have the values of `own`, and the
# others those of `arrays`. With `as_gain`, it is the difference that this makes. `places` picks some cells.
stored_values <- function(arrays, part, measure, stored, own = arrays, reach = 0, as_gain = FALSE, places = NULL) {
  columns <- which(stored$measure == measure)
  cells <- nrow(arrays$total)
  places <- places %||% seq_len(cells)
  slots <- length(arrays[[part]]) %/% length(arrays$total)
  first <- match(measure, stored$measure, nomatch = 1L) - 1L
  if (length(reach) == 1) reach <- rep(reach, length(places))
  values <- mixed_cells(
    arrays[[part]], own[[part]], cells, first * slots, length(columns) * slots, places, reach, as_gain
  )
  dim(values) <- c(length(places) * slots, length(columns))
  dimnames(values) <- list(NULL, stored$disease[columns])
  values
}

# By cell: its place in an array [age, sex].
cell_strata <- function(cells, grid) {
  age <- pmin(cells$age, max(grid$ages)) - grid$ages[1] + 1
  age + length(grid$ages) * (cells$sex - 1)
}
