# Runs that fail or warn are counted, and reported once.

# Evaluates `code`, and returns its `values` or the reason for its `failure`, with its `warnings`. Only the package's
# own refusals count as failures: anything else is a fault that no other draw would cure. Warnings like those already
# `warned` of are dropped.
attempt_run <- function(code, warned = NULL) {
  heard <- new.env()
  note <- function(warning) {
    message <- conditionMessage(warning)
    if (!reason_kinds(message) %in% reason_kinds(warned)) {
      heard$warnings <- union(heard$warnings, message)
    }
    invokeRestart("muffleWarning")
  }
  fail <- function(error) list(failure = conditionMessage(error))
  outcome <- withCallingHandlers(
    tryCatch(list(values = code), hiasim_error = fail),
    warning = note,
    hiasim_message = function(message) invokeRestart("muffleMessage")
  )
  c(outcome, list(warnings = heard$warnings))
}

# From a list of attempts: the matrix of `values`, with a row for each that `succeeded`, and the tables of troubles.
collect_attempts <- function(attempts, width) {
  texts <- function(field) {
    found <- lapply(attempts, `[[`, field)
    draw <- rep(seq_along(found), lengths(found))
    reason <- as.character(unlist(found))
    data.frame(draw = draw, reason = reason)
  }
  values <- lapply(attempts, `[[`, "values")
  succeeded <- which(lengths(values) > 0)
  rows <- matrix(0, length(succeeded), width)
  for (i in seq_along(succeeded)) rows[i, ] <- values[[succeeded[i]]]
  list(
    succeeded = succeeded,
    values = rows,
    failures = texts("failure"),
    warnings = texts("warnings")
  )
}

# Kinds of reason differ in more than their ages and numbers.
reason_kinds <- function(reasons) {
  particulars <- "(?i)\\b(ages?|to|and|more|male|female)\\b|[0-9]e[-+]|[^[:alpha:]]"
  gsub(particulars, "", reasons, perl = TRUE)
}

# The commonest kinds, each with its count and one example.
reason_words <- function(troubles, most = 3) {
  kind <- reason_kinds(troubles$reason)
  draws <- split(troubles$draw, in_order(kind))
  counts <- lengths(lapply(draws, unique))
  shown <- utils::head(order(-counts), most)
  examples <- troubles$reason[!duplicated(kind)]
  lines <- paste0("\n* ", format_count(counts[shown]), " like: ", examples[shown])
  if (length(counts) > most) {
    lines <- c(lines, "\n* and others.")
  }
  paste(lines, collapse = "")
}

# `runs` is what they are called, as in "draws".
report_troubles <- function(collected, total, runs, consequence) {
  failed <- nrow(collected$failures)
  all_runs <- paste(format_count(total), runs)
  if (failed == total) {
    abort("All ", all_runs, " failed:", reason_words(collected$failures))
  }
  if (failed > 0) {
    reasons <- reason_words(collected$failures)
    warn(format_count(failed), " of ", all_runs, " failed. ", consequence, " See `$failures`.", reasons)
  }
  warned <- length(unique(collected$warnings$draw))
  if (warned > 0) {
    reasons <- reason_words(collected$warnings)
    warn(format_count(warned), " of ", all_runs, " gave warnings. See `$warnings`.", reasons)
  }
}
