# The distributions of continuous risk factors, alone and under their risks.

#' @export
plot.hia_continuous <- function(x, table = NULL, population = NULL, ...) {
  x <- open_object(x)
  shows_records <- input_table_name(x, table) == "distribution" && is_records_table(x$distribution)
  if (!shows_records) {
    return(NextMethod())
  }
  check_no_dots(...)
  grid <- input_grid(x$distribution, population)
  curves <- by_group_panel(x, function(own) record_lines(own$distribution, grid))
  plot_lines(curves, "age", "series") +
    ggplot2::facet_wrap("panel") +
    ggplot2::labs(title = input_title(x), y = x$name)
}

# `lines` makes a data frame with a `panel` from an input without groups.
by_group_panel <- function(x, lines) {
  tables <- grouped_tables(x)
  if (length(tables) == 0) {
    return(lines(x))
  }
  groups <- table_groups(tables[[1]])
  by_group <- lapply(groups, function(group) {
    curves <- lines(for_group(x, group))
    curves$panel <- trimws(paste(group, curves$panel))
    curves
  })
  bind_rows(by_group)
}

record_lines <- function(table, grid) {
  filled <- fill_records(table, grid)
  strata <- length(grid$ages) * length(grid$sexes)
  values <- matrix(filled$record_values, strata)
  weights <- matrix(filled$record_weights, strata)
  quantile_at <- function(rank, stratum) {
    reached <- cumsum(weights[stratum, ]) >= rank
    values[stratum, which.max(reached)]
  }
  ranks <- c(`90th percentile` = 0.9, `75th percentile` = 0.75, median = 0.5, `25th percentile` = 0.25)
  lines <- lapply(ranks, function(rank) {
    vapply(seq_len(strata), quantile_at, 0, rank = rank)
  })
  lines$mean <- rowSums(values * weights)
  curves <- grid_table(grid, list(series = names(lines)))
  data.frame(curves, panel = curves$sex, value = unlist(lines, use.names = FALSE))
}

# Each continuous factor's relative risks, over the share of people at each exposure.
plot_risks <- function(model) {
  grid <- model$grid
  is_drawn <- function(risk) identical(grid$risk_factors[[risk$from]]$kind, "continuous")
  risks <- Filter(is_drawn, model$inputs$relative_risks)
  if (length(risks) == 0) {
    abort("No continuous risk factor has a relative risk to draw. Choose another `type`.")
  }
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
  raised <- matrix(filled$rr != 1, length(grid$size))
  acts <- rowSums(raised) > 0
  people <- as.vector(grid$size) * if (any(acts)) acts else 1
  values <- exposure_sample(factor, people + 1e-300)
  breaks <- exposure_breaks(values, factor$reference)
  curves <- risk_lines(risk, grid, range(breaks), factor$reference)
  curves$panel <- paste(risk$from, "to", risk$to)
  limits <- range(curves[c("value", "lower", "upper")], 0.95, 1.05)
  bars <- exposure_bars(values, breaks, limits)
  bars$panel <- curves$panel[1]
  list(curves = curves, bars = bars)
}

# A histogram in the lower half of the `limits` of a panel's axis.
exposure_bars <- function(values, breaks, limits) {
  bins <- seq_along(breaks[-1])
  bin <- findInterval(values$value, breaks, all.inside = TRUE)
  people <- tapply(values$weight, factor(bin, bins), sum, default = 0)
  height <- as.vector(people) / max(people)
  data.frame(
    left = breaks[bins],
    right = breaks[bins + 1],
    bottom = limits[1],
    top = limits[1] + height * diff(limits) / 2
  )
}

# Weighted values that stand for `people` [stratum]. A skewed factor is lognormal above an offset, as in the core.
exposure_sample <- function(factor, people) {
  if (is_surveyed(factor)) {
    return(list(value = factor$record_values, weight = people * factor$record_weights))
  }
  scores <- seq(-4, 4, length.out = 601)
  score <- rep(scores, each = length(people))
  skewness <- pmax(as.vector(factor$skewness), 1e-3)
  variation <- 2 * sinh(asinh(skewness / 2) / 3)
  spread <- sqrt(log1p(variation^2))
  standard <- expm1(spread * score - spread^2 / 2) / variation
  value <- as.vector(factor$mean) + as.vector(factor$sd) * standard
  list(value = value, weight = people * stats::dnorm(score))
}

# From the reference to all but the outermost people, whom the end bars hold.
exposure_breaks <- function(values, reference) {
  sorted <- order(values$value)
  rank <- cumsum(values$weight[sorted]) / sum(values$weight)
  ends <- values$value[sorted][findInterval(c(0.002, 0.995), rank) + 1]
  span <- range(ends, reference)
  if (span[1] == span[2]) {
    span <- span + c(-1, 1)
  }
  seq(span[1], span[2], length.out = 41)
}
