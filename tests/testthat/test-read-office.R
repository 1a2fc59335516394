read_download <- function(lines, what = "size", ...) suppressMessages(hia_read(text_file(lines), what = what, ...))

by_sex <- function(age, male, female, what = "size") {
  table <- data.frame(age = age, sex = rep(c("male", "female"), each = length(age)), value = c(male, female))
  stats::setNames(table, c("age", "sex", what))
}

ages <- c("0-14", "15-64", "65+")
people <- by_sex(ages, c(1200, 4100, 900), c(1100, 4200, 1300))
people_lines <- c("Age,Men,Women", "0-14,1200,1100", "15-64,4100,4200", "65+,900,1300")
long_lines <- function(...) paste(..., people$age, people$sex, people$size, sep = ",")

test_that("every download gives what its office published", {
  skip_if_not_installed("readxl")
  cases <- utils::read.csv(shared_path("offices", "expected.csv"))
  for (case in split(cases, seq_len(nrow(cases)))) {
    where <- if (nzchar(case$where)) eval(str2lang(case$where))
    read <- function(...) hia_read(shared_path("offices", case$file), what = case$what, where = where, ...)
    # Numeric sex codes are the one thing that these files leave open.
    codes <- if (startsWith(case$file, "uscensus")) c(male = 1, female = 2, both = 0)
    if (!is.null(codes)) expect_refusal(read(), "sex_codes = c\\(male = 1, female = 2, both = 0\\)")
    said <- evaluate_promise(read(sex_codes = codes))
    expect_length(said$messages, 1)
    expect_length(said$warnings, 0)
    table <- said$result
    expect_named(table, c("age", "sex", case$what))
    expect_equal(age_bands(table$age)[1, 1], 0, label = case$file)
    values <- split(table[[3]], factor(table$sex, c("male", "female")))
    cell <- table[table$age == case$age & table$sex == case$sex, 3]
    found <- c(nrow(table), sum(values$male), sum(values$female), cell)
    expected <- c(case$rows, case$male_total, case$female_total, case$value)
    expect_all_near(found[!is.na(expected)], stats::na.omit(expected), case$tolerance, label = case$file)
  }
})

test_that("a table by deprivation gives a population in groups", {
  file <- shared_path("inputs", "ons_population_by_imd_wide.csv")
  plain <- utils::read.csv(file)
  plain <- plain[plain$year == 2013, ]
  codes <- c(male = 1, female = 2)
  size <- suppressMessages(hia_read(file, what = "size", where = list(year = 2013), group = "qimd", sex_codes = codes))
  population <- hia_population(size = size, mortality = data.frame(mortality = 0.01))
  totals <- unlist(each_population(population, population_total))
  expect_equal(totals, rowSums(rowsum(plain[-1:-3], plain$qimd, reorder = FALSE)))
})

test_that("the example downloads give back the example population", {
  example <- function(name) system.file("extdata", name, package = "hiasim")
  truth <- utils::read.csv(example("population.csv"))
  where <- list(year = 2025, Region = "Illustria")
  size <- suppressMessages(hia_read(example("office_population.csv"), what = "size", where = where))
  mortality <- suppressMessages(hia_read(example("office_life_table.csv"), what = "mortality"))
  grid <- population_grid(expect_silent(hia_population(size = size, mortality = mortality)))
  expect_equal(sum(grid$size), sum(truth$size), tolerance = 1e-6)
  expect_equal(colSums(grid$mortality[1:80, ]), colSums(matrix(truth$mortality, 96)[1:80, ]), tolerance = 0.02)
})

test_that("several years or areas are listed, with a `where` that works", {
  lines <- c(
    "code,Area name,Period,age,sex,OBS_VALUE",
    long_lines(1, "North", 2019), long_lines(1, "North", 2020),
    long_lines(2, "South", 2019), long_lines(2, "South", 2020)
  )
  error <- expect_refusal(read_download(lines), "Area name: \"North\" or \"South\"\n[*] year: \"2019\" or \"2020\"")
  expect_equal(error$argument, "where")
  suggested <- sub("(?s).*where = (list[^\n]*).*", "\\1", conditionMessage(error), perl = TRUE)
  expect_equal(read_download(lines, where = eval(str2lang(suggested))), people)
  expect_equal(read_download(lines, where = list(year = 2019, code = 2, sex = "M")), people[1:3, ])
  grouped <- read_download(lines, where = list(year = 2019, `area name` = c("South", "North")), group = "Area name")
  groups <- rep(c("South", "North"), each = 6)
  expect_equal(grouped, data.frame(people[1:2], group = groups, people[3], row.names = NULL))
})

test_that("a breakdown is read at its total, and is never added up", {
  parts <- sub(",([0-9]+)0$", ",\\1", long_lines("Foreign population"))
  expect_equal(read_download(c("origin,age,sex,n", parts, long_lines("Total"))), people)
  expect_refusal(read_download(c("origin,age,sex,n", parts, long_lines("Native"))), "origin: ")
  groups <- read_download(c("group,age,sex,n", long_lines("All"), long_lines("poor"), long_lines("rich")))
  expect_equal(unique(groups$group), c("poor", "rich"))
})

test_that("years and places are not mixed, even where their rows do not clash", {
  expect_refusal(read_download(c("year,age,sex,n", long_lines(rep(2019:2020, each = 3)))), "year: ")
  expect_refusal(read_download(c("country,age,sex,n", long_lines(c("NL", "NL", "BE")))), "country: ")
})

test_that("sums are checked against the file's totals", {
  expect_equal(expect_silent(read_download(c(people_lines, "Not stated,50,0", "Total,6250,6600"))), people)
  expect_warning(read_download(c(people_lines[-4], "Total,6200,5300")), "5,300, but its total is 6,200")
  expect_warning(read_download(paste0(people_lines, c(",Total", ",2300", ",9300", ",2200"))), "both sexes to 13,800")
  expect_equal(expect_silent(read_download(paste0(people_lines, c(",Towns", ",9", ",8", ",7")))), people)
  expect_warning(read_download(replace(people_lines, 4, "65+,:,1300")), "no numbers from age 65")
})

test_that("numbered footnotes are no ages", {
  lines <- c("Age,Population", "0,5", "1,6", "2+,7", "1,The numbers are those of the last census", "", "2,Revised")
  expect_equal(read_download(lines)$size, 5:7)
})

test_that("a dash is zero only where the file says so", {
  lines <- replace(people_lines, 3, "15-64,-,4200")
  expect_equal(read_download(c(lines, "Total,2100,6600"))$size[2], 0)
  expect_equal(read_download(c(lines, "", "- = zero"))$size[2], 0)
  expect_refusal(read_download(lines), "\"-\" in line 3.*not zero")
})

test_that("units come from labels, titles and notes, or from the user", {
  thousands <- transform(people, size = 1000 * size)
  expect_equal(read_download(c("Population (x 1 000)", people_lines)), thousands)
  expect_equal(read_download(c(people_lines, "Units:", "Thousands")), thousands)
  expect_equal(read_download(c(people_lines, "Note: rounded to thousands")), people)
  expect_equal(read_download(c("UNIT_MULT,AGE,SEX,OBS_VALUE", long_lines(3))), thousands)
  expect_equal(read_download(people_lines, unit = 1000), thousands)
  rates <- c("Age,Men,Women", "0-14,0.5,0.4", "15-64,3,2", "65+,45,40")
  expected <- by_sex(ages, c(0.5, 3, 45) / 1000, c(0.4, 2, 40) / 1000, "mortality")
  for (title in c("Deaths per 1,000 inhabitants", "Taux de mortalit\u00e9 (\u2030)", "Sterbeziffer je 1 000")) {
    expect_equal(read_download(c(title, rates), "mortality"), expected)
  }
  expect_equal(read_download(rates, "mortality", measure = "rate", unit = 1000), expected)
})

test_that("probabilities, survivors and deaths all give the rates that they were made from", {
  starts <- c(0, 1, 5, 25, 50, 70, 80)
  labels <- band_label(starts, c(starts[-1] - 1, Inf))
  rate <- c(4, 0.2, 0.5, 2, 12, 40, 150) / 1000
  alive <- 1e5 * exp(-cumsum(c(0, rate[-7] * diff(starts))))
  read <- function(...) {
    columns <- list(Age = labels, ...)
    lines <- c("Women", toString(names(columns)), do.call(paste, c(columns, sep = ",")))
    read_download(lines, "mortality")
  }
  expected <- data.frame(age = labels, sex = "female", mortality = rate)
  dying <- 1 - c(alive[-1], 0) / alive
  years_left <- c(80, 79, 75, 56, 32, 15, 1 / 0.15)
  expect_equal(read(qx = dying, ex = years_left), expected)
  expect_equal(read(Survivors = alive, `Life expectancy` = years_left), expected)
  expect_equal(read(qx = dying, mx = rate), expected)
  expect_equal(read(Deaths = rate * 1e4, Population = 1e4, `Crude rate` = 1), expected)
  expect_equal(read(qx = dying)$mortality, c(rate[-7], 2 * rate[6]))
})

test_that("bands may be written with their ends left out, or by their starts alone", {
  read_ages <- function(ages) read_download(c("Age,Population", paste0(ages, ",", 10 * seq_along(ages))))$age
  expect_equal(read_ages(c("0-1", "1-5", "5-10", "10+")), c("0", "1-4", "5-9", "10+"))
  expect_equal(read_ages(c(0, 1, 5, 10, 15)), c("0", "1-4", "5-9", "10-14", "15+"))
  expect_equal(read_ages(c("-4", "5-9", "10-14", "over 15")), c("0-4", "5-9", "10-14", "15+"))
  expect_equal(read_ages(c("Y_LT1", "Y1", "Y2T9", "Y_OPEN")), c("0", "1", "2-9", "10+"))
  compound <- c("name,m_0_14,m_15_64,m_65_plus,f_0_14,f_15_64,f_65_plus", "x,1200,4100,900,1100,4200,1300")
  expect_equal(read_download(compound), people)
})

test_that("a sex may head its rows or its own table, and a code may precede an age", {
  rows <- paste0(".", people$age, ",", people$size)
  expect_equal(read_download(c("Sex and age,2020", "MALE,6200", rows[1:3], "FEMALE,6600", rows[4:6])), people)
  side_by_side <- paste(rows[1:3], rows[4:6], sep = ",,")
  expect_equal(read_download(c("Males,,,Females,", "Age,Population,,Age,Population", side_by_side)), people)
  coded <- paste0(c("", "Y0T14:", "02. ", "F65 "), people_lines)
  expect_equal(read_download(coded), people)
})

test_that("users can add words", {
  lines <- c("Ika,Tane,Wahine", "0-14,1200,1100", "15-64,4100,4200", "65 neke atu,900,1300")
  expect_refusal(read_download(lines[-4]), "heading: \"Tane\" or \"Wahine\"")
  words <- c("meaning,match,terms", "male,word,t\u0101ne", "female,word,wahine; w\u0101hine", "age_over,word,neke atu")
  withr::local_options(hiasim.vocabulary = text_file(words))
  expect_equal(read_download(lines), people)
  expect_equal(known_sex("WAHINE"), "female")
  withr::local_options(hiasim.vocabulary = text_file(c(words, "colour,word,red")))
  expect_refusal(read_download(lines), "hiasim.vocabulary")
})

test_that("a workbook needs `sheet` only where several would do", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("writexl")
  file <- withr::local_tempfile(fileext = ".xlsx")
  read <- function(...) suppressMessages(hia_read(file, what = "size", ...))
  notes <- data.frame(topic = c("Source", "Contact"), text = "See the website")
  writexl::write_xlsx(list(Notes = notes, Males = people[1:3, -2], Females = people[4:6, -2]), file)
  expect_equal(read(), people)
  writexl::write_xlsx(list(Notes = notes, North = people, South = transform(people, size = 2 * size)), file)
  expect_refusal(read(), "sheets \"North\" and \"South\"")
  expect_equal(read(sheet = "North"), people)
  expect_equal(unique(read(group = "sheet")$group), c("North", "South"))
})

test_that("`where` and `group` work on a plain table too", {
  file <- text_file(c("year,imd,age,sex,size", long_lines(2019, "poor"), long_lines(2020, "poor")))
  table <- hia_read(file, where = list(year = 2020), group = "imd")
  expect_equal(table, data.frame(year = 2020, group = "poor", people))
  expect_refusal(hia_read(file, where = list(place = 1)), "no column \"place\"")
  expect_refusal(hia_read(file, group = "place"), "In `group`")
})

test_that("what can be read two ways, or not at all, is refused with its remedy", {
  rates <- c("Age,Men,Women", "0-14,0.001,0.001", "15-64,0.003,0.002", "65+,0.05,0.04")
  deaths <- c("age,sex,deaths,population", paste0(people$age, ",", people$sex, ",", c(9, "Suppressed", 30), ",900"))
  causes <- c("cause,age,sex,rate", paste("Stroke", people$age, people$sex, 0.01, sep = ","))
  both_counts <- c("In thousands", sub("Suppressed", "5", deaths))
  bad <- list(
    "does not say.*measure = \"rate\"" = list(rates, "mortality"),
    "seems to hold deaths.*measure = \"size\"" = list(c("Deaths by age", people_lines)),
    "seems to hold a population" = list(c("Population", people_lines), "mortality"),
    "fractions of persons.*`unit`" = list(rates),
    "more than 1 per person.*`unit`" = list(c("Death rates", people_lines), "mortality"),
    "some of its numbers only" = list(c("Population,2019,thousands", people_lines)),
    "deaths or the population" = list(both_counts, "mortality"),
    "\"Suppressed\" in line 3" = list(deaths, "mortality"),
    "\"x\" in line 4" = list(replace(people_lines, 4, "65+,x,1300")),
    "\"-5\" in line 4" = list(replace(people_lines, 4, "65+,-5,1300")),
    "\"Stroke\" only" = list(causes, "mortality"),
    "no label that tells" = list(c(people_lines, "65+,1,2")),
    "no age band that starts at 65" = list(c(people_lines[-4], "70+,1,2")),
    "\"65 neke atu\".*vocabulary" = list(sub("65[+]", "65 neke atu", people_lines)),
    "into dates" = list(c("Age,n", "0,1", "1,2", "02-Apr,3", "5+,4")),
    "no table of numbers by age" = list(c("a,b", "x,1")),
    "numeric sex codes" = list(c("age,sex,n", paste(people$age, rep(1:2, each = 3), 5, sep = ","))),
    "\"tane\" in its column \"sex\"" = list(c("age,sex,n", paste(ages, "tane", 5, sep = ","))),
    "\"mael\" in its column" = list(c("year,age,sex,n", long_lines(2019), "2019,0-14,mael,5")),
    "no column for sex" = list(people_lines, sex_codes = c(male = 1)),
    "cannot rise" = list(c("Survivors", people_lines), "mortality"),
    "too few ages" = list(c("age,qx", "0,0.1", "1,1", "2,1"), "mortality"),
    "no size for sex female" = list(c("Age,Men,Women (%)", people_lines[-1])),
    "has the sex \"both\" only" = list(c("age,n", "0,5", "1,6"), where = list(sex = "male")),
    "no year \"2030\".*\"2019\"" = list(c("year,age,sex,n", long_lines(2019)), where = list(year = 2030)),
    "no column \"geo\"" = list(people_lines, where = list(geo = "NL")),
    "In `group`" = list(people_lines, group = "region"),
    "`where\\$year` must be" = list(people_lines, where = list(year = NA)),
    "`what` must be" = list(people_lines, "births"),
    "need `what`" = list(people_lines, NULL, unit = 1000),
    "Leave out `values_to`" = list(people_lines, values_to = "size")
  )
  for (message in names(bad)) expect_refusal(do.call(read_download, bad[[message]]), message)
})
