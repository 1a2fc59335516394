#' Run DYNAMO-HIA simulations and write their batch output
#'
#' Does what DYNAMO-HIA's batch mode does: reads a simulation with [read_dynamo()], runs it with [hia_run()] and writes
#' three CSV files with the original's headers. Files of the same name in `out_dir` are replaced.
#'
#' * `batchoutput.csv`: persons on 1 January by year, scenario (counted from 0, the reference), gender (0 for men, 1 for
#'   women), risk class and age up to 105, with the deaths and new cases of the year that follows. Those flows are zero
#'   in the last year. The mean value or duration of a class without people is -99999.
#' * `sullivan.csv`: period life and health expectancies at ages up to 95, for each year but the last.
#' * `cohortLE.csv`: cohort life and health expectancies by age in the starting year.
#'
#' @inheritParams read_dynamo
#' @param simulation A character vector of simulations' names, or the path of a batch file: a text file with one name
#'   on each line. All are read and checked before the first one runs.
#' @param out_dir A string: the folder to write in, which is made if needed. With several names or a batch file, each
#'   simulation gets a folder of its own name in it.
#' @param ... Passed to [hia_run()], by name. `years`, `n` and `seed` override the configuration's. The default
#'   `method = "auto"` takes the exact engine where it can, which needs neither `n` nor `seed`.
#' @return Invisibly, the result of [hia_run()]; with several names or a batch file, a named list of them.
#' @examples
#' example <- hia_example("smoking")
#' workdir <- write_dynamo(example$model, example$scenarios, tempfile(), "smoking")
#' out_dir <- tempfile()
#' run_dynamo(workdir, "smoking", out_dir, years = 2)
#' head(read.csv(file.path(out_dir, "cohortLE.csv"), check.names = FALSE))
#' @export
run_dynamo <- function(workdir, simulation, out_dir, ...) {
  check_required()
  place <- dynamo_workdir(workdir)
  if (!is.character(simulation) || length(simulation) == 0 || anyNA(simulation)) {
    refuse_argument("simulation", "the names of simulations, or the path of a batch file", simulation)
  }
  check_string(out_dir)
  overrides <- dynamo_overrides(list(...), "hia_run", "model")
  batch <- dynamo_batch(place, simulation)
  simulations <- lapply(batch %||% simulation, read_dynamo, workdir = workdir)
  names(simulations) <- vapply(simulations, function(x) x$settings$simulation, "")
  if (is.null(batch) && length(simulation) == 1) return(invisible(dynamo_run(simulations[[1]], out_dir, overrides)))
  simulations <- simulations[!duplicated(names(simulations))]
  invisible(Map(dynamo_run, simulations, file.path(out_dir, dynamo_native(names(simulations))), list(overrides)))
}

dynamo_run <- function(simulation, out_dir, overrides) {
  make_folder(out_dir)
  arguments <- c(simulation[c("model", "scenarios")], simulation$settings[c("years", "n", "seed")])
  arguments[names(overrides)] <- overrides
  result <- do.call(hia_run, arguments)
  tables <- dynamo_output(result, simulation$settings$reference_name)
  write_csv_files(tables, file.path(out_dir, paste0(names(tables), ".csv")))
  result
}

# The names in a batch file, or NULL if `simulation` is not one. A simulation of the same name comes first.
dynamo_batch <- function(workdir, simulation) {
  if (length(simulation) > 1) return(NULL)
  simulations <- dynamo_enter(workdir, "Simulations")
  if (dynamo_key(simulation) %in% dynamo_key(dynamo_folders(simulations))) return(NULL)
  paths <- c(simulation, paste0(c(workdir$path, simulations$path), "/", simulation))
  path <- paths[utils::file_test("-f", paths)][1]
  if (is.na(path)) return(NULL)
  label <- paste("The batch file", quoted(simulation))
  lines <- trimws(strsplit(dynamo_read_text(path, label), "[\r\n]+")[[1]], whitespace = "[\\h\\v]")
  names <- sub("^\"(.*)\"$", "\\1", lines[nzchar(lines)])
  if (length(names) == 0 || startsWith(names[1], "<")) {
    abort(label, " lists no simulations. Write the name of a folder in Simulations on each line.")
  }
  names
}
