#' Run DYNAMO-HIA simulations and write their batch output
#'
#' Does what DYNAMO-HIA's batch mode does: reads a simulation with [read_dynamo()], runs it with [hia_run()] and writes
#' three CSV files with the original's headers. Files of the same name are replaced.
#'
#' * `batchoutput.csv`: persons on 1 January by year, scenario (counted from 0, the reference), gender (0 for men, 1 for
#'   women), risk class and age up to 105, with the deaths and new cases of the year that follows. Those flows are zero
#'   in the last year. The mean value or duration of a class without people is -99999.
#' * `sullivan.csv`: period life and health expectancies at ages up to 95, for each year but the last. While `maxAge`
#'   plus the years gone by is below 95, they count only the years lived up to that age, and a warning says so.
#' * `cohortLE.csv`: cohort life and health expectancies by age in the starting year.
#'
#' A batch goes on past a simulation that fails. It then ends with one error that gives the cause of each failure.
#' That error's field `results` holds the results of the other simulations, whose files are written as usual.
#'
#' @param workdir A string: the folder that holds `Simulations` and `Reference_Data`. Without a `simulation`, the path
#'   of a batch file in that folder.
#' @param simulation A character vector of simulations' names, or the path of a batch file: a text file with one name
#'   on each line.
#' @param out_dir A string: the folder to write in, which is made if needed. With several names or a batch file, each
#'   simulation gets a folder of its own name in it. `NULL` writes in each simulation's own folder `Results`.
#' @param ... Passed to [hia_run()], by name. `years`, `n` and `seed` override the configuration's. The default
#'   `method = "auto"` takes the exact engine where it can, which needs neither `n` nor `seed`.
#' @return Invisibly, the result of [hia_run()]; with several names or a batch file, a named list of them.
#' @examples
#' example <- hia_example("smoking")
#' workdir <- write_dynamo(example$model, example$scenarios, tempfile(), "smoking")
#' run_dynamo(workdir, "smoking", years = 2)
#' results <- file.path(workdir, "Simulations", "smoking", "Results")
#' head(read.csv(file.path(results, "cohortLE.csv"), check.names = FALSE))
#' @export
run_dynamo <- function(workdir, simulation = NULL, out_dir = NULL, ...) {
  check_required()
  if (is.null(simulation) && dynamo_is_file(check_string(workdir))) {
    simulation <- normalizePath(workdir, "/")
    workdir <- dirname(workdir)
  }
  place <- dynamo_workdir(workdir)
  named <- is.character(simulation) && length(simulation) > 0
  if (!named || anyNA(simulation)) {
    refuse_argument("simulation", "the names of simulations, or the path of a batch file", simulation)
  }
  if (!is.null(out_dir)) {
    make_folder(check_string(out_dir))
  }
  overrides <- dynamo_overrides(list(...), "hia_run", "model")
  batch <- if (length(simulation) > 1) simulation else dynamo_batch(place, simulation)
  if (is.null(batch)) {
    result <- dynamo_run(place, simulation, out_dir, overrides)
  } else {
    result <- dynamo_run_batch(place, batch, out_dir, overrides)
  }
  invisible(result)
}

dynamo_run <- function(workdir, name, out_dir, overrides) {
  simulation <- dynamo_simulation(workdir, name)
  settings <- simulation$settings
  out_dir <- out_dir %||% dynamo_results_folder(workdir, settings$simulation)
  make_folder(out_dir)
  arguments <- list(
    model = simulation$model,
    scenarios = simulation$scenarios,
    years = settings$years,
    n = settings$n,
    seed = settings$seed
  )
  arguments[names(overrides)] <- overrides
  result <- do.call(hia_run, arguments)
  labels <- simulation$labels
  if ("scenarios" %in% names(overrides)) {
    labels <- c(settings$reference_name, names(result$scenarios))
  }
  tables <- dynamo_output(result, labels, oldest = settings$ages[2])
  files <- paste0(out_dir, "/", names(tables), ".csv")
  write_csv_files(tables, files)
  dynamo_warn_of_open_tables(settings, result$years)
  result
}

dynamo_results_folder <- function(workdir, name) {
  dynamo_destination(workdir$path, list("Simulations", name, "Results"))
}

dynamo_warn_of_open_tables <- function(settings, years) {
  oldest <- settings$ages[2]
  open_years <- min(dynamo_oldest - oldest, years)
  if (open_years > 0) {
    warn(
      "Simulation ", quoted(settings$simulation), " has a <maxAge> of ", oldest, ". Up to ",
      settings$start_year + open_years - 1, ", sullivan.csv therefore holds no life expectancies: as in DYNAMO-HIA, ",
      "its period tables are not closed, and count only the years lived up to the oldest age present. ",
      "Use cohortLE.csv, or set <maxAge> to 95."
    )
  }
}
