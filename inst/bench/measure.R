# What all benchmarks measure with. Each returns rows of timing().

timing <- function(work, seconds, baseline = NA, baseline_seconds = NA) {
  data.frame(work, seconds, baseline, baseline_seconds)
}

# The median wall-clock time of repeated calls.
median_seconds <- function(f, repeats = 3) stats::median(replicate(repeats, system.time(f())[["elapsed"]]))

# A process's peak memory; NA outside Linux.
peak_megabytes <- function(pid = Sys.getpid()) {
  status <- file.path("/proc", pid, "status")
  if (!file.exists(status)) return(NA_real_)
  1.024e-3 * as.numeric(gsub("[^0-9]", "", grep("^VmHWM", readLines(status), value = TRUE)))
}
