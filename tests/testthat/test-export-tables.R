test_that("a table goes to CSV as it is, but for formulas", {
  file <- withr::local_tempfile(fileext = ".CSV")
  table <- data.table::data.table(name = c("=cmd()", "caf\u00e9", NA), value = c(-1 / 3, 2, 3))
  expect_identical(hia_export(table, file), file)
  expect_equal(
    utils::read.csv(file, encoding = "UTF-8", na.strings = ""),
    data.frame(name = c("'=cmd()", "caf\u00e9", NA), value = table$value)
  )
  expect_identical(table$name[1], "=cmd()")
})

test_that("several tables are stacked in a CSV file", {
  file <- withr::local_tempfile(fileext = ".csv")
  hia_export(list(first = data.frame(a = 1), data.frame(b = "x", a = 2)), file)
  expect_identical(readLines(file), c("table,a,b", "first,1,", "table_2,2,x"))
})

test_that("a workbook has a sheet for each table or value, and text stays text", {
  skip_if_not_installed("writexl")
  skip_if_not_installed("readxl")
  file <- withr::local_tempfile(fileext = ".xlsx")
  table <- data.frame(year = c(2030, 2030, 2031), name = c("=1+1", "b", "c"))
  hia_export(list("a/b" = table, "A:B" = table), file)
  expect_identical(readxl::excel_sheets(file), c("1 a_b", "2 A_B"))
  expect_equal(as.data.frame(readxl::read_excel(file)), table)
  hia_export(list(History = table, history_of = table), file)
  expect_identical(readxl::excel_sheets(file), c("History_", "history_of"))
  hia_export(table, file, sheets = "year")
  expect_identical(readxl::excel_sheets(file), c("year 2030", "year 2031"))
  expect_identical(readxl::read_excel(file, 2)$name, "c")
  expect_error(hia_export(data.frame(a = logical(2^20)), file), "more rows", class = "hiasim_error")
})

test_that("a result is exported as its summaries", {
  read <- read_dynamo(local_toy_workdir(), "toy")
  result <- hia_run(read$model, read$scenarios, years = 2)
  written <- utils::read.csv(hia_export(result, withr::local_tempfile(fileext = ".csv")))
  expect_identical(unique(written$table), c("impact", "counts", "period_expectancy", "cohort_expectancy"))
  expect_equal(written$value[written$table == "impact"], hia_impact(result)$value)
  expect_equal(written$value[written$table == "counts"], hia_counts(result, by = c("year", "sex", "age"))$value)
})

test_that("what cannot be exported is refused", {
  file <- withr::local_tempfile(fileext = ".csv")
  expect_error(hia_export(data.frame(a = 1), "table.xls"), ".csv or .xlsx", class = "hiasim_error")
  expect_error(hia_export(1:3, file), "a result, a data frame", class = "hiasim_error")
  expect_error(hia_export(data.frame(a = I(list(1:2))), file), "list or matrix", class = "hiasim_error")
  expect_error(hia_export(data.frame(a = 1), file, sheets = "a"), "workbook", class = "hiasim_error")
  expect_refused(hia_export(data.frame(), file), "no columns")
  expect_false(file.exists(file))
})

test_that("a run without follow-up is exported without cohort expectancies", {
  file <- withr::local_tempfile(fileext = ".csv")
  hia_export(short_run(toy_model()), file)
  expect_setequal(utils::read.csv(file)$table, c("counts", "period_expectancy"))
})
