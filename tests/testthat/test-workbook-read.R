skip_if_not_installed("readxl")

study <- plain_study()
texts <- sheet_texts(written_study(study))
numbers <- study_numbers(study)

read_texts <- function(texts, ...) read_quietly(texts_workbook(texts, ...))

expect_unchanged <- function(texts, ...) {
  file <- texts_workbook(texts, ...)
  expect_no_warning(again <- suppressMessages(read_hia(file)))
  expect_equal(study_numbers(again), numbers, tolerance = 1e-13)
}

is_table <- !names(texts) %in% fixed_sheets

test_that("notes above, beside and below a table, and on sheets of their own, change nothing", {
  annotate <- function(text) {
    notes <- c("My notes", "checked in 2024", character(nrow(text)))[seq_len(nrow(text))]
    aside <- c("", "see the appendix", character(nrow(text)))[seq_len(nrow(text))]
    text <- cbind("", text, notes, aside)
    line <- function(note) c("", note, character(ncol(text) - 2))
    rbind(line("Mortality"), line("Source: the 2021 census"), "", text, "", line("Ask the registry for newer figures."))
  }
  edited <- lapply(texts, annotate)
  edited$Log <- rbind(c("date", "who", "what"), c("2024", "AB", "mortality"))
  edited[["Notes on sizes"]] <- texts$Population
  edited$Empty <- matrix("")
  expect_unchanged(edited)
  expect_unchanged(typed_in(texts, "Scenarios", P1 = "checked by", P2 = "AB"))
})

test_that("the order of sheets, columns and a table's rows does not matter, nor do empty rows", {
  edited <- lapply(rev(texts), function(text) text[, rev(seq_len(ncol(text))), drop = FALSE])
  expect_unchanged(edited)
  shuffle <- function(text) rbind(text[1, ], "", text[nrow(text):2, , drop = FALSE])
  edited <- texts
  sorted <- is_table | names(texts) == "Settings"
  edited[sorted] <- lapply(texts[sorted], shuffle)
  expect_unchanged(edited)
})

test_that("letter case and spaces do not matter, but where a name is given", {
  edited <- lapply(texts, function(text) array(paste0(" ", toupper(text), "\u00a0"), dim(text)))
  for (sheet in c("Risk factors", "Diseases", "Scenarios", "Costs")) {
    own <- texts[[sheet]][1, ] %in% c("name", "levels")
    edited[[sheet]][-1, own] <- texts[[sheet]][-1, own]
  }
  names(edited) <- tolower(names(edited))
  expect_unchanged(edited)
})

test_that("numbers may be typed as text, unless they are ambiguous", {
  expect_unchanged(texts, numbers = FALSE)
  edited <- typed_in(texts, "Scenarios", B2 = "50%")
  edited <- typed_in(edited, "Move tax smoking", C2 = "0,2")
  expect_unchanged(typed_in(edited, "Population", C2 = "1 000"))
  expect_fault(typed_in(texts, "Population", C2 = "1,000"), "Population", "C2", "decimal mark or a thousands")
  expect_fault(typed_in(texts, "Costs", B2 = "1,000"), "Costs", "B2", "decimal mark or a thousands")
})

test_that("ages, lists and flags are read as people type them", {
  scenario <- function(...) read_texts(typed_in(texts, "Scenarios", ...))$scenarios[[1]]
  typed <- scenario(C2 = "61+", D2 = "Women", K2 = "TRUE", L2 = "0,25; 0,75")
  meant <- list(ages = c(61, Inf), sex = "female", hold = TRUE, lag = c(0.25, 0.75))
  expect_identical(typed[names(meant)], meant)
  expect_identical(scenario(C2 = "60-61")$ages, c(60, 61))
})

test_that("a scenario is added by copying rows", {
  edited <- texts
  edited$Scenarios <- rbind(texts$Scenarios, texts$Scenarios[3, ])
  expect_fault(edited, "Scenarios", "A4", "\"care\" is also in sheet \"Scenarios\", cell A3")
  edited <- typed_in(edited, "Scenarios", A4 = "more care")
  edited <- typed_in(edited, "Changes", A4 = "more care", B4 = "b", C4 = "Acute fatality", D4 = "0.5")
  expect_identical(read_texts(edited)$scenarios[[3]], hia_scenario("more care", list(b = list(acute_fatality = 0.5))))
})

test_that("a disease is added by copying a sheet, which is refused until a row names it", {
  edited <- texts
  edited[["Disease a (2)"]] <- texts[["Disease a"]]
  expect_fault(edited, "Disease a (2)", NULL, "not used")
  edited <- typed_in(edited, "Diseases", A4 = "c", C4 = "Disease a (2)")
  expect_identical(read_texts(edited)$model$inputs$diseases[[3]], toy_disease("c"))
  names(edited)[names(edited) == "Scenarios"] <- "Policies"
  expect_fault(edited, "Policies", NULL, "not used")
})

test_that("a constructor's error names the sheet and the cell", {
  fault <- function(sheet, ..., pattern, cell = names(c(...))[1]) {
    expect_fault(typed_in(texts, sheet, ...), sheet, cell, pattern)
  }
  fault("Population", D6 = "-1", pattern = "cannot be negative")
  fault("Population", D6 = "high", pattern = "not a number")
  fault("Population", D6 = "", pattern = "missing")
  fault("Population", A4 = "old", pattern = "\"old\" in row 4")
  fault("Population", B7 = "other", pattern = "in row 7")
  fault("Population", D1 = "mortalty", pattern = "Did you mean")
  fault("Prevalence smoking", D9 = "30", pattern = "proportion")
  fault("Prevalence smoking", C9 = "heavy", pattern = "none of.*\"Risk factors\", cell C2")
  fault("RR smoking a", C4 = "heavy", pattern = "\"heavy\" may be mistyped")
  fault("Move tax smoking", C2 = "20", pattern = "proportion")
  fault("Move tax smoking", B2 = "gone", pattern = "unknown level")
  fault("Scenarios", B2 = "50", pattern = "`success` must be")
  fault("Scenarios", G2 = "1990", pattern = "before the model's")
  fault("Scenarios", E2 = "Q1", pattern = "unknown group")
  fault("Scenarios", A4 = "reference", pattern = "is taken")
  fault("Changes", D3 = "-1", pattern = "negative")
  fault("Changes", B3 = "z", pattern = "does not have")
  fault("Changes", C3 = "shift", pattern = "cannot have")
  fault("Diseases", C2 = "", pattern = "is missing")
  fault("Relative risks", F2 = "2", pattern = "`mediation` must be")
  fault("Costs", C2 = "week", pattern = "`per` must be")
  fault("Settings", B2 = "2025.5", pattern = "`start_year` must be")
  fault("Settings", B12 = "105", pattern = "`sex_ratio` must be")
  fault("Settings", B17 = "3", pattern = "`discount_costs` must be")
  fault("Settings", B24 = "500", pattern = "`years` must be")
})

test_that("the cell is found when rows and columns have moved", {
  edited <- texts
  edited[["Disease b"]] <- rbind("", "", cbind("", texts[["Disease b"]][, c(4, 1:3, 5:7)]))
  expect_fault(typed_in(edited, "Disease b", B8 = "99"), "Disease b", "B8", "`incidence` is 99 at age 61, sex female")
  expect_fault(typed_in(edited, "Disease b", D8 = "x"), "Disease b", "D8", "in row 8")
  expect_fault(typed_in(edited, "Disease b", C8 = "60"), "Disease b", NULL, "row 8: .*duplicate")
})

test_that("a warning names its sheet, and is kept for the report", {
  file <- texts_workbook(typed_in(texts, "Disease a", H1 = "unit", H2 = "per 1000"))
  expect_warning(again <- suppressMessages(read_hia(file)), "\"Disease a\", cell H1", class = "hiasim_warning")
  expect_length(grep("cell H1", again$model$warned), 1)
})

test_that("an edit that could change a result and cannot be honoured is refused", {
  fault <- function(sheet, ..., pattern, cell = names(c(...))[1]) {
    expect_fault(typed_in(texts, sheet, ...), sheet, cell, pattern)
  }
  fault("Scenarios", N1 = "coverage", N2 = "0.5", pattern = "unknown")
  fault("Scenarios", N1 = "target group", N2 = "poor", pattern = "unknown")
  fault("Scenarios", N1 = "gender", N2 = "male", pattern = "unknown")
  fault("Scenarios", N1 = "Success", N2 = "1", pattern = "twice")
  fault("Scenarios", B1 = "", pattern = "no heading")
  fault("Scenarios", K2 = "maybe", pattern = "neither yes nor no")
  fault("Scenarios", L2 = "1 2", pattern = "not a list of numbers")
  fault("Scenarios", G2 = "soon", pattern = "not a number")
  fault("Scenarios", M1 = "", pattern = "no heading")
  fault("Scenarios", B1 = "success (see notes)", pattern = "says more than")
  fault("Disease b", G1 = "", pattern = "no heading")
  fault("Disease b", H1 = "remission (per year)", H2 = "0.1", pattern = "says more than")
  fault("Diseases", B2 = "system", pattern = "kind \"system\" is unknown")
  fault("Diseases", C4 = "Nowhere", A4 = "c", pattern = "name of a sheet")
  fault("Diseases", C4 = "Settings", A4 = "c", pattern = "name of a sheet")
  fault("Risk factors", I2 = "5", pattern = "does not go with the kind \"categorical\"")
  fault("Risk factors", C2 = "never; former; current; never", pattern = "twice")
  fault("Relative risks", B2 = "z", pattern = "has no \"z\"")
  fault("Changes", A2 = "taxes", pattern = "has no \"taxes\"")
  fault("Changes", C3 = "cure", pattern = "has no \"cure\"")
  fault("Changes", D3 = "", pattern = "needs its `value`")
  fault("Changes", C4 = "incidence", A4 = "care", B4 = "a", D4 = "1", pattern = "earlier row")
  fault("Settings", A32 = "horizon", B32 = "10", pattern = "not a setting")
  fault("Settings", A32 = "years", B32 = "10", pattern = "set twice")
  fault("Settings", B1 = "amount", pattern = "unknown")
  fault("Settings", B10 = "poor; rich", pattern = "no column `group`")
  expect_fault(replace(texts, "Settings", list(texts$Settings[, -2])), "Settings", "A1", "headings must include")
  sorted <- texts
  sorted$Population <- texts$Population[c(2:7, 1), ]
  expect_fault(sorted, "Population", "A1", "above the headings in row 7")
  expect_fault(replace(texts, "Population", list(matrix(""))), "Population", NULL, "empty")
  expect_fault(replace(texts, "Population", list(texts$Population[-1, ])), "Population", NULL, "no row has")
})

test_that("the workbooks of every format still hold the study that was written", {
  files <- dir(test_path("saved"), "^workbook-.*xlsx$", full.names = TRUE)
  expect_length(files, workbook_format)
  rich <- rich_study()
  for (file in files) {
    saved <- read_quietly(file)
    expect_equal(study_numbers(saved), study_numbers(rich), tolerance = 1e-12)
    expect_identical(saved$settings, list(years = 4, seed = 1))
  }
})

test_that("a later format, and a workbook that is no study, are refused", {
  expect_fault(typed_in(texts, "About", B2 = "2"), "About", "B2", "later release")
  expect_fault(typed_in(texts, "About", B2 = ""), "About", "A2", "gone or wrong")
  expect_refused(read_texts(texts["Population"]), "not a study's")
  expect_refused(read_texts(texts[names(texts) != "Settings"]), "no sheet \"Settings\"")
})
