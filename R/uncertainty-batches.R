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

# A few seconds of work hide the cost of sending it, and are little to lose when a job is killed. A worker's share of
# what is `waiting`, or still `owed` by the others, goes in ever smaller batches, so that all end at about one time.
batch_size <- function(waiting, owed, seconds, workers) {
  per_second <- 1 / max(seconds, 0.001)
  if (workers == 0) {
    return(ceiling(per_second))
  }
  share <- (waiting + owed) / workers
  size <- if (share < 1.5 * per_second) share else min(0.8 * share, 4 * per_second)
  # A remainder of a few tasks is not worth a batch of its own.
  if (waiting < 1.1 * size) waiting else ceiling(size)
}

seconds_now <- function() proc.time()[["elapsed"]]

# Returns `work(task, analysis)` for each of the `tasks`. `keep(tasks, attempts)` gets each batch as it ends.
run_batches <- function(tasks, work, analysis, label, batch = NULL, keep = function(tasks, attempts) NULL) {
  progress <- progress_reporter(label)
  workers <- planned_workers()
  start <- if (workers > 0) batch_sender(work, analysis) else function(tasks) timed_batch(tasks, work, analysis)
  attempts <- vector("list", length(tasks))
  waiting <- tasks
  running <- list()
  # A task can be many times as quick as the stated run, so each batch sets the size of the next.
  seconds <- analysis$seconds
  done <- 0
  while (done < length(tasks)) {
    while (length(waiting) > 0 && length(running) < max(workers, 1)) {
      owed <- vapply(running, tasks_owed, 0, seconds)
      size <- batch %||% batch_size(length(waiting), sum(owed), seconds, workers)
      taken <- seq_along(waiting) <= size
      running <- c(running, list(list(size = size, since = seconds_now(), job = start(waiting[taken]))))
      waiting <- waiting[!taken]
    }
    collect_garbage()
    due <- seconds_now() + seconds * min(vapply(running, tasks_owed, 0, seconds))
    jobs <- lapply(running, `[[`, "job")
    ended <- if (workers > 0) await_batches(jobs, due) else jobs
    running <- running[lengths(ended) == 0]
    for (one in ended[lengths(ended) > 0]) {
      attempts[match(one$tasks, tasks)] <- one$attempts
      keep(one$tasks, one$attempts)
      done <- done + length(one$tasks)
      seconds <- one$seconds
    }
    progress(done / length(tasks))
  }
  attempts
}

tasks_owed <- function(batch, seconds) {
  finished <- (seconds_now() - batch$since) / max(seconds, 0.001)
  max(batch$size - finished, 0)
}

# With the `seconds` that a task took. A worker may have another release, so of ours this calls run_batch() alone.
timed_batch <- function(tasks, ...) {
  started <- proc.time()
  attempts <- run_batch(tasks, ...)
  seconds <- (proc.time() - started)[["elapsed"]]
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

piled_bytes <- 3e7

collect_garbage <- function() gc(verbose = FALSE, full = FALSE)

hiasim_release <- function() unname(getNamespaceVersion("hiasim"))

# The search for what a user's functions refer to is slow, so it is done once and for them alone.
batch_sender <- function(work, analysis) {
  functions <- list(hiasim_sampler = analysis$sampler, hiasim_outcomes = analysis$outcomes)
  own <- list2env(functions, parent = globalenv())
  both <- quote(list(hiasim_sampler, hiasim_outcomes))
  needs <- future::getGlobalsAndPackages(both, envir = own)
  # Only the naming of inputs reads this second copy of the model.
  attr(analysis$parts, "owner") <- NULL
  job <- list(run = timed_batch, arguments = list(work, analysis, hiasim_release()))
  has_functions <- any(lengths(functions) > 0)
  # Sent as bytes, the job is opened, and this package loaded, by all workers at once. A user's functions may hold
  # pointers, which only a forked worker keeps.
  sent <- if (has_functions) job else serialize(job, NULL)
  packages <- union(if (has_functions) "hiasim", needs$packages)
  function(tasks) {
    globals <- c(as.list(needs$globals), list(hiasim_job = sent, hiasim_tasks = tasks))
    future::future(
      job_on_worker,
      substitute = FALSE, envir = globalenv(), globals = globals, packages = packages, seed = NULL
    )
  }
}

# An assignment here could hide a variable from a user's function.
job_on_worker <- quote({
  loadNamespace("hiasim")
  with(if (is.raw(hiasim_job)) unserialize(hiasim_job) else hiasim_job, do.call(run, c(list(hiasim_tasks), arguments)))
})

# Once a future has ended: the value of each that has, and NULL for the others. Asking takes time from the workers, so
# it is done seldom until the first is `due`.
await_batches <- function(running, due) {
  lost <- function(e) {
    abort("A worker was lost: ", conditionMessage(e), "\nWith a `checkpoint` folder, the same call goes on from here.")
  }
  value_if_ended <- function(job) if (future::resolved(job)) future::value(job)
  repeat {
    ended <- tryCatch(lapply(running, value_if_ended), FutureError = lost)
    if (any(lengths(ended) > 0)) {
      return(ended)
    }
    Sys.sleep(min(max((due - seconds_now()) / 4, 0.01), 0.1))
  }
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
