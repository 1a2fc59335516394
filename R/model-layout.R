# The layout of the arrays that the core fills. Each scenario has three, all per person who entered a cohort:
#
#   total     [cell, measure]: all levels together
#   by_level  [cell, slot, measure]: by level of exposure; no slots in a draw that reads none
#   noise     [cell, measure]: half the difference between a microsimulation's two halves; no cells if exact
#
# A draw that reads the gains alone has no prevalent or cured cases.
#
# A cell is one cohort in one year: see result_cells(). A slot is a level of a risk factor, now or at the start. A
# measure that is kept by disease has a column for each.

# The measures, in the core's order.
stored_measures <- function(result) {
  curable <- vapply(result$model$grid$diseases, is_curable, NA)
  states <- if ("combinations" %in% result$detail) sum(cluster_sizes(result$model))
  reused("stored measures", measures_of, curable, "pairs" %in% result$detail, states)
}

# `curable` is named by disease.
measures_of <- function(curable, with_pairs, states) {
  diseases <- as.character(names(curable))
  blocks <- list(
    alive = NA, any_disease = NA, disabled = NA, exposure_sum = NA, deaths = NA, person_years = NA,
    new_cases = diseases,
    prevalent = diseases,
    cured = diseases[curable]
  )
  if (with_pairs) {
    blocks$pair <- rep(diseases, seq_along(diseases) - 1)
  }
  blocks$state <- rep(NA, states %||% 0)
  measure <- rep(names(blocks), lengths(blocks))
  disease <- as.character(unlist(blocks, use.names = FALSE))
  list(measure = measure, disease = disease, label = ifelse(is.na(disease), measure, paste0(measure, ": ", disease)))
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

# The dimnames of the arrays. The core sets them, because a copy would add a quarter to an exact run.
array_names <- function(result, by_level = TRUE, gains_only = FALSE) {
  stored <- stored_measures(result)
  measure <- stored$label[!(gains_only & stored$measure %in% c("prevalent", "cured"))]
  list(
    total = list(cell = NULL, measure = measure),
    by_level = list(cell = NULL, slot = if (by_level) slot_names(result), measure = measure)
  )
}

#' @export
from_format_1.hia_result <- function(x) {
  names <- array_names(x)
  named <- function(arrays) {
    dim(arrays$by_level) <- c(nrow(arrays$total), unname(lengths(names$by_level[-1])))
    dimnames(arrays$by_level) <- names$by_level
    dimnames(arrays$total) <- dimnames(arrays$noise) <- names$total
    arrays
  }
  x$arrays <- lapply(x$arrays, named)
  x
}

# A matrix with a column for each disease of `measure`, or one column. The rows are the cells; in `by_level`, once for
# each slot. `stored` is from stored_measures(), and `...` goes to stored_mixture().
stored_values <- function(arrays, part, measure, stored, ...) {
  columns <- which(stored$measure == measure)
  mixture <- stored_mixture(arrays, part, columns, ...)
  values <- mixed_cells(mixture)
  dim(values) <- c(length(mixture$places) * mixture$slots, length(columns))
  dimnames(values) <- list(NULL, stored$disease[columns])
  values
}

# How to read neighbouring `columns`. By cell, the share `reach` of people have the values of `own`, and the others
# those of `arrays`. With `as_gain`, it is the difference that this makes. `places` picks some cells.
stored_mixture <- function(arrays, part, columns, own = arrays, reach = 0, as_gain = FALSE, places = NULL) {
  cells <- nrow(arrays$total)
  places <- places %||% seq_len(cells)
  slots <- length(arrays[[part]]) %/% length(arrays$total)
  list(
    reference = arrays[[part]], own = own[[part]], cells = cells, slots = slots, places = places, as_gain = as_gain,
    first = (c(columns, 1L)[1] - 1L) * slots,
    stretches = length(columns) * slots,
    reach = if (length(reach) == 1) rep(reach, length(places)) else reach
  )
}

# By cell: its place in an array [age, sex].
cell_strata <- function(cells, grid) {
  age <- pmin(cells$age, max(grid$ages)) - grid$ages[1] + 1
  age + length(grid$ages) * (cells$sex - 1)
}
