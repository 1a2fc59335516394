# DYNAMO-HIA's tables by age and sex.

# Opens the file `name` of a kind of table (see dynamo_format), in the folder of a disease or risk factor.
dynamo_open <- function(owner, table, name, kind = NULL) {
  folder <- dynamo_enter(owner, dynamo_format[[table]]$place)
  doc <- dynamo_document(folder, name)
  doc$expected <- dynamo_root(table, kind)
  doc
}

# A data frame of age, sex, the keys in `classes` (a named list of their codes) and `fields`, in one fixed order, with
# percentages as proportions. `columns` is for a caller that had to look at them first.
dynamo_table <- function(doc, fields, classes = list(), columns = NULL) {
  keys <- c(list(age = dynamo_ages, sex = 0:1), classes)
  key_names <- names(keys)
  columns <- columns %||% dynamo_columns(doc, c(key_names, fields))
  rows <- dynamo_row_order(doc, columns, keys)
  table <- list2DF(lapply(columns, `[`, rows))
  for (field in fields) {
    dynamo_check_range(doc, table, field, key_names)
    if (field %in% dynamo_percent_fields) {
      table[[field]] <- pmin(table[[field]] / 100, 1)
    }
  }
  if (!tolower(doc$root) %in% doc$expected) {
    dynamo_warn(
      doc, "the root element is <", doc$root, ">, where <", doc$expected[1], "> belongs. Its rows fit and were read; ",
      "check that it is the right file."
    )
  }
  table$sex <- dynamo_sexes[table$sex + 1]
  table
}

# The order that sorts the rows, once each combination of the keys is known to stand there once.
dynamo_row_order <- function(doc, columns, keys) {
  key_names <- names(keys)
  for (key in key_names) {
    unknown <- setdiff(columns[[key]], keys[[key]])
    if (length(unknown) > 0) {
      allowed <- if (key == "age") "0 to 95" else listed(keys[[key]], "or")
      dynamo_abort(doc, "a row has <", key, "> ", unknown[1], ", which must be ", allowed, ".")
    }
  }
  cell <- dynamo_position(columns, keys)
  times <- tabulate(cell, prod(lengths(keys)))
  repeated <- times > 1
  missing <- times == 0
  where <- function(cells) {
    dynamo_where(expand.grid(keys), which(cells), key_names)
  }
  if (any(repeated)) {
    advice <- ". Keep one."
    if (any(missing)) {
      advice <- paste0("; none is for ", where(missing), ". Correct the codes.")
    }
    dynamo_abort(doc, "more than one row is for ", where(repeated), advice)
  }
  if (any(missing)) {
    dynamo_abort(doc, "the row is missing for ", where(missing), ". Give one for each ", listed(key_names), ".")
  }
  order(cell)
}

# "age 40, sex 1 (female) and 3 more"
dynamo_where <- function(table, rows, keys = c("age", "sex")) {
  first <- as.list(table[rows[1], keys])
  code <- first$sex
  if (is.character(code)) {
    code <- match(code, dynamo_sexes) - 1
  }
  first$sex <- paste0(code, " (", dynamo_sexes[code + 1], ")")
  place <- paste(keys, first, collapse = ", ")
  others <- length(rows) - 1
  if (others > 0) paste(place, "and", others, "more") else place
}

dynamo_check_range <- function(doc, table, field, keys) {
  values <- table[[field]]
  percent <- field %in% dynamo_percent_fields
  lowest <- if (field %in% dynamo_signed_fields) -Inf else 0
  # Spreadsheets leave 100.00000000000001 where shares were added up.
  highest <- if (percent) 100 + 1e-9 else Inf
  bad <- which(values < lowest | values > highest)
  if (length(bad) > 0) {
    dynamo_abort(
      doc, "<", field, "> is ", values[bad[1]], " at ", dynamo_where(table, bad, keys), ". It must be ",
      if (percent) "a percentage from 0 to 100." else "0 or more."
    )
  }
}

# Weights and fractions that never pass 1% were most likely typed as proportions.
dynamo_check_percent <- function(doc, proportions, field) {
  largest <- 100 * max(proportions)
  if (largest > 0 && largest <= 1) {
    shown <- signif(largest, 3)
    dynamo_warn(
      doc, "<", field, "> is a percentage, but its values look like fractions: the largest, ", shown,
      ", was read as ", shown, "%. If ", 100 * shown, "% was meant, multiply them by 100."
    )
  }
  proportions
}

# The disability of a population or a disease, as proportions.
dynamo_weights <- function(doc) {
  table <- dynamo_table(doc, "percent")
  dynamo_check_percent(doc, table$percent, "percent")
}

# Adds the files' names to what a constructor has to say about their contents.
dynamo_blaming <- function(docs, expr) {
  labels <- vapply(docs, `[[`, "", "label")
  blame <- function(condition) {
    condition$message <- paste0("In ", listed(labels), ": ", condition$message)
    condition$call <- call
    condition
  }
  call <- users_call()
  withCallingHandlers(
    expr,
    hiasim_error = function(e) stop(blame(e)),
    hiasim_warning = function(w) {
      warning(blame(w))
      invokeRestart("muffleWarning")
    }
  )
}
