# Runs numbered tasks in batches, in this session or on the workers of future::plan().

# 0 where the work stays in this session.
planned_workers <- function() {
  if (!can_use_future() || inherits(future::plan(), "sequential")) {
    return(0)
  }
  # A scheduler may set no limit.
  min(future::nbrOfWorkers(), 100)
}

can_use_future <- function() requireNamespace("future", quietly = TRUE)

# The batches are named by their first tasks. A few seconds of work hide the cost of sending it, and are little to
# lose when a job is killed.
split_batches <- function(tasks, batch, seconds) {
  workers <- planned_workers()
  batch_seconds <- if (workers > 0) 3 else 1
  worthwhile <- batch_seconds / max(seconds, 0.001)
  # Every worker gets as many batches, of one size, so that none waits for another at the end.
  share <- length(tasks) / max(workers, 1)
  rounds <- max(1, round(share / worthwhile))
  size <- batch %||% ceiling(share / rounds)
  number <- (seq_along(tasks) - 1) %/% size
  batches <- split(tasks, number)
  stats::setNames(batches, vapply(batches, min, 0))
}

# Returns `work(task, analysis)` for each of the `tasks`. `keep(tasks, attempts)` gets each batch as it ends.
run_batches <- function(tasks, work, analysis, label, batch = NULL, keep = function(tasks, attempts) NULL) {
  progress <- progress_reporter(label)
  workers <- planned_workers()
  start <- if (workers > 0) batch_sender(work, analysis) else function(tasks) timed_batch(tasks, work, analysis)
  attempts <- vector("list", length(tasks))
  waiting <- split_batches(tasks, batch, analysis$seconds)
  running <- list()
  done <- 0
  while (done < length(tasks)) {
    free <- seq_along(waiting) <= max(workers, 1) - length(running)
    running <- c(running, lapply(waiting[free], start))
    waiting <- waiting[!free]
    ended <- if (workers > 0) await_batches(running) else running
    running[names(ended)] <- NULL
    # A task can be many times as quick as the stated run, so the first batch sets the size of the others.
    if (done == 0) {
      waiting <- split_batches(as.integer(unlist(waiting)), batch, ended[[1]]$seconds)
    }
    for (one in ended) {
      attempts[match(one$tasks, tasks)] <- one$attempts
      keep(one$tasks, one$attempts)
      done <- done + length(one$tasks)
    }
    progress(done / length(tasks))
  }
  attempts
}

# With the `seconds` that a task took.
timed_batch <- function(tasks, ...) {
  started <- proc.time()[["elapsed"]]
  attempts <- run_batch(tasks, ...)
  seconds <- proc.time()[["elapsed"]] - started
  list(tasks = tasks, attempts = attempts, seconds = seconds / length(tasks))
}

run_batch <- function(tasks, work, analysis, release = hiasim_release()) {
  if (release != hiasim_release()) {
    abort("A worker has hiasim ", hiasim_release(), ", and this session ", release, ". Install the same on all.")
  }
  # Only the whole analysis shows a bar.
  old <- options(cli.progress_show_after = Inf, hiasim.max_memory = analysis$max_memory)
  on.exit(options(old))
  # R would let the results of many runs pile up in every worker before it collects them. Collecting takes time too.
  between_collections <- max(1, piled_bytes %/% analysis$bytes)
  run_task <- function(i) {
    if ((i - 1) %% between_collections == 0) {
      collect_garbage()
    }
    attempt_run(work(tasks[i], analysis), analysis$warned)
  }
  reusing(lapply(seq_along(tasks), run_task))
}

piled_bytes <- 2e7

collect_garbage <- function() gc(verbose = FALSE, full = FALSE)

hiasim_release <- function() unname(getNamespaceVersion("hiasim"))

# The search for what a user's functions refer to is slow, so it is done once and for them alone.
batch_sender <- function(work, analysis) {
  functions <- list(hiasim_sampler = analysis$sampler, hiasim_outcomes = analysis$outcomes)
  own <- list2env(functions, parent = globalenv())
  both <- quote(list(hiasim_sampler, hiasim_outcomes))
  needs <- future::getGlobalsAndPackages(both, envir = own)
  function(tasks) {
    arguments <- list(tasks, work, analysis, hiasim_release())
    job <- list(run = timed_batch, arguments = arguments)
    globals <- c(as.list(needs$globals), list(hiasim_job = job))
    future::future(
      quote(do.call(hiasim_job$run, hiasim_job$arguments)),
      substitute = FALSE, envir = globalenv(), globals = globals,
      packages = union("hiasim", needs$packages), seed = NULL
    )
  }
}

# The values of the futures that have ended, once there is one.
await_batches <- function(running) {
  lost <- function(e) {
    abort("A worker was lost: ", conditionMessage(e), "\nWith a `checkpoint` folder, the same call goes on from here.")
  }
  repeat {
    ended <- tryCatch(ended_batches(running), FutureError = lost)
    if (length(ended) > 0) {
      collect_garbage()
      return(ended)
    }
    Sys.sleep(0.01)
  }
}

ended_batches <- function(running) {
  resolved <- Filter(future::resolved, running)
  lapply(resolved, future::value)
}

# Evaluates `code`, and then puts R's generator back as it was.
keeping_generator <- function(code) {
  session <- globalenv()
  kinds <- RNGkind()
  state <- session[[".Random.seed"]]
  on.exit({
    suppressWarnings(RNGkind(kinds[1], kinds[2], kinds[3]))
    if (is.null(state)) rm(".Random.seed", envir = session) else session[[".Random.seed"]] <- state
  })
  code
}
