# Warns where an interval would say something false.

warn_of_lopsided <- function(columns) {
  lopsided <- unlist(lapply(columns, function(column) column$quantity[column$lopsided]))
  if (length(lopsided) == 0) {
    return(invisible())
  }
  warn(
    "Some values of ", quoted(unique(lopsided)), " lie far from the middle of their limits. The draws follow the ",
    "limits, and so do not centre on those values. Check the limits, or give `se`."
  )
}

# All runs share one simulation's error, so a range of outcomes may lie on one side of zero by chance alone. `stated`
# has the outcomes' `value` and `se`.
warn_of_noise <- function(stated, lower, upper, advice) {
  distance <- abs(lower + upper) / 2
  half_width <- (upper - lower) / 2
  with_noise <- sqrt(half_width^2 + (stats::qnorm(0.975) * stated$se)^2)
  clear_of_zero <- distance > half_width + 1e-9
  by_chance <- which(clear_of_zero & distance < with_noise)[1]
  if (is.na(by_chance)) {
    return(invisible())
  }
  outcome <- stated[by_chance, ]
  warn(
    "The ", outcome_words(outcome), " of scenario ", quoted(outcome$scenario), " may be Monte Carlo error alone: ",
    format_count(outcome$value), ", with a standard error of ", format_count(outcome$se), " that no range shows. ",
    advice
  )
}

# One quantile moves all levels of an input alike. A policy that moves people between two of them then sees their errors
# cancel. `spread` is the standard deviation of each total.
warn_of_level_contrasts <- function(analysis, spread) {
  analysis$columns <- lapply(analysis$columns, with_levels_apart, analysis$parts)
  # Only gains are judged.
  analysis$inequality <- list()
  levels <- shared_levels(analysis$columns)
  stated <- analysis$stated[is_total(analysis$stated), ]
  limit <- doubtful_widening(stated)
  # A few runs, with each level moved in all inputs at once, settle the usual case.
  screened <- lapply(split(levels, levels$set), level_variances, analysis)
  cancelling <- vapply(screened, function(set) any(set$apart > limit^2 * set$joint), NA)
  if (!any(cancelling)) {
    return(invisible())
  }
  of_input <- split(levels, in_order(levels$input))
  by_input <- lapply(of_input, level_variances, analysis)
  joint <- do.call(cbind, lapply(by_input, `[[`, "joint"))
  apart <- do.call(cbind, lapply(by_input, `[[`, "apart"))
  hidden <- pmax(apart - joint, 0)
  # A few draws may show less variance than these inputs alone have.
  shown <- pmax(spread^2, rowSums(joint))
  widening <- sqrt(1 + rowSums(hidden) / shown)
  doubted <- which(widening > limit)[1]
  if (is.na(doubted)) {
    return(invisible())
  }
  input <- names(by_input)[which.max(hidden[doubted, ])]
  warn(
    "One quantile moves all levels of ", quoted(input), ", so their errors cancel, and the ",
    outcome_words(stated[doubted, ]), " of scenario ", quoted(stated$scenario[doubted]), " look too certain. If the ",
    "levels were estimated apart, give independent = \"level\": the range is then about ", signif(widening[doubted], 2),
    " times as wide."
  )
}

# By outcome, the ratio of two intervals' widths from which the narrower one misleads. Each scenario's first outcome is
# its headline. Among the many others, some cancelling is usual.
doubtful_widening <- function(stated) ifelse(is_headline(stated), 1.75, 4)

is_headline <- function(stated) {
  moved <- abs(stated$value) > 1e-9
  moved & !duplicated(paste(stated$scenario, moved))
}

with_levels_apart <- function(column, parts) {
  levels <- parts[[column$path]][["level"]]
  column$joint <- column$stream
  column$level <- as.character(levels[column$rows] %||% NA)
  set_apart(column, parts, "level")
}

# The levels that share a stream with other levels. `set` is the same for inputs that have the same levels.
shared_levels <- function(columns) {
  fields <- c(input = "input", joint = "joint", level = "level", stream = "stream")
  rows <- lapply(fields, by_drawn_row, columns = columns)
  levels <- unique(list2DF(rows))
  levels <- levels[!is.na(levels$level), ]
  levels <- levels[levels$joint %in% levels$joint[duplicated(levels$joint)], ]
  as_set <- function(own) toString(sort(own))
  levels$set <- stats::ave(levels$level, levels$input, FUN = as_set)
  levels
}

# The variance of each total from these `levels`, to first order, if they move `joint`ly and if they move `apart`.
level_variances <- function(levels, analysis) {
  stated <- analysis$stated$value
  one_sd <- stats::pnorm(1)
  moved <- split(levels$stream, levels$level)
  move_level <- function(level, analysis) evaluate_moved(analysis, moved[[level]], one_sd)
  attempts <- keeping_generator(run_batch(seq_along(moved), move_level, analysis))
  shifts <- lapply(attempts, function(attempt) {
    shift <- (attempt$values %||% stated) - stated
    shift * (abs(shift) > 1e-6)
  })
  shifts <- do.call(cbind, shifts)[is_total(analysis$stated), , drop = FALSE]
  list(joint = rowSums(shifts)^2, apart = rowSums(shifts^2))
}
