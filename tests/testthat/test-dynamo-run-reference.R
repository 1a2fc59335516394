# Against DYNAMO-HIA's own results, judged by the comparer that comes with them.

expect_matches_original <- function(root, case, ...) {
  out <- withr::local_tempdir()
  result <- run_dynamo(file.path(root, "netherlands"), case, out, ...)
  arguments <- shQuote(c(file.path(root, "compare.R"), case, out, root))
  verdict <- suppressWarnings(system2(file.path(R.home("bin"), "Rscript"), arguments, stdout = TRUE, stderr = TRUE))
  testthat::expect(is.null(attr(verdict, "status")), paste(c(result$method, verdict), collapse = "\n"))
  for (file in c("batchoutput.csv", "sullivan.csv", "cohortLE.csv")) {
    header <- readLines(file.path(root, "expected", case, paste0(file, ".xz")), 1)
    testthat::expect_identical(readLines(file.path(out, file), 1), header)
  }
}

test_that("every case agrees with the original, the discrete ones by both engines", {
  root <- shared_path("dynamo")
  for (case in utils::read.csv(file.path(root, "cases.csv"))$case) {
    read <- expect_silent(read_dynamo(file.path(root, "netherlands"), case))
    if (read$model$grid$risk_factors[[1]]$kind == "continuous") {
      expect_matches_original(root, case)
    } else {
      expect_matches_original(root, case, method = "exact")
      expect_matches_original(root, case, method = "microsim", n = max(read$settings$n, 1000))
    }
  }
})

test_that("the mean duration is the original's, which gives it for the reference only", {
  out <- withr::local_tempdir()
  run_dynamo(shared_path("dynamo", "netherlands"), "smoking_duration", out)
  written <- data.table::fread(file.path(out, "batchoutput.csv"), data.table = FALSE, nrows = 106 * 12 * 11)
  original <- shared_path("dynamo", "expected", "smoking_duration", "batchoutput.csv.xz")
  original <- utils::read.csv(original, check.names = FALSE, nrows = nrow(written))
  expect_identical(written[c(1:4, 6)], original[c(1:4, 6)])
  expect_equal(written[written$scenario == 0, 5], original[original$scenario == 0, 5], tolerance = 1e-6)
})

test_that("version 1's simulation runs unchanged, with a warning for each file of fractions", {
  out <- withr::local_tempdir()
  warnings <- capture_warnings(run_dynamo(shared_path("dynamo", "version1"), "minimumWageIncrease", out))
  expect_length(grep("look like fractions", warnings), 6)
  expect_match(warnings, "overalldalyweights.xml", all = FALSE)
  cohort <- utils::read.csv(file.path(out, "cohortLE.csv"))
  gained <- with(split(cohort$total.life.expectancy, cohort$scenario), Scenario1 - `Reference Scenario`)
  # The scenario's target is boys aged 0.
  expect_identical(which(gained != 0), 1L)
})

test_that("version 1's odd files are read correctly or named with the cause", {
  folder <- withr::local_tempdir()
  file.copy(shared_path("dynamo", "version1"), folder, recursive = TRUE, copy.mode = FALSE)
  workdir <- file.path(folder, "version1")
  refused <- function(message, ...) {
    expect_error(suppressWarnings(read_version1_disease(workdir, ...)), message, class = "hiasim_error")
  }
  refused("ihd\" has no \"Incidences\"", "ihd")
  refused("NL_2005_Stroke\" has no \"Disability\"", "NL_2005_Stroke")
  diseases <- file.path(workdir, "Reference_Data", "Diseases")
  file.copy(file.path(diseases, "stroke", "DALY_Weights"), file.path(diseases, "NL_2005_Stroke"), recursive = TRUE)
  refused("stroke_ExcessMort_4_09_2009.xml.*median survival is zero.*look like rates", "NL_2005_Stroke")
  refused("empty2riskfactor1.xml.*missing for age 0, sex 0 \\(male\\), cat 3", "empty", "empty2riskfactor1")
  refused("BMI_cont.xml.*each row needs.*<cat>", "NL_2005_IHD", "RR_to_IHD_from-NL_2005_RF_BMI_cont")
  mislabelled <- "Rel risk for riskfactor cate_diab"
  refused("cate_diab.xml.*more than one row .* sex 0 .*none is for .* sex 1", "diabetes", mislabelled)
  continuous <- "NL_2005_RF_BMI_cont"
  refused("cat3.xml.*by class", "NL_2005_IHD", "RR_to_IHD_from-NL_BMI_cat3", continuous)

  of_another_kind <- "Relriskbreast_bmi_in_categories"
  warnings <- capture_warnings(read <- read_version1_disease(workdir, "cancer_breast", of_another_kind))
  for (cause in c("root element is <relrisksfordisability_categorical>", "no class 4 or 5", "zero for everyone")) {
    expect_match(warnings, paste0("in_categories.xml.*", cause), all = FALSE)
  }
  expect_equal(apply(read$model$grid$relative_risks[[1]]$rr, 2, max), c(1, 1.25), ignore_attr = TRUE)
  per_five_units <- "Rel risk for riskfactor contin_ca eso"
  warnings <- capture_warnings(read_version1_disease(workdir, "cancer_esophagus", per_five_units, continuous))
  expect_match(warnings, "contin_ca eso.xml.*per one unit", all = FALSE)
})
