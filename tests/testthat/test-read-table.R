clean <- data.frame(
  age = c("0-4", "5-84", "85+"), place = "Z\u00fcrich", size = c(950, 1234567, 12345), rate = c(0.5, 1.25, 0)
)
clean_lines <- c(
  "age,place,size,rate", "0-4,Z\u00fcrich,950,0.5", "5-84,Z\u00fcrich,1234567,1.25", "85+,Z\u00fcrich,12345,0"
)

read_lines_as_file <- function(lines, ...) suppressMessages(hia_read(text_file(lines), ...))

test_that("encodings and line ends give the clean file's result", {
  expect_equal(hia_read(text_file(clean_lines)), clean)
  expect_equal(hia_read(text_file(clean_lines, bom = c(0xef, 0xbb, 0xbf), eol = "\r\n")), clean)
  expect_equal(hia_read(text_file(clean_lines, "UTF-16LE", bom = c(0xff, 0xfe))), clean)
  expect_equal(hia_read(text_file(clean_lines, "UTF-16BE", eol = "\r")), clean)
  expect_message(expect_equal(hia_read(text_file(clean_lines, "CP1252")), clean), "Windows-1252")
  expect_equal(hia_read(text_file(clean_lines, "CP850"), encoding = "CP850"), clean)
})

test_that("separators, decimal marks and thousands separators give the clean file's result", {
  for (sep in c(";", "\t", "|", "   ")) {
    lines <- gsub(",", sep, clean_lines)
    expect_equal(read_lines_as_file(lines), clean)
    expect_equal(read_lines_as_file(chartr(".", ",", lines)), clean)
  }
  grouped <- function(lines, mark, quote = "") {
    lines <- sub("1234567", paste0(quote, "1", mark, "234", mark, "567", quote), lines)
    sub("12345", paste0(quote, "12", mark, "345", quote), lines)
  }
  for (mark in c(".", " ", "'", "\u00a0")) {
    expect_equal(read_lines_as_file(grouped(chartr(",.", ";,", clean_lines), mark)), clean)
  }
  expect_equal(read_lines_as_file(grouped(clean_lines, ",", "\"")), clean)
  expect_equal(read_lines_as_file(c("sep=;", chartr(",", ";", clean_lines))), clean)
  expect_equal(read_lines_as_file(c("a,b", "x,\uff11\uff0e\uff15"))$b, 1.5)
  expect_equal(read_lines_as_file(c("a,b", "x,12.5%", "y,..", "z,\u22121e-2"))$b, c(0.125, NA, -0.01))
})

test_that("titles, empty rows and notes are left out, with a message", {
  lines <- c(
    "Table 3, population", "Year:,2020", "", clean_lines[1], ",,persons,per year", clean_lines[2], ",,,",
    clean_lines[3],
    clean_lines[1], "", clean_lines[4], "Source: a census", "", "1,\"A note,", "on two lines\""
  )
  expect_message(expect_equal(hia_read(text_file(lines)), clean), "left out line 1-2, 5, 9, 12 and 14")
  expect_equal(read_lines_as_file(paste0(",", clean_lines, ",")), clean)
})

test_that("no row of data is taken for a title or a note", {
  expect_equal(read_lines_as_file(c("age,n", "0,1", "1,2", "2,3", "", "3+,4"))$n, 1:4)
  expect_equal(read_lines_as_file(c("age,n", "0,1", "1,2", "2+,"))$n, c(1, 2, NA))
  expect_equal(read_lines_as_file(c("what,value", "prevalence,1", "incidence,2"))$value, 1:2)
  expect_equal(read_lines_as_file(c("age,2019,2020", "0,1,2", "1,3,4"))$`2020`, c(2, 4))
  expect_equal(read_lines_as_file(c("rr", "2")), data.frame(rr = 2))
  for (row in 2:5) {
    lines <- replace(c("a,b", "w,1", "x,2", "y,3", "z,4"), row, "v,<5")
    expect_warning(expect_equal(nrow(read_lines_as_file(lines)), 4), paste("\"<5\" in line", row))
  }
})

test_that("what is ambiguous or broken is refused with its cause", {
  lines <- c("age;size", "0;1.234", "1;987")
  expect_refusal(read_lines_as_file(lines), "\"1.234\" in line 2.*`decimal`")
  expect_equal(read_lines_as_file(lines, decimal = ",")$size, c(1234, 987))
  expect_equal(read_lines_as_file(lines, decimal = ".")$size, c(1.234, 987))
  expect_refusal(read_lines_as_file(c("age,rr", "0,\"1,234\"", "1,\"2,345\"")), "thousands separator")
  expect_refusal(read_lines_as_file(c("age;rr", "0;1,5", "1;2.5")), "one decimal mark")
  expect_refusal(read_lines_as_file(c("age,size", "0,950", "1,1,234", "2,900")), "more fields in line 3")
  expect_refusal(read_lines_as_file(clean_lines[-1]), "no header")
  expect_refusal(read_lines_as_file(clean_lines[1]), "no rows")
  expect_refusal(read_lines_as_file(c("", " ")), "empty")
  expect_refusal(read_lines_as_file("<!DOCTYPE html>"), "web page")
  expect_refusal(hia_read(tempfile()), "Cannot read")
})

test_that("wide tables are stacked, and sex codes are the user's to name", {
  lines <- c("sex,0,01-04,5+ ", "1,10,40,900", "2,11,41,901")
  long <- data.frame(
    sex = rep(c("male", "female"), each = 3), age = c("0", "01-04", "5+"), size = c(10, 40, 900) + rep(0:1, each = 3)
  )
  expect_equal(read_lines_as_file(lines, values_to = "size", sex_codes = c(male = 1, female = 2)), long)
  expect_refusal(read_lines_as_file(lines, sex_codes = c(male = 0, female = 1)), "sex code 2")
  expect_refusal(hia_population(read_lines_as_file(lines)), "values_to")
  by_sex <- read_lines_as_file(c("age,Men,Women", "0,1,2", "1,3,4"), values_to = "size")
  expect_equal(by_sex, data.frame(age = c(0, 0, 1, 1), sex = c("Men", "Women"), size = 1:4))
  two_lines <- read_lines_as_file(c("Sex,Males,,Females,", "Age,2019,2020,2019,2020", "0,1,2,3,4"))
  expect_named(two_lines, c("Age", "Males 2019", "Males 2020", "Females 2019", "Females 2020"))
})

test_that("Eurostat's packed dimensions and flags are read", {
  lines <- c("sex,age,geo\\TIME_PERIOD\t2022 \t2023 ", "F,Y_LT1,NL\t100 \t101 p", "F,Y_GE1,NL\t: \t9000 ep")
  expected <- list2DF(
    list(sex = c("F", "F"), age = c("Y_LT1", "Y_GE1"), geo = c("NL", "NL"), "2022" = c(100, NA), "2023" = c(101, 9000))
  )
  expect_equal(read_lines_as_file(lines), expected)
})

test_that("a workbook gives the clean file's result", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("writexl")
  file <- withr::local_tempfile(fileext = ".xlsx")
  writexl::write_xlsx(list(Notes = data.frame(note = "Read me"), Data = clean), file)
  expect_equal(hia_read(file), clean)
  as_text <- as.data.frame(rbind(c("A title", NA, NA, NA), NA, do.call(rbind, strsplit(clean_lines, ","))))
  writexl::write_xlsx(list(One = as_text, Two = data.frame(age = as.Date("2024-09-05"), rr = 1 / 3)), file)
  expect_refusal(hia_read(file), "sheets \"One\" and \"Two\"")
  expect_equal(suppressMessages(hia_read(file, "One")), clean)
  expect_equal(hia_read(file, 2)$rr, 1 / 3, tolerance = 1e-15)
  expect_refusal(hia_rr("a", "b", hia_read(file, 2)), "into dates")
})

test_that("real files are read correctly", {
  read <- function(name, ...) suppressMessages(hia_read(shared_path("inputs", name), ...))
  statcan <- read("statcan_lifetable_2019.csv")
  expect_equal(age_bands(statcan[[1]])[, 1], 0:110)
  expect_equal(statcan[[2]][c(1, 2, 111)], c(100000, 99561, 17))
  ons <- read("ons_population_by_imd_wide.csv", values_to = "size", sex_codes = c(male = 1, female = 2))
  plain <- utils::read.csv(shared_path("inputs", "ons_population_by_imd_wide.csv"))
  population <- hia_population(
    cbind(stats::aggregate(size ~ age + sex, ons[ons$year == 2013, ], sum), mortality = 0.01)
  )
  expect_equal(sum(model_grid(population)$size), sum(plain[plain$year == 2013, -(1:3)]))
  expect_message(risk <- hia_rr("bmi", "chd", read("rr_bmi_chd_impactncd.csv"), per = 4.56), "\"ci.rr\"")
  expect_equal(risk$data$age, c(0, 1, seq(5, 85, 5)))
  for (name in c("gbd2021_countries_ids.csv", "gbd2017_england_change.csv", "rr_bmi_primetime.csv")) {
    expect_equal(read(name), utils::read.csv(shared_path("inputs", name), encoding = "UTF-8", strip.white = TRUE))
  }
})

test_that("a large file is split as a small one would be", {
  lines <- c("A title", "age,\"a \"\"b\"\"\",size", "", sprintf("%d,\"x, y\", 1.5", 0:600), "Source: Z\u00fcrich")
  file <- text_file(lines, bom = c(0xef, 0xbb, 0xbf), eol = "\r\n")
  expect_equal(regular_sheet(file, NULL), any_sheet(file, NULL, NULL, lenient = FALSE))
  expect_null(regular_sheet(text_file(lines, "CP1252"), NULL))
  expect_null(regular_sheet(text_file(c(lines, "1,2,3,4,5")), NULL))
})

test_that("bad arguments and broken files are refused", {
  expect_refusal(read_lines_as_file(clean_lines, sep = ", "), "`sep` must be one character")
  expect_refusal(read_lines_as_file(clean_lines, decimal = ","), "does not fit `decimal`")
  expect_refusal(read_lines_as_file(clean_lines, values_to = "n"), "no columns named after ages")
  expect_refusal(read_lines_as_file(c("n,Men,Women", "1,2,3"), values_to = "n"), "two columns \"n\"")
  expect_refusal(read_lines_as_file(clean_lines, sex_codes = 1:2), "`sex_codes` must be")
  expect_refusal(read_lines_as_file(clean_lines, sex_codes = c(male = 1)), "no column `sex`")
  expect_refusal(read_lines_as_file(c("a,b", "1,2", "\"x\"y\",3", "4,\"5", "6,7")), "quotation mark")
  file <- withr::local_tempfile()
  writeBin(as.raw(c(0x1f, 0x8b, 8, 0, 0, 0x81)), file)
  expect_refusal(hia_read(file), "not text")
  skip_if_not_installed("readxl")
  skip_if_not_installed("writexl")
  writeBin(as.raw(c(0x50, 0x4b, 3, 4, 0, 0)), file)
  expect_refusal(hia_read(file), "not a workbook")
  writexl::write_xlsx(list(Empty = data.frame()), file)
  expect_refusal(hia_read(file), "nothing on the sheet")
})
