#' @rdname hia_check
#' @export
plot.hia_check <- function(x, ...) {
  check_no_dots(...)
  x <- open_object(x)
  rows <- nrow(x)
  if (rows == 0) {
    abort("The model has no diseases, so there is nothing to plot.")
  }
  sources <- c("given", "implied by the rates")
  long <- data.frame(
    panel = x$disease,
    sex = x$sex,
    age = x$age,
    source = rep(sources, each = rows),
    value = c(x$prevalence, x$implied)
  )
  plot_lines(long, "age", "sex", dashed = "source", labels = label_percent) +
    ggplot2::labs(title = "Prevalence given and implied", y = "Prevalence")
}
