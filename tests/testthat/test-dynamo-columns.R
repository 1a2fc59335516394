test_that("a plain table gives the numbers that as.numeric() does, and NA for what is no decimal number", {
  texts <- c("1", " -0.1\n", "+.5", "7.", "1.2345678901234567E-5", "1e+3", "1e", "0x1A", ".", "", "1,5", "1e999", "NaN")
  plain <- dynamo_plain_kernel(paste0("<a >", paste0("<b>", texts, "</b>", collapse = "\n"), "</a>\n"))
  expect_identical(plain$root, "a")
  expect_identical(plain$fields$b$numbers, c(as.numeric(texts[1:6]), rep(NA, 7)))
  expect_identical(plain$fields$b$under_root, trimws(texts))
})

test_that("XML that is faulty or not plain is left to the parser", {
  others <- c(
    "", "1", "<a>", "</a>", "<a></b>", "<a><b></a></b>", "<a></a><a></a>", "<a></a>1", "1<a></a>", "<a><></a>",
    "<a></", "< a></a>", "<1></1>",
    "<a><b/></a>", "<a x='1'></a>", "<a>&#49;</a>", "<a><!-- 1 --></a>", "<a>1<b></b></a>",
    "<a><b></b>1</a>", "<a>]]></a>", "<a>\001</a>", "<a>\u00e9</a>"
  )
  for (text in others) expect_null(dynamo_plain_kernel(text), label = text)
})

test_that("fields are taken as columns only if each row has each of them once", {
  columns <- function(...) dynamo_plain_columns(dynamo_plain_kernel(paste0("<t>", ..., "</t>"))$fields, c("x", "y"))
  expect_identical(columns("<r><x>1</x><y>2</y></r><r><y>4</y><x>3</x></r>"), list(x = c(1, 3), y = c(2, 4)))
  expect_null(columns("<r><x>1</x></r><r><y>2</y></r>"))
  expect_null(columns("<r><x>1</x><y>2</y><x>3</x><y>4</y></r>"))
  expect_null(columns("<r><x><x>1</x></x><y>2</y></r>"))
})
