# Correlated inputs. A block is a set of `streams` whose normal scores are mixed by `root`, the symmetric square root of
# their correlation matrix. That root does not depend on the order of the inputs.

# The `columns`, with the spread that the user's matrices give them, and the `blocks` of those and of the tables' own.
correlate_inputs <- function(columns, parts, covariance) {
  blocks <- list()
  for (matrix in check_covariances(covariance)) {
    names <- rownames(matrix)
    columns <- lapply(columns, set_levels_apart, parts, names)
    streams <- named_streams(columns, names)
    blocks[[length(blocks) + 1]] <- new_block(streams, matrix)
    variances <- diag(matrix)
    is_correlation <- all(abs(variances - 1) < 1e-12)
    if (!is_correlation) {
      columns <- spread_by_variance(columns, parts, variances)
    }
  }
  of_tables <- lapply(columns, table_block, parts)
  blocks <- c(blocks, of_tables[lengths(of_tables) > 0])
  check_blocks_apart(blocks)
  list(columns = columns, blocks = blocks)
}

table_block <- function(column, parts) {
  covariance <- attr(parts[[column$path]], "covariance")
  if (!is.null(covariance)) {
    new_block(column$stream, covariance[column$rows, column$rows, drop = FALSE])
  }
}

check_blocks_apart <- function(blocks) {
  streams <- unlist(lapply(blocks, `[[`, "streams"))
  twice <- streams[duplicated(streams)]
  if (length(twice) > 0) {
    abort(
      "The input ", stream_words(twice[1]), " gets its correlations twice, from `covariance`, `together` or a fit. ",
      "Give each input one row of one matrix."
    )
  }
}

stream_words <- function(streams) quoted(gsub("\n", ": ", streams))

check_covariances <- function(covariance) {
  if (is.null(covariance)) {
    return(list())
  }
  several <- is.list(covariance) && !is.object(covariance)
  matrices <- if (several) covariance else list(covariance)
  wanted <- "a symmetric matrix with the names of inputs on its rows and columns, or a list of such"
  for (matrix in matrices) {
    if (!is_named_symmetric(matrix)) {
      refuse_argument("covariance", wanted, matrix)
    }
    if (any(diag(matrix) <= 0)) {
      abort("`covariance` has a variance of 0 or less. Leave that input out of it.")
    }
  }
  matrices
}

is_named_symmetric <- function(x) {
  if (!is.matrix(x) || !is.numeric(x)) {
    return(FALSE)
  }
  finite <- all(is.finite(x))
  named <- !is.null(rownames(x))
  finite && named && isSymmetric(x, tol = 1e-6)
}

new_block <- function(streams, covariance) {
  spectrum <- eigen(stats::cov2cor(covariance), symmetric = TRUE)
  if (min(spectrum$values) < -1e-6) {
    abort(
      "No inputs can have the correlations that are given for ", stream_words(streams), ": the matrix is ",
      "not positive semi-definite. Check it, or give it with more digits."
    )
  }
  scales <- sqrt(pmax(spectrum$values, 0))
  root <- spectrum$vectors %*% (scales * t(spectrum$vectors))
  list(streams = streams, root = root)
}

# By drawn row, the name of what one random number moves.
varied_names <- function(column) paste0(column$input, column$apart)

# A matrix may name the levels of an input, as in "relative risk from smoking to ihd: former".
set_levels_apart <- function(column, parts, names) {
  levels <- parts[[column$path]][["level"]][column$rows]
  varied <- varied_names(column)
  named <- paste0(varied, ": ", levels) %in% names
  if (!any(named)) {
    return(column)
  }
  set_apart(column, parts, "level", rows = varied %in% varied[named])
}

named_streams <- function(columns, names) {
  varied <- unlist(lapply(columns, varied_names))
  check_choice(names, unique(varied), several = TRUE, name = "rownames(covariance)")
  by_drawn_row(columns, "stream")[match(names, varied)]
}

# The family that is normal on the link scale of each.
link_families <- c(
  normal = "normal", lognormal = "lognormal", gamma = "lognormal", beta = "logitnormal", logitnormal = "logitnormal"
)

# The named rows become normal on their link scale, around the stated value and with these `variances`.
spread_by_variance <- function(columns, parts, variances) {
  split <- lapply(columns, function(column) {
    variance <- unname(variances[varied_names(column)])
    named <- !is.na(variance)
    if (!any(named)) {
      return(list(column))
    }
    own <- column_rows(column, named)
    own$family <- link_families[[column$family]]
    centres <- link_values(own, parts)
    own$parameters <- cbind(centres, sqrt(variance[named]))
    own$lopsided[] <- FALSE
    others <- column_rows(column, !named)
    list(others, own)[c(!all(named), TRUE)]
  })
  unlist(split, recursive = FALSE)
}

link_values <- function(column, parts) {
  table <- parts[[column$path]]
  values <- input_families[[column$family]]$link(table[[column$column]][column$rows])
  at_end <- column$rows[is.infinite(values)]
  if (length(at_end) == 0) {
    return(values)
  }
  table_abort(
    table, ": `", column$column, "` is at the end of its range", table_place(table, at_end), ", where a variance has ",
    "no meaning. Give `covariance` as a correlation matrix.",
    column = column$column, rows = at_end
  )
}

column_rows <- function(column, kept) {
  fields <- c("rows", "detail", "quantity", "input", "apart", "stream", "lopsided")
  column[fields] <- lapply(column[fields], `[`, kept)
  column$parameters <- column$parameters[kept, , drop = FALSE]
  column
}

# The quantile of each of the distinct `streams` in one draw.
stream_quantiles <- function(seed, draw, streams, blocks) {
  quantiles <- keyed_uniforms(seed, draw, streams)
  for (block in blocks) {
    at <- match(block$streams, streams)
    scores <- block$root %*% stats::qnorm(quantiles[at])
    quantiles[at] <- stats::pnorm(scores)
  }
  quantiles
}

# Where the streams of a block are expected, by name, if the one of them that is `moved` is at the quantile `p`.
following_quantiles <- function(block, moved, p) {
  at <- which(block$streams %in% moved)
  if (length(at) != 1) {
    return(NULL)
  }
  correlations <- drop(block$root %*% block$root[, at])
  quantiles <- stats::pnorm(correlations * stats::qnorm(p))
  stats::setNames(quantiles, block$streams)
}
