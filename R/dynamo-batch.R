# Several DYNAMO-HIA simulations in one run.

dynamo_is_file <- function(paths) {
  utils::file_test("-f", paths)
}

# The names in a batch file, or NULL if `simulation` is not one. A simulation of the same name comes first.
dynamo_batch <- function(workdir, simulation) {
  simulations <- dynamo_enter(workdir, "Simulations")
  existing <- dynamo_folders(simulations)
  if (dynamo_key(simulation) %in% dynamo_key(existing)) {
    return(NULL)
  }
  folders <- c(workdir$path, simulations$path)
  paths <- c(simulation, paste0(folders, "/", simulation))
  path <- paths[dynamo_is_file(paths)][1]
  if (!is.na(path)) {
    dynamo_batch_names(path, label = paste("The batch file", quoted(simulation)))
  }
}

dynamo_batch_names <- function(path, label) {
  text <- dynamo_read_text(path, label)
  lines <- dynamo_trim(strsplit(text, "[\r\n]+")[[1]])
  names <- sub("^\"(.*)\"$", "\\1", lines[lines != ""])
  if (length(names) == 0 || startsWith(names[1], "<")) {
    abort(label, " lists no simulations. Write the name of a folder in Simulations on each line.")
  }
  names
}

# The results, by the names of the simulations' folders. A failure is reported once all the others have run.
dynamo_run_batch <- function(workdir, names, out_dir, overrides) {
  results <- list()
  failures <- character()
  for (given in unique(names)) {
    tryCatch(
      {
        name <- dynamo_folder_name(workdir, given)
        folder <- if (!is.null(out_dir)) paste0(out_dir, "/", dynamo_native(name))
        results[[name]] <- results[[name]] %||% dynamo_run(workdir, name, folder, overrides)
      },
      error = function(e) {
        failure <- paste0("* ", quoted(given), ": ", conditionMessage(e))
        failures <<- c(failures, failure)
      }
    )
  }
  if (length(failures) > 0) {
    dynamo_report_failures(failures, results)
  }
  results
}

dynamo_folder_name <- function(workdir, simulation) {
  simulations <- dynamo_enter(workdir, "Simulations")
  folder <- dynamo_enter(simulations, simulation)
  folder$label[2]
}

dynamo_report_failures <- function(failures, results) {
  failed <- length(failures)
  abort(
    failed, " of ", failed + length(results), " simulations failed, so any result files of theirs are from an earlier ",
    "run. Results were written for ", quoted(names(results)), ".\n",
    paste(failures, collapse = "\n"),
    where = list(results = results)
  )
}
