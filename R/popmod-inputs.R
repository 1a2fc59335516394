# Checks what users give popmod_model(). Every figure ends up in a checked table, a single number too.

popmod_strata <- c("age", "sex")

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
  if (!is.null(population$fertility %||% population$entrants)) {
    abort("PopMod takes neither fertility rates nor `entrants`. Give the population numbers of `births`.")
  }
  diseases <- popmod_check_diseases(diseases, interpolation)
  for (table in c(input_tables(population), diseases)) {
    popmod_check_ungrouped(table)
  }
  interact <- length(overlap) + length(ratios) > 0
  if (interact && length(diseases) == 1) {
    abort("`overlap` and `ratios` say how two diseases interact, and the model has one. Add the other or drop them.")
  }
  if (length(overlap) > 0) {
    overlap <- popmod_check_statement(overlap, popmod_overlap_forms, "overlap", interpolation)
  }
  ratios <- popmod_check_ratios(ratios, names(diseases), interpolation)
  for (name in names(diseases)) {
    popmod_check_totals(diseases[[name]], ratios[[name]])
  }
  youngest <- min(population$data$age)
  conditionals <- unlist(ratios, recursive = FALSE)
  conditionals <- unlist(conditionals, recursive = FALSE)
  for (table in c(overlap, conditionals)) {
    popmod_note_late_start(table, youngest)
  }
  list(population = population, diseases = diseases, overlap = overlap, ratios = ratios)
}

popmod_check_ungrouped <- function(table) {
  if (!is.null(table[["group"]])) {
    table_abort(
      table, " has the column `group`, and PopMod has no groups. Build a model for each group, or use hia_model().",
      column = "group"
    )
  }
}

# A list of checked tables, named by disease.
popmod_check_diseases <- function(diseases, interpolation) {
  if (inherits(diseases, "hia_disease")) {
    diseases <- list(diseases)
  }
  plain_list <- is.list(diseases) && !is.object(diseases)
  if (!plain_list || !length(diseases) %in% 1:2) {
    refuse_argument("diseases", "a named list of one or two tables, as in list(ihd = a, stroke = b)", diseases)
  }
  labels <- popmod_disease_names(diseases)
  names(diseases) <- labels
  Map(popmod_disease_table, diseases, labels, interpolation)
}

popmod_disease_names <- function(diseases) {
  labels <- names(diseases) %||% character(length(diseases))
  for (i in which(labels == "")) {
    if (inherits(diseases[[i]], "hia_disease")) labels[i] <- diseases[[i]]$name
  }
  unusable <- labels %in% c("", NA, "background") | duplicated(labels)
  if (any(unusable)) {
    abort(
      "Each of `diseases` needs a name of its own, other than \"background\", as in list(ihd = a, stroke = b). ",
      "The names are ", quoted(labels), "."
    )
  }
  enc2utf8(labels)
}

popmod_disease_table <- function(data, name, interpolation) {
  if (inherits(data, "hia_disease")) {
    disease <- open_object(data)
    table <- disease$data
    if (disease$name != name) {
      attr(table, "disease") <- disease$name # which names its uncertain inputs
    }
    return(popmod_adopt_disease(table))
  }
  label <- paste("The table of disease", quoted(name))
  required <- c(prevalence = "proportion")
  optional <- c(popmod_disease_columns, disease_columns[c("excess_mortality", popmod_foreign_columns)])
  table <- check_table(data, label, required, optional, by = popmod_strata, interpolation = interpolation)
  popmod_adopt_disease(table)
}

# What hia_disease() can say and PopMod cannot.
popmod_foreign_columns <- c("median_survival", "fatal_fraction", "cured_fraction")

# The excess mortality of a chronic disease is its case fatality.
popmod_adopt_disease <- function(table) {
  for (column in popmod_foreign_columns) {
    if (any(table[[column]] > 0)) {
      table_abort(
        table, " has `", column, "`, which PopMod has no place for. Describe the disease by its prevalence, ",
        "incidence, remission and case fatality, or use hia_model().",
        column = column
      )
    }
  }
  if (is.null(table[["excess_mortality"]])) return(table)
  if (!is.null(table[["case_fatality"]])) {
    table_abort(table, " has both `case_fatality` and `excess_mortality`, which are the same in PopMod. Keep one.")
  }
  rename <- function(x) {
    names(x) <- sub("^excess_mortality", "case_fatality", names(x))
    x
  }
  attr(table, "kinds") <- rename(attr(table, "kinds"))
  rename(table)
}

# A total may be left out only where both of its conditional hazards are given.
popmod_check_totals <- function(table, ratios) {
  replaced <- names(ratios)[lengths(ratios) == 2]
  known <- c(names(table), replaced)
  if (!"incidence" %in% known) {
    table_abort(table, " has no column `incidence`. Add or rename one.", column = "incidence")
  }
  deaths <- c("case_fatality", "cause_mortality")
  if (all(deaths %in% names(table))) {
    table_abort(table, " has both `case_fatality` and `cause_mortality`, and each implies the other. Keep one.")
  }
  if (!any(deaths %in% known)) {
    table_abort(
      table, " needs the column `case_fatality` (deaths from the disease per person-year with it) or ",
      "`cause_mortality` (per person-year of the whole population). Add or rename one.",
      column = "case_fatality"
    )
  }
}

# By disease and quantity, a statement.
popmod_check_ratios <- function(ratios, diseases, interpolation) {
  ratios <- popmod_check_names(ratios, diseases, "ratios")
  for (disease in names(ratios)) {
    path <- paste0("ratios$", disease)
    statements <- popmod_check_names(ratios[[disease]], names(popmod_quantities), path)
    for (quantity in names(statements)) {
      forms <- popmod_ratio_forms(popmod_quantities[[quantity]])
      own_path <- paste0(path, "$", quantity)
      statements[[quantity]] <- popmod_check_statement(statements[[quantity]], forms, own_path, interpolation)
    }
    ratios[[disease]] <- statements
  }
  ratios
}

# A plain list whose names are distinct and, unless `allowed` is NULL, among those. `path` is its name for the user.
popmod_check_names <- function(x, allowed, path) {
  if (is.null(x)) return(list())
  label <- paste0("`", path, "`")
  wanted <- if (is.null(allowed)) "the diseases" else quoted(allowed, "or")
  check_names(x, label, wanted)
  given <- names(x)
  unknown <- setdiff(given, allowed %||% given)
  if (length(unknown) > 0) {
    abort(label, " has the unknown name ", quoted(unknown), ". Use ", wanted, ".")
  }
  Filter(Negate(is.null), x)
}

# One fact about the interaction, in any of its `forms`: a number or a table, alone or in a list that names the form.
# Returns a list of checked tables, named by form: one, or both "with" and "without".
popmod_check_statement <- function(x, forms, path, interpolation) {
  known <- names(forms)
  figures <- popmod_figures_by_form(x, known)
  figures <- popmod_check_names(figures, known, path)
  given <- names(figures)
  is_pair <- setequal(given, c("with", "without"))
  if (length(given) != 1 && !is_pair) {
    abort(
      "`", path, "` must be stated in one way, and has ", quoted(given),
      ". Give one of ", quoted(known, "or"), "."
    )
  }
  paths <- paste0(path, "$", given)
  Map(popmod_check_figure, figures, given, forms[given], paths, interpolation)
}

# A table's columns or a vector's names say which form is meant; otherwise it is the first.
popmod_figures_by_form <- function(x, forms) {
  if (!is.data.frame(x) && !is.atomic(x)) return(x)
  if (is.atomic(x) && !is.null(names(x))) return(as.list(x))
  columns <- plain_name(names(x) %||% "")
  named <- forms[plain_name(forms) %in% columns]
  figures <- list()
  figures[[forms[1]]] <- if (length(named) == 0) x
  for (form in named) {
    figures[[form]] <- popmod_without_columns(x, setdiff(named, form))
  }
  figures
}

# Drops these value columns with their uncertainty.
popmod_without_columns <- function(data, columns) {
  suffixes <- c("", "lower", "upper", "se")
  dropped <- outer(columns, suffixes, paste0)
  kept <- !plain_name(names(data)) %in% plain_name(dropped)
  as.data.frame(data)[kept]
}

# A number, or a table by age, sex and any `keys`, as a checked table with the value column `column`.
popmod_check_figure <- function(x, column, kind, path, interpolation, keys = NULL) {
  if (is.data.frame(x)) {
    x <- as.data.frame(x)
    plain <- plain_name(names(x))
    general <- plain %in% popmod_value_names(column, kind)
    if (!plain_name(column) %in% plain) names(x)[general] <- column
  }
  label <- paste0("`", path, "`")
  value <- stats::setNames(kind, column)
  of_scenario <- !is.null(keys)
  number_or_table(x, label, value, keys, by = popmod_strata, interpolation = interpolation, acts = of_scenario)
}

# What else a figure's value column may be called.
popmod_value_names <- function(column, kind) {
  if (column == "coverage") return(c("value", "success"))
  if (kind != "ratio") return("value")
  # The overlap's multiplier is no relative risk, so a column `rr` must not pass for one.
  c("value", "ratio", "multiplier", if (column != "multiplier") "rr")
}

popmod_note_late_start <- function(table, youngest) {
  first <- min(row_spans(table)$from)
  if (attr(table, "kinds") == "ratio" && first > youngest) {
    label <- attr(table, "label")
    inform(label, " starts at age ", first, ", and is taken to be 1 below that.")
  }
}

# The [age, sex] matrix of such a table. A ratio may start at an adult age, and is 1 below it.
popmod_fill_figure <- function(table, grid) {
  note_early_end(table, grid)
  column <- value_columns(table)
  is_ratio <- attr(table, "kinds")[[column]] == "ratio"
  fill_table(table, column, grid, below = if (is_ratio) 1)
}
