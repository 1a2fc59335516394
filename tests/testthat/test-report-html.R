test_that("text is escaped once, in content and in attributes", {
  made <- tag("span", title = "\"a\" & b", "<b>x</b>", list(tag("i", "&"), NULL))
  expected <- "<span title=\"&quot;a&quot; &amp; b\">&lt;b&gt;x&lt;/b&gt;<i>&amp;</i></span>"
  expect_identical(unclass(made), expected)
})

test_that("base64 gives the test vectors of RFC 4648", {
  encoded <- vapply(substring("foobar", 1, 1:6), function(text) base64(charToRaw(text)), "", USE.NAMES = FALSE)
  expect_identical(encoded, c("Zg==", "Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"))
  expect_identical(base64(as.raw(c(251, 255, 254))), "+//+")
})

test_that("columns that would not fit a page go on in another table", {
  tables <- html_crossed(as.character(1:10), list(Row = rep(c("a", "b"), 5)), rep(LETTERS[1:5], each = 2), "Title")
  page <- xml2::read_html(unclass(markup(tables)))
  expect_identical(texts_at(page, "//caption"), c("Title", "Title (continued)"))
  expect_identical(row_numbers(page, "b"), c(2, 4, 6, 8, 10))
})

test_that("a line is described by its ends and its peak", {
  curves <- data.frame(panel = "Deaths", scenario = "tax", year = 2025:2028, value = c(10, 31, 20, -5))
  expect_identical(
    describe_lines(curves, "year", "scenario", given_text)[2],
    "Deaths, tax: 10 in year 2025, then a peak of 31 in year 2026, then \u22125 in year 2028."
  )
})
