test_that("every exported function refuses a call without its required arguments", {
  for (name in getNamespaceExports("hiasim")) {
    arguments <- formals(getExportedValue("hiasim", name))
    required <- setdiff(names(arguments)[!nzchar(arguments)], "...")
    if (length(required) > 0) expect_error(do.call(name, list()), required[1], class = "hiasim_error", label = name)
  }
  expect_refused(hia_disease("copd"), "`data` is missing")
})

test_that("arguments of the wrong type are refused, with what was wanted and what was given", {
  bad <- list(
    "a whole number from 1 to 3, not 1.5" = quote(check_number(1.5, 1, 3, whole = TRUE)),
    "a number of at least 0, not -1" = quote(check_number(-1, 0)),
    "a number of at most 0, not NULL" = quote(check_number(NULL, max = 0)),
    "a number, not Inf" = quote(check_number(Inf)),
    "one non-empty string, not \"\"" = quote(check_string("")),
    "TRUE or FALSE, not NA" = quote(check_flag(NA)),
    "\"b\", not an object of class character and length 2" = quote(check_choice(c("a", "b"), c("a", "b"))),
    "any of \"a\", not \"c\"" = quote(check_choice(c("a", "c"), "a", several = TRUE)),
    "one without a name and b" = quote(check_no_dots(1, b = 2)),
    "install.packages\\(\"not.a.package\"\\)" = quote(check_installed("not.a.package", "to test")),
    "must be a list that names" = quote(check_names(list(a = 1, 2), "It", "things")),
    "names \"a\" twice" = quote(check_names(list(a = 1, a = 2), "It", "things")),
    "between 0 and 1" = quote(interval_ends(1)),
    "made by hia_model" = quote(hia_run(list())),
    "a list of objects from hia_scenario" = quote(hia_run(toy_model(), "tax"))
  )
  for (pattern in names(bad)) expect_refused(eval(bad[[pattern]]), pattern)
})
