# The layout of the arrays that the core fills.

# The arrays' columns, in the core's order.
stored_measures <- function(result) {
  diseases <- as.character(names(result$model$grid$diseases))
  curable <- diseases[vapply(result$model$grid$diseases, is_curable, NA)]
  blocks <- list(
    alive = NA, any_disease = NA, disabled = NA, exposure_sum = NA, deaths = NA, person_years = NA,
    new_cases = diseases, prevalent = diseases, cured = curable,
    pair = if ("pairs" %in% result$detail) rep(diseases, seq_along(diseases) - 1),
    state = if ("combinations" %in% result$detail) rep(NA, sum(cluster_sizes(result$model)))
  )
  list(measure = rep(names(blocks), lengths(blocks)), disease = as.character(unlist(blocks, use.names = FALSE)))
}
