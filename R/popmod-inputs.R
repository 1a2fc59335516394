# Checks what users give popmod_model(). Every figure ends up in a checked table, a single number too.

popmod_disease_columns <- c(
  incidence = "rate", remission = "rate", case_fatality = "rate", cause_mortality = "rate",
  disability_weight = "proportion"
)

# What may differ between those with and without the other disease, and its kind.
popmod_quantities <- popmod_disease_columns[names(popmod_disease_columns) != "cause_mortality"]

# Cases 6 and 2 to 5 of table 4 in Lauer et al. (2003). The first is what a bare number means.
popmod_overlap_forms <- c(
  multiplier = "ratio", c_given_x = "proportion", x_given_c = "proportion", rr_x_given_c = "ratio",
  rr_c_given_x = "ratio"
)

# The three ratios of eq. 37, and the conditional values themselves.
popmod_ratio_forms <- function(kind) {
  c(with_vs_without = "ratio", without_vs_total = "ratio", with_vs_total = "ratio", with = kind, without = kind)
}

popmod_inputs <- function(population, diseases, overlap, ratios, interpolation) {
  population <- check_object(population, "hia_population", "hia_population()")
  diseases <- popmod_check_diseases(diseases, interpolation)
  if (length(diseases) == 1 && length(overlap) + length(ratios) > 0) {
    abort("`overlap` and `ratios` say how two diseases interact, and the model has one. Add the other or drop them.")
  }
  if (length(overlap)) {
    overlap <- popmod_check_statement(overlap, popmod_overlap_forms, "overlap", interpolation)
  }
  ratios <- popmod_check_ratios(ratios, names(diseases), interpolation)
  for (name in names(diseases)) popmod_check_totals(diseases[[name]], ratios[[name]])
  for (statement in c(list(overlap), unlist(ratios, recursive = FALSE))) {
    lapply(statement, popmod_note_late_start, min(population$data$age))
  }
  list(population = population, diseases = diseases, overlap = overlap, ratios = ratios)
}

# A list of checked tables, named by disease.
popmod_check_diseases <- function(diseases, interpolation) {
  if (inherits(diseases, "hia_disease")) diseases <- list(diseases)
  if (!is.list(diseases) || is.object(diseases) || !length(diseases) %in% 1:2) {
    refuse_argument("diseases", "a named list of one or two tables, as in list(ihd = a, stroke = b)", diseases)
  }
  names <- names(diseases) %||% character(length(diseases))
  for (i in which(names == "")) if (inherits(diseases[[i]], "hia_disease")) names[i] <- diseases[[i]]$name
  if (any(names %in% c("", NA, "background"), duplicated(names))) {
    abort(
      "Each of `diseases` needs a name of its own, other than \"background\", as in list(ihd = a, stroke = b). ",
      "The names are ", quoted(names), "."
    )
  }
  Map(popmod_disease_table, stats::setNames(diseases, enc2utf8(names)), names, interpolation)
}

popmod_disease_table <- function(data, name, interpolation) {
  if (inherits(data, "hia_disease")) {
    return(popmod_adopt_disease(check_object(data, "hia_disease", "hia_disease()")$data))
  }
  label <- paste("The table of disease", quoted(name))
  check_table(data, label, c(prevalence = "proportion"), popmod_disease_columns, interpolation = interpolation)
}

# The excess mortality of a chronic disease is its case fatality.
popmod_adopt_disease <- function(table) {
  given <- intersect(c("median_survival", "fatal_fraction", "cured_fraction"), names(table))
  foreign <- given[vapply(given, function(column) any(table[[column]] > 0), NA)]
  if (length(foreign) || is.null(table[["excess_mortality"]])) {
    table_abort(
      table, " has `", c(foreign, "median_survival")[1], "`, which PopMod has no place for. Describe the disease by ",
      "its prevalence, incidence, remission and case fatality, or use hia_model()."
    )
  }
  rename <- function(names) sub("^excess_mortality", "case_fatality", names)
  names(table) <- rename(names(table))
  names(attr(table, "kinds")) <- rename(names(attr(table, "kinds")))
  table
}

# A total may be left out only where both of its conditional hazards are given.
popmod_check_totals <- function(table, ratios) {
  known <- c(names(table), names(ratios)[lengths(ratios) == 2])
  if (!"incidence" %in% known) table_abort(table, " has no column `incidence`. Add or rename one.")
  if (all(c("case_fatality", "cause_mortality") %in% names(table))) {
    table_abort(table, " has both `case_fatality` and `cause_mortality`, and each implies the other. Keep one.")
  }
  if (!any(c("case_fatality", "cause_mortality") %in% known)) {
    table_abort(
      table, " needs the column `case_fatality` (deaths from the disease per person-year with it) or ",
      "`cause_mortality` (per person-year of the whole population). Add or rename one."
    )
  }
}

# By disease and quantity, a statement.
popmod_check_ratios <- function(ratios, diseases, interpolation) {
  ratios <- popmod_check_names(ratios, diseases, "ratios")
  Map(function(quantities, disease) {
    path <- paste0("ratios$", disease)
    quantities <- popmod_check_names(quantities, names(popmod_quantities), path)
    Map(function(statement, quantity) {
      forms <- popmod_ratio_forms(popmod_quantities[[quantity]])
      popmod_check_statement(statement, forms, paste0(path, "$", quantity), interpolation)
    }, quantities, names(quantities))
  }, ratios, names(ratios))
}

# A plain list whose names are distinct and, unless `allowed` is NULL, among those. `path` is its name for the user.
popmod_check_names <- function(x, allowed, path) {
  if (is.null(x)) return(list())
  check_names(x, paste0("`", path, "`"), if (is.null(allowed)) "the diseases" else quoted(allowed, "or"))
  unknown <- setdiff(names(x), allowed %||% names(x))
  if (length(unknown)) {
    abort("`", path, "` has the unknown name ", quoted(unknown), ". Use ", quoted(allowed, "or"), ".")
  }
  Filter(Negate(is.null), x)
}

# One fact about the interaction, in any of its `forms`: a number or a table, alone or in a list that names the form.
# Returns a list of checked tables, named by form: one, or both "with" and "without".
popmod_check_statement <- function(x, forms, path, interpolation) {
  if (is.data.frame(x)) {
    named <- names(forms)[plain_name(names(forms)) %in% plain_name(names(x))]
    if (length(named) == 0) named <- names(forms)[1]
    x <- lapply(stats::setNames(nm = named), function(form) popmod_without_columns(x, setdiff(named, form)))
  }
  if (is.atomic(x)) x <- if (is.null(names(x))) stats::setNames(list(x), names(forms)[1]) else as.list(x)
  x <- popmod_check_names(x, names(forms), path)
  if (length(x) != 1 && !setequal(names(x), c("with", "without"))) {
    abort(
      "`", path, "` must be stated in one way, and has ", quoted(names(x)), ". Give one of ",
      quoted(names(forms), "or"), "."
    )
  }
  Map(popmod_check_figure, x, names(x), forms[names(x)], paste0(path, "$", names(x)), interpolation)
}

# Drops these value columns with their uncertainty.
popmod_without_columns <- function(data, columns) {
  dropped <- plain_name(paste0(rep(columns, each = 4), c("", "lower", "upper", "se"), recycle0 = TRUE))
  as.data.frame(data)[!plain_name(names(data)) %in% dropped]
}

# A number, or a table by age and sex, as a checked table with the value column `column`.
popmod_check_figure <- function(x, column, kind, path, interpolation) {
  if (is.data.frame(x)) {
    x <- as.data.frame(x)
    plain <- plain_name(names(x))
    # The overlap's multiplier is no relative risk, so a column `rr` must not pass for one.
    general <- plain %in% c("value", if (kind == "ratio") c("ratio", "multiplier", if (column != "multiplier") "rr"))
    if (!plain_name(column) %in% plain) names(x)[general] <- column
  }
  number_or_table(x, paste0("`", path, "`"), stats::setNames(kind, column), interpolation = interpolation)
}

popmod_note_late_start <- function(table, youngest) {
  first <- min(row_spans(table)$from)
  if (attr(table, "kinds") == "ratio" && first > youngest) {
    inform(attr(table, "label"), " starts at age ", first, ", and is taken to be 1 below that.")
  }
}

# The [age, sex] matrix of such a table. A ratio may start at an adult age, and is 1 below it.
popmod_fill_figure <- function(table, grid) {
  column <- value_columns(table)
  fill_table(table, column, grid, below = if (attr(table, "kinds")[[column]] == "ratio") 1)
}
