skip_if_not_installed("readxl")

study <- plain_study()
file <- written_study(study)

# The workbook with other XML in place of one cell of the sheet Scenarios.
with_cell <- function(xml, address = "B2") {
  pattern <- paste0("<c r=\"", address, "\".*?</c>")
  with_xml(file, "xl/worksheets/sheet7.xml", function(sheet) sub(pattern, xml, sheet, perl = TRUE))
}

test_that("a formula gives its saved result, and is never worked out", {
  expect_identical(read_quietly(with_cell("<c r=\"B2\"><f>1/2</f><v>0.25</v></c>"))$scenarios[[1]]$success, 0.25)
  expect_fault(with_cell("<c r=\"B2\"><f>1/2</f><v></v></c>"), "Scenarios", "B2", "no saved result")
  placeholder <- with_xml(with_cell("<c r=\"B2\"><f>1/2</f><v>0</v></c>"), "xl/workbook.xml", function(xml) {
    sub("</sheets>", "</sheets><calcPr fullCalcOnLoad=\"1\"/>", xml)
  })
  expect_fault(placeholder, "Scenarios", "B2", "no saved result")
})

test_that("cells that only seem empty, and dates, do not pass for defaults or numbers", {
  expect_fault(with_cell("<c r=\"B2\" t=\"e\"><f>1/0</f><v>#DIV/0!</v></c>"), "Scenarios", "B2", "shows an error")
  merged <- with_xml(file, "xl/worksheets/sheet7.xml", function(xml) {
    sub("</sheetData>", "</sheetData><mergeCells><mergeCell ref=\"C2:C3\"/></mergeCells>", xml)
  })
  expect_fault(merged, "Scenarios", "C2", "merged")
  dated <- with_xml(with_cell("<c r=\"L2\" s=\"4\"><v>45413</v></c>", "L2"), "xl/styles.xml", function(xml) {
    sub("</cellXfs>", "<xf numFmtId=\"14\"/></cellXfs>", xml)
  })
  expect_fault(dated, "Scenarios", "L2", "made a date")
})

test_that("the limits hold for what unzips, and for the area that cells span", {
  padded <- with_xml(file, "padding.txt", function(text) strrep(" ", 51e6))
  expect_lt(file.size(padded), 1e6)
  expect_refused(read_hia(padded), "larger than 50 MB")
  far <- with_xml(file, "xl/worksheets/sheet7.xml", function(xml) {
    sub("</sheetData>", "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row></sheetData>", xml)
  })
  expect_fault(far, "Scenarios", "XFD1048576", "reach too far")
  many <- with_xml(file, "xl/workbook.xml", function(xml) {
    sub("</sheets>", paste0(strrep("<sheet name=\"x\" r:id=\"rId6\"/>", 2000), "</sheets>"), xml)
  })
  expect_refused(read_hia(many), "the limit is 2000")
})

test_that("what is no workbook is refused, whatever its name", {
  other <- withr::local_tempfile(fileext = ".xlsx")
  expect_refused(read_hia(other), "Cannot read")
  saveRDS(study, other)
  expect_refused(read_hia(other), "not a workbook")
  writeBin(readBin(file, "raw", 2000), other)
  expect_refused(read_hia(other), "not a workbook")
  upload <- withr::local_tempfile()
  file.copy(file, upload)
  expect_identical(read_quietly(upload)$scenarios, study$scenarios)
  texts <- sheet_texts(file)
  expect_refused(read_hia(texts_workbook(c(texts, list("Costs " = texts$Costs)))), "two sheets")
})

test_that("cells have the addresses that a spreadsheet shows", {
  addresses <- c("A1", "Z2", "AA10", "AZ100000", "XFD1048576")
  places <- cbind(c(1, 2, 10, 1e5, 2^20), c(1, 26, 27, 52, 2^14))
  expect_identical(cell_address(places[, 1], places[, 2]), addresses)
  expect_identical(cell_places(addresses), places)
})

test_that("a workbook that another program has written again gives the same numbers", {
  skip_if_not_installed("writexl")
  rich <- rich_study()
  file <- written_study(rich)
  sheets <- stats::setNames(nm = readxl::excel_sheets(file))
  writexl::write_xlsx(lapply(sheets, readxl::read_xlsx, path = file), file)
  expect_equal(study_numbers(read_quietly(file)), study_numbers(rich), tolerance = 1e-10)
})

test_that("a save from LibreOffice gives the same numbers", {
  skip_on_cran()
  skip_if(Sys.which("soffice") == "", "LibreOffice is not installed")
  rich <- rich_study()
  file <- written_study(rich)
  folder <- withr::local_tempdir()
  profile <- paste0("-env:UserInstallation=file://", folder, "/profile")
  # R's own library path hides LibreOffice's libraries.
  withr::local_envvar(LD_LIBRARY_PATH = NA)
  arguments <- c(profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, file)
  system2("soffice", shQuote(arguments), stdout = FALSE, stderr = FALSE, timeout = 120)
  saved <- read_quietly(file.path(folder, basename(file)))
  expect_equal(study_numbers(saved), study_numbers(rich), tolerance = 1e-10)
})
