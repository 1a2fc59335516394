# The files under saved/ are never made again: a new format gets a new folder, and the old ones need a migration.

test_that("objects are kept of every earlier format", {
  expect_true(all(paste0("format-", seq_len(object_format - 1)) %in% dir(test_path("saved"))))
})

for (folder in dir(test_path("saved"), full.names = TRUE)) {
  test_that(paste("objects of", basename(folder), "print, run and give the tables that they gave"), {
    saved <- readRDS(file.path(folder, "objects.rds"))
    expect_equal(read_saved(saved$objects), saved$read, tolerance = 1e-7)
    for (object in saved$objects) expect_output(print(object))
  })

  test_that(paste("a checkpoint of", basename(folder), "resumes"), {
    copy <- withr::local_tempdir()
    file.copy(dir(file.path(folder, "checkpoint"), full.names = TRUE), copy)
    expect_message(resumed <- small_analysis(6, checkpoint = copy), "Resuming with 4 of 6")
    expect_equal(as.data.frame(resumed), as.data.frame(small_analysis(6)))
  })
}
