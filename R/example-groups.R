# The example with five deprivation groups. Every difference between them is illustrative.

deprivation_fifths <- data.frame(
  group = c("Q1", "Q2", "Q3", "Q4", "Q5"),
  mortality = c(1.6, 1.2, 0.9, 0.72, 0.58),
  disability = c(1.3, 1.1, 1, 0.85, 0.75),
  smoking_odds = c(1.9, 1.3, 0.95, 0.65, 0.45),
  ihd = c(1.4, 1.25, 1.15, 1.07, 1),
  response = c(0.04, 0.08, 0.12, 0.2, 0.3)
)

example_deprivation <- function() {
  fifths <- deprivation_fifths
  diseases <- c("ihd", "lung_cancer", "copd")
  risks <- Filter(function(risk) risk$to %in% c(diseases, "death"), example_risks("smoking"))
  gradient <- hia_rr("group", "ihd", data.frame(group = fifths$group, rr = fifths$ihd))
  births <- in_each_fifth(example_table("births"))
  births$births <- births$births / 5
  model <- hia_model(
    hia_population(deprivation_population(), births),
    risk_factors = hia_categorical("smoking", deprivation_smoking()),
    diseases = lapply(diseases, function(name) hia_disease(name, example_table(name))),
    relative_risks = c(risks, list(gradient)),
    start_year = 2025
  )
  quit <- function(share) list(smoking = list(move = data.frame(from = "current", to = "former", share)))
  response <- data.frame(group = fifths$group, success = fifths$response)
  scenarios <- list(
    hia_scenario("tax", quit(0.1), hold = TRUE),
    hia_scenario("outreach", quit(0.15), hold = TRUE, groups = c("Q1", "Q2")),
    hia_scenario("campaign", quit(0.5), hold = TRUE, success = response)
  )
  list(model = model, scenarios = scenarios)
}

in_each_fifth <- function(table) {
  copies <- rep(list(table), 5)
  names(copies) <- deprivation_fifths$group
  stack_groups(copies)
}

fifth_values <- function(table, column) {
  deprivation_fifths[[column]][match(table$group, deprivation_fifths$group)]
}

deprivation_population <- function() {
  people <- in_each_fifth(example_table("population"))
  # The differences are at their widest up to age 60, and gone at 100.
  width <- pmin((100 - people$age) / 40, 1)
  people$size <- people$size / 5
  people$mortality <- people$mortality * fifth_values(people, "mortality")^width
  people$disability <- people$disability * fifth_values(people, "disability")^width
  people
}

deprivation_smoking <- function() {
  smoking <- in_each_fifth(example_table("smoking"))
  odds_ratio <- ifelse(smoking$level == "current", fifth_values(smoking, "smoking_odds"), 1)
  stratum <- group_ids(smoking, c("group", "age", "sex"))
  smoking$prevalence <- stats::ave(smoking$prevalence * odds_ratio, stratum, FUN = prop.table)
  smoking
}
