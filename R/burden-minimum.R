# Whom a minimum-risk exposure moves, by stratum. Those who are better off already stay where they are.
#
# For a factor with levels that is `level` [stratum, level], the number of the level that each goes to. For a
# continuous one it is the `floor` and `cap` of the values around the minimum that are no worse than it.

check_minimum <- function(minimum, factors) {
  if (is.atomic(minimum)) {
    minimum <- as.list(minimum)
  }
  check_names(minimum, "`minimum`", "risk factors, as in list(smoking = \"never\", bmi = 22)")
  known <- as.character(names(factors))
  check_choice(names(minimum) %||% NA, known, several = TRUE, name = "names(minimum)")
  check_one <- function(exposure, factor, name) {
    if (is_continuous(factor)) {
      check_number(exposure, name = name)
    } else {
      check_choice(exposure, factor$levels, name = name)
    }
  }
  Map(check_one, minimum, factors[names(minimum)], paste0("minimum$", names(minimum)))
}

minimum_moves <- function(exposure, name, grid) {
  factor <- grid$risk_factors[[name]]
  risks <- risks_from(grid, name)
  if (is_continuous(factor)) {
    value_bounds(exposure, factor, risks, grid)
  } else {
    list(level = level_moves_to(exposure, factor, risks, grid))
  }
}

level_moves_to <- function(minimum, factor, risks, grid) {
  minimum <- match(minimum, factor$levels)
  strata <- length(grid$size)
  # A level whose risk changes with its duration counts at its worst.
  ratios <- function(risk) {
    worst <- matrix(pmax(risk$rr, risk$end), strata)
    worst / pmax(worst[, minimum], .Machine$double.xmin)
  }
  harm <- added_harm(risks, ratios, grid, length(factor$levels))
  ifelse(harm < 0, col(harm), minimum)
}

value_bounds <- function(minimum, factor, risks, grid) {
  span <- range(exposure_span(factor), minimum - 1, minimum + 1)
  values <- seq(span[1], span[2], length.out = 1001)
  ratios <- function(risk) {
    log_rr <- log_risk_at(risk_curve(risk, factor$reference), c(minimum, values))
    exp(log_rr[, -1, drop = FALSE] - log_rr[, 1])
  }
  worse <- added_harm(risks, ratios, grid, length(values)) > 0
  below <- rev(which(values < minimum))
  above <- which(values > minimum)
  # Going outwards, the last value before the first that is worse.
  bound <- function(outwards, limit) {
    first_worse <- apply(worse[, outwards, drop = FALSE], 1, match, x = TRUE)
    ifelse(is.na(first_worse), limit, c(minimum, values[outwards])[first_worse])
  }
  list(floor = bound(below, -no_bound), cap = bound(above, no_bound))
}

# Beyond any exposure, and finite so that a table can hold it.
no_bound <- 1e100

# The new cases and deaths that each exposure adds to those at the minimum, as [stratum, exposure], for someone whose
# rates are the population's. `ratios` gives a risk's values over that at the minimum.
added_harm <- function(risks, ratios, grid, exposures) {
  harm <- matrix(0, length(grid$size), exposures)
  for (risk in risks) {
    rate <- if (risk$to == "death") grid$mortality else grid$diseases[[risk$to]]$incidence
    # Disability, and an outcome that does not occur, decide only where nothing else does.
    weight <- pmax(as.vector(rate %||% 0), 1e-12)
    excess <- ratios(risk) - 1
    harm <- harm + weight * excess * (abs(excess) > 1e-12)
  }
  harm
}

# The same moves as a scenario's change.
minimum_change <- function(moves, name, grid) {
  rows <- grid_table(grid)
  rows$age_to <- ifelse(rows$age == max(grid$ages), Inf, rows$age)
  if (is.null(moves$level)) {
    return(list(floor = cbind(rows, floor = moves$floor), cap = cbind(rows, cap = moves$cap)))
  }
  levels <- grid$risk_factors[[name]]$levels
  moved <- moves$level != col(moves$level)
  from <- which(colSums(moved) > 0)
  table <- data.frame(
    rows[row(moved)[, from], ],
    from = rep(levels[from], each = nrow(rows)),
    to = rep(levels[moves$level[moved][1]], length(from) * nrow(rows)),
    share = as.numeric(moved[, from])
  )
  if (length(from) > 0) list(move = table)
}

# And as the core reads them, for any of the model's factors. `moves` is NULL for one that is left alone.
kernel_minimum <- function(moves, factor, grid) {
  strata <- length(grid$size)
  if (is_continuous(factor)) {
    return(moves %||% list(floor = rep(-Inf, strata), cap = rep(Inf, strata)))
  }
  level <- moves$level %||% rep(seq_along(factor$levels), each = strata)
  list(level = level - 1)
}
