#' A policy in plain sentences
#'
#' Says what a policy changes, whom it reaches, when, and whether the change lasts.
#'
#' @param x An object from [hia_scenario()].
#' @param model `NULL`, or an object from [hia_model()]. With one, the moves that a new prevalence implies are listed.
#' @param ... Not used.
#' @return `format()` returns a character vector with the names `Changes`, `Moves`, `Reaches`, `When`, `Lasts` and
#'   `Lag`, as far as those apply. `print()` returns `x`, invisibly.
#' @examples
#' example <- hia_example("smoking")
#' print(example$scenarios[[1]], example$model)
#' @export
format.hia_scenario <- function(x, model = NULL, ...) {
  x <- open_object(x)
  if (!is.null(model)) {
    model <- check_object(model, "hia_model", "hia_model()", groups = TRUE)
  }
  scenario_sentences(x, model)
}

#' @rdname format.hia_scenario
#' @export
print.hia_scenario <- function(x, model = NULL, ...) {
  x <- open_object(x)
  title <- paste("Scenario", quoted(x$name))
  sentences <- format(x, model)
  print_fields(title, as.list(sentences))
  invisible(x)
}

#' @export
summary.hia_scenario <- function(object, ...) {
  object <- open_object(object)
  targets <- as.character(names(object$changes))
  values <- change_values(object)
  data.frame(
    target = rep(targets, lengths(object$changes)),
    change = as.character(names(values)),
    to = vapply(unname(values), value_summary, "")
  )
}

value_summary <- function(value) {
  if (!is.data.frame(value)) {
    format(value)
  } else if (length(value) == 1) {
    format(value[[1]])
  } else {
    paste("a table of", nrow(value), "rows")
  }
}

#' @export
as.data.frame.hia_scenario <- function(x, ...) {
  x <- open_object(x)
  changes <- summary(x)[c("target", "change")]
  if (nrow(changes) == 0) {
    return(changes)
  }
  rows_of <- function(target, change) {
    value <- x$changes[[target]][[change]]
    if (!is.data.frame(value)) {
      column <- if (is.character(value)) "rule" else change
      value <- stats::setNames(list(value), column)
    }
    c(list(target = target, change = change), value)
  }
  tables <- Map(rows_of, changes$target, changes$change)
  data.table::setDF(data.table::rbindlist(tables, fill = TRUE))
}
