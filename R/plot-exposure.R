# Risk curves, and the distributions of continuous risk factors.

#' @export
plot.hia_rr <- function(x, table = NULL, population = NULL, ...) {
  x <- open_object(x)
  if (!is_curve_table(x$data)) return(NextMethod())
  check_no_dots(...)
  input_table_name(x, table)
  grid <- input_grid(x$data, population)
  span <- grDevices::extendrange(x$data$exposure)
  curves <- by_group_panel(x, function(own) risk_lines(own, grid, span, reference = 0))
  plot_risk_lines(curves) + ggplot2::labs(title = input_title(x), x = x$from)
}

#' @export
plot.hia_continuous <- function(x, table = NULL, population = NULL, ...) {
  x <- open_object(x)
  shows_records <- input_table_name(x, table) == "distribution" && is_records_table(x$distribution)
  if (!shows_records) return(NextMethod())
  check_no_dots(...)
  grid <- input_grid(x$distribution, population)
  curves <- by_group_panel(x, function(own) record_lines(own$distribution, grid))
  plot_lines(curves, "age", "series") +
    ggplot2::facet_wrap("panel") +
    ggplot2::labs(title = input_title(x), y = x$name)
}

# `lines` makes a data frame with a `panel` from an input without groups.
by_group_panel <- function(x, lines) {
  groups <- unlist(lapply(grouped_tables(x), table_groups))
  if (is.null(groups)) return(lines(x))
  bind_rows(lapply(unique(groups), function(group) {
    curves <- lines(for_group(x, group))
    curves$panel <- trimws(paste(group, curves$panel))
    curves
  }))
}

record_lines <- function(table, grid) {
  filled <- fill_records(table, grid)
  strata <- length(grid$ages) * length(grid$sexes)
  values <- matrix(filled$record_values, strata)
  weights <- matrix(filled$record_weights, strata)
  cumulative <- weights %*% upper.tri(diag(ncol(weights)), diag = TRUE)
  ranks <- c(`90th percentile` = 0.9, `75th percentile` = 0.75, median = 0.5, `25th percentile` = 0.25)
  lines <- lapply(ranks, function(rank) values[cbind(seq_len(strata), 1 + rowSums(cumulative < rank))])
  lines$mean <- rowSums(values * weights)
  curves <- grid_table(grid, list(series = names(lines)))
  data.frame(curves, panel = curves$sex, value = unlist(lines, use.names = FALSE))
}

# Each continuous factor's relative risks, over the share of people at each exposure.
plot_risks <- function(model) {
  grid <- model$grid
  is_drawn <- function(risk) identical(grid$risk_factors[[risk$from]]$kind, "continuous")
  risks <- Filter(is_drawn, model$inputs$relative_risks)
  if (length(risks) == 0) abort("No continuous risk factor has a relative risk to draw. Choose another `type`.")
  panels <- lapply(risks, risk_panel, grid)
  curves <- bind_rows(lapply(panels, `[[`, "curves"))
  bars <- bind_rows(lapply(panels, `[[`, "bars"))
  plot_risk_lines(curves, bars) +
    ggplot2::labs(
      title = "Relative risks over the distribution of exposure", x = "Exposure",
      caption = "Bars show where people are, at the ages at which the risk acts."
    )
}

risk_panel <- function(risk, grid) {
  factor <- grid$risk_factors[[risk$from]]
  filled <- rr_grid(risk, factor, grid)
  acts <- rowSums(matrix(filled$rr != 1, length(grid$size))) > 0
  people <- as.vector(grid$size) * if (any(acts)) acts else 1
  values <- exposure_sample(factor, people + 1e-300)
  breaks <- exposure_breaks(values, factor$reference)
  curves <- risk_lines(risk, grid, range(breaks), factor$reference)
  curves$panel <- paste(risk$from, "to", risk$to)
  bin <- findInterval(values$value, breaks, all.inside = TRUE)
  share <- tapply(values$weight, factor(bin, seq_along(breaks[-1])), sum, default = 0)
  limits <- range(curves[c("value", "lower", "upper")], 0.95, 1.05)
  bars <- data.frame(
    panel = curves$panel[1], left = utils::head(breaks, -1), right = breaks[-1], bottom = limits[1],
    top = limits[1] + 0.5 * diff(limits) * as.vector(share) / max(share)
  )
  list(curves = curves, bars = bars)
}

# Weighted values that stand for `people` [stratum]. A skewed factor is lognormal above an offset, as in the core.
exposure_sample <- function(factor, people) {
  if (is_surveyed(factor)) {
    return(list(value = as.vector(factor$record_values), weight = people * as.vector(factor$record_weights)))
  }
  score <- rep(seq(-4, 4, length.out = 601), each = length(people))
  skewness <- pmax(as.vector(factor$skewness), 1e-3)
  variation <- 2 * sinh(asinh(skewness / 2) / 3)
  spread <- sqrt(log1p(variation^2))
  standard <- expm1(spread * score - spread^2 / 2) / variation
  list(value = as.vector(factor$mean) + as.vector(factor$sd) * standard, weight = people * stats::dnorm(score))
}

# From the reference to all but the outermost people, whom the end bars hold.
exposure_breaks <- function(values, reference) {
  sorted <- order(values$value)
  rank <- cumsum(values$weight[sorted]) / sum(values$weight)
  ends <- values$value[sorted][findInterval(c(0.002, 0.995), rank) + 1]
  span <- range(ends, reference)
  if (span[1] == span[2]) span <- span + c(-1, 1)
  seq(span[1], span[2], length.out = 41)
}

# A line for each of a few ages and sexes, with its limits, between the exposures of `span`.
risk_lines <- function(risk, grid, span, reference) {
  curve_of <- function(column) {
    given <- risk$data[[column]] %||% NA
    risk$data$rr <- ifelse(is.na(given + risk$data$rr) | given == 0, risk$data$rr, given)
    risk_curve(rr_grid(risk, list(kind = "continuous"), grid), reference)
  }
  curves <- lapply(c(value = "rr", lower = "lower", upper = "upper"), curve_of)
  exposure <- c(seq(span[1], span[2], length.out = 101), clamp(curves$value$knots, span))
  exposure <- sort(unique(exposure))
  rr <- lapply(curves, function(curve) exp(log_risk_at(curve, exposure)))
  shown <- distinct_strata(rr$value, grid)
  lines <- lapply(rr, function(by_stratum) as.vector(t(by_stratum[shown$stratum, , drop = FALSE])))
  keys <- shown[rep(seq_len(nrow(shown)), each = length(exposure)), c("ages", "sex")]
  data.frame(keys, panel = "", exposure, lines, row.names = NULL)
}

# One stratum for each run of ages with the same row of `rr`, and at most five for a sex. Those without a risk are left
# out, and sexes that are alike are shown as one.
distinct_strata <- function(rr, grid) {
  id <- matrix(group_ids(as.data.frame(rr), paste0("V", seq_len(ncol(rr)))), length(grid$ages))
  sexes <- if (length(grid$sexes) == 2 && all(id[, 1] == id[, 2])) "both" else grid$sexes
  runs <- bind_rows(lapply(seq_along(sexes), function(sex) {
    first <- which(starts_run(id[, sex]))
    from <- grid$ages[first]
    ages <- mapply(band_label, from, c(from[-1] - 1, Inf))
    chosen <- unique(round(seq(1, length(first), length.out = 5)))
    data.frame(stratum = first + (sex - 1) * nrow(id), ages = paste("age", ages), sex = sexes[sex])[chosen, ]
  }))
  acts <- rowSums(rr[runs$stratum, , drop = FALSE] != 1) > 0
  if (any(acts)) runs[acts, ] else runs[1, ]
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
