# A checkpoint folder holds analysis.rds, which says what is being computed, and a file for each finished batch of
# draws. Only the calling session writes there, so workers need no shared disk.

checkpoint_manifest <- function(folder) file.path(folder, "analysis.rds")

checkpoint_files <- function(folder) list.files(folder, "^draws-[0-9]+-[0-9]+[.]rds$", full.names = TRUE)

write_checkpoint <- function(fields, path) {
  saved <- new_object(fields, "hia_checkpoint")
  write_atomically(path, function(draft) saveRDS(saved, draft))
}

# NULL for a file that is not whole, or not ours.
read_checkpoint <- function(path) {
  nothing <- function(condition) NULL
  saved <- tryCatch(readRDS(path), error = nothing, warning = nothing)
  if (inherits(saved, "hia_checkpoint")) open_object(saved, "checkpoint")
}

# Release 1 drew each scenario's tables apart, each column from one family, and the same people in every draw. It
# may have `settled` on another engine than is chosen today.
#' @export
from_format_1.hia_checkpoint <- function(x) {
  if (is.null(x$identity)) {
    return(x)
  }
  settings <- x$identity[["run settings"]]
  x$settled <- settings[names(settings) == "method"]
  x$release_1 <- TRUE
  x
}

# The `options` with which an analysis goes on as its checkpoint began.
resumed_options <- function(options, saved) {
  if (!isTRUE(saved$release_1)) {
    return(options)
  }
  options$independent <- c(options$independent, "scenario")
  options$monte_carlo <- options$monte_carlo %||% FALSE
  options$row_kinds <- FALSE
  options$settled <- saved$settled
  options
}

refuse_checkpoint <- function(folder, ...) {
  abort(
    "Cannot resume from ", quoted(folder), ": ", ...,
    ". Nothing was changed. Give another `checkpoint` folder, or empty it."
  )
}

# What the folder says of its analysis; NULL if it has none yet.
saved_analysis <- function(folder) {
  if (is.null(folder)) {
    return(NULL)
  }
  manifest <- checkpoint_manifest(check_string(folder, "checkpoint"))
  batches <- checkpoint_files(folder)
  if (!file.exists(manifest) && length(batches) == 0) {
    return(NULL)
  }
  read_checkpoint(manifest) %||% refuse_checkpoint(folder, "its analysis.rds is missing or damaged")
}

# All that decides a draw's numbers, under the words that a refusal uses.
analysis_identity <- function(analysis) {
  code <- function(f) if (!is.null(f)) deparse(f)
  names <- sort(names(analysis$settings), method = "radix")
  settings <- analysis$settings[setdiff(names, c("threads", "seed"))]
  list(
    seed = analysis$seed,
    model = c(analysis$parts$model, list(analysis$model[["start_year"]], analysis$model[["initial"]])),
    scenarios = analysis$parts$scenarios,
    valuation = analysis$parts$valuation,
    "run settings" = c(settings, analysis["horizon"]),
    "linked inputs" = lapply(analysis$columns, `[[`, "stream"),
    covariance = if (length(analysis$blocks) > 0) lapply(analysis$columns, `[[`, "parameters"),
    correlations = if (length(analysis$blocks) > 0) analysis$blocks,
    monte_carlo = if (analysis$monte_carlo) TRUE,
    inequality = if (length(analysis$inequality) > 0) analysis$inequality,
    sampler = code(analysis$sampler),
    outcomes = code(analysis$outcomes),
    results = analysis$stated[names(analysis$stated) != "se"]
  )
}

# The `analysis` with the outcomes that its checkpoint has, which may be fewer than this release keeps.
with_saved_outcomes <- function(analysis, saved) {
  if (!isTRUE(saved$release_1)) {
    return(analysis)
  }
  kept <- outcome_ids(saved$identity$results)
  rows <- match(kept, outcome_ids(analysis$stated))
  if (!anyNA(rows)) {
    analysis$stated <- data.frame(analysis$stated[rows, ], row.names = NULL)
  }
  analysis
}

# The parts of two identities that differ.
identity_differences <- function(now, saved, given) {
  parts <- names(now)
  before <- stats::setNames(saved$identity[parts], parts)
  if (isTRUE(saved$release_1)) {
    # The results show whether today's defaults serve as well.
    defaults <- setdiff(names(now[["run settings"]]), c(given, "horizon"))
    either <- union(names(before[["run settings"]]), given)
    settings <- setdiff(either, c(defaults, "threads"))
    now <- release_1_identity(now, settings)
    before <- release_1_identity(before, settings)
  }
  computed <- parts %in% c("results", "covariance", "correlations")
  tolerance <- computed * rounding_tolerance
  same <- mapply(nearly_equal, without_labels(now), without_labels(before), tolerance)
  differs <- parts[!same]
  if (length(differs) > 1) setdiff(differs, "results") else differs
}

# Objects have gained fields since release 1. Their uncertain numbers are compared, and the results vouch for the rest.
release_1_identity <- function(identity, settings) {
  identity$model <- uncertain_numbers(identity$model)
  identity$scenarios <- list(
    names = names(identity$scenarios),
    numbers = uncertain_numbers(identity$scenarios)
  )
  identity$valuation <- list(
    absent = is.null(identity$valuation),
    numbers = uncertain_numbers(identity$valuation)
  )
  identity[["run settings"]] <- lapply(settings, function(name) identity[["run settings"]][[name]])
  identity$results <- list(outcome_ids(identity$results), identity$results$value)
  identity
}

uncertain_numbers <- function(x) {
  numbers <- if (is.data.frame(x)) {
    lapply(value_columns(x), with_uncertainty, table = x)
  } else if (is.list(x)) {
    lapply(x, uncertain_numbers)
  }
  as.numeric(unlist(numbers))
}

with_uncertainty <- function(table, column) {
  spread <- uncertainty_columns(table, column)
  if (length(spread) > 0) {
    table[c(column, spread)]
  }
}

# Rewording a message must not spoil a checkpoint.
without_labels <- function(x) {
  if (is.data.frame(x)) {
    return(structure(x, label = NULL))
  }
  if (is.list(x)) lapply(x, without_labels) else x
}

# Returns the attempts that the folder holds, in a list by draw with NULL for the others.
open_checkpoint <- function(folder, saved, analysis, draws) {
  identity <- analysis_identity(analysis)
  attempts <- vector("list", draws)
  if (is.null(saved)) {
    manifest <- list(identity = identity)
    write_checkpoint(manifest, checkpoint_manifest(folder))
    return(attempts)
  }
  differs <- identity_differences(identity, saved, analysis$given)
  if (length(differs) > 0) {
    refuse_checkpoint(folder, "it holds an analysis that differs in its ", listed(differs))
  }
  files <- checkpoint_files(folder)
  batches <- lapply(files, read_checkpoint)
  for (batch in batches) {
    wanted <- batch$draws <= draws
    attempts[batch$draws[wanted]] <- batch$attempts[wanted]
  }
  check_resumed_draw(folder, attempts, analysis)
  damaged <- files[lengths(batches) == 0]
  if (length(damaged) > 0) {
    warn("Cannot read ", quoted(damaged), ". Its draws are made again.")
  }
  if (isTRUE(saved$release_1)) {
    warn_of_split_effects(analysis)
  }
  done <- sum(lengths(attempts) > 0)
  inform("Resuming with ", format_count(done), " of ", format_count(draws), " draws done.")
  attempts
}

warn_of_split_effects <- function(analysis) {
  sets <- effect_sets(scenario_inputs(analysis$columns))
  if (length(sets) == 0) {
    return(invisible())
  }
  warn(
    "This checkpoint is from release 1, and keeps drawing ", quoted(sets[[1]]), " apart, although they are one ",
    "effect. To compare those scenarios with each other, start a new `checkpoint` folder."
  )
}

# Another processor may round differently.
rounding_tolerance <- 1e-9

nearly_equal <- function(x, y, tolerance = rounding_tolerance) isTRUE(all.equal(x, y, tolerance = tolerance))

# A function's code does not show the data that it uses, so one draw is made again.
check_resumed_draw <- function(folder, attempts, analysis) {
  draw <- which(lengths(attempts) > 0)[1]
  if (is.na(draw)) {
    return(invisible())
  }
  again <- run_batch(draw, run_draw, analysis)[[1]]
  before <- as.vector(attempts[[draw]]$values)
  if (nearly_equal(as.vector(again$values), before)) {
    return(invisible())
  }
  refuse_checkpoint(folder, "draw ", draw, " now gives other numbers, so something that it uses has changed")
}

# Failures are not kept, so that one with a passing cause is tried again.
keep_draws <- function(folder, draws, attempts) {
  kept <- vapply(attempts, function(attempt) is.null(attempt$failure), NA)
  if (is.null(folder) || !any(kept)) {
    return(invisible())
  }
  batch <- list(draws = draws[kept], attempts = attempts[kept])
  ends <- range(batch$draws)
  name <- sprintf("draws-%07d-%07d.rds", ends[1], ends[2])
  write_checkpoint(batch, file.path(folder, name))
}
