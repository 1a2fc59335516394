# The diseases of a DYNAMO-HIA simulation.

# `entry` is a <disease> of the configuration.
dynamo_disease <- function(entry, workdir) {
  name <- dynamo_string(entry, "uniquename")
  folder <- dynamo_reference_data(workdir, "Diseases", name)
  docs <- list()
  for (table in names(dynamo_disease_files)) {
    file <- dynamo_string(entry, dynamo_disease_files[[table]])
    docs[[table]] <- dynamo_open(folder, table, file)
  }
  prevalence <- dynamo_table(docs$prevalence, "percent")
  data <- data.frame(
    age = prevalence$age,
    sex = prevalence$sex,
    prevalence = prevalence$percent,
    incidence = dynamo_table(docs$incidence, "value")$value,
    dynamo_excess(docs$excess),
    disability_weight = dynamo_weights(docs$weights)
  )
  dynamo_blaming(docs, hia_disease(name, data))
}

dynamo_excess <- function(doc) {
  table <- dynamo_table(doc, c("unit", "acutelyfatal", "curedfraction"))
  unit <- dynamo_choice(doc, "unittype", c("Rate", "Median Survival"))
  if (unit == "Rate") {
    columns <- list(excess_mortality = table$unit)
  } else {
    dynamo_check_survival(doc, table)
    columns <- list(median_survival = table$unit)
  }
  dynamo_check_process(doc, table)
  columns$fatal_fraction <- dynamo_check_percent(doc, table$acutelyfatal, "acutelyfatal")
  columns$cured_fraction <- dynamo_check_percent(doc, table$curedfraction, "curedfraction")
  columns
}

# hia_disease() allows a zero where the disease does not occur, which is just where a table of rates has its zeros.
dynamo_check_survival <- function(doc, table) {
  zero <- which(table$unit == 0)
  longest <- max(table$unit)
  if (length(zero) > 0 && longest > 0 && longest < 1) {
    dynamo_abort(
      doc, "the median survival is zero at ", dynamo_where(table, zero), ", and nowhere reaches one year, so the ",
      "values look like rates. If they are, set <unittype> to Rate; if not, replace the zeros by years of survival."
    )
  }
}

dynamo_check_process <- function(doc, table) {
  ruled_out <- c("Acutely Fatal" = "curedfraction", "Cured Fraction" = "acutelyfatal")
  stated <- dynamo_choice(doc, "parametertype", names(ruled_out), default = "")
  other <- ruled_out[stated]
  if (stated != "" && any(table[[other]] > 0)) {
    dynamo_warn(
      doc, "<parametertype> is ", quoted(stated), ", but <", other, "> is not zero. Its values were used; ",
      "set them to 0 if they should not be."
    )
  }
}
