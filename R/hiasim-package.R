#' @keywords internal
#' @useDynLib hiasim, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom data.table data.table := .N .SD
"_PACKAGE"

# Saved objects carry this number, so that a later release can tell which migration they need.
object_format <- 1L

new_object <- function(fields, class) {
  structure(c(list(format = object_format), fields), class = class)
}
