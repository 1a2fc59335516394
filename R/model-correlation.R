#' Correlated risk factors
#'
#' People who smoke also drink more. `correlation` in [hia_model()] says how risk factors of any kind go together in the
#' initial population. Each factor keeps its own distribution.
#'
#' @section The table:
#' It has the columns `first` and `second`, the names of two risk factors, and `correlation`, between -1 and 1. A pair
#' that is left out is independent. The correlations hold at every age and sex, and may differ by `group`. With `lower`
#' and `upper`, or `se`, an uncertainty analysis draws one quantile for all pairs.
#'
#' @section What a correlation means:
#' Behind each factor lies a normal score, whose rank is that of the person's value or level. `correlation` is that of
#' the scores: a Gaussian copula. Levels count in their order, so a positive correlation puts the last levels of both
#' factors together. Durations within a level are independent of other factors.
#'
#' | The two factors | Give |
#' |---|---|
#' | Both normal | Pearson's correlation |
#' | Both continuous, with few ties | `2 * sin(pi * r / 6)`, for Spearman's correlation `r` |
#' | Both with levels | The polychoric correlation; with two levels each, the tetrachoric |
#' | One of each | The polyserial correlation |
#'
#' Relative risks are taken as adjusted for the other factors, and still multiply. People with both exposures then carry
#' more of the risk, which changes the baseline rates and what a policy gains.
#'
#' @section How it weakens:
#' Each cohort has the correlation when it enters the run. After that, each factor changes independently of the others.
#' The correlation lasts while people keep their level or rank, as with zero transitions or survey records. It weakens
#' as they change level: if each year a share `a` changes level at random in one factor and `b` in the other, the
#' covariance of the two is multiplied by `(1 - a) * (1 - b)` a year. A net drift weakens it where the spread grows
#' with age, and so do the earlier deaths of those with both exposures.
#'
#' Children who all start in one level have no correlation to keep. Those who take up smoking later do so independently
#' of their drinking, so over decades the adult population tends to independence. Differences that last for life are
#' better given as groups. Net transitions foresee only the deaths from a factor's own relative risk, so a level that
#' goes with another harmful exposure thins out a little at high ages.
#'
#' @name hia_correlation
#' @examples
#' people <- hia_population(
#'   data.frame(age = 40:90, size = 1000, mortality = 1e-4 * exp(0.085 * 40:90))
#' )
#' habit <- data.frame(level = c("no", "yes"), prevalence = c(0.75, 0.25))
#' doubled <- data.frame(level = "yes", rr = 2)
#' hia_model(
#'   people, list(hia_categorical("smoking", habit), hia_categorical("drinking", habit)),
#'   relative_risks = list(hia_rr("smoking", "death", doubled), hia_rr("drinking", "death", doubled)),
#'   correlation = data.frame(first = "smoking", second = "drinking", correlation = 0.4)
#' )
NULL

check_correlation <- function(data) {
  if (is.null(data)) {
    return(NULL)
  }
  columns <- c(first = "label", second = "label", correlation = "real")
  check_table(data, "The correlation table", columns, by = "group", interpolation = "step")
}

# [factor, factor], or NULL if all are independent. `factors` are their names.
correlation_matrix <- function(table, factors) {
  if (is.null(table)) {
    return(NULL)
  }
  pairs <- correlated_pairs(table, factors)
  matrix <- diag(length(factors))
  matrix[pairs] <- table$correlation
  matrix[pairs[, 2:1, drop = FALSE]] <- table$correlation
  if (!is_positive_definite(matrix)) {
    refuse_correlations(table, matrix, factors)
  }
  if (any(table$correlation != 0)) matrix
}

# The numbers of each row's two factors. A whole matrix may be listed, with both triangles and its diagonal.
correlated_pairs <- function(table, factors) {
  refuse <- function(bad, ...) {
    row <- match(TRUE, bad)
    if (!is.na(row)) {
      table_abort(table, " has", table_pair(table, row), ..., column = "correlation")
    }
  }
  named <- c(as.character(table$first), as.character(table$second))
  unknown <- setdiff(named, factors)
  if (length(unknown) > 0) {
    table_abort(table, " has the unknown risk factor ", quoted(unknown), ". The model's are ", quoted(factors), ".")
  }
  first <- match(table$first, factors)
  second <- match(table$second, factors)
  value <- table$correlation
  refuse(first == second & value != 1, ". Name two different risk factors.")
  refuse(first != second & abs(value) >= 1, ". A correlation must lie between -1 and 1, and be neither.")
  pair <- paste(first, second)
  mirrored <- match(paste(second, first), pair)
  differs <- abs(value - value[mirrored]) > 1e-12
  refuse(differs, ", but another value for the same pair the other way round. Keep one.")
  cbind(first, second)
}

table_pair <- function(table, row) {
  first <- quoted(table$first[row])
  second <- quoted(table$second[row])
  paste0(" ", table$correlation[row], " for ", first, " with ", second)
}

is_positive_definite <- function(matrix) {
  values <- eigen(matrix, symmetric = TRUE, only.values = TRUE)$values
  min(values) > 1e-8
}

# Names the pairs among a set of factors that conflict, from which none can be left out.
refuse_correlations <- function(table, matrix, factors) {
  kept <- seq_along(factors)
  for (factor in seq_along(factors)) {
    others <- setdiff(kept, factor)
    if (!is_positive_definite(matrix[others, others, drop = FALSE])) {
      kept <- others
    }
  }
  pairs <- utils::combn(kept, 2)
  names <- encodeString(factors, quote = "\"")
  values <- signif(matrix[t(pairs)], 4)
  words <- paste0(names[pairs[1, ]], " with ", names[pairs[2, ]], " (", values, ")")
  table_abort(
    table, " is not positive definite: no population has the correlations of ", listed(words, most = 45),
    " together. Weaken the strongest, or give a pair that was left out and so counts as 0.",
    column = "correlation"
  )
}

# NULL without a table.
correlation_words <- function(table) {
  if (is.null(table)) {
    return(NULL)
  }
  pairs <- paste(table$first, "with", table$second)
  if (!has_groups(table)) {
    pairs <- paste0(pairs, " (", signif(table$correlation, 3), ")")
  }
  listed(unique(pairs))
}
