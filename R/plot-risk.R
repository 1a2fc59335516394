# Relative risks along a continuous risk factor.

#' @export
plot.hia_rr <- function(x, table = NULL, population = NULL, ...) {
  x <- open_object(x)
  if (!is_curve_table(x$data)) {
    return(NextMethod())
  }
  check_no_dots(...)
  input_table_name(x, table)
  grid <- input_grid(x$data, population)
  span <- range(x$data$exposure)
  span[2] <- span[2] + 0.05 * diff(span)
  curves <- by_group_panel(x, function(own) risk_lines(own, grid, span, reference = 0))
  plot_risk_lines(curves) +
    ggplot2::labs(title = input_title(x), x = x$from)
}

# A line for each of a few ages and sexes, with its limits, between the exposures of `span`.
risk_lines <- function(risk, grid, span, reference) {
  curve_of <- function(column) {
    given <- risk$data[[column]] %||% NA
    risk$data$rr <- ifelse(is.na(given + risk$data$rr) | given == 0, risk$data$rr, given)
    filled <- rr_grid(risk, list(kind = "continuous"), grid)
    risk_curve(filled, reference)
  }
  curves <- lapply(c(value = "rr", lower = "lower", upper = "upper"), curve_of)
  even <- seq(span[1], span[2], length.out = 101)
  knots <- clamp(curves$value$knots, span)
  exposure <- sort(union(even, knots))
  log_rr <- lapply(curves, log_risk_at, exposure)
  shown <- distinct_strata(log_rr$value, grid)
  lines <- lapply(shown$stratum, function(stratum) {
    rr <- lapply(log_rr, function(by_stratum) exp(by_stratum[stratum, ]))
    data.frame(stratum, panel = "", exposure, rr)
  })
  merge(shown, bind_rows(lines), sort = FALSE)
}

# One stratum for each run of ages with the same row of `log_rr`. Those without a risk are left out, and sexes that are
# alike are shown as one.
distinct_strata <- function(log_rr, grid) {
  rows <- as.data.frame(log_rr)
  id <- group_ids(rows, names(rows))
  id <- matrix(id, length(grid$ages))
  alike <- ncol(id) == 2 && all(id[, 1] == id[, 2])
  sexes <- if (alike) "both" else grid$sexes
  runs <- lapply(seq_along(sexes), function(sex) {
    own <- age_runs(id[, sex], grid$ages)
    own$stratum <- own$stratum + (sex - 1) * nrow(id)
    own$sex <- sexes[sex]
    own
  })
  runs <- bind_rows(runs)
  acts <- rowSums(log_rr[runs$stratum, , drop = FALSE] != 0) > 0
  if (any(acts)) runs[acts, ] else runs[1, ]
}

# At most five, spread over the ages.
age_runs <- function(id, ages) {
  first <- which(starts_run(id))
  from <- ages[first]
  bands <- mapply(band_label, from, c(from[-1] - 1, Inf))
  runs <- data.frame(stratum = first, ages = paste("age", bands))
  even <- seq(1, nrow(runs), length.out = 5)
  runs[unique(round(even)), ]
}

plot_risk_lines <- function(curves, bars = NULL) {
  keys <- c("panel", "ages", "sex")
  curves[keys] <- lapply(curves[keys], in_order)
  distribution <- if (!is.null(bars)) {
    bars$panel <- factor(bars$panel, levels(curves$panel))
    corners <- ggplot2::aes(xmin = .data$left, xmax = .data$right, ymin = .data$bottom, ymax = .data$top)
    ggplot2::geom_rect(corners, bars, inherit.aes = FALSE, fill = "grey85", colour = "white", linewidth = 0.1)
  }
  limits <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$ages)
  line <- ggplot2::aes(.data$exposure, .data$value, colour = .data$ages, linetype = .data$sex)
  panels <- if (any(curves$panel != "")) ggplot2::facet_wrap("panel", scales = "free")
  by_sex <- if (nlevels(curves$sex) > 1) "legend" else "none"
  ggplot2::ggplot(curves, line) +
    distribution +
    ggplot2::geom_hline(yintercept = 1, colour = "grey60", linewidth = 0.3) +
    ggplot2::geom_ribbon(limits, alpha = 0.15, colour = NA, show.legend = FALSE) +
    ggplot2::geom_line(linewidth = 0.7) +
    panels +
    scale_series(curves$ages) +
    ggplot2::guides(linetype = by_sex) +
    ggplot2::labs(y = "Relative risk", linetype = NULL) +
    theme_hia()
}
