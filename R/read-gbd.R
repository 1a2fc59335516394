#' Read a Global Burden of Disease export
#'
#' Makes a population and diseases from a download of IHME's GBD Results tool. Download the estimate "Cause of death or
#' injury" with the measures Deaths, Prevalence, Incidence and YLDs; the metrics Number and Rate; All causes and your
#' diseases; the sexes Male and Female; and the five-year age groups. Names, ids or both will do; with translated labels
#' the ids are needed. Of overlapping age groups, the finest that cover each age once are used.
#'
#' @section What is derived, and what that assumes:
#' * **Size** is Number / Rate * 100,000. That is the mid-year population, which stands in for the one on 1 January.
#' * **Mortality** is the death rate from all causes, and **disability** the YLDs from all causes per head, which is the
#'   mean disability weight.
#' * **Prevalence** is the Rate / 100,000. The metric Percent is a share of all causes, and is not used.
#' * **Incidence** is the rate per head / (1 - prevalence), the rate among those without the disease. This takes every
#'   new case for a first one. It is too high for a cause whose incidence counts repeated events, such as
#'   myocardial infarctions.
#' * **Excess mortality** is deaths / prevalent cases. This assumes that all who die of the cause had it, and that those
#'   who have it die of other causes as often as anyone. It is too low where the disease is seldom certified as the
#'   underlying cause (diabetes), and too high where many die at onset (infarction, stroke).
#' * The **disability weight** is YLDs / prevalent cases, at most 1. GBD has already corrected YLDs for comorbidity, so
#'   it is a little lower than the weight of the disease alone. Without YLDs there is no disability.
#' * **Remission** is not in an export and is zero. Where GBD's own model has remission or cure, as for cancers, the
#'   projected prevalence will rise. [hia_check()] shows by how much, and [hia_reconcile()] corrects it.
#' * GBD omits rows for ages and sexes at which a cause does not occur. They are zero.
#'
#' The limits of prevalence and incidence are kept as `_lower` and `_upper` columns. Causes must not overlap: do not
#' take both diabetes and its type 2.
#'
#' @param file A character vector: the path of a CSV or zip file, or of the several parts of one download.
#' @param location The name or id of a location. `NULL` will do if there is only one. Several become population groups,
#'   in the order given. Name the elements to rename them.
#' @param year A number. `NULL` will do if there is only one year.
#' @param causes The names or ids of the causes to take, or `NULL` for all. Name the elements to rename the diseases, as
#'   in `c(ihd = "Ischemic heart disease")`.
#' @param population `NULL`, or a [hia_population()] to use instead of deriving one. The export then needs neither All
#'   causes nor the metric Number.
#' @inheritParams hia_population
#' @return A list of `population`, a [hia_population()], and `diseases`, a named list of [hia_disease()] objects.
#' @examples
#' # An illustrative file in the format of an export
#' export <- system.file("extdata", "gbd_format.csv", package = "hiasim")
#' gbd <- read_gbd(export, causes = c(diabetes = "Diabetes mellitus"))
#' gbd$population
#' gbd$diseases$diabetes
#' @export
read_gbd <- function(file, location = NULL, year = NULL, causes = NULL, population = NULL, births = NULL,
                     interpolation = "smooth") {
  check_required()
  file <- check_files(file)
  if (!is.null(population)) {
    population <- check_object(population, "hia_population", "hia_population()")
    if (!is.null(births)) abort("With `population`, give `births` to hia_population() instead.")
  }
  label <- paste("The GBD export", quoted(basename(file)))
  rows <- gbd_read_rows(file, label)
  derive <- is.null(population)
  gbd_check_contents(rows, label, derive)
  exports <- gbd_exports(rows, location, year, label, derive)
  causes <- gbd_causes(exports[[1]]$causes, causes, label)
  if (derive) {
    people <- gbd_stack(exports, gbd_population)
    population <- hia_population(people, births, interpolation = interpolation)
  }
  diseases <- Map(function(name, cause) {
    table <- gbd_stack(exports, gbd_disease, cause)
    hia_disease(name, table, interpolation, weights = "at_risk")
  }, names(causes), causes)
  list(population = population, diseases = diseases)
}

# An export for each location. They have names only if there are several.
gbd_exports <- function(rows, location, year, label, derive) {
  several <- is.atomic(location) && length(location) > 1
  locations <- if (several) as.list(location) else list(location)
  parts <- lapply(locations, gbd_select, rows = rows, what = "location", label = label)
  parts <- lapply(parts, gbd_select, "year", year, label)
  gbd_select(bind_rows(parts), "year", NULL, label)
  exports <- lapply(unname(parts), gbd_export, label, derive)
  if (several) {
    found <- vapply(parts, function(part) part$location[1], "")
    names(exports) <- gbd_own_names(location, found, "location")
  }
  exports
}

gbd_stack <- function(exports, make_table, ...) {
  if (is.null(names(exports))) {
    return(make_table(exports[[1]], ...))
  }
  tables <- across_groups(names(exports), function(group) {
    make_table(exports[[group]], ...)
  })
  # A location may lack the limits that another has.
  columns <- Reduce(intersect, lapply(tables, names))
  stack_groups(lapply(tables, `[`, columns))
}

# The names that the user gave to the elements of `choice`, and for the others those `found` in the export.
gbd_own_names <- function(choice, found, argument) {
  names <- names(choice) %||% found
  unnamed <- names == ""
  names[unnamed] <- found[unnamed]
  twice <- duplicated(found) | duplicated(names)
  if (any(twice)) {
    abort("`", argument, "` has ", quoted(found[twice]), " twice. Keep one.", where = list(argument = argument))
  }
  names
}

# The rows of one location or year, chosen by name or id.
gbd_select <- function(rows, what, choice, label) {
  id <- paste0(what, "_id")
  if (!is.null(choice)) {
    chosen <- gbd_chosen(rows[[what]], rows[[id]], what, choice, label)
    rows <- keep_cells(rows, chosen)
  }
  found <- unique(rows[[what]])
  found <- found[!duplicated(fold_text(found))]
  if (length(found) == 1) {
    found <- unique(rows[[id]])
  }
  if (length(found) > 1) {
    choices <- quoted(sort(found), "or")
    abort(label, " has more than one ", what, ". Set `", what, "` to ", choices, ".", where = list(argument = what))
  }
  rows
}

gbd_chosen <- function(names, ids, what, choice, label) {
  single <- is.atomic(choice) && length(choice) == 1
  if (!single || is.na(choice)) {
    refuse_argument(what, "one name or number", choice)
  }
  wanted <- fold_text(trimws(choice))
  chosen <- by_distinct(names, fold_text) == wanted
  chosen[ids %in% choice] <- TRUE
  if (!any(chosen, na.rm = TRUE)) {
    choices <- sort(unique(names))
    abort(
      label, " has no ", what, " ", quoted(choice), ". Choose ", quoted(choices, "or"), ".",
      where = list(argument = what)
    )
  }
  chosen
}

# The export's names of the causes to take, named after the diseases that they become.
gbd_causes <- function(present, causes, label) {
  causes <- causes %||% unique(present$cause)
  if (!is.character(causes) && !is.numeric(causes)) {
    refuse_argument("causes", "the names or ids of causes", causes)
  }
  wanted <- tolower(trimws(causes))
  by_name <- match(wanted, tolower(present$cause))
  by_id <- match(causes, present$cause_id, incomparables = NA)
  chosen <- present$cause[first_known(by_name, by_id)]
  unknown <- causes[is.na(chosen)]
  if (length(unknown) > 0) {
    abort(
      label, " has no disease ", quoted(unknown), ". Choose from ", quoted(present$cause), ".",
      where = list(argument = "causes")
    )
  }
  names(chosen) <- gbd_own_names(causes, chosen, "causes")
  gbd_check_nesting(chosen, label)
  chosen
}
