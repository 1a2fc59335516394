# DYNAMO-HIA's tables by age and sex, and the population and diseases made of them.

# Opens the file `name` of a kind of table (see dynamo_format), in the folder of a disease or risk factor.
dynamo_open <- function(owner, table, name, kind = NULL) {
  doc <- dynamo_document(dynamo_enter(owner, dynamo_format[[table]]$place), name)
  c(doc, list(expected = dynamo_root(table, kind)))
}

dynamo_open_population <- function(owner, table) {
  c(dynamo_document(owner, dynamo_format[[table]]$place), list(expected = dynamo_root(table)))
}

# A data frame of age, sex, the keys in `classes` (a named list of their codes) and `fields`, in one fixed order, with
# percentages as proportions. `columns` is for a caller that had to look at them first.
dynamo_table <- function(doc, fields, classes = list(), columns = NULL) {
  keys <- c(list(age = dynamo_ages, sex = 0:1), classes)
  columns <- columns %||% dynamo_columns(doc, c(names(keys), fields))
  rows <- dynamo_row_order(doc, columns, keys)
  table <- list2DF(lapply(columns, `[`, rows))
  for (field in fields) {
    dynamo_check_range(doc, table, field, names(keys))
    if (field %in% dynamo_percent_fields) table[[field]] <- pmin(table[[field]] / 100, 1)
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
  for (key in names(keys)) {
    unknown <- setdiff(columns[[key]], keys[[key]])
    if (length(unknown) == 0) next
    allowed <- if (key == "age") "0 to 95" else listed(keys[[key]], "or")
    dynamo_abort(doc, "a row has <", key, "> ", unknown[1], ", which must be ", allowed, ".")
  }
  cell <- dynamo_position(columns, keys)
  times <- tabulate(cell, prod(lengths(keys)))
  where <- function(cells) dynamo_where(expand.grid(keys), which(cells), names(keys))
  if (any(times > 1)) {
    advice <- if (all(times > 0)) ". Keep one." else paste0("; none is for ", where(times == 0), ". Correct the codes.")
    dynamo_abort(doc, "more than one row is for ", where(times > 1), advice)
  }
  if (any(times == 0)) {
    dynamo_abort(doc, "the row is missing for ", where(times == 0), ". Give one for each ", listed(names(keys)), ".")
  }
  order(cell)
}

# "age 40, sex 1 (female) and 3 more"
dynamo_where <- function(table, rows, keys = c("age", "sex")) {
  first <- as.list(table[rows[1], keys])
  if (is.character(first$sex)) first$sex <- match(first$sex, dynamo_sexes) - 1
  first$sex <- paste0(first$sex, " (", dynamo_sexes[first$sex + 1], ")")
  paste0(toString(paste(keys, first)), if (length(rows) > 1) paste(" and", length(rows) - 1, "more"))
}

dynamo_check_range <- function(doc, table, field, keys) {
  if (field %in% dynamo_signed_fields) return(invisible())
  percent <- field %in% dynamo_percent_fields
  # Spreadsheets leave 100.00000000000001 where shares were added up.
  bad <- which(table[[field]] < 0 | (percent & table[[field]] > 100 + 1e-9))
  if (length(bad) == 0) return(invisible())
  dynamo_abort(
    doc, "<", field, "> is ", table[[field]][bad[1]], " at ", dynamo_where(table, bad, keys), ". It must be ",
    if (percent) "a percentage from 0 to 100." else "0 or more."
  )
}

# Weights and fractions that never pass 1% were most likely typed as proportions.
dynamo_check_percent <- function(doc, proportions, field) {
  most <- max(proportions)
  if (most > 0 && most <= 0.01) {
    dynamo_warn(
      doc, "<", field, "> is a percentage, but its values look like fractions: the largest, ", signif(100 * most, 3),
      ", was read as ", signif(100 * most, 3), "%. If ", signif(1e4 * most, 3), "% was meant, multiply them by 100."
    )
  }
  proportions
}

# Adds the files' names to what a constructor has to say about their contents.
dynamo_blaming <- function(docs, expr) {
  from <- list(label = listed(vapply(docs, `[[`, "", "label")))
  withCallingHandlers(expr,
    hiasim_error = function(e) dynamo_abort(from, conditionMessage(e)),
    hiasim_warning = function(w) {
      dynamo_warn(from, conditionMessage(w))
      invokeRestart("muffleWarning")
    }
  )
}

dynamo_population <- function(workdir, settings) {
  folder <- dynamo_reference_data(workdir, "Populations", settings$population)
  docs <- sapply(c("size", "mortality", "disability"), dynamo_open_population, owner = folder, simplify = FALSE)
  size <- dynamo_table(docs$size, "number")
  data <- data.frame(
    size[c("age", "sex")],
    size = size$number * (size$age >= settings$ages[1] & size$age <= settings$ages[2]),
    mortality = dynamo_table(docs$mortality, "value")$value,
    disability = dynamo_check_percent(docs$disability, dynamo_table(docs$disability, "percent")$percent, "percent")
  )
  if (!settings$newborns) return(dynamo_blaming(docs, hia_population(data)))
  docs$births <- dynamo_open_population(folder, "births")
  births <- dynamo_births(docs$births)
  sex_ratio <- dynamo_number(docs$births, "sexratio", min = 0)
  dynamo_blaming(docs, hia_population(data, births, sex_ratio))
}

dynamo_births <- function(doc) {
  columns <- dynamo_columns(doc, c("year", "number"))
  first <- min(columns$year)
  stated <- dynamo_number(doc, "startingYear", default = first)
  if (stated != first) {
    dynamo_warn(doc, "<startingYear> is ", stated, ", but the first <year> is ", first, ". Each row's <year> was used.")
  }
  rows <- order(columns$year)
  data.frame(year = columns$year[rows], births = columns$number[rows])
}

# `entry` is a <disease> of the configuration.
dynamo_disease <- function(entry, workdir) {
  name <- dynamo_string(entry, "uniquename")
  folder <- dynamo_reference_data(workdir, "Diseases", name)
  docs <- Map(
    function(table, element) dynamo_open(folder, table, dynamo_string(entry, element)),
    names(dynamo_disease_files), dynamo_disease_files
  )
  prevalence <- dynamo_table(docs$prevalence, "percent")
  data <- data.frame(
    prevalence[c("age", "sex")],
    prevalence = prevalence$percent,
    incidence = dynamo_table(docs$incidence, "value")$value,
    dynamo_excess(docs$excess),
    disability_weight = dynamo_check_percent(docs$weights, dynamo_table(docs$weights, "percent")$percent, "percent")
  )
  dynamo_blaming(docs, hia_disease(name, data))
}

dynamo_excess <- function(doc) {
  table <- dynamo_table(doc, c("unit", "acutelyfatal", "curedfraction"))
  is_rate <- dynamo_choice(doc, "unittype", c("Rate", "Median Survival")) == "Rate"
  if (!is_rate) dynamo_check_survival(doc, table)
  dynamo_check_process(doc, table)
  columns <- list(
    table$unit,
    fatal_fraction = dynamo_check_percent(doc, table$acutelyfatal, "acutelyfatal"),
    cured_fraction = dynamo_check_percent(doc, table$curedfraction, "curedfraction")
  )
  names(columns)[1] <- if (is_rate) "excess_mortality" else "median_survival"
  columns
}

# hia_disease() allows a zero where the disease does not occur, which is just where a table of rates has its zeros.
dynamo_check_survival <- function(doc, table) {
  zero <- which(table$unit == 0)
  if (length(zero) == 0 || max(table$unit) == 0 || max(table$unit) >= 1) return(invisible())
  dynamo_abort(
    doc, "the median survival is zero at ", dynamo_where(table, zero), ", and nowhere reaches one year, so the values ",
    "look like rates. If they are, set <unittype> to Rate; if not, replace the zeros by years of survival."
  )
}

dynamo_check_process <- function(doc, table) {
  stated <- dynamo_choice(doc, "parametertype", c("Acutely Fatal", "Cured Fraction"), default = "")
  other <- c("Acutely Fatal" = "curedfraction", "Cured Fraction" = "acutelyfatal")[stated]
  if (!is.na(other) && any(table[[other]] > 0)) {
    dynamo_warn(
      doc, "<parametertype> is ", quoted(stated), ", but <", other, "> is not zero. Its values were used; ",
      "set them to 0 if they should not be."
    )
  }
}
