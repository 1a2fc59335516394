# The risk factor of a DYNAMO-HIA simulation, and what scenarios change in it.

# What the factor's own configuration says, and its `exposure` in the reference: prevalence and transitions, or
# distribution, drift and trend. `entry` is the simulation's <riskfactor>.
dynamo_factor <- function(entry, workdir) {
  name <- dynamo_string(entry, "uniquename")
  folder <- dynamo_reference_data(workdir, "Risk_Factors", name)
  doc <- dynamo_document(folder, "configuration")
  kinds <- c("categorical", "continuous", "compound")
  roots <- paste0("riskfactor_", kinds)
  kind <- kinds[match(tolower(doc$root), roots)]
  if (is.na(kind)) dynamo_abort(doc, "the root element is <", doc$root, ">. It must be ", listed(roots, "or"), ".")
  factor <- list(name = name, folder = folder, doc = doc, kind = kind)
  if (kind != "continuous") factor <- c(factor, dynamo_classes(doc))
  c(factor, dynamo_exposure(entry, factor))
}

dynamo_classes <- function(doc) {
  classes <- dynamo_parts(doc, "classes/class")
  if (length(classes) == 0) dynamo_abort(doc, "there is no <class>. List the levels under <classes>.")
  codes <- vapply(classes, dynamo_number, 0, "flexdex", whole = TRUE)
  levels <- vapply(classes, dynamo_string, "", "name")
  twice <- c(codes[duplicated(codes)], levels[duplicated(levels)])
  if (length(twice)) dynamo_abort(doc, "two classes share ", quoted(twice[1]), ". Give each its own flexdex and name.")
  list(codes = sort(codes), levels = levels[order(codes)])
}

dynamo_level <- function(codes, factor) base::factor(codes, factor$codes, factor$levels)

# The contents of the two files that a <riskfactor> or a <scenario> names.
dynamo_exposure <- function(entry, factor) {
  tables <- if (factor$kind == "continuous") c("distribution", "drift") else c("levels", "transitions")
  start <- dynamo_open(factor$folder, tables[1], dynamo_string(entry, "prevfilename"))
  change <- dynamo_open(factor$folder, tables[2], dynamo_string(entry, "transfilename"))
  exposure <- if (factor$kind == "continuous") {
    c(list(distribution = dynamo_distribution(start)), dynamo_drift(change))
  } else {
    list(prevalence = dynamo_level_prevalence(start, factor), transitions = dynamo_transitions(change, factor))
  }
  list(exposure = exposure, docs = list(start, change))
}

dynamo_level_prevalence <- function(doc, factor) {
  table <- dynamo_class_table(doc, "percent", factor)
  dynamo_check_shares(doc, table, c("age", "sex"))
  data.frame(table[c("age", "sex")], level = dynamo_level(table$cat, factor), prevalence = table$percent)
}

# A table by class. Spreadsheet templates leave rows of zeros for classes that the factor does not have.
dynamo_class_table <- function(doc, fields, factor) {
  columns <- dynamo_columns(doc, c("age", "sex", "cat", fields))
  spare <- !columns$cat %in% factor$codes
  if (any(spare) && all(unlist(lapply(columns[fields], `[`, spare)) == 0)) {
    dynamo_warn(
      doc, quoted(factor$name), " has no class ", listed(sort(unique(columns$cat[spare])), "or"),
      ". Those rows hold only zeros and were left out; check that the file is for this risk factor."
    )
    columns <- lapply(columns, `[`, !spare)
  }
  dynamo_table(doc, fields, list(cat = factor$codes), columns)
}

# The constructors check this too, but would speak of proportions.
dynamo_check_shares <- function(doc, table, keys) {
  sums <- stats::ave(table$percent, table[keys], FUN = sum)
  bad <- which(abs(sums - 1) > share_tolerance & !duplicated(table[keys]))
  if (length(bad) == 0) return(invisible())
  dynamo_abort(
    doc, "<percent> adds up to ", signif(100 * sums[bad[1]], 4), " at ", dynamo_where(table, bad, keys),
    ". It must add up to 100", if (abs(sums[bad[1]] - 0.01) < 2e-4) ": multiply these fractions by 100", "."
  )
}

# "net" or "zero" for a file that only names a rule, else NULL.
dynamo_rule <- function(doc) {
  rules <- stats::setNames(c("net", "zero"), paste0(doc$expected, c("_netto", "_zero")))
  if (tolower(doc$root) %in% names(rules)) rules[[tolower(doc$root)]]
}

dynamo_transitions <- function(doc, factor) {
  if (!is.null(dynamo_rule(doc))) return(dynamo_rule(doc))
  table <- dynamo_table(doc, "percent", list(from = factor$codes, to = factor$codes))
  dynamo_check_shares(doc, table, c("age", "sex", "from"))
  data.frame(table[c("age", "sex")], lapply(table[c("from", "to")], dynamo_level, factor), probability = table$percent)
}

dynamo_distribution <- function(doc) {
  table <- dynamo_table(doc, c("mean", "standarddeviation", "skewness"))
  names(table)[names(table) == "standarddeviation"] <- "sd"
  if (all(table$sd == 0 & table$mean == 0)) dynamo_abort(doc, "it holds nothing but zeros. Fill it in.")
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
  rule <- dynamo_rule(doc)
  if (identical(rule, "net")) return(list(drift = rule, trend = dynamo_number(doc, "trend", default = 0)))
  if (!is.null(rule)) return(list(drift = rule, trend = 0))
  list(drift = stats::setNames(dynamo_table(doc, "mean"), c("age", "sex", "drift")), trend = 0)
}

dynamo_risk_factor <- function(factor) {
  exposure <- factor$exposure
  docs <- c(list(factor$doc), factor$docs)
  if (factor$kind == "categorical") {
    return(dynamo_blaming(docs, hia_categorical(factor$name, exposure$prevalence, exposure$transitions)))
  }
  if (factor$kind == "continuous") {
    reference <- dynamo_number(factor$doc, "referencevalue")
    cutoffs <- sort(vapply(dynamo_parts(factor$doc, "cutoffs/cutoff"), dynamo_number, 0, "value"))
    return(dynamo_blaming(docs, hia_continuous(
      factor$name, exposure$distribution, reference, exposure$drift, cutoffs,
      trend = exposure$trend
    )))
  }
  level <- dynamo_duration_level(factor)
  doc <- dynamo_open(factor$folder, "durations", dynamo_duration_file(factor))
  table <- dynamo_table(doc, "percent", list(duration = seq_len(dynamo_durations)))
  durations <- data.frame(table[c("age", "sex")], duration = table$duration - 1, prevalence = table$percent)
  docs <- c(docs, list(doc))
  dynamo_blaming(docs, hia_compound(factor$name, exposure$prevalence, level, durations, exposure$transitions))
}

dynamo_duration_level <- function(factor) {
  at <- match(dynamo_number(factor$doc, "durationclass"), factor$codes)
  if (is.na(at)) dynamo_abort(factor$doc, "<durationclass> must be a flexdex: ", listed(factor$codes, "or"), ".")
  factor$levels[at]
}

# No configuration names this file, so the only one there is taken whatever it is called.
dynamo_duration_file <- function(factor) {
  folder <- dynamo_enter(factor$folder, dynamo_format$durations$place)
  files <- grep("[.]xml$", dynamo_utf8(list.files(folder$path)), ignore.case = TRUE, value = TRUE)
  if (length(files) == 1) files else "durationprevalence"
}

# Only what differs from the reference counts as a change, so a scenario with the reference's files has no effect.
dynamo_scenario <- function(entry, factor) {
  if (is.null(factor)) dynamo_abort(entry, "a scenario needs a <riskfactor> to change. Add one, or remove this.")
  own <- dynamo_exposure(entry, factor)
  differs <- !mapply(identical, own$exposure, factor$exposure)
  age <- function(element, min, default) dynamo_number(entry, element, min, 95, whole = TRUE, default = default)
  youngest <- age("targetMinAge", 0, 0)
  arguments <- list(
    name = dynamo_string(entry, "uniquename"),
    changes = stats::setNames(list(own$exposure[differs]), factor$name)[any(differs)],
    success = dynamo_number(entry, "successRate", 0, 100) / 100,
    ages = c(youngest, age("targetMaxAge", youngest, 95)),
    sex = list("male", "female", NULL)[[dynamo_number(entry, "targetSex", 0, 2, whole = TRUE, default = 2) + 1]]
  )
  dynamo_blaming(c(list(entry), own$docs), do.call(hia_scenario, arguments))
}
