#' Population groups
#'
#' Give the population table a column `group`, and [hia_model()] estimates a model for each: deprivation fifths,
#' ethnic groups or regions. People stay in their group. `hia_group()` takes one group out of a model or result.
#' `vignette("groups")` has a worked example.
#'
#' @section Tables:
#' Any table of the model, of a scenario or of a valuation may have the column `group`. It must then have rows for
#' every group; a scenario's table needs only the groups that the scenario reaches. A table without the column holds
#' for every group. So births or migrants without it are given to each group in full, with a warning.
#'
#' The groups' order is that of the population table's factor, or else the order in which they appear there. For
#' [hia_inequality()], put the most deprived first. There can be up to 500, and they must have the same ages and sexes.
#'
#' @section National disease tables:
#' A disease table without `group` is national, and is shared out over the groups as it is over exposure levels.
#' At each age and sex, the groups have the same baseline incidence and baseline odds of having the disease. They
#' then differ as their exposures and relative risks imply, and their cases add up to the national ones.
#'
#' `hia_rr("group", "ihd", data.frame(group, rr))` adds a gradient beyond what the risk factors explain. It multiplies
#' both baselines, or only the incidence with `initial = "independent"`.
#'
#' Excess mortality, remission, the cured fraction and the disability weight are the national ones in every group.
#' [hia_parameters()] shows each group's `prevalence` and `incidence`.
#'
#' @section Results:
#' Summaries are of all groups together, unless `by` holds `"group"`. Totals pool people, and never average rates.
#' In a microsimulation each group has random numbers of its own, which depend on the seed and the group's name.
#'
#' @param x An object from [hia_model()] or [hia_run()] that has groups.
#' @param group A string: the name of one of them.
#' @return A model or result of that group alone. Its disease tables are the group's share of the national ones.
#' @seealso [hia_inequality()], [hia_rates()], and `groups` and `success` in [hia_scenario()]
#' @aliases hia_groups
#' @examples
#' people <- expand.grid(age = 0:90, group = c("poor", "rich"), size = 1000)
#' people$mortality <- ifelse(people$group == "poor", 2e-4, 1e-4) * exp(0.085 * people$age)
#' model <- hia_model(hia_population(transform(people, sex = "female")))
#' result <- hia_run(model, years = 1)
#' hia_counts(result, by = "group", measures = "deaths")
#' hia_group(model, "poor")
#' @export
hia_group <- function(x, group) {
  check_required()
  if (!is_grouped(x)) {
    refuse_argument("x", "a model or result with population groups", x)
  }
  x <- open_object(x)
  group <- check_choice(group_names(group), names(x$groups), name = "group")
  x$groups[[group]]
}

# Quintiles are often numbers, and groups the levels of a factor.
group_names <- function(x) if (is.numeric(x) || is.factor(x)) as.character(x) else x

# In a population without groups, one group in all the rows of a table may just say where the table is from.
without_lone_groups <- function(inputs) {
  if (has_groups(inputs$population$data)) {
    return(inputs)
  }
  map_grouped_tables(inputs, function(table) {
    group <- table_groups(table)
    if (length(group) > 1) {
      return(table)
    }
    label <- attr(table, "label")
    warn(
      label, " is for group ", quoted(group), ", but the population has no groups. It is applied to everyone; ",
      "remove the column `group` if that is meant.",
      where = list(table = label, column = "group")
    )
    group_rows(table, group)
  })
}

# The groups of a model's inputs, in order; NULL if it has none.
input_groups <- function(inputs) {
  table <- inputs$population$data
  groups <- table_groups(table)
  if (length(groups) > most_groups) {
    table_abort(
      table, " has ", length(groups), " groups, and the limit is ", most_groups, ". Merge some.",
      column = "group"
    )
  }
  check_groups(inputs, groups)
  groups
}

build_grouped_model <- function(inputs, groups, start_year, initial, threads) {
  gradients <- inputs$relative_risks[are_gradients(inputs)]
  within <- within_groups(inputs)
  grids <- input_grids(within, groups)
  outline <- outline_grid(grids)
  warn_of_repeated_counts(inputs, groups)
  paths <- grouped_paths(within)
  members <- lapply(groups, function(group) {
    list(inputs = for_group(within, group, paths = paths), grid = grids[[group]], initial = initial)
  })
  names(members) <- groups
  members <- share_out(members, inputs$diseases, gradients, outline, threads)
  models <- across_groups(groups, function(group) {
    member <- members[[group]]
    model <- estimated_model(member$inputs, member$grid, start_year, initial, threads)
    model$group <- group
    model
  })
  fields <- list(
    inputs = inputs,
    grid = outline,
    start_year = start_year,
    initial = initial,
    clusters = models[[1]]$clusters,
    groups = models
  )
  new_object(fields, c("hia_grouped_model", "hia_model"))
}

# By relative risk. "group" stands for the population's groups, unless a risk factor or disease has that name.
are_gradients <- function(inputs) {
  parts <- by_name(c(inputs$risk_factors, inputs$diseases))
  means_groups <- has_groups(inputs$population$data) && !"group" %in% names(parts)
  means_groups & risk_ends(inputs, "from") == "group"
}

# The inputs without the gradients, which act between groups.
within_groups <- function(inputs) {
  inputs$relative_risks <- inputs$relative_risks[!are_gradients(inputs)]
  inputs
}

# What the groups' grids have in common, and the size of the whole population. It holds no rate.
outline_grid <- function(grids) {
  outline <- grids[[1]][c("ages", "sexes", "risk_factors", "diseases", "relative_risks")]
  outline$size <- whole_population(grids)$size
  outline$risk_factors <- lapply(outline$risk_factors, fields_of, c("kind", "levels", "cutoffs"))
  outline$diseases <- lapply(outline$diseases, fields_of, NULL)
  outline$relative_risks <- lapply(outline$relative_risks, fields_of, c("from", "to"))
  outline
}

warn_of_repeated_counts <- function(inputs, groups) {
  trends <- lapply(inputs$trends, `[[`, "data")
  tables <- c(input_tables(inputs$population), trends)
  for (table in tables) {
    count <- intersect(c("births", "entrants", "migrants"), names(table))
    if (length(count) > 0 && length(groups) > 1 && !has_groups(table)) {
      label <- attr(table, "label")
      warn(
        label, " has no column `group`, so each group gets the full `", count[1], "`. Give them by group.",
        where = list(table = label, column = count[1])
      )
    }
  }
}
