# The layout of the arrays that the core fills.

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
