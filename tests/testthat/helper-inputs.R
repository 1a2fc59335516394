# Small inputs for the tests of tables and readers.

flat_population <- function(ages = 0:9, sexes = c("male", "female"), size = 100) {
  hia_population(data.frame(expand.grid(age = ages, sex = sexes), size = size, mortality = 0.01))
}

# The inputs filled, but not estimated.
model_grid <- function(population, risk_factors = list(), diseases = list(), relative_risks = list()) {
  parts <- list(risk_factors = risk_factors, diseases = diseases, relative_risks = relative_risks)
  listed <- lapply(parts, function(part) if (is.object(part)) list(part) else part)
  inputs <- c(list(population = population), listed)
  check_links(inputs)
  input_grids(inputs)[[1]]
}

disease_table <- function(..., age = 0:9) {
  columns <- utils::modifyList(list(prevalence = 0.1, incidence = 0.01, excess_mortality = 0.02), list(...))
  data.frame(expand.grid(age = age, sex = c("male", "female"), stringsAsFactors = FALSE), columns)
}

expect_refusal <- function(code, pattern) {
  testthat::expect_error(suppressMessages(code), pattern, class = "hiasim_error")
}

# Writes `lines` to a file that is removed when the test ends.
text_file <- function(lines, encoding = "UTF-8", bom = NULL, eol = "\n", frame = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".csv", .local_envir = frame)
  writeBin(c(as.raw(bom), iconv(paste0(lines, eol, collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1]]), file)
  file
}
