folder_state <- function(folder) tools::md5sum(list.files(folder, full.names = TRUE, all.files = TRUE, no.. = TRUE))

# A new R process loads the installed package, which is not the one under test after pkgload::load_all().
skip_unless_installed <- function() {
  installed <- file.exists(file.path(getNamespaceInfo("hiasim", "path"), "Meta"))
  testthat::skip_if_not(installed, "hiasim is not loaded from a library")
}

run_script <- function(lines, ..., libraries = .libPaths()) {
  script <- tempfile(fileext = ".R")
  writeLines(c(paste0(".libPaths(", deparse1(libraries), ", include.site = FALSE)"), lines), script)
  withr::with_envvar(
    c(R_TESTS = ""), system2(file.path(R.home("bin"), "Rscript"), c("--vanilla", shQuote(script)), ...)
  )
}

test_that("two cluster workers give the sequential numbers", {
  skip_if_not_installed("future")
  skip_unless_installed()
  # As in a user's script, the sampler refers to a function and a value in the workspace.
  eval(envir = globalenv(), quote({
    most_success <- 0.8
    drawn_success <- function() stats::runif(1, 0, most_success)
  }))
  withr::defer(rm("most_success", "drawn_success", envir = globalenv()))
  sampler <- eval(envir = globalenv(), quote(function(draw) {
    if (draw == 3) stop("no such draw")
    list(scenarios = hia_scenario("ban", list(ihd = list(incidence = 0.5)), success = drawn_success()))
  }))
  analyses <- function(...) {
    list(
      small_analysis(9, ...), suppressWarnings(small_analysis(5, sampler = sampler)),
      hia_sensitivity(small_model(), smoking_at(0), years = 1, seed = 1)
    )
  }
  sequential <- analyses()
  cluster <- parallel::makePSOCKcluster(2)
  withr::defer(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  before <- future::plan(future::cluster, workers = cluster)
  withr::defer(future::plan(before))
  folder <- withr::local_tempdir()
  expect_identical(analyses(batch = 2, checkpoint = folder), sequential)
  expect_length(checkpoint_files(folder), 5)
  process <- function(result) data.frame(scenario = "ban", measure = "process", value = Sys.getpid())
  used <- measure_of(as.data.frame(small_analysis(4, outcomes = process, batch = 1)), "process")$value
  expect_setequal(used, unlist(parallel::clusterCall(cluster, Sys.getpid)))
})

test_that("a killed job resumes and ends with the same answer", {
  skip_on_cran()
  skip_unless_installed()
  folder <- withr::local_tempdir()
  signal <- withr::local_tempfile()
  # In the job alone, the seventh draw says which process it is in and then hangs.
  sampler <- eval(envir = globalenv(), quote(function(draw) {
    if (draw == 7 && !is.null(getOption("signal"))) {
      writeLines(as.character(Sys.getpid()), paste0(getOption("signal"), "~"))
      file.rename(paste0(getOption("signal"), "~"), getOption("signal"))
      Sys.sleep(120)
    }
    list()
  }))
  arguments <- list(small_model(), smoking_at(0), draws = 10, seed = 1, years = 1, sampler = sampler, batch = 2)
  saved <- withr::local_tempfile()
  saveRDS(c(arguments, checkpoint = folder), saved)
  run_script(wait = FALSE, c(
    paste0("options(signal = ", deparse(signal), ")"),
    paste0("do.call(hiasim::hia_uncertainty, readRDS(", deparse(saved), "))")
  ))
  for (i in 1:1200) if (!file.exists(signal)) Sys.sleep(0.1)
  expect_true(
    tools::pskill(as.integer(readLines(signal)), if (is.na(tools::SIGKILL)) tools::SIGTERM else tools::SIGKILL)
  )
  expect_message(resumed <- do.call(hia_uncertainty, readRDS(saved)), "6 of 10 draws done")
  expect_identical(resumed, do.call(hia_uncertainty, arguments))
})

test_that("it runs where future is not installed", {
  skip_on_cran()
  skip_on_os("windows")
  skip_unless_installed()
  skip_if(dir.exists(file.path(.Library, "future")), "future is in R's own library")
  library <- withr::local_tempdir()
  file.symlink(find.package(c("hiasim", "Rcpp", "data.table", "cli")), library)
  saved <- withr::local_tempfile()
  saveRDS(list(small_model(), smoking_at(0), draws = 3, seed = 1, years = 1), saved)
  status <- run_script(libraries = library, c(
    "stopifnot(!requireNamespace('future', quietly = TRUE))",
    sprintf("saveRDS(do.call(hiasim::hia_uncertainty, readRDS(%s)), %1$s)", deparse(saved))
  ))
  expect_equal(status, 0)
  expect_identical(readRDS(saved), small_analysis(3))
})

test_that("a checkpoint serves more or fewer draws, and remembers its seed", {
  folder <- file.path(withr::local_tempdir(), "new folder")
  small_analysis(4, seed = 9, checkpoint = folder, batch = 3)
  expect_message(more <- small_analysis(7, seed = NULL, checkpoint = folder, threads = 1), "4 of 7")
  expect_identical(more, small_analysis(7, seed = 9))
  expect_message(fewer <- small_analysis(2, seed = 9, checkpoint = folder), "2 of 2")
  expect_identical(fewer$values, more$values[1:2, ])

  file <- checkpoint_files(folder)[1]
  writeBin(readBin(file, "raw", 40), file)
  expect_warning(mended <- suppressMessages(small_analysis(7, seed = 9, checkpoint = folder)), "made again")
  expect_identical(mended, more)
  expect_no_warning(suppressMessages(small_analysis(7, seed = 9, checkpoint = folder)))
})

test_that("a checkpoint of another analysis is refused and left as it is", {
  folder <- withr::local_tempdir()
  small_analysis(2, checkpoint = folder)
  before <- folder_state(folder)
  refused <- function(words, ...) {
    expect_error(small_analysis(4, checkpoint = folder, ...), words, class = "hiasim_error")
  }
  refused("differs in its seed", seed = 2)
  refused("differs in its model", model = small_model(data.frame(rr = 3, lower = 2, upper = 4.6)))
  refused("differs in its run settings", method = "microsim")
  refused("valuation", valuation = hia_valuation())
  expect_identical(folder_state(folder), before)

  manifest <- readRDS(checkpoint_manifest(folder))
  manifest$format <- 99L
  saveRDS(manifest, checkpoint_manifest(folder))
  refused("later release")
  unlink(checkpoint_manifest(folder))
  refused("missing or damaged")
})

test_that("a checkpoint notices small changes in its tables and in a sampler's data", {
  folder <- withr::local_tempdir()
  model <- function(se) small_model(disease = small_disease(1e-9, incidence_se = se))
  small_analysis(1, model(1e-10), checkpoint = folder)
  expect_error(small_analysis(1, model(2e-10), checkpoint = folder), "differs in its model")

  folder <- withr::local_tempdir()
  success <- 0.5
  sampler <- function(draw) list(scenarios = smoking_at(0, success = success))
  small_analysis(2, sampler = sampler, checkpoint = folder)
  success <- 0.6
  expect_error(small_analysis(3, sampler = sampler, checkpoint = folder), "draw 1 now gives other numbers")
})

test_that("a lost worker is reported with the way to go on", {
  skip_if_not_installed("future")
  expect_refused(await_batches(stop(future::FutureError("gone"))), "worker was lost: gone.*checkpoint")
})

test_that("batches shrink towards the end, and count what other workers still owe", {
  expect_identical(batch_size(1000, 0, seconds = 0.02, workers = 0), 50)
  expect_identical(batch_size(1000, 0, seconds = 0.02, workers = 2), 200)
  expect_identical(batch_size(300, 0, seconds = 0.02, workers = 2), 120)
  expect_identical(batch_size(80, 20, seconds = 0.02, workers = 2), 50)
  expect_identical(batch_size(52, 48, seconds = 0.02, workers = 2), 52)
  expect_identical(batch_size(3, 0, seconds = 60, workers = 100), 1)
})
