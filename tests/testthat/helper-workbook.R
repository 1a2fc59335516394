# Studies that use every feature between them, and the edits that people make to their workbooks.

# The workbooks under saved/ hold this one, so a new feature needs a study of its own.
rich_study <- function() {
  without_remarks({
    scenarios <- rich_scenarios()
    list(model = rich_model(), scenarios = scenarios, valuation = rich_valuation())
  })
}

rich_model <- function() {
  population <- hia_population(
    size = toy_values(list(size = 1000, disability = 0.3)),
    mortality = data.frame(age = c("60-61", "62-64"), mortality = c(0.08, 0.1) / 3),
    entrants = data.frame(sex = c("male", "female"), entrants = c(900, 950)), older = "constant", interpolation = "step"
  )
  records <- data.frame(value = rep(c(0, 1 / 3, 5, 9), 10), weight = 1:40)
  skewed <- toy_values(list(mean = 26, sd = 4, skewness = 0.7))
  factors <- list(
    toy_factor("compound"),
    hia_continuous("bmi", skewed, 24, cutoffs = c(25, 91 / 3), tracking = 0.9),
    hia_continuous("walking", records, 0, drift = data.frame(drift = -0.01))
  )
  uncertain <- data.frame(prevalence = 0.05, incidence = 0.01, incidence_se = 0.001, median_survival = 30)
  diseases <- list(
    toy_disease("a", "mixed", list(excess_mortality = 0.03)),
    hia_disease("b", uncertain, "step", "at_risk", attributable = TRUE),
    hia_event("fall", data.frame(rate = 0.02, fatal_fraction = 0.05, disability_years = 0.1))
  )
  risks <- list(
    toy_risk("a", 2, "compound", mediation = 0.2),
    hia_rr("bmi", "b", data.frame(rr = 1.3, lower = 1.1, upper = 1.5), per = 5, range = c(21, Inf)),
    hia_rr("walking", "fall", data.frame(exposure = c(0, 2.5, 10), rr = c(1, 0.9, 0.7))),
    toy_link("a", "b", 1.5)
  )
  trends <- list(
    hia_trend("mortality", -0.01, until = 2033),
    hia_trend("incidence", data.frame(year = c(2030, 2033), ratio = c(1, 0.9)), disease = "a"),
    hia_trend("exposure", 0.1, risk_factor = "bmi"),
    hia_migration(data.frame(age = "60-62", sex = c("male", "female"), migrants = c(30, -10)))
  )
  hia_model(
    population, factors, diseases, risks, 2030, "independent", trends,
    calibrate = "yearly", birthdays = "spread",
    correlation = data.frame(first = "bmi", second = "walking", correlation = -0.3)
  )
}

rich_scenarios <- function() {
  quit <- data.frame(from = "current", to = "former", share = 0.2, se = 0.02)
  fewer_start <- data.frame(from = "never", to = "current", ratio = 0.5)
  regained <- data.frame(year = c(2030, 2033), shift = c(-3, 0))
  bounded <- list(scale = 1.1, floor = 1, cap = 8)
  rates <- list(incidence = 0.9, fatality = 0.8, acute_fatality = 0.7, remission = 1.1, added_remission = 0.01)
  list(
    hia_scenario(
      "levels", list(smoking = list(move = quit, transition_ratio = fewer_start)),
      success = 1 / 3, ages = c(61, Inf), sex = "female", start = 2031, phase_in = 2, end = 2032, after = "keep",
      lag = c(1, 1, 1) / 3, target = "age"
    ),
    hia_scenario("kept", list(smoking = c(fewer_smokers$smoking, transitions = "keep_prevalence")), lag = 1),
    hia_scenario("values", list(bmi = list(shift = regained, above = 27), walking = bounded)),
    hia_scenario("drift", list(walking = list(drift = data.frame(drift = 0.1)), bmi = list(trend = -0.1))),
    hia_scenario("once", list(bmi = list(distribution = data.frame(mean = 24, sd = 3))), one_year = TRUE),
    hia_scenario("care", list(a = rates, death = list(mortality = 0.99))),
    hia_scenario("nothing")
  )
}

rich_valuation <- function() {
  costs <- list(
    hia_cost(toy_values(list(cost = 300)), of = "a"),
    hia_cost(data.frame(cost = 2000, lower = 1500, upper = 2600), "event", "fall"),
    hia_cost(-10, "death", name = "saved"),
    hia_cost(50, "treated", scenario = c("levels", "kept")),
    hia_cost(data.frame(year = 2030:2031, cost = c(1e4, 5e3)), "total", scenario = "care")
  )
  utilities <- list(hia_utility(data.frame(utility = 0.9, year = 2019)), hia_utility(0.7, "a"))
  hia_valuation(costs, utilities, "qaly", 0.04, 0.015, 20000, "\u20ac", "continuous", "multiply", TRUE)
}

plain_study <- function() {
  quit <- list(smoking = list(move = data.frame(from = "current", to = "former", share = 0.2)))
  list(
    model = toy_model(transitions = "net", outcomes = NULL),
    scenarios = list(hia_scenario("tax", quit, success = 0.5), hia_scenario("care", list(a = list(incidence = 0.9)))),
    valuation = hia_valuation(hia_cost(100, of = "a"))
  )
}

written_study <- function(study, ...) {
  write_hia(study$model, study$scenarios, tempfile(fileext = ".xlsx"), study$valuation, ...)
}

read_quietly <- function(file) without_remarks(read_hia(file))

study_numbers <- function(study) {
  without_remarks({
    result <- short_run(study$model, study$scenarios, n = 4)
    costs <- if (!is.null(study$valuation)) as.data.frame(hia_economics(result, study$valuation))
    list(counts = hia_counts(result), costs = costs)
  })
}

# A workbook as matrices of text by sheet, as if every number had been typed as text.
sheet_texts <- function(file) {
  sheets <- read_sheets(file)
  texts <- lapply(sheets, function(sheet) ifelse(is.na(sheet$number), sheet$text, exact_text(sheet$number)))
  stats::setNames(texts, vapply(sheets, `[[`, "", "name"))
}

# With `numbers`, what looks like one is stored as one.
texts_workbook <- function(texts, numbers = TRUE) {
  sheet <- function(text, name) {
    number <- if (numbers) as_number(text) else NA_real_
    list(name = name, text = text, number = array(ifelse(is.finite(number), number, NA), dim(text)))
  }
  file <- tempfile(fileext = ".xlsx")
  write_sheets(Map(sheet, texts, names(texts)), file)
  file
}

# `...` gives the text of cells by their address.
typed_in <- function(texts, sheet, ...) {
  cells <- c(...)
  places <- cell_places(names(cells))
  old <- texts[[sheet]] %||% matrix("")
  new <- array("", pmax(dim(old), apply(places, 2, max)))
  new[seq_len(nrow(old)), seq_len(ncol(old))] <- old
  new[places] <- cells
  texts[[sheet]] <- new
  texts
}

# The workbook after `edit` has changed the XML of one of its parts.
with_xml <- function(file, path, edit) {
  folder <- withr::local_tempdir()
  files <- utils::unzip(file, exdir = folder)
  parts <- lapply(files, function(file) readBin(file, "raw", file.size(file)))
  names(parts) <- substring(files, nchar(folder) + 2)
  parts[[path]] <- charToRaw(edit(rawToChar(parts[[path]] %||% raw())))
  edited <- tempfile(fileext = ".xlsx")
  write_zip(parts, edited)
  edited
}

expect_fault <- function(texts, sheet, cell, pattern) {
  file <- if (is.list(texts)) texts_workbook(texts) else texts
  error <- expect_refused(read_quietly(file), pattern)
  testthat::expect_identical(c(error[["sheet"]], error[["cell"]]), c(sheet, cell), label = conditionMessage(error))
  place <- paste0("In sheet \"", sheet, "\"", if (!is.null(cell)) paste(", cell", cell))
  testthat::expect_true(startsWith(conditionMessage(error), place))
}
