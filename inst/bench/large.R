# Large, illustrative models on the example's population: they have the size of real ones, and no other meaning.

large_disease <- function(k) {
  age <- 0:95
  incidence <- 1.5e-6 * (1 + k %% 4) * exp(0.09 * age)
  excess <- c(0.01, 0.03, 0.1, 0.6, 0.02)[1 + k %% 5] * exp(0.02 * (age - 95))
  prevalence <- Reduce(function(p, a) p + incidence[a] * (1 - p) - excess[a] * p * (1 - p), 1:95, 0, accumulate = TRUE)
  hia_disease(paste0("d", k), data.frame(
    age, prevalence, incidence, excess_mortality = excess, fatal_fraction = if (k %in% 2:3) 0.15 else 0,
    disability_weight = 0.02
  ))
}

large_smoking <- function() {
  levels <- c("never", "former", "current")
  shares <- data.frame(level = levels, prevalence = c(0.5, 0.25, 0.25))
  moves <- data.frame(from = levels[c(1, 3, 2)], to = levels[c(3, 2, 3)], probability = c(0.005, 0.04, 0.02))
  hia_compound("smoking", shares, "former", data.frame(duration = 0:19, prevalence = 0.05), moves)
}

large_risk <- function(from, to) {
  table <- switch(from,
    smoking = data.frame(level = c("never", "former", "current"), begin = c(1, 2, 2), end = c(1, 1.1, 2), alpha = 0.15),
    alcohol = data.frame(level = c("none", "some", "much"), rr = c(1, 1.1, 1.5)),
    bmi = data.frame(rr = 1.04),
    data.frame(rr = 1.8)
  )
  if (from == "smoking") table$alpha[-2] <- 0
  hia_rr(from, to, table)
}

# The first five diseases are one cluster. Smoking is compound, and every factor acts on every disease.
large_model <- function(diseases, factors) {
  available <- list(
    smoking = large_smoking(),
    alcohol = hia_categorical(
      "alcohol", data.frame(level = c("none", "some", "much"), prevalence = c(0.3, 0.55, 0.15)),
      data.frame(from = c("none", "some", "some", "much"), to = c("some", "none", "much", "some"), probability = 0.02)
    ),
    bmi = hia_example("bmi")$model$inputs$risk_factors[[1]]
  )
  names <- paste0("d", seq_len(diseases))
  links <- rbind(
    expand.grid(from = factors, to = names, stringsAsFactors = FALSE),
    data.frame(from = c("d1", "d1", "d2", "d2", "d3"), to = c("d2", "d3", "d4", "d5", "d5"))
  )
  hia_model(
    hia_example("smoking")$model$inputs$population, available[factors], lapply(seq_len(diseases), large_disease),
    Map(large_risk, links$from, links$to)
  )
}

# Changes the starting exposure to every factor.
large_scenario <- function(factors) {
  changes <- list(
    smoking = list(
      prevalence = data.frame(level = c("never", "former", "current"), prevalence = c(0.5, 0.35, 0.15))
    ),
    alcohol = list(prevalence = data.frame(level = c("none", "some", "much"), prevalence = c(0.3, 0.6, 0.1))),
    bmi = list(shift = -1)
  )
  hia_scenario("policy", changes[factors])
}

# Twelve diseases in one cluster, each raising the risk of the next. Each year a share `changing` of the people in
# each of three levels go to another.
chain_case <- function(changing = 0, diseases = 12) {
  levels <- c("none", "some", "much")
  shares <- function(prevalence) data.frame(level = levels, prevalence)
  moves <- data.frame(from = levels, to = levels[c(2, 3, 1)], probability = changing)
  alcohol <- hia_categorical("alcohol", shares(c(0.3, 0.55, 0.15)), if (changing > 0) moves else "zero")
  names <- paste0("d", seq_len(diseases))
  risks <- c(Map(large_risk, "alcohol", names), Map(large_risk, names[-diseases], names[-1]))
  population <- hia_example("smoking")$model$inputs$population
  list(
    model = hia_model(population, list(alcohol), lapply(seq_len(diseases), large_disease), unname(risks)),
    scenarios = list(large_scenario("alcohol")),
    settings = list(years = 25)
  )
}
