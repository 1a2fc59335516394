# What every long run shares: its seed, threads, memory limit and progress bar.

resolve_seed <- function(seed) {
  if (is.null(seed)) return(as.numeric(sample.int(.Machine$integer.max, 1)))
  check_number(seed, -2^53, 2^53, whole = TRUE)
}

check_threads <- function(threads) as.integer(check_number(threads, 1, 1024, whole = TRUE))

memory_limit <- function() {
  check_number(getOption("hiasim.max_memory", 8e9), min = 0, finite = FALSE, name = "options(hiasim.max_memory)")
}

check_memory <- function(bytes, work, advice) {
  if (bytes <= memory_limit()) return(invisible())
  size <- function(x) format(structure(x, class = "object_size"), units = "auto", standard = "SI")
  abort(
    work, " needs about ", size(bytes), " of memory, and the limit is ", size(memory_limit()), ". ",
    advice, ", or raise options(hiasim.max_memory), which is in bytes."
  )
}

# A function of the share done, for a kernel to call. The bar closes when `frame` ends.
progress_reporter <- function(label, frame = parent.frame()) {
  if (!interactive()) return(function(done) NULL)
  bar <- cli::cli_progress_bar(label, total = 1000, .envir = frame)
  function(done) cli::cli_progress_update(set = min(floor(1000 * done), 999), id = bar, .envir = frame)
}
