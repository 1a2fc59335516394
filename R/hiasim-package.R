#' @keywords internal
#' @useDynLib hiasim, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom data.table data.table := .N .SD
"_PACKAGE"
