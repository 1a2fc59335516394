# Writes the tables behind hia_example() to inst/extdata. Run it from the checkout: Rscript tools/example-data.R
# It needs the packages survival, Matrix and NHANES.
#
# Real: population size (US Census Bureau) and mortality (US life tables), both from the survival package, and smoking
# and body mass index (US National Health and Nutrition Examination Survey 2009-2012) from the NHANES package.
# Illustrative: everything else. Those curves have a realistic size and agree with each other, but measure nothing.

ages <- 0:95
sexes <- c("male", "female")

by_sex <- function(columns) {
  do.call(rbind, lapply(sexes, function(sex) data.frame(age = ages, sex = sex, columns(sex))))
}

logistic <- function(top, middle, width) top * stats::plogis(ages, middle, width)

# Straight lines between the named ages, level beyond them.
through <- function(...) {
  points <- c(...)
  stats::approx(as.numeric(names(points)), points, ages, rule = 2)$y
}

save_table <- function(table, name) {
  numbers <- vapply(table, is.double, NA)
  table[numbers] <- lapply(table[numbers], function(x) formatC(signif(x, 5), digits = 7, format = "fg", width = 1))
  utils::write.csv(table, file.path("inst", "extdata", paste0(name, ".csv")), row.names = FALSE, quote = FALSE)
}

# Population ----

size <- function(sex) survival::uspop2[ages + 1, sex, "2020"]
mortality <- function(sex) 365.25 * unclass(survival::survexp.us)[ages + 1, sex, "2012"]

# Risk factors ----

# A survey-weighted smooth of `y` over age, level beyond the ages observed. The survey records 80 for all older.
smooth_survey <- function(y, weight, sex, family, df) {
  survey <- data.frame(y = as.numeric(y), weight, age = NHANES::NHANESraw$Age)
  survey <- survey[NHANES::NHANESraw$Gender == sex & !is.na(y) & weight > 0, ]
  fit <- stats::glm(y ~ splines::ns(age, df), family, survey, weights = weight / mean(weight))
  unname(stats::predict(fit, data.frame(age = pmax(pmin(ages, 80), min(survey$age))), type = "response"))
}

# The survey asks about smoking from 20, so the uptake from 12 to 20 is drawn as a straight line. The levels are in
# the order in which people pass through them, because net transitions move people between neighbouring levels.
smoking <- function(sex) {
  survey <- NHANES::NHANESraw
  share <- function(y) smooth_survey(y, survey$WTINT2YR, sex, stats::quasibinomial(), df = 3)
  ever <- share(survey$Smoke100 == "Yes") * through("12" = 0, "20" = 1)
  quit <- share(survey$SmokeNow == "No") * through("15" = 0, "20" = 1)
  former <- round(ever * quit, 4)
  current <- round(ever * (1 - quit), 4)
  data.frame(
    level = rep(c("never", "current", "former"), each = length(ages)),
    prevalence = c(1 - current - former, current, former)
  )
}

bmi <- function(sex) {
  survey <- NHANES::NHANESraw
  smooth <- function(y) smooth_survey(y, survey$WTMEC2YR, sex, stats::quasipoisson(), df = 5)
  mean <- smooth(survey$BMI)
  data.frame(mean = round(mean, 2), sd = round(sqrt(smooth((survey$BMI - mean[survey$Age + 1])^2)), 2))
}

# Diseases ----

# Prevalence among the living of a cohort born healthy, from the illness-death equations with the states healthy,
# cured and ill. Acutely fatal events strike every state alike, so they only take their share out of the incidence.
steady_prevalence <- function(disease) {
  onset <- disease$incidence * (1 - disease$fatal_fraction)
  state <- c(1, 0, 0)
  prevalence <- numeric(length(ages))
  for (i in seq_along(ages)) {
    prevalence[i] <- sum(state[2:3]) / sum(state)
    rates <- matrix(0, 3, 3)
    rates[, 1] <- onset[i] * c(-1, disease$cured_fraction[i], 1 - disease$cured_fraction[i])
    rates[3, 3] <- -disease$excess_mortality[i]
    state <- as.vector(Matrix::expm(rates) %*% state)
  }
  prevalence
}

# `incidence` is men's; women have `female` times that. `excess_mortality` is a function of total mortality.
disease <- function(incidence, female, excess_mortality, disability_weight, fatal_fraction = 0, cured_fraction = 0) {
  table <- by_sex(function(sex) {
    rates <- data.frame(
      incidence = incidence * through("19" = 0, "35" = 1) * if (sex == "female") female else 1,
      excess_mortality = excess_mortality(mortality(sex)), fatal_fraction, cured_fraction, disability_weight
    )
    data.frame(prevalence = steady_prevalence(rates), rates)
  })
  table[!vapply(table, function(column) all(column == 0), NA)]
}

diseases <- list(
  diabetes = disease(logistic(0.013, 48, 8), 0.85, function(m) m * through("40" = 1.2, "95" = 0.3), 0.07),
  ihd = disease(
    logistic(0.04, 78, 10), 0.6, function(m) 0.005 + m * through("40" = 1.2, "95" = 0.35), 0.08,
    fatal_fraction = 0.08 + logistic(0.3, 80, 10)
  ),
  stroke = disease(
    logistic(0.03, 83, 9), 0.9, function(m) 0.01 + m * through("40" = 1.3, "95" = 0.45), 0.25,
    fatal_fraction = 0.06 + logistic(0.25, 85, 8)
  ),
  lung_cancer = disease(
    logistic(0.0048, 67, 6), 0.75, function(m) through("40" = 0.55, "95" = 1.1), 0.3,
    cured_fraction = through("40" = 0.22, "95" = 0.08)
  ),
  copd = disease(logistic(0.008, 62, 8), 0.95, function(m) 0.005 + m * through("40" = 1.5, "95" = 0.45), 0.15)
)

# Each disease takes its share of the ability that other causes leave, so the total never falls below theirs.
disability <- function(sex) {
  ability <- lapply(diseases, function(d) (1 - d$prevalence * d$disability_weight)[d$sex == sex])
  1 - (0.98 - logistic(0.45, 85, 13)) * Reduce(`*`, ability)
}

# Relative risks ----

bands <- c("0-29", "30-39", "40-49", "50-59", "60-69", "70-79", "80-89", "90+")

# `rr` holds in middle age and fades with age. The 95% limits lie `spread` times the log risk to either side.
relative_risk <- function(to, rr, spread, ..., young = 1) {
  log_rr <- log(rr) * c(young, 1, 1, 1, 0.9, 0.75, 0.55, 0.35)
  limits <- round(exp(outer(log_rr, c(rr = 1, lower = 1 - spread, upper = 1 + spread))), 2)
  data.frame(to = to, age = bands, ..., limits)
}

smoking_risk <- function(to, current, former, spread, ...) {
  risks <- c(never = 1, current = current, former = former)
  do.call(rbind, Map(relative_risk, to, risks, spread, level = names(risks), ...))
}

save_table(by_sex(function(sex) {
  data.frame(size = size(sex), mortality = mortality(sex), disability = disability(sex))
}), "population")
save_table(data.frame(year = 2025:2125, births = size("male")[[1]] + size("female")[[1]]), "births")
save_table(by_sex(smoking), "smoking")
save_table(by_sex(bmi), "bmi")
for (name in names(diseases)) save_table(diseases[[name]], name)
save_table(rbind(
  smoking_risk("diabetes", 1.4, 1.15, 0.3),
  smoking_risk("ihd", 2.8, 1.4, 0.15),
  smoking_risk("stroke", 2.1, 1.2, 0.2),
  smoking_risk("lung_cancer", 18, 5, 0.1),
  smoking_risk("copd", 8, 3.5, 0.15),
  smoking_risk("death", 2.5, 1.35, 0.1, young = 0)
), "rr_smoking")
save_table(rbind(
  relative_risk("diabetes", 1.8, 0.15), relative_risk("ihd", 1.3, 0.25), relative_risk("stroke", 1.2, 0.35)
), "rr_bmi")
save_table(rbind(relative_risk("ihd", 2.1, 0.2), relative_risk("stroke", 1.9, 0.25)), "rr_diabetes")
