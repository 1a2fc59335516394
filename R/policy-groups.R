# Which population groups a policy reaches, and how many of each.

# A number, or a checked table with a row for each group.
check_success <- function(success) {
  by_name <- is.numeric(success) && length(success) > 1 && !is.null(names(success))
  if (by_name) {
    success <- data.frame(group = names(success), success = unname(success))
  }
  if (!is.data.frame(success)) {
    return(check_number(success, 0, 1))
  }
  columns <- c(group = "label", success = "proportion")
  check_table(success, "The table `success`", columns, by = NULL, acts = TRUE)
}

# One named number holds for everyone, unless the model turns out to have a group of that name.
with_success_name <- function(scenario, success) {
  attr(scenario, "success_name") <- if (is_number(success)) names(success)
  scenario
}

check_target_groups <- function(groups) {
  groups <- group_names(groups)
  named <- is.character(groups) && length(groups) > 0 && !anyNA(groups)
  if (!is.null(groups) && !named) {
    refuse_argument("groups", "the names of population groups, or NULL for all", groups)
  }
  if (named) unique(trim_space(groups))
}

# `groups` are those of the model, or NULL.
check_scenario_groups <- function(scenario, groups) {
  unknown <- setdiff(scenario[["groups"]], groups)
  if (length(unknown) > 0) {
    known <- if (is.null(groups)) "The model has no groups" else paste("The model's groups are", quoted(groups))
    abort(
      "Scenario ", quoted(scenario$name), " is for the unknown group ", quoted(unknown), ". ", known, ".",
      where = list(argument = "groups", group = unknown[1])
    )
  }
  named <- intersect(attr(scenario, "success_name"), groups)
  if (length(named) > 0) {
    scenario$success <- check_success(data.frame(group = named, success = scenario$success))
  }
  check_groups(scenario, groups, needed = scenario[["groups"]] %||% groups)
}

# `group` is NULL in a model without groups.
reaches_group <- function(scenario, group) {
  if (is.null(scenario[["groups"]])) TRUE else group %in% scenario[["groups"]]
}

# The scenario as one group meets it. `in_groups` holds the groups' own versions, where an uncertainty analysis has
# made them differ.
group_scenario <- function(scenario, group) {
  if (!reaches_group(scenario, group)) {
    scenario[c("changes", "success")] <- list(list(), 0)
  }
  own <- scenario$in_groups[[group]] %||% for_group(scenario, group)
  if (is.data.frame(own$success)) {
    own$success <- own$success$success
  }
  own$groups <- if (!reaches_group(scenario, group)) scenario$groups
  own
}
