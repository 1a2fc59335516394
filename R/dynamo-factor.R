# The risk factor of a DYNAMO-HIA simulation.

# What the factor's own configuration says, and its `start` and `change` in the reference (see dynamo_start()).
# `entry` is the simulation's <riskfactor>.
dynamo_factor <- function(entry, workdir) {
  name <- dynamo_string(entry, "uniquename")
  folder <- dynamo_reference_data(workdir, "Risk_Factors", name)
  doc <- dynamo_document(folder, "configuration")
  factor <- list(name = name, folder = folder, doc = doc, kind = dynamo_factor_kind(doc))
  if (factor$kind != "continuous") {
    factor <- c(factor, dynamo_classes(doc))
  }
  factor$start <- dynamo_start(dynamo_string(entry, "prevfilename"), factor)
  factor$change <- dynamo_change(dynamo_string(entry, "transfilename"), factor)
  factor
}

dynamo_factor_kind <- function(doc) {
  kinds <- c("categorical", "continuous", "compound")
  roots <- paste0("riskfactor_", kinds)
  at <- match(tolower(doc$root), roots)
  if (is.na(at)) {
    dynamo_abort(doc, "the root element is <", doc$root, ">. It must be ", listed(roots, "or"), ".")
  }
  kinds[at]
}

dynamo_classes <- function(doc) {
  classes <- dynamo_parts(doc, "classes/class")
  if (length(classes) == 0) {
    dynamo_abort(doc, "there is no <class>. List the levels under <classes>.")
  }
  codes <- vapply(classes, dynamo_number, 0, "flexdex", whole = TRUE)
  twice <- anyDuplicated(codes)
  if (twice) {
    dynamo_abort(doc, "two classes share the <flexdex> ", codes[twice], ". Give each its own.")
  }
  names <- vapply(classes, dynamo_string, "", "name", default = "")
  names <- ifelse(names == "", codes, trim_space(names))
  sorted <- order(codes)
  list(codes = codes[sorted], levels = dynamo_distinct(names[sorted]))
}

dynamo_level <- function(codes, factor) {
  base::factor(factor$levels, factor$levels)[match(codes, factor$codes)]
}

# The file of a prevalence or distribution: its `name`, its `doc`, and its `values` as a constructor's arguments.
dynamo_start <- function(name, factor) {
  if (factor$kind == "continuous") {
    doc <- dynamo_open(factor$folder, "distribution", name)
    values <- list(distribution = dynamo_distribution(doc))
  } else {
    doc <- dynamo_open(factor$folder, "levels", name)
    values <- list(prevalence = dynamo_level_prevalence(doc, factor))
  }
  list(name = name, doc = doc, values = values)
}

# Likewise, the file of transitions or drift.
dynamo_change <- function(name, factor) {
  if (factor$kind == "continuous") {
    doc <- dynamo_open(factor$folder, "drift", name)
    values <- dynamo_drift(doc)
  } else {
    doc <- dynamo_open(factor$folder, "transitions", name)
    values <- list(transitions = dynamo_transitions(doc, factor))
  }
  list(name = name, doc = doc, values = values)
}

dynamo_level_prevalence <- function(doc, factor) {
  table <- dynamo_class_table(doc, "percent", factor)
  dynamo_check_shares(doc, table, c("age", "sex"))
  data.frame(
    age = table$age,
    sex = table$sex,
    level = dynamo_level(table$cat, factor),
    prevalence = table$percent
  )
}

# A table by class. Spreadsheet templates leave rows of zeros for classes that the factor does not have.
dynamo_class_table <- function(doc, fields, factor) {
  columns <- dynamo_columns(doc, c("age", "sex", "cat", fields))
  spare <- !columns$cat %in% factor$codes
  spare_values <- lapply(columns[fields], `[`, spare)
  if (any(spare) && all(unlist(spare_values) == 0)) {
    spare_codes <- sort(unique(columns$cat[spare]))
    dynamo_warn(
      doc, quoted(factor$name), " has no class ", listed(spare_codes, "or"),
      ". Those rows hold only zeros and were left out; check that the file is for this risk factor."
    )
    columns <- lapply(columns, `[`, !spare)
  }
  dynamo_table(doc, fields, list(cat = factor$codes), columns)
}

# The constructors check this too, but would speak of proportions.
dynamo_check_shares <- function(doc, table, keys) {
  sums <- stats::ave(table$percent, table[keys], FUN = sum)
  off <- abs(sums - 1) > share_tolerance
  if (any(off)) {
    bad <- which(off & !duplicated(table[keys]))
    total <- 100 * sums[bad[1]]
    advice <- if (abs(total - 1) < 0.02) ": multiply these fractions by 100"
    dynamo_abort(
      doc, "<percent> adds up to ", signif(total, 4), " at ", dynamo_where(table, bad, keys),
      ". It must add up to 100", advice, "."
    )
  }
}

# "net" or "zero" for a file that only names a rule, else NULL.
dynamo_rule <- function(doc) {
  roots <- paste0(doc$expected, dynamo_rule_endings)
  at <- match(tolower(doc$root), roots)
  if (!is.na(at)) {
    names(dynamo_rule_endings)[at]
  }
}

dynamo_transitions <- function(doc, factor) {
  rule <- dynamo_rule(doc)
  if (!is.null(rule)) {
    return(rule)
  }
  table <- dynamo_table(doc, "percent", list(from = factor$codes, to = factor$codes))
  dynamo_check_shares(doc, table, c("age", "sex", "from"))
  data.frame(
    age = table$age,
    sex = table$sex,
    from = dynamo_level(table$from, factor),
    to = dynamo_level(table$to, factor),
    probability = table$percent
  )
}

dynamo_distribution <- function(doc) {
  table <- dynamo_table(doc, c("mean", "standarddeviation", "skewness"))
  names(table) <- c("age", "sex", "mean", "sd", "skewness")
  if (all(table$sd == 0 & table$mean == 0)) {
    dynamo_abort(doc, "it holds nothing but zeros. Fill it in.")
  }
  stated <- dynamo_choice(doc, "distributiontype", c("Normal", "Log normal"), default = "")
  skewed <- which(table$skewness != 0)
  if (stated == "Normal" && length(skewed) > 0) {
    dynamo_warn(
      doc, "<distributiontype> is Normal, but <skewness> is not zero at ", dynamo_where(table, skewed),
      ". The skewness decides, so the distribution is lognormal there."
    )
  }
  if (stated == "Log normal" && length(skewed) == 0) {
    dynamo_warn(
      doc, "<distributiontype> is Log normal, but every <skewness> is zero. The skewness decides, so the ",
      "distribution is normal."
    )
  }
  table
}

dynamo_drift <- function(doc) {
  drift <- dynamo_rule(doc)
  trend <- 0
  if (is.null(drift)) {
    drift <- dynamo_table(doc, "mean")
    names(drift) <- c("age", "sex", "drift")
  } else if (drift == "net") {
    trend <- dynamo_number(doc, "trend", default = 0)
  }
  list(drift = drift, trend = trend)
}

dynamo_risk_factor <- function(factor) {
  arguments <- c(list(name = factor$name), factor$start$values, factor$change$values)
  docs <- list(factor$doc, factor$start$doc, factor$change$doc)
  if (factor$kind == "continuous") {
    cutoffs <- dynamo_parts(factor$doc, "cutoffs/cutoff")
    arguments$cutoffs <- sort(vapply(cutoffs, dynamo_number, 0, "value"))
    arguments$reference <- dynamo_number(factor$doc, "referencevalue")
  }
  if (factor$kind == "compound") {
    arguments$duration_level <- dynamo_duration_level(factor)
    docs$durations <- dynamo_open(factor$folder, "durations", dynamo_duration_file(factor))
    arguments$durations <- dynamo_duration_table(docs$durations)
  }
  constructor <- switch(factor$kind,
    categorical = hia_categorical,
    continuous = hia_continuous,
    compound = hia_compound
  )
  dynamo_blaming(docs, do.call(constructor, arguments))
}

dynamo_duration_level <- function(factor) {
  code <- dynamo_number(factor$doc, "durationclass")
  if (!code %in% factor$codes) {
    dynamo_abort(factor$doc, "<durationclass> must be a flexdex: ", listed(factor$codes, "or"), ".")
  }
  factor$levels[factor$codes == code]
}

# No configuration names this file, so the only one there is taken whatever it is called.
dynamo_duration_file <- function(factor) {
  folder <- dynamo_enter(factor$folder, dynamo_format$durations$place)
  entries <- dynamo_utf8(list.files(folder$path))
  files <- grep("[.]xml$", entries, ignore.case = TRUE, value = TRUE)
  if (length(files) == 1) files else "durationprevalence"
}

dynamo_duration_table <- function(doc) {
  table <- dynamo_table(doc, "percent", list(duration = 1:dynamo_durations))
  data.frame(
    age = table$age,
    sex = table$sex,
    duration = table$duration - 1,
    prevalence = table$percent
  )
}
