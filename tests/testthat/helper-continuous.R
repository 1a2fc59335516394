# Integrals over a continuous factor, and models whose cohorts they can follow.

# The mean of `f` over a normal score that stops at 4. `f` is smooth between the `breaks`.
over_scores <- function(f, breaks = numeric()) {
  edges <- sort(unique(c(-4, breaks[abs(breaks) < 4], 4)))
  weighted <- function(z) f(z) * stats::dnorm(z)
  within <- function(i) stats::integrate(weighted, edges[i], edges[i + 1], rel.tol = 1e-11, abs.tol = 1e-14)$value
  sum(vapply(seq_along(edges[-1]), within, 0)) + sum(f(c(-4, 4))) * stats::pnorm(-4)
}

# The share alive after each of the years. `hazard(z, t)` is that of year t for those who start with the score z.
survival_over_scores <- function(hazard, years, breaks) {
  after <- function(year) {
    surviving <- function(z) exp(-Reduce(`+`, lapply(seq_len(year), function(t) hazard(z, t))))
    over_scores(surviving, breaks)
  }
  vapply(seq_len(years), after, 0)
}

# Men of 60 whose index of 27, with an `sd` of 4, rises by `step` a year. The input's spread falls with age, so the
# drift has no noise.
rising_weights <- function(step) {
  people <- hia_population(data.frame(age = 60:66, sex = "male", size = c(1, numeric(6)), mortality = base_rate))
  bmi <- hia_continuous("bmi", data.frame(age = 60:66, mean = 27, sd = 6:0 / 1.5), 22, data.frame(drift = step))
  hia_model(people, bmi, relative_risks = hia_rr("bmi", "death", data.frame(rr = 1.06)))
}

# Those whom scenario "x" adds to the living, after each year.
lives_gained <- function(result) (counted(result, "alive", "year", "x") - counted(result, "alive", "year"))[-1]

bmi_policy <- function(change, ...) hia_scenario("x", list(bmi = change), ...)

standard_normal <- function(name, ...) hia_continuous(name, data.frame(mean = 0, sd = 1), 0, "zero", ...)

# Many cohorts with the same distribution, as where a table has no ages.
alike_cohorts <- function(ages = 50:89) {
  hia_population(data.frame(age = ages, sex = "male", size = 1 / length(ages), mortality = base_rate))
}
