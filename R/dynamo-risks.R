# The relative risks of a DYNAMO-HIA simulation.

# `diseases` are the names of the selected diseases. An <RR> that is listed twice counts once.
dynamo_relative_risks <- function(doc, factor, diseases, workdir) {
  entries <- dynamo_parts(doc, "RRs/RR")
  risks <- lapply(entries, dynamo_relative_risk, factor, diseases, workdir)
  unique(risks[lengths(risks) > 0])
}

# NULL for an <RR> with an end that is not selected. The editor leaves those behind, and they have no effect.
dynamo_relative_risk <- function(entry, factor, diseases, workdir) {
  from <- dynamo_selected(entry, "isRRfrom", c(factor$name, diseases), workdir)
  to <- dynamo_selected(entry, "isRRto", c(diseases, outcome_names), workdir)
  if (is.na(from) || is.na(to)) {
    return(NULL)
  }
  from_factor <- identical(from, factor$name)
  if (to %in% diseases) {
    owner <- dynamo_reference_data(workdir, "Diseases", to)
  } else if (from_factor) {
    owner <- factor$folder
  } else {
    dynamo_abort(entry, "only the risk factor can have a relative risk on ", to, ". Remove this <RR>.")
  }
  table <- dynamo_rr_table(from_factor, to)
  file <- dynamo_string(entry, "isRRFile")
  doc <- dynamo_open(owner, table, file, factor$kind)
  data <- if (!from_factor) {
    dynamo_disease_risks(doc, from, to)
  } else if (factor$kind == "continuous") {
    dynamo_unit_risks(doc, factor)
  } else {
    dynamo_level_risks(doc, factor)
  }
  dynamo_blaming(list(doc), hia_rr(from, to, data))
}

# The one of `selected` that `element` names, or NA. A name that the whole directory lacks is likely misspelt.
dynamo_selected <- function(entry, element, selected, workdir) {
  name <- dynamo_string(entry, element)
  selected <- as.character(selected)
  at <- dynamo_match(name, selected, entry$label)
  if (is.na(at)) {
    contents <- dynamo_contents(workdir)
    existing <- contents$name[contents$kind %in% c("risk_factor", "disease")]
    if (!dynamo_key(name) %in% dynamo_key(existing)) {
      dynamo_warn(
        entry, "<", element, "> is ", quoted(name), ", which is no disease or risk factor of the working directory. ",
        "This <RR> has no effect. Remove it, or correct the name to ", quoted(selected, "or"), "."
      )
    }
  }
  selected[at]
}

dynamo_plain_risks <- function(doc) {
  if (dynamo_has(doc, "cat")) {
    dynamo_abort(doc, "it holds relative risks by class (<cat>), but their cause has no classes. Choose another file.")
  }
  data <- dynamo_table(doc, "value")
  names(data) <- c("age", "sex", "rr")
  data
}

dynamo_disease_risks <- function(doc, from, to) {
  data <- dynamo_plain_risks(doc)
  zero <- which(data$rr == 0)
  if (length(zero) > 0) {
    dynamo_warn(
      doc, "the relative risk is zero at ", dynamo_where(data, zero),
      ", so nobody with ", quoted(from), " gets ", quoted(to), " there. Write 1 for no effect."
    )
  }
  data
}

dynamo_unit_risks <- function(doc, factor) {
  data <- dynamo_plain_risks(doc)
  data <- dynamo_fill_unfilled(doc, data, "rr")
  # The strongest known effects, such as that of BMI on diabetes, stay below 3 per standard deviation.
  log_rr_per_sd <- log(data$rr) * factor$start$values$distribution$sd
  steep <- which(abs(log_rr_per_sd) > log(4))
  if (length(steep) > 0) {
    first <- signif(data$rr[steep[1]], 3)
    dynamo_warn(
      doc, "the relative risk is ", first, " at ", dynamo_where(data, steep), ". It was read ",
      "per one unit of ", quoted(factor$name), ", which is more than fourfold per standard deviation. ",
      "If it is per k units, write its k-th root."
    )
  }
  data
}

# A risk of zero for everyone defines no ratio: it marks ages or a sex that were not filled in.
dynamo_fill_unfilled <- function(doc, data, ratios) {
  values <- unlist(data[ratios], use.names = FALSE)
  by_stratum <- matrix(values, 2 * length(dynamo_ages))
  empty <- rowSums(by_stratum) == 0
  if (any(empty)) {
    dynamo_warn(
      doc, "the relative risk is zero for everyone at ", dynamo_where(data, which(empty)),
      ". It was read as 1, no effect; write 1 there to confirm that."
    )
    data[rep_len(empty, nrow(data)), ratios] <- 1
  }
  data
}

dynamo_level_risks <- function(doc, factor) {
  if (factor$kind == "compound" && dynamo_has(doc, "begin")) {
    return(dynamo_decaying_risks(doc, factor))
  }
  doc$expected <- sub("compound$", "categorical", doc$expected)
  table <- dynamo_class_table(doc, "value", factor)
  data <- list2DF(list(
    age = table$age,
    sex = table$sex,
    level = dynamo_level(table$cat, factor),
    rr = table$value
  ))
  dynamo_fill_unfilled(doc, data, "rr")
}

dynamo_decaying_risks <- function(doc, factor) {
  table <- dynamo_class_table(doc, c("begin", "end", "alfa"), factor)
  level <- dynamo_level(table$cat, factor)
  timed <- level == dynamo_duration_level(factor)
  data <- data.frame(
    age = table$age,
    sex = table$sex,
    level = level,
    begin = table$begin,
    end = ifelse(timed, table$end, table$begin),
    alpha = table$alfa * timed
  )
  dynamo_fill_unfilled(doc, data, c("begin", "end"))
}
