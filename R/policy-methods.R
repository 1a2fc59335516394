#' @export
print.hia_scenario <- function(x, ...) {
  x <- open_object(x)
  changes <- summary(x)
  print_fields(paste("Scenario", quoted(x$name)), list(
    Changes = listed(sprintf("%s of %s (%s)", changes$change, changes$target, changes$to)),
    Reaches = paste0(
      format(100 * x$success), "% of ", switch(x$sex %||% "both", male = "males", female = "females", "people"),
      if (!is.null(x$ages)) paste(" aged", x$ages[1], if (is.finite(x$ages[2])) paste("to", x$ages[2]) else "and over")
    ),
    Starts = x$start,
    `Phased in` = if (x$phase_in > 1) paste("over", x$phase_in, "years"),
    Ends = if (x$one_year) "after one year" else x$end,
    Lag = if (x$lag > 0) paste(x$lag, "years")
  ))
  invisible(x)
}

#' @export
summary.hia_scenario <- function(object, ...) {
  object <- open_object(object)
  words <- function(value) {
    if (!is.data.frame(value)) return(format(value))
    if (length(value) == 1) format(value[[1]]) else paste("a table of", nrow(value), "rows")
  }
  data.frame(
    target = rep(as.character(names(object$changes)), lengths(object$changes)),
    change = as.character(unlist(lapply(object$changes, names))),
    to = as.character(unlist(lapply(object$changes, vapply, words, "")))
  )
}

#' @export
as.data.frame.hia_scenario <- function(x, ...) {
  x <- open_object(x)
  changes <- summary(x)[c("target", "change")]
  tables <- Map(function(target, change) {
    value <- x$changes[[target]][[change]]
    if (!is.data.frame(value)) value <- stats::setNames(list(value), if (is.character(value)) "rule" else change)
    c(list(target = target, change = change), value)
  }, changes$target, changes$change)
  if (length(tables) == 0) changes else data.table::setDF(data.table::rbindlist(tables, fill = TRUE))
}
