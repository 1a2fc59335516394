# `cost` and `health` are matrices of draws by scenarios, as they are for a run, which has one row.
#' @export
economics_of_draws.hia_uncertainty <- function(x) {
  kept <- kept_draws(x)
  if (is.null(x$valuation)) abort("This analysis has no costs. Run hia_uncertainty() again with a `valuation`.")
  gains <- lapply(c(cost = "added_cost", health = health_measures[x$valuation$health, "measure"]), function(measure) {
    own <- kept$keys$measure == measure
    structure(
      cbind(0, kept$values[, own, drop = FALSE]), dimnames = list(NULL, c("reference", kept$keys$scenario[own]))
    )
  })
  described <- list(valuation = x$valuation, horizon = x$horizon, draws = x$succeeded, failed = nrow(x$failures))
  new_object(c(described, gains), "hia_economics")
}
