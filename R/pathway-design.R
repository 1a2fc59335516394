# The columns of a fit's design matrix as products of parts (see pathway-terms.R), which the kernel multiplies for each
# patient. Building the matrix itself would take longer than the simulation.

# Each column's parts, under the name that model.matrix() gives it.
# terms              a formula's terms
# levels, contrasts  of its factors, by name
# whole              the terms of the model frame, which know each variable's class and how to predict it
pathway_design_columns <- function(terms, levels, contrasts, refuse, whole = terms) {
  if (!is.null(attr(whole, "offset"))) {
    refuse("has an offset, which cannot be simulated. Fit it without.")
  }
  variables <- as.list(attr(whole, "predvars") %||% attr(whole, "variables"))[-1]
  classes <- attr(whole, "dataClasses")[seq_along(variables)]
  labels <- rownames(attr(whole, "factors"))
  is_factor <- classes %in% c("factor", "ordered", "character", "logical")
  coding <- pathway_factor_coding(terms, labels[is_factor])
  columns <- list("(Intercept)" = list())
  for (term in colnames(coding)) {
    product <- stats::setNames(list(list()), "")
    for (label in rownames(coding)[coding[, term] > 0]) {
      at <- match(label, labels)
      name <- names(classes)[at]
      parts <- if (grepl("^n", classes[at])) {
        pathway_numeric_parts(variables[[at]], classes[[at]], refuse)
      } else {
        own_levels <- levels[[name]] %||% c("FALSE", "TRUE")
        pathway_factor_parts(variables[[at]], own_levels, contrasts[[name]], coding[label, term] == 2, refuse)
      }
      product <- pathway_cross_parts(product, parts, label)
    }
    columns <- c(columns, product)
  }
  columns
}

# A matrix [variable, term] of 1 where a factor has contrasts and 2 where it has all its levels. Terms that are
# only strata or clusters are left out.
pathway_factor_coding <- function(terms, factors) {
  coding <- attr(terms, "factors")
  if (length(coding) == 0) {
    return(matrix(0, 0, 0))
  }
  coding <- coding[, !grepl("^(survival::)?(strata|cluster)[(][^:]*$", colnames(coding)), drop = FALSE]
  # Without an intercept, the first factor takes its place.
  first <- which(coding > 0 & rownames(coding) %in% factors)[1]
  if (attr(terms, "intercept") == 0 && !is.na(first)) coding[first] <- 2
  coding
}

# Each column so far times each of the next variable's parts. The earlier variable runs fastest.
pathway_cross_parts <- function(product, parts, label) {
  left <- rep(seq_along(product), length(parts))
  right <- rep(seq_along(parts), each = length(product))
  crossed <- Map(function(earlier, part) c(earlier, list(part)), product[left], parts[right])
  joints <- ifelse(names(product) == "", "", ":")
  stems <- paste0(names(product), joints, label)
  endings <- names(parts)
  names(crossed) <- paste0(stems[left], endings[right])
  crossed
}

# Named by what they add to the variable's label. `class` is "numeric", or as in "nmatrix.3".
pathway_numeric_parts <- function(variable, class, refuse) {
  pathway_check_variable(variable, refuse)
  if (pathway_uses_sex(variable)) {
    pathway_refuse_sex_codes(variable)
  }
  count <- if (class == "numeric") 1 else as.integer(sub("nmatrix.", "", class, fixed = TRUE))
  parts <- lapply(seq_len(count), function(column) list(variable = variable, column = column, centre = 0))
  stats::setNames(parts, if (count == 1) "" else seq_len(count))
}

pathway_factor_parts <- function(variable, levels, contrast, is_full, refuse) {
  while (pathway_only_orders(variable)) variable <- variable[[2]]
  pathway_check_variable(variable, refuse)
  if (is.call(variable) && pathway_uses_sex(variable)) {
    pathway_refuse_sex_codes(variable)
  }
  coding <- pathway_contrasts(levels, contrast, is_full)
  rownames(coding) <- pathway_text(levels)
  part_of <- function(column) pathway_category_part(variable, coding[, column])
  parts <- lapply(seq_len(ncol(coding)), part_of)
  stats::setNames(parts, colnames(coding) %||% seq_along(parts))
}

# Whether a call merely makes a factor of its argument, or sets its order or contrasts, which the fit has kept.
pathway_only_orders <- function(call) {
  if (!is.call(call)) {
    return(FALSE)
  }
  maker <- deparse1(call[[1]])
  keeps_labels <- length(call) == 2 || identical(names(call)[-(1:2)], "levels")
  maker %in% c("relevel", "C") || (maker %in% c("factor", "as.factor", "ordered") && keeps_labels)
}

pathway_uses_sex <- function(variable) {
  columns <- all.vars(variable)
  any(pathway_is_sex(columns))
}

# A matrix [level, column].
pathway_contrasts <- function(levels, contrast, is_full) {
  if (is_full) {
    return(stats::contr.treatment(levels, contrasts = FALSE))
  }
  if (is.matrix(contrast)) {
    return(contrast)
  }
  match.fun(contrast %||% "contr.treatment")(levels)
}

# What is worked out from all rows together would differ between the fit's data and the patients.
pathway_check_variable <- function(variable, refuse) {
  pooling <- c("mean", "median", "sd", "var", "min", "max", "range", "quantile", "rank", "sum", "scale", "$", "[[")
  # On its own, scale() keeps the fit's centre and scale.
  inner <- if (is.call(variable) && identical(variable[[1]], quote(scale))) variable[[2]] else variable
  functions <- setdiff(all.names(inner), all.vars(inner))
  takes_codes <- functions %in% c("as.numeric", "as.integer", "unclass")
  makes_factor <- grepl("factor", functions)
  codes_factor <- any(takes_codes) && any(makes_factor)
  if (!any(functions %in% pooling) && !codes_factor) {
    return(invisible())
  }
  refuse(
    "has the term ", quoted(deparse1(variable)), ", which depends on the data that it was fitted to. Make it a column ",
    "of those data, and of the patients."
  )
}

# A data frame with the number of each `stratum` and its categories. `labels` are as in "sex=male, stage=2", or hold the
# values alone.
pathway_fit_strata <- function(terms, labels, refuse) {
  variables <- as.list(attr(terms, "variables"))[-1]
  calls <- variables[attr(terms, "specials")$strata]
  if (length(calls) == 0) {
    return(data.frame(stratum = 1))
  }
  columns <- unlist(lapply(calls, function(call) as.list(call)[-1]))
  options <- names(columns)
  if (!is.null(options)) columns <- columns[options == ""]
  values <- strsplit(labels, ", ", fixed = TRUE)
  if (length(columns) == 1) values <- as.list(labels)
  is_plain <- vapply(columns, is.name, NA)
  is_whole <- lengths(values) == length(columns)
  if (!all(is_plain, is_whole)) {
    refuse("has strata that are not plain columns. Make them columns of its data, and of the patients.")
  }
  strata <- data.frame(stratum = seq_along(labels))
  for (i in seq_along(columns)) {
    name <- as.character(columns[[i]])
    text <- vapply(values, `[`, "", i)
    prefix <- paste0(name, "=")
    prefixed <- startsWith(text, prefix)
    text[prefixed] <- substring(text[prefixed], nchar(prefix) + 1)
    text <- pathway_text(text)
    if (pathway_is_sex(name)) {
      text <- names(pathway_category_part(columns[[i]], stats::setNames(strata$stratum, text))$levels)
      name <- "sex"
    }
    taken <- c(pathway_hazard_names, "stratum", "follow_up")
    if (name != "sex" && name %in% taken) {
      refuse("has strata by ", quoted(name), ", a name that the hazards need for themselves. Rename that column.")
    }
    strata[[name]] <- text
  }
  strata
}
