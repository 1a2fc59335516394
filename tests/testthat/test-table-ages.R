test_that("age bands are read as people write them", {
  expected <- list(
    "0-4" = c(0, 4), "01-04" = c(1, 4), "5 to 9" = c(5, 9), "<1 year" = c(0, 0), "Under 5" = c(0, 4),
    "85+" = c(85, Inf), "95 plus" = c(95, Inf), "[0,5)" = c(0, 4), "Y_LT1" = c(0, 0), "Y_GE85" = c(85, Inf),
    "0 tot 5 jaar" = c(0, 4), "95 jaar of ouder" = c(95, Inf), "Y10-14" = c(10, 14), "Y7" = c(7, 7),
    "110 years and over" = c(110, Inf), "1 year" = c(1, 1), " 15 - 19  " = c(15, 19), "Aged 16 to 24" = c(16, 24),
    "[85,Inf)" = c(85, Inf), "(4,9]" = c(5, 9), "70+ years" = c(70, Inf), "All ages" = c(0, Inf),
    "5 tot en met 9" = c(5, 9), "Less than 1 year" = c(0, 0), "From 5 to 9 years" = c(5, 9), ">=65" = c(65, Inf)
  )
  expect_equal(age_bands(names(expected)), unname(do.call(rbind, expected)))
  expect_equal(age_bands(c("15\u201319", "\u226585")), rbind(c(15, 19), c(85, Inf)))
  expect_true(all(is.na(age_bands(c("1-5 months", "adult", "-5", "Age-standardized")))))
})

test_that("bands may be given by their ends", {
  ends <- function(to) hia_rr("a", "b", data.frame(ageStart = c(0, 50, 70), ageEnd = to, rr = 2))$data$age_to
  expect_equal(ends(c(49, 69, 100)), c(49, 69, 100))
  for (open in c(NA, Inf, 120, 999)) expect_equal(ends(c(49, 69, open)), c(49, 69, Inf))
  expect_message(expect_equal(ends(c(50, 70, 100)), c(49, 69, 99)), "first age after the band")
  expect_refusal(ends(c(49, 40, 100)), "from 50 to 40")
})

test_that("bands that became dates are named as such", {
  for (date in list("05-Sep", "Oct-14", "5/9/2024", 45540, as.Date("2024-09-05"))) {
    expect_refusal(hia_rr("a", "b", data.frame(age = date, rr = 1)), "turned age bands .* into dates")
  }
})

test_that("smoothing recovers a Gompertz curve from its band means", {
  size <- 1000 * exp(-(0:89 / 70)^3)
  truth <- 5e-5 * exp(0.09 * 0:89)
  band <- cut(0:89, c(0, 1, 5, 15, 30, 40, 50, 70, 90), right = FALSE)
  means <- tapply(size * truth, band, sum) / tapply(size, band, sum)
  table <- data.frame(age = names(means), prevalence = 0, incidence = as.vector(means), excess_mortality = 0)
  population <- flat_population(0:89, "male", size)
  smooth <- as.data.frame(hia_disease("d", table), population = population)$incidence
  expect_lt(max(abs(smooth / truth - 1)), 0.005)
  step <- as.data.frame(hia_disease("d", table, interpolation = "step"), population = population)$incidence
  expect_equal(step, as.vector(means[band]))
})

test_that("random bands keep their totals and weighted means, and stay in range", {
  withr::local_seed(1)
  random_bands <- function() cut(0:100, c(0, sort(sample(90, sample(2:20, 1))), Inf), right = FALSE)
  for (trial in 1:25) {
    band <- random_bands()
    n <- nlevels(band)
    people <- data.frame(age = levels(band), sex = "F", size = round(10^runif(n, 0, 6)), mortality = 10^runif(n, -5, 0))
    other <- random_bands()
    m <- nlevels(other)
    prevalence <- sample(c(0, 1, runif(m), 10^runif(m, -9, 0)), m)
    disease <- data.frame(age = levels(other), prevalence, incidence = 10^runif(m, -8, 0), excess_mortality = 0)
    shares <- prop.table(matrix(runif(3 * m)^2, m), 1)
    exposure <- data.frame(age = levels(other), level = rep(c("a", "b", "c"), each = m), prevalence = as.vector(shares))
    population <- suppressWarnings(hia_population(people))
    grid <- model_grid(population, hia_categorical("f", exposure), hia_disease("d", disease))
    mean_by <- function(x, by) as.vector(rowsum(as.vector(grid$size) * x, by) / as.vector(rowsum(grid$size, by)))
    expect_equal(as.vector(rowsum(grid$size, band)), people$size, tolerance = 1e-10)
    expect_equal(mean_by(grid$mortality, band), people$mortality, tolerance = 1e-8)
    expect_equal(mean_by(grid$diseases$d$prevalence, other), prevalence, tolerance = 1e-8)
    expect_equal(mean_by(grid$diseases$d$incidence, other), disease$incidence, tolerance = 1e-8)
    expect_equal(mean_by(grid$risk_factors$f$prevalence[, 1, ], other), as.vector(shares), tolerance = 1e-6)
    expect_equal(rowSums(grid$risk_factors$f$prevalence), rep(1, 101))
    expect_true(all(grid$size >= 0, grid$diseases$d$prevalence >= 0, grid$diseases$d$prevalence <= 1))
  }
})

test_that("an open band thins out while its mortality keeps rising", {
  table <- data.frame(
    age = c("65-74", "75-84", "85+"), sex = "M", size = c(900, 500, 130), mortality = c(2, 6, 18) / 100
  )
  grid <- model_grid(hia_population(table))
  expect_equal(grid$ages, 65:100)
  expect_true(all(diff(grid$size) < 0, diff(grid$mortality) > 0))
  open <- which(grid$ages >= 85)
  expect_equal(
    diff(log(grid$size[open])), -(grid$mortality[open[-1]] + grid$mortality[open[-16]]) / 2, tolerance = 1e-3
  )
})

test_that("weights = \"at_risk\" keeps each band's new cases and deaths", {
  table <- disease_table(age = c("0-4", "5-9"), prevalence = c(0.1, 0.5), incidence = 1:2 / 10, excess_mortality = 1:2)
  disease <- model_grid(flat_population(), diseases = hia_disease("d", table, weights = "at_risk"))$diseases$d
  by_band <- function(x) colMeans(matrix(x, 5))
  expect_equal(by_band(disease$prevalence * disease$excess_mortality), table$prevalence * table$excess_mortality)
  expect_equal(by_band((1 - disease$prevalence) * disease$incidence), (1 - table$prevalence) * table$incidence)
})

test_that("ages and sexes are read in other languages and in SDMX codes", {
  expected <- list(
    "unter 1 Jahr" = c(0, 0), "7-J\u00e4hrige" = c(7, 7), "5 bis unter 10 Jahre" = c(5, 9), "ab 85" = c(85, Inf),
    "85 Jahre und \u00e4lter" = c(85, Inf), "Moins d'un an" = c(0, 0), "De 5 \u00e0 9 ans" = c(5, 9),
    "100 ou plus" = c(100, Inf), "100 y m\u00e1s a\u00f1os" = c(100, Inf), "Menos de 1 ano" = c(0, 0),
    "fino a 4 anni" = c(0, 4), "100 e oltre" = c(100, Inf), "90 \u00e5r og derover" = c(90, Inf), "Y5T9" = c(5, 9),
    "Y_LE4" = c(0, 4), "AGE85PLUS" = c(85, Inf), "from 85" = c(85, Inf), "Insgesamt" = c(0, Inf)
  )
  expect_equal(age_bands(names(expected)), unname(do.call(rbind, expected)))
  expect_true(all(is.na(age_bands(c("3 meses", "e0", "V1", "A59", "0 and 1")))))
  expect_equal(known_sex(c("M\u00c4NNLICH", "Kvinnor", "Ensemble", "no")), c("male", "female", "both", NA))
  expect_equal(known_sex(c("H", "M")), c("male", "female"))
  expect_equal(known_sex(c("H", "F")), c("male", "female"))
  expect_refusal(hia_rr("a", "b", data.frame(age_from = 5, rr = 1)), "only one end")
  expect_refusal(hia_rr("a", "b", data.frame(age = "old", rr = 1)), "\"old\" in row 1")
  expect_refusal(hia_rr("a", "b", data.frame(sex = "other", rr = 1)), "\"other\" in row 1")
})

test_that("labels are read in a session that is not in UTF-8", {
  withr::local_locale(LC_CTYPE = "C")
  vocabulary_cache$version <- NULL
  expect_equal(age_bands(c("5\u20139", "100 y m\u00e1s")), rbind(c(5, 9), c(100, Inf)))
  expect_equal(known_sex("M\u00c4NNLICH"), "male")
})
