# The population of a DYNAMO-HIA simulation.

dynamo_population <- function(workdir, settings) {
  folder <- dynamo_reference_data(workdir, "Populations", settings$population)
  tables <- c("size", "mortality", "disability", if (settings$newborns) "births")
  docs <- sapply(tables, dynamo_open_population, folder, simplify = FALSE)
  size <- dynamo_table(docs$size, "number")
  included <- size$age >= settings$ages[1] & size$age <= settings$ages[2]
  data <- data.frame(
    age = size$age,
    sex = size$sex,
    size = size$number * included,
    mortality = dynamo_table(docs$mortality, "value")$value,
    disability = dynamo_weights(docs$disability)
  )
  arguments <- list(data = data)
  if (settings$newborns) {
    arguments$births <- dynamo_births(docs$births)
    arguments$sex_ratio <- dynamo_number(docs$births, "sexratio", min = 0)
  }
  dynamo_blaming(docs, do.call(hia_population, arguments))
}

dynamo_open_population <- function(table, folder) {
  doc <- dynamo_document(folder, dynamo_format[[table]]$place)
  doc$expected <- dynamo_root(table)
  doc
}

# DYNAMO-HIA counts the rows from the file's <startingYear>, whichever years they name.
dynamo_births <- function(doc) {
  columns <- dynamo_columns(doc, c("year", "number"))
  first <- min(columns$year)
  stated <- dynamo_number(doc, "startingYear", default = first)
  if (stated != first) {
    dynamo_warn(
      doc, "<startingYear> is ", stated, ", but the first <year> is ", first, ". The births were counted from ", stated,
      ", as DYNAMO-HIA does. Make the two agree."
    )
  }
  rows <- order(columns$year)
  data.frame(
    year = columns$year[rows] - first + stated,
    births = columns$number[rows]
  )
}
