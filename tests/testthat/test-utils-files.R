test_that("a failed write leaves the old file and no draft", {
  folder <- withr::local_tempdir()
  path <- file.path(folder, "table.csv")
  writeLines("old", path)
  half_written <- function(draft) {
    writeLines("half", draft)
    stop("disk full")
  }
  expect_error(write_atomically(path, half_written), "table.csv.*disk full", class = "hiasim_error")
  expect_identical(readLines(path), "old")
  expect_identical(list.files(folder, all.files = TRUE, no.. = TRUE), "table.csv")
})

test_that("the draft keeps the extension, and missing folders are made", {
  path <- file.path(withr::local_tempdir(), "new", "plot.png")
  write_atomically(path, function(draft) writeLines(tools::file_ext(draft), draft))
  expect_identical(readLines(path), "png")
  expect_error(write_atomically(dirname(path), file.create), "is a folder", class = "hiasim_error")
  expect_error(write_atomically(file.path(path, "a.csv"), file.create), "Cannot write in", class = "hiasim_error")
})

test_that("text cannot start a formula, in cells or headers", {
  expect_identical(
    defuse_formulas(c("=1+1", " @a", "-2+3", "\tx", "-2.5", "a=b", NA)),
    c("'=1+1", "' @a", "'-2+3", "'\tx", "-2.5", "a=b", NA)
  )
  path <- withr::local_tempfile(fileext = ".csv")
  write_csv_files(list(data.frame(`=a` = factor("+b"), c = "d,\"e\"", value = -1, check.names = FALSE)), path)
  expect_identical(readLines(path), c("'=a,c,value", "'+b,\"d,\"\"e\"\"\",-1"))
})

test_that("a folder that cannot be replaced is left as it was", {
  folder <- withr::local_tempdir()
  writeLines("kept", file.path(folder, "old.txt"))
  expect_refused(write_atomically(folder, dir.create), "Cannot replace")
  expect_identical(readLines(file.path(folder, "old.txt")), "kept")
})
