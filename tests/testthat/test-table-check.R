filled_disease <- function(data, population = flat_population()) {
  model_grid(population, diseases = hia_disease("d", data))$diseases$d
}

test_that("untidy names, classes and row orders give the tidy table's result", {
  tidy <- disease_table(prevalence = 1:20 / 100)
  untidy <- stats::setNames(tidy[20:1, ], c(" AgeGroup", "Gender ", "PREVALENCE", "Incidence rate", "excess.mortality"))
  untidy[[1]] <- factor(untidy[[1]])
  untidy[[2]] <- factor(rep(c("Females", " M"), each = 10))
  untidy[[3]] <- factor(untidy[[3]])
  expect_equal(filled_disease(tidy)$prevalence, matrix(1:20 / 100, 10))
  expect_equal(filled_disease(untidy), filled_disease(tidy))
  skip_if_not_installed("tibble")
  expect_equal(filled_disease(tibble::as_tibble(untidy)), filled_disease(tidy))
})

test_that("empty rows are passed over", {
  expect_equal(filled_disease(rbind(disease_table(), list(NA, "", NA, NA, NA))), filled_disease(disease_table()))
})

test_that("a size for both sexes is not doubled in silence", {
  table <- data.frame(age = 0:1, sex = "Total", size = 10, mortality = 0.01)
  expect_warning(hia_population(table), "each sex gets the full `size`", class = "hiasim_warning")
})

test_that("a data.table and the object made from it share nothing", {
  table <- data.table::as.data.table(disease_table())
  disease <- hia_disease("d", table)
  expect_equal(as.data.frame(table), disease_table())
  data.table::set(table, 1L, "prevalence", 0.9)
  expect_equal(disease$data$prevalence[1], 0.1)
})

test_that("a table without age or sex, or with both, applies to all", {
  values <- data.frame(prevalence = 0.1, incidence = 0.01, excess_mortality = 0.02)
  expect_equal(filled_disease(values), filled_disease(disease_table()))
  expect_equal(filled_disease(cbind(values, sex = "Both")), filled_disease(disease_table()))
  expect_equal(parse_sex(c("men", "WOMEN", "f", "Mannen", "T"), ""), c("male", "female", "female", "male", "both"))
  expect_equal(parse_sex(utils::read.csv(text = "sex\nF")$sex, ""), "female")
})

test_that("totals beside their parts are dropped with a message", {
  parts <- data.frame(age = c("0-4", "5-9", "10-19"), sex = rep(c("M", "F"), each = 3), size = 1:6, mortality = 0.01)
  totals <- data.frame(
    age = c("Total", "0-9", "0-4", "Total"), sex = c("M", "F", "Total", NA), size = 50, mortality = 0.01
  )
  for (i in 1:4) {
    expect_message(population <- hia_population(rbind(totals[i, ], parts)), "dropped the total")
    expect_equal(population, hia_population(parts))
  }
  shares <- data.frame(level = c("no", "yes", "Total"), prevalence = c(0.7, 0.3, 1))
  expect_message(expect_equal(hia_categorical("f", shares)$levels, c("no", "yes")), "dropped the total")
})

test_that("a bad value is refused with its place and the remedy", {
  with_value <- function(column, value) {
    table <- disease_table()
    table[[column]][14] <- value
    hia_disease("d", table)
  }
  expect_refusal(with_value("prevalence", 12), "\"d\": `prevalence` is 12 at age 3, sex female.*divide percentages")
  expect_refusal(with_value("incidence", -0.1), "-0.1 at age 3, sex female.*negative")
  expect_refusal(with_value("incidence", 350), "per 100,000")
  expect_refusal(with_value("incidence", NA), "missing \\(NA\\) at age 3")
  expect_refusal(with_value("incidence", Inf), "infinite at age 3")
  expect_refusal(with_value("incidence", "0,01"), "\"0,01\" at age 3, sex female, which is not a number")
  expect_refusal(with_value("sex", "x"), "\"x\" in row 14")
  expect_refusal(with_value("age", 2.5), "\"2.5\" in row 14")
  expect_refusal(with_value("age", NA), "row 14")
  expect_message(with_value("incidence", 3), "per 1,000")
})

test_that("bad rows are refused", {
  table <- disease_table()
  expect_refusal(hia_disease("d", table[-14, ]), "missing age 3 for sex female")
  expect_refusal(hia_disease("d", table[-20, ]), "missing age 9 for sex female")
  expect_refusal(filled_disease(table[-11, ]), "missing age 0 for sex female")
  expect_refusal(hia_disease("d", table[c(1:20, 3), ]), "duplicate rows at age 2, sex male")
  expect_refusal(hia_disease("d", cbind(table, year = rep(1:2, each = 20))), "differ by \"year\"")
  expect_refusal(hia_disease("d", disease_table(age = c(0, 5, 10))), "starts a band")
  expect_refusal(hia_disease("d", disease_table(age = c("0-4", "10+"))), "missing age 5-9")
  expect_refusal(hia_disease("d", disease_table(age = c("0-5", "5-10"))), "overlap")
  expect_refusal(hia_disease("d", replace(table, "sex", rep(1:2, each = 10))), "numeric sex codes 1 and 2")
  expect_refusal(hia_disease("d", table[0, ]), "no rows")
  expect_refusal(hia_disease("d", as.matrix(table)), "must be a data frame")
})

test_that("no column is passed over in silence", {
  expect_refusal(hia_disease("d", disease_table(fatal_fracton = 0.1)), "Did you mean `fatal_fraction`")
  expect_message(hia_disease("d", disease_table(lethal = 0.1)), "not using the column \"lethal\"")
  expect_refusal(hia_disease("d", disease_table(incidence = NULL)), "no column `incidence`")
  expect_refusal(hia_rr("a", "b", data.frame(risk = 2)), "no column `rr`")
  expect_refusal(hia_disease("d", disease_table(Incidence = 0.1)), "which all mean `incidence`")
})

test_that("uncertainty columns are kept, and a drawn value is filled like a given one", {
  disease <- hia_disease("d", disease_table(incidence_lower = 0.005, incidence_upper = 0.02, Prevalence.SE = 0.01))
  expect_equal(uncertainty_columns(disease$data, "incidence"), c(lower = "incidence_lower", upper = "incidence_upper"))
  expect_equal(uncertainty_columns(disease$data, "prevalence"), c(se = "prevalence_se"))
  disease$data$incidence <- 1:20 / 1000
  expect_equal(model_grid(flat_population(), diseases = disease)$diseases$d$incidence, matrix(1:20 / 1000, 10))
  expect_named(hia_rr("a", "b", data.frame(rr_mean = 2, rr_se = 0.1))$data, c("rr", "se"))
  expect_refusal(hia_disease("d", disease_table(se = 0.1)), "`prevalence_se`")
  expect_refusal(hia_rr("a", "b", data.frame(rr = 2, lower = 3, upper = 1)), "must enclose")
  expect_refusal(hia_rr("a", "b", data.frame(rr = 2, lower = 1)), "only one limit")
})

test_that("the oldest age's values apply to everyone older", {
  table <- disease_table(age = 0:4, prevalence = 1:10 / 100)
  expect_message(filled <- filled_disease(table), "ends at age 4")
  expect_equal(filled$prevalence[, 2], c(6:10, rep(10, 5)) / 100)
})

test_that("a column that says it is in percent is not read as a proportion", {
  table <- data.frame(`Prevalence (%)` = 0.4, incidence = 0.001, excess_mortality = 0, check.names = FALSE)
  expect_refusal(hia_disease("d", table), "Prevalence .*in percent")
})

test_that("a table's errors say where the fault is in fields", {
  table <- disease_table()
  place <- function(data) {
    error <- expect_error(filled_disease(data), class = "hiasim_error")
    expect_equal(error$table, "The table of disease \"d\"")
    unlist(error[c("column", "age", "sex")])
  }
  table$incidence[14] <- -1
  expect_equal(place(table), c(column = "incidence", age = "3", sex = "female"))
  expect_equal(place(table[-14, ]), c(column = "age", age = "3", sex = "female"))
  expect_equal(place(disease_table()[-11, ]), c(column = "age", age = "0", sex = "female"))
  expect_equal(place(table[1:10, ]), c(column = "sex", sex = "female"))
  expect_equal(place(disease_table(incidence = NULL)), c(column = "incidence"))
})

test_that("cells and columns that are not plain are refused", {
  nested <- disease_table()
  nested$incidence <- as.list(nested$incidence)
  expect_refusal(hia_disease("d", nested), "one plain value in each row")
  expect_refusal(hia_rr("a", "b", data.frame(level = c("x", ""), rr = 2)), "no `level` in row 2")
  expect_refusal(hia_trend("mortality", data.frame(year = 2025.5, ratio = 1)), "Give a whole number")
  expect_refusal(hia_trend("mortality", "less"), "must be a number or a data frame")
  expect_refusal(hia_rr("a", "b", data.frame(rr = 1e5)), "at most 10000")
  misspelt <- hia_rr("smoking", "death", data.frame(level = "curent", rr = 2))
  expect_refusal(hia_model(toy_population(), toy_factor(), NULL, misspelt), "unknown level \"curent\"")
})
