test_that("a cell with its limits gives what three columns give", {
  plain <- hia_rr("a", "b", data.frame(rr = 1.18, lower = 1.1, upper = 1.26))
  cells <- c(
    "1.18 (1.10 to 1.26)", "1.18 (1.10-1.26)", "1.18(1.10\u20131.26)", "1.18 [1.10, 1.26]", "1.18 (1.10,1.26)*",
    "1.18 (95% CI: 1.10; 1.26)", "1\u00b718 (1\u00b710\u20131\u00b726)", "1,18 (1,10-1,26)", "1.18, 95% CI 1.10-1.26"
  )
  for (cell in cells) {
    expect_identical(hia_rr("a", "b", data.frame(rr = cell)), plain, label = cell)
  }
  for (check_names in c(TRUE, FALSE)) {
    expect_identical(hia_rr("a", "b", data.frame(`RR (95% CI)` = cells[1], check.names = check_names)), plain)
  }
})

test_that("reference levels, negative limits and several value columns are read", {
  cells <- c("1.00 (reference)", "Ref.", "1.5", "2 (1 to 3)")
  risks <- hia_rr("a", "b", data.frame(level = letters[1:4], rr = cells))$data
  expect_equal(risks$rr, c(1, 1, 1.5, 2))
  expect_equal(risks$upper, c(NA, NA, NA, 3))
  for (cell in c("-0.5 (-0.9 to -0.1)", "\u22120.5 (\u22120.9\u2013\u22120.1)")) {
    shift <- number_or_table(data.frame(shift = cell), "The shift", c(shift = "real"))
    expect_equal(unlist(shift), c(shift = -0.5, lower = -0.9, upper = -0.1))
  }
  disease <- hia_disease("d", disease_table(incidence = "0.01 (0.005 to 0.02)"))
  expect_equal(unique(disease$data$incidence_upper), 0.02)
})

test_that("cells that could be misread are refused", {
  risk <- function(...) hia_rr("a", "b", data.frame(...))
  expect_refused(risk(rr = "1.18 (90% CI 1.10-1.26)"), "90% interval")
  expect_refused(risk(rr = "1.18 (1.10-1.26)", se = 0.1), "also the column `se`")
  expect_refused(risk(rr = "1.18 (1.20-1.26)"), "must enclose")
  for (cell in c("1.18 (0.04)", "1,180 (1,100-1,260)", "1,2,3", "1,18-20")) {
    expect_refused(risk(rr = cell), "not a number")
  }
})
