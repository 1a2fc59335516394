toy_inputs <- function(workdir) {
  read <- read_dynamo(workdir, "toy")
  list(read$model$grid, read$scenarios, read$settings)
}

test_that("the way that files are saved does not change what is read", {
  workdir <- local_toy_workdir()
  clean <- toy_inputs(workdir)
  files <- sub("[.]xml$", "", list.files(workdir, recursive = TRUE))
  texts <- vapply(files, get_xml, "", workdir = workdir)
  bytes <- function(text, encoding = "UTF-8") iconv(enc2utf8(text), "UTF-8", encoding, toRaw = TRUE)[[1]]
  declare <- function(text, encoding) sub("?>", paste0(" encoding=\"", encoding, "\"?>"), text, fixed = TRUE)
  reverse_rows <- function(text) {
    rows <- gregexpr("<(\\w+)><(age|year|flexdex)>.*?</\\1>", text, perl = TRUE)
    regmatches(text, rows) <- lapply(regmatches(text, rows), rev)
    text
  }
  ways <- list(
    mark = function(text) bytes(paste0("\ufeff", text)),
    utf16_le = function(text) bytes(paste0("\ufeff", declare(text, "UTF-16")), "UTF-16LE"),
    utf16_be_unmarked = function(text) bytes(text, "UTF-16BE"),
    declared_1252 = function(text) bytes(declare(text, "windows-1252"), "CP1252"),
    undeclared_1252 = function(text) bytes(text, "CP1252"),
    declared_latin9 = function(text) bytes(declare(text, "ISO-8859-15"), "ISO-8859-15"),
    stale_declaration = function(text) bytes(declare(text, "UTF-16")),
    pretty = function(text) bytes(gsub(">", ">\r\n\t", text, fixed = TRUE)),
    reversed = function(text) bytes(reverse_rows(text)),
    swapped_fields = function(text) bytes(sub("(<age>0</age>)(<sex>0</sex>)", "\\2\\1", text)),
    commented = function(text) bytes(sub("(<age>0</age>)", "<!-- <age>7</age> -->\\1", text))
  )
  for (way in names(ways)) {
    for (file in files) writeBin(ways[[way]](texts[[file]]), file.path(workdir, paste0(file, ".xml")))
    expect_identical(toy_inputs(workdir), clean, label = way)
  }
})

test_that("letter case, spaces and accents in names do not matter", {
  skip_if_not(l10n_info()[["UTF-8"]], "file names with accents need a UTF-8 locale")
  workdir <- local_toy_workdir("Mes donn\u00e9es [2020]")
  clean <- toy_inputs(local_toy_workdir())
  for (path in rev(list.files(workdir, recursive = TRUE, include.dirs = TRUE))) {
    if (basename(path) == "toy") next
    file.rename(file.path(workdir, path), file.path(workdir, dirname(path), toupper(basename(path))))
  }
  expect_identical(toy_inputs(workdir), clean)
  expect_identical(read_dynamo(workdir, "TOY")$settings$simulation, "toy")
})

test_that("of two names that differ in case alone, only the exact one is taken", {
  expect_identical(dynamo_match("ihd", c("IHD", "ihd"), "here"), 2L)
  expect_error(dynamo_match("Ihd", c("IHD", "ihd"), "here"), "could mean either", class = "hiasim_error")
})

test_that("version 1's names are read", {
  workdir <- local_toy_workdir()
  clean <- toy_inputs(workdir)
  edit_xml(workdir, in_population("overalldisability"), "overalldisability", "overalldalyweights", gsub)
  file.rename(
    file.path(workdir, c(in_population("overalldisability.xml"), in_disease("Disability"))),
    file.path(workdir, c(in_population("overalldalyweights.xml"), in_disease("DALY_Weights")))
  )
  expect_identical(expect_silent(toy_inputs(workdir)), clean)
})

test_that("entities are not loaded", {
  workdir <- local_toy_workdir()
  outside <- withr::local_tempfile(lines = "Land")
  edit_xml(workdir, toy_simulation, ">Land<", ">&name;<")
  edit_xml(workdir, toy_simulation, "<simulation>", sprintf(
    "<!DOCTYPE simulation [<!ENTITY name SYSTEM \"%s\">]><simulation>", normalizePath(outside, "/")
  ))
  expect_error(read_dynamo(workdir, "toy"), "entity", class = "hiasim_error")
  writeLines("<!ENTITY name \"Land\">", outside)
  edit_xml(workdir, toy_simulation, "\\[<!ENTITY name (.*)>\\]", "\\1")
  expect_error(read_dynamo(workdir, "toy"), "entity", class = "hiasim_error")
})

test_that("a name cannot lead out of the working directory", {
  workdir <- local_toy_workdir()
  outside <- file.path(dirname(workdir), "outside.xml")
  file.copy(file.path(workdir, in_disease("Incidences/i.xml")), outside)
  for (name in c("../../../../../outside", sub("[.]xml$", "", normalizePath(outside, "/")))) {
    edit_xml(workdir, toy_simulation, "(<incfilename>)[^<]*", paste0("\\1", name))
    expect_error(read_dynamo(workdir, "toy"), "plain name, not a path", class = "hiasim_error")
  }
  expect_error(run_dynamo(workdir, c("toy/..", "toy"), tempfile()), "plain name", class = "hiasim_error")
  skip_on_os("windows")
  file.symlink(outside, file.path(workdir, in_disease("Incidences/link.xml")))
  edit_xml(workdir, toy_simulation, "(<incfilename>)[^<]*", "\\1link")
  expect_error(read_dynamo(workdir, "toy"), "leads out of the working directory", class = "hiasim_error")
})

test_that("empty, binary and oversized files are refused", {
  workdir <- local_toy_workdir()
  path <- file.path(workdir, in_population("size.xml"))
  writeBin(raw(), path)
  expect_error(read_dynamo(workdir, "toy"), "size.xml\" is empty", class = "hiasim_error")
  writeBin(as.raw(c(80, 75, 3, 4, 0, 0, 200, 1)), path)
  expect_error(read_dynamo(workdir, "toy"), "size.xml\".*not text", class = "hiasim_error")
  writeBin(c(charToRaw("<a>caf\u00e9"), as.raw(233), charToRaw("</a>")), path)
  expect_error(read_dynamo(workdir, "toy"), "size.xml\".*one known encoding", class = "hiasim_error")
  writeBin(raw(50e6 + 1), path)
  expect_error(read_dynamo(workdir, "toy"), "size.xml\" is larger than 50 MB", class = "hiasim_error")
  file.remove(path)
  dir.create(path)
  expect_refused(read_dynamo(workdir, "toy"), "size.xml\" is not a file")
})
