# Runs the benchmarks on the installed package, each in a process of its own, and prints one table.
#
#   Rscript run.R              all of them
#   Rscript run.R exact popmod some of them
#
# Those on Dutch data need HIASIM_SHARED to name a folder that holds dynamo/netherlands. Peak memory is that of the
# process, and is known on Linux only. If HIASIM_RELEASE_1 names a library that holds hiasim 0.1.0, the benchmarks that
# it can run are timed with it too.

script <- normalizePath(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
arguments <- commandArgs(trailingOnly = TRUE)
workdir <- file.path(Sys.getenv("HIASIM_SHARED"), "dynamo", "netherlands")
release_1 <- Sys.getenv("HIASIM_RELEASE_1")
in_release_1 <- c(
  "exact", "microsim", "continuous", "fifteen", "three_factors", "chain", "process", "without_avx2", "uncertainty"
)

sources <- list2env(list())
for (file in setdiff(list.files(dirname(script), "[.]R$", full.names = TRUE), script)) sys.source(file, sources)

# A benchmark's arguments are named after the simulations that it needs.
run_here <- function(name, out) {
  library(hiasim)
  bench <- sources[[paste0("bench_", name)]]
  needs <- Filter(function(x) x == "workdir" || startsWith(x, "bmi_"), as.character(names(formals(bench))))
  if (length(needs) > 0 && !dir.exists(workdir)) return(message(name, ": skipped, without the Dutch data"))
  rows <- do.call(bench, unname(lapply(needs, function(x) if (x == "workdir") workdir else read_dynamo(workdir, x))))
  saveRDS(cbind(rows, peak_mb = round(sources$peak_megabytes())), out)
}

run_apart <- function(name, env = character()) {
  out <- tempfile()
  command <- shQuote(c(script, "--here", name, out))
  whole <- system.time(status <- system2(file.path(R.home("bin"), "Rscript"), command, env = env))
  if (status != 0) stop("The benchmark ", name, " failed.")
  if (!file.exists(out)) return(NULL)
  rows <- readRDS(out)
  rows$seconds[is.na(rows$seconds)] <- whole[["elapsed"]]
  rows
}

beside_release_1 <- function(name) {
  rows <- run_apart(name)
  if (is.null(rows) || !nzchar(release_1)) return(rows)
  rows$release_1_seconds <- rows$release_1_mb <- rows$speed_up <- NA
  if (name %in% in_release_1) {
    before <- run_apart(name, paste0("R_LIBS=", shQuote(release_1)))
    rows[c("release_1_seconds", "release_1_mb")] <- before[c("seconds", "peak_mb")]
    rows$speed_up <- before$seconds / rows$seconds
  }
  rows
}

if (identical(arguments[1], "--here")) {
  run_here(arguments[2], arguments[3])
} else {
  names <- if (length(arguments) > 0) arguments else sub("^bench_", "", ls(sources, pattern = "^bench_"))
  table <- do.call(rbind, lapply(names, beside_release_1))
  table$ratio <- table$baseline_seconds / table$seconds
  options(width = 200)
  print(table, digits = 3, row.names = FALSE, right = FALSE)
}
