# A checkpoint folder holds analysis.rds, which says what is being computed, and a file for each finished batch of
# draws. Only the calling session writes there, so workers need no shared disk.

checkpoint_manifest <- function(folder) file.path(folder, "analysis.rds")

checkpoint_files <- function(folder) list.files(folder, "^draws-[0-9]+-[0-9]+[.]rds$", full.names = TRUE)

write_checkpoint <- function(fields, path) {
  write_atomically(path, function(draft) saveRDS(new_object(fields, "hia_checkpoint"), draft))
}

# NULL for a file that is not whole, or not ours.
read_checkpoint <- function(path) {
  saved <- tryCatch(readRDS(path), error = function(e) NULL, warning = function(w) NULL)
  if (inherits(saved, "hia_checkpoint")) check_object(saved, "hia_checkpoint", "hia_uncertainty()", name = "checkpoint")
}

refuse_checkpoint <- function(folder, ...) {
  abort(
    "Cannot resume from ", quoted(folder), ": ", ...,
    ". Nothing was changed. Give another `checkpoint` folder, or empty it."
  )
}

# What the folder says of its analysis; NULL if it has none yet.
saved_analysis <- function(folder) {
  if (is.null(folder)) return(NULL)
  manifest <- checkpoint_manifest(check_string(folder, "checkpoint"))
  if (!file.exists(manifest) && length(checkpoint_files(folder)) == 0) return(NULL)
  read_checkpoint(manifest) %||% refuse_checkpoint(folder, "its analysis.rds is missing or damaged")
}

# All that decides a draw's numbers, under the words that a refusal uses.
analysis_identity <- function(analysis) {
  code <- function(f) if (!is.null(f)) deparse(f)
  settings <- analysis$settings[setdiff(sort(names(analysis$settings), method = "radix"), "threads")]
  list(
    seed = analysis$seed,
    model = c(analysis$parts$model, lapply(c("start_year", "initial"), function(name) analysis$model[[name]])),
    scenarios = analysis$parts$scenarios, valuation = analysis$parts$valuation,
    "run settings" = c(settings[names(settings) != "seed"], analysis["horizon"]),
    "linked inputs" = lapply(analysis$columns, `[[`, "stream"), sampler = code(analysis$sampler),
    outcomes = code(analysis$outcomes)
  )
}

# Returns the attempts that the folder holds, in a list by draw with NULL for the others.
open_checkpoint <- function(folder, saved, analysis, draws) {
  identity <- c(analysis_identity(analysis), list(results = analysis$stated[names(analysis$stated) != "se"]))
  attempts <- vector("list", draws)
  if (is.null(saved)) {
    write_checkpoint(list(identity = identity), checkpoint_manifest(folder))
    return(attempts)
  }
  tolerance <- ifelse(names(identity) == "results", rounding_tolerance, 0)
  differs <- names(identity)[!mapply(nearly_equal, identity, saved$identity[names(identity)], tolerance)]
  if (length(differs) > 1) differs <- setdiff(differs, "results")
  if (length(differs) > 0) refuse_checkpoint(folder, "it holds an analysis that differs in its ", listed(differs))
  files <- checkpoint_files(folder)
  batches <- lapply(files, read_checkpoint)
  for (batch in batches) attempts[batch$draws[batch$draws <= draws]] <- batch$attempts[batch$draws <= draws]
  check_resumed_draw(folder, attempts, analysis)
  damaged <- files[lengths(batches) == 0]
  if (length(damaged) > 0) warn("Cannot read ", quoted(damaged), ". Its draws are made again.")
  inform("Resuming with ", format_count(sum(lengths(attempts) > 0)), " of ", format_count(draws), " draws done.")
  attempts
}

# Another processor may round differently.
rounding_tolerance <- 1e-9

nearly_equal <- function(x, y, tolerance = rounding_tolerance) isTRUE(all.equal(x, y, tolerance = tolerance))

# A function's code does not show the data that it uses, so one draw is made again.
check_resumed_draw <- function(folder, attempts, analysis) {
  draw <- which(lengths(attempts) > 0)[1]
  if (is.na(draw) || nearly_equal(run_batch(draw, run_draw, analysis)[[1]]$values, attempts[[draw]]$values)) return()
  refuse_checkpoint(folder, "draw ", draw, " now gives other numbers, so something that it uses has changed")
}

# Failures are not kept, so that one with a passing cause is tried again.
keep_draws <- function(folder, draws, attempts) {
  kept <- vapply(attempts, function(attempt) is.null(attempt$failure), NA)
  if (is.null(folder) || !any(kept)) return(invisible())
  path <- file.path(folder, sprintf("draws-%07d-%07d.rds", min(draws[kept]), max(draws[kept])))
  write_checkpoint(list(draws = draws[kept], attempts = attempts[kept]), path)
}
