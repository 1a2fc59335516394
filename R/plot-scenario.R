#' Plot a policy
#'
#' The share of each age that the policy reaches, and each table among its changes, as it was given.
#'
#' @param x An object from [hia_scenario()].
#' @param model `NULL`, or an object from [hia_model()], whose own exposure is then drawn as the reference.
#' @param ... Not used.
#' @return A ggplot object.
#' @examples
#' example <- hia_example("bmi")
#' plot(example$scenarios[[2]], example$model)
#' @export
plot.hia_scenario <- function(x, model = NULL, ...) {
  check_no_dots(...)
  x <- check_object(x, "hia_scenario", "hia_scenario()")
  if (!is.null(model)) scenario_grid(x, check_object(model, "hia_model", "hia_model()"))
  ages <- model$grid$ages %||% 0:open_band_end
  factors <- stats::setNames(as.list(model$inputs$risk_factors), names(model$grid$risk_factors))
  changes <- summary(x)
  is_table <- vapply(unlist(x$changes, recursive = FALSE), is.data.frame, NA)
  tables <- Map(function(target, change) {
    own <- given_curves(x$changes[[target]][[change]], paste(target, change), x$name, ages)
    reference <- given_curves(factors[[target]][[change]], paste(target, change), "reference", ages)
    rbind(reference[reference$panel %in% own$panel, ], own)
  }, changes$target[is_table], changes$change[is_table])
  reached <- data.frame(
    scenario = x$name, panel = "Reached, by age at the start", sex = x$sex %||% "both", age = ages,
    value = x$success * (ages >= (x$ages[1] %||% 0) & ages <= (x$ages[2] %||% Inf))
  )
  rules <- sprintf("%s %s: %s", changes$target, changes$change, changes$to)[!is_table]
  plot_lines(do.call(rbind, c(unname(tables), list(reached))), "age", dashed = "sex") +
    ggplot2::scale_linetype_manual(values = c(both = "solid", male = "42", female = "11")) +
    ggplot2::labs(
      title = paste("Scenario", quoted(x$name)), subtitle = if (length(rules) > 0) toString(rules),
      y = "Proportion, ratio, rate or the factor's unit"
    )
}

# A table's rows, repeated over the `ages` that they cover, with a panel for each key and column.
given_curves <- function(table, title, scenario, ages) {
  if (!is.data.frame(table)) return(NULL)
  spans <- row_spans(table)
  at <- which(outer(spans$from, ages, "<=") & outer(spans$to, ages, ">="), arr.ind = TRUE)
  if (nrow(at) == 0) return(NULL)
  row <- at[, 1]
  keys <- lapply(unclass(table)[key_columns(table)], `[`, row)
  columns <- value_columns(table)
  part <- if (length(keys) > 0) do.call(paste, c(unname(keys), sep = " to ")) else rep(columns, each = length(row))
  panel <- ifelse(endsWith(title, paste0(" ", part)), title, paste0(title, ": ", part))
  value <- unlist(lapply(unclass(table)[columns], `[`, row), use.names = FALSE)
  data.frame(scenario, panel, sex = spans$sex[row], age = ages[at[, 2]], value)
}
