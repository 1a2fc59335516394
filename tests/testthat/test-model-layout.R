test_that("a result's arrays have named dimensions, which say what they hold", {
  result <- short_run(toy_model(), years = 1, detail = "start_level")
  arrays <- result$arrays$reference
  expect_named(dimnames(arrays$total), c("cell", "measure"))
  expect_named(dimnames(arrays$by_level), c("cell", "slot", "measure"))
  at_start <- result_cells(result)$time == 0
  expect_equal(arrays$total[at_start, "prevalent: b"], toy_disease("b", "fatal")$data$prevalence)
  smokers <- subset(smoking_shares(), level == "current")$prevalence
  expect_equal(arrays$by_level[at_start, "smoking: current", "alive"], smokers)
  expect_equal(arrays$by_level[at_start, "smoking: current, at the start", "alive"], smokers)
})

test_that("opening a result of the first format names its arrays, and leaves the saved object alone", {
  result <- short_run(toy_model(), years = 1)
  old <- result
  old$format <- 1L
  old$arrays$reference <- lapply(result$arrays$reference, function(x) matrix(x, ncol = rev(dim(x))[1]))
  expect_identical(open_object(old)$arrays, result$arrays)
  expect_null(dimnames(old$arrays$reference$total))
})
