# The relative risks of a DYNAMO-HIA simulation.

# `entry` is an <RR> of the configuration, and `diseases` the names of its diseases.
dynamo_relative_risk <- function(entry, factor, diseases, workdir) {
  from <- dynamo_member(entry, "isRRfrom", c(factor$name, diseases))
  from_factor <- identical(from, factor$name)
  to <- dynamo_member(entry, "isRRto", c(diseases, if (from_factor) c("death", "disability")))
  owner <- if (to %in% diseases) dynamo_reference_data(workdir, "Diseases", to) else factor$folder
  doc <- dynamo_open(owner, dynamo_rr_table(from_factor, to), dynamo_string(entry, "isRRFile"), factor$kind)
  data <- if (!from_factor) {
    dynamo_disease_risks(doc, from, to)
  } else if (factor$kind == "continuous") {
    dynamo_unit_risks(doc, factor)
  } else {
    dynamo_level_risks(doc, factor)
  }
  dynamo_blaming(list(doc), hia_rr(from, to, data))
}

dynamo_member <- function(entry, element, choices) {
  name <- dynamo_string(entry, element)
  at <- dynamo_match(name, as.character(choices), entry$label)
  if (is.na(at)) {
    dynamo_abort(
      entry, "<", element, "> is ", quoted(name), ", but in this simulation it can only be ", quoted(choices, "or"),
      ". Correct the name, or remove this <RR>."
    )
  }
  choices[at]
}

dynamo_plain_risks <- function(doc) {
  if (dynamo_count(doc, "//cat") > 0) {
    dynamo_abort(doc, "it holds relative risks by class (<cat>), but their cause has no classes. Choose another file.")
  }
  stats::setNames(dynamo_table(doc, "value"), c("age", "sex", "rr"))
}

dynamo_disease_risks <- function(doc, from, to) {
  data <- dynamo_plain_risks(doc)
  zero <- which(data$rr == 0)
  if (length(zero) > 0) {
    dynamo_warn(
      doc, "the relative risk is zero at ", dynamo_where(data, zero), ", so nobody with ", quoted(from), " gets ",
      quoted(to), " there. Write 1 for no effect."
    )
  }
  data
}

dynamo_unit_risks <- function(doc, factor) {
  data <- dynamo_plain_risks(doc)
  data$rr[dynamo_unfilled(doc, data, data$rr == 0)] <- 1
  # The strongest known effects, such as that of BMI on diabetes, stay below 3 per standard deviation.
  steep <- which(abs(log(data$rr)) * factor$exposure$distribution$sd > log(4))
  if (length(steep) > 0) {
    dynamo_warn(
      doc, "the relative risk is ", signif(data$rr[steep[1]], 3), " at ", dynamo_where(data, steep), ". It was read ",
      "per one unit of ", quoted(factor$name), ", which is more than fourfold per standard deviation. ",
      "If it is per k units, write its k-th root."
    )
  }
  data
}

# A risk of zero for everyone defines no ratio: it marks ages or a sex that were not filled in. Returns `empty`.
dynamo_unfilled <- function(doc, data, empty) {
  if (any(empty)) {
    dynamo_warn(
      doc, "the relative risk is zero for everyone at ", dynamo_where(data, which(empty)),
      ". It was read as 1, no effect; write 1 there to confirm that."
    )
  }
  empty
}

dynamo_level_risks <- function(doc, factor) {
  decays <- factor$kind == "compound" && dynamo_count(doc, "//begin") > 0
  if (factor$kind == "compound" && !decays) doc$expected <- sub("compound$", "categorical", doc$expected)
  table <- dynamo_class_table(doc, if (decays) c("begin", "end", "alfa") else "value", factor)
  data <- data.frame(table[c("age", "sex")], level = dynamo_level(table$cat, factor))
  if (decays) {
    timed <- data$level == dynamo_duration_level(factor)
    data[c("begin", "end", "alpha")] <- list(table$begin, ifelse(timed, table$end, table$begin), table$alfa * timed)
  } else {
    data$rr <- table$value
  }
  ratios <- intersect(c("rr", "begin", "end"), names(data))
  empty <- rowSums(matrix(unlist(data[ratios], use.names = FALSE), 2 * length(dynamo_ages))) == 0
  data[rep_len(dynamo_unfilled(doc, data, empty), nrow(data)), ratios] <- 1
  data
}
