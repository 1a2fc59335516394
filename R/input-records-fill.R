# From a checked table of survey records to arrays by single year of age.

# `record_values` and `record_weights`, each [age, sex, value]. A cell with fewer values than others has weights of 0.
fill_records <- function(table, grid) {
  id <- group_ids(table, c("age", "age_to", "sex"))
  first <- which(!duplicated(id))
  cell <- match(id, id[first])
  place <- cbind(cell, data.table::rowid(cell))
  by_stratum <- cells_by_stratum(table[first, , drop = FALSE], grid)
  cells <- length(first)
  widest <- max(place[, 2])
  shape <- c(lengths(grid[c("ages", "sexes")], use.names = FALSE), widest)
  spread <- function(x, padding) {
    by_cell <- matrix(padding, cells, widest)
    by_cell[place] <- x
    array(by_cell[by_stratum, ], shape)
  }
  list(
    record_values = spread(table$value, table$value[first]),
    record_weights = spread(table$weight, 0)
  )
}

# The row of `cells` for each age and sex. Those too young for the survey are like its youngest.
cells_by_stratum <- function(cells, grid) {
  cells$cell <- seq_len(nrow(cells))
  attr(cells, "kinds") <- c(cell = "real")
  attr(cells, "sparse") <- FALSE
  attr(cells, "interpolation") <- "step"
  all_ages <- list(ages = 0:oldest_input_age, sexes = grid$sexes)
  filled <- fill_table(cells, "cell", all_ages, below = 0)
  youngest <- apply(filled, 2, function(by_age) by_age[by_age > 0][1])
  filled <- ifelse(filled > 0, filled, youngest[col(filled)])
  as.vector(filled[grid$ages + 1, ])
}

# [age, sex]: whether the records start only at a later age.
before_records <- function(table, grid) {
  spans <- row_spans(table)
  youngest_of <- function(sex) {
    own <- spans$sex == sex | spans$sex == "both"
    min(spans$from[own])
  }
  youngest <- vapply(grid$sexes, youngest_of, 0, USE.NAMES = FALSE)
  outer(grid$ages, youngest, `<`)
}

# Children have an adult's exposure in order to have a rank. That matters only where a relative risk acts on them.
warn_of_unsurveyed_ages <- function(factor, risks, grid) {
  table <- factor[["distribution"]]
  if (!is_records_table(table)) {
    return(invisible())
  }
  early <- before_records(table, grid)
  acts_early <- function(risk) {
    risk$from == factor$name && any(risk$rr[early] != 1)
  }
  acting <- Filter(acts_early, risks)
  if (length(acting) == 0) {
    return(invisible())
  }
  ages <- grid$ages[rowSums(early) > 0]
  warn(
    attr(table, "label"), " has no records at age ", number_runs(ages), ", where the relative risk on ",
    quoted(acting[[1]]$to), " acts. Those ages get the values of the youngest who were surveyed. Add rows for them, ",
    "or start the relative risk at age ", max(ages) + 1, ".",
    where = list(table = attr(table, "label"), age = ages[1])
  )
}

# A policy's records must cover the ages that the model's `own` table does.
check_surveyed_ages <- function(table, own, grid) {
  if (!is_records_table(table)) {
    return(invisible())
  }
  uncovered <- before_records(table, grid) & !before_records(own, grid)
  if (!any(uncovered)) {
    return(invisible())
  }
  ages <- grid$ages[rowSums(uncovered) > 0]
  table_abort(table, " has no records at age ", number_runs(ages), ". Add rows so that it covers the model's ages.")
}

# Filled records a `share` of the way from `a` to `b`: each rank's value lies that far between its two.
between_records <- function(a, b, share) {
  shape <- dim(a$record_values)[1:2]
  by_stratum <- function(filled) lapply(filled, matrix, prod(shape))
  ends <- list(by_stratum(a), by_stratum(b))
  count <- dim(a$record_values)[3] + dim(b$record_values)[3]
  values <- weights <- matrix(0, prod(shape), count)
  for (stratum in seq_len(prod(shape))) {
    ranks <- lapply(ends, function(end) cumsum(end$record_weights[stratum, ]))
    edges <- sort(c(0, ranks[[1]], ranks[[2]]))
    widths <- diff(edges)
    middles <- edges[-1] - widths / 2
    at_ranks <- Map(function(end, own) {
      place <- findInterval(middles, own, left.open = TRUE) + 1
      end$record_values[stratum, pmin(place, length(own))]
    }, ends, ranks)
    values[stratum, ] <- at_ranks[[1]] + share * (at_ranks[[2]] - at_ranks[[1]])
    weights[stratum, ] <- widths * (widths > 1e-14)
  }
  dim(values) <- dim(weights) <- c(shape, count)
  list(record_values = values, record_weights = weights)
}

# A row for each age, sex and value.
records_by_age <- function(table, grid) {
  filled <- fill_records(table, grid)
  keys <- grid_table(grid)
  held <- which(filled$record_weights > 0)
  stratum <- (held - 1) %% nrow(keys) + 1
  held <- held[order(stratum)]
  values <- list(value = filled$record_values[held], weight = filled$record_weights[held])
  data.frame(keys[sort(stratum), ], values, row.names = NULL)
}
