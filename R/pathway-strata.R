# The cohort, sorted into the few combinations of categories that it has.
#
# A stratum is a sex and a category of each covariate that the tables' rows go by: it has its own hazards and
# treatments. A subgroup is a sex and a category of each covariate by which results are tallied. A profile is a state on
# entry, a stratum and a subgroup.

pathway_most_profiles <- 20000
pathway_most_subgroups <- 200

# matched  the patients' column for each covariate of the tables, named as there
# by       the patients' columns that make the subgroups
# Returns `id`, the profile of each row; `profiles`, a list of columns; `strata`, a list of lists; and `subgroups`, a
# list of columns in which sex varies fastest.
pathway_sort_cohort <- function(cohort, states, matched, by = character()) {
  patients <- cohort$patients
  used <- union(matched, by)
  categories <- Map(pathway_covariate_categories, cohort$covariates[used], used)
  columns <- list(list(codes = patients$sex, values = pathway_sexes), list(codes = patients$state, values = states))
  found <- pathway_profile_kernel(c(columns, categories), patients$age, pathway_most_profiles)
  if (length(found$row) == 0) {
    abort("The patients have too many combinations of ", quoted(used), ". Merge categories, or use coefficients.")
  }
  codes <- lapply(categories, function(column) column$codes[found$row])
  sex <- patients$sex[found$row]
  texts <- lapply(matched, function(name) categories[[name]]$text[codes[[name]]])
  keys <- list2DF(c(list(sex = pathway_sexes[sex]), texts))
  first <- group_ids(keys, names(keys))
  subgroups <- pathway_subgroups(codes[by], categories, length(sex))
  profiles <- list(
    state = patients$state[found$row],
    stratum = match(first, unique(first)),
    subgroup = 2 * (subgroups$id - 1) + sex,
    youngest = found$youngest,
    oldest = found$oldest
  )
  strata <- lapply(unique(first), pathway_rows, table = keys)
  list(id = found$id, profiles = profiles, strata = strata, subgroups = subgroups$keys)
}

# `codes` holds each profile's categories. Numbers are sorted; text keeps the order of its levels or appearance.
pathway_subgroups <- function(codes, categories, count) {
  values <- lapply(categories[names(codes)], `[[`, "values")
  orders <- lapply(values, function(x) if (is.character(x)) seq_along(x) else order(x))
  groups <- group_by(Map(match, codes, orders), count)
  if (max(groups$id) > pathway_most_subgroups) {
    abort(
      "Results can go by ", pathway_most_subgroups, " combinations of covariates, and ", quoted(names(codes)),
      " make ", max(groups$id), ". Give the patients a column with fewer classes."
    )
  }
  keys <- Map(function(rank, x, order) rep(x[order][rank], each = 2), groups$keys, values, orders)
  sexes <- list(sex = rep(pathway_sexes, max(groups$id)))
  list(id = groups$id, keys = c(sexes, keys))
}

# A summary-only run cannot be repeated, so it tallies by the covariates that it uses, as far as those have few values.
pathway_tallied_covariates <- function(covariates, used, most = 32) {
  tallied <- character()
  for (name in intersect(used, names(covariates))) {
    categories <- pathway_categories(covariates[[name]], most)
    if (is.null(categories)) next
    tallied <- c(tallied, name)
    most <- most %/% length(categories$values)
  }
  tallied
}

# The patients' categories against those that the tables name.
pathway_check_categories <- function(tables, strata) {
  for (name in names(strata[[1]])[-1]) {
    values <- unique(vapply(strata, `[[`, "", name))
    for (table in tables) pathway_check_spelt_alike(values, table$columns[[name]], name)
  }
}

# A value that no hazard names fits the rows for everyone, which is usual where the others add a hazard for one value.
pathway_warn_unnamed <- function(hazards, strata) {
  for (name in intersect(names(strata[[1]])[-1], names(hazards))) {
    named <- setdiff(hazards[[name]], NA)
    unnamed <- setdiff(vapply(strata, `[[`, "", name), named)
    if (length(named) < 2 || length(unnamed) == 0) next
    warn(
      "The hazards have rows for ", quoted(name), " ", quoted(named), ", but none for the patients with ",
      quoted(unnamed, "or"), ", who get only the rows for everyone. If that is meant, give them a rate of 0.",
      where = list(table = "The table `hazards`", column = name)
    )
  }
}
