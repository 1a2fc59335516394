# The table of hazards: its checks, and its columns.

pathway_check_hazards <- function(data, name, covariates = TRUE) {
  data <- pathway_renamed(data, name, c(cured = "cure", curefraction = "cure", curedfraction = "cure"))
  table <- pathway_table(
    data, name, c("from", "to", "family"), pathway_parameter_kinds,
    other = c("clock", "time", "knot", "time_unit", "background", "coefficients"), by = c("age", "sex"),
    covariates = covariates
  )
  table$family <- pathway_check_families(table)
  table$time <- pathway_numbers(table, "time")
  table$clock <- pathway_check_clocks(table)
  if (!is.null(table[["knot"]])) table$knot <- table_numbers(table, "knot", blank = TRUE)
  if (!is.null(table[["time_unit"]])) {
    table$time_unit <- pathway_words(table, "time_unit", names(pathway_units_per_year))
  }
  if (!is.null(table[["background"]])) table$background <- pathway_words(table, "background", pathway_roles[-1])
  pathway_check_parameters(table)
  pathway_check_alike(data, table, pathway_hazard_keys)
  pathway_check_pieces(table)
}

pathway_check_families <- function(table) {
  families <- pathway_find_family(table$family)
  unknown <- is.na(families)
  problem <- paste("has the unknown `family`", quoted(unique(table$family[unknown])))
  advice <- paste0("Use ", quoted(names(pathway_families), "or"), ".")
  pathway_refuse_rows(table, unknown, problem, advice, "family")
  families
}

# A constant hazard needs no clock, and a piecewise one shows it by its column.
pathway_check_clocks <- function(table) {
  clock <- pathway_words(table, "clock", pathway_clocks)
  cure <- table[["cure"]] %||% NA
  needs_none <- table$family %in% c("exponential", "piecewise") & is.na(cure)
  advice <- paste0("Write ", quoted(pathway_clocks, "or"), ".")
  pathway_refuse_rows(table, is.na(clock) & !needs_none, "has no `clock`", advice, "clock")
  implied <- ifelse(is.na(table$time), "age", "state")
  ifelse(is.na(clock), implied, clock)
}

pathway_check_parameters <- function(table) {
  refuse <- function(...) pathway_refuse_rows(table, ...)
  takes <- function(rows) {
    family <- table$family[rows][1]
    columns <- paste0("`", pathway_parameters(family), "`")
    paste0("The family ", quoted(family), " takes ", listed(columns), ".")
  }
  may_be_zero <- pathway_family_field(table$family, "level")
  for (column in setdiff(names(pathway_parameter_kinds), "cure")) {
    link <- pathway_link_of(table$family, column)
    value <- table[[column]] %||% NA_real_
    lacking <- !is.na(link) & is.na(value)
    refuse(lacking, paste0("has no `", column, "`"), takes(lacking), column)
    stray <- is.na(link) & !is.na(value)
    refuse(stray, paste0("has a `", column, "` that its family does not use"), takes(stray), column)
    flat <- link %in% "log" & !may_be_zero & value <= 0
    refuse(flat, paste0("has a `", column, "` of 0 or less"), "Correct it.", column)
  }
  steep <- table$family == "gompertz" & table$clock == "age" & abs(table[["shape"]] %||% 0) > 3
  advice <- "It is the growth of the log hazard per year of age, about 0.1 for adult mortality."
  refuse(steep, "has a Gompertz `shape` beyond 3", advice, "shape")
}

pathway_check_pieces <- function(table) {
  refuse <- function(...) pathway_refuse_rows(table, ...)
  bands <- pathway_ages(table)
  table$age <- bands[, 1]
  rows <- pathway_family_field(table$family, "rows")
  by_age <- rows == "bands" & table$clock == "age"
  by_time <- rows == "bands" & table$clock != "age"
  advice <- "Piecewise rows, and no others, have an `age` on the age clock or a `time` on another clock."
  refuse(by_age == is.na(table$age), "has an `age` missing or out of place", advice, "age")
  refuse(by_time == is.na(table$time), "has a `time` missing or out of place", advice, "time")
  knots <- table[["knot"]] %||% rep(NA, nrow(table))
  misplaced <- (rows == "knots") == is.na(knots)
  refuse(misplaced, "has a `knot` missing or out of place", "Splines, and no others, have a row for each.", "knot")
  bands[by_time, 1] <- table$time[by_time]
  bands[rows == "knots", 1] <- knots[rows == "knots"]
  series <- paste(pathway_edge_words(table), "on the", table$clock, "clock")
  series <- paste0(series, ifelse(rows == "knots", ", spline", ""))
  series <- paste0(series, ifelse(pathway_is_own(table), "", ", as background"))
  pathway_check_bands(table, bands, replace(series, rows == "one", NA))
  if (is.null(attr(table, "covariates"))) pathway_check_components(table)
  table
}

# Which rows make one component depends on the patient's sex and covariates, so pathway_component() checks them.
pathway_check_components <- function(table) {
  hazards <- pathway_hazard_columns(pathway_complete_hazards(table))
  pieced <- pathway_family_field(hazards$family, "rows") != "one"
  for (sex in pathway_sexes) {
    rows <- which(pieced & hazards$sex %in% c(sex, NA))
    for (own in split(rows, hazards$from[rows])) pathway_exits(hazards, own)
  }
}

# `rows` holds the columns of one piecewise or spline component, and `starts` its ages, times or knots in order.
pathway_check_component <- function(rows, starts) {
  refuse <- function(...) {
    edge <- pathway_edge_words(rows, "The hazard from")
    abort(edge[1], ..., where = list(table = "The table `hazards`"))
  }
  if (anyDuplicated(starts)) {
    refuse(" has duplicate rows at ", starts[duplicated(starts)][1], " for some patients. Give each band or knot once.")
  }
  settings <- unique(paste(rows$cure, rows$time_unit))
  if (length(settings) > 1) {
    refuse(" has rows that differ in `cure` or `time_unit`. Give each of its bands or knots the same.")
  }
  if (!anyNA(rows$time) && starts[1] > 0) {
    refuse(" has bands that start after `time` 0. Add one from 0.")
  }
  if (anyNA(rows$knot)) {
    return(invisible())
  }
  if (!length(starts) %in% 2:pathway_most_knots) {
    refuse(" is a spline of ", length(starts), " knot(s). Give a row for each of 2 to ", pathway_most_knots, " knots.")
  }
  if (any(pathway_spline_end_slopes(rows$gamma, starts) <= 0)) {
    refuse(" is a spline whose survival rises beyond its outer knots. Check `gamma`, or fit it with fewer knots.")
  }
}

# A natural spline is straight beyond its outer knots.
pathway_spline_end_slopes <- function(gamma, knots) {
  inner <- knots[-c(1, length(knots))]
  bends <- 3 * (knots[length(knots)] - inner) * (knots[1] - inner)
  gamma[2] + c(0, sum(gamma[-(1:2)] * bends))
}

# Rows that agree in these add up, for the patients whom they all fit.
pathway_hazard_keys <- c("from", "to", "sex", "family", "clock", "age", "time", "knot", "background")

# Every model's hazards have these columns, which are NA where they do not apply.
pathway_usual_columns <- list(
  from = NA_character_, to = NA_character_, sex = NA_character_, family = NA_character_, clock = NA_character_,
  rate = NA_real_, shape = NA_real_, scale = NA_real_, age = NA_real_, time = NA_real_
)

pathway_rare_columns <- c(
  setdiff(names(pathway_parameter_kinds), names(pathway_usual_columns)), "knot", "time_unit", "background"
)

pathway_hazard_names <- c(names(pathway_usual_columns), pathway_rare_columns)

# The usual columns, the rare ones that the table has, and its covariates; without a table, no rows.
pathway_complete_hazards <- function(table = NULL) {
  columns <- lapply(pathway_usual_columns, rep, NROW(table))
  given <- intersect(pathway_hazard_names, names(table))
  columns[given] <- unclass(table)[given]
  list2DF(c(columns, attr(table, "covariates")))
}

# Complete hazards as a plain list, whose rows are quicker to take, with the rare columns too.
pathway_hazard_columns <- function(hazards) {
  columns <- as.list(hazards)
  absent <- setdiff(pathway_rare_columns, names(columns))
  columns[absent] <- list(rep(NA, nrow(hazards)))
  columns
}

pathway_stack_hazards <- function(...) {
  data.table::setDF(data.table::rbindlist(list(...), fill = TRUE))
}

# Whether each row is the model's own, and not background mortality.
pathway_is_own <- function(hazards) is.na(hazards[["background"]] %||% rep(NA, length(hazards$from)))

pathway_hazard_covariates <- function(hazards) {
  setdiff(names(hazards), pathway_hazard_names)
}
