# Coefficients on the patients' covariates.
#
# A term adds its `coefficient`, times the product of its `parts`, to one `parameter` of the edge `from` `to`, on that
# parameter's link scale. A part has a `variable`, which is a name or, from a fit, a call such as log(bmi), and either
#   column, centre   for numbers: which of its columns (of a spline basis, say), and what to subtract; or
#   levels, others   for categories: a number for each by name, and one for all others, or NULL to refuse those.

pathway_check_coefficients <- function(data, hazards) {
  data <- pathway_renamed(data, "coefficients", c(center = "centre"))
  table <- pathway_table(
    data, "coefficients", c("from", "to", "covariate"), c(coefficient = "real"),
    required = "coefficient", other = c("level", "parameter", "centre"), by = NULL, acts = TRUE
  )
  refuse <- function(...) pathway_refuse_rows(table, ...)
  blank <- rep(NA, nrow(table))
  table$level <- pathway_category(table[["level"]] %||% blank)
  table$centre <- if (is.null(table[["centre"]])) NA_real_ else table_numbers(table, "centre", blank = TRUE)
  table$parameter <- tolower(pathway_text(table[["parameter"]] %||% blank))
  table$parameter[is.na(table$parameter)] <- "hazard"
  hazards <- pathway_hazard_columns(pathway_complete_hazards(hazards))
  edges <- pathway_edge_words(table)
  own_edges <- replace(pathway_edge_words(hazards), !pathway_is_own(hazards), NA)
  refuse(!edges %in% own_edges, "has an edge that `hazards` has not", "Correct `from` and `to`.")
  for (row in seq_along(edges)) {
    known <- pathway_edge_parameters(pathway_rows(hazards, own_edges %in% edges[row]))
    unknown <- seq_along(edges) == row & !table$parameter %in% known
    refuse(unknown, "has an unknown `parameter`", paste0("That edge has ", quoted(known), "."), "parameter")
  }
  refuse(!is.na(table$level) & !is.na(table$centre), "has both a `level` and a `centre`", "Leave one empty.")
  repeated <- duplicated(table[c("from", "to", "parameter", "covariate", "level")])
  refuse(repeated, "repeats a coefficient", "Give each once for an edge and parameter.")
  table
}

pathway_edge_parameters <- function(rows) {
  kinds <- split(seq_along(rows$family), paste(rows$family, rows$sex))
  components <- lapply(kinds, pathway_rows, table = rows)
  slots <- lapply(components, pathway_slots)
  unique(unlist(lapply(slots, rownames)))
}

# The values of a component that covariates can change: for each, its `slot` in the kernel and its `link`.
pathway_slots <- function(rows) {
  family <- pathway_families[[rows$family[1]]]
  links <- family$links
  if (family$rows == "knots") {
    links <- rep(links, length(unique(rows$knot)))
    names(links) <- paste0("gamma", seq_along(links) - 1)
  }
  # The rates of all bands change together, as the whole hazard does.
  own <- if (family$rows == "bands") 1 else 2 + seq_along(links)
  links <- c(hazard = "log", cure = "logit", links)
  slots <- cbind(slot = c(1, 2, own), link = match(links, pathway_links))
  rownames(slots) <- names(links)
  slots[names(links) != "cure" | !all(is.na(rows$cure)), , drop = FALSE]
}

pathway_given_terms <- function(coefficients) {
  term <- function(from, to, parameter, coefficient, covariate, level, centre) {
    part <- list(variable = as.name(covariate), column = 1, centre = if (is.na(centre)) 0 else centre)
    if (is.na(level) && pathway_is_sex(covariate)) {
      pathway_refuse_sex_codes(part$variable)
    }
    if (!is.na(level)) part <- pathway_category_part(part$variable, stats::setNames(1, level), others = 0)
    list(from = from, to = to, parameter = parameter, coefficient = coefficient, parts = list(part))
  }
  columns <- names(formals(term))
  if (!is.null(coefficients)) .mapply(term, coefficients[columns], NULL)
}

# The patients' sexes are "male" and "female", however a fit or a table spells them.
pathway_category_part <- function(variable, levels, others = NULL) {
  if (pathway_is_sex(deparse1(variable))) {
    sexes <- known_sex(names(levels))
    if (!all(sexes %in% pathway_sexes)) {
      pathway_refuse_sex_codes(variable)
    }
    names(levels) <- sexes
  }
  list(variable = variable, levels = levels, others = others)
}

pathway_is_sex <- function(names) plain_name(names) %in% c("sex", column_synonyms$sex)

pathway_is_age <- function(names) plain_name(names) %in% c("age", "ageyears")

pathway_refuse_sex_codes <- function(variable) {
  abort(
    "The covariate ", quoted(deparse1(variable)), " does not say which patients are male and which female. Make it ",
    "a factor with those levels, as in factor(sex, c(1, 2), c(\"male\", \"female\")), or give a coefficient's `level`."
  )
}

pathway_term_parts <- function(terms) unlist(lapply(terms, `[[`, "parts"), recursive = FALSE)

# The names of the patients' columns that the terms use.
pathway_term_variables <- function(terms) {
  names <- lapply(pathway_term_parts(terms), function(part) all.vars(part$variable))
  as.character(unique(unlist(names)))
}

# The terms with their `covariates`, as the kernels read them. Each variable is worked out once.
pathway_kernel_terms <- function(terms, cohort) {
  if (length(terms) == 0) {
    return(list())
  }
  data <- sapply(pathway_term_variables(terms), pathway_patient_variable, cohort, simplify = FALSE)
  kind_of <- function(part) paste(deparse1(part$variable), is.null(part$levels))
  parts <- pathway_term_parts(terms)
  kinds <- vapply(parts, kind_of, "")
  variables <- lapply(parts[!duplicated(kinds)], pathway_variable, data)
  names(variables) <- unique(kinds)
  lapply(terms, function(term) {
    term$covariates <- lapply(term$parts, function(part) pathway_kernel_part(part, variables[[kind_of(part)]]))
    term
  })
}

# `age` is the age on entry.
pathway_patient_variable <- function(name, cohort) {
  if (pathway_is_sex(name)) {
    return(structure(cohort$patients$sex, levels = pathway_sexes, class = "factor"))
  }
  if (pathway_is_age(name)) {
    return(cohort$patients$age)
  }
  column <- pathway_find_covariates(name, names(cohort$covariates))
  if (!is.na(column)) {
    return(cohort$covariates[[column]])
  }
  pathway_refuse_covariate(name, "has no column ", quoted(name), ", for which the model has a coefficient. Add it.")
}

# Categories, or numbers as a vector or matrix.
pathway_variable <- function(part, data) {
  name <- deparse1(part$variable)
  refuse <- function(e) {
    pathway_refuse_covariate(name, "cannot give the model's ", quoted(name), ": ", conditionMessage(e), ".")
  }
  # From there the splines' bases are found, and then whatever the session has.
  functions <- asNamespace("splines")
  x <- tryCatch(suppressWarnings(eval(part$variable, data, functions)), error = refuse)
  if (!is.null(part$levels)) {
    return(pathway_covariate_categories(x, name))
  }
  if (!is.numeric(x) && !is.logical(x)) {
    pathway_refuse_covariate(
      name, "has text in ", quoted(name), ", where the model's coefficient is for a number. Give numbers, or give ",
      "the coefficient a `level`."
    )
  }
  if (!is.double(x)) storage.mode(x) <- "double"
  if (!is.finite(sum(x))) {
    by_patient <- rowSums(as.matrix(x))
    pathway_refuse_missing(name, !is.finite(by_patient))
  }
  x
}

pathway_kernel_part <- function(part, x) {
  if (is.null(part$levels)) {
    if (is.matrix(x)) x <- x[, part$column]
    return(list(values = if (part$centre == 0) x else x - part$centre, categories = NULL))
  }
  name <- deparse1(part$variable)
  values <- unname(part$levels[match(x$text, names(part$levels))])
  # A factor may have levels that no patient has.
  counts <- if (anyNA(values)) tabulate(x$codes, length(values)) else 0
  unknown <- x$text[is.na(values) & counts > 0]
  pathway_check_spelt_alike(unknown, names(part$levels), name)
  if (length(unknown) > 0 && is.null(part$others)) {
    pathway_refuse_covariate(
      name, "has ", quoted(name), " ", quoted(unknown), ", which the fit has not. Use ",
      quoted(names(part$levels), "or"), "."
    )
  }
  list(values = replace(values, is.na(values), 0), categories = x$codes)
}

# For one component, its terms by the value that they change.
pathway_predictors <- function(rows, terms) {
  if (length(terms) == 0 || !is.na(rows$background[1])) {
    return(list())
  }
  terms <- Filter(function(term) term$from == rows$from[1] && term$to == rows$to[1], terms)
  parameters <- vapply(terms, `[[`, "", "parameter")
  slots <- pathway_slots(rows)
  lapply(intersect(parameters, rownames(slots)), function(parameter) {
    list(slot = slots[parameter, "slot"], link = slots[parameter, "link"], terms = terms[parameters == parameter])
  })
}

#' @rdname pathway_model
#' @export
coef.pathway_model <- function(object, ...) {
  check_no_dots(...)
  object <- open_object(object)
  rows <- lapply(object$terms, pathway_term_row)
  empty <- list(
    from = character(), to = character(), parameter = character(), covariate = character(), level = character(),
    centre = numeric(), coefficient = numeric()
  )
  bind_rows(c(list(empty), rows))
}

# A term that is not of one plain column or level goes by the name that its fit gave it.
pathway_term_row <- function(term) {
  part <- term$parts[[1]]
  level <- names(part$levels)[part$levels != 0]
  is_column <- length(term$parts) == 1 && is.name(part$variable)
  is_plain <- is_column && all(part$levels %in% 0:1) && length(level) < 2
  list(
    from = term$from,
    to = term$to,
    parameter = term$parameter,
    covariate = if (is_plain) as.character(part$variable) else term$name,
    level = if (is_plain && length(level) == 1) level else NA_character_,
    centre = if (is.null(part$levels)) part$centre else NA_real_,
    coefficient = term$coefficient
  )
}
