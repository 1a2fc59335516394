#' Write a model as a DYNAMO-HIA working directory
#'
#' Writes a model and its scenarios in the layout of DYNAMO-HIA 2, so that [read_dynamo()] gives them back. Tables are
#' written by single year of age to 15 digits, relative risks per one unit, and a `shift` as the shifted distribution.
#'
#' The format holds less than hiasim does. Nothing is written if the model or a scenario has any of these, and the error
#' lists them all:
#'
#' * ages other than 0 to 95, one sex only, migration, trends in rates, or another `initial` than `"odds"`;
#' * disability from diseases or a risk factor without the population's `disability`;
#' * no risk factor or several, over 10 levels or cut-off classes, or durations past 19 years at the start;
#' * remission, or a cured fraction in a disease that is acutely fatal or linked to another disease;
#' * a disease that both follows from one disease and causes another;
#' * a scenario that changes a disease, or starts later, phases in, ends, has a lag or lasts one year;
#' * a name that cannot be that of a folder, or that XML would change.
#'
#' Uncertainty columns, such as `lower` and `upper`, do not change a run. They are left out, with a message.
#'
#' @param model A model from [hia_model()].
#' @param scenarios A list of scenarios from [hia_scenario()], which may be empty.
#' @param workdir A string: the folder to write, which must be new or empty unless `overwrite` is `TRUE`.
#' @param simulation A string: the simulation's name, which its population and data files also take.
#' @param years,n,seed Whole numbers: the length of the run, the persons simulated for each age and sex, and the seed.
#' @param overwrite `TRUE` to write in a folder that is not empty. Files of the same name are replaced and all others
#'   stay. Simulations that use a risk factor of the same name share its configuration and durations.
#' @return `workdir`, invisibly.
#' @examples
#' example <- hia_example("smoking")
#' workdir <- write_dynamo(example$model, example$scenarios, tempfile(), "smoking", years = 10)
#' list.files(workdir, recursive = TRUE)
#' @export
write_dynamo <- function(model, scenarios, workdir, simulation = "simulation", years = 25, n = 1000, seed = 1,
                         overwrite = FALSE) {
  check_required()
  model <- check_object(model, "hia_model", "hia_model()")
  scenarios <- named_scenarios(scenarios)
  check_string(workdir)
  settings <- list(
    simulation = check_string(simulation), years = check_number(years, 1, 200, whole = TRUE),
    n = check_number(n, 1, 1e7, whole = TRUE), seed = check_number(seed, -2^53, 2^53, whole = TRUE)
  )
  if (!check_flag(overwrite) && length(list.files(workdir, all.files = TRUE, no.. = TRUE)) > 0) {
    abort(quoted(workdir), " is not empty. Choose a new folder, or set `overwrite = TRUE` to write in this one.")
  }
  changes <- lapply(scenarios, scenario_grid, model$grid)
  dynamo_check_features(model, scenarios, simulation)
  files <- dynamo_files(model, scenarios, changes, settings)
  make_folder(workdir)
  paths <- vapply(files, function(file) dynamo_destination(workdir, file$path), "")
  write_atomically(paths, function(drafts) {
    for (i in seq_along(files)) writeLines(enc2utf8(files[[i]]$lines), drafts[i], useBytes = TRUE)
  })
  invisible(workdir)
}

# `path` is a list with the names that each folder, and last the file, may go by. One that is there under any of them is
# used, because a second spelling beside it would hide it from the other simulations.
dynamo_destination <- function(workdir, path) {
  for (names in path) {
    entries <- list.files(workdir)
    at <- dynamo_match(names, entries, quoted(workdir))
    workdir <- paste0(workdir, "/", if (is.na(at)) dynamo_native(names[1]) else entries[at])
  }
  workdir
}
