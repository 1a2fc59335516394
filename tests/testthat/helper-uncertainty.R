# 1,000 women aged 100, among whom the disease kills nobody, so that its first year has a closed form.
small_people <- function(mortality = 0, ...) {
  hia_population(data.frame(age = 100, sex = "female", size = 1000, mortality = mortality, ...))
}

small_disease <- function(incidence = 0.1, prevalence = 0, excess_mortality = 0, ...) {
  hia_disease(
    "ihd", data.frame(prevalence = prevalence, incidence = incidence, excess_mortality = excess_mortality, ...)
  )
}

small_model <- function(rr = data.frame(rr = 3, lower = 2, upper = 4.5), disease = small_disease(),
                        shares = data.frame(prevalence = c(0.7, 0.3)), people = small_people()) {
  smoking <- hia_categorical("smoking", data.frame(level = c("no", "yes"), shares), "zero")
  hia_model(people, smoking, disease, hia_rr("smoking", "ihd", data.frame(level = "yes", rr)))
}

smoking_at <- function(share, name = "ban", ...) {
  hia_scenario(
    name, list(smoking = list(prevalence = data.frame(level = c("no", "yes"), prevalence = c(1 - share, share)))), ...
  )
}

small_analysis <- function(draws = 6, model = small_model(), seed = 1, ...) {
  hia_uncertainty(model, smoking_at(0), draws = draws, seed = seed, years = 1, ...)
}

measure_of <- function(table, measure = "cases_averted") table[table$measure == measure, ]

# Cases averted in a year by ending smoking, where the incidence is that of smokers and others together.
ban_averts <- function(rr, share = 0.3, incidence = 0.1) {
  base <- incidence / (1 + share * (rr - 1))
  1000 * share * (exp(-base) - exp(-base * rr))
}

# The drawn tables of a model at one quantile, or at a quantile for each input.
drawn_inputs <- function(model, p) {
  parts <- analysis_parts(model, list(), NULL)
  draw_parts(
    parts, uncertain_columns(parts), function(streams) if (is.null(names(p))) rep(p, length(streams)) else p[streams]
  )$model
}

# Nobody dies, half have the disease at the start, and the scenario stops all new cases.
steady_run <- function(...) {
  model <- hia_model(small_people(), diseases = small_disease(log(2), prevalence = 0.5, disability_weight = 0.2))
  hia_run(model, hia_scenario("stop", list(ihd = list(incidence = 0)), ...), years = 3)
}
