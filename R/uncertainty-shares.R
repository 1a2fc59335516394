# Keeps drawn shares adding up to 1.

# The keys over which each column of shares adds up.
share_keys <- list(prevalence = c("level", "duration"), probability = "to")

# NULL for a column that holds no shares. Otherwise, by row: its `cell` (the rows that add up to 1), the cell's stated
# `total`, whether the cell is `closed` (a transition table may leave out staying), and whether it takes the `rest`.
share_plan <- function(table, column, uncertain) {
  keys <- key_columns(table)
  over <- intersect(share_keys[[column]], keys)
  if (length(over) == 0) {
    return(NULL)
  }
  value <- table[[column]]
  others <- setdiff(keys, over)
  cell <- group_ids(table, c("age", "age_to", "sex", others))
  total <- stats::ave(value, cell, FUN = sum)
  closed <- total >= 1 - share_tolerance
  if (over != "to" && any(!closed & total > 0)) {
    table_abort(table, " is uncertain, so each `", over, "` must have the same age bands and sexes. Give them alike.")
  }
  series <- group_ids(table, keys)
  rest <- !series %in% series[uncertain]
  set <- group_ids(table, others)
  for (rows in split(which(closed), set[closed])) {
    if (any(value[rows] > 0 & rest[rows])) next
    mass <- stats::ave(value[rows], series[rows], FUN = sum)
    largest <- series[rows][which.max(mass)]
    rest[series == largest] <- TRUE
  }
  list(cell = match(cell, unique(cell)), total = total, closed = closed, rest = rest)
}

settle_shares <- function(values, plan) {
  cell_sum <- function(x) rowsum(x, plan$cell)[plan$cell]
  room <- pmax(plan$total - cell_sum(values * !plan$rest), 0)
  held <- cell_sum(values * plan$rest)
  takes <- plan$rest & plan$closed & held > 0
  values[takes] <- (values * room / held)[takes]
  sums <- cell_sum(values)
  ifelse(sums > 1 | (plan$closed & sums > 0), values / sums, values)
}

exposure_columns <- c("prevalence", "probability", "mean", "sd", "skewness", "drift")

# A scenario's table is often an edited copy of the model's, whose uncertainty would then count twice.
warn_of_copied_uncertainty <- function(columns, parts) {
  spread_of <- function(column) {
    table <- parts[[column$path]]
    spread <- unclass(table)[uncertainty_columns(table, column$column)]
    c(column$column, unname(spread))
  }
  part <- column_parts(columns)
  in_model <- lapply(columns[part == "model"], spread_of)
  for (column in columns[part == "scenarios"]) {
    if (!column$column %in% exposure_columns) next
    copied <- vapply(in_model, identical, NA, spread_of(column))
    if (!any(copied)) next
    warn(
      attr(parts[[column$path]], "label"), " has the same uncertainty as the model's table, which it follows already. ",
      "It now counts again, as uncertainty in the policy's effect. If it was only copied, remove those columns."
    )
  }
}
