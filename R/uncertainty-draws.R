#' Each draw's inputs
#'
#' The values that [hia_uncertainty()] gave the inputs, for regressions and for packages such as BCEA and voi.
#'
#' An input with several values, such as a relative risk by age, is shown by one of them: the middle one in size. The
#' others move with it. Inputs that `together` links each have their column, and so do the parts that `independent` sets
#' apart. Of what a `sampler` replaces, only its own `inputs` are shown.
#'
#' @param uncertainty An object from [hia_uncertainty()].
#' @return A data frame with the column `draw`, and a numeric column for each input, named as in
#'   [hia_uncertain_inputs()]. Failed draws have no row, so the rows match those of [hia_economics()].
#' @seealso [hia_voi()]
#' @examples
#' example <- hia_example("smoking")
#' uncertainty <- hia_uncertainty(example$model, example$scenarios[1], draws = 3, seed = 1, years = 1)
#' hia_draws(uncertainty)[1:3]
#' @export
hia_draws <- function(uncertainty) {
  check_required()
  uncertainty <- check_object(uncertainty, "hia_uncertainty", "hia_uncertainty()")
  drawn <- uncertainty[["drawn"]]
  if (is.null(drawn)) {
    abort("This analysis is from release 1, which kept no inputs. Run hia_uncertainty() again to have them.")
  }
  quantiles <- lapply(uncertainty$succeeded, stream_quantiles, seed = uncertainty$seed, drawn$streams, drawn$blocks)
  quantiles <- do.call(rbind, quantiles)
  shown <- drawn$shown
  values <- lapply(seq_along(shown$name), function(i) {
    p <- quantiles[, match(shown$stream[i], drawn$streams)]
    input_families[[shown$family[i]]]$quantile(p, cbind(shown$first[i], shown$second[i]))
  })
  names(values) <- shown$name
  columns <- c(list(draw = uncertainty$succeeded), values, drawn$sampled)
  list2DF(columns)
}

# What hia_draws() needs. It draws the tables' values again, so they take no memory. `values` are the draws' outcomes,
# which carry what the sampler did.
drawn_inputs_record <- function(analysis, values) {
  replaced <- unlist(lapply(values, attr, "replaced"))
  columns <- analysis$columns[!column_parts(analysis$columns) %in% replaced]
  list(
    shown = shown_rows(columns), streams = analysis$streams, blocks = analysis$blocks,
    sampled = sampled_inputs(values)
  )
}

# For each quantity, the distribution of the one row that stands for it, with its `first` and `second` parameter.
shown_rows <- function(columns) {
  rows <- lapply(columns, function(column) {
    data.frame(
      name = paste0(column$quantity, column$apart),
      input = column$input,
      stream = column$stream,
      family = column$family,
      first = column$parameters[, 1],
      second = column$parameters[, 2],
      median = input_families[[column$family]]$quantile(0.5, column$parameters)
    )
  })
  rows <- bind_rows(rows)
  if (nrow(rows) == 0) {
    return(rows)
  }
  middle <- function(own) {
    sorted <- own[order(rows$median[own])]
    sorted[ceiling(length(own) / 2)]
  }
  of_name <- split(seq_along(rows$name), in_order(rows$name))
  chosen <- vapply(of_name, middle, 0L)
  data.frame(rows[chosen, names(rows) != "median"], row.names = NULL)
}

# A list of columns, with NA where a draw does not name that input.
sampled_inputs <- function(values) {
  inputs <- lapply(values, attr, "inputs")
  named <- lapply(inputs, names)
  names <- unique(unlist(named))
  lapply(stats::setNames(nm = names), function(name) {
    vapply(inputs, function(own) c(own, NA_real_)[name], 0, USE.NAMES = FALSE)
  })
}
