#' Write a model as a DYNAMO-HIA working directory
#'
#' Writes a model and its scenarios in the layout of DYNAMO-HIA 2, so that its editor opens them, its batch mode runs
#' them and [read_dynamo()] gives them back. Tables are written by single year of age to 15 digits, relative risks per
#' one unit, and a `shift` as the shifted distribution.
#'
#' @section What is refused:
#' DYNAMO-HIA holds less than hiasim does. Nothing is written if the model or a scenario uses something that it lacks,
#' and the error names it. These are its limits:
#'
#' * Two sexes, and ages within 0 to 95. No migration, no trends in rates, and `initial = "odds"`.
#' * Births from the starting year on, with at most 30 years before their number stops changing or the run ends.
#' * The population's `disability`, if a disease or the risk factor causes disability.
#' * One risk factor. It has 2 to 50 levels, at most 10 if it is compound, or at most 9 cut-offs. Durations at the start
#'   are at most 19 years.
#' * No remission. No cured fraction in a disease that is acutely fatal or linked to another disease. No disease that
#'   both follows from one disease and causes another.
#' * Scenarios that change the risk factor's `prevalence`, `transitions`, `distribution`, `shift` or `drift`, from the
#'   start and for good. Their `success` is a whole percentage. They have no net drift or `trend` of their own.
#' * A `seed` from 0 to 2147483647.
#' * Names without a comma. Those of the simulation, the diseases and the risk factor must suit a folder.
#'
#' Anything else that a model or scenario can have is refused by the name of its argument or column.
#'
#' @section What is adapted:
#' A message says each of these.
#'
#' * Population sizes and births are rounded to whole persons. If that changes them by over 1%, they are refused.
#' * Births after the run's end are left out where there are over 30 years of them.
#' * Uncertainty columns, such as `lower` and `upper`, do not change a run and are left out.
#'
#' A message also names what DYNAMO-HIA accepts but is known to get wrong. `vignette("dynamo")` lists those faults.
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
    simulation = check_string(simulation),
    years = check_number(years, 1, 200, whole = TRUE),
    n = check_number(n, 1, 1e7, whole = TRUE),
    seed = check_number(seed, whole = TRUE)
  )
  entries <- list.files(workdir, all.files = TRUE, no.. = TRUE)
  if (!check_flag(overwrite) && length(entries) > 0) {
    abort(quoted(workdir), " is not empty. Choose a new folder, or set `overwrite = TRUE` to write in this one.")
  }
  dynamo_refuse(dynamo_unknown(model, scenarios))
  study <- dynamo_study(model, scenarios, settings)
  dynamo_refuse(dynamo_misfits(study, model))
  dynamo_write_files(dynamo_files(study), workdir)
  for (note in dynamo_notes(study, model)) {
    inform(note)
  }
  invisible(workdir)
}

dynamo_refuse <- function(misfits) {
  if (length(misfits) > 0) {
    abort(
      "DYNAMO-HIA's format cannot hold:\n",
      paste0("* ", misfits, "\n", collapse = ""),
      "Nothing was written. Change these or leave them out, or keep the model with saveRDS()."
    )
  }
}

dynamo_write_files <- function(files, workdir) {
  make_folder(workdir)
  places <- lapply(files, `[[`, "path")
  paths <- vapply(places, dynamo_destination, "", workdir = workdir)
  write_atomically(paths, function(drafts) {
    for (i in seq_along(files)) {
      lines <- enc2utf8(files[[i]]$lines)
      writeLines(lines, drafts[i], useBytes = TRUE)
    }
  })
}
