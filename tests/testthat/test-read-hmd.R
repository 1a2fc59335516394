hmd_rates <- c(
  "Illustria, Death rates (period 5x1), \tLast modified: 01 Jan 2020", "", "  Year  Age  Female  Male  Total",
  "  1959    0   0.010  0.020  0.015", "  1959  1-4   0.100  0.200  0.150", "  1959   5+   0.500      .  0.500"
)
hmd_people <- c(
  "Illustria, Population size (abridged)", "", "Year Age Female Male Total",
  "1959- 0 1.00 1.00 2.00", "1959- 1-4 1.00 1.00 2.00", "1959- 5+ 1.00 1.00 2.00",
  "1959+ 0 10.00 11.00 21.00", "1959+ 1-4 30.00 41.00 71.00", "1959+ 5+ 10.00 0.00 10.00"
)

test_that("rates and a population are joined, with the territory after a change", {
  expect_message(table <- read_hmd(c(text_file(hmd_rates), text_file(hmd_people)), 1959), "missing at age 5")
  expect_equal(table, data.frame(
    year = 1959, sex = rep(c("male", "female"), each = 3), age = c(0, 1, 5), age_to = c(0, 4, Inf),
    mortality = c(0.02, 0.2, NA, 0.01, 0.1, 0.5), size = c(11, 41, 0, 10, 30, 10)
  ))
})

test_that("the oldest ages are pooled by size, or else by the years lived", {
  pooled <- read_hmd(c(text_file(hmd_rates), text_file(hmd_people)), open_age = 1)
  expect_equal(pooled$mortality, c(0.02, 0.2, 0.01, (30 * 0.1 + 10 * 0.5) / 40))
  expect_equal(sum(model_grid(hia_population(pooled))$size), 102)
  expectancy <- (1 - exp(-0.4)) / 0.1 + exp(-0.4) / 0.5
  expect_equal(read_hmd(text_file(hmd_rates), open_age = 1)$mortality[4], 1 / expectancy)
})

test_that("a life table takes its sex from the title", {
  life_table <- function(title) {
    c(title, "", "Year Age mx qx lx Lx", "2010-2014 0 0.1 0.095 1000 950", "2010-2014 1 0.5 1 905 1810")
  }
  files <- c(
    text_file(life_table("Illustria, Life tables (period 1x5), Females")),
    text_file(life_table("Illustria, Life tables, Males"))
  )
  table <- read_hmd(files, 2012)
  expect_equal(table$sex, rep(c("male", "female"), each = 2))
  expect_equal(
    table[3:4, c("age_to", "mortality", "lx", "Lx")],
    data.frame(age_to = c(0, Inf), mortality = c(0.1, 0.5), lx = c(1000, 905), Lx = c(950, 1810), row.names = 3:4)
  )
  expect_refusal(read_hmd(text_file(life_table(""))), "which sex")
})

test_that("files that cannot serve are refused", {
  expect_refusal(read_hmd(text_file(hmd_rates), 2000), "no year 2000")
  expect_refusal(read_hmd(text_file(sub("period", "cohort", hmd_rates))), "by cohort")
  expect_refusal(
    read_hmd(c(text_file(hmd_rates), text_file(sub("Illustria", "Other", hmd_people)))), "different populations"
  )
  expect_refusal(read_hmd(c(text_file(hmd_rates), text_file(hmd_rates))), "twice")
  expect_refusal(read_hmd(text_file(c("Year Female Male", "1959 1 2"))), "no header with Year and Age")
})

test_that("real files are read correctly", {
  file <- shared_path("inputs", "hmd_denmark_Mx_1x1.txt")
  plain <- utils::read.table(file, skip = 2, header = TRUE, na.strings = ".")
  rates <- suppressMessages(read_hmd(file))
  expect_equal(split(rates$mortality, rates$sex), list(female = plain$Female, male = plain$Male))
  men <- read_hmd(shared_path("inputs", "hmd_denmark_mltper_1x1.txt"), 2017)
  expect_equal(
    unlist(men[1, c("mortality", "lx", "Lx", "ex")]), c(mortality = 0.00418, lx = 1e5, Lx = 99642, ex = 79.09)
  )
  expect_equal(model_grid(hia_population(cbind(men, size = 1)))[c("ages", "sexes")], list(ages = 0:110, sexes = "male"))
})

test_that("a column that the database's files do not have is not dropped in silence", {
  read <- function(...) read_hmd(text_file(c("Illustria, Death rates", "Year Age Female Male Cause", ...)))
  expect_refusal(read("2020 0 0.1 0.1 all", "2020 0 0.01 0.01 stroke"), "column \"Cause\"")
  expect_refusal(read("2020 0 0.1 0.1 stroke", "2020 1 0.01 0.01 stroke"), "column \"Cause\"")
  expect_equal(read("2020 0 0.1 0.2 all")$mortality, c(0.2, 0.1))
})

test_that("bad arguments and files that do not go together are refused", {
  file <- function(title, ...) text_file(c(title, "Year Age Female Male", ...), frame = parent.frame())
  rates <- file("Illustria, Death rates", "2020 0 0.1 0.1", "2020 1+ 0.1 0.1")
  expect_refusal(read_hmd(rates, "2020"), "`year` must be")
  expect_refusal(read_hmd(rates, open_age = 50), "`open_age` must be")
  expect_refusal(read_hmd(c(rates, file("Illustria, Population", "2020 0+ 5 5"))), "differ in their age groups")
  expect_refusal(read_hmd(c(rates, file("Illustria, Population", "2021 0 5 5", "2021 1+ 5 5"))), "no year in common")
  expect_refusal(read_hmd(text_file(c("Illustria, Deaths", "Year Age n", "2020 0 1"))), "neither the column mx")
})
